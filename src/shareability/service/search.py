"""The default dispatcher: ruin and recreate (Schrimpf et al., 2000) over all riders not yet picked up.

Each round takes the waiting riders out of a few cabs that compete for one request, puts each back at its
cheapest place, and is undone unless that lowers the cost. So riders move, swap, and make room for others.
Invariant: between rounds, every accepted request is in one route, and no route that was changed is broken.
The number of rounds follows from the requests alone, so a run does not depend on the machine's speed.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int32s, Int64s, Records
from shareability.kernels.compiled import inner_kernel, lean_kernel
from shareability.service.admission import Admission
from shareability.service.pool import Pool, entry_of, gather_pool
from shareability.service.routes import (
    NEVER,
    NONE,
    Draft,
    Insertion,
    Weights,
    cheapest_insertion,
    cost_of,
    insert,
    remove,
    retime,
)
from shareability.service.step import Step

# The cost of a second: of a cab's work, of a rider's delay, and between a route's end and the mean request.
CAB_WEIGHT, RIDER_WEIGHT, ENDING_WEIGHT = 10, 7, 3
ENDINGS_EVERY_S = 300
ROUNDS_PER_REQUEST = 20
MOST_RIVALS, MOST_REMOVED = 2, 6


class Journal(NamedTuple):
    """What a round has changed: `cabs[:size[0]]` with their routes before, and the entries taken out."""

    size: Int64s
    cabs: Int32s
    routes: Records
    visits: Records
    removed: Int32s
    removed_from: Int32s
    random: Int64s


class LocalSearch:
    """A dispatcher for one run."""

    def __init__(self) -> None:
        self._known, self._weighed_s = 0, -NEVER
        self._admission = Admission()

    def __call__(self, step: Step) -> None:
        """Place the waiting requests, and improve all routes."""
        if not len(step.unassigned) and not len(step.movable):
            return
        draft, weights = step.draft, self._weigh(step)
        _reorder_stops(draft, weights)
        pool = gather_pool(step, weights)
        is_new, self._known = pool.number >= self._known, len(draft.requests)
        least_cost = pool.shortlist_cost[:, 0]
        price = self._admission.price(step, least_cost[is_new]) if step.terms.selective else NEVER
        waiting = np.flatnonzero((pool.cab == NONE) & (least_cost < NEVER))
        waiting = waiting[np.argsort(least_cost[waiting], kind="stable")]
        rounds = ROUNDS_PER_REQUEST * (int(is_new.sum()) + 1)
        _improve(draft, weights, pool, _open_journal(step), waiting, price, rounds)

    def _weigh(self, step: Step) -> Weights:
        if step.now_s >= self._weighed_s + ENDINGS_EVERY_S:
            ending = ENDING_WEIGHT * step.demand.remoteness_s()
            self._weights = Weights(CAB_WEIGHT, RIDER_WEIGHT, ending.astype(np.int32))
            self._weighed_s = step.now_s
        return self._weights


def _open_journal(step: Step) -> Journal:
    # Each removed request changes at most two cabs.
    most, draft = 2 * MOST_REMOVED, step.draft
    return Journal(
        size=np.zeros(1, np.int64),
        cabs=np.empty(most, np.int32),
        routes=np.empty(most, draft.routes.dtype),
        visits=np.empty((most, draft.visits.shape[1]), draft.visits.dtype),
        removed=np.empty(MOST_REMOVED, np.int32),
        removed_from=np.empty(MOST_REMOVED, np.int32),
        random=np.array([(step.seed % 2**31 << 31) + step.now_s]),
    )


@lean_kernel
def _reorder_stops(draft: Draft, weights: Weights) -> None:
    """Cost each route, and swap two stops in a row where that is cheaper or mends what a new hour broke."""
    for cab in range(len(draft.routes)):
        route, visits = draft.routes[cab], draft.visits[cab]
        route.cost = cost_of(draft, weights, cab)
        for position in range(1, route.stops):
            one, other = visits[position].stop, visits[position + 1].stop
            if one >> 1 == other >> 1:
                continue
            limit = NEVER if route.broken else route.cost
            visits[position].stop, visits[position + 1].stop = other, one
            retime(draft, cab)
            if not route.broken and cost_of(draft, weights, cab) < limit:
                route.cost = cost_of(draft, weights, cab)
            else:
                visits[position].stop, visits[position + 1].stop = one, other
                retime(draft, cab)


@lean_kernel
def _improve(
    draft: Draft, weights: Weights, pool: Pool, journal: Journal, waiting: Int64s, price: int, rounds: int
) -> None:
    """Place the `waiting` entries in turn, then search. One that is left without a cab costs `price`."""
    for entry in waiting:
        journal.size[0] = 0
        _place(draft, weights, pool, journal, entry, price)
    for turn in range(rounds):
        if turn % 2 and len(waiting):
            entry = waiting[_random_below(journal, len(waiting))]
        else:
            entry = _random_below(journal, len(pool.number))
        if pool.listed[entry]:
            removed = _ruin(draft, weights, pool, journal, entry)
            if not _recreate(draft, weights, pool, journal, removed, price):
                _undo(draft, pool, journal, removed)


@inner_kernel
def _ruin(draft: Draft, weights: Weights, pool: Pool, journal: Journal, entry: int) -> int:
    """Take out an entry, and riders from the cabs that could have it. Returns how many."""
    journal.size[0], own_cab = 0, pool.cab[entry]
    _take_out(draft, pool, journal, entry, 0)
    removed = 1
    if own_cab != NONE and _random_below(journal, 2):
        removed = _take_out_some(draft, pool, journal, own_cab, removed)
    for _ in range(1 + _random_below(journal, MOST_RIVALS)):
        rank = _random_below(journal, 1 + _random_below(journal, pool.listed[entry]))
        removed = _take_out_some(draft, pool, journal, pool.shortlist[entry, rank], removed)
    for cab in journal.cabs[: journal.size[0]]:
        retime(draft, cab)
        draft.routes[cab].cost = cost_of(draft, weights, cab)
    # An entry with no cab stays first, as the room was made for it.
    _shuffle_removed(journal, 1 if own_cab == NONE else 0, removed)
    return removed


@inner_kernel
def _take_out_some(draft: Draft, pool: Pool, journal: Journal, cab: int, removed: int) -> int:
    """Take out a random sample of a cab's waiting riders. Returns how many the round has removed by then."""
    visits, pickups = draft.visits[cab], 0
    for position in range(1, draft.routes[cab].stops + 1):
        pickups += 1 - (visits[position].stop & 1)
    wanted = min(1 + _random_below(journal, pickups), MOST_REMOVED - removed)
    # Backwards, so that taking a rider out moves no stop that is yet to come.
    for position in range(draft.routes[cab].stops, 0, -1):
        if not visits[position].stop & 1:
            if _random_below(journal, pickups) < wanted:
                _take_out(draft, pool, journal, entry_of(pool, visits[position].stop >> 1), removed)
                removed, wanted = removed + 1, wanted - 1
            pickups -= 1
    return removed


@inner_kernel
def _take_out(draft: Draft, pool: Pool, journal: Journal, entry: int, index: int) -> None:
    cab = pool.cab[entry]
    journal.removed[index], journal.removed_from[index], pool.cab[entry] = entry, cab, NONE
    if cab != NONE:
        _note(draft, journal, cab)
        remove(draft, cab, pool.number[entry])


@inner_kernel
def _shuffle_removed(journal: Journal, first: int, stop: int) -> None:
    entries, cabs = journal.removed, journal.removed_from
    for index in range(stop - 1, first, -1):
        other = first + _random_below(journal, index + 1 - first)
        entries[index], entries[other] = entries[other], entries[index]
        cabs[index], cabs[other] = cabs[other], cabs[index]


@inner_kernel
def _recreate(draft: Draft, weights: Weights, pool: Pool, journal: Journal, removed: int, price: int) -> bool:
    """Put the removed entries back in their order. Returns whether the round has gained."""
    gain = 0
    for index in range(journal.size[0]):
        route = draft.routes[journal.cabs[index]]
        # Rounding can make a route a second slower without a stop than with it.
        if route.broken:
            return False
        gain += journal.routes[index].cost - route.cost
    for index in range(removed):
        gain += price * (journal.removed_from[index] == NONE)
    for entry in journal.removed[:removed]:
        limit = gain if pool.is_accepted[entry] else min(gain, price)
        gain -= _place(draft, weights, pool, journal, entry, limit)
        if gain <= 0:
            return False
    return True


@inner_kernel
def _place(draft: Draft, weights: Weights, pool: Pool, journal: Journal, entry: int, limit: int) -> int:
    """Insert an entry at its cheapest place, if that costs less than `limit`. Returns the lesser."""
    best, best_cab = Insertion(limit, NONE, NONE), NONE
    for cab in pool.shortlist[entry, : pool.listed[entry]]:
        place = cheapest_insertion(draft, weights, cab, pool.number[entry], best.cost)
        if place.cost < best.cost:
            best, best_cab = place, cab
    if best_cab != NONE:
        _note(draft, journal, best_cab)
        insert(draft, best_cab, pool.number[entry], best)
        draft.routes[best_cab].cost += best.cost
        pool.cab[entry] = best_cab
    return best.cost


@inner_kernel
def _note(draft: Draft, journal: Journal, cab: int) -> None:
    size = journal.size[0]
    for index in range(size):
        if journal.cabs[index] == cab:
            return
    journal.size[0], journal.cabs[size], journal.routes[size] = size + 1, cab, draft.routes[cab]
    for position in range(1, draft.routes[cab].stops + 1):
        journal.visits[size, position] = draft.visits[cab, position]


@inner_kernel
def _undo(draft: Draft, pool: Pool, journal: Journal, removed: int) -> None:
    for index in range(journal.size[0]):
        cab = journal.cabs[index]
        draft.routes[cab] = journal.routes[index]
        for position in range(1, draft.routes[cab].stops + 1):
            draft.visits[cab, position] = journal.visits[index, position]
    for index in range(removed):
        pool.cab[journal.removed[index]] = journal.removed_from[index]


@inner_kernel
def _random_below(journal: Journal, count: int) -> int:
    # Knuth's linear congruential generator. Only its high bits are any good.
    journal.random[0] = journal.random[0] * 6364136223846793005 + 1442695040888963407
    return int(((journal.random[0] >> 33) & 0x7FFFFFFF) * count >> 31)
