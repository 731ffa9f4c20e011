"""Improve a packing by an exact matching.

Glue two members of some chosen groups together, and set every other node free. A matching of free nodes with
each other and with glued pairs is again a packing, and the present packing is one of them. So the best
matching is no worse, however long the chains of exchanges that lead to it.
"""

import numpy as np

from shareability.common.arrays import Int32s, Int64s
from shareability.kernels.compiled import kernel
from shareability.matching.exact import solve_for_weight
from shareability.matching.graph import SINGLE, from_edges, matched_edges
from shareability.matching.groups import Groups

GLUED_SHARE_OF_PAIRS = 0.5


def rematch(groups: Groups, chosen: Int64s, random: np.random.Generator) -> Int64s:
    """The rows of a packing that weighs at least as much as the rows `chosen`."""
    members = groups.members[chosen]
    is_triple = members[:, 2] != SINGLE
    members[is_triple] = random.permuted(members[is_triple], axis=1)
    one, other = members[is_triple | (random.random(len(members)) < GLUED_SHARE_OF_PAIRS), :2].T
    glued_to = np.full(groups.node_count + 1, SINGLE, np.int32)
    glued_to[one], glued_to[other] = other, one

    edges, own_row = _exchanges(groups, glued_to)
    edges = edges[np.argsort(edges[:, 0], kind="stable")]
    graph = from_edges(groups.node_count, edges[:, 0], edges[:, 1], edges[:, 2])
    mate = solve_for_weight(graph)[0]
    return np.concatenate((edges[matched_edges(graph, mate), 3], own_row[(own_row >= 0) & (mate == SINGLE)]))


@kernel
def _exchanges(groups: Groups, glued_to: Int32s) -> tuple[Int64s, Int64s]:
    """Edges as (lower node, upper node, gain, row), and the row of each glued pair that is a group itself.

    The lower of two glued nodes stands for both. Pairs must precede triples in `groups`.
    """
    own_row = np.full(groups.node_count, -1, np.int64)
    edges, count = np.empty((len(groups.weight), 4), np.int64), 0
    for row in range(len(groups.weight)):
        a, b, c = groups.members[row, 0], groups.members[row, 1], groups.members[row, 2]
        gain = np.int64(groups.weight[row])
        if c == SINGLE:
            if glued_to[a] == b and gain >= 0:
                own_row[a] = row
            one, other = a, b
            if glued_to[a] != SINGLE:
                continue
        else:
            if glued_to[a] == b:
                one, other = a, c
            elif glued_to[a] == c:
                one, other = a, b
            elif glued_to[b] == c:
                one, other = b, a
            else:
                continue
            gain -= groups.weight[own_row[one]] if own_row[one] >= 0 else 0
        if glued_to[other] == SINGLE and gain > 0:
            edge = edges[count]
            edge[0], edge[1], edge[2], edge[3] = min(one, other), max(one, other), gain, row
            count += 1
    return edges[:count], own_row
