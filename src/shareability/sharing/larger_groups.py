"""Find every group of three to k trips that one cab can serve together.

A part of such a group need not be a link, as it may save nothing or leave the cab empty. So groups are not
grown from smaller links. Routes are searched stop by stop instead (route_steps.py), among the trips that can
join each other (joins.py).
"""

import contextlib
from collections.abc import Callable
from itertools import chain
from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Bools, Int32s, Int64s
from shareability.kernels.compiled import chunks, in_threads, kernel
from shareability.matching.column_generation import prices_of, promising_rows
from shareability.matching.graph import SINGLE, Graph, counting_order
from shareability.matching.groups import Groups, joined, no_groups, pairs_of
from shareability.sharing.blocks import Block, Demand, rounding_s
from shareability.sharing.by_labels import bounds_for
from shareability.sharing.group_guard import CURE, GroupGuard, TooManyToKeepError
from shareability.sharing.joins import find_joins, joins_among
from shareability.sharing.route_search import Watch, route_problem, search_routes
from shareability.sharing.route_steps import RouteProblem
from shareability.travel.matrices import HourOfTrips

LEADERS_PER_TASK = 2048


class LargerGroups(NamedTuple):
    """The links of more than two trips, in order of size and then of members, weighted by saving."""

    kept: Groups
    omitted: int
    """The number of links that were left out for lack of memory."""


def link_larger_groups(
    demand: Demand, pairs: Graph, *, within: Groups | None = None, threads: int = 1
) -> LargerGroups:
    """Find the links of more than two trips. If they do not fit in memory, keep the promising ones.

    `within` are groups that include all these, such as those of a longer delay. They save time.
    """
    with contextlib.suppress(TooManyToKeepError):
        return LargerGroups(search_groups(demand, pairs, within=within, threads=threads), 0)
    prices, counts = prices_of(pairs_of(pairs), seed=0), []

    def pick(piece: Groups) -> Int64s:
        counts.append(len(piece.weight))
        return promising_rows(piece, prices)

    picked = search_groups(demand, pairs, pick=pick, threads=threads)
    kept = picked.take(promising_rows(picked, prices))
    return LargerGroups(kept, sum(counts) - len(kept.weight))


def search_groups(
    demand: Demand,
    pairs: Graph,
    *,
    within: Groups | None = None,
    pick: Callable[[Groups], Int64s] | None = None,
    threads: int = 1,
) -> Groups:
    """Search the links of more than two trips in pieces. Keep all, or the rows of each that are picked."""
    k, guard = demand.rules.k, GroupGuard(demand, keeps_all=pick is None)
    limits = demand.limits._replace(window_s=demand.group_window_s(k), tolerance_s=rounding_s(k))

    def search_hour(hour: HourOfTrips, threads: int) -> list[Groups]:
        block = demand.block(hour, k=k)
        if within is None:
            joins = find_joins(block, limits, bounds_for(block, demand.landmarks), cure=CURE, threads=threads)
        else:
            known = within.members[(within.members[:, 0] >= hour.first) & (within.members[:, 0] < hour.stop)]
            known[known != SINGLE] -= hour.first
            joins = joins_among(block, limits, known, threads=threads)
        problem = route_problem(block, limits, joins, sizes=range(3, k + 1))
        task_size = min(guard.sample_hour(hour, problem), LEADERS_PER_TASK)

        def search(leaders: tuple[int, int]) -> Groups:
            members, saving_s = _groups_led_by(block, problem, range(*leaders), guard.watch_task())
            members[members != SINGLE] += hour.first
            groups = Groups(len(demand.start_s), members, saving_s)
            if demand.rules.linked_triples:
                groups = groups.take(np.flatnonzero(_are_connected(members, pairs)))
            return groups.take(pick(groups)) if pick else groups

        return in_threads(search, chunks(block.leaders, task_size), threads=threads)

    hours = demand.each_hour(search_hour, threads=threads, description="Finding larger groups")
    groups = joined(no_groups(len(demand.start_s), k), *chain.from_iterable(hours))
    del hours
    return groups.take(counting_order(groups.sizes(), k + 1))


def _groups_led_by(
    block: Block, problem: RouteProblem, leaders: range, watch: Watch
) -> tuple[Int32s, Int32s]:
    """Return the members and the saving of each group of `leaders`, in order of members."""
    # A later trip may be picked up first, as long as a leader can still be picked up after it.
    last_pickup_s = block.closes_s[leaders.start : leaders.stop].max()
    may_be_first = block.opens_s[leaders.start : problem.riders["window_stop"][leaders[-1]]] <= last_pickup_s
    found = search_routes(problem, leaders.start + np.flatnonzero(may_be_first), leaders, watch=watch)
    # A radix sort. It makes the order independent of k and of how the search was cut into tasks.
    order = np.arange(len(found.members))
    for column in found.members.T[::-1]:
        order = order[counting_order(column[order] - SINGLE, len(block.start_s) - SINGLE)]
    return found.members.take(order, axis=0), found.best["saving_s"][order]


@kernel
def _are_connected(members: Int32s, pairs: Graph) -> Bools:
    """Mark the groups whose trips are all connected by links of `pairs` within the group."""
    is_connected, component = np.empty(len(members), np.bool_), np.empty(members.shape[1], np.int64)
    for row, trips in enumerate(members):
        components = 0
        for new in range(len(trips)):
            if trips[new] == SINGLE:
                break
            component[new] = new
            components += 1
            for earlier in range(new):
                merged = component[earlier]
                partners = pairs.neighbour[pairs.first[trips[earlier]] : pairs.first[trips[earlier] + 1]]
                at = np.searchsorted(partners, trips[new])
                if merged != new and at < len(partners) and partners[at] == trips[new]:
                    components -= 1
                    for member in range(new):
                        component[member] = new if component[member] == merged else component[member]
        is_connected[row] = components == 1
    return is_connected
