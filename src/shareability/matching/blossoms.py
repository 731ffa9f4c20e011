"""The nested odd cycles, or blossoms, of a weighted matching, with their dual values.

A *part* is a node (numbered as in the graph) or a blossom (numbered after the nodes) whose children are
parts. Only the outermost parts know their mates. Inside a blossom the matching is implied by its base,
and is worked out when the blossom opens, so flipping a path never looks inside one.

Duals count half units of weight, which keeps them whole. Invariants, for every edge (u, v) in use:
    dual(u) + dual(v) + the duals of the blossoms that hold both >= 2 * weight,
with equality on matched edges and on the edges of every blossom's cycle. No dual is negative.
"""

import numpy as np

from shareability.common.arrays import Int64s, Records
from shareability.kernels.compiled import inner_kernel, lean_kernel
from shareability.matching.graph import SINGLE

NONE = -1

NODE = np.dtype(
    [
        ("dual", np.int64),
        ("side", np.int32),  # in the search tree; see search.py
        ("group", np.int32),  # shared by the nodes of one outermost part
        ("owner", np.int32),  # the outermost part of the group that has this node's number
        ("next", np.int32),  # a part's nodes are the `size` nodes chained from its `first`
        ("seen", np.bool_),
    ],
    align=True,
)
PART = np.dtype(
    [
        ("dual", np.int64),  # of a blossom; a node's is in NODE
        ("side", np.int32),
        ("base", np.int32),  # the one node that is not matched inside the part
        ("mate", np.int32),  # the node outside that the base is matched to
        ("near", np.int32),  # the tree edge towards the root, from `near` inside
        ("far", np.int32),  # ... to `far` outside
        ("parent", np.int32),
        ("child", np.int32),
        ("sibling", np.int32),  # the next child round the cycle; for unused blossoms, the next unused
        ("out", np.int32),  # the cycle edge, from `out` in this part
        ("into", np.int32),  # ... to `into` in the sibling
        ("first", np.int32),
        ("last", np.int32),
        ("size", np.int32),
        ("group", np.int32),
        ("marked", np.bool_),
    ],
    align=True,
)


def single_nodes(dual: Int64s) -> tuple[Records, Records]:
    """Return the nodes and parts of an empty matching. The last part heads the list of unused blossoms."""
    count = len(dual)
    nodes, parts = np.zeros(count, NODE), np.zeros(count + count // 2 + 2, PART)
    _initialise(nodes, parts, dual)
    return nodes, parts


@lean_kernel
def _initialise(nodes: Records, parts: Records, dual: Int64s) -> None:
    for number in range(len(nodes)):
        node, part = nodes[number], parts[number]
        node.dual = dual[number]
        node.group = node.owner = part.base = part.first = part.last = part.group = number
        part.size, part.mate, part.parent = 1, SINGLE, NONE
    for number in range(len(nodes), len(parts)):
        part = parts[number]
        part.mate, part.parent, part.sibling = SINGLE, NONE, number + 1
    parts[-1].sibling = len(nodes)


@inner_kernel
def outermost(nodes: Records, node: int) -> int:
    """Return the outermost part that holds `node`."""
    return int(nodes[nodes[node].group].owner)


@inner_kernel
def set_mate(parts: Records, part: int, base: int, mate: int) -> None:
    """Match `part`, at its node `base`, to the node `mate`."""
    parts[part].base, parts[part].mate = base, mate


@inner_kernel
def join(parts: Records, part: int, sibling: int, out: int, into: int) -> None:
    """Make `sibling` follow `part` in a cycle, over the edge (out, into)."""
    parts[part].sibling, parts[part].out, parts[part].into = sibling, out, into


@inner_kernel
def _regroup(nodes: Records, parts: Records, part: int, group: int) -> None:
    node = parts[part].first
    for _ in range(parts[part].size):
        nodes[node].group = group
        node = nodes[node].next


@inner_kernel
def close_blossom(nodes: Records, parts: Records, stem: int) -> int:
    """Wrap the cycle that `join` has made through `stem` in a new blossom, which takes the stem's place."""
    blossom = parts[-1].sibling
    parts[-1].sibling = parts[blossom].sibling
    new = parts[blossom]
    new.dual, new.side, new.parent, new.child = 0, 0, NONE, stem
    new.base, new.mate = parts[stem].base, parts[stem].mate
    new.near, new.far = parts[stem].near, parts[stem].far
    new.first, new.last, new.size = parts[stem].first, parts[stem].last, parts[stem].size
    largest, child = stem, parts[stem].sibling
    while child != stem:
        nodes[new.last].next = parts[child].first
        new.last = parts[child].last
        new.size += parts[child].size
        if parts[child].size > parts[largest].size:
            largest = child
        child = parts[child].sibling
    # The largest child keeps its group, so that deep nesting costs n log n and not n².
    new.group = parts[largest].group
    nodes[new.group].owner = blossom
    while parts[child].parent != blossom:
        parts[child].parent = blossom
        if child != largest:
            _regroup(nodes, parts, child, new.group)
        child = parts[child].sibling
    return int(blossom)


@inner_kernel
def open_blossom(nodes: Records, parts: Records, blossom: int) -> int:
    """Make an outermost blossom's children outermost and match them. Return the child that holds the base."""
    old = parts[blossom]
    child = old.child
    while parts[child].parent == blossom:
        parts[child].parent = NONE
        nodes[parts[child].group].owner = child
        if parts[child].group != old.group:
            _regroup(nodes, parts, child, parts[child].group)
        child = parts[child].sibling
    stem = outermost(nodes, old.base)
    set_mate(parts, stem, old.base, old.mate)
    child = parts[stem].sibling
    while child != stem:
        partner = parts[child].sibling
        set_mate(parts, child, parts[child].out, parts[child].into)
        set_mate(parts, partner, parts[child].into, parts[child].out)
        child = parts[partner].sibling
    old.size, old.dual, old.side = 0, 0, 0
    old.sibling = parts[-1].sibling
    parts[-1].sibling = blossom
    return stem


@inner_kernel
def _unmatch(nodes: Records, parts: Records, part: int) -> None:
    if parts[part].mate != SINGLE:
        parts[outermost(nodes, parts[part].mate)].mate = SINGLE
        parts[part].mate = SINGLE


@inner_kernel
def admit_edge(nodes: Records, parts: Records, one: int, other: int, weight: int) -> None:
    """Restore the invariants for an edge that the duals may not cover, giving up matched edges as needed."""
    if parts[outermost(nodes, one)].size > parts[outermost(nodes, other)].size:
        one, other = other, one
    while outermost(nodes, one) != one and nodes[one].dual + nodes[other].dual < 2 * weight:
        blossom = outermost(nodes, one)
        if parts[blossom].dual > 0:
            # The blossom's dual is moved to its nodes, where it covers the edges inside exactly as before.
            _unmatch(nodes, parts, blossom)
            node = parts[blossom].first
            for _ in range(parts[blossom].size):
                nodes[node].dual += parts[blossom].dual // 2
                node = nodes[node].next
        open_blossom(nodes, parts, blossom)
    if nodes[one].dual + nodes[other].dual < 2 * weight:
        _unmatch(nodes, parts, one)
        nodes[one].dual = 2 * weight - nodes[other].dual


@lean_kernel
def open_all(nodes: Records, parts: Records) -> None:
    """Open every blossom, so that each node knows its mate."""
    for node in range(len(nodes)):
        while outermost(nodes, node) != node:
            open_blossom(nodes, parts, outermost(nodes, node))
