"""Send idle cabs to where they are expected to save the most requests.

This is a greedy rule of marginal coverage, like the one by which Jagtenberg et al. (2015) move ambulances.
A zone loses the share exp(-cabs / need) of its requests, where `cabs` counts those that are free or soon will
be, each by how well it covers the zone, and `need` grows with the demand around it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shareability.common.arrays import Bools, Floats, Int32s
from shareability.kernels.compiled import inner_kernel, kernel, lean_kernel
from shareability.service.routes import NONE, Draft
from shareability.service.step import Step

HORIZON_S = 600
NEED_PER_REQUEST = 0.3
LEAST_NEED = 0.5
# The requests that an hour of empty driving must be expected to save.
WORTH_AN_HOUR = 0.3
EVERY_S = 60


class Coverage(NamedTuple):
    """A cab in zone y covers the zones `zone[first[y]:first[y + 1]]`, each by its `share`."""

    first: Int32s
    zone: Int32s
    share: Floats
    need: Floats
    loss: Floats
    """The requests that each zone is expected to lose within the horizon."""


def rebalance(step: Step) -> None:
    """Give a target to each cab that stands idle, where the drive is worth it."""
    if step.now_s % EVERY_S >= step.terms.step_s:
        return
    routes, demand = step.draft.routes, step.demand
    zone, free = np.empty(len(routes), np.int32), np.zeros(len(demand.centres))
    is_idle = np.zeros(len(routes), np.bool_)
    _count_free_cabs(step.draft, demand.zone_of, step.now_s, zone, free, is_idle)
    is_idle[list(step.sent)] = False
    if not is_idle.any():
        return
    cabs = demand.covered_by @ free
    expected = demand.per_s * HORIZON_S
    need = LEAST_NEED + NEED_PER_REQUEST * (demand.cover @ expected)
    cover = demand.cover
    coverage = Coverage(cover.indptr, cover.indices, cover.data, need, expected * np.exp(-cabs / need))

    idle = np.flatnonzero(is_idle)
    goal = _choose_zones(coverage, demand.between_s, zone[idle], WORTH_AN_HOUR / 3600)
    moved = goal != zone[idle]
    routes["target"][idle[moved]] = demand.centres[goal[moved]]


@lean_kernel
def _count_free_cabs(
    draft: Draft, zone_of: Int32s, now_s: int, zones: Int32s, free: Floats, is_idle: Bools
) -> None:
    """Find the zone where each cab will be free, and count it there for the rest of the horizon."""
    for cab in range(len(zones)):
        route, visits = draft.routes[cab], draft.visits[cab]
        if route.begin_s > now_s or route.end_s < now_s + HORIZON_S:
            continue
        # A cab is free in the time before a booking that lies well beyond the horizon.
        busy_stops = 0
        while busy_stops < route.stops and visits[busy_stops + 1].earliest_s < now_s + 2 * HORIZON_S:
            busy_stops += 1
        last = visits[busy_stops]
        if busy_stops:
            zones[cab] = zone_of[last.node]
            free[zones[cab]] += min(max(1 - (last.time_s - now_s) / HORIZON_S, 0), 1)
        else:
            zones[cab] = zone_of[last.node if route.target == NONE else route.target]
            free[zones[cab]] += 1
            is_idle[cab] = route.target == NONE


@inner_kernel
def _add_cabs(coverage: Coverage, zone: int, cabs: int) -> None:
    for entry in range(coverage.first[zone], coverage.first[zone + 1]):
        covered = coverage.zone[entry]
        coverage.loss[covered] *= np.exp(-cabs * coverage.share[entry] / coverage.need[covered])


@inner_kernel
def _worth(coverage: Coverage, zone: int) -> float:
    saved = 0.0
    for entry in range(coverage.first[zone], coverage.first[zone + 1]):
        covered = coverage.zone[entry]
        saved += coverage.loss[covered] * coverage.share[entry] / coverage.need[covered]
    return saved


@inner_kernel
def _best_move(
    worth: Floats, between_s: NDArray[np.uint16], home: int, cost_per_s: float
) -> tuple[float, int]:
    """Return the best gain per second of a move from `home`, and the zone that it leads to."""
    best, target = 0.0, NONE
    for zone in range(len(worth)):
        drive_s = between_s[home, zone]
        gain = (worth[zone] - worth[home] - cost_per_s * drive_s) / (HORIZON_S + drive_s)
        if gain > best:
            best, target = gain, zone
    return best, target


@kernel
def _choose_zones(
    coverage: Coverage, between_s: NDArray[np.uint16], homes: Int32s, cost_per_s: float
) -> Int32s:
    """Return a zone for each idle cab, by making the best move again and again until no move gains.

    A move mostly lowers the gains of the other moves, so only the best of them is worked out anew. This is
    the lazy greedy algorithm of Minoux (1978).
    """
    goals, gains, worth = homes.copy(), np.zeros(len(between_s)), np.empty(len(between_s))
    for zone in range(len(worth)):
        worth[zone] = _worth(coverage, zone)
    for home in homes:
        gains[home] = np.inf
    while True:
        home = int(gains.argmax())
        if gains[home] == 0:
            return goals
        gains[home], target = _best_move(worth, between_s, home, cost_per_s)
        if target == NONE or gains[home] < gains.max():
            continue
        cab = 0
        while cab < len(homes) and not homes[cab] == goals[cab] == home:
            cab += 1
        _add_cabs(coverage, home, -1)
        # Without this cab its own zone may be the needier one. Then the others there stay too.
        gain = _worth(coverage, target) - (worth[home] + _worth(coverage, home)) / 2
        if cab == len(homes) or gain <= cost_per_s * between_s[home, target]:
            _add_cabs(coverage, home, 1)
            gains[home] = 0
            continue
        _add_cabs(coverage, target, 1)
        goals[cab] = target
        for zone in range(len(worth)):
            worth[zone] = _worth(coverage, zone)
