"""The local clock at any moment of a run, also where it changes between two requests."""

from datetime import datetime, timedelta

import numpy as np
import polars as pl

from shareability.streets.network import DAY_TYPES
from shareability.travel.matrices import Hour
from shareability.trips.frame import local_times

DAY_S = 86_400
# Clocks change on a quarter hour.
QUARTER_S = 900


class Clock:
    """Converts between local time and moments, which are seconds on the clock of the trips' `start_s`."""

    def __init__(self, trips: pl.DataFrame) -> None:
        self._trips = trips
        self._ahead_s: dict[int, list[int]] = {}

    def local_s(self, moment_s: int) -> int:
        """Return what the local clock shows at a moment, in seconds since 1970."""
        day, second = divmod(moment_s, DAY_S)
        if day not in self._ahead_s:
            quarters_s = pl.Series(np.arange(day * DAY_S, (day + 1) * DAY_S, QUARTER_S))
            self._ahead_s[day] = (local_times(self._trips, quarters_s).dt.epoch("s") - quarters_s).to_list()
        return moment_s + self._ahead_s[day][second // QUARTER_S]

    def moments_s(self, local_s: int) -> list[int]:
        """Return the moment of a local time. A time that the clocks repeat or skip has two candidates."""
        around_s = (local_s - DAY_S, local_s + DAY_S)
        candidates = sorted({local_s - (self.local_s(moment_s) - moment_s) for moment_s in around_s})
        return [moment_s for moment_s in candidates if self.local_s(moment_s) == local_s] or candidates

    def hour(self, moment_s: int) -> Hour:
        """Return the hour whose segment times apply at a moment."""
        local = datetime(1970, 1, 1) + timedelta(seconds=self.local_s(moment_s))
        return Hour(DAY_TYPES[max(local.weekday() - 4, 0)], local.hour)

    def step_before(self, moment_s: int, step_s: int) -> int:
        """Return the last multiple of `step_s` from local midnight that is not after the moment."""
        return moment_s - self.local_s(moment_s) % DAY_S % step_s

    def step_after(self, moment_s: int, step_s: int) -> int:
        """Return the first multiple of `step_s` from local midnight that is not before the moment."""
        second = self.local_s(moment_s) % DAY_S
        return moment_s + min(-second % step_s, DAY_S - second)
