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
from shareability.sharing.blocks import ROUNDING_S, Block, Limits
from shareability.sharing.pair_routes import (
    AT_ONCE,
    DA_DB,
    DB_DA,
    GAP,
    OA_DB,
    OA_OB,
    OB_DA,
    OB_OA,
    SOLO,
    Candidates,
    keep_linked,
    known_partners,
    least,
    room_for_candidates,
    stop_of_candidates,
)
from shareability.travel.metric import Metric

# Gaps are capped to fit 15 bits, which only lets more candidates through.
ZERO, ONE, LONGEST_GAP = np.float32(0), np.float32(1), np.float32(2**15 - 2)
Shorts = NDArray[np.uint16]


class Matrices(NamedTuple):
    """The times between the places that a block's trips use."""

    start_s: Int32s
    """From the block's first start."""
    origin: Shorts
    """Each trip's row and column."""
    destination: Shorts
    forward_s: Shorts
    """`forward_s[a, b]` is the time from a to b."""
    backward_s: Shorts
    """Its transpose, so that the times *to* one place are contiguous too."""


def matrices_for(block: Block, metric: Metric, places: Int32s, *, threads: int = 1) -> Matrices:
    """`places` are the ends of the block's trips, each once."""
    number = np.zeros(len(metric.order.rank), np.uint16)
    number[places] = np.arange(len(places))
    return Matrices(
        (block.start_s - block.start_s[0]).astype(np.int32),
        number[block.origin],
        number[block.destination],
        metric.seconds_between(places, places, threads=threads),
        metric.reversed().seconds_between(places, places, threads=threads),
    )


@kernel
def links_by_matrix(
    block: Block, limits: Limits, matrices: Matrices, wider: Graph, leaders: Int64s
) -> tuple[Int32s, Int32s]:
    """Per leader the number of its links, and a row of partner and saving for each.

    If `wider` has nodes, which are the block's leaders, only its links are tried.
    """
    most, candidates = len(block.start_s) + 1, room_for_candidates(block)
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
    """How long after the leader a trip may start at each place, if a cab is to pick up both in time.

    The least gap is in the low 16 bits and one more than the most in the high, so one look-up gives both.
    """
    from_origin, to_origin = (
        matrices.forward_s[matrices.origin[leader]],
        matrices.backward_s[matrices.origin[leader]],
    )
    to_destination = matrices.backward_s[matrices.destination[leader]]
    delay, due = np.float32(limits.delay_s), np.float32(block.solo_s[leader] + limits.delay_s + ROUNDING_S)
    for place in range(len(gaps)):
        there, last_pickup = np.float32(from_origin[place]), due - np.float32(to_destination[place])
        most_if_first = delay - np.float32(to_origin[place])
        most = -least(-most_if_first, -last_pickup) if there <= last_pickup else most_if_first
        fewest = there - delay if most_if_first < 0 else ZERO
        gaps[place] = _in_15_bits(fewest) | _in_15_bits(least(most, LONGEST_GAP) + ONE) << 16


@inlined_kernel
def _in_15_bits(gap: Single) -> np.int32:
    return np.int32(-least(ZERO, -least(gap, LONGEST_GAP + ONE)))


@inner_kernel
def _within_reach(
    block: Block, limits: Limits, matrices: Matrices, leader: int, gaps: Int32s, candidates: Candidates
) -> int:
    """List the later trips whose gap suits their origin."""
    starts_s, places = matrices.start_s[leader + 1 :], matrices.origin[leader + 1 :]
    start_s, count = matrices.start_s[leader], stop_of_candidates(block, limits, leader) - leader - 1
    allowed, marks = candidates.trips, candidates.marks
    for other in range(count):
        allowed[other] = gaps[places[other]]
    for other in range(count):
        gap_s = np.int32(starts_s[other] - start_s)
        is_late_enough = gap_s >= np.int32(allowed[other] & 0xFFFF)
        marks[other] = is_late_enough & (min(gap_s, np.int32(LONGEST_GAP)) < np.int32(allowed[other] >> 16))
    return list_marked(marks, count, leader + 1, candidates.trips, 0)


@inner_kernel
def _look_up(block: Block, matrices: Matrices, leader: int, others: Int32s, candidates: Candidates) -> None:
    origin, destination, times = matrices.origin[leader], matrices.destination[leader], candidates.times_s
    from_origin, to_origin = matrices.forward_s[origin], matrices.backward_s[origin]
    from_destination, to_destination = matrices.forward_s[destination], matrices.backward_s[destination]
    start_s = matrices.start_s[leader]
    for at in range(len(others)):
        other = np.uint32(others[at])
        pickup, dropoff = matrices.origin[other], matrices.destination[other]
        times[GAP + at], times[SOLO + at] = matrices.start_s[other] - start_s, block.solo_s[other]
        times[OA_OB + at], times[OB_OA + at] = from_origin[pickup], to_origin[pickup]
        times[OB_DA + at], times[OA_DB + at] = to_destination[pickup], from_origin[dropoff]
        times[DA_DB + at], times[DB_DA + at] = from_destination[dropoff], to_destination[dropoff]
