from datetime import datetime, timedelta

import polars as pl
import pytest

from shareability.analysis.occupancy import measure_occupancy, with_empty_driving
from shareability.analysis.settings import OccupancySettings
from shareability.analysis.sharing import SETTING

SCHEMA = {"vehicle": pl.String, "start": pl.Datetime("ms"), "start_s": pl.Int64, "duration_s": pl.Int32}


def day(*trips):
    rows = [
        (cab, datetime(2024, 3, 5) + timedelta(seconds=start_s), start_s, lasts_s)
        for cab, start_s, lasts_s in trips
    ]
    return pl.LazyFrame(rows, schema=SCHEMA, orient="row")


def by_hour(*days):
    return measure_occupancy(days, OccupancySettings(off_service_gap_s=600)).by_hour


def test_gaps_are_per_cab_and_long_ones_are_off_service():
    trips = day(
        ("a", 0, 300), ("b", 100, 200), ("a", 400, 500), ("a", 3600, 100), ("b", 900, 100), (None, 5, 50)
    )
    assert by_hour(trips).rows() == [
        ("0", 1100, 700, 61.1111),
        ("1", 100, 0, 100),
        ("all", 1200, 700, 63.1579),
    ]


def test_a_gap_across_midnight_counts_once_in_the_hour_it_starts():
    table = by_hour(day(("a", 86_000, 300)), day(("a", 86_500, 100)), day())
    assert table.drop("occupied_pct").rows() == [("0", 100, 0), ("23", 300, 200), ("all", 400, 200)]


def test_overlaps_and_unusable_durations_add_no_time():
    trips = day(("a", 0, 300), ("a", 290, 100), ("a", 400, None), ("a", 500, 90_000), ("a", 700, 50))
    assert by_hour(trips).row(-1)[:3] == ("all", 450, 10)


@pytest.mark.parametrize(
    "records",
    [
        day(("a", 0, 60)).drop("vehicle"),
        day(("a", 0, None), ("a", 99, None)),
        day(("a", 0, 60), ("b", 99, 60)),
    ],
)
def test_records_that_show_no_gap_measure_nothing(records):
    assert by_hour(records).is_empty()


def test_empty_driving_uses_the_measured_share_or_says_that_it_assumes_one():
    sharing = pl.DataFrame(dict.fromkeys(SETTING, 1) | {"saved_time_pct": 40.0, "trips": 2, "solo_s": 200})
    columns = ("occupied_source", "saved_time_with_empty_pct")
    half = by_hour(day(("a", 0, 100), ("a", 300, 100)))
    assert with_empty_driving(sharing, half, 2).select(columns).row(0) == ("measured", 20)
    assert with_empty_driving(sharing, by_hour(), 0).select(columns).row(0) == ("assumed", 30)


def test_a_dropped_trip_is_time_on_service_that_saves_nothing():
    with_airport = by_hour(day(("a", 0, 100), ("a", 300, 100), ("a", 400, 600)))
    sharing = pl.DataFrame(dict.fromkeys(SETTING, 1) | {"saved_time_pct": 40.0, "trips": 2, "solo_s": 200})
    restated = with_empty_driving(sharing, with_airport, 2)
    # 80 s are saved, of 1,000 s on service.
    assert restated.select("occupied_pct", "studied_pct", "saved_time_with_empty_pct").row(0) == (80, 20, 8)
