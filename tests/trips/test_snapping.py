import numpy as np
import polars as pl
import pytest

from shareability.errors import ShareabilityError
from shareability.geo.distances import distance_m
from shareability.pipeline.inspection import inspect_trips
from shareability.trips import reasons
from shareability.trips.clean import cleaning_table
from shareability.trips.frame import TRIP_SCHEMA
from shareability.trips.read.reader import join_records
from shareability.trips.settings import TripSettings
from shareability.trips.snap import nearest_nodes, snap_trips
from tests.trips.town import HEADER, TOWN, as_rows, load, make_trips, network_at, place, steps, write


@pytest.mark.parametrize(("lat", "lon"), [(40.7, -74), (0, 0), (69.6, 18.9), (-16.8, 180)])
@pytest.mark.parametrize("radius_m", [30, 100, 2000])
def test_nearest_nodes_agree_with_measuring_every_distance(lat, lon, radius_m):
    random = np.random.default_rng(0)

    def scatter(count, spread):
        north, east = random.normal(0, spread, (2, count))
        return lat + north, (lon + east + 180) % 360 - 180

    network, points = network_at(*scatter(300, 0.005)), scatter(1500, 0.012)
    every_m = distance_m(points[0][:, None], points[1][:, None], network.lat, network.lon)
    expected = np.where(every_m.min(axis=1) < radius_m, every_m.argmin(axis=1), -1)
    assert 0 < (expected < 0).sum() < 1500
    assert nearest_nodes(network, *points, radius_m=radius_m).tolist() == expected.tolist()


@pytest.fixture
def dirty(tmp_path):
    start, here, there = "2021-07-23 12:00:07", place(0), place(1)
    end = "2021-07-23 12:01:07"
    rows = [
        ["yesterday", end, 0, 0, *there],
        ["2021-02-30 12:00:00", end, *here, *there],
        [start, "12 o'clock", *here, *there],
        [start, end, 0, 0, *there],
        [start, end, *here, 400, "inf"],
        [start, end, *here, there[0], f"{there[1]}x"],
        [start, start, here[0] - 0.000905, here[1], *there],
        [start, start, *here, *here],
        [start, "2021-07-23 12:01:06", *here, *there],
        [end, start, *here, *there],
        [start, end, here[0] - 0.000895, here[1], *there],
        [start, "", *here, *there],
    ]
    return write(tmp_path / "dirty.csv", rows + [row[:6] for row in as_rows(make_trips(8))], HEADER[:6])


def test_each_dropped_row_is_counted_under_its_first_reason(dirty):
    loaded = load(dirty)
    assert list(steps(loaded).items()) == [
        ("rows read", 20),
        (reasons.NO_PICKUP_TIME, 2),
        (reasons.BAD_DROPOFF_TIME, 1),
        (reasons.NO_PLACE, 3),
        (reasons.TOO_FAR, 1),
        (reasons.SAME_NODE, 1),
        (reasons.TOO_SHORT, 2),
        ("trips kept", 10),
    ]
    assert loaded.trips.drop("time_zone").schema == TRIP_SCHEMA
    assert sorted(loaded.trips["row"]) == list(range(10, 20))
    assert loaded.trips["start_s"].is_sorted()


def test_the_radius_and_the_minimum_duration_are_settings(dirty):
    counted = steps(load(dirty, snap_radius_m=101, min_duration_s=0))
    assert (counted["trips kept"], counted[reasons.TOO_SHORT]) == (12, 1)


def test_an_account_that_does_not_add_up_is_refused(dirty):
    with pytest.raises(ShareabilityError, match="20 rows were read, but 10 were kept and 6 dropped"):
        cleaning_table(load(dirty).summary, [], 10)


def test_inspect_shows_what_loading_does(dirty):
    text = " ".join(str(inspect_trips(dirty, TripSettings(), TOWN)).split())
    for step, rows in load(dirty).cleaning.iter_rows():
        assert f"{rows} {step}" in text
    for fact in (
        "comma-separated",
        "3 pickup_lat pickup_lat degrees",
        "on 1 day",
        "Europe/Lisbon",
        "latitude 38.71",
    ):
        assert fact in text
    assert "Without a network" in str(inspect_trips(dirty, TripSettings()))


def test_node_ids_match_exactly_before_loosely(tmp_path):
    network = network_at([38.72, 38.73, 38.74], [-9.1] * 3, ["007", "7", "depot"])
    rows = [["2021-07-23 12:00:07", origin, "depot"] for origin in ("007", " 7", "7.0", "8")]
    loaded = load(write(tmp_path / "trips.csv", rows, ["time", "origin", "destination"]), network)
    assert loaded.trips["origin"].to_list() == [0, 1, 1]
    assert steps(loaded)[reasons.UNKNOWN_NODE] == 1


def test_a_day_with_no_trips_is_a_valid_result():
    trips, dropped, _ = snap_trips(join_records([]), TOWN, TripSettings())
    assert trips.equals(pl.DataFrame(schema=TRIP_SCHEMA))
    assert (trips.schema, dropped) == (TRIP_SCHEMA, {})
