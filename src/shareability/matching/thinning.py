"""Pick the few edges of a large graph that may belong to its best matching."""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Floats, Int, Int32s, Int64s
from shareability.kernels.compiled import chunks, in_threads, inlined_kernel, kernel, lean_kernel
from shareability.matching.certificate import Duals, slack
from shareability.matching.graph import NODES_PER_TASK, Graph, both_ways, offsets

EDGES_PER_NODE = 6
ANY_SLACK = 2**62


class Thinned(NamedTuple):
    """The promising `edges` of a graph, listed both ways, and the `duals` of its nodes that chose them."""

    edges: Graph
    duals: Int64s


def thin_out(graph: Graph, *, threads: int = 1) -> Thinned:
    """Guess the duals, and keep the edges with the least slack under them.

    The guess gives each node half the weight of its heaviest edge, which covers every edge.
    """
    no_sets = np.full(graph.node_count, -1, np.int32)
    guess = Duals(_heaviest(graph), no_sets, np.empty(0, np.int64), no_sets[:0])
    return Thinned(both_ways(tightest_edges(graph, guess, threads=threads)), guess.node)


def tightest_edges(graph: Graph, duals: Duals, *, below: int = ANY_SLACK, threads: int = 1) -> Graph:
    """Return the few edges of each node that have the least slack, among those whose slack is `below`."""
    tasks = chunks(graph.node_count, NODES_PER_TASK) or [(0, 0)]
    picks = in_threads(lambda task: _pick(graph, duals, below, *task), tasks, threads=threads)
    counts, edges = (np.concatenate(column) for column in zip(*picks, strict=True))
    return Graph(offsets(counts), graph.neighbour[edges], graph.weight[edges])


@kernel
def _heaviest(graph: Graph) -> Int64s:
    heaviest = np.zeros(len(graph.first) - 1, np.int64)
    for node in range(len(heaviest)):
        own = heaviest[node]
        for edge in range(np.uint64(graph.first[node]), np.uint64(graph.first[node + 1])):
            other = np.uint32(graph.neighbour[edge])
            own, heaviest[other] = max(own, graph.weight[edge]), max(heaviest[other], graph.weight[edge])
        heaviest[node] = own
    return heaviest


@inlined_kernel
def jitter(number: Int) -> float:
    """Hash a number to a fraction. It breaks ties, or identical nodes would all pick the same edges."""
    mixed = (number * 0x2545F4914F6CDD1D) & 0x7FFFFFFFFFFFFFFF
    mixed = ((mixed ^ (mixed >> 31)) * 0x2545F4914F6CDD1D) & 0x7FFFFFFFFFFFFFFF
    return float(mixed >> 43) / 2**20


@inlined_kernel
def _keep_least(keys: Floats, items: Int64s, count: int, key: float, item: Int) -> int:
    """Insert `item` into a list that is sorted by key, and return its length. A full list loses its last."""
    slot = count
    while slot > 0 and keys[slot - 1] > key:
        if slot < len(keys):
            keys[slot], items[slot] = keys[slot - 1], items[slot - 1]
        slot -= 1
    if slot < len(keys):
        keys[slot], items[slot] = key, item
    return min(count + 1, len(keys))


def _pick(graph: Graph, duals: Duals, below: int, first: int, stop: int) -> tuple[Int32s, Int64s]:
    counts, edges = np.empty(stop - first, np.int32), np.empty((stop - first) * EDGES_PER_NODE, np.int64)
    total = _list_tightest(graph, duals, below, first, counts, edges, np.empty(EDGES_PER_NODE))
    return counts, edges[:total]


@lean_kernel
def _list_tightest(
    graph: Graph, duals: Duals, below: int, first: int, counts: Int32s, edges: Int64s, keys: Floats
) -> int:
    total = 0
    for node in range(first, first + len(counts)):
        count, cutoff, own = 0, below, duals.node[node]
        for edge in range(np.uint64(graph.first[node]), np.uint64(graph.first[node + 1])):
            other, weight = np.uint32(graph.neighbour[edge]), graph.weight[edge]
            # The sets can only add to this.
            if own + duals.node[other] - 2 * weight >= cutoff:
                continue
            excess, number = slack(duals, node, int(other), weight), np.int64(edge)
            if excess < cutoff:
                count = _keep_least(keys, edges[total:], count, excess + jitter(number), number)
                if count == EDGES_PER_NODE:
                    cutoff = int(np.ceil(keys[-1]))
        counts[node - first] = count
        total += count
    return total
