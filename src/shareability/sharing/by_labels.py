"""Find a leader's links with no matrix, which suits a large map or few trips.

Landmarks give a lower bound on every leg. A route that a rider refuses even with those legs, and with a cab
that may wait, is infeasible. The bounds are worked out in vector instructions for all later trips, and only
the legs of the routes that pass are timed exactly, by hub labels.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Bytes, Int, Int32s, Int64s, Single, Singles
from shareability.kernels.compiled import inlined_kernel, inner_kernel, kernel
from shareability.kernels.vectors import TILE, list_marked
from shareability.matching.graph import Graph
from shareability.sharing.blocks import Block, Limits
from shareability.sharing.pair_routes import (
    AT_ONCE,
    DA_DB,
    DB_DA,
    GAP,
    NEVER,
    OA_DB,
    OA_OB,
    OB_DA,
    OB_OA,
    PATIENCE,
    SOLO,
    Candidates,
    PairLimits,
    allocate_candidates,
    durations_s,
    keep_linked,
    known_partners,
    stop_of_candidates,
)
from shareability.travel.labels import Labels, drive_s
from shareability.travel.landmarks import (
    POTENTIALS,
    SLACK_S,
    Potentials,
    bound_tile,
    in_tiles,
    potentials_of,
    repeat_as_tile,
)

# The four routes as bits, named by the order of the stops of the leader a and the other trip b.
ABAB, ABBA, BABA, BAAB = 1, 2, 4, 8
A_FIRST, B_FIRST = ABAB | ABBA, BABA | BAAB


class Bounds(NamedTuple):
    """A block's trips, laid out for computing lower bounds."""

    start_s: Singles
    solo_s: Singles
    patience_s: Singles
    origins: Potentials
    destinations: Potentials
    origin_tiles: Potentials
    destination_tiles: Potentials


class Sifting(NamedTuple):
    """One thread's working arrays. `sift` leaves the routes that passed in `routes`."""

    ends: Potentials
    bounds_s: Potentials
    passed: Bytes
    routes: Bytes


def bounds_for(block: Block, landmarks: Int32s) -> Bounds:
    """Lay out the trips of `block`, whose labels must cover the `landmarks`."""
    ends = potentials_of(block.labels, landmarks, np.concatenate((block.origin, block.destination)))
    origins, destinations = np.split(ends, 2)
    start_s, solo_s, patience_s = (
        np.pad(each, (0, TILE)).astype(np.float32) for each in (block.start_s, block.solo_s, block.patience_s)
    )
    return Bounds(
        start_s, solo_s, patience_s, origins, destinations, in_tiles(origins), in_tiles(destinations)
    )


@kernel
def allocate_sifting(block: Block) -> Sifting:
    """Allocate enough for any leader of `block`."""
    ends, bounds_s = np.empty((2, POTENTIALS * TILE), np.int16), np.empty((8, AT_ONCE), np.int16)
    return Sifting(ends, bounds_s, np.zeros(AT_ONCE, np.uint8), np.empty(len(block.start_s) + 1, np.uint8))


@kernel
def links_by_labels(block: Block, limits: Limits, bounds: Bounds, leaders: Int64s) -> tuple[Int32s, Int32s]:
    """Return the number of links of each leader, and a row of partner and saving for each link."""
    most = len(block.start_s) + 1
    candidates, sifting = allocate_candidates(block), allocate_sifting(block)
    counts, links, count = np.zeros(len(leaders), np.int32), np.empty((4 * most, 2), np.int32), 0
    for position, leader in enumerate(leaders):
        if count + most > len(links):
            links = np.concatenate((links, np.empty_like(links)))
        found = sift(block, limits, bounds, leader, sifting, candidates.trips)
        counts[position] = _time_and_link(
            block, limits, leader, candidates, sifting.routes[:found], links[count:]
        )
        count += counts[position]
    return counts, links[:count].copy()


@kernel
def links_within(block: Block, limits: Limits, wider: Graph, leaders: Int64s) -> tuple[Int32s, Int32s]:
    """As `links_by_labels`, but try only the links of `wider`, whose nodes are the block's leaders."""
    first, candidates = wider.first, allocate_candidates(block)
    counts, routes = np.zeros(len(leaders), np.int32), np.empty(len(candidates.trips), np.uint8)
    links, count = np.empty((first[leaders[-1] + 1] - first[leaders[0]] + 1, 2), np.int32), 0
    for position, leader in enumerate(leaders):
        found = known_partners(block, limits, wider, leader, candidates.trips)
        for at in range(found):
            may_board_first = block.opens_s[candidates.trips[at]] <= block.closes_s[leader]
            routes[at] = A_FIRST | B_FIRST if may_board_first else A_FIRST
        counts[position] = _time_and_link(block, limits, leader, candidates, routes[:found], links[count:])
        count += counts[position]
    return counts, links[:count].copy()


@inner_kernel
def sift(block: Block, limits: Limits, bounds: Bounds, leader: int, sifting: Sifting, others: Int32s) -> int:
    """List the later trips that may share with `leader`, and by which routes. Return their number."""
    origin, destination, bounds_s = sifting.ends[0], sifting.ends[1], sifting.bounds_s
    repeat_as_tile(bounds.origins, leader, origin)
    repeat_as_tile(bounds.destinations, leader, destination)
    count, stop = 0, stop_of_candidates(block, limits, leader)
    for first in range((leader + 1) // TILE * TILE, stop, AT_ONCE):
        size = min(stop - first, AT_ONCE)
        for at in range(0, size, TILE):
            tile = (first + at) // TILE
            bound_tile(origin, bounds.origin_tiles, tile, bounds_s[0], bounds_s[1], at)
            bound_tile(destination, bounds.origin_tiles, tile, bounds_s[2], bounds_s[3], at)
            bound_tile(origin, bounds.destination_tiles, tile, bounds_s[4], bounds_s[5], at)
            bound_tile(destination, bounds.destination_tiles, tile, bounds_s[6], bounds_s[7], at)
        _mark_routes(limits, bounds, leader, first, (size + TILE - 1) // TILE * TILE, sifting)
        # The first tile may begin at or before the leader.
        for at in range(leader + 1 - first):
            sifting.passed[at] = 0
        before, count = count, list_marked(sifting.passed, size, first, others, count)
        for at in range(before, count):
            sifting.routes[at] = sifting.passed[others[at] - first]
    return count


@inner_kernel
def _mark_routes(
    limits: Limits, bounds: Bounds, leader: int, first: int, size: int, sifting: Sifting
) -> None:
    """Mark the routes that the bounds do not rule out, for `size` trips from `first` on."""
    starts, solos, patiences = bounds.start_s[first:], bounds.solo_s[first:], bounds.patience_s[first:]
    legs, passed = sifting.bounds_s, sifting.passed
    # A route has three legs, and each bound may be too high by its rounding.
    tolerance = np.float32(limits.tolerance_s + 3 * SLACK_S)
    delay = np.float32(limits.delay_s) + tolerance
    waiting = PairLimits(delay, np.float32(limits.early_s), np.float32(limits.boarding_s), NEVER)
    start_a, a = bounds.start_s[leader], (bounds.solo_s[leader], bounds.patience_s[leader] + tolerance)
    longest_less_b = a[0] + tolerance - np.float32(limits.least_saving_s)
    for at in range(np.uint64(size)):
        gap, b = starts[at] - start_a, (solos[at], patiences[at] + tolerance)
        oa_ob, ob_oa, ob_da = np.float32(legs[0, at]), np.float32(legs[1, at]), np.float32(legs[3, at])
        oa_db, da_db, db_da = np.float32(legs[4, at]), np.float32(legs[6, at]), np.float32(legs[7, at])
        abab, abba = durations_s(waiting, gap, a, b, (oa_ob, ob_da, da_db, db_da))
        baba, baab = durations_s(waiting, -gap, b, a, (ob_oa, oa_db, db_da, da_db))
        longest = longest_less_b + b[0]
        passed[at] = (
            (abab <= longest) * ABAB
            | (abba <= longest) * ABBA
            | (baba <= longest) * BABA
            | (baab <= longest) * BAAB
        )


@inner_kernel
def _time_and_link(
    block: Block, limits: Limits, leader: int, candidates: Candidates, routes: Bytes, links: Int32s
) -> int:
    """Time the legs of each candidate's `routes`, write the links, and return their number."""
    count, times, labels = 0, candidates.times_s, block.labels
    oa, da = block.origin[leader], block.destination[leader]
    for first in range(0, len(routes), AT_ONCE):
        others = candidates.trips[first : min(first + AT_ONCE, len(routes))]
        for at in range(len(others)):
            other, passed = np.uint32(others[at]), routes[first + at]
            ob, db = block.origin[other], block.destination[other]
            times[GAP + at] = block.start_s[other] - block.start_s[leader]
            times[SOLO + at], times[PATIENCE + at] = block.solo_s[other], block.patience_s[other]
            times[OA_OB + at] = leg_s(labels, oa, ob, passed & A_FIRST)
            times[OB_OA + at] = leg_s(labels, ob, oa, passed & B_FIRST)
            # Routes that miss the second pickup need no more legs.
            a_first = _meets_pickup(block, leader, other, times[OA_OB + at] + limits.boarding_s)
            b_first = _meets_pickup(block, other, leader, times[OB_OA + at] + limits.boarding_s)
            passed &= a_first * A_FIRST | b_first * B_FIRST
            times[OB_DA + at] = leg_s(labels, ob, da, passed & ABAB)
            times[OA_DB + at] = leg_s(labels, oa, db, passed & BABA)
            times[DA_DB + at] = leg_s(labels, da, db, passed & (ABAB | BAAB))
            times[DB_DA + at] = leg_s(labels, db, da, passed & (ABBA | BABA))
        count += keep_linked(block, limits, leader, others, candidates, links[count:])
    return count


@inlined_kernel
def _meets_pickup(block: Block, first: Int, second: Int, between_s: Single) -> bool:
    """Whether both trips can be picked up in time, if the second is reached `between_s` after the first."""
    is_not_late = block.opens_s[first] + between_s <= block.closes_s[second]
    is_not_early = block.closes_s[first] + between_s >= block.opens_s[second]
    return bool(is_not_late & is_not_early)


@inlined_kernel
def leg_s(labels: Labels, source: int, target: int, is_needed: int) -> Single:
    """Return the time of a leg, or NEVER if no route needs it."""
    return np.float32(drive_s(labels, source, target)) if is_needed else NEVER
