"""The study, the commands and Python give the same counts and the same checks."""

import json
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import yaml

import shareability
from shareability.config import parse_config
from shareability.demo.generating import generate_demo
from shareability.demo.settings import DemoSettings
from shareability.pipeline.calendar import Calendar
from shareability.pipeline.unused import unused_by_study
from shareability.streets.formats.prepared import write_prepared
from shareability.trips.willingness import willing_riders
from tests.commands import shareability_command

ONE_SETTING = {
    "sharing": {
        "oracle": {"delays_s": []},
        "online": {"delays_s": [300], "k": 2},
        "dispatch": {"enabled": False},
        "windows": {"windows_s": []},
    },
    "figures": {"paper": False},
    **{
        name: {"enabled": False}
        for name in ("saturation", "structure", "fleet", "traffic", "passengers", "scaling", "reliability")
    },
}
COUNTS = ("trips", "links", "solo_s", "saved_s")


@pytest.fixture
def morning(tmp_path, monkeypatch):
    """A town's map, the same with times of free flow, and the trips of one morning."""
    monkeypatch.chdir(tmp_path)
    generate_demo(tmp_path, DemoSettings(days=1, trips_per_day=3000, avenues=4, streets=20, dirty_share=0))
    trips = pl.read_csv("trips.csv", infer_schema=False)
    start = next(name for name in trips.columns if "pickup" in name and "time" in name)
    trips.filter(pl.col(start).str.slice(11, 2).is_in(["07", "08", "09"])).write_csv("trips.csv")
    streets = shareability.read_streets("city.osm")
    write_prepared(replace(streets, times_s={"weekday": np.tile(streets.length_m[:, None] / 30, 24)}), "fast")


def by_study(source, options):
    keys = ONE_SETTING | {"streets": {"source": source}, "trips": {"files": "trips.csv", **options}}
    Path("study.yaml").write_text(yaml.safe_dump(keys))
    tables = "results/study/tables/sharing.csv", "results/study/tables/checks.csv"
    done = shareability_command("run", "--configfile", "study.yaml", "--cores", 1, *tables)
    assert done.returncode == 0, done.stderr
    counts = pl.read_csv(tables[0]).filter(objective="min-time").select(COUNTS).row(0)
    return counts, set(pl.read_csv(tables[1]).rows())


def by_command(source):
    words = "trips.csv", "--network", source, "--delay", 300, "--window", 60, "--configfile", "study.yaml"
    result = json.loads(shareability_command("match", *words, "--json").stdout)
    return tuple(result[name] for name in COUNTS), {tuple(check.values()) for check in result["checks"]}


def by_python(source, options):
    with warnings.catch_warnings(record=True, action="always") as raised:
        streets = shareability.read_streets(source)
        trips = shareability.read_trips("trips.csv", streets, **options)
        curve = shareability.sweep_delays(trips, streets, delays_s=[300], window_s=60)
    checks = [each.message.check for each in raised if each.category is shareability.CheckWarning]
    return curve.table.select(COUNTS).row(0), {(check.id, check.level, check.message) for check in checks}


@pytest.mark.parametrize(
    ("source", "options", "expected"),
    [
        ("fast", {"time_zone": "UTC"}, {"street-times", "short-days"}),
        (
            "city.osm",
            {"time_zone": "UTC", "adjust": {"trips_per_day": 900, "rounded_share": 0.5}},
            {"short-days"},
        ),
    ],
)
def test_all_three_ways_agree(morning, source, options, expected):
    counts, checks = by_study(source, options)
    assert expected <= {check[0] for check in checks}
    assert by_command(source) == (counts, checks)
    assert by_python(source, options) == (counts, checks)


def test_the_busiest_day_is_the_earliest_whole_day_with_the_most_trips():
    calendar = Calendar({"2024-03-08": 7, "2024-03-06": 7, "2024-03-05": 9, "2024-03-07": 2}, ["2024-03-05"])
    assert calendar.choose("busiest") == ["2024-03-06"]
    assert calendar.choose("whole") == ["2024-03-06", "2024-03-07", "2024-03-08"]


@pytest.mark.filterwarnings("ignore")
def test_willingness_is_steady_and_reaches_the_live_fleet(morning):
    streets = shareability.read_streets("fast")
    trips = shareability.read_trips("trips.csv", streets)
    few, half = (willing_riders(trips, share, seed=3) for share in (0.3, 0.5))
    assert 0.2 < few.mean() < 0.4 and half[few].all()
    renumbered = trips[1:].with_columns(pl.col("row") - 1)
    assert (willing_riders(renumbered, 0.5, seed=3) == half[1:]).all()
    shared = (
        shareability.simulate(trips, streets, vehicles=5, willing_share=share).summary()["shared_pct"]
        for share in (0, 1)
    )
    assert next(shared) == 0 < next(shared)


def test_keys_that_reach_no_result_are_named():
    own_data = {"trips": {"files": "trips.csv"}, "streets": {"source": "city.osm"}}
    config = parse_config(own_data | {"demo": {"days": 3}, "fleet": {"enabled": False, "longest_gap_s": 5}})
    named = [check.message.split()[0] for check in unused_by_study(config, has_passengers=True)]
    assert named == ["fleet.longest_gap_s", "demo.days"]
