import numpy as np
import polars as pl
import pytest

from shareability.analysis.passengers import (
    COUNTS,
    add_up,
    by_square,
    count_passengers,
    summarise_delays,
    trip_delays,
    with_shares,
)
from shareability.geo.distances import distance_m
from tests.analysis.towns import grid_town, seconds_at


def slow_delays(day):
    delays = {}
    for ride, trip, stop, _, time_s, _ in day.shared.iter_rows():
        own, lead = day.trips.row(trip, named=True), day.trips.row(day.rides["first"][ride], named=True)
        solo_s = seconds_at(day.town, lead["start"])[own["origin"], own["destination"]]
        delays.setdefault(trip, []).append(time_s - own["start_s"] - (solo_s if stop == "dropoff" else 0))
    return delays


def test_delays_follow_from_the_stops_and_keep_within_the_rules(day):
    delays = trip_delays(day.trips, day.shared, day.times)
    assert {trip: both for trip, *both in delays.iter_rows()} == slow_delays(day)
    assert all(0 <= wait_s <= late_s <= day.rules.delay_s for _, wait_s, late_s in delays.iter_rows())


def test_hours_and_places_count_every_trip(day):
    counted, delays = count_passengers(day.trips, day.shared, day.times), slow_delays(day)
    for table, keys in ((counted.hours, day.trips["start"].dt.hour()), (counted.places, day.trips["origin"])):
        expected = {key: np.zeros(4) for key in keys}
        for trip, key in enumerate(keys):
            expected[key] += [1, trip in delays, *delays.get(trip, (0, 0))]
        assert {key: counts for key, *counts in table.iter_rows()} == {
            key: list(row) for key, row in expected.items()
        }


def test_the_summary_equals_statistics_of_single_trips(day):
    summary = summarise_delays(count_passengers(day.trips, day.shared, day.times).delays)
    for row, seconds in zip(summary.to_dicts(), np.array(list(slow_delays(day).values())).T, strict=True):
        percentiles = np.percentile(seconds, [50, 90, 100], method="inverted_cdf").tolist()
        assert [row["median_s"], row["p90_s"], row["longest_s"]] == percentiles
        assert (row["mean_s"], row["none_pct"]) == pytest.approx(
            (seconds.mean(), 100 * np.mean(seconds == 0)), abs=0.051
        )


def test_days_pool_by_counts_and_not_by_percentages():
    days = pl.DataFrame([(8, 10, 10, 100, 200), (8, 90, 0, 0, 0)], schema=["hour", *COUNTS], orient="row")
    assert with_shares(add_up(days, "hour")).rows() == [(8, 100, 10, 10.0, 10.0, 20.0)]


@pytest.mark.parametrize(("lat", "lon"), [(60, 25), (-17, 179.995)])
def test_squares_hold_their_trips_anywhere_on_earth(lat, lon):
    town = grid_town(0, lat=lat, lon=lon)
    places = pl.DataFrame(
        {"origin": range(25)} | {count: [2**node for node in range(25)] for count in COUNTS}
    )
    squares = by_square(places, town, square_m=700)
    assert squares["trips"].sum() == 2**25 - 1
    assert len(squares) == 4
    for square in squares.iter_rows(named=True):
        inside = [node for node in range(25) if square["trips"] >> node & 1]
        assert (
            distance_m(town.lat[inside], town.lon[inside], square["lat"], square["lon"]).max()
            <= 700 / 2**0.5 + 1
        )
