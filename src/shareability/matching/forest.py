"""Edmonds' search for a largest matching (Canad. J. Math. 17, 1965), from all single nodes at once.

Every single node roots an alternating tree, and blossoms are sets of a union-find. When two trees meet, the
matching grows and their nodes are grafted onto the other trees (Azad, Buluç and Pothen, IEEE TPDS 28, 2017).
So the forest is never rebuilt, and it outlives the arrival of more edges.

Invariants: from an EVEN node, `mate` and `before` in turn lead to its root. An edge of an EVEN node that is
not queued ends at an ODD node or in its own blossom. So with an empty queue the matching is a largest one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shareability.common.arrays import Int, Int32s, Int64s, Records
from shareability.kernels.compiled import inlined_kernel, inner_kernel, kernel, lean_kernel
from shareability.matching.blossoms import NONE
from shareability.matching.certificate import Duals
from shareability.matching.graph import SINGLE, Graph
from shareability.matching.search import EVEN, ODD, OUTSIDE

# `base` leads to the base of the node's blossom. A tree's nodes are chained by `next` from its `root`.
MEMBER = np.dtype(
    [(name, np.int32) for name in ("mate", "before", "base", "root", "next", "mark")]
    + [("is_queued", np.bool_)],
    align=True,
)
SCANNED, QUEUED, MARKS = range(3)


class Forest(NamedTuple):
    """The alternating trees. `queue` is a ring buffer of the EVEN nodes whose edges are yet to be scanned."""

    nodes: Records
    side: NDArray[np.int8]
    queue: Int32s
    counts: Int64s


def plant(mate: Int32s) -> Forest:
    """Start a forest in which each node that `mate` leaves single is a tree by itself."""
    count = len(mate)
    forest = Forest(
        np.zeros(count, MEMBER), np.zeros(count, np.int8), np.empty(count, np.int32), np.zeros(3, np.int64)
    )
    _plant(forest, mate)
    return forest


@lean_kernel
def _plant(forest: Forest, mate: Int32s) -> None:
    for number in range(len(mate)):
        node = forest.nodes[number]
        node.mate, node.base, node.root, node.next = mate[number], number, number, NONE
        if node.mate == SINGLE:
            _make_even(forest, number)


@lean_kernel
def scan_again(forest: Forest, edges: Graph) -> None:
    """Queue the EVEN ends of `edges`, which are new."""
    for one in range(len(forest.nodes)):
        for other in edges.neighbour[edges.first[one] : edges.first[one + 1]]:
            for node in (np.int64(one), np.int64(other)):
                if forest.side[node] == EVEN:
                    _make_even(forest, node)


@lean_kernel
def grow(forest: Forest, graph: Graph, effort: int) -> bool:
    """Scan up to `effort` nodes of a graph that lists its edges both ways. Return whether more are queued."""
    counts, last = forest.counts, forest.counts[SCANNED] + effort
    while counts[SCANNED] < min(counts[QUEUED], last):
        node = forest.queue[counts[SCANNED] % len(forest.queue)]
        counts[SCANNED] += 1
        forest.nodes[node].is_queued = False
        if forest.side[node] == EVEN:
            _scan(forest, graph, node)
    return bool(counts[SCANNED] < counts[QUEUED])


@inlined_kernel
def _make_even(forest: Forest, node: Int) -> None:
    forest.side[node] = EVEN
    if not forest.nodes[node].is_queued:
        forest.nodes[node].is_queued = True
        forest.queue[forest.counts[QUEUED] % len(forest.queue)] = node
        forest.counts[QUEUED] += 1


@inlined_kernel
def _scan(forest: Forest, graph: Graph, even: int) -> None:
    nodes = forest.nodes
    for other in graph.neighbour[graph.first[even] : graph.first[even + 1]]:
        if forest.side[other] == OUTSIDE:
            _extend(forest, even, other)
        elif forest.side[other] == EVEN:
            if nodes[other].root != nodes[even].root:
                _augment(forest, graph, even, other)
                return
            if _base(nodes, even) != _base(nodes, other):
                stem = _meeting_point(forest, even, other)
                _shrink(forest, even, other, stem)
                _shrink(forest, other, even, stem)


@inlined_kernel
def _extend(forest: Forest, even: int, outside: int) -> None:
    """Add a matched pair to the tree of `even`."""
    nodes = forest.nodes
    odd, root = nodes[outside], nodes[even].root
    odd.before, forest.side[outside] = even, ODD
    odd.root = nodes[odd.mate].root = root
    nodes[odd.mate].next, odd.next, nodes[root].next = nodes[root].next, odd.mate, outside
    _make_even(forest, odd.mate)


@inlined_kernel
def _base(nodes: Records, node: int) -> int:
    while nodes[node].base != node:
        nodes[node].base = nodes[nodes[node].base].base
        node = nodes[node].base
    return node


@inlined_kernel
def _meeting_point(forest: Forest, one: int, other: int) -> int:
    """Return the base of the nearest common ancestor of two EVEN nodes, by climbing from each in turn."""
    nodes = forest.nodes
    forest.counts[MARKS] += 1
    mark, climber, waiter = np.int32(forest.counts[MARKS]), _base(nodes, one), _base(nodes, other)
    while climber == NONE or nodes[climber].mark != mark:
        if climber != NONE:
            nodes[climber].mark, odd = mark, nodes[climber].mate
            climber = NONE if odd == SINGLE else _base(nodes, nodes[odd].before)
        climber, waiter = waiter, climber
    return climber


@inlined_kernel
def _shrink(forest: Forest, even: int, across: int, stem: int) -> None:
    """Merge the path from `even` to `stem` into a blossom. Its nodes then reach the root through `across`."""
    nodes = forest.nodes
    while _base(nodes, even) != stem:
        nodes[even].before, across = across, nodes[even].mate
        if nodes[even].base == even:
            nodes[even].base = nodes[across].base = stem
            _make_even(forest, across)
        even = nodes[across].before


@inner_kernel
def _augment(forest: Forest, graph: Graph, one: int, other: int) -> None:
    """Match two EVEN nodes of different trees, and hand those trees' nodes to the others."""
    nodes = forest.nodes
    _flip_to_root(nodes, one, other)
    _flip_to_root(nodes, other, one)
    freed = NONE
    for node in (nodes[one].root, nodes[other].root):
        while node != NONE:
            member = nodes[node]
            member.base, forest.side[node] = node, OUTSIDE
            # The new trees need `next`, so the freed nodes are chained by `mark`. The links are stored as
            # negative numbers, which no mark of `_meeting_point` can equal.
            member.mark = -2 - freed
            freed = node
            node = member.next
    while freed != NONE:
        for even in graph.neighbour[graph.first[freed] : graph.first[freed + 1]]:
            if forest.side[freed] != OUTSIDE:
                break
            if forest.side[even] == EVEN and not nodes[even].is_queued:
                _extend(forest, even, freed)
        freed = -2 - nodes[freed].mark


@inlined_kernel
def _flip_to_root(nodes: Records, even: int, mate: int) -> None:
    while True:
        odd, nodes[even].mate = nodes[even].mate, mate
        if odd == SINGLE:
            return
        even, mate = nodes[odd].before, odd
        nodes[odd].mate = even


@kernel
def forest_duals(forest: Forest) -> Duals:
    """Return duals that cover an edge of weight 1 exactly if the forest cannot grow along that edge."""
    count = len(forest.nodes)
    node, blossom = np.empty(count, np.int64), np.empty(count, np.int32)
    for number in range(count):
        node[number] = 1 + forest.side[number]
        blossom[number] = _base(forest.nodes, number) if forest.side[number] == EVEN else NONE
    return Duals(node, blossom, np.full(count, 2, np.int64), np.full(count, NONE, np.int32))
