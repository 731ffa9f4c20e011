"""Python gives the tables that the workflow stores."""

from dataclasses import replace
from datetime import timedelta

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import shareability
from shareability.files.stored import read_stored_table
from shareability.matching.graph import SINGLE
from shareability.matching.groups import Groups
from shareability.sharing.stops import member_columns
from shareability.study.day_files import read_rides
from tests.finished import CONFIG

pytestmark = [pytest.mark.xdist_group("finished"), pytest.mark.filterwarnings("ignore:Note")]


def assert_as_stored(result, finished, tmp_path, **setting):
    for name, table in result.tables.items():
        table.write_csv(tmp_path / "ours.csv")
        stored = finished.table(name).filter(pl.lit(True), **setting)
        assert len(stored)
        assert_frame_equal(read_stored_table(tmp_path / "ours.csv"), stored, check_dtypes=False)


@pytest.mark.parametrize(
    ("model", "setting"),
    [
        ("oracle", {"delays_s": 120}),
        ("online", {"delays_s": [300, 120, 300], "window_s": 60, "k": 3}),
        ("dispatch", {"delays_s": range(120, 301, 180), "window_s": 60, "step_s": 60}),
    ],
)
def test_a_sweep_of_delays(finished, trips, streets, tmp_path, model, setting):
    with pytest.warns(shareability.CheckWarning, match="partial-day"):
        curve = shareability.sweep_delays(trips, streets, objective=["min-time", "max-trips"], **setting)
    assert_as_stored(curve, finished, tmp_path, model=model, k=setting.get("k", 2))


def test_saturation(finished, trips, streets, tmp_path):
    saturation = shareability.sweep_demand(trips, streets, kept_pct=[100, 50, 25, 12], repeats=1)
    assert_as_stored(saturation, finished, tmp_path)


def test_structure_and_scaling(finished, trips, streets, tmp_path):
    curve = shareability.sweep_delays(trips, streets, delays_s=[120])
    assert_as_stored(curve.structure(), finished, tmp_path, model="oracle")
    assert_as_stored(curve.scaling(), finished, tmp_path)


def test_live_fleets_and_one_of_them(finished, trips, streets, tmp_path):
    fleets = shareability.sweep_fleets(
        trips, streets, vehicles=[6, 20], capacities=4, busiest_hours=1, fares=CONFIG["fares"]
    )
    assert_as_stored(fleets, finished, tmp_path)
    row = fleets.table.row(0, named=True)
    hour = trips.filter(
        pl.col("start").dt.date() == row["day"], pl.col("start").dt.hour() == row["from_hour"]
    )
    service = shareability.simulate(hour, streets, vehicles=6)
    assert (service.summary()["served"], service.table["km"][0]) == (row["served"], row["km"])
    assert service.tables["service_by_time"].select("requests", "served").sum().row(0) == (
        len(hour),
        row["served"],
    )


@pytest.mark.parametrize("question", ["fleet", "traffic", "delays"])
def test_what_rides_mean_for_planners(finished, trips, streets, tmp_path, question):
    rides = shareability.choose_rides(shareability.link_trips(trips, streets, delay_s=300, window_s=60))
    assert (
        rides.saved_s == finished.table("sharing").filter(model="online", k=2, delay_s=300)["saved_s"].max()
    )
    # Optima tie, so the tables are compared on the study's own choice.
    days = [
        read_rides(path, rides.network.rules).with_columns(
            pl.col(member_columns(2)) + (trips["start"].dt.to_string() < path.stem).sum()
        )
        for path in sorted(finished.folder.glob("matchings/online-delay300-window60/*.parquet"))
    ]
    chosen = pl.concat(days).fill_null(SINGLE).cast(pl.Int32)
    groups = Groups(len(trips), chosen.select(member_columns(2)).to_numpy(), chosen["saving_s"].to_numpy())
    assert_as_stored(getattr(replace(rides, groups=groups), question)(), finished, tmp_path)


def test_a_ride_across_midnight_counts_once_on_its_first_date(day, streets):
    one = day.head(1)
    to_midnight_s = 86_400 - one["start"].dt.epoch("s")[0] % 86_400
    pair = pl.concat(
        one.with_columns(pl.col("start") + timedelta(seconds=later_s), pl.col("start_s") + later_s, row=row)
        for row, later_s in enumerate((to_midnight_s - 5, to_midnight_s + 5))
    ).cast(one.schema)
    rides = shareability.choose_rides(shareability.link_trips(pair, streets, delay_s=60))
    assert rides.fleet().tables["fleet_by_day"].select("day", "cabs").rows() == [
        ("2024-03-05", 2),
        ("2024-03-05", 1),
    ]
    assert rides.traffic().table["saved_pct"][0] == 50


def test_an_open_study_gives_its_tables_trips_and_figures(finished, trips, monkeypatch):
    monkeypatch.chdir(finished.folder.parents[1])
    study = shareability.open_study("town")
    assert_frame_equal(study.table("sharing"), finished.table("sharing"))
    assert_frame_equal(study.trips(), trips)
    assert len(study.trips("2024-03-07")) == 1 and study.streets().times_s
    assert [check.id for check in study.checks] == ["partial-day", "traffic-spread", "unused-setting"]
    assert "partial-day (note)" in repr(study)
    assert study.plot("fleet").axes[0].get_ylabel() == "Minimum fleet (cabs)"
    assert "OpenStreetMap" in study.plot("traffic").texts[0].get_text()
    for wrong, cure in (
        (lambda: study.table("shareing"), "Did you mean sharing"),
        (lambda: study.plot("flet"), "Did you mean fleet"),
        (lambda: shareability.open_study("results/twon"), "no such folder. Did you mean town"),
        (lambda: shareability.open_study("data"), "no finished study"),
    ):
        with pytest.raises(shareability.InputError, match=cure):
            wrong()


def test_a_study_that_the_first_release_stored_opens(tmp_path):
    from tests.promises.test_releases import FOLDERS, RESULTS, unpack

    study = shareability.open_study(unpack(FOLDERS[0], tmp_path) / RESULTS)
    assert all(study.table(name).width for name in study.table_names) and "not stored" in repr(study)
    row = study.table("sharing").filter(model="oracle", objective="min-time").row(0, named=True)
    assert (
        shareability.sweep_delays(study.trips(), study.streets(), delays_s=120).table["saved_s"][0]
        == row["saved_s"]
    )
    assert study.plot("fleet").axes
