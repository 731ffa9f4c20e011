"""Assign each of the demo's trips to a cab that could have reached its pickup in time."""

import numpy as np

from shareability.common.arrays import Floats, Int64s
from shareability.streets.network import HOURS

SHIFT_S = 9 * 3600
REST_S = 8 * 3600
# The time after a drop-off that goes on paying and on finding the next passenger.
TURNAROUND_S = 30


class DemoFleet:
    """Cabs that work in shifts and drive empty between fares. It grows when no cab can make a pickup."""

    def __init__(self, drive_s: Floats) -> None:
        """`drive_s[hour, a, b]` is the time from node a to node b."""
        self._drive_s = drive_s
        self._place = np.empty(0, np.int64)
        self._free_s = np.empty(0, np.int64)
        self._shift_end_s = np.empty(0, np.int64)

    def serve(self, start_s: Int64s, end_s: Int64s, origin: Int64s, destination: Int64s) -> Int64s:
        """Return the cab of each trip. The trips are sorted, and times count from the first midnight."""
        cabs = np.empty(len(start_s), np.int64)
        for trip, (start, node) in enumerate(zip(start_s.tolist(), origin.tolist(), strict=True)):
            cab = self._find_cab(start, node)
            cabs[trip] = cab
            self._place[cab], self._free_s[cab] = destination[trip], end_s[trip] + TURNAROUND_S
        return cabs

    def _find_cab(self, now_s: int, node: int) -> int:
        """Choose the cab on duty that has least time to spare, so that spare cabs end their shifts."""
        spare_s = now_s - self._free_s - self._drive_s[now_s // 3600 % HOURS, :, node][self._place]
        able = np.flatnonzero((spare_s >= 0) & (self._shift_end_s > now_s))
        return int(able[spare_s[able].argmin()]) if len(able) else self._start_shift(now_s)

    def _start_shift(self, now_s: int) -> int:
        rested = np.flatnonzero(np.maximum(self._shift_end_s, self._free_s) + REST_S <= now_s)
        cab = int(rested[0]) if len(rested) else len(self._place)
        if not len(rested):
            self._place, self._free_s, self._shift_end_s = (
                np.append(column, 0) for column in (self._place, self._free_s, self._shift_end_s)
            )
        self._shift_end_s[cab] = now_s + SHIFT_S
        return cab
