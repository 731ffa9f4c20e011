"""The requests that a step may place or move, each with a shortlist of the cabs that are worth trying."""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Bools, Int32s, Int64s
from shareability.kernels.compiled import inner_kernel, lean_kernel
from shareability.service.reach import CabsByZone, find_nearest, sort_by_zone
from shareability.service.routes import NEVER, NONE, PICKED_UP, Draft, Weights, cheapest_insertion, retime
from shareability.service.step import Step

SHORTLIST = 16
# A shortlist is drawn from the last step's, and from the nearest cabs: many for a request that has no
# shortlist yet, and fewer from then on.
NEAREST_AT_FIRST, NEAREST_LATER = 128, 24
# What it is taken to cost, in a cab's seconds, to find other cabs for the waiting riders of one cab.
CLEARING_S = 100
# Bookings that start more than so many waits ahead stay in their cabs, except for a few rivals of a new one.
SOON_WAITS, RIVAL_BOOKINGS = 1, 24


class Pool(NamedTuple):
    """An entry for each request, in order of `number`."""

    number: Int32s
    is_accepted: Bools
    """Whether the request had a cab before the step, and so must keep one."""
    cab: Int32s
    listed: Int32s
    """How many cabs are in the entry's row of `shortlist`. Its own cab comes first, and then the cheapest."""
    shortlist: Int32s
    shortlist_cost: Int64s
    by_place: Int64s
    """The entries in an order that keeps near origins together. It spares the processor's cache."""


def gather_pool(step: Step, weights: Weights, unassigned_cabs: Int32s, last_pool: Pool | None) -> Pool:
    """Rank the cabs by what each request would add to their routes.

    `unassigned_cabs` has the cab that each of `step.unassigned` has been given in this step, or NONE.
    """
    draft, movable = step.draft, _worth_moving(step)
    numbers = np.concatenate((step.unassigned, movable))
    cabs = np.concatenate((unassigned_cabs, draft.requests["cab"][movable]))
    order = np.argsort(numbers)
    shape = (len(numbers), SHORTLIST)
    pool = Pool(
        number=numbers[order],
        is_accepted=order >= len(step.unassigned),
        cab=cabs[order],
        listed=np.zeros(len(numbers), np.int32),
        shortlist=np.empty(shape, np.int32),
        shortlist_cost=np.full(shape, NEVER),
        by_place=np.argsort(draft.labels.rank[draft.requests["origin"][numbers[order]]], kind="stable"),
    )
    cleared = draft._replace(routes=np.empty_like(draft.routes), visits=np.empty_like(draft.visits))
    by_zone = sort_by_zone(draft, step.roads, step.demand, step.now_s)
    tried_for = np.full(len(draft.routes), NONE, np.int32)
    _draw_shortlists(draft, cleared, weights, by_zone, pool, last_pool or pool, tried_for)
    return pool


def _worth_moving(step: Step) -> Int32s:
    """Return the accepted requests that start soon, and the later ones that start nearest a new booking."""
    requests = step.draft.requests
    starts_s = requests["start_s"][step.movable]
    is_soon = starts_s <= step.now_s + SOON_WAITS * step.terms.wait_s
    # Moving a later booking may be the only way to mend a route that a new hour has broken.
    is_soon |= step.draft.routes["broken"][requests["cab"][step.movable]] == 1
    new_starts_s = requests["start_s"][step.unassigned[requests["is_booked"][step.unassigned] == 1]]
    if len(new_starts_s):
        later = np.flatnonzero(~is_soon)
        apart_s = np.abs(starts_s[later, None] - new_starts_s[:RIVAL_BOOKINGS]).min(axis=1)
        is_soon[later[np.argsort(apart_s, kind="stable")[:RIVAL_BOOKINGS]]] = True
    return np.asarray(step.movable[is_soon])


@inner_kernel
def entry_of(pool: Pool, number: int) -> int:
    """Return where a request is in the pool, or NONE."""
    low, high = 0, len(pool.number)
    while low < high:
        middle = (low + high) // 2
        if pool.number[middle] < number:
            low = middle + 1
        else:
            high = middle
    return low if low < len(pool.number) and pool.number[low] == number else NONE


@lean_kernel
def _draw_shortlists(
    draft: Draft,
    cleared: Draft,
    weights: Weights,
    by_zone: CabsByZone,
    pool: Pool,
    last_pool: Pool,
    tried_for: Int32s,
) -> None:
    for cab in range(len(draft.routes)):
        _copy_riders_on_board(draft, cleared, cab)
    for entry in pool.by_place:
        number = pool.number[entry]
        last_entry = entry_of(last_pool, number)
        inherited = 0 if last_entry == NONE else last_pool.listed[last_entry]
        if pool.cab[entry] != NONE:
            _enter(pool, entry, pool.cab[entry], -NEVER)
            tried_for[pool.cab[entry]] = entry
        wanted = NEAREST_LATER if inherited else NEAREST_AT_FIRST
        nearest = find_nearest(by_zone, draft.requests[number], wanted)
        for index in range(inherited + nearest):
            cab = (
                last_pool.shortlist[last_entry, index]
                if index < inherited
                else by_zone.found[index - inherited]
            )
            if tried_for[cab] == entry or draft.routes[cab].broken:
                continue
            tried_for[cab] = entry
            # A cab is worth trying if it is cheap as it is, or would be without the riders who wait for it.
            worst = pool.shortlist_cost[entry, -1]
            cost = cheapest_insertion(cleared, weights, cab, number, worst).cost
            if cost < worst and cleared.routes[cab].stops < draft.routes[cab].stops:
                limit = min(cost + CLEARING_S * weights.cab, worst)
                cost = cheapest_insertion(draft, weights, cab, number, limit).cost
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
    """Add a cab to a shortlist at the rank of its cost. A full list loses its last cab."""
    cabs, costs = pool.shortlist[entry], pool.shortlist_cost[entry]
    rank = min(pool.listed[entry], len(cabs) - 1)
    pool.listed[entry] = rank + 1
    while rank > 0 and cost < costs[rank - 1]:
        cabs[rank], costs[rank] = cabs[rank - 1], costs[rank - 1]
        rank -= 1
    cabs[rank], costs[rank] = cab, cost
