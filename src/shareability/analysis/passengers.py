"""Pooling from the passenger's side: who shares, and how much longer they wait and travel."""

from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.geo.distances import LocalPlane
from shareability.sharing.driving import is_shared, with_lead
from shareability.sharing.measures import ratio, shared_trips_pct
from shareability.streets.network import StreetGraph
from shareability.travel.matrices import TravelTimes

MEASURES = ("wait", "arrival_delay")
COUNTS = ("trips", "shared_trips", "wait_s", "arrival_delay_s")
TRIPS, SHARED = pl.col("trips"), pl.col("shared_trips")


class PassengerDay(NamedTuple):
    """Counts of trips, which add up over days."""

    delays: pl.DataFrame
    """Shared `trips` by `measure` (wait or arrival_delay) and `seconds`."""
    hours: pl.DataFrame
    """By the `hour` of the start: `trips`, `shared_trips`, and the sums of `wait_s` and `arrival_delay_s`."""
    places: pl.DataFrame
    """The same by `origin`."""


def trip_delays(
    trips: pl.DataFrame, shared: pl.DataFrame, times: TravelTimes, *, threads: int = 1
) -> pl.DataFrame:
    """Return how much later than alone each `trip` among the stops `shared` is picked up, and arrives."""
    riders = (
        with_lead(shared)
        .group_by("trip")
        .agg(
            pl.col("lead").first(),
            pickup_s=pl.col("time_s").first(),
            dropoff_s=pl.col("time_s").last(),
            boarding_s=(pl.col("leave_s") - pl.col("time_s")).first(),
        )
        .sort("lead", "trip")
    )
    own = trips.select("origin", "destination", "start_s")[riders["trip"]]
    # The solo time of the ride's hour, by which Δ was enforced. Another hour's would mix traffic into delay.
    solo_s = times.solo_times_s(own.with_columns(trips["start"].gather(riders["lead"])), threads=threads)
    arrival_alone_s = own["start_s"] + riders["boarding_s"] + pl.Series(solo_s)
    return riders.select(
        "trip",
        # A rider who is picked up early does not wait.
        wait_s=(pl.col("pickup_s") - own["start_s"]).clip(0),
        # Legs are rounded one by one, so a ride can seem a second quicker than the direct way.
        arrival_delay_s=(pl.col("dropoff_s") - arrival_alone_s).clip(0),
    )


def count_passengers(
    trips: pl.DataFrame, shared: pl.DataFrame, times: TravelTimes, *, threads: int = 1
) -> PassengerDay:
    """Count one day's trips by their delays, their hour and their origin."""
    delays = trip_delays(trips, shared, times, threads=threads)
    everyone = trips.select(
        "origin",
        trip=pl.int_range(pl.len(), dtype=pl.Int64),
        hour=pl.col("start").dt.hour(),
        shared_trips=pl.Series(is_shared(shared, len(trips)), dtype=pl.Int64),
    ).join(delays, on="trip", how="left")
    trip_count = pl.len().cast(pl.Int64).alias("trips")
    sums = (trip_count, pl.col("shared_trips", "wait_s", "arrival_delay_s").sum())
    seconds = delays.select(wait="wait_s", arrival_delay="arrival_delay_s").unpivot(
        variable_name="measure", value_name="seconds"
    )
    return PassengerDay(
        seconds.group_by("measure", "seconds").agg(trip_count).sort("measure", "seconds"),
        everyone.group_by("hour").agg(*sums).sort("hour"),
        everyone.group_by("origin").agg(*sums).sort("origin"),
    )


def tabulate_passengers(
    days: PassengerDay, network: StreetGraph, *, square_m: int
) -> dict[str, pl.DataFrame]:
    """Return the tables about passengers by name, from the rows of every day's `count_passengers`."""
    delays = add_up(days.delays, "measure", "seconds")
    return {
        "passengers": summarise_delays(delays),
        "passenger_delays": with_cumulative(delays),
        "sharing_by_hour": with_shares(add_up(days.hours, "hour")),
        "sharing_by_place": with_shares(by_square(add_up(days.places, "origin"), network, square_m=square_m)),
    }


def add_up(counts: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """Group the rows by `keys`, and sum all other columns."""
    return counts.group_by(keys).agg(pl.all().sum()).sort(keys)


def with_cumulative(delays: pl.DataFrame) -> pl.DataFrame:
    """Add the share of shared trips at or under each number of `seconds`."""
    return delays.with_columns(cumulative_pct=(100 * TRIPS.cum_sum() / TRIPS.sum()).over("measure").round(4))


def summarise_delays(delays: pl.DataFrame) -> pl.DataFrame:
    """Return a row for each measure of delay, over the trips that share. The others are not delayed."""
    seconds = pl.col("seconds")
    percentiles = {
        name: seconds.filter(100 * TRIPS.cum_sum() >= percent * TRIPS.sum()).first()
        for name, percent in (("median_s", 50), ("p90_s", 90), ("longest_s", 100))
    }
    return (
        delays.group_by("measure")
        .agg(
            shared_trips=TRIPS.sum(),
            none_pct=ratio(100 * TRIPS.filter(seconds == 0).sum(), TRIPS.sum()),
            mean_s=ratio((seconds * TRIPS).sum(), TRIPS.sum()),
            **percentiles,
        )
        .sort("measure", descending=True)
    )


def with_shares(counts: pl.DataFrame) -> pl.DataFrame:
    """Turn `COUNTS` into the share of trips that are shared, and the mean delays of those."""
    return counts.with_columns(
        shared_trips_pct=shared_trips_pct(2),
        **{f"mean_{measure}_s": ratio(pl.col(f"{measure}_s"), SHARED) for measure in MEASURES},
    ).drop("wait_s", "arrival_delay_s")


def by_square(places: pl.DataFrame, network: StreetGraph, *, square_m: int) -> pl.DataFrame:
    """Add up the counts by origin in squares. A square is named by the `lat` and `lon` of its centre."""
    ground, origin = LocalPlane.around(network.lat, network.lon), places["origin"].to_numpy()
    centres_m = (
        np.floor(ground.metres(network.lat[origin], network.lon[origin]) / square_m) + 0.5
    ) * square_m
    lat, lon = ground.degrees(centres_m)
    squares = places.group_by(lat=pl.Series(lat.round(6)), lon=pl.Series(lon.round(6))).agg(
        pl.col(COUNTS).sum()
    )
    return squares.select("lat", "lon", pl.lit(square_m).alias("side_m"), *COUNTS).sort("lat", "lon")
