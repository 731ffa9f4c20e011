"""A customizable contraction hierarchy (Dibbelt, Strasser and Wagner, ACM JEA 21, 2016).

Nodes are ranked by nested dissection, with METIS (Karypis and Kumar, SIAM J. Sci. Comput. 20, 1998), and
contracted in that order: each one's higher neighbours are joined by shortcuts. That depends on the streets
alone. Customization then gives the arcs one hour's times.

Invariants: between any two nodes, some shortest path first climbs the ranks and then descends them. A node's
lowest higher neighbour is its parent in the elimination tree, and all its higher neighbours are its
ancestors. Ranks are a postorder of that tree. Times are whole milliseconds and never exceed UNREACHABLE, so
two of them add up without overflow.
"""

import functools
from typing import NamedTuple

import numpy as np
import pymetis
from numpy.typing import NDArray

from shareability.common.arrays import Bools, Floats, Int32s, Int64s
from shareability.errors import TooLargeError
from shareability.kernels.compiled import inner_kernel, kernel
from shareability.kernels.vectors import relax
from shareability.streets.network import StreetGraph

UNREACHABLE = 2**30 - 1
# Matrices hold seconds in 16 bits, which is a little over 18 hours.
LONGEST_S = 18 * 3600
# The tree of a street map with n nodes is about 2√n deep. Only a graph that is not a map comes near this.
MOST_DEPTH = 4000
NO_PARENT = -1
# If more than a tenth of a node's ancestors are its neighbours, a vector loop over all ancestors is faster.
DENSE_FROM = 10


class Elimination(NamedTuple):
    """The elimination tree, and the arcs that lead from each rank to higher ranks.

    The arcs of rank r lead to the ranks `upper[first[r]:first[r + 1]]`, which are in ascending order.
    """

    rank: Int32s
    """The rank of each node."""
    first: Int64s
    upper: Int32s
    depth: Int32s
    """The number of ancestors of each rank."""
    least_depth: NDArray[np.uint16]
    """`least_depth[j, r]` is the least depth among the 2**j ranks from r (Bender and Farach-Colton, 2000)."""


class Hierarchy:
    """The order of contraction and its arcs. They depend on the streets only, and not on their times."""

    def __init__(self, node_count: int, source: Int32s, target: Int32s) -> None:
        self.order = _eliminate(node_count, source, target)
        source, target = self.order.rank[source], self.order.rank[target]
        self._climbs = source < target
        count = np.int64(node_count)
        arc_keys = np.repeat(np.arange(count), np.diff(self.order.first)) * count + self.order.upper
        arc = np.searchsorted(arc_keys, np.minimum(source, target) * count + np.maximum(source, target))
        self._arc = np.where(source == target, -1, arc)

    def customize(self, segment_times_s: Floats) -> tuple[Int32s, Int32s]:
        """Return the milliseconds along each arc, upwards and downwards, given each segment's time."""
        segment_ms = np.minimum(np.rint(segment_times_s * 1000.0), UNREACHABLE).astype(np.int32)
        return _customize(self.order, self._arc, self._climbs, segment_ms)


def hierarchy_of(network: StreetGraph) -> Hierarchy:
    """Return the hierarchy of these streets. Networks that differ only in their times share one."""
    ends = (np.asarray(end, np.int32).tobytes() for end in (network.source, network.target))
    return _hierarchy_of(network.node_count, *ends)


@functools.lru_cache(2)
def _hierarchy_of(node_count: int, source: bytes, target: bytes) -> Hierarchy:
    return Hierarchy(node_count, np.frombuffer(source, np.int32), np.frombuffer(target, np.int32))


def require_in_reach(longest_ms: int, limit_ms: int = LONGEST_S * 1000) -> None:
    """Refuse a travel time that is too long for the integers that the kernels use."""
    if longest_ms >= limit_ms:
        raise TooLargeError(
            f"Some intersections are more than {LONGEST_S // 3600} hours apart. "
            "Check that the network's link times are in seconds, or use a smaller area."
        )


def _eliminate(node_count: int, source: Int32s, target: Int32s) -> Elimination:
    """Rank the nodes by nested dissection, and contract them in that order."""
    # METIS takes an undirected graph, as a sorted list of each node's distinct neighbours.
    one = np.concatenate((source, target)).astype(np.int64)
    other = np.concatenate((target, source)).astype(np.int64)
    keys = np.sort((one * node_count + other)[one != other])
    node, neighbour = np.divmod(keys[np.diff(keys, prepend=-1) > 0], node_count)
    first = np.searchsorted(node, np.arange(node_count + 1))
    by_contraction = np.arange(node_count)
    if len(neighbour):
        by_contraction = np.asarray(
            pymetis.nested_dissection(pymetis.CSRAdjacency(first, neighbour))[0], np.int64
        )
    rank, depth = _postorder(by_contraction, _parents(first, neighbour, by_contraction))
    if depth.max(initial=0) > MOST_DEPTH:
        raise TooLargeError(
            "The map's segments criss-cross far more than streets do, so its travel times would take too "
            "long. Check that its links join neighbouring intersections, and not every pair of places."
        )
    least_depth = np.zeros((max(node_count, 1).bit_length(), node_count), np.uint16)
    least_depth[0] = depth
    for level in range(1, len(least_depth)):
        below, half = least_depth[level - 1], 2 ** (level - 1)
        least_depth[level, :-half] = np.minimum(below[:-half], below[half:])
    return Elimination(rank, *_contract(first, neighbour, rank, np.argsort(rank), depth), depth, least_depth)


@kernel
def _parents(first: Int64s, neighbour: Int64s, by_contraction: Int64s) -> Int64s:
    """Find each node's parent in the elimination tree (Liu, SIAM J. Matrix Anal. Appl. 11, 1990)."""
    parent, top = np.full(len(by_contraction), NO_PARENT), np.full(len(by_contraction), NO_PARENT)
    for node in by_contraction:
        top[node] = node
        for other in neighbour[first[node] : first[node + 1]]:
            while top[other] != NO_PARENT and top[other] != node:
                above, top[other] = top[other], node
                if above == other:
                    parent[other] = node
                other = above
    return parent


@kernel
def _postorder(by_contraction: Int64s, parent: Int64s) -> tuple[Int32s, Int32s]:
    """Number the tree in postorder, and return each node's rank and each rank's depth.

    The work arrays have one extra place at the end, which NO_PARENT (-1) indexes.
    """
    count = len(by_contraction)
    size, free = np.ones(count + 1, np.int64), np.full(count + 1, count - 1)
    for node in by_contraction:
        size[parent[node]] += size[node]
    rank, depth = np.empty(count, np.int32), np.zeros(count, np.int32)
    for node in by_contraction[::-1]:
        rank[node] = free[parent[node]]
        free[parent[node]] -= size[node]
        free[node] = rank[node] - 1
        if parent[node] != NO_PARENT:
            depth[rank[node]] = depth[rank[parent[node]]] + 1
    return rank, depth


@kernel
def _contract(
    first: Int64s, neighbour: Int64s, rank: Int32s, by_rank: Int64s, depth: Int32s
) -> tuple[Int64s, Int32s]:
    """List the arcs of each rank: those to its higher neighbours, and to those of its children."""
    count, deepest = len(rank), depth.max() + 1
    first_arc, upper = np.zeros(count + 1, np.int64), np.empty(4 * count + deepest, np.int32)
    # In a postorder, only one node of each depth is unfinished at a time, so depths can index the table.
    waiting = np.full((deepest, deepest), NO_PARENT, np.int32)
    arcs = 0
    for low in range(count):
        above = waiting[depth[low]]
        for other in neighbour[first[by_rank[low]] : first[by_rank[low] + 1]]:
            if rank[other] > low:
                above[depth[rank[other]]] = rank[other]
        if arcs + deepest > len(upper):
            upper = np.concatenate((upper, upper))
        for level in range(depth[low] - 1, -1, -1):
            if above[level] != NO_PARENT:
                upper[arcs] = waiting[depth[low] - 1, level] = above[level]
                above[level] = NO_PARENT
                arcs += 1
        first_arc[low + 1] = arcs
    return first_arc, upper[:arcs].copy()


@kernel
def _customize(
    order: Elimination, arc_of: Int64s, climbs: Bools, segment_ms: Int32s
) -> tuple[Int32s, Int32s]:
    up_ms, down_ms = np.full((2, len(order.upper)), UNREACHABLE, np.int32)
    for segment, arc in enumerate(arc_of):
        if arc >= 0:
            arc_ms = up_ms if climbs[segment] else down_ms
            arc_ms[arc] = min(arc_ms[arc], segment_ms[segment])
    width = order.depth.max() + 1
    up, down = np.full((2, width * width), UNREACHABLE, np.int32)
    _relax_triangles(order, up_ms, down_ms, up, down, np.empty(width, np.uint32))
    return up_ms, down_ms


@inner_kernel
def _relax_triangles(
    order: Elimination, up_ms: Int32s, down_ms: Int32s, up: Int32s, down: Int32s, levels: NDArray[np.uint32]
) -> None:
    """Shorten the arc between two higher neighbours of a node, if the path through that node is quicker.

    The times of such paths are kept in the square tables `up` and `down`, indexed by the depths of the two
    ends, until the loop reaches the lower end.
    """
    for node in range(len(order.rank)):
        first, own = np.uint64(order.first[node]), np.uint32(order.depth[node] * len(levels))
        count = np.uint64(order.first[node + 1]) - first
        for arc in range(count):
            levels[arc] = order.depth[np.uint32(order.upper[first + arc])]
            at = own + levels[arc]
            up_ms[first + arc] = up[at] = min(up[at], up_ms[first + arc])
            down_ms[first + arc] = down[at] = min(down[at], down_ms[first + arc])
        for low in range(count):
            row, to_low, from_low = (
                np.uint32(levels[low] * len(levels)),
                up_ms[first + low],
                down_ms[first + low],
            )
            if (count - low) * np.uint64(DENSE_FROM) > levels[low]:
                relax(up, row, from_low, up, own, levels[low])
                relax(down, row, to_low, down, own, levels[low])
            else:
                for high in range(low + np.uint64(1), count):
                    at = row + levels[high]
                    up[at] = min(up[at], from_low + up_ms[first + high])
                    down[at] = min(down[at], to_low + down_ms[first + high])
        for arc in range(count):
            up[own + levels[arc]] = down[own + levels[arc]] = UNREACHABLE


@kernel
def ancestors(order: Elimination, nodes: Int32s) -> Bools:
    """Mark the ranks `nodes` and all their ancestors. A search from `nodes` visits no other rank."""
    marked = np.zeros(len(order.rank), np.bool_)
    for node in nodes:
        while not marked[node]:
            marked[node] = True
            if order.first[node] < order.first[node + 1]:
                node = order.upper[order.first[node]]
    return marked
