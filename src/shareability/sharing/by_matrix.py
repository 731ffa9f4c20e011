"""Find a leader's links with a matrix of the hour, which pays where many trips use few intersections.

Every time that the routes of a pair need is to or from the leader's origin or destination, so four rows of
the matrices serve all its candidates.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shareability.common.arrays import Int32s, Int64s, Single
from shareability.kernels.compiled import inlined_kernel, inner_kernel, kernel
from shareability.kernels.vectors import list_marked
from shareability.matching.graph import Graph
from shareability.sharing.blocks import Block, Limits, rounding_s
from shareability.sharing.pair_routes import (
    AT_ONCE,
    DA_DB,
    DB_DA,
    GAP,
    OA_DB,
    OA_OB,
    OB_DA,
    OB_OA,
    PATIENCE,
    SOLO,
    Candidates,
    allocate_candidates,
    keep_linked,
    known_partners,
    least,
    stop_of_candidates,
)
from shareability.travel.metric import Metric

# Gaps are capped to fit 15 bits, which only lets more candidates through.
ZERO, ONE, LONGEST_GAP = np.float32(0), np.float32(1), np.float32(2**15 - 2)
ROUNDING_S = rounding_s(2)
Shorts = NDArray[np.uint16]


class Matrices(NamedTuple):
    """The times between the places that a block's trips use."""

    origin: Shorts
    """The row and column of each trip's origin."""
    destination: Shorts
    forward_s: Shorts
    """`forward_s[a, b]` is the time from a to b."""
    backward_s: Shorts
    """Its transpose, so that the times *to* one place are contiguous too."""


def matrices_for(block: Block, metric: Metric, places: Int32s, *, threads: int = 1) -> Matrices:
    """Compute the matrices between `places`, which are the ends of the block's trips, each listed once."""
    number = np.zeros(len(metric.order.rank), np.uint16)
    number[places] = np.arange(len(places))
    return Matrices(
        number[block.origin],
        number[block.destination],
        metric.seconds_between(places, places, threads=threads),
        metric.reversed().seconds_between(places, places, threads=threads),
    )


@kernel
def links_by_matrix(
    block: Block, limits: Limits, matrices: Matrices, wider: Graph, leaders: Int64s
) -> tuple[Int32s, Int32s]:
    """Return the number of links of each leader, and a row of partner and saving for each link.

    If `wider` has nodes, which are the block's leaders, only its links are tried.
    """
    most, candidates = len(block.start_s) + 1, allocate_candidates(block)
    counts, links, count = np.zeros(len(leaders), np.int32), np.empty((4 * most, 2), np.int32), 0
    gaps = np.empty(len(matrices.forward_s), np.int32)
    for position, leader in enumerate(leaders):
        if count + most > len(links):
            links = np.concatenate((links, np.empty_like(links)))
        if len(wider.first) > 1:
            found = known_partners(block, limits, wider, leader, candidates.trips)
        else:
            _gaps_by_place(block, limits, matrices, leader, gaps)
            found = _within_reach(block, limits, matrices, leader, gaps, candidates)
        for first in range(0, found, AT_ONCE):
            others = candidates.trips[first : min(first + AT_ONCE, found)]
            _look_up(block, matrices, leader, others, candidates)
            kept = keep_linked(block, limits, leader, others, candidates, links[count:])
            counts[position], count = counts[position] + kept, count + kept
    return counts, links[:count].copy()


@inner_kernel
def _gaps_by_place(block: Block, limits: Limits, matrices: Matrices, leader: int, gaps: Int32s) -> None:
    """For each place, bound the time from the leader's start to a pickup there in a ride with the leader.

    The earliest time is in the low 16 bits of `gaps`. The high bits hold the latest time, plus
    `block.most_early_s` to make it positive, plus one. So one look-up gives both.
    """
    from_origin = matrices.forward_s[matrices.origin[leader]]
    to_origin = matrices.backward_s[matrices.origin[leader]]
    to_destination = matrices.backward_s[matrices.destination[leader]]
    solo_s, patience_s = block.solo_s[leader], block.patience_s[leader]
    most_early = np.float32(block.most_early_s)
    first_departure = np.float32(block.opens_s[leader] - block.start_s[leader] + limits.boarding_s)
    last_approach = np.float32(block.closes_s[leader] - block.start_s[leader] - limits.boarding_s)
    due = np.float32(solo_s + min(limits.delay_s, patience_s) + ROUNDING_S)
    longest_detour_s = min(limits.delay_s + limits.early_s, patience_s) + ROUNDING_S
    longest_drive = np.float32(solo_s + longest_detour_s - limits.boarding_s)
    for place in range(len(gaps)):
        there, onward = np.float32(from_origin[place]), np.float32(to_destination[place])
        latest_if_first = last_approach - np.float32(to_origin[place])
        latest_if_second = due - onward if there + onward <= longest_drive else latest_if_first
        latest = -least(-latest_if_first, -latest_if_second)
        earliest = first_departure + there if latest_if_first < -most_early else ZERO
        gaps[place] = _in_15_bits(earliest) | _in_15_bits(least(latest + most_early, LONGEST_GAP) + ONE) << 16


@inlined_kernel
def _in_15_bits(gap: Single) -> np.int32:
    return np.int32(-least(ZERO, -least(gap, LONGEST_GAP + ONE)))


@inner_kernel
def _within_reach(
    block: Block, limits: Limits, matrices: Matrices, leader: int, gaps: Int32s, candidates: Candidates
) -> int:
    """List the later trips that can be picked up at a time that `gaps` allows for their origin."""
    later = leader + 1
    count = stop_of_candidates(block, limits, leader) - later
    opens_s, closes_s, places = block.opens_s[later:], block.closes_s[later:], matrices.origin[later:]
    start_s, shifted_start_s = block.start_s[leader], np.int32(block.start_s[leader] - block.most_early_s)
    allowed, marks = candidates.trips, candidates.marks
    for other in range(count):
        allowed[other] = gaps[places[other]]
    for other in range(count):
        is_late_enough = np.int32(closes_s[other] - start_s) >= np.int32(allowed[other] & 0xFFFF)
        opens_after_s = min(np.int32(opens_s[other] - shifted_start_s), np.int32(LONGEST_GAP))
        marks[other] = is_late_enough & (opens_after_s < np.int32(allowed[other] >> 16))
    return list_marked(marks, count, later, candidates.trips, 0)


@inner_kernel
def _look_up(block: Block, matrices: Matrices, leader: int, others: Int32s, candidates: Candidates) -> None:
    """Fill `candidates.times_s` with the times between the leader and each of `others`."""
    origin, destination, times = matrices.origin[leader], matrices.destination[leader], candidates.times_s
    from_origin, to_origin = matrices.forward_s[origin], matrices.backward_s[origin]
    from_destination, to_destination = matrices.forward_s[destination], matrices.backward_s[destination]
    start_s = block.start_s[leader]
    for at in range(len(others)):
        other = np.uint32(others[at])
        pickup, dropoff = matrices.origin[other], matrices.destination[other]
        times[GAP + at] = block.start_s[other] - start_s
        times[SOLO + at], times[PATIENCE + at] = block.solo_s[other], block.patience_s[other]
        times[OA_OB + at], times[OB_OA + at] = from_origin[pickup], to_origin[pickup]
        times[OB_DA + at], times[OA_DB + at] = to_destination[pickup], from_origin[dropoff]
        times[DA_DB + at], times[DB_DA + at] = from_destination[dropoff], to_destination[dropoff]
