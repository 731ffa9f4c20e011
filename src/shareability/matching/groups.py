"""Weighted groups of two or three nodes, from which a packing takes groups that share no node."""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Bools, Floats, Int32s, Int64s, Singles
from shareability.kernels.compiled import inlined_kernel, kernel, lean_kernel
from shareability.matching.graph import SINGLE, Graph
from shareability.matching.thinning import jitter

GROUPS_PER_NODE = 10


class Groups(NamedTuple):
    """A group's members ascend, and a pair's third is SINGLE.

    Arrays with a value per node have one more at the end, where SINGLE points, so pairs need no special case.
    """

    node_count: int
    members: Int32s
    weight: Int32s

    def take(self, rows: Int64s) -> "Groups":
        """Some of the groups."""
        return Groups(self.node_count, self.members.take(rows, axis=0), self.weight[rows])

    def total(self) -> int:
        """The sum of the weights."""
        return int(self.weight.sum(dtype=np.int64))

    def sizes(self) -> Int32s:
        """The number of members of each group."""
        return np.where(self.members[:, 2] == SINGLE, np.int32(2), np.int32(3))


def pairs_of(graph: Graph) -> Groups:
    """The edges of a graph as groups, in the same order."""
    third = np.full(graph.edge_count, SINGLE, np.int32)
    return Groups(
        graph.node_count, np.column_stack((graph.lower_nodes(), graph.neighbour, third)), graph.weight
    )


def joined(*parts: Groups) -> Groups:
    """All the groups of `parts`, in order."""
    members, weight = (np.concatenate([part[field] for part in parts]) for field in (1, 2))
    return Groups(parts[0].node_count, members, weight)


@inlined_kernel
def group_slack(groups: Groups, prices: Floats, group: int) -> float:
    """By how much the prices of a group's members exceed its weight."""
    members = groups.members[np.uint64(group)]
    return float(
        prices[members[0]] + prices[members[1]] + prices[members[2]] - groups.weight[np.uint64(group)]
    )


@kernel
def free_groups(groups: Groups, rows: Int64s, taken: Bools) -> Int64s:
    """Those of `rows` that have no taken member."""
    free, count = np.empty_like(rows), 0
    for row in rows:
        members = groups.members[row]
        free[count] = row
        count += not (taken[members[0]] | taken[members[1]] | taken[members[2]])
    return free[:count]


@kernel
def take_in_order(groups: Groups, rows: Int64s, taken: Bools) -> Int64s:
    """Go through `rows`, taking each group whose members are all still free."""
    chosen, count = np.empty(groups.node_count // 2, np.int64), 0
    for row in rows:
        members = groups.members[row]
        if not (taken[members[0]] or taken[members[1]] or taken[members[2]]):
            taken[members[0]] = taken[members[1]] = taken[members[2]] = True
            taken[SINGLE] = False
            chosen[count] = row
            count += 1
    return chosen[:count]


def tightest_groups(
    groups: Groups, rows: Int64s, prices: Floats, noise: float, seed: int, below: float
) -> Bools:
    """Mark each node's few `rows` of least slack, give or take `noise`, as far as that is `below`."""
    least = np.full((groups.node_count + 1, GROUPS_PER_NODE), np.finfo(np.float32).max, np.float32)
    least[SINGLE] = -np.inf
    keys, marked = np.empty(len(rows), np.float32), np.empty(len(rows), np.bool_)
    _mark_tightest(groups, rows, prices, noise, seed, below, least, keys, marked)
    return marked


@lean_kernel
def _mark_tightest(
    groups: Groups,
    rows: Int64s,
    prices: Floats,
    noise: float,
    seed: int,
    below: float,
    least: Singles,
    keys: Singles,
    marked: Bools,
) -> None:
    last = GROUPS_PER_NODE - 1
    for position, row in enumerate(rows):
        slack = group_slack(groups, prices, row)
        keys[position] = slack + noise * jitter(row + (seed << 36)) if slack < below else np.inf
    for position, row in enumerate(rows):
        key = keys[position]
        if key < np.inf:
            for member in range(3):
                own = least[groups.members[np.uint64(row), member]]
                if key < own[last]:
                    # An insertion with no branch, as each would be mispredicted.
                    for slot in range(last, 0, -1):
                        lower = key if key < own[slot] else own[slot]
                        own[slot] = lower if lower > own[slot - 1] else own[slot - 1]
                    own[0] = key if key < own[0] else own[0]
    for position, row in enumerate(rows):
        members, key = groups.members[np.uint64(row)], keys[position]
        marked[position] = (
            (key <= least[members[0], last])
            | (key <= least[members[1], last])
            | (key <= least[members[2], last])
        )
