"""Improve a packing by an exact matching.

Cut chosen groups in two at random. Their *pieces*, and the nodes that were single, become the nodes of a
graph, in which two pieces are joined if together they are a group. Every matching of that graph is a packing,
and the present packing is one of them. So the best matching is no worse, however long the chains of exchanges
that lead to it.
"""

import numpy as np

from shareability.common.arrays import Int32s, Int64s
from shareability.kernels.compiled import kernel
from shareability.matching.exact import solve_for_weight
from shareability.matching.graph import SINGLE, from_edges, matched_edges
from shareability.matching.groups import Groups, member_of, size_of

# The share of groups that stay whole, so that they can grow.
WHOLE_PAIRS, WHOLE_OTHERS = 0.3, 0.05
NO_ROW = -1


def rematch(groups: Groups, chosen: Int64s, random: np.random.Generator) -> Int64s:
    """Return the rows of a packing that weighs at least as much as the rows `chosen`."""
    piece = _cut(groups.take(chosen), random)
    edges, own_row = _unions(groups, piece, np.bincount(piece, minlength=groups.node_count))
    own_weight = np.where(own_row == NO_ROW, 0, groups.weight[own_row])
    one, other, row = edges.T
    gain = groups.weight[row] - own_weight[one] - own_weight[other]
    kept = np.flatnonzero(gain > 0)
    kept = kept[np.argsort(one[kept], kind="stable")]
    graph = from_edges(groups.node_count, one[kept], other[kept], gain[kept])
    mate, _ = solve_for_weight(graph)
    left_whole = own_row[(own_row != NO_ROW) & (mate == SINGLE)]
    return np.concatenate((row[kept[matched_edges(graph, mate)]], left_whole))


def _cut(chosen: Groups, random: np.random.Generator) -> Int32s:
    """Return each node's piece, which is named after one of its nodes. A group loses at most one member."""
    sizes, rows = chosen.sizes(), np.arange(len(chosen.weight))
    position = (random.random(len(rows)) * sizes).astype(np.int64)
    staying = chosen.members[rows, (position + 1) % sizes]
    piece = np.arange(chosen.node_count, dtype=np.int32)
    piece[chosen.members[chosen.members != SINGLE]] = staying.repeat(sizes)
    is_cut = random.random(len(rows)) >= np.where(sizes == 2, WHOLE_PAIRS, WHOLE_OTHERS)
    leaving = chosen.members[rows, position][is_cut]
    piece[leaving] = leaving
    return piece


@kernel
def _unions(groups: Groups, piece: Int32s, piece_size: Int64s) -> tuple[Int32s, Int64s]:
    """Find the groups that consist of whole pieces.

    Return those of two pieces as (lower piece, upper piece, row), and the row of each piece that is a group.
    """
    own_row = np.full(groups.node_count, NO_ROW, np.int64)
    edges, count = np.empty((len(groups.weight) + 1, 3), np.int32), 0
    for row in range(len(groups.weight)):
        size = size_of(groups, row)
        lower = upper = piece[member_of(groups, row, 0)]
        for position in range(1, size):
            own = piece[member_of(groups, row, position)]
            lower, upper = min(lower, own), max(upper, own)
        if lower == upper:
            if piece_size[lower] == size:
                own_row[lower] = row
        elif piece_size[np.uint32(lower)] + piece_size[np.uint32(upper)] == size:
            is_union = True
            for position in range(size):
                own = piece[member_of(groups, row, position)]
                is_union &= (own == lower) | (own == upper)
            edges[count, 0], edges[count, 1], edges[count, 2] = lower, upper, row
            count += is_union
    return edges[:count], own_row
