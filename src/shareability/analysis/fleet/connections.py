"""Which ride a cab can take after which.

Ride b can follow ride a if a cab that leaves a's last stop at once reaches b's first stop in time, and b
starts at most `longest_gap_s` after a ends. The drive is timed by the hour in which a ends. A busy day has
hundreds of millions of such connections, so they are searched for and never listed.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Bytes, Int32s, Int64s
from shareability.common.memory import require_memory
from shareability.kernels.compiled import in_threads, inner_kernel, kernel
from shareability.kernels.vectors import MARKS, TILE, list_marked
from shareability.matching.bipartite import NONE
from shareability.travel.labels import Labels, drive_s, drives_ms, label_bytes
from shareability.travel.landmarks import (
    POTENTIALS,
    SLACK_S,
    Potentials,
    bound_tile,
    choose_landmarks,
    in_tiles,
    potentials_of,
    repeat_as_tile,
)
from shareability.travel.matrices import Hour, TravelTimes, hours_of

FOUND_PER_RIDE = 5
# A ride counts as this much farther away for each cab that was already offered it. Otherwise all cabs at one
# place would be offered the same few rides. This affects the speed and the empty driving, not the stints.
CROWDING_S = 10
UNFOUND = 2**30
# Lower bounds rule out most rides. They are computed for this many rides at a time.
SIFTED_AT_ONCE = 4 * MARKS


class _Ending(NamedTuple):
    """The rides that end in one hour, and those that start soon enough to follow one of them."""

    earlier: Int32s
    at_end: Potentials
    later: Int32s
    at_start: Potentials
    labels: Labels


class _Offers(NamedTuple):
    """The later rides of one search, in order of start."""

    start_s: Int32s
    origin: Int32s
    tiles: Potentials
    crowding_s: Int32s


class Connections:
    """The connections among `rides` (see `ride_ends`), which are named by their positions."""

    def __init__(
        self, rides: pl.DataFrame, times: TravelTimes, *, longest_gap_s: int, threads: int = 1
    ) -> None:
        self.ride_count, self._longest_gap_s, self._threads = len(rides), longest_gap_s, threads
        zero_s = rides["start_s"].min() or 0
        self._start_s, self._end_s = (
            (rides[end] - zero_s).to_numpy().astype(np.int32) for end in ("start_s", "end_s")
        )
        self._origin, self._destination = (
            rides[end].to_numpy().astype(np.int32) for end in ("origin", "destination")
        )
        self._landmarks = choose_landmarks(times.network, np.union1d(self._origin, self._destination))
        by_end = rides["end"].arg_sort().to_numpy().astype(np.int32)
        hours = hours_of(rides["end"].gather(by_end))
        require_memory(
            sum(label_bytes(times.hierarchy.order, nodes=stop - first) for _, first, stop in hours),
            "The times between the ends and starts of a day's rides",
            "Use a smaller area, or set fleet.enabled to false.",
        )
        self._hours = in_threads(
            lambda each: self._ending(np.sort(by_end[each.first : each.stop]), times, each.hour),
            hours,
            threads=times.hours_at_once(threads, nodes=len(rides)),
        )

    def _ending(self, earlier: Int32s, times: TravelTimes, hour: Hour) -> _Ending:
        end_s, metric = self._end_s[earlier], times.at(hour)
        reach = np.searchsorted(self._start_s, [end_s.min(), end_s.max() + self._longest_gap_s + 1])
        later = np.arange(*reach, dtype=np.int32)
        ends = self._destination[earlier], self._origin[later]
        both_ways = metric.labels(np.concatenate((*ends, self._landmarks)))
        at_end, at_start = (potentials_of(both_ways, self._landmarks, nodes) for nodes in ends)
        return _Ending(earlier, at_end, later, at_start, metric.labels(*ends))

    def some_between(self, earlier: Bools, later: Bools) -> Int32s:
        """Find a few short connections to `later` rides from each `earlier` ride that has any.

        The three rows are the earlier ride, the later ride and the drive between them.
        """
        found = in_threads(
            lambda hour: self._search(hour, earlier, later), self._hours, threads=self._threads
        )
        return np.concatenate([np.empty((3, 0), np.int32), *found], axis=1)

    def _search(self, hour: _Ending, earlier: Bools, later: Bools) -> Int32s:
        asked, offered = earlier[hour.earlier], later[hour.later]
        rides, candidates = hour.earlier[asked], hour.later[offered]
        end_s, start_s = self._end_s[rides], self._start_s[candidates]
        spans = np.searchsorted(start_s, np.column_stack((end_s, end_s + self._longest_gap_s + 1)))
        tiles, crowding_s = in_tiles(hour.at_start[offered]), np.zeros(len(candidates), np.int32)
        offers = _Offers(start_s, self._origin[candidates], tiles, crowding_s)
        found = _find_nearest(hour.labels, offers, self._destination[rides], hour.at_end[asked], end_s, spans)
        ride, slot = np.nonzero(found != NONE)
        rides, candidates = rides[ride], candidates[found[ride, slot]]
        return np.stack((rides, candidates, self._drives_s(hour, rides, candidates)))

    def _drives_s(self, hour: _Ending, earlier: Int32s, later: Int32s) -> Int32s:
        times_ms = np.empty(len(earlier), np.int32)
        drives_ms(hour.labels, self._destination[earlier], self._origin[later], times_ms)
        return (times_ms + 500) // 1000

    def drive_s(self, following: Int32s) -> Int64s:
        """Return the empty drive from each ride to the one that follows it, or 0 if that is NONE."""
        empty_s = np.zeros(self.ride_count, np.int64)
        for hour in self._hours:
            rides = hour.earlier[following[hour.earlier] != NONE]
            empty_s[rides] = self._drives_s(hour, rides, following[rides])
        return empty_s


@kernel
def _find_nearest(
    labels: Labels, offers: _Offers, place: Int32s, at_end: Potentials, end_s: Int32s, spans: Int64s
) -> Int32s:
    """For each ride, find the cheapest offers in its span that it can reach. Unfilled slots hold NONE."""
    found, cost_s = np.full((len(place), FOUND_PER_RIDE), NONE, np.int32), np.empty(FOUND_PER_RIDE, np.int32)
    here, bounds_s = np.empty(POTENTIALS * TILE, np.int16), np.empty((2, SIFTED_AT_ONCE), np.int16)
    marks, passed = np.zeros(SIFTED_AT_ONCE, np.uint8), np.empty(SIFTED_AT_ONCE, np.int32)
    for ride in range(len(place)):
        repeat_as_tile(at_end, ride, here)
        best, cost_s[:] = found[ride], UNFOUND
        for first in range(spans[ride, 0] // TILE * TILE, spans[ride, 1], SIFTED_AT_ONCE):
            size = min(spans[ride, 1] - first, SIFTED_AT_ONCE)
            _sift(offers, here, first, size, end_s[ride], cost_s[-1], bounds_s, marks)
            for later in passed[: list_marked(marks, size, first, passed, 0)]:
                if bounds_s[0, later - first] - SLACK_S + offers.crowding_s[later] < cost_s[-1]:
                    empty_s = drive_s(labels, place[ride], offers.origin[later])
                    if end_s[ride] + empty_s <= offers.start_s[later]:
                        _insert(best, cost_s, later, empty_s + offers.crowding_s[later])
        for later in best:
            if later != NONE:
                offers.crowding_s[later] += CROWDING_S
    return found


@inner_kernel
def _sift(
    offers: _Offers,
    here: Potentials,
    first: int,
    size: int,
    end_s: int,
    worst_s: int,
    bounds_s: Potentials,
    marks: Bytes,
) -> None:
    """Mark the offers that, by their lower bounds, may be in time and cheaper than `worst_s`."""
    for at in range(0, size, TILE):
        bound_tile(here, offers.tiles, (first + at) // TILE, bounds_s[0], bounds_s[1], at)
    start_s, crowding_s = offers.start_s[first:], offers.crowding_s[first:]
    for at in range(size):
        least_s = bounds_s[0, at] - SLACK_S
        marks[at] = (np.int32(least_s + end_s) <= start_s[at]) & (
            np.int32(least_s + crowding_s[at]) < worst_s
        )


@inner_kernel
def _insert(best: Int32s, cost_s: Int32s, later: int, cost: int) -> None:
    slot = FOUND_PER_RIDE - 1
    if cost < cost_s[slot]:
        while slot > 0 and cost_s[slot - 1] > cost:
            best[slot], cost_s[slot] = best[slot - 1], cost_s[slot - 1]
            slot -= 1
        best[slot], cost_s[slot] = later, cost
