"""Estimate how large a day's network will be, hour by hour, so that work that cannot fit is refused early."""

import threading
from collections.abc import Sequence

import numpy as np

from shareability.common.arrays import Int64s
from shareability.travel.matrices import HourOfTrips

# A sample costs at most one part in so many of the search that it foretells.
LEAST_STRIDE = 16


def sample_of(count: int, *, at_most: int) -> Int64s:
    """Return about `at_most` numbers or fewer, spread evenly over `range(count)`."""
    stride = max(LEAST_STRIDE, count // at_most)
    return np.arange(min(stride, count) // 2, count, stride)


class DayEstimate:
    """A day's total of something that each hour adds to, such as links. Threads may share it.

    Every hour is sampled before it is searched, since a burst of like trips can fall in any hour. Hours that
    are still to come are taken to be like the first one, scaled by their number of trips to the `power`.
    """

    def __init__(self, hours: Sequence[HourOfTrips], *, power: int) -> None:
        self._hours, self._power = hours, power
        self._by_hour: dict[HourOfTrips, float] = {}
        self._lock = threading.Lock()

    def update(self, hour: HourOfTrips, amount: float) -> float:
        """Note the estimate for one hour, and return the estimate for the day."""
        with self._lock:
            if not self._by_hour:
                self._first_hour = hour
            self._by_hour[hour] = amount
            first = self._first_hour
            return sum(self._by_hour.get(each, self._scaled(first, each)) for each in self._hours)

    def _scaled(self, sampled: HourOfTrips, hour: HourOfTrips) -> float:
        share_of_trips = (hour.stop - hour.first) / (sampled.stop - sampled.first)
        return float(self._by_hour[sampled] * share_of_trips**self._power)
