"""A price for each node, from the linear relaxation of a packing.

If the prices of every group's members add up to its weight, no packing weighs more than all the prices.
The least such prices are approached by entropic smoothing, with the scaling of Sinkhorn (Ann. Math. Stat.
35, 1964) and Cuturi (NIPS, 2013). At a temperature T, a group is taken to the extent exp(-slack / T), and a
node stays single to the extent exp(-price / T). Each node in turn moves its price until its extents add up
to one. As T falls, the extents approach a solution of the relaxation.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Floats, Int32s, Int64s
from shareability.kernels.compiled import kernel, lean_kernel
from shareability.matching.groups import Groups, group_slack, member_of, size_of

# Keeps extents, and the products of their scales, within the range of floating point.
LARGEST_EXPONENT = 60.0


class Memberships(NamedTuple):
    """Node v belongs to the groups `rows[first[v]:first[v + 1]]`."""

    first: Int64s
    rows: Int32s


def balance(groups: Groups, prices: Floats, *, temperature: float, passes: int) -> None:
    """Move `prices` towards their balance at `temperature`."""
    extents = np.exp(np.clip(slacks(groups, prices) / -temperature, -LARGEST_EXPONENT, LARGEST_EXPONENT))
    single = np.exp(-np.minimum(prices / temperature, 10 * LARGEST_EXPONENT))
    # Each node scales the extents of its groups, which spares an exponential per group and pass.
    scale, lists = np.ones(len(prices)), memberships(groups)
    for _ in range(passes):
        _rescale(lists, extents, single, scale)
    prices -= temperature * np.log(scale)


def covering_prices(groups: Groups, tightest: Groups, prices: Floats) -> Floats:
    """Return prices near `prices` that cover every group, so that their sum bounds every packing.

    They are first lowered as far as the `tightest` of the groups allow.
    """
    prices = np.maximum(prices, 0)
    _lower(tightest, memberships(tightest), prices)
    cover(groups, prices)
    return prices


@lean_kernel
def cover(groups: Groups, prices: Floats) -> None:
    """Raise prices until no group's slack is negative."""
    for row in range(len(groups.weight)):
        slack = group_slack(groups, prices, row)
        if slack < 0:
            size = size_of(groups, row)
            for position in range(size):
                prices[member_of(groups, row, position)] -= slack / size


@kernel
def equal_shares(groups: Groups) -> Floats:
    """Return, for each node, the most that it gets if a group's weight is split equally. These cover too."""
    prices = np.zeros(groups.node_count)
    for row in range(len(groups.weight)):
        size = size_of(groups, row)
        for position in range(size):
            node = member_of(groups, row, position)
            prices[node] = max(prices[node], groups.weight[row] / size)
    return prices


@kernel
def slacks(groups: Groups, prices: Floats) -> Floats:
    """Return the slack of every group."""
    slack = np.empty(len(groups.weight))
    for row in range(len(slack)):
        slack[row] = group_slack(groups, prices, row)
    return slack


@kernel
def memberships(groups: Groups) -> Memberships:
    """List the groups of each node."""
    first = np.zeros(groups.node_count + 2, np.int64)
    for row in range(len(groups.weight)):
        for position in range(size_of(groups, row)):
            first[member_of(groups, row, position) + 2] += 1
    for node in range(groups.node_count):
        first[node + 2] += first[node + 1]
    # first[v + 1] is where v's next group goes, and so ends up as the start of v + 1.
    rows = np.empty(first[-1], np.int32)
    for row in range(len(groups.weight)):
        for position in range(size_of(groups, row)):
            after = member_of(groups, row, position) + 1
            rows[np.uint64(first[after])] = row
            first[after] += 1
    return Memberships(first[:-1], rows)


@lean_kernel
def _lower(groups: Groups, lists: Memberships, prices: Floats) -> None:
    # Small steps come first, so that the members of a group share its slack.
    for step in (0.2, 0.3, 0.5, 1.0):
        for node in range(groups.node_count):
            spare = prices[node]
            for at in range(lists.first[node], lists.first[node + 1]):
                spare = min(spare, group_slack(groups, prices, lists.rows[at]))
            prices[node] -= step * spare


@lean_kernel
def _rescale(lists: Memberships, extents: Floats, single: Floats, scale: Floats) -> None:
    """Let each node in turn scale its extents so that they add up to about one."""
    for node in range(len(scale)):
        first, stop = np.uint64(lists.first[node]), np.uint64(lists.first[node + 1])
        if first == stop:
            continue
        total = single[node] * scale[node]
        for at in range(first, stop):
            total += extents[np.uint32(lists.rows[at])]
        # Near the balance, going half as far again gets there in far fewer passes.
        step = 1 / total
        step *= np.sqrt(min(max(step, 0.5), 2.0))
        scale[node] *= step
        for at in range(first, stop):
            extents[np.uint32(lists.rows[at])] *= step
