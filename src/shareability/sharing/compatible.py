"""The pairs from which triples are built, with the times between their ends.

Two trips that are ever on board together could also be served as a pair, if the cab might wait and drive
further than they would alone. Call such trips *compatible*.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Bools, Int32s, Singles
from shareability.kernels.compiled import chunks, in_threads, inlined_kernel, kernel, lean_kernel
from shareability.matching.graph import Graph, both_ways, keep_edges, offsets
from shareability.sharing.blocks import ROUNDING_S, UNLIMITED, Block, Limits
from shareability.sharing.by_labels import Bounds, bounds_for, room_for_sifting, sift
from shareability.sharing.routes import time_legs

TRIPS_PER_TASK = 2048


class Neighbours(NamedTuple):
    """The pairs from which triples are built."""

    graph: Graph
    """Listed both ways, so ascending. An edge's weight is its row in `legs_s`."""
    legs_s: Singles
    """The `time_legs` of an edge, from its lower trip."""
    are_links: bool
    """Otherwise they are all the compatible pairs."""


def maybe_compatible(block: Block, limits: Limits, threads: int) -> Graph:
    """The pairs that the landmarks' bounds do not rule out."""
    bounds, patient = (
        bounds_for(block),
        limits._replace(delay_s=limits.delay_s + ROUNDING_S, least_saving_s=-UNLIMITED),
    )
    tasks = chunks(len(block.start_s), TRIPS_PER_TASK)
    pieces = in_threads(lambda task: _sift_all(block, patient, bounds, *task), tasks, threads=threads)
    counts, later = (np.concatenate(column) for column in zip(*pieces, strict=True))
    return Graph(offsets(counts), later, later)


def timed_neighbours(block: Block, limits: Limits, graph: Graph, linked: bool, threads: int) -> Neighbours:
    """Time the edges of `graph`. Unless they are links, keep only those that prove compatible."""
    legs_s, is_kept = np.empty((graph.edge_count, 8), np.float32), np.empty(graph.edge_count, np.bool_)
    patience_s = UNLIMITED if linked else limits.delay_s + ROUNDING_S
    tasks = chunks(graph.node_count, TRIPS_PER_TASK)
    in_threads(
        lambda task: _time_edges(block, patience_s, graph, *task, legs_s, is_kept), tasks, threads=threads
    )
    numbered = graph._replace(weight=np.arange(graph.edge_count, dtype=np.int32))
    return Neighbours(both_ways(keep_edges(numbered, is_kept)), legs_s, linked)


@kernel
def _sift_all(block: Block, limits: Limits, bounds: Bounds, first: int, stop: int) -> tuple[Int32s, Int32s]:
    most, sifting = len(block.start_s) + 1, room_for_sifting(block)
    counts, later, count = np.empty(stop - first, np.int32), np.empty(2 * most, np.int32), 0
    for trip in range(first, stop):
        if count + most > len(later):
            later = np.concatenate((later, later))
        counts[trip - first] = sift(block, limits, bounds, trip, sifting, later[count:])
        count += counts[trip - first]
    return counts, later[:count]


@lean_kernel
def _time_edges(
    block: Block, patience_s: int, graph: Graph, first: int, stop: int, legs_s: Singles, is_compatible: Bools
) -> None:
    for a in range(first, stop):
        for edge in range(graph.first[a], graph.first[a + 1]):
            b, legs = graph.neighbour[edge], legs_s[edge]
            time_legs(block, a, b, legs)
            oa_ob, oa_db, da_db, ob_oa, ob_da, db_da = legs[0], legs[1], legs[3], legs[4], legs[6], legs[7]
            a_boards_first = _can_join(block, patience_s, a, b, oa_ob, ob_da, da_db, db_da)
            is_compatible[edge] = a_boards_first or _can_join(
                block, patience_s, b, a, ob_oa, oa_db, db_da, da_db
            )


@inlined_kernel
def _can_join(
    block: Block, patience_s: int, a: int, b: int, oa_ob: float, ob_da: float, da_db: float, db_da: float
) -> bool:
    """Whether a cab that picks up a, then b, and may wait, can deliver both in time."""
    gap_s = block.start_s[b] - block.start_s[a]
    at_ob, due_a, due_b = (
        max(oa_ob, gap_s),
        block.solo_s[a] + patience_s,
        gap_s + block.solo_s[b] + patience_s,
    )
    a_leaves_first = at_ob + ob_da <= due_a and at_ob + ob_da + da_db <= due_b
    return bool(oa_ob - gap_s <= patience_s and (a_leaves_first or at_ob + block.solo_s[b] + db_da <= due_a))
