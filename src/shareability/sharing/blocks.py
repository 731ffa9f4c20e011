"""One hour of trips, with their riders' limits and the travel times that apply, laid out for the kernels.

A group uses the times of the hour of its earliest start. So a block holds the hour's own trips, which
*lead* groups, and after them every later trip that could still join one, all timed by that hour.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np
import polars as pl

from shareability.common.arrays import Int32s, Int64s
from shareability.kernels.compiled import in_threads
from shareability.sharing import acceptance
from shareability.sharing.fares import fares_in_hour, require_fares
from shareability.sharing.rules import LARGEST_K, SharingRules
from shareability.travel.hierarchy import require_in_reach
from shareability.travel.labels import Labels, drives_ms
from shareability.travel.landmarks import choose_landmarks
from shareability.travel.matrices import Hour, HourOfTrips, TravelTimes, hours_of, seconds_of_legs
from shareability.travel.metric import Metric
from shareability.trips.willingness import willing_riders

Result = TypeVar("Result")

UNLIMITED = 2**30
# No rounding of legs makes up for a patience as low as this.
NO_PATIENCE_S = -1000


def rounding_s(k: int) -> int:
    """Return by how much a route of `k` trips can seem quicker than the direct way, as legs are rounded."""
    return k + 1


class Limits(NamedTuple):
    """The rules that are the same for all riders, as plain numbers."""

    delay_s: int
    early_s: int
    """How long before its start a trip may be picked up."""
    boarding_s: int
    window_s: int
    least_saving_s: int
    seats: int
    tolerance_s: int = 0
    """By how much a deadline may be missed in a test that only rules candidates out."""


class Block(NamedTuple):
    """Trips in order of start, with an entry for each in every array.

    The first `leaders` of them start in the hour. Every moment is counted from the earliest start.
    """

    leaders: int
    start_s: Int32s
    origin: Int32s
    destination: Int32s
    solo_s: Int32s
    load: Int32s
    """The seats that the trip takes."""
    patience_s: Int32s
    """The most seconds that the rider agrees to lose (see acceptance.py)."""
    opens_s: Int32s
    """No route picks the trip up before this moment."""
    closes_s: Int32s
    """No route picks the trip up after this moment."""
    most_early_s: int
    """The longest that any trip opens before its start."""
    labels: Labels
    """The hub labels of the trips' ends and of the landmarks."""


class Demand:
    """A table of trips, sorted by start, under one set of rules."""

    def __init__(
        self, trips: pl.DataFrame, times: TravelTimes, rules: SharingRules, *, seed: int | None = 0
    ) -> None:
        """With no `seed`, nothing is drawn: all riders are willing, and `trips` already has their classes."""
        self.trips, self.times, self.rules = trips, times, rules
        self.hours = hours_of(trips["start"])
        self.start_s = trips["start_s"].to_numpy()
        self.origin, self.destination = trips["origin"].to_numpy(), trips["destination"].to_numpy()
        uses = np.bincount(np.concatenate((self.origin, self.destination)))
        self.landmarks = choose_landmarks(times.network, np.flatnonzero(uses).astype(np.int32))
        self.limits = Limits(
            delay_s=int(rules.delay_s),
            early_s=int(rules.delay_s) if rules.fares and rules.fares.early else 0,
            boarding_s=int(rules.boarding_s),
            window_s=UNLIMITED if rules.window_s is None else int(rules.window_s),
            least_saving_s=-UNLIMITED if rules.negative_savings else 0,
            seats=rules.seats or LARGEST_K,
            tolerance_s=0,
        )
        self.load = np.ones(len(trips), np.int32)
        if rules.seats is not None:
            self.load[:] = trips["passengers"].fill_null(1).clip(1).to_numpy()
        if rules.fares:
            require_fares(trips, rules.fares)
        if seed is not None:
            self.trips = acceptance.with_rider_classes(trips, rules.fares, seed=seed)
            # A rider who will not pool takes every seat, so the searches need no rule for willingness.
            self.load[~willing_riders(trips, rules.willing_share, seed=seed)] = self.limits.seats

    def each_hour(
        self, work: Callable[[HourOfTrips, int], Result], *, threads: int, description: str
    ) -> list[Result]:
        """Call `work(hour, threads)` for every hour, and return the results in order of time.

        The busiest hour goes first and alone, so that work that is too large is refused soon.
        """
        if not self.hours:
            return []
        busiest, *others = sorted(self.hours, key=lambda hour: hour.first - hour.stop)
        done = {busiest: work(busiest, threads)}
        with_room = self.times.hours_at_once(threads, nodes=3 * (busiest.stop - busiest.first))
        at_once = max(min(with_room, len(others)), 1)
        results = in_threads(
            lambda hour: work(hour, threads // at_once), others, threads=at_once, description=description
        )
        done |= zip(others, results, strict=True)
        return [done[hour] for hour in self.hours]

    def group_window_s(self, k: int) -> int:
        """Return how far apart the starts of a group of `k` trips can be."""
        if self.rules.linked_triples:
            return min(self.limits.window_s * (k - 1), UNLIMITED)
        return self.limits.window_s

    def block(self, hour: HourOfTrips, *, k: int = 2, metric: Metric | None = None) -> Block:
        """Lay out the trips that groups of up to `k` can contain if they are led from `hour`."""
        metric = metric or self.times.at(hour.hour)
        rows = np.arange(hour.first, self._first_out_of_reach(metric, hour, k))
        return self.block_of(rows, hour.hour, k=k, metric=metric)._replace(leaders=hour.stop - hour.first)

    def block_of(self, rows: Int64s, hour: Hour, *, k: int, metric: Metric) -> Block:
        """Lay out any `rows` of the trips, timed by `hour`, for groups of up to `k`."""
        origin, destination = self.origin[rows].astype(np.int32), self.destination[rows].astype(np.int32)
        labels = metric.labels(np.concatenate((origin, destination, self.landmarks)))
        solo_ms = np.empty(len(rows), np.int32)
        drives_ms(labels, origin, destination, solo_ms)
        require_in_reach(solo_ms.max())
        solo_s = (solo_ms + 500) // 1000
        start_s = (self.start_s[rows] - self.start_s[rows].min()).astype(np.int32)
        patience_s = self._patience_s(rows, solo_s, hour)
        most_shift_s = np.maximum(patience_s + rounding_s(k), 0)
        early_s = np.minimum(most_shift_s, self.limits.early_s)
        return Block(
            leaders=len(rows),
            start_s=start_s,
            origin=origin,
            destination=destination,
            solo_s=solo_s,
            load=self.load[rows],
            patience_s=patience_s,
            opens_s=start_s - early_s,
            closes_s=start_s + np.minimum(most_shift_s, self.limits.delay_s),
            most_early_s=int(early_s.max()),
            labels=labels,
        )

    def offers(self, rows: Int64s, solo_s: Int32s, hour: Hour) -> acceptance.Offers:
        """Describe the offer to the riders of `rows`, who take `solo_s` alone in `hour`."""
        assert self.rules.fares
        trips = self.trips[rows]
        fare = fares_in_hour(trips, solo_s, self.times, hour, self.rules.fares)
        return acceptance.offers_to(trips, solo_s.astype(float), fare, self.rules.fares)

    def _patience_s(self, rows: Int64s, solo_s: Int32s, hour: Hour) -> Int32s:
        # The delay alone keeps a rider from losing more than this.
        ample_s = self.limits.delay_s + 2 * self.limits.early_s
        if not self.rules.fares:
            return np.full(len(rows), ample_s, np.int32)
        patience_s = acceptance.patience_s(self.offers(rows, solo_s, hour))
        return np.floor(patience_s).clip(NO_PATIENCE_S, ample_s).astype(np.int32)

    def _first_out_of_reach(self, metric: Metric, hour: HourOfTrips, k: int) -> int:
        """Return the first trip that starts too late to join any group led from `hour`."""
        stop = hour.stop
        if self.rules.window_s is not None:
            last_start_s = self.start_s[stop - 1] + self.group_window_s(k)
            return int(np.searchsorted(self.start_s, last_start_s, side="right"))
        # Each further trip must be picked up before the last of the trips so far is dropped off.
        leeway_s = self.limits.delay_s + self.limits.early_s
        for _ in range(k - 1):
            rows = slice(hour.first, stop)
            solo_s = seconds_of_legs(metric, self.origin[rows], self.destination[rows])
            last_start_s = (self.start_s[rows] + solo_s).max() + leeway_s
            stop = int(np.searchsorted(self.start_s, last_start_s, side="right"))
        return stop
