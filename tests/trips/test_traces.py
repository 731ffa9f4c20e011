"""Cutting GPS traces into trips."""

import datetime
import itertools
import random

import polars as pl
import pytest

from shareability.analysis.occupancy import measure_occupancy
from shareability.analysis.settings import OccupancySettings
from shareability.errors import InputError
from shareability.trips import reasons
from shareability.trips.read.reader import read_records
from shareability.trips.settings import TripSettings
from tests.trips.town import TOWN, levels, write

NOON = datetime.datetime(2021, 1, 23, 12, 0, 7)
HEADER = ["cab", "time", "lat", "lon", "occupied"]


def trace(flags, cab="a", step_s=60, step_degrees=0.0003):
    """A cab that drives north. An underscore is a point that is missing."""
    return [
        [
            cab,
            NOON + datetime.timedelta(seconds=at * step_s),
            f"{38.72 + at * step_degrees:.5f}",
            "-9.16001",
            flag,
        ]
        for at, flag in enumerate(flags)
        if flag != "_"
    ]


def cut(paths, **settings):
    records, summary = read_records(paths, TripSettings(**settings), network=TOWN)
    assert summary.rows_read == records.height + sum(summary.dropped.values())
    if records.is_empty():
        return [], summary
    since_s = (pl.col("start") - NOON).dt.total_seconds()
    return sorted(records.select("vehicle", since_s, "duration_s").rows()), summary


def obvious_trips(flags, cab):
    runs = [
        [at for at, _ in run]
        for flag, run in itertools.groupby(enumerate(flags), lambda each: each[1])
        if flag == "1"
    ]
    return [(cab, 60 * run[0], 60 * (run[-1] - run[0])) for run in runs if len(run) > 1]


@pytest.mark.parametrize("held_rows", [10, 10**6])
def test_shuffled_points_of_many_cabs_give_the_obvious_trips(tmp_path, monkeypatch, held_rows):
    monkeypatch.setattr("shareability.trips.read.spill_files._HELD_ROWS", held_rows)
    draw = random.Random(0)
    flags = {f"cab {number}": draw.choices("011", k=40) for number in range(20)}
    rows = [row for cab in flags for row in trace(flags[cab], cab)]
    draw.shuffle(rows)
    trips, summary = cut([write(tmp_path / f"{part}.csv", rows[part::2], HEADER) for part in (0, 1)])
    assert trips == sorted(trip for cab in flags for trip in obvious_trips(flags[cab], cab))
    assert len(trips) > 100
    assert summary.has_vehicles


@pytest.mark.parametrize(
    ("header", "order", "words"),
    [
        (None, [0, 1, 3, 2, 4], "01"),
        (None, [4, 2, 3, 1], "01"),
        (["Timestamp", "Latitude", "Longitude", "Status"], [1, 2, 3, 4], ["FREE", "POB"]),
        (["VehicleNum", "Stime", "Lng", "Lat", "OpenStatus"], [0, 1, 3, 2, 4], "01"),
        (["id", "gps_time", "y", "x", "for_hire"], range(5), "10"),
        (["taxi_id", "datetime", "lat", "lon", "passengers"], range(5), "03"),
    ],
)
def test_a_file_for_each_cab_in_any_layout(tmp_path, header, order, words):
    for cab, flags in (("17", "00111001100"), ("23", "01111000000")):
        rows = trace([words[int(flag)] for flag in flags], cab)[::-1]
        write(tmp_path / f"{cab}.txt", [[row[at] for at in order] for row in rows], header)
    assert cut(tmp_path)[0] == [("17", 120, 120), ("17", 420, 60), ("23", 60, 180)]


@pytest.mark.parametrize(
    ("flags", "motion", "expected", "reason"),
    [
        ("0010110", {}, [(240, 60)], reasons.ONE_POINT),
        ("011" + "_" * 20 + "110110", {}, [(1560, 60)], reasons.TRACE_GAP),
        ("0" + "1" * 300 + "0110", {}, [(18_120, 60)], reasons.STUCK_FLAG),
        ("0112110", {}, [(60, 240)], reasons.UNKNOWN_FLAG),
        ("0110110", {"step_s": 10, "step_degrees": 0.001}, [(10, 40)], None),
        ("0110110", {"step_s": 10, "step_degrees": 0.0001}, [(10, 10), (40, 10)], None),
    ],
)
def test_flicker_gaps_and_stuck_flags(tmp_path, flags, motion, expected, reason):
    trips, summary = cut(write(tmp_path / "trace.csv", trace(flags, **motion), HEADER))
    assert [trip[1:] for trip in trips] == expected
    lost = {
        each: rows
        for each, rows in summary.dropped.items()
        if each not in (reasons.EMPTY_POINT, reasons.LATER_POINT)
    }
    assert lost == ({reason: 1} if reason else {})


def test_a_wild_point_is_left_out_and_a_lasting_jump_loses_the_trip(tmp_path):
    rows = trace("0111001111000")
    for at in (3, 8, 9, 10, 11, 12):
        rows[at][3] = "-9.40001"
    trips, summary = cut(write(tmp_path / "trace.csv", [*rows, rows[1], ["a", "", 0, 0, 1]], HEADER))
    assert trips == [("a", 60, 60)]
    for reason in (reasons.WILD_POINT, reasons.TRACE_JUMP, reasons.REPEATED_POINT, reasons.BAD_POINT):
        assert summary.dropped[reason] == 1


def test_a_flag_that_is_not_understood_or_inverted_is_a_warning(tmp_path):
    path = write(tmp_path / "trace.csv", trace("0110220"), HEADER)
    assert levels(cut(path)[1]) == {"traces": "note", "occupancy-flag": "warning"}
    trips, summary = cut(path, traces={"occupied": [1, 2]})
    assert (len(trips), levels(summary)) == (2, {"traces": "note"})
    rows = trace("000111" * 30)
    for row, driven in zip(rows, itertools.accumulate(row[4] == "0" for row in rows), strict=True):
        row[2] = f"{38.72 + 0.001 * driven:.5f}"
    write(path, rows, HEADER)
    assert levels(cut(path)[1])["occupancy-flag"] == "warning"
    assert "occupancy-flag" not in levels(cut(path, traces={"occupied": 0})[1])


def test_a_trace_without_a_flag_says_what_it_lacks(tmp_path):
    with pytest.raises(InputError, match=r"points of a GPS trace, set trips\.columns\.occupied"):
        cut(write(tmp_path / "trace.csv", [row[:4] for row in trace("0110")], HEADER[:4]))


def test_empty_time_is_the_time_that_the_cab_was_seen_empty(tmp_path):
    flags = "0111" + "0" * 44 + "111" + "00" + "_" * 20 + "0111"
    records, _ = read_records(write(tmp_path / "trace.csv", trace(flags), HEADER), TripSettings())
    assert records["empty_s"].to_list() == [None, 45 * 60, 3 * 60]
    by_hour = measure_occupancy([records.lazy()], OccupancySettings()).by_hour
    assert by_hour.filter(hour="all").select("occupied_s", "empty_s").row(0) == (360, 48 * 60)
