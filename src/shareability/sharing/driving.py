"""Every ride of a day, shared or alone, as the stops that its cab makes and the streets between them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl
from scipy import sparse

from shareability.common.arrays import Bools, Floats, Int32s, Int64s
from shareability.sharing.stops import STOP_KIND, STOP_SCHEMA
from shareability.travel.matrices import TravelTimes, hours_of
from shareability.travel.routing import Router
from shareability.trips.frame import local_times


def with_lead(stops: pl.DataFrame) -> pl.DataFrame:
    """Add `lead`: the ride's earliest trip, whose hour times all its legs."""
    return stops.with_columns(lead=pl.col("trip").min().over("ride"))


def with_solo_rides(
    shared: pl.DataFrame, trips: pl.DataFrame, solo_s: Int32s, *, boarding_s: int = 0
) -> pl.DataFrame:
    """Add a ride for each trip that has no stop among `shared` (see `schedule_stops`), and add `lead`."""
    alone = np.flatnonzero(~is_shared(shared, len(trips)))
    first_ride = shared["ride"].n_unique()
    start_s = trips["start_s"].to_numpy()[alone]
    time_s = np.column_stack((start_s, start_s + boarding_s + solo_s[alone])).ravel()
    solo = {
        "ride": np.arange(first_ride, first_ride + len(alone)).repeat(2),
        "trip": alone.repeat(2),
        "stop": STOP_KIND.categories.gather(np.tile([0, 1], len(alone))),
        "node": trips.select("origin", "destination").to_numpy()[alone].ravel(),
        "time_s": time_s,
        "leave_s": time_s + boarding_s,
    }
    return with_lead(pl.concat([shared, pl.DataFrame(solo).cast(STOP_SCHEMA)]))


def without_pooling(trips: pl.DataFrame, solo_s: Int32s, *, boarding_s: int = 0) -> pl.DataFrame:
    """Return the stops of a day on which every trip goes alone."""
    return with_solo_rides(STOP_SCHEMA.to_frame(), trips, solo_s, boarding_s=boarding_s)


def is_shared(shared: pl.DataFrame, trip_count: int) -> Bools:
    """Mark the trips that have a stop among `shared`."""
    return np.bincount(shared["trip"].to_numpy(), minlength=trip_count) > 0


def legs_of(stops: pl.DataFrame) -> pl.DataFrame:
    """Return a row per drive from one stop to the next: `ride`, `lead`, `origin` and `destination`."""
    legs = stops.select("ride", "lead", origin="node", destination=pl.col("node").shift(-1))
    return legs.filter(pl.col("ride") == pl.col("ride").shift(-1))


def ride_ends(stops: pl.DataFrame, trips: pl.DataFrame) -> pl.DataFrame:
    """Return a row per ride, in order of start: `origin`, `destination`, `start_s`, `end_s` and local `end`.

    A ride ends when the cab leaves its last stop.
    """
    rides = stops.group_by("ride").agg(
        pl.col("lead").first(),
        origin=pl.col("node").first(),
        destination=pl.col("node").last(),
        start_s=pl.col("time_s").first(),
        # A ride takes at least a second, so that no ride can follow itself or one that follows it.
        end_s=pl.max_horizontal(pl.col("leave_s").last(), pl.col("time_s").first() + 1),
    )
    return rides.with_columns(end=local_times(trips, rides["end_s"])).sort("start_s", "ride")


class RoutedHour(NamedTuple):
    """The legs that one hour's segment times apply to."""

    legs: Int64s
    """Their positions in the table of legs."""
    routes: sparse.csr_array
    """A row per leg, with a 1 for each segment of its fastest route."""
    segment_times_s: Floats


def route_legs(
    legs: pl.DataFrame, trips: pl.DataFrame, times: TravelTimes, *, threads: int = 1
) -> Iterator[RoutedHour]:
    """Route `legs` (see `legs_of`), each in the hour of its ride's earliest trip, as the matching did."""
    router = Router(times.network)
    lead, origin, destination = (legs[column].to_numpy() for column in ("lead", "origin", "destination"))
    for hour, first, stop in hours_of(trips["start"]):
        led = np.flatnonzero((lead >= first) & (lead < stop))
        if len(led):
            segment_times_s = times.segment_times_s(hour)
            routes = router.routes(segment_times_s, origin[led], destination[led], threads=threads)
            yield RoutedHour(led, routes, segment_times_s)


def solo_legs(trips: pl.DataFrame) -> pl.DataFrame:
    """Return each trip as one leg."""
    return trips.select("origin", "destination", lead=pl.int_range(pl.len(), dtype=pl.Int64))
