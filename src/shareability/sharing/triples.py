"""Find every three trips that one cab can serve together.

The cab is never empty, so a triple is a triangle of compatible trips (compatible.py), or a path whose one end
is dropped off before the other is picked up.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int, Int32s, Int64s, Records, Singles
from shareability.common.memory import require_memory
from shareability.kernels.compiled import chunks, in_threads, inlined_kernel, inner_kernel, kernel
from shareability.matching.graph import Graph, induced
from shareability.matching.groups import Groups
from shareability.sharing.blocks import ROUNDING_S, UNLIMITED, Block, Demand, Limits
from shareability.sharing.compatible import Neighbours, maybe_compatible, timed_neighbours
from shareability.sharing.routes import (
    BATCH,
    DURATION,
    RouteBatch,
    empty_batch,
    find_quickest,
    order_tree,
    set_legs,
    set_trip,
    time_legs,
)
from shareability.travel.labels import drive_s
from shareability.travel.matrices import HourOfTrips

LEADERS_PER_TASK, TRIPLES_PER_TASK = 256, 2**15
SAMPLED_LEADERS = 64
# Sixteen bytes to store a triple, and room for the copies that the packing works on.
BYTES_PER_TRIPLE = 48
BYTES_PER_NEIGHBOURS = 100
NO_EDGE = -1
# In `time_legs`: from the lower trip's drop-off to the higher one's pickup, and the other way round.
LOWER_THEN_HIGHER, HIGHER_THEN_LOWER = 2, 5


def link_triples(demand: Demand, pairs: Graph, *, threads: int = 1) -> Groups:
    """The triples that are links, in order, weighted by saving. `pairs` is the network for k = 2."""
    return _each_hour(demand, lambda hour, threads: _link_hour(demand, pairs, hour, threads), threads)


def triples_within(demand: Demand, wider: Groups, *, threads: int = 1) -> Groups:
    """As `link_triples`, trying only those of `wider`, which must have them all."""
    leaders = np.ascontiguousarray(wider.members[:, 0])

    def try_hour(hour: HourOfTrips, threads: int) -> list[Int32s]:
        block, tried = (
            demand.block(hour, k=3),
            wider.members[slice(*leaders.searchsorted([hour.first, hour.stop]))],
        )
        return in_threads(
            lambda task: _try_again(block, demand.limits, order_tree(3), tried[slice(*task)], hour.first),
            chunks(len(tried), TRIPLES_PER_TASK),
            threads=threads,
        )

    return _each_hour(demand, try_hour, threads)


def _each_hour(demand: Demand, find: Callable[[HourOfTrips, int], list[Int32s]], threads: int) -> Groups:
    hours = demand.each_hour(find, threads=threads, description="Finding triples")
    pieces = [piece for pieces in hours for piece in pieces] or [np.empty((0, 4), np.int32)]
    members = np.concatenate([piece[:, :3] for piece in pieces])
    return Groups(len(demand.start_s), members, np.concatenate([piece[:, 3] for piece in pieces]))


def _link_hour(demand: Demand, pairs: Graph, hour: HourOfTrips, threads: int) -> list[Int32s]:
    block, linked = demand.block(hour, k=3), demand.rules.linked_triples
    cure = "Lower the delay, set a window (the Online model), or keep to k = 2."
    trips = np.arange(hour.first, hour.first + len(block.start_s))
    graph = induced(pairs, trips) if linked else maybe_compatible(block, demand.limits, threads)
    what = f"The {graph.edge_count:,} pairs from which one hour's triples are built"
    require_memory(graph.edge_count * BYTES_PER_NEIGHBOURS, what, cure)
    neighbours = timed_neighbours(block, demand.limits, graph, linked, threads)

    def find(leaders: Int64s) -> Int32s:
        rows = _find(block, demand.limits, neighbours, order_tree(3), leaders)
        trips = len(block.start_s)
        rows = rows.take(
            np.argsort((rows[:, 0] - leaders[0]) * trips**2 + rows[:, 1] * np.int64(trips) + rows[:, 2]),
            axis=0,
        )
        rows[:, :3] += hour.first
        return rows

    if hour == demand.busiest_first()[0]:
        sample = np.arange(0, block.leaders, max(1, block.leaders // SAMPLED_LEADERS))
        triples = demand.extrapolate(len(find(sample)) / len(sample), hour, k=3)
        require_memory(
            triples * BYTES_PER_TRIPLE, f"A shareability network of about {triples:,.0f} triples", cure
        )
    tasks = chunks(block.leaders, LEADERS_PER_TASK)
    return in_threads(lambda task: find(np.arange(*task)), tasks, threads=threads)


@inlined_kernel
def _empty_leg_s(block: Block, limits: Limits, a: Int, b: Int) -> int:
    """The drive from a's drop-off to b's pickup, if a cab can make it in time, or else UNLIMITED."""
    spare_s = block.start_s[b] + limits.delay_s + ROUNDING_S - block.start_s[a] - block.solo_s[a]
    leg_s = drive_s(block.labels, block.destination[a], block.origin[b]) if spare_s >= 0 else UNLIMITED
    return leg_s if leg_s <= spare_s else UNLIMITED


@inner_kernel
def _time_strangers(block: Block, limits: Limits, linked: bool, low: Int, high: Int, legs_s: Singles) -> bool:
    """Fill in the `time_legs` of two trips that are not neighbours. Return whether a triple can hold both."""
    if linked:
        time_legs(block, low, high, legs_s)
        return True
    onward_s, back_s = _empty_leg_s(block, limits, low, high), _empty_leg_s(block, limits, high, low)
    # The two are never on board together, so no other leg between them is driven.
    for leg in range(8):
        legs_s[leg] = UNLIMITED
    legs_s[LOWER_THEN_HIGHER], legs_s[HIGHER_THEN_LOWER] = onward_s, back_s
    return min(onward_s, back_s) < UNLIMITED


class _Search(NamedTuple):
    """One thread's room. Candidates wait in `batch` and `members` until there are BATCH of them."""

    batch: RouteBatch
    members: Int32s
    to_leader: Int32s
    """By trip, the edge to the leader, or NO_EDGE."""
    to_second: Int32s
    legs_s: Singles
    counts: Int64s
    """Of the candidates that wait, and of the triples found."""


@kernel
def _room_to_search(trips: int) -> _Search:
    to_leader, to_second = np.full((2, trips), NO_EDGE, np.int32)
    members, legs_s = np.zeros((BATCH, 3), np.int32), np.empty(8, np.float32)
    return _Search(empty_batch(), members, to_leader, to_second, legs_s, np.zeros(2, np.int64))


@kernel
def _try_again(block: Block, limits: Limits, tree: Records, triples: Int32s, offset: int) -> Int32s:
    """The rows of those `triples` that are links. The block's first trip is their trip `offset`."""
    search, rows = _room_to_search(0), np.empty((len(triples) + 1, 4), np.int32)
    # Triples in a row mostly begin with the same two trips.
    legs_s, timed = np.empty(8, np.float32), (NO_EDGE, NO_EDGE)
    for triple in triples:
        a, b, c = triple[0] - offset, triple[1] - offset, triple[2] - offset
        if c >= len(block.start_s) or block.start_s[c] - block.start_s[a] > limits.window_s:
            continue
        if timed != (a, b):
            time_legs(block, a, b, legs_s)
            timed = (a, b)
        group = _add_trips(block, limits, search, a, b, c)
        set_legs(search.batch, group, 0, 1, legs_s)
        for member, trip in enumerate((a, b)):
            time_legs(block, trip, c, search.legs_s)
            set_legs(search.batch, group, member, 2, search.legs_s)
        if search.counts[0] == BATCH:
            _solve_batch(block, limits, tree, search, rows)
    _solve_batch(block, limits, tree, search, rows)
    for row in rows[: search.counts[1]]:
        row[0], row[1], row[2] = row[0] + offset, row[1] + offset, row[2] + offset
    return rows[: search.counts[1]]


@inlined_kernel
def _add_trips(block: Block, limits: Limits, search: _Search, a: int, b: int, c: int) -> int:
    """Make three trips the next group of the batch, and return its number. Its legs are yet to be set."""
    group = search.counts[0]
    for member, trip in enumerate((a, b, c)):
        search.members[group, member] = trip
        set_trip(block, limits, search.batch, group, member, trip)
    search.counts[0] += 1
    return int(group)


@kernel
def _find(block: Block, limits: Limits, neighbours: Neighbours, tree: Records, leaders: Int64s) -> Int32s:
    """One row per triple that `leaders` lead: its trips in order, and its saving."""
    graph, most = neighbours.graph, len(block.start_s) + BATCH
    search, rows = _room_to_search(most), np.empty((2 * most, 4), np.int32)
    for leader in leaders:
        _mark(graph, leader, search.to_leader, True)
        for second in graph.neighbour[graph.first[leader] : graph.first[leader + 1]]:
            if second > leader:
                if search.counts[1] + most > len(rows):
                    rows = np.concatenate((rows, rows))
                _try_thirds(block, limits, neighbours, tree, search, leader, second, rows)
        _mark(graph, leader, search.to_leader, False)
    _solve_batch(block, limits, tree, search, rows)
    return rows[: search.counts[1]]


@inlined_kernel
def _mark(graph: Graph, trip: int, edge_to: Int32s, is_on: bool) -> None:
    for at in range(np.uint64(graph.first[trip]), np.uint64(graph.first[trip + 1])):
        edge_to[np.uint32(graph.neighbour[at])] = graph.weight[at] if is_on else NO_EDGE


@inner_kernel
def _try_thirds(
    block: Block,
    limits: Limits,
    neighbours: Neighbours,
    tree: Records,
    search: _Search,
    leader: int,
    second: int,
    rows: Int32s,
) -> None:
    """Try the trips that may complete a leader and its neighbour, so that each triple comes up once."""
    graph, linked, batch = neighbours.graph, neighbours.are_links, search.batch
    last_start_s = block.start_s[leader] + (UNLIMITED if linked else limits.window_s)
    _mark(graph, second, search.to_second, True)
    for via in (np.int64(second), leader):
        for at in range(graph.first[via + 1] - 1, graph.first[via] - 1, -1):
            third = np.uint32(graph.neighbour[np.uint64(at)])
            if third <= (leader if via == second else second):
                break
            from_leader, from_second = search.to_leader[third], search.to_second[third]
            if from_leader != NO_EDGE and from_second != NO_EDGE:
                if via == leader or third < second:
                    continue
            elif block.start_s[third] > last_start_s:
                continue
            else:
                stranger = leader if via == second else second
                # Most trips last too long to end before another of the window must be picked up.
                gap_s, patience_s = (
                    block.start_s[third] - block.start_s[stranger],
                    limits.delay_s + ROUNDING_S,
                )
                if (
                    not linked
                    and min(block.solo_s[stranger] - gap_s, block.solo_s[third] + gap_s) > patience_s
                ):
                    continue
                if not _time_strangers(block, limits, linked, stranger, third, search.legs_s):
                    continue
            group = _add_trips(
                block, limits, search, leader, min(second, int(third)), max(second, int(third))
            )
            place_of_second, place_of_third = (1, 2) if second < third else (2, 1)
            set_legs(batch, group, 0, place_of_second, neighbours.legs_s[search.to_leader[second]])
            legs_s = search.legs_s if from_leader == NO_EDGE else neighbours.legs_s[from_leader]
            set_legs(batch, group, 0, place_of_third, legs_s)
            set_legs(
                batch,
                group,
                1,
                2,
                search.legs_s if from_second == NO_EDGE else neighbours.legs_s[from_second],
            )
            if search.counts[0] == BATCH:
                _solve_batch(block, limits, tree, search, rows)
    _mark(graph, second, search.to_second, False)


@inner_kernel
def _solve_batch(block: Block, limits: Limits, tree: Records, search: _Search, rows: Int32s) -> None:
    find_quickest(search.batch, tree, limits.seats)
    for group in range(search.counts[0]):
        trips, row = search.members[group], rows[search.counts[1]]
        route_s = int(search.batch.best[DURATION + group])
        saving_s = block.solo_s[trips[0]] + block.solo_s[trips[1]] + block.solo_s[trips[2]] - route_s
        row[0], row[1], row[2], row[3] = trips[0], trips[1], trips[2], saving_s
        search.counts[1] += (route_s < UNLIMITED) & (saving_s >= limits.least_saving_s)
    search.counts[0] = 0
