"""Real files of other cities and other tools."""

import polars as pl
import pytest

from shareability.pipeline.inspection import inspect_trips
from shareability.streets.build import build_streets
from shareability.streets.settings import StreetSettings
from shareability.trips import reasons
from shareability.trips.read.reader import read_records
from shareability.trips.settings import TripSettings
from tests.trips.town import levels, load, steps


def warnings(read):
    return {name for name, level in levels(read).items() if level == "warning"}


@pytest.mark.parametrize(
    ("name", "rows", "layout", "warned"),
    [
        ("chicago_taxi_2022_03.parquet", 14_636, "Chicago", {"rounded-times", "centroids", "heavy-loss"}),
        ("mexico_city_2016.csv.gz", 12_694, "", {"twelve-hour-clock", "clock-change"}),
        ("mornings_2016-02", 158_671, "", set()),
        ("fleetpy_example_400.csv", 400, "FleetPy", set()),
        ("cabspotting", 70_128, "cabspotting", set()),
        ("shanghai_traces_2007-02-20.tar.gz", 299_689, "SUVnet (Shanghai)", {"occupancy-flag"}),
    ],
)
def test_a_sample_is_read_with_no_settings(data, name, rows, layout, warned):
    found = inspect_trips(data / "samples" / name)
    assert (found.summary.rows_read, found.summary.formats[0].layout, warnings(found)) == (
        rows,
        layout,
        warned,
    )
    assert ("partial-day" in levels(found)) == name.startswith(("mexico", "cabspotting"))


def test_cabspotting_gives_the_runs_of_occupied_points_within_two_percent(data):
    records, _ = read_records(data / "samples/cabspotting", TripSettings())
    trips = dict(records["vehicle"].value_counts().rows())
    assert trips == pytest.approx({"abboip": 925, "aiwalb": 858, "akgicjud": 1027}, rel=0.02)


def test_porto_keeps_its_cars(data):
    records, summary = read_records(data / "samples/matsim_porto_output_trips.csv.gz", TripSettings(crs=3857))
    assert (summary.rows_read, records.height, summary.dropped) == (
        16_874,
        12_240,
        {reasons.OTHER_MODE: 4634},
    )
    assert (summary.formats[0].layout, summary.time_zone) == ("MATSim", "Europe/Lisbon")


def test_chicago_uses_the_areas_that_the_shapes_are_of(data):
    settings = TripSettings(zones=str(data / "maps/chicago-community-areas"))
    found = inspect_trips(data / "samples/chicago_taxi_2022_03.parquet", settings)
    assert found.summary.formats[0].columns["pickup_zone"] == "'pickup_community_area'"
    assert (found.summary.location_kind, "centroids" in levels(found)) == ("zone", False)


def test_fleetpys_requests_are_on_its_network(data):
    network = build_streets(data / "maps/fleetpy-network", StreetSettings()).network
    assert steps(load(data / "samples/fleetpy_example_400.csv", network)) == {
        "rows read": 400,
        "trips kept": 400,
    }


def test_fleetpys_reservations_start_at_their_earliest_pickup(data):
    path = data / "samples/fleetpy_example_100_reservation.csv"
    records, summary = read_records(path, TripSettings())
    written = pl.read_csv(path)
    assert records["start_s"].to_list() == written["earliest_pickup_time"].to_list()
    booked = written.filter(pl.col("rq_time") < pl.col("earliest_pickup_time"))["rq_time"]
    assert (records["booked_s"].drop_nulls().to_list(), len(booked), warnings(summary)) == (
        booked.to_list(),
        20,
        set(),
    )


def test_real_trips_fit_their_map_until_they_are_moved(data):
    network = build_streets(data / "reference/network", StreetSettings()).network
    assert warnings(load(data / "reference/trips.csv.gz", network)) == set()
    records, _ = read_records(data / "formats/no-dropoff-time_2016-02-08.csv.gz", TripSettings())
    records = records.drop("start_s", "duration_s")
    assert warnings(load(records, network)) == set()
    moved = records.with_columns(records["pickup_lat"] + 0.002, records["dropoff_lat"] + 0.002)
    assert any("220 m to the north." in check.message for check in load(moved, network).checks)
