"""Proofs that a matching is optimal, checked against every edge of the full graph.

This module imports none of the solvers and trusts nothing that they return.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shareability.common.arrays import Bools, Int32s, Int64s
from shareability.errors import CertificateError
from shareability.kernels.compiled import chunks, in_threads, inlined_kernel, lean_kernel
from shareability.matching.graph import NODES_PER_TASK, SINGLE, Graph, matched_edges

# Weights have 32 bits, so no proof needs more, and no edge's sum of such duals can overflow.
LARGEST_DUAL = 2**40


class Duals(NamedTuple):
    """Values on the nodes, and on nested sets of nodes, in half units of weight."""

    node: Int64s
    innermost_set: Int32s
    """Per node, the smallest set that holds it, or -1."""
    of_set: Int64s
    enclosing_set: Int32s
    """Per set, the next larger one that holds it, or -1. A set's number is below its enclosing set's."""


class Barrier(NamedTuple):
    """A Tutte–Berge witness: nodes to remove, and the pieces that the rest falls into."""

    removed: Bools
    piece: Int32s


def check_maximum_weight(graph: Graph, mate: Int32s, duals: Duals, *, threads: int = 1) -> int:
    """Return the weight of `mate`, if `duals` prove that no matching weighs more. Otherwise raise.

    If the duals cover each edge's weight, a matching weighs at most the duals that its edges can draw on:
    each node's once, and each set's once per pair that fits inside it (Edmonds, J. Res. NBS 69B, 1965).
    """
    weight = int(graph.weight[check_matching(graph, mate)].sum(dtype=np.int64))
    _require(_are_integers(*duals), "the duals are not integers")
    duals = Duals._make(np.asarray(part, np.int64) for part in duals)
    sets = np.arange(len(duals.of_set))
    _require(len(duals.node) == len(duals.innermost_set) == len(mate), "there is not one dual per node")
    _require(len(duals.enclosing_set) == len(sets), "there is not one dual per set")
    values = np.concatenate((duals.node, duals.of_set))
    _require(values.min(initial=0) >= 0, "a dual is negative")
    _require(values.max(initial=0) <= LARGEST_DUAL, "a dual is so large that sums could overflow")
    nested = (duals.enclosing_set == -1) | ((duals.enclosing_set > sets) & (duals.enclosing_set < len(sets)))
    _require(nested.all(), "the sets are not nested")
    _require(((duals.innermost_set >= -1) & (duals.innermost_set < len(sets))).all(), "a set does not exist")

    # Python's integers cannot overflow.
    size = np.bincount(duals.innermost_set[duals.innermost_set >= 0], minlength=len(sets)).tolist()
    bound = sum(duals.node.tolist())
    for inner, (dual, outer) in enumerate(
        zip(duals.of_set.tolist(), duals.enclosing_set.tolist(), strict=True)
    ):
        bound += dual * (size[inner] // 2)
        if outer >= 0:
            size[outer] += size[inner]
    _require(2 * weight == bound, f"it weighs {weight}, but the duals allow {bound / 2}")

    tasks = chunks(graph.node_count, NODES_PER_TASK)
    uncovered = sum(in_threads(lambda task: _count_uncovered(graph, duals, *task), tasks, threads=threads))
    _require(uncovered == 0, f"the duals do not cover {uncovered} edges")
    return weight


def check_maximum_size(graph: Graph, mate: Int32s, barrier: Barrier, *, threads: int = 1) -> int:
    """Return the number of edges of `mate`, if `barrier` proves that no matching has more. Otherwise raise.

    If no edge joins two pieces, a matched edge either uses up a removed node or lies inside one piece.
    """
    pairs = len(check_matching(graph, mate))
    is_marks = barrier.removed.dtype == np.bool_ and barrier.removed.ndim == 1
    _require(is_marks and _are_integers(barrier.piece), "the witness is not marks and numbers")
    _require(len(barrier.removed) == len(barrier.piece) == len(mate), "the witness misses some nodes")
    size = np.unique(barrier.piece[~barrier.removed], return_counts=True)[1]
    bound = int(barrier.removed.sum()) + int((size // 2).sum())
    _require(pairs == bound, f"it has {pairs} edges, but the witness allows {bound}")

    tasks = chunks(graph.node_count, NODES_PER_TASK)
    crossing = sum(in_threads(lambda task: _count_crossing(graph, barrier, *task), tasks, threads=threads))
    _require(crossing == 0, f"{crossing} edges join different pieces of the witness")
    return pairs


def check_matching(graph: Graph, mate: Int32s) -> Int64s:
    """Return the edges that `mate` takes, if it is a matching of `graph`. Otherwise raise."""
    _check_graph(graph)
    in_range = len(mate) == graph.node_count and ((mate >= SINGLE) & (mate < len(mate))).all()
    _require(_are_integers(mate) and in_range, "a mate is not a node")
    matched = np.flatnonzero(mate != SINGLE)
    _require((mate[mate[matched]] == matched).all(), "a node is not its mate's mate")
    edges = matched_edges(graph, mate)
    _require(2 * len(edges) == len(matched), "two mates are not linked")
    return edges


def _check_graph(graph: Graph) -> None:
    """Check the graph's arrays, because the kernels that scan them do not check their indices."""
    first, neighbour, weight = graph
    _require(_are_integers(*graph), "the graph is not made of integers")
    _require(np.can_cast(weight.dtype, np.int32), "the weights are so wide that sums could overflow")
    _require(len(weight) == len(neighbour), "there is not one weight per edge")
    spans_all = len(first) > 0 and first[0] == 0 and first[-1] == len(neighbour)
    _require(spans_all and (first[1:] >= first[:-1]).all(), "the graph's index leaves edges unscanned")
    in_range = not len(neighbour) or (neighbour.min() >= 0 and neighbour.max() < graph.node_count)
    _require(in_range, "an edge leads to no node")


def _are_integers(*arrays: NDArray[Any]) -> bool:
    return all(array.ndim == 1 and array.dtype.kind == "i" for array in arrays)


def _require(holds: bool | np.bool_, failure: str) -> None:
    if not holds:
        raise CertificateError(
            f"A matching failed its proof of optimality: {failure}. "
            "This is a defect in shareability; please report it with the input that caused it."
        )


@inlined_kernel
def slack(duals: Duals, one: int, other: int, weight: int) -> int:
    """Return by how much the duals exceed an edge's weight. A result of zero or more may be too low."""
    excess = duals.node[one] + duals.node[other] - 2 * weight
    if excess < 0:
        around_one, around_other = duals.innermost_set[one], duals.innermost_set[other]
        while excess < 0 and around_one >= 0 and around_other >= 0:
            inner = min(around_one, around_other)
            if around_one == around_other:
                excess += duals.of_set[inner]
            if around_one == inner:
                around_one = duals.enclosing_set[inner]
            if around_other == inner:
                around_other = duals.enclosing_set[inner]
    return int(excess)


@lean_kernel
def _count_uncovered(graph: Graph, duals: Duals, first: int, stop: int) -> int:
    count = 0
    for node in range(first, stop):
        for edge in range(graph.first[node], graph.first[node + 1]):
            count += slack(duals, node, graph.neighbour[edge], graph.weight[edge]) < 0
    return count


@lean_kernel
def _count_crossing(graph: Graph, barrier: Barrier, first: int, stop: int) -> int:
    count = 0
    for node in range(first, stop):
        if not barrier.removed[node]:
            for other in graph.neighbour[graph.first[node] : graph.first[node + 1]]:
                count += not barrier.removed[other] and barrier.piece[other] != barrier.piece[node]
    return count
