"""Look up the time between two intersections in tens of nanoseconds, without storing a matrix.

These are hub labels (Abraham, Delling, Goldberg and Werneck, SEA, 2011) along the elimination tree, as in
H2H (Ouyang et al., SIGMOD, 2018). A node's label holds the time of climbing to each of its ancestors, and of
descending from it, by depth. Two nodes' common ancestors are the start of both labels, and a shortest path
peaks at one of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shareability.common.arrays import Bools, Int32s, Int64s
from shareability.common.memory import available_bytes, require_memory
from shareability.kernels.compiled import inlined_kernel, kernel, lean_kernel
from shareability.kernels.vectors import least_sum, relax
from shareability.travel.hierarchy import UNREACHABLE, Elimination, ancestors

_LOG2 = np.maximum(np.frexp(np.arange(2**10))[1] - 1, 0).astype(np.uint8)


class Labels(NamedTuple):
    """The labels of some sources and targets. Kernels do not check that a node was labelled."""

    rank: Int32s
    least_depth: NDArray[np.uint16]
    leaving_at: Int64s
    """For each node, where its label starts in `leaving_ms`."""
    leaving_ms: Int32s
    arriving_at: Int64s
    arriving_ms: Int32s


def label(order: Elimination, up_ms: Int32s, down_ms: Int32s, sources: Int32s, targets: Int32s) -> Labels:
    """Build the labels that give the time from any of `sources` to any of `targets`."""
    leaving_at, leaving_ms = _label_one_direction(order, up_ms, sources)
    arriving_at, arriving_ms = _label_one_direction(order, down_ms, targets)
    return Labels(order.rank, order.least_depth, leaving_at, leaving_ms, arriving_at, arriving_ms)


def label_bytes(order: Elimination, *, nodes: int) -> int:
    """Estimate the memory that the labels of this many nodes take, in both directions."""
    return int(8 * min(nodes, len(order.rank)) * (order.depth.mean() + 1))


def threads_with_room(order: Elimination, threads: int, *, nodes: int) -> int:
    """Count the threads, up to `threads`, whose labels fit in half of the free memory together."""
    return max(1, min(threads, available_bytes() // (2 * label_bytes(order, nodes=nodes) + 1)))


def essential_arcs(order: Elimination, arc_ms: Int32s) -> Bools:
    """Mark the arcs of one direction that some label needs."""
    every_rank = np.ones(len(order.rank), np.bool_)
    # Every label is computed, but with a size of zero none is stored.
    zeros = np.zeros(len(order.rank), np.int64)
    return _fill(order, arc_ms, every_rank, zeros, zeros, np.empty(0, np.int32))


def _label_one_direction(order: Elimination, arc_ms: Int32s, nodes: Int32s) -> tuple[Int64s, Int32s]:
    """Label `nodes` in one direction. Return where each node's label starts, and all labels' times."""
    ranks, size = order.rank[nodes], np.zeros(len(order.rank), np.int64)
    size[ranks] = order.depth[ranks] + 1
    stop = size.cumsum()
    if stop[-1] > 10**7:
        what = f"The travel times of {np.count_nonzero(size):,} intersections"
        require_memory(4 * stop[-1], what, "Use a smaller area, or raise streets.merge_within_m.")
    times_ms = np.empty(stop[-1], np.int32)
    _fill(order, arc_ms, ancestors(order, ranks), size, stop - size, times_ms)
    return (stop - size)[order.rank], times_ms


@kernel
def _fill(
    order: Elimination, arc_ms: Int32s, needed: Bools, size: Int64s, at: Int64s, times_ms: Int32s
) -> Bools:
    """Compute the labels from the root of the tree downwards, and mark the arcs that they use.

    Row d of `path` holds the label of the current node's ancestor at depth d.
    """
    width = order.depth.max() + 1
    path, is_used = np.empty(width * width, np.int32), np.zeros(len(order.upper), np.bool_)
    for node in range(len(needed) - 1, -1, -1):
        if needed[node]:
            _climb(order, arc_ms, node, path, width, is_used)
            _copy(path, order.depth[node] * width, times_ms, at[node], size[node])
    return is_used


@inlined_kernel
def _climb(order: Elimination, arc_ms: Int32s, node: int, path: Int32s, width: int, is_used: Bools) -> None:
    depth = order.depth[node]
    own = path[depth * width :]
    for level in range(np.uint64(depth)):
        own[level] = UNREACHABLE
    own[depth] = 0
    for arc in range(np.uint64(order.first[node]), np.uint64(order.first[node + 1])):
        above = np.uint32(order.depth[np.uint32(order.upper[arc])])
        # Most arcs can be skipped, because a path through a lower neighbour is already as quick.
        if arc_ms[arc] < own[above]:
            is_used[arc] = True
            relax(own, 0, arc_ms[arc], path, above * width, above + 1)


@inlined_kernel
def _copy(source: Int32s, source_at: int, target: Int32s, target_at: int, length: int) -> None:
    read, written = source[source_at:], target[target_at:]
    for index in range(np.uint64(length)):
        written[index] = read[index]


@inlined_kernel
def drive_ms(labels: Labels, source: int, target: int) -> int:
    """Return the shortest time between two nodes, in milliseconds."""
    if source == target:
        return 0
    one, other = labels.rank[np.uint32(source)], labels.rank[np.uint32(target)]
    low, high = np.uint32(min(one, other)), np.uint32(max(one, other))
    span = np.uint32(high - low)
    level = np.uint32(_LOG2[span] if span < 2**10 else 10 + _LOG2[span >> 10])
    # In a postorder, the shallowest rank in between is a child of the lowest common ancestor.
    common = min(labels.least_depth[level, low], labels.least_depth[level, np.uint32(high - (1 << level))])
    leaving_at, arriving_at = labels.leaving_at[np.uint32(source)], labels.arriving_at[np.uint32(target)]
    return min(least_sum(labels.leaving_ms, leaving_at, labels.arriving_ms, arriving_at, common), UNREACHABLE)


@inlined_kernel
def drive_s(labels: Labels, source: int, target: int) -> int:
    """Return the shortest time between two nodes in whole seconds, with halves rounded up."""
    return np.int64(np.uint32(drive_ms(labels, source, target) + 500) // np.uint32(1000))  # type: ignore[return-value]


@lean_kernel
def drives_ms(labels: Labels, sources: Int32s, targets: Int32s, times_ms: Int32s) -> None:
    """Fill `times_ms[i]` with the time from `sources[i]` to `targets[i]`."""
    for leg in range(len(sources)):
        times_ms[leg] = drive_ms(labels, sources[leg], targets[leg])
