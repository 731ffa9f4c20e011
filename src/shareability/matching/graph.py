"""Weighted graphs as flat arrays, and matchings on them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from shareability.common.arrays import Bools, Int32s, Int64s
from shareability.kernels.compiled import kernel

SINGLE = -1
"""The mate of a node that has none."""

# A thread takes so many nodes at a time, and returns to Python in between.
NODES_PER_TASK = 8192


class Graph(NamedTuple):
    """Node u's edges lead to `neighbour[first[u]:first[u + 1]]`.

    Each edge is stored once, under its lower node, unless the graph comes from `both_ways`.
    """

    first: Int64s
    neighbour: Int32s
    weight: Int32s

    @property
    def node_count(self) -> int:
        """The number of nodes, linked or not."""
        return len(self.first) - 1

    @property
    def edge_count(self) -> int:
        """The number of edges."""
        return len(self.neighbour)

    @property
    def link_count(self) -> int:
        """The same as `edge_count`, for users of `ShareabilityNetwork.pairs`, whose edges are links."""
        return self.edge_count

    def lower_nodes(self) -> Int32s:
        """Return the node that each edge is stored under."""
        return np.repeat(np.arange(self.node_count, dtype=np.int32), np.diff(self.first))


def offsets(counts: ArrayLike) -> Int64s:
    """Return where each list starts, and where the last one ends, if lists of these lengths are joined."""
    return np.concatenate((np.zeros(1, np.int64), np.cumsum(counts, dtype=np.int64)))


def from_edges(node_count: int, one: ArrayLike, other: ArrayLike, weight: ArrayLike) -> Graph:
    """Build a graph from distinct edges in any order."""
    lower, upper = np.minimum(one, other).astype(np.int32), np.maximum(one, other).astype(np.int32)
    order = np.argsort(lower, kind="stable")
    first = offsets(np.bincount(lower, minlength=node_count))
    return Graph(first, upper[order], np.asarray(weight, np.int32)[order])


def union(one: Graph, other: Graph) -> Graph:
    """Join two graphs on the same nodes that have no edge in common."""
    at = one.first[1:][other.lower_nodes()]
    return Graph(
        one.first + other.first,
        np.insert(one.neighbour, at, other.neighbour),
        np.insert(one.weight, at, other.weight),
    )


def keep_edges(graph: Graph, keep: Bools) -> Graph:
    """Return the same nodes with only the marked edges."""
    kept = np.flatnonzero(keep)
    return Graph(
        np.searchsorted(kept, graph.first).astype(np.int64), graph.neighbour[kept], graph.weight[kept]
    )


@kernel
def induced(graph: Graph, nodes: Int64s) -> Graph:
    """Return the edges among `nodes`, which must ascend. Node i of the result is `nodes[i]`."""
    lowest = nodes[0] if len(nodes) else 0
    position = np.full(nodes[-1] + 1 - lowest if len(nodes) else 0, -1, np.int32)
    room = 0
    for index, node in enumerate(nodes):
        position[node - lowest] = index
        room += graph.first[node + 1] - graph.first[node]
    first = np.zeros(len(nodes) + 1, np.int64)
    neighbour, weight = np.empty(room, np.int32), np.empty(room, np.int32)
    count = 0
    for index, node in enumerate(nodes):
        for edge in range(graph.first[node], graph.first[node + 1]):
            other = graph.neighbour[edge] - lowest
            if other < len(position) and position[other] >= 0:
                neighbour[count], weight[count] = position[other], graph.weight[edge]
                count += 1
        first[index + 1] = count
    return Graph(first, neighbour[:count], weight[:count])


@kernel
def both_ways(graph: Graph) -> Graph:
    """List every edge under both its nodes."""
    node_count = len(graph.first) - 1
    first = np.zeros(node_count + 2, np.int64)
    for other in graph.neighbour:
        first[np.uint32(other + 2)] += 1
    for node in range(node_count):
        first[node + 2] += first[node + 1] + graph.first[node + 1] - graph.first[node]
    neighbour, weight = np.empty(first[-1], np.int32), np.empty(first[-1], np.int32)
    # first[u + 1] is where u's next edge goes, and so ends up as the start of u + 1.
    for node in range(node_count):
        own = np.uint64(first[node + 1])
        for edge in range(np.uint64(graph.first[node]), np.uint64(graph.first[node + 1])):
            other, edge_weight = graph.neighbour[edge], graph.weight[edge]
            back = np.uint64(first[np.uint32(other + 1)])
            neighbour[own], neighbour[back], weight[own], weight[back] = other, node, edge_weight, edge_weight
            own, first[np.uint32(other + 1)] = own + np.uint64(1), back + np.uint64(1)
        first[node + 1] = own
    return Graph(first[:-1], neighbour, weight)


@kernel
def matched_edges(graph: Graph, mate: Int32s) -> Int64s:
    """Return the edges that join mates, in order."""
    edges = np.empty(len(mate), np.int64)
    count = 0
    for node in range(len(mate)):
        if mate[node] > node:
            for edge in range(graph.first[node], graph.first[node + 1]):
                if graph.neighbour[edge] == mate[node]:
                    edges[count] = edge
                    count += 1
                    break
    return edges[:count]


@kernel
def counting_order(keys: Int32s, key_count: int) -> Int64s:
    """Return the positions that sort `keys` stably, in linear time. The keys are in `range(key_count)`."""
    next_slot = np.zeros(key_count + 1, np.int64)
    for key in keys:
        next_slot[key + 1] += 1
    for key in range(key_count):
        next_slot[key + 1] += next_slot[key]
    order = np.empty(len(keys), np.int64)
    for position, key in enumerate(keys):
        order[next_slot[key]] = position
        next_slot[key] += 1
    return order
