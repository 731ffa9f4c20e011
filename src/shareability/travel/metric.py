"""The streets under one set of segment times, and the ways to ask for times between intersections."""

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
        """The metric in which each segment takes its time."""
        return cls(hierarchy.order, *hierarchy.customize(segment_times_s))

    def reversed(self) -> "Metric":
        """The same streets, each driven the other way."""
        reverse = Metric(self.order, self.down_ms, self.up_ms)
        vars(reverse)["_arcs"] = self._arcs[::-1]
        return reverse

    def labels(self, sources: Int32s | None = None, targets: Int32s | None = None) -> Labels:
        """For kernels that ask for single times. `sources` default to all, and `targets` to `sources`."""
        sources = self._every_node() if sources is None else sources
        return label(self.order, self.up_ms, self.down_ms, sources, sources if targets is None else targets)

    def legs_ms(self, sources: Int32s, targets: Int32s) -> Int32s:
        """Milliseconds from each source to the target beside it."""
        times_ms = np.empty(len(sources), np.int32)
        drives_ms(
            self.labels(sources, targets), np.array(sources, np.int32), np.array(targets, np.int32), times_ms
        )
        require_in_reach(times_ms.max(initial=0), UNREACHABLE)
        return times_ms

    def times_to(self, targets: Int32s, *, threads: int = 1) -> Int32s:
        """Milliseconds from every node (rows) to each of `targets` (columns)."""
        times_ms = np.empty((len(self.order.rank), len(targets)), np.int32)
        longest_ms = sweep(self.order, *self._arcs, self._every_node(), targets, times_ms, threads=threads)
        require_in_reach(longest_ms, UNREACHABLE)
        return times_ms

    def seconds_between(self, sources: Int32s, targets: Int32s, *, threads: int = 1) -> NDArray[np.uint16]:
        """Whole seconds, halves rounded up, from each of `sources` (rows) to each of `targets`."""
        times_s = np.empty((len(sources), len(targets)), np.uint16)
        require_in_reach(sweep(self.order, *self._arcs, sources, targets, times_s, threads=threads))
        return times_s

    @functools.cached_property
    def _arcs(self) -> tuple[Arcs, Arcs]:
        return pruned(self.order, self.up_ms), pruned(self.order, self.down_ms)

    def _every_node(self) -> Int32s:
        return np.arange(len(self.order.rank), dtype=np.int32)
