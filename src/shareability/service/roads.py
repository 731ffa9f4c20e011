"""The streets as the dispatcher knows them: the present hour's estimates, and those that plans keep.

Times come from hub labels, so no map needs a matrix.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Floats, Int, Int32s, Int64s
from shareability.kernels.compiled import inner_kernel, kernel
from shareability.travel.labels import Labels, drive_ms
from shareability.travel.landmarks import choose_landmarks, potentials_of
from shareability.travel.matrices import Hour, TravelTimes

NONE = -1


class Streets(NamedTuple):
    """The ways out of node v are `first[v]:first[v + 1]`. Their times hold for one `period`."""

    first: Int64s
    segment: Int32s
    """The position of each way among the network's segments."""
    head: Int32s
    length_m: Floats
    time_ms: Int32s
    labels: Labels
    period: int


class Roads:
    """Holds the streets of the present `hour` in `now`. Hours in a row with equal times are one period."""

    def __init__(self, times: TravelTimes, hour: Hour) -> None:
        network = times.network
        self._times, self._by_tail = times, np.argsort(network.source, kind="stable")
        self._nodes = np.arange(network.node_count, dtype=np.int32)
        self._landmarks = choose_landmarks(network, self._nodes)
        self._layout = (
            np.searchsorted(network.source[self._by_tail], np.arange(network.node_count + 1)),
            self._by_tail.astype(np.int32),
            network.target[self._by_tail].astype(np.int32),
            network.length_m[self._by_tail].astype(np.float64),
        )
        self.periods: dict[int, Streets] = {}
        self.hour = hour
        self._begin_period(0)

    @property
    def node_count(self) -> int:
        """The number of intersections."""
        return len(self._nodes)

    def enter(self, hour: Hour) -> None:
        """Take the segment times of `hour` from now on."""
        if hour != self.hour:
            self.hour = hour
            if not np.array_equal(self._time_ms(), self.now.time_ms):
                self._begin_period(self.now.period + 1)

    def keep_only(self, periods: Collection[int]) -> None:
        """Free the labels of all past periods but these."""
        self.periods = {period: self.periods[period] for period in sorted({*periods, self.now.period})}

    def _time_ms(self) -> Int32s:
        time_ms = np.rint(self._times.segment_times_s(self.hour)[self._by_tail] * 1000.0)
        return np.asarray(time_ms.clip(max=2**30), np.int32)

    def _begin_period(self, period: int) -> None:
        self.metric = self._times.at(self.hour)
        self.now = self.periods[period] = Streets(
            *self._layout, self._time_ms(), self.metric.labels(), period
        )
        self.potentials = potentials_of(self.now.labels, self._landmarks, self._nodes)


@inner_kernel
def way_on(streets: Streets, node: Int, target: int, left_ms: int) -> int:
    """Return the first way of a fastest route, which takes `left_ms`, or NONE if that way takes no time."""
    for segment in range(streets.first[node], streets.first[node + 1]):
        time_ms = streets.time_ms[segment]
        if (
            0 < time_ms <= left_ms
            and time_ms + drive_ms(streets.labels, streets.head[segment], target) == left_ms
        ):
            return segment
    return NONE


@kernel
def way_across(streets: Streets, node: int, target: int, left_ms: int) -> int:
    """Return the first way across segments that take no time, towards `target` or a node with a `way_on`.

    Following just any such segment could lead in circles, so this is a breadth-first search.
    """
    reached, set_off_by = [np.int64(node)], [np.int64(NONE)]
    index = 0
    while reached[index] != target and way_on(streets, reached[index], target, left_ms) == NONE:
        for segment in range(streets.first[reached[index]], streets.first[reached[index] + 1]):
            head = np.int64(streets.head[segment])
            if streets.time_ms[segment] == 0 and head not in reached:
                reached.append(head)
                set_off_by.append(set_off_by[index] if index else np.int64(segment))
        index += 1
    return int(set_off_by[index])
