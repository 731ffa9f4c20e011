"""Run the search of route_steps.py: set up its arrays, and enlarge them as it goes."""

from collections.abc import Callable

import numpy as np

from shareability.common.arrays import Int32s, Int64s
from shareability.sharing.blocks import UNLIMITED, Block, Limits
from shareability.sharing.joins import Joins
from shareability.sharing.route_steps import (
    BEST,
    NONE,
    PROGRESS,
    RIDER,
    STOP,
    VISIT,
    FoundGroups,
    RouteProblem,
    RouteState,
    advance,
    index_groups,
)

# The search returns to Python this often, which is where Ctrl-C is heard.
STEPS_PER_CALL = 2_000_000
FIRST_ROWS = 2**12
FIRST_VISITS, MOST_VISITS = 2**14, 2**22

Watch = Callable[[int, int], None]
"""Is told the groups found and the steps taken since its last call. It may raise to stop the search."""


def route_problem(block: Block, limits: Limits, joins: Joins, *, sizes: range) -> RouteProblem:
    """Describe the search for groups with one of `sizes`. With a window, the trips must be in order."""
    trips = len(block.start_s)
    riders = np.zeros(trips, RIDER)
    for name in ("start_s", "origin", "destination", "solo_s", "load", "patience_s", "opens_s", "closes_s"):
        riders[name] = getattr(block, name)
    riders["key"] = np.random.default_rng(0).integers(2**64, size=trips, dtype=np.uint64).view(np.int64)
    riders["trip"] = np.arange(trips)
    riders["window_stop"], riders["window_closes_s"] = trips, UNLIMITED
    if limits.window_s < UNLIMITED:
        riders["window_closes_s"] = block.start_s + limits.window_s
        riders["window_first"] = np.searchsorted(block.start_s, block.start_s - limits.window_s)
        riders["window_stop"] = np.searchsorted(block.start_s, riders["window_closes_s"], side="right")
    hosts = np.flatnonzero(np.diff(joins.first))
    riders["last_join_s"] = -UNLIMITED
    riders["last_join_s"][hosts] = np.maximum.reduceat(joins.records["latest_s"], joins.first[hosts])
    return RouteProblem(riders, joins, block.labels, limits, sizes[0], sizes[-1])


def search_routes(
    problem: RouteProblem,
    first_pickups: Int64s,
    leaders: range,
    *,
    keep_routes: bool = False,
    watch: Watch | None = None,
) -> FoundGroups:
    """Find each group that one of `leaders` leads, and its quickest route from one of `first_pickups`."""
    state = _initial_state(problem, first_pickups, leaders)
    found = _empty_table(FIRST_ROWS, problem.most_size, 2 * problem.most_size if keep_routes else 0)
    progress, is_finished = state.progress[0], False
    while not is_finished:
        groups, steps, first = int(progress["groups"]), int(progress["steps"]), int(progress["next_first"])
        is_finished = advance(problem, state, found, STEPS_PER_CALL)
        if watch:
            watch(int(progress["groups"]) - groups, int(progress["steps"]) - steps)
        if progress["groups"] == len(found.best):
            found = _enlarged(found)
        elif progress["next_first"] - first < 16 and len(state.visits) < MOST_VISITS:
            # Few first pickups took all those steps, so their routes have many states to remember.
            state = state._replace(visits=np.zeros(4 * len(state.visits), VISIT))
    rows = slice(progress["groups"])
    return FoundGroups(found.slots[:0], found.best[rows], found.members[rows], found.routes[rows])


def _initial_state(problem: RouteProblem, first_pickups: Int64s, leaders: range) -> RouteState:
    size, trips = problem.most_size, len(problem.riders)
    stops = np.zeros(2 * size + 1, STOP)
    empty_cab = stops[0]
    # The first step adds a boarding time, like any other, which brings the first pickup to offset zero.
    empty_cab["offset_s"] = -problem.limits.boarding_s
    empty_cab["earliest_s"], empty_cab["latest_s"] = -UNLIMITED, UNLIMITED
    empty_cab["leader"] = trips
    empty_cab["guests_first"], empty_cab["guests_stop"] = leaders.start, trips
    return RouteState(
        leaders_stop=leaders.stop,
        first_pickups=first_pickups,
        progress=np.zeros(1, PROGRESS),
        stops=stops,
        members=np.zeros(size, RIDER),
        legs_s=np.zeros((2 * size, 2 * size), np.int32),
        join_of=_filled_with_none(size, trips),
        indexed_trip=_filled_with_none(size),
        visits=np.zeros(FIRST_VISITS, VISIT),
    )


def _empty_table(rows: int, size: int, stops: int) -> FoundGroups:
    slots, best = _filled_with_none(4 * rows), np.empty(rows, BEST)
    return FoundGroups(slots, best, _filled_with_none(rows, size), _filled_with_none(rows, stops))


def _enlarged(found: FoundGroups) -> FoundGroups:
    count = len(found.best)
    larger = _empty_table(2 * count, found.members.shape[1], found.routes.shape[1])
    larger.best[:count], larger.members[:count], larger.routes[:count] = (
        found.best,
        found.members,
        found.routes,
    )
    index_groups(larger, count)
    return larger


def _filled_with_none(*shape: int) -> Int32s:
    return np.full(shape, NONE, np.int32)
