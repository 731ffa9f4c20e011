"""Shortest times between intersections, under one set of segment times."""

import functools
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from shareability.common.arrays import Floats, Int32s
from shareability.travel.hierarchy import UNREACHABLE, Elimination, Hierarchy, require_in_reach
from shareability.travel.labels import Labels, drives_ms, label
from shareability.travel.phast import Arcs, pruned, sweep


@dataclass(frozen=True, eq=False)
class Metric:
    """A customized hierarchy: the time along each arc, upwards and downwards."""

    order: Elimination
    up_ms: Int32s
    down_ms: Int32s

    @classmethod
    def customized(cls, hierarchy: Hierarchy, segment_times_s: Floats) -> Self:
        """Build the metric in which each segment takes the given time."""
        return cls(hierarchy.order, *hierarchy.customize(segment_times_s))

    def reversed(self) -> "Metric":
        """Return the metric of the same streets with every segment turned round."""
        reverse = Metric(self.order, self.down_ms, self.up_ms)
        # Fill the cache of the new metric, so that the arcs are not pruned a second time.
        vars(reverse)["_arcs"] = self._arcs[::-1]
        return reverse

    def labels(self, sources: Int32s | None = None, targets: Int32s | None = None) -> Labels:
        """Build labels for kernels that look up single times.

        By default the sources are all nodes, and the targets are the sources.
        """
        sources = self._every_node() if sources is None else sources
        return label(self.order, self.up_ms, self.down_ms, sources, sources if targets is None else targets)

    def legs_ms(self, sources: Int32s, targets: Int32s) -> Int32s:
        """Return the milliseconds from `sources[i]` to `targets[i]`."""
        times_ms = np.empty(len(sources), np.int32)
        drives_ms(
            self.labels(sources, targets), np.array(sources, np.int32), np.array(targets, np.int32), times_ms
        )
        require_in_reach(times_ms.max(initial=0), UNREACHABLE)
        return times_ms

    def times_to(self, targets: Int32s, *, threads: int = 1) -> Int32s:
        """Return the milliseconds from every node (rows) to each of `targets` (columns)."""
        times_ms = np.empty((len(self.order.rank), len(targets)), np.int32)
        longest_ms = sweep(self.order, *self._arcs, self._every_node(), targets, times_ms, threads=threads)
        require_in_reach(longest_ms, UNREACHABLE)
        return times_ms

    def seconds_between(self, sources: Int32s, targets: Int32s, *, threads: int = 1) -> NDArray[np.uint16]:
        """Return the rounded seconds from each of `sources` (rows) to each of `targets` (columns)."""
        times_s = np.empty((len(sources), len(targets)), np.uint16)
        require_in_reach(sweep(self.order, *self._arcs, sources, targets, times_s, threads=threads))
        return times_s

    @functools.cached_property
    def _arcs(self) -> tuple[Arcs, Arcs]:
        return pruned(self.order, self.up_ms), pruned(self.order, self.down_ms)

    def _every_node(self) -> Int32s:
        return np.arange(len(self.order.rank), dtype=np.int32)
