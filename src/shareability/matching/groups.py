"""Weighted groups of nodes, from which a packing takes groups that share no node."""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Bools, Floats, Int, Int32s, Int64s, Singles
from shareability.kernels.compiled import inlined_kernel, kernel, lean_kernel
from shareability.matching.graph import SINGLE, Graph
from shareability.matching.thinning import jitter

GROUPS_PER_NODE = 10


class Groups(NamedTuple):
    """Each row of `members` holds a group's nodes in ascending order, and then SINGLE to fill the row."""

    node_count: int
    members: Int32s
    weight: Int32s

    def take(self, rows: Int64s) -> "Groups":
        """Return some of the groups."""
        return Groups(self.node_count, self.members.take(rows, axis=0), self.weight[rows])

    def total(self) -> int:
        """Return the sum of the weights."""
        return int(self.weight.sum(dtype=np.int64))

    def sizes(self) -> Int32s:
        """Return the number of members of each group."""
        sizes = np.full(len(self.weight), 2, np.int32)
        for column in self.members.T[2:]:
            sizes += column != SINGLE
        return sizes

    def up_to(self, size: int) -> "Groups":
        """Return the groups of at most `size` members, in rows of that length."""
        kept = np.flatnonzero(self.sizes() <= size)
        return Groups(self.node_count, np.ascontiguousarray(self.members[kept, :size]), self.weight[kept])


def no_groups(node_count: int, size: int) -> Groups:
    """Return an empty list of groups whose rows have room for `size` members."""
    return Groups(node_count, np.empty((0, size), np.int32), np.empty(0, np.int32))


def pairs_of(graph: Graph) -> Groups:
    """Return the edges of a graph as groups, in the same order."""
    return Groups(graph.node_count, np.column_stack((graph.lower_nodes(), graph.neighbour)), graph.weight)


def joined(*parts: Groups) -> Groups:
    """Return all the groups of `parts`, in order, in rows as long as the longest."""
    weight = np.concatenate([part.weight for part in parts])
    members = np.full((len(weight), max(part.members.shape[1] for part in parts)), SINGLE, np.int32)
    first = 0
    for part in parts:
        count, size = part.members.shape
        members[first : first + count, :size] = part.members
        first += count
    return Groups(parts[0].node_count, members, weight)


@inlined_kernel
def size_of(groups: Groups, row: Int) -> int:
    """Return the number of members of one group."""
    size = 2
    while size < groups.members.shape[1] and groups.members[np.uint64(row), size] != SINGLE:
        size += 1
    return size


@inlined_kernel
def member_of(groups: Groups, row: Int, position: int) -> np.uint32:
    """Return one member of a group. It is unsigned, which spares the check for a negative index."""
    return np.uint32(groups.members[np.uint64(row), np.uint64(position)])


@inlined_kernel
def group_slack(groups: Groups, prices: Floats, row: Int) -> float:
    """Return by how much the prices of a group's members exceed its weight."""
    slack = prices[member_of(groups, row, 0)] + prices[member_of(groups, row, 1)]
    for position in range(2, groups.members.shape[1]):
        if groups.members[np.uint64(row), position] == SINGLE:
            break
        slack += prices[member_of(groups, row, position)]
    return float(slack - groups.weight[np.uint64(row)])


@inlined_kernel
def _is_free(groups: Groups, row: int, taken: Bools) -> bool:
    is_taken = False
    for position in range(size_of(groups, row)):
        is_taken |= taken[member_of(groups, row, position)]
    return not is_taken


@kernel
def free_groups(groups: Groups, rows: Int64s, taken: Bools) -> Int64s:
    """Return those of `rows` that have no taken member."""
    free, count = np.empty_like(rows), 0
    for row in rows:
        free[count] = row
        count += _is_free(groups, row, taken)
    return free[:count]


@kernel
def take_in_order(groups: Groups, rows: Int64s, taken: Bools) -> Int64s:
    """Go through `rows`, take each group whose members are all still free, and return the rows taken."""
    chosen, count = np.empty(groups.node_count // 2, np.int64), 0
    for row in rows:
        if _is_free(groups, row, taken):
            for position in range(size_of(groups, row)):
                taken[member_of(groups, row, position)] = True
            chosen[count] = row
            count += 1
    return chosen[:count]


def tightest_groups(
    groups: Groups, rows: Int64s, prices: Floats, *, noise: float, seed: int, below: float
) -> Bools:
    """Mark, for each node, the few of `rows` with the least slack, among those whose slack is `below`.

    A random amount up to `noise` is added to each slack, so that like nodes do not all mark the same groups.
    """
    least = np.full((groups.node_count, GROUPS_PER_NODE), np.finfo(np.float32).max, np.float32)
    keys, marked = np.empty(len(rows), np.float32), np.zeros(len(rows), np.bool_)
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
    """Keep each node's smallest keys in its row of `least`, then mark the groups that are among them."""
    last = GROUPS_PER_NODE - 1
    for at, row in enumerate(rows):
        slack = group_slack(groups, prices, row)
        keys[at] = slack + noise * jitter(row + (seed << 36)) if slack < below else np.inf
    for at, row in enumerate(rows):
        key = keys[at]
        for position in range(size_of(groups, row) if key < np.inf else 0):
            own = least[member_of(groups, row, position)]
            if key < own[last]:
                # This insertion has no branch, as each would be mispredicted.
                for slot in range(last, 0, -1):
                    lower = key if key < own[slot] else own[slot]
                    own[slot] = lower if lower > own[slot - 1] else own[slot - 1]
                own[0] = key if key < own[0] else own[0]
    for at, row in enumerate(rows):
        for position in range(size_of(groups, row) if keys[at] < np.inf else 0):
            marked[at] |= keys[at] <= least[member_of(groups, row, position), last]
