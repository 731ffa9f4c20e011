import random
from pathlib import Path

import polars as pl
import pytest

from shareability.errors import InputError
from shareability.trips.days import split_into_days
from shareability.trips.read.summary import ReadingSummary
from shareability.trips.settings import TripSettings
from shareability.trips.snap import snap_trips
from tests.trips.town import TOWN, as_rows, load, make_trips, write

DAYS = ["2021-07-23", "2021-07-24", "2021-07-26"]


@pytest.fixture
def trips(tmp_path):
    rows = as_rows(
        [trip for day in DAYS for trip in make_trips(40, day=day)] + make_trips(1, day="2001-01-01")
    )
    rows[0][2:4] = 51.5, -0.1
    random.Random(0).shuffle(rows)
    return write(tmp_path / "trips.csv", rows)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_snapping_each_day_equals_loading_all_at_once(tmp_path, trips):
    summary = split_into_days([trips], tmp_path / "days", TripSettings())
    assert summary.days == dict.fromkeys(DAYS, 40)
    assert sorted(contents(tmp_path / "days")) == [f"{day}.parquet" for day in DAYS]
    days = [pl.read_parquet(tmp_path / "days" / f"{day}.parquet") for day in DAYS]
    assert pl.concat(snap_trips(day, TOWN, TripSettings()).trips for day in days).equals(load(trips).trips)
    assert ReadingSummary.model_validate_json(summary.model_dump_json()) == summary
    assert summary.area == pytest.approx((-9.16, 38.72, -9.15, 38.73), abs=0.0002)


@pytest.mark.parametrize("held_rows", [0, 30, 10**6])
def test_the_bytes_do_not_depend_on_the_batches(tmp_path, trips, monkeypatch, held_rows):
    split_into_days([trips], tmp_path / "whole", TripSettings())
    monkeypatch.setattr("shareability.trips.read.spill_files._HELD_ROWS", held_rows)
    monkeypatch.setattr("shareability.files.text.BLOCK_BYTES", 2500)
    monkeypatch.setattr("shareability.trips.read.scan.BATCH_ROWS", 7)
    split_into_days([trips], tmp_path / "pieces", TripSettings())
    assert contents(tmp_path / "whole") == contents(tmp_path / "pieces")


def test_a_day_that_goes_to_disk_whole_has_the_same_bytes(tmp_path, trips, monkeypatch):
    split_into_days([trips], tmp_path / "held", TripSettings())
    monkeypatch.setattr("shareability.trips.read.spill_files._HELD_ROWS", 0)
    split_into_days([trips], tmp_path / "spilled", TripSettings())
    assert contents(tmp_path / "held") == contents(tmp_path / "spilled")


def test_an_unchanged_day_keeps_its_file_and_a_vanished_one_loses_it(tmp_path, trips):
    later = write(tmp_path / "later.csv", as_rows(make_trips(day="2021-08-01")))
    split_into_days([trips, later], tmp_path / "days", TripSettings())
    before = (tmp_path / "days" / f"{DAYS[0]}.parquet").stat()
    split_into_days([trips], tmp_path / "days", TripSettings())
    assert (tmp_path / "days" / f"{DAYS[0]}.parquet").stat().st_ino == before.st_ino
    assert len(contents(tmp_path / "days")) == 3


def test_a_failure_leaves_nothing_behind(tmp_path, trips, monkeypatch):
    monkeypatch.setattr("shareability.trips.read.scan.BATCH_ROWS", 1)
    (tmp_path / "broken.gz").write_bytes(b"\x1f\x8b\x08")
    with pytest.raises(InputError, match=r"broken\.gz"):
        split_into_days([trips, tmp_path / "broken.gz"], tmp_path / "days", TripSettings())
    assert contents(tmp_path / "days") == {}


def test_a_full_disk_is_named_and_leaves_nothing_behind(tmp_path, trips, monkeypatch):
    if not Path("/dev/full").exists():
        pytest.skip("needs /dev/full")
    write_parquet = pl.DataFrame.write_parquet
    monkeypatch.setattr(
        pl.DataFrame, "write_parquet", lambda rows, _, **k: write_parquet(rows, "/dev/full", **k)
    )
    with pytest.raises(InputError, match=r"days: cannot be written .*No space left.*Free some space"):
        split_into_days([trips], tmp_path / "days", TripSettings())
    assert contents(tmp_path / "days") == {}
