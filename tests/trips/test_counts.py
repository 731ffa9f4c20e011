"""Origin-destination tables, whose rows count trips."""

import polars as pl
import pytest

from shareability.errors import InputError
from shareability.trips import reasons
from shareability.trips.days import split_into_days
from shareability.trips.read.reader import read_records
from shareability.trips.settings import TripSettings
from tests.trips.test_zones import write_geojson
from tests.trips.town import levels, load, steps, write

HEADER = ["hour", "origin", "destination", "trips"]


def per_hour(loaded):
    return dict(loaded.trips.group_by(pl.col("start").dt.hour()).len().rows())


@pytest.mark.parametrize("name", ["trips", "count", "flow"])
def test_each_counted_trip_starts_at_its_own_moment_of_the_hour(tmp_path, name):
    rows = [[7, 100, 135, 200], [8, 101, 130, 40], [8, 102, 130, 0]]
    loaded = load(write(tmp_path / "od.csv", rows, [*HEADER[:3], name]))
    assert per_hour(loaded) == {7: 200, 8: 40}
    assert loaded.trips["start"].n_unique() > 220
    assert loaded.trips["start"].dt.minute().max() > 55
    assert sorted(loaded.trips["row"]) == list(range(240))
    assert steps(loaded) == {"rows read": 241, reasons.ZERO_COUNT: 1, "trips kept": 240}
    assert levels(loaded) == {"counted-trips": "note", "no-date": "note"}


def test_each_counted_trip_has_its_own_places_in_its_zones(tmp_path):
    path = write(
        tmp_path / "od.csv", [["2021-07-23", 7, 1, 2, 300]], ["date", "hour", "from_zone", "to_zone", "n"]
    )
    loaded = load(path, zones=write_geojson(tmp_path / "zones.geojson"), columns={"count": "n"})
    assert (per_hour(loaded), loaded.summary.days) == ({7: 300}, {"2021-07-23": 300})
    assert loaded.trips.n_unique(["origin", "destination"]) > 60


def test_a_period_is_no_duration(tmp_path):
    rows = [["07:00", "10:00", 100, 135, 300], ["22:00", "00:00", 100, 135, 100]]
    loaded = load(write(tmp_path / "od.csv", rows, ["start_time", "end_time", *HEADER[1:]]))
    assert (set(per_hour(loaded)), loaded.trips["duration_s"].count()) == ({7, 8, 9, 22, 23}, 0)


def test_fractions_are_rounded_at_random_and_steadily(tmp_path):
    rows = [[hour, 100 + at, 135, 0.25] for hour in range(24) for at in range(30)]
    whole, shorter = (
        load(write(tmp_path / "od.csv", some, HEADER)).trips.drop("row") for some in (rows, rows[30:])
    )
    assert whole.height == pytest.approx(180, abs=35)
    assert whole.filter(pl.col("start").dt.hour() > 0).equals(shorter)


def test_batches_and_day_files_do_not_change_the_draws(tmp_path, monkeypatch):
    path = write(tmp_path / "od.csv", [[7, 100, 135, 30], [8, 101, 130, 9], [7, 100, 135, 4]], HEADER)
    records, _ = read_records(path, TripSettings(), seed=3)
    monkeypatch.setattr("shareability.trips.read.counts.BATCH_ROWS", 7)
    split_into_days(path, tmp_path / "days", TripSettings(), seed=3)
    assert pl.read_parquet(tmp_path / "days/1970-01-01.parquet").equals(records)


def test_bad_counts_are_counted_or_refused(tmp_path):
    rows = [[7, 100, 135, count] for count in (3, "some", -2)]
    assert steps(load(write(tmp_path / "od.csv", rows, HEADER)))[reasons.BAD_COUNT] == 2
    with pytest.raises(InputError, match=r"'trips' holds .* too large for a count"):
        load(write(tmp_path / "od.csv", [[7, 100, 135, 5_000_000]], HEADER))


def test_a_number_beside_periods_is_named_as_a_possible_count(tmp_path):
    loaded = load(
        write(tmp_path / "od.csv", [[7, 100, 135, 12], [8, 100, 135, 30]], [*HEADER[:3], "Fahrten"])
    )
    assert (loaded.trips.height, levels(loaded)["unused-column"]) == (2, "warning")


@pytest.mark.parametrize(("written", "trips"), [("1,200", 1207), ("1.200", 1207), ("1.2e2", 127), ("2,0", 9)])
def test_counts_may_have_a_thousands_mark(tmp_path, written, trips):
    rows = [[7, 100, 135, 3], [8, 100, 135, 4], [9, 100, 135, f'"{written}"']]
    assert load(write(tmp_path / "od.csv", rows, HEADER)).trips.height == trips
