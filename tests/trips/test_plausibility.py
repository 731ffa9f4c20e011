"""Guards that judge the trips by physics, and that weigh what is lost."""

import dataclasses
import datetime

import numpy as np
import pytest
import shapely

from shareability.trips import reasons
from shareability.trips.coverage import about_outages
from shareability.trips.loss import Distances, Loss
from shareability.trips.read.plausibility import about_speeds
from tests.trips.test_coverage import day
from tests.trips.town import (
    HEADER,
    SOUTH,
    TOWN,
    WEST,
    as_rows,
    levels,
    load,
    make_trips,
    messages,
    steps,
    write,
)

KM = np.random.default_rng(0).uniform(0.5, 9, 400)
SECONDS = 120 + KM / 18 * 3600


@pytest.mark.parametrize(
    ("seconds", "says"),
    [
        (SECONDS, None),
        (SECONDS / 4, None),
        (SECONDS / 60, "too fast"),
        (SECONDS * 60, "too slow"),
        (SECONDS + 7200, "another clock"),
        (np.where(np.arange(400) % 4, SECONDS, SECONDS / 60), "mix units"),
        (np.full(400, 900.0), "no longer than short ones"),
        (np.full(400, np.nan), None),
    ],
)
def test_durations_must_fit_distances(seconds, says):
    checks = list(about_speeds(KM, seconds))
    assert [says in check.message for check in checks] == ([True] if says else [])


def test_speeds_are_judged_between_nodes_too(tmp_path):
    rows = [[trip[0], 1000 * trip[1], 100 + trip[2], 100 + trip[3]] for trip in make_trips()]
    loaded = load(write(tmp_path / "trips.csv", rows, ["pickup_time", "duration_s", "origin", "destination"]))
    assert levels(loaded) == {"implausible-trips": "warning"}


def test_legs_that_follow_each_other_without_a_break_are_named(tmp_path):
    start = datetime.datetime(2021, 7, 23, 8, 0, 7)
    legs = [(start + datetime.timedelta(seconds=301 * at), 301, at, at + 1, "A") for at in range(30)]
    assert levels(load(write(tmp_path / "trips.csv", as_rows(legs)))) == {"empty-legs": "warning"}
    assert load(write(tmp_path / "trips.csv", as_rows(legs[::2]))).checks == []


def test_many_trips_without_passengers_are_named(tmp_path):
    rows = [[*row, at % 2] for at, row in enumerate(as_rows(make_trips()))]
    path = write(tmp_path / "trips.csv", rows, [*HEADER, "passengers"])
    assert levels(load(path)) == {"empty-legs": "warning"}
    assert load(path, drop={"passengers": 0}).checks == []


def test_overlapping_trips_of_a_vehicle_are_named_as_pooled(tmp_path):
    trips = [(*trip[:4], f"van {at // 20}") for at, trip in enumerate(make_trips(300))]
    assert levels(load(write(tmp_path / "trips.csv", as_rows(trips))))["already-pooled"] == "warning"


@pytest.fixture
def with_airport(tmp_path):
    rows = as_rows(make_trips(100))
    for row in rows[:5]:
        row[4:6] = SOUTH - 0.18, WEST
    # A fault of the GPS must not outweigh all the rest.
    rows[5][4:6] = 10.5, 20.5
    return write(tmp_path / "trips.csv", rows)


def test_a_few_long_trips_are_a_heavy_loss(with_airport):
    loaded = load(with_airport)
    assert levels(loaded) == {"heavy-loss": "warning"}
    assert "6 of 100 trips (6%) were dropped, and they hold 6" in messages(loaded)[0]
    assert "20 km south" in messages(loaded)[0]


def test_trips_outside_a_stated_boundary_are_scope_and_no_loss(with_airport):
    network = dataclasses.replace(
        TOWN, boundary=shapely.box(WEST - 0.01, SOUTH - 0.01, WEST + 0.1, SOUTH + 0.1)
    )
    loaded = load(with_airport, network)
    assert (levels(loaded), steps(loaded)[reasons.OUTSIDE_BOUNDARY]) == ({"study-area": "note"}, 6)


def test_a_lost_trip_of_unknown_length_counts_as_a_mean_one():
    distances = Distances(km={"kept": 12, reasons.TOO_FAR: 20}, measured={"kept": 6, reasons.TOO_FAR: 2})
    dropped = {reasons.OTHER_FLEET: 50, reasons.NO_PLACE: 2, reasons.TOO_FAR: 2}
    notes = Loss.weigh(60, dropped, [distances]).as_notes()
    assert (notes["kept_trips_pct"], notes["kept_km_pct"], notes["outside_boundary_trips"]) == (60, 30, 0)
    notes = Loss.weigh(70, dropped | {reasons.OUTSIDE_BOUNDARY: 10}, [distances]).as_notes()
    assert list(notes.values()) == [60, 30, 10, 30, 15]


@pytest.mark.parametrize(
    ("days", "time_zone", "says"),
    [
        (
            {15: day(2400), 16: day(2300, (0, 14), (15, 24)), 17: day(2400)},
            None,
            "03-16 in the hour from 14:00",
        ),
        ({15: day(2400), 16: day(2000, (0, 21)), 17: day(2400)}, None, "03-16 in the hour from 2"),
        ({16: day(2300, (0, 14), (15, 24))}, None, "03-16 in the hour from 14:00"),
        ({15: day(2400), 16: day(500), 17: day(2400)}, None, None),
        ({15: day(2000, (3, 24)), 16: day(2400), 17: day(2000, (0, 21))}, None, None),
        ({17: day(2400), 18: day(1500, (9, 24)), 19: day(1500, (9, 24)), 20: day(2400)}, None, None),
        ({25: day(2400), 26: day(2300, (0, 2), (3, 24))}, "Europe/Berlin", None),
        ({25: day(2400), 26: day(2300, (0, 2), (3, 24))}, "Asia/Tokyo", "03-26 in the hour from 02:00"),
        ({date: day(100, seed=date) for date in range(1, 30)}, None, None),
    ],
)
def test_an_outage_is_an_hour_far_below_like_days(days, time_zone, says):
    checks = list(about_outages({f"2023-03-{date:02}": starts for date, starts in days.items()}, time_zone))
    assert [says in check.message for check in checks] == ([True] if says else [])
