"""Prices per node from the linear relaxation of a packing.

If the prices of every group's members add up to its weight, no packing weighs more than all the prices.
The least such prices are approached by entropic smoothing, with the scaling of Sinkhorn (Ann. Math. Stat.
35, 1964) and Cuturi (NIPS, 2013): at a temperature T, a group is taken to the extent
exp(-slack / T), and a node stays single to the extent exp(-price / T). Each node in turn moves its price
until its extents add up to one. As T falls, the extents approach a solution of the relaxation.
"""

import numpy as np

from shareability.common.arrays import Floats, Int64s, Records
from shareability.kernels.compiled import kernel, lean_kernel
from shareability.matching.graph import SINGLE
from shareability.matching.groups import Groups, group_slack

# A group as one of its members sees it.
MEMBERSHIP = np.dtype([("one", np.int32), ("other", np.int32), ("extent", np.float32)])
# Keeps extents within the range of single precision.
LARGEST_EXPONENT = 60.0


def balance(groups: Groups, prices: Floats, *, temperature: float, passes: int) -> None:
    """Move `prices` towards their balance at `temperature`."""
    first, memberships = _memberships(groups, prices, temperature)
    single = np.exp(-np.minimum(prices / temperature, 10 * LARGEST_EXPONENT))
    # Each node scales the extents of its groups, which spares an exponential per group and pass.
    scale = np.ones(len(prices))
    for _ in range(passes):
        _rescale(first, memberships, single, scale)
    prices -= temperature * np.log(scale)


def upper_bound(groups: Groups, thin: Groups, prices: Floats) -> int:
    """A weight that no packing of `groups` exceeds, however poor `prices` are. `thin` are the tightest."""
    prices = np.maximum(prices, 0)
    first, memberships = _memberships(thin, prices, 1.0)
    _lower(thin, first, np.argsort(thin.members, axis=None, kind="stable")[-len(memberships) :] // 3, prices)
    cover(groups, prices)
    return int(prices.sum() * (1 + 1e-9))


@lean_kernel
def cover(groups: Groups, prices: Floats) -> None:
    """Raise prices until no group's slack is negative."""
    for group in range(len(groups.weight)):
        slack = group_slack(groups, prices, group)
        if slack < 0:
            size = 2 if groups.members[group, 2] == SINGLE else 3
            for member in range(size):
                prices[groups.members[group, member]] -= slack / size


@kernel
def slacks(groups: Groups, prices: Floats) -> Floats:
    """The slack of every group."""
    slack = np.empty(len(groups.weight))
    for group in range(len(slack)):
        slack[group] = group_slack(groups, prices, group)
    return slack


@lean_kernel
def _lower(groups: Groups, first: Int64s, rows: Int64s, prices: Floats) -> None:
    # Small steps first, so that the members of a group share its slack.
    for step in (0.2, 0.3, 0.5, 1.0):
        for node in range(groups.node_count):
            spare = prices[node]
            for position in range(first[node], first[node + 1]):
                spare = min(spare, group_slack(groups, prices, rows[position]))
            prices[node] -= step * spare


@kernel
def _memberships(groups: Groups, prices: Floats, temperature: float) -> tuple[Int64s, Records]:
    first = np.zeros(groups.node_count + 2, np.int64)
    for group in range(len(groups.weight)):
        for member in range(3):
            first[groups.members[group, member] + 2] += 1
    first[SINGLE + 2] = 0
    for node in range(groups.node_count):
        first[node + 2] += first[node + 1]
    memberships = np.empty(first[-1], MEMBERSHIP)
    for group in range(len(groups.weight)):
        exponent = -group_slack(groups, prices, group) / temperature
        extent = np.exp(min(max(exponent, -LARGEST_EXPONENT), LARGEST_EXPONENT))
        members = groups.members[group]
        for member in range(2 if members[2] == SINGLE else 3):
            seen = memberships[first[members[member] + 1]]
            first[members[member] + 1] += 1
            one, other = members[1 if member == 0 else 0], members[1 if member == 2 else 2]
            seen.one, seen.other, seen.extent = one, groups.node_count if other == SINGLE else other, extent
    return first[:-1], memberships


@lean_kernel
def _rescale(first: Int64s, memberships: Records, single: Floats, scale: Floats) -> None:
    for node in range(len(first) - 1):
        if first[node] == first[node + 1]:
            continue
        total = single[node]
        for position in range(np.uint64(first[node]), np.uint64(first[node + 1])):
            seen = memberships[position]
            total += seen.extent * scale[np.uint32(seen.one)] * scale[np.uint32(seen.other)]
        # Near the balance, going half as far again gets there in far fewer passes.
        step = 1 / (total * scale[node])
        scale[node] *= step * np.sqrt(min(max(step, 0.5), 2.0))
