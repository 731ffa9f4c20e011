"""Edmonds' primal-dual search for a weighted matching, one alternating tree at a time.

This is the blossom algorithm (Edmonds, J. Res. NBS 69B, 1965), with Galil's duals (ACM CSUR 18, 1986).
The matching is optimal once no single node has a positive dual. Each search roots a tree at such a node
and runs a clock. As it ticks, the duals of the tree's EVEN nodes fall and those of its ODD nodes rise,
which keeps the invariants of blossoms.py and makes further edges tight. The search ends when a tight edge
reaches another single node, or when an EVEN node's dual reaches zero and it can stay single instead.

Duals are stored as of clock zero, so a tick costs nothing: a node's dual is `dual + side * clock`, and an
outermost blossom's is `dual - 2 * side * clock`.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int32s, Int64s, Records
from shareability.kernels.compiled import inner_kernel, lean_kernel
from shareability.matching.blossoms import NONE, close_blossom, join, open_blossom, outermost, set_mate
from shareability.matching.graph import SINGLE, Graph
from shareability.matching.heap import pop, push

EVEN, OUTSIDE, ODD = -1, 0, 1

# An edge (even, other) turns tight, or, with `even` NONE, the ODD blossom `other` runs out of dual.
EVENT = np.dtype([("even", np.int32), ("other", np.int32), ("weight", np.int32)])
EVENT_BITS = 30
# `end` is the earliest time known at which the search can finish, by matching `end_node` to `end_mate`.
STATE = np.dtype([(name, np.int64) for name in ("clock", "end", "end_node", "end_mate", "events", "seen")])


class BlossomSearch(NamedTuple):
    """A graph that lists its edges both ways, its blossoms, and the working arrays of one tree."""

    graph: Graph
    nodes: Records
    parts: Records
    state: Records
    events: Records
    heap: Int64s
    seen: Int32s


def prepare_search(graph: Graph, nodes: Records, parts: Records) -> BlossomSearch:
    """Allocate what searches on `graph` need. Memory that no tree reaches is never touched."""
    room = 2 * (graph.edge_count + len(parts)) + 2
    return BlossomSearch(
        graph,
        nodes,
        parts,
        state=np.zeros(1, STATE),
        events=np.empty(room, EVENT),
        heap=np.zeros(room, np.int64),
        seen=np.empty(len(nodes), np.int32),
    )


@lean_kernel
def settle_nodes(search: BlossomSearch, roots: Int64s, effort: int) -> tuple[int, int]:
    """Search from `roots` until the trees have had `effort` nodes. Count the roots done and those nodes."""
    done = spent = 0
    while done < len(roots) and spent < effort:
        part = search.parts[outermost(search.nodes, roots[done])]
        if part.mate == SINGLE and search.nodes[part.base].dual > 0:
            _grow_tree(search, part.base)
            spent += search.state[0].seen
            _clear_tree(search)
        done += 1
    return done, spent


@inner_kernel
def _grow_tree(search: BlossomSearch, root: int) -> None:
    state, heap = search.state[0], search.heap
    state.clock = state.events = state.seen = heap[0] = 0
    state.end = search.nodes[root].dual + 1
    part = outermost(search.nodes, root)
    _attach(search, part, EVEN, root, NONE)
    _scan(search, part)
    while heap[0] > 0 and heap[1] >> EVENT_BITS < state.end:
        if state.events > len(search.events) // 2:
            return  # The duals are sound at any time, so the caller can simply search again.
        key = pop(heap)
        state.clock = key >> EVENT_BITS
        event = search.events[key & (2**EVENT_BITS - 1)]
        if event.even == NONE:
            blossom = search.parts[event.other]
            if blossom.side == ODD and blossom.dual == 2 * state.clock:
                _expand(search, event.other)
        elif _tight_at(search.nodes, event.even, event.other, event.weight) == state.clock:
            if search.nodes[event.other].side == OUTSIDE:
                _extend(search, event.even, event.other)
            else:
                _shrink(search, event.even, event.other)
    state.clock = state.end
    if state.end_mate != SINGLE:
        set_mate(search.parts, outermost(search.nodes, state.end_mate), state.end_mate, state.end_node)
    _flip_to_root(search.nodes, search.parts, state.end_node, state.end_mate)


@inner_kernel
def _tight_at(nodes: Records, even: int, other: int, weight: int) -> int:
    """Return when an edge from an EVEN node turns tight, or NONE if its slack is not falling."""
    if nodes[other].side == ODD or nodes[other].group == nodes[even].group:
        return NONE
    slack = nodes[even].dual + nodes[other].dual - 2 * weight
    # Tight edges give all of a tree's duals one parity, so the half is whole.
    return int(slack if nodes[other].side == OUTSIDE else slack >> 1)


@inner_kernel
def _schedule(search: BlossomSearch, time: int, even: int, other: int, weight: int) -> None:
    state = search.state[0]
    if time < state.end:
        event = search.events[state.events]
        event.even, event.other, event.weight = even, other, weight
        # Ties go in order of discovery, which keeps trees shallow.
        push(search.heap, time << EVENT_BITS | state.events)
        state.events += 1


@inner_kernel
def _scan(search: BlossomSearch, part: int) -> None:
    """Schedule the events of the nodes of `part`, which have just become EVEN."""
    graph, nodes, state = search.graph, search.nodes, search.state[0]
    node = search.parts[part].first
    for _ in range(search.parts[part].size):
        if nodes[node].dual < state.end:
            state.end, state.end_node, state.end_mate = nodes[node].dual, node, SINGLE
        for edge in range(graph.first[node], graph.first[node + 1]):
            other = graph.neighbour[edge]
            time = _tight_at(nodes, node, other, graph.weight[edge])
            if NONE < time < state.end:
                if nodes[other].side == OUTSIDE and search.parts[outermost(nodes, other)].mate == SINGLE:
                    state.end, state.end_node, state.end_mate = time, node, other
                else:
                    _schedule(search, time, node, other, graph.weight[edge])
        node = nodes[node].next


@inner_kernel
def _scan_from_outside(search: BlossomSearch, part: int) -> None:
    """Schedule the edges from EVEN nodes to a part that has just left the tree."""
    graph, nodes = search.graph, search.nodes
    node = search.parts[part].first
    for _ in range(search.parts[part].size):
        for edge in range(graph.first[node], graph.first[node + 1]):
            even, weight = graph.neighbour[edge], graph.weight[edge]
            if nodes[even].side == EVEN:
                _schedule(search, _tight_at(nodes, even, node, weight), even, node, weight)
        node = nodes[node].next


@inner_kernel
def _set_part_side(search: BlossomSearch, part: int, side: int) -> None:
    """Change the rate at which a blossom's dual moves, keeping its present value."""
    record = search.parts[part]
    if record.size > 1:
        record.dual += 2 * (side - record.side) * search.state[0].clock
        if side == ODD:
            _schedule(search, record.dual >> 1, NONE, part, 0)
    record.side = side


@inner_kernel
def _set_node_sides(search: BlossomSearch, part: int, side: int) -> None:
    """Change the rate at which the duals of a part's nodes move, keeping their present values."""
    nodes, state = search.nodes, search.state[0]
    node = search.parts[part].first
    if nodes[node].side == side:
        return
    for _ in range(search.parts[part].size):
        nodes[node].dual += (nodes[node].side - side) * state.clock
        nodes[node].side = side
        if not nodes[node].seen:
            nodes[node].seen = True
            search.seen[state.seen] = node
            state.seen += 1
        node = nodes[node].next


@inner_kernel
def _attach(search: BlossomSearch, part: int, side: int, near: int, far: int) -> None:
    search.parts[part].near, search.parts[part].far = near, far
    _set_part_side(search, part, side)
    _set_node_sides(search, part, side)


@inner_kernel
def _extend(search: BlossomSearch, even: int, outside: int) -> None:
    """Add a matched pair of parts to the tree."""
    odd = outermost(search.nodes, outside)
    mate = search.parts[odd].mate
    _attach(search, odd, ODD, outside, even)
    _attach(search, outermost(search.nodes, mate), EVEN, mate, search.parts[odd].base)
    _scan(search, outermost(search.nodes, mate))


@inner_kernel
def _tree_parent(nodes: Records, parts: Records, part: int) -> int:
    return NONE if parts[part].far == NONE else outermost(nodes, parts[part].far)


@inner_kernel
def _meeting_point(nodes: Records, parts: Records, one: int, other: int) -> int:
    """Return the nearest common ancestor of two parts. Climbing from each in turn passes it by little."""
    climber, waiter = one, other
    while climber == NONE or not parts[climber].marked:
        if climber != NONE:
            parts[climber].marked = True
            climber = _tree_parent(nodes, parts, climber)
        climber, waiter = waiter, climber
    for part in (one, other):
        while part != NONE and parts[part].marked:
            parts[part].marked = False
            part = _tree_parent(nodes, parts, part)
    return climber


@inner_kernel
def _shrink(search: BlossomSearch, one: int, other: int) -> None:
    """Turn the odd cycle that an edge between two EVEN nodes closes into an EVEN blossom."""
    nodes, parts = search.nodes, search.parts
    down, up = outermost(nodes, one), outermost(nodes, other)
    stem = _meeting_point(nodes, parts, down, up)
    join(parts, down, up, one, other)
    while down != stem:
        parent = _tree_parent(nodes, parts, down)
        join(parts, parent, down, parts[down].far, parts[down].near)
        down = parent
    while up != stem:
        parent = _tree_parent(nodes, parts, up)
        join(parts, up, parent, parts[up].near, parts[up].far)
        up = parent
    _set_part_side(search, close_blossom(nodes, parts, stem), EVEN)
    child = stem
    while parts[child].side != OUTSIDE:
        if parts[child].side == ODD:
            _set_node_sides(search, child, EVEN)
            _scan(search, child)
        _set_part_side(search, child, OUTSIDE)
        child = parts[child].sibling


@inner_kernel
def _expand(search: BlossomSearch, blossom: int) -> None:
    """Replace an ODD blossom with no dual by the even path through it. Other children leave the tree."""
    nodes, parts = search.nodes, search.parts
    near, far = parts[blossom].near, parts[blossom].far
    stem = open_blossom(nodes, parts, blossom)
    entry = outermost(nodes, near)
    _attach(search, entry, ODD, near, far)
    if entry != stem and parts[entry].mate == parts[entry].into:
        child, side = entry, EVEN
        while child != stem:
            _attach(search, parts[child].sibling, side, parts[child].into, parts[child].out)
            child, side = parts[child].sibling, -side
    else:
        child, side = stem, ODD
        while child != entry:
            _attach(search, child, side, parts[child].out, parts[child].into)
            child, side = parts[child].sibling, -side
    child = parts[stem].sibling
    while child != stem:
        if parts[child].side == OUTSIDE:
            _set_node_sides(search, child, OUTSIDE)
            _scan_from_outside(search, child)
        elif parts[child].side == EVEN:
            _scan(search, child)
        child = parts[child].sibling


@inner_kernel
def _flip_to_root(nodes: Records, parts: Records, even: int, mate: int) -> None:
    """Give an EVEN node a new mate, or none, and shift the matching along its path to the root."""
    while True:
        part = outermost(nodes, even)
        set_mate(parts, part, even, mate)
        odd = _tree_parent(nodes, parts, part)
        if odd == NONE:
            return
        even, mate = parts[odd].far, parts[odd].near
        set_mate(parts, odd, mate, even)


@inner_kernel
def _clear_tree(search: BlossomSearch) -> None:
    """Store the duals at their present values, and open the blossoms that have none."""
    nodes, parts, state = search.nodes, search.parts, search.state[0]
    for node in search.seen[: state.seen]:
        nodes[node].dual += nodes[node].side * state.clock
        nodes[node].side, nodes[node].seen = OUTSIDE, False
        part = outermost(nodes, node)
        _set_part_side(search, part, OUTSIDE)
        while part != node and parts[part].dual == 0:
            open_blossom(nodes, parts, part)
            part = outermost(nodes, node)
