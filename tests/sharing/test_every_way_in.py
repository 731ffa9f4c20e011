"""Larger rides, boarding time and fares, through the command line, Python and the questions."""

import json

import polars as pl
import pytest

import shareability
from shareability.config import parse_config
from shareability.streets.formats.prepared import write_prepared
from tests.commands import shareability_command
from tests.sharing.towns import CLASSES, town

pytestmark = pytest.mark.filterwarnings("ignore::shareability.CheckWarning")
FARES = {"per_minute": 0.72, "discount": 0.2, "riders": CLASSES, "early": True, "cost_per_hour": 40}
SETTING = {"delay_s": 90, "window_s": 60, "k": 5, "boarding_s": 5}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    trips, times, _ = town(0, 120, span_s=400)
    write_prepared(times.network, folder / "network")
    trips.select(pl.col("start").alias("pickup_time"), "origin", "destination").write_csv(
        folder / "trips.csv"
    )
    return folder


@pytest.fixture(scope="module")
def inputs(folder):
    streets = shareability.read_streets(folder / "network")
    return shareability.read_trips(folder / "trips.csv", streets), streets


def test_match_and_python_give_the_same_rides_and_money(folder, inputs):
    (folder / "fares.json").write_text(json.dumps({"fares": FARES, "sharing": {"boarding_s": 5}}))
    flags = (
        "--network network --delay 90 --window 60 --k 5 --objective max-profit --configfile fares.json --json"
    )
    done = shareability_command("match", "trips.csv", *flags.split(), cwd=folder)
    assert done.returncode == 0, done.stderr
    network = shareability.link_trips(*inputs, **SETTING, fares=FARES)
    summary = shareability.choose_rides(network, objective="max-profit").summary()
    assert summary.items() <= json.loads(done.stdout).items()
    assert summary["profit"] > summary["profit_alone"]

    sweep = shareability.sweep_discounts(*inputs, **SETTING, fares=FARES | {"discounts": [0.4]})
    assert sweep.table["discount"].to_list() == [0.2, 0.2, 0.4, 0.4]
    row = sweep.table.filter(discount=0.2, objective="max-profit").row(0, named=True)
    assert all(row[name] == summary[name] for name in ("saved_time_pct", "revenue", "cost", "riders_gain"))


def test_what_follows_from_the_rides_counts_every_trip_and_every_stop(inputs, tmp_path):
    rides = shareability.choose_rides(shareability.link_trips(*inputs, **SETTING, fares=FARES))
    assert rides.table()["fourth"].count() > 0

    alone, pooled = rides.fleet().tables["fleet_by_day"].sort("pooled").iter_rows(named=True)
    stops_s = 2 * 5 * rides.trip_count
    assert alone["occupied_s"] == rides.solo_s + stops_s
    driven_s = rides.stops().group_by("ride").agg(pl.col("time").last() - pl.col("time").first())["time"]
    single_s = rides.solo_s - rides.network.solo_s[rides.groups.members[rides.groups.members >= 0]].sum()
    last_stops_s = 5 * (rides.ride_count + 2 * (rides.trip_count - rides.shared_trips))
    assert pooled["occupied_s"] == driven_s.dt.total_seconds().sum() + single_s + last_stops_s

    delays = rides.delays().table
    assert delays["shared_trips"].to_list() == [rides.shared_trips] * 2
    assert delays["longest_s"].max() <= 90

    rides.to_file(tmp_path / "rides.geojson")
    features = json.loads((tmp_path / "rides.geojson").read_text())["features"]
    trips = [row for each in features for key, row in each["properties"].items() if key.endswith("_trip")]
    assert len(set(trips) - {None}) == rides.shared_trips


def test_the_sweep_of_sizes_agrees_with_single_settings(inputs):
    table = shareability.sweep_sizes(*inputs, delay_s=90, window_s=60, k=4, boarding_times_s=[20]).table
    assert table.select("boarding_s", "k").rows() == [(b, k) for b in (0, 20) for k in (2, 3, 4)]
    network = shareability.link_trips(*inputs, delay_s=90, window_s=60, k=3, boarding_s=20)
    row = table.filter(boarding_s=20, k=3).row(0, named=True)
    assert row["saved_s"] == shareability.choose_rides(network).saved_s
    assert row["links_of_k"] == len(network.triples.weight) > 0


def test_trips_with_no_recorded_fare_are_counted_in_a_warning(inputs):
    trips, streets = inputs
    recorded = trips.with_columns(fare=pl.when(pl.col("row") >= 30).then(8.0))
    with pytest.warns(shareability.CheckWarning, match="30 of 120 trips have no recorded fare"):
        shareability.link_trips(recorded, streets, delay_s=60, fares={"value_of_time": 10})


def test_fares_reach_every_setting_of_a_study_unless_they_are_for_the_sweep_only():
    everywhere, sweep_only = (parse_config({"fares": FARES | {"sweep_only": only}}) for only in (False, True))
    assert all(rules.fares for rules in everywhere.main_rules())
    assert sweep_only.main_rules() == parse_config({}).main_rules()
    assert sweep_only.headline_rules(with_fares=True) == everywhere.headline_rules()
