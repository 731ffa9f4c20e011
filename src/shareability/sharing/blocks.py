"""One hour of trips with the travel times that apply to them, laid out for the kernels.

A group uses the times of the hour of its earliest start. So a block holds the hour's own trips, which
*lead* groups, and after them every later trip that could still join one, all timed by that hour.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np
import polars as pl

from shareability.common.arrays import Int32s, Int64s
from shareability.kernels.compiled import in_threads
from shareability.sharing.rules import SharingRules
from shareability.travel.hierarchy import require_in_reach
from shareability.travel.labels import Labels, drives_ms
from shareability.travel.landmarks import choose_landmarks
from shareability.travel.matrices import HourOfTrips, TravelTimes, hours_of, seconds_of_legs
from shareability.travel.metric import Metric
from shareability.trips.willingness import willing_riders

Result = TypeVar("Result")

# Rounding each leg to a second can make a detour look this much quicker than the direct way.
ROUNDING_S = 3
UNLIMITED = 2**30


class Limits(NamedTuple):
    """The rules as plain numbers."""

    delay_s: int
    window_s: int
    least_saving_s: int
    seats: int


class Block(NamedTuple):
    """Trips in order of start. The first `leaders` start in the hour."""

    leaders: int
    start_s: Int64s
    origin: Int32s
    destination: Int32s
    solo_s: Int32s
    load: Int32s
    landmarks: Int32s
    labels: Labels
    """Of the trips' ends and the landmarks."""


class Demand:
    """A table of trips, sorted by start, under one set of rules."""

    def __init__(
        self, trips: pl.DataFrame, times: TravelTimes, rules: SharingRules, *, seed: int = 0
    ) -> None:
        self.trips, self.times, self.rules = trips, times, rules
        self.hours = hours_of(trips["start"])
        self.start_s = trips["start_s"].to_numpy()
        self.origin, self.destination = trips["origin"].to_numpy(), trips["destination"].to_numpy()
        ends = np.bincount(np.concatenate((self.origin, self.destination)))
        self._landmarks = choose_landmarks(times.network, np.flatnonzero(ends).astype(np.int32))
        self.limits = Limits(
            int(rules.delay_s),
            UNLIMITED if rules.window_s is None else int(rules.window_s),
            -UNLIMITED if rules.negative_savings else 0,
            rules.seats or 3,
        )
        self.load = np.ones(len(trips), np.int32)
        if rules.seats is not None:
            self.load[:] = trips["passengers"].fill_null(1).clip(1).to_numpy()
        # Riders who will not pool take every seat, which needs no rule of its own.
        self.load[~willing_riders(trips, rules.willing_share, seed=seed)] = self.limits.seats

    def busiest_first(self) -> list[HourOfTrips]:
        """The hours, starting with the one that tells most about the memory that all will need."""
        return sorted(self.hours, key=lambda hour: hour.first - hour.stop)

    def extrapolate(self, per_trip: float, sampled: HourOfTrips, *, k: int) -> float:
        """The day's groups of `k`, from those led per trip in one hour: they grow as its trips to the k."""
        trips = np.array([hour.stop - hour.first for hour in self.hours], float)
        return float(per_trip * (trips * (trips / (sampled.stop - sampled.first)) ** (k - 1)).sum())

    def each_hour(
        self, work: Callable[[HourOfTrips, int], Result], *, threads: int, description: str
    ) -> list[Result]:
        """`work(hour, threads)` for every hour. The busiest goes first and alone, as it may be refused."""
        hours = self.busiest_first()
        if not hours:
            return []
        done = {hours[0]: work(hours[0], threads)}
        at_once = self.times.hours_at_once(threads, nodes=3 * (hours[0].stop - hours[0].first))
        at_once = max(min(at_once, len(hours) - 1), 1)
        rest = in_threads(
            lambda hour: work(hour, threads // at_once), hours[1:], threads=at_once, description=description
        )
        done |= zip(hours[1:], rest, strict=True)
        return [done[hour] for hour in self.hours]

    def block(self, hour: HourOfTrips, *, k: int = 2, metric: Metric | None = None) -> Block:
        """The trips that groups of `k` led from `hour` can contain."""
        metric = metric or self.times.at(hour.hour)
        rows = slice(hour.first, self._reach(metric, hour, k))
        origin, destination = (
            np.array(self.origin[rows], np.int32),
            np.array(self.destination[rows], np.int32),
        )
        labels = metric.labels(np.concatenate((origin, destination, self._landmarks)))
        solo_ms = np.empty(len(origin), np.int32)
        drives_ms(labels, origin, destination, solo_ms)
        require_in_reach(solo_ms.max())
        trips = self.start_s[rows].copy(), origin, destination, (solo_ms + 500) // 1000, self.load[rows]
        return Block(hour.stop - hour.first, *trips, self._landmarks, labels)

    def _reach(self, metric: Metric, hour: HourOfTrips, k: int) -> int:
        """The first trip that starts too late to join any group led from `hour`."""
        stop = hour.stop
        if self.rules.window_s is not None:
            last_start_s = self.start_s[stop - 1] + self.rules.window_s * (
                k - 1 if self.rules.linked_triples else 1
            )
            return int(np.searchsorted(self.start_s, last_start_s, side="right"))
        for _ in range(k - 1):
            rows = slice(hour.first, stop)
            solo_s = seconds_of_legs(metric, self.origin[rows], self.destination[rows])
            last_start_s = (self.start_s[rows] + solo_s).max() + self.rules.delay_s + ROUNDING_S
            stop = int(np.searchsorted(self.start_s, last_start_s, side="right"))
        return stop
