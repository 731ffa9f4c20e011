"""The requests that a step may place or move, each with a shortlist of the cabs that are worth trying."""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Bools, Int32s, Int64s
from shareability.kernels.compiled import inner_kernel, lean_kernel
from shareability.service.reach import Reach, find_in_reach, reach_of
from shareability.service.routes import NEVER, NONE, PICKED_UP, Draft, Weights, cheapest_insertion, retime
from shareability.service.step import Step

SHORTLIST = 16
# What it is taken to cost, in a cab's seconds, to find other cabs for the waiting riders of one.
CLEARING_S = 100


class Pool(NamedTuple):
    """An entry per request, in order of `number`. `is_accepted` says whether it had a cab before the step."""

    number: Int32s
    is_accepted: Bools
    cab: Int32s
    listed: Int32s
    """How many cabs are in its row of `shortlist`: its own, and then the cheapest."""
    shortlist: Int32s
    shortlist_cost: Int64s


def gather_pool(step: Step, weights: Weights) -> Pool:
    """Rank the cabs by what each request would add to their route, as it is or cleared of waiting riders."""
    draft, numbers = step.draft, np.sort(np.concatenate((step.unassigned, step.movable)))
    cabs, shape = draft.requests["cab"][numbers], (len(numbers), SHORTLIST)
    listed = np.zeros(len(numbers), np.int32)
    pool = Pool(numbers, cabs != NONE, cabs, listed, np.empty(shape, np.int32), np.full(shape, NEVER))
    cleared = draft._replace(routes=np.empty_like(draft.routes), visits=np.empty_like(draft.visits))
    _draw_shortlists(draft, cleared, weights, reach_of(draft, step.roads), pool, CLEARING_S * weights.cab)
    return pool


@inner_kernel
def entry_of(pool: Pool, number: int) -> int:
    """Where a request is in the pool."""
    low, high = 0, len(pool.number) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if pool.number[middle] < number else (low, middle)
    return low


@lean_kernel
def _draw_shortlists(
    draft: Draft, cleared: Draft, weights: Weights, reach: Reach, pool: Pool, clearing: int
) -> None:
    for cab in range(len(draft.routes)):
        _copy_riders_on_board(draft, cleared, cab)
    for entry in range(len(pool.number)):
        number, own_cab = pool.number[entry], pool.cab[entry]
        # A route that a new hour has broken is driven as it was planned.
        if own_cab != NONE and draft.routes[own_cab].broken:
            continue
        if own_cab != NONE:
            _enter(pool, entry, own_cab, -NEVER)
        for cab in reach.cabs[: find_in_reach(reach, draft.requests[number])]:
            if cab == own_cab or draft.routes[cab].broken:
                continue
            worst = pool.shortlist_cost[entry, -1]
            cost = cheapest_insertion(cleared, weights, cab, number, worst).cost
            if cost < worst and cleared.routes[cab].stops < draft.routes[cab].stops:
                cost = cheapest_insertion(draft, weights, cab, number, min(cost + clearing, worst)).cost
            if cost < worst:
                _enter(pool, entry, cab, cost)


@inner_kernel
def _copy_riders_on_board(draft: Draft, cleared: Draft, cab: int) -> None:
    visits, kept = draft.visits[cab], 0
    cleared.routes[cab], cleared.visits[cab, 0] = draft.routes[cab], visits[0]
    for position in range(1, draft.routes[cab].stops + 1):
        if draft.requests[visits[position].stop >> 1].cab == PICKED_UP:
            kept += 1
            cleared.visits[cab, kept].stop = visits[position].stop
    cleared.routes[cab].stops = kept
    retime(cleared, cab)


@inner_kernel
def _enter(pool: Pool, entry: int, cab: int, cost: int) -> None:
    cabs, costs = pool.shortlist[entry], pool.shortlist_cost[entry]
    rank = min(pool.listed[entry], len(cabs) - 1)
    pool.listed[entry] = rank + 1
    while rank > 0 and cost < costs[rank - 1]:
        cabs[rank], costs[rank] = cabs[rank - 1], costs[rank - 1]
        rank -= 1
    cabs[rank], costs[rank] = cab, cost
