"""Exact, certified matchings of graphs with many more edges than matter.

This is the price-and-repair scheme of Derigs and Metz (Math. Programming 50, 1991).
Solve a thin graph of promising edges, look for edges of the full graph that its duals do not cover, admit
them and go on from the present solution. When none is left, the duals prove optimality for the full graph.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int32s, Int64s, Records
from shareability.kernels.compiled import kernel, lean_kernel
from shareability.matching.blossoms import NONE, admit_edge, open_all, outermost, single_nodes
from shareability.matching.certificate import Barrier, Duals, check_maximum_size, check_maximum_weight
from shareability.matching.forest import forest_duals, grow, plant, scan_again
from shareability.matching.graph import SINGLE, Graph, both_ways, union
from shareability.matching.search import ODD, prepare_search, settle_nodes
from shareability.matching.thinning import Thinned, thin_out, tightest_edges

# A search returns to Python after so many tree nodes, which is where Ctrl-C is heard.
EFFORT_PER_CALL = 1_000_000


class Optimum(NamedTuple):
    """A matching that has passed its check."""

    mate: Int32s
    """Each node's mate, or SINGLE."""
    proven: int
    """The weight, or the number of edges, that the checker found no matching to exceed."""


def maximum_weight_matching(graph: Graph, *, thinned: Thinned | None = None, threads: int = 1) -> Optimum:
    """Return a matching that is proven to weigh the most. Pass `thin_out(graph)` as `thinned` if known."""
    mate, duals = solve_for_weight(graph, thinned=thinned, threads=threads)
    return Optimum(mate, check_maximum_weight(graph, mate, duals, threads=threads))


def maximum_matching(
    graph: Graph, *, start: Int32s | None = None, thinned: Thinned | None = None, threads: int = 1
) -> Optimum:
    """Return a matching that is proven to have the most edges.

    It grows from the matching `start`, and tries heavy edges first.
    """
    mate, barrier = solve_for_size(graph, start=start, thinned=thinned, threads=threads)
    return Optimum(mate, check_maximum_size(graph, mate, barrier, threads=threads))


def solve_for_weight(
    graph: Graph, *, thinned: Thinned | None = None, threads: int = 1
) -> tuple[Int32s, Duals]:
    """Return a maximum-weight matching and its proof, without checking them."""
    thin, guess = thinned or thin_out(graph, threads=threads)
    while True:
        nodes, parts = single_nodes(guess)
        _match_tight_edges(thin, nodes, parts)
        effort = _solve_thin(thin, nodes, parts)
        # Where many weights tie, mending the duals can cost far more than starting them afresh.
        allowed = 2 * effort + graph.node_count
        while effort <= allowed:
            duals = _duals(nodes, parts)
            uncovered = tightest_edges(graph, duals, below=0, threads=threads)
            if not uncovered.edge_count:
                return _mates(nodes, parts), duals
            _admit_edges(uncovered, nodes, parts)
            thin = union(thin, both_ways(uncovered))
            effort = _solve_thin(thin, nodes, parts, allowed)


def solve_for_size(
    graph: Graph, *, start: Int32s | None = None, thinned: Thinned | None = None, threads: int = 1
) -> tuple[Int32s, Barrier]:
    """Return a maximum matching and its proof, without checking them."""
    unweighted = graph._replace(weight=np.ones(graph.edge_count, np.int32))
    thin = (thinned or thin_out(graph, threads=threads)).edges
    forest = plant(np.full(graph.node_count, SINGLE, np.int32) if start is None else start)
    while True:
        while grow(forest, thin, EFFORT_PER_CALL):
            pass
        duals = forest_duals(forest)
        uncovered = tightest_edges(unweighted, duals, below=0, threads=threads)
        if not uncovered.edge_count:
            # The ODD nodes are removed. Each EVEN blossom is a piece, and the nodes outside are one more.
            return forest.nodes["mate"].copy(), Barrier(forest.side == ODD, duals.innermost_set)
        scan_again(forest, uncovered)
        thin = union(thin, both_ways(uncovered))


def _mates(nodes: Records, parts: Records) -> Int32s:
    open_all(nodes, parts)
    return np.array(parts["mate"][: len(nodes)])


def _solve_thin(thin: Graph, nodes: Records, parts: Records, allowed: float = np.inf) -> int:
    """Search until the matching is optimal on `thin`, or the effort passes `allowed`. Return the effort."""
    search, effort = prepare_search(thin, nodes, parts), 0
    roots = _unsettled(nodes, parts)
    while len(roots) and effort <= allowed:
        done, spent = settle_nodes(search, roots, EFFORT_PER_CALL)
        roots = roots[done:] if done < len(roots) else _unsettled(nodes, parts)
        effort += spent
    return effort


@kernel
def _unsettled(nodes: Records, parts: Records) -> Int64s:
    """Return the single nodes whose dual is still positive."""
    roots, count = np.empty(len(nodes), np.int64), 0
    for node in range(len(nodes)):
        part = parts[outermost(nodes, node)]
        roots[count] = node
        count += part.mate == SINGLE and part.base == node and nodes[node].dual > 0
    return roots[:count]


@lean_kernel
def _match_tight_edges(thin: Graph, nodes: Records, parts: Records) -> None:
    """Give each node the least dual that covers its edges, and match it over a tight edge if one is free."""
    for node in range(len(nodes)):
        least = 0
        for edge in range(thin.first[node], thin.first[node + 1]):
            least = max(least, 2 * thin.weight[edge] - nodes[thin.neighbour[edge]].dual)
        nodes[node].dual = least
    for node in range(len(nodes)):
        for edge in range(thin.first[node], thin.first[node + 1]):
            other = thin.neighbour[edge]
            free = parts[node].mate == SINGLE and parts[other].mate == SINGLE
            if free and nodes[node].dual + nodes[other].dual == 2 * thin.weight[edge] > 0:
                parts[node].mate, parts[other].mate = other, node


@lean_kernel
def _admit_edges(edges: Graph, nodes: Records, parts: Records) -> None:
    for node in range(len(nodes)):
        for edge in range(edges.first[node], edges.first[node + 1]):
            admit_edge(nodes, parts, node, edges.neighbour[edge], edges.weight[edge])


@kernel
def _duals(nodes: Records, parts: Records) -> Duals:
    """Return the duals for the checker. Its sets are the blossoms with a positive dual, inner ones first."""
    count, sets = len(nodes), 0
    of_node, innermost = np.empty(count, np.int64), np.full(count, NONE, np.int32)
    of_set, enclosing = np.empty(count // 2, np.int64), np.empty(count // 2, np.int32)
    # Sets are found from the outside in, and so are numbered backwards until their count is known.
    stack = np.empty((count // 2 + 1, 2), np.int32)
    for node in range(count):
        of_node[node], top = nodes[node].dual, outermost(nodes, node)
        depth = int(top != node and parts[top].first == node)
        stack[0, 0], stack[0, 1] = top, NONE
        while depth:
            depth -= 1
            blossom, around = stack[depth, 0], np.int64(stack[depth, 1])
            if parts[blossom].dual > 0:
                of_set[sets], enclosing[sets] = parts[blossom].dual, around
                around, sets = np.int64(sets), sets + 1
            child = parts[blossom].child
            while True:
                if child < count:
                    innermost[child] = around
                else:
                    stack[depth, 0], stack[depth, 1] = child, around
                    depth += 1
                child = parts[child].sibling
                if child == parts[blossom].child:
                    break
    for numbers in (innermost, enclosing[:sets]):
        for at in range(len(numbers)):
            numbers[at] = NONE if numbers[at] == NONE else sets - 1 - numbers[at]
    return Duals(of_node, innermost, of_set[:sets][::-1].copy(), enclosing[:sets][::-1].copy())
