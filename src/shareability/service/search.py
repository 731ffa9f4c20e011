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
from shareability.service.insertion import insert_in_turn
from shareability.service.pool import CLEARING_S, Pool, entry_of, gather_pool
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

# The cost of a second of a cab's work, of a rider's delay, and of the way from a route's end to the demand.
CAB_WEIGHT, RIDER_WEIGHT, ENDING_WEIGHT = 10, 9, 3
ENDINGS_EVERY_S = 300
# A route that a new hour has broken can take no riders, so mending it is worth this many of a cab's seconds.
MENDING_S = 1800
# A cab can seldom use a gap before a booking that is shorter than this.
USELESS_GAP_S = 600
ROUNDS_PER_REQUEST, SWEEPS = 28, 4
MOST_RIVALS, MOST_REMOVED = 2, 6


class Journal(NamedTuple):
    """What is needed to undo a round: the old routes of `cabs[:size[0]]`, and the entries taken out."""

    size: Int64s
    cabs: Int32s
    routes: Records
    visits: Records
    removed: Int32s
    removed_from: Int32s
    random: Int64s


class LocalSearch:
    """The `search` dispatcher. It remembers the past, so each run needs one of its own."""

    def __init__(self) -> None:
        self._known, self._weighed_s = 0, -NEVER
        self._admission = Admission()
        self._pool: Pool | None = None

    def __call__(self, step: Step) -> None:
        """Place the waiting requests, and improve all routes."""
        if not len(step.unassigned) and not len(step.movable):
            return
        draft, weights = step.draft, self._weigh(step)
        # Where a cab is now says little about a booking, so each booking is first tried in every cab.
        is_booking = draft.requests["is_booked"][step.unassigned] == 1
        cabs = np.full(len(step.unassigned), NONE, np.int32)
        if is_booking.any():
            cabs[is_booking] = insert_in_turn(step, weights, step.unassigned[is_booking])
        _reorder_stops(draft, weights)
        pool = self._pool = gather_pool(step, weights, cabs, self._pool)
        if not len(pool.number):
            return
        is_new = pool.number >= self._known
        self._known = len(draft.requests)
        least_cost = pool.shortlist_cost[:, 0]
        prices = np.full(len(pool.number), NEVER)
        if step.terms.selective:
            prices = self._admission.prices(step, pool.number, least_cost, is_new)
        waiting = np.flatnonzero((pool.cab == NONE) & (least_cost < NEVER))
        waiting = waiting[np.argsort(least_cost[waiting], kind="stable")]
        rounds = ROUNDS_PER_REQUEST * (int(is_new.sum()) + 1)
        journal = _open_journal(step)
        _improve(draft, weights, pool, journal, waiting, prices, _choose_entries(step, pool, waiting, rounds))

    def _weigh(self, step: Step) -> Weights:
        if step.now_s >= self._weighed_s + ENDINGS_EVERY_S:
            ending = ENDING_WEIGHT * step.demand.remoteness_s()
            self._ending, self._weighed_s = ending.astype(np.int32), step.now_s
        return Weights(CAB_WEIGHT, RIDER_WEIGHT, self._ending, USELESS_GAP_S)


def _choose_entries(step: Step, pool: Pool, waiting: Int64s, rounds: int) -> Int64s:
    """Draw an entry for each round, half of them among the `waiting`, in a few sweeps of the map."""
    random = np.random.default_rng((step.seed, step.now_s))
    entries = random.integers(len(pool.number), size=rounds)
    if len(waiting):
        entries[1::2] = random.choice(waiting, rounds // 2)
    place = np.argsort(pool.by_place)[entries]
    sweep = np.arange(rounds) * SWEEPS // rounds
    in_order = np.sort(sweep * len(pool.number) + place) % len(pool.number)
    return np.asarray(pool.by_place[in_order])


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
    """Work out each route's cost, and swap two stops in a row where that is cheaper or mends the route."""
    for cab in range(len(draft.routes)):
        route, visits = draft.routes[cab], draft.visits[cab]
        route.cost = cost_of(draft, weights, cab) + route.broken * MENDING_S * weights.cab
        for position in range(1, route.stops):
            one, other = visits[position].stop, visits[position + 1].stop
            is_same_rider = one >> 1 == other >> 1
            if is_same_rider or visits[position + 1].earliest_s > visits[position].latest_s:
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
    draft: Draft,
    weights: Weights,
    pool: Pool,
    journal: Journal,
    waiting: Int64s,
    prices: Int64s,
    entries: Int64s,
) -> None:
    """Place the `waiting` entries in turn, then run a round for each of `entries`.

    An entry that is left without a cab costs its price.
    """
    for entry in waiting:
        journal.size[0] = 0
        _place(draft, weights, pool, journal, entry, prices[entry])
    for entry in entries:
        if pool.listed[entry]:
            removed = _ruin(draft, weights, pool, journal, entry)
            if not _recreate(draft, weights, pool, journal, removed, prices):
                _undo(draft, pool, journal, removed)


@inner_kernel
def _ruin(draft: Draft, weights: Weights, pool: Pool, journal: Journal, entry: int) -> int:
    """Take out an entry, and some riders of the cabs that could have it. Return how many were taken out."""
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
    """Take out a random sample of a cab's riders in the pool. Return how many the round has then removed."""
    visits, pickups = draft.visits[cab], 0
    for position in range(1, draft.routes[cab].stops + 1):
        pickups += _entry_of_pickup(pool, visits[position].stop) != NONE
    wanted = min(1 + _random_below(journal, pickups), MOST_REMOVED - removed)
    # Going backwards, taking a rider out moves no stop that is yet to be looked at.
    for position in range(draft.routes[cab].stops, 0, -1):
        entry = _entry_of_pickup(pool, visits[position].stop)
        if entry != NONE:
            if _random_below(journal, pickups) < wanted:
                _take_out(draft, pool, journal, entry, removed)
                removed, wanted = removed + 1, wanted - 1
            pickups -= 1
    return removed


@inner_kernel
def _entry_of_pickup(pool: Pool, stop: int) -> int:
    return NONE if stop & 1 else entry_of(pool, stop >> 1)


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
def _recreate(
    draft: Draft, weights: Weights, pool: Pool, journal: Journal, removed: int, prices: Int64s
) -> bool:
    """Put the removed entries back in their order. Return whether the round has gained."""
    gain = 0
    for index in range(journal.size[0]):
        route = draft.routes[journal.cabs[index]]
        # The route may still be broken, or rounding may make it a second slower without a stop.
        if route.broken:
            return False
        gain += journal.routes[index].cost - route.cost
    for index in range(removed):
        if journal.removed_from[index] == NONE:
            gain += prices[journal.removed[index]]
    for entry in journal.removed[:removed]:
        # An accepted rider must get a cab, so failing to place one uses up the whole gain.
        limit = gain if pool.is_accepted[entry] else min(gain, prices[entry])
        gain -= _place(draft, weights, pool, journal, entry, limit)
        if gain <= 0:
            return False
    return True


@inner_kernel
def _place(draft: Draft, weights: Weights, pool: Pool, journal: Journal, entry: int, limit: int) -> int:
    """Insert an entry at its cheapest place, if that costs less than `limit`. Return the cost, or `limit`."""
    best, best_cab = Insertion(limit, NONE, NONE), NONE
    for rank in range(pool.listed[entry]):
        cab = pool.shortlist[entry, rank]
        # A cab that the round has not changed is seldom much cheaper than its shortlist says.
        least_cost = pool.shortlist_cost[entry, rank] - CLEARING_S * weights.cab
        if least_cost >= best.cost and not _is_noted(journal, cab):
            continue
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
def _is_noted(journal: Journal, cab: int) -> bool:
    is_noted = False
    for index in range(journal.size[0]):
        is_noted |= journal.cabs[index] == cab
    return is_noted


@inner_kernel
def _note(draft: Draft, journal: Journal, cab: int) -> None:
    """Keep a copy of a cab's route before the round first changes it."""
    if _is_noted(journal, cab):
        return
    size = journal.size[0]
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
