import json
import sys
from pathlib import Path

import polars as pl
import pytest

from shareability import cli
from shareability.service.settings import Terms
from shareability.streets.formats.prepared import write_prepared
from tests.service.obvious import follow_stops
from tests.service.towns import town

CASES = Path(__file__).parents[1] / "cases"
PLACE = town(0, 60, span_s=900)


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    """Run `simulate` in a folder with a small town's files. Return its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    write_prepared(PLACE.times.network, "network")
    columns = pl.col("start").alias("pickup_time"), "origin", "destination", "passengers"
    PLACE.trips.sort("row").select(*columns).write_csv("trips.csv")

    def call(line, trips="trips.csv", network="network"):
        words = ["simulate", str(trips), "--network", str(network), *line.split()]
        words += ["--set", "trips.time_zone=America/New_York"]
        monkeypatch.setattr(sys, "argv", ["shareability", *words])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code, *capsys.readouterr()

    return call


def test_the_written_log_bears_out_the_printed_result(call):
    Path("starts.csv").write_text("node\n3\n3\n7\n")
    status, out, _ = call(
        "--starts starts.csv --capacity 3 --wait 200 --delay 400 --step 20 --boarding 5 --count passengers "
        "--stops stops.csv --requests requests.csv --json --strict"
    )
    result, stops = json.loads(out), pl.read_csv("stops.csv", try_parse_dates=True)
    terms = Terms(
        vehicles=3, capacity=3, wait_s=200, delay_s=400, step_s=20, boarding_s=5, count="passengers"
    )
    assert (status, [check["id"] for check in result["checks"]]) == (0, ["short-days"])
    assert terms.model_dump().items() <= result.items()
    assert stops.columns == ["vehicle", "stop", "trip", "node", "time"]
    assert stops.filter(stop="start")["node"].to_list() == [3, 3, 7]
    assert (
        len(follow_stops(stops, PLACE, terms))
        == result["served"]
        == pl.read_csv("requests.csv")["served"].sum()
    )


def test_a_config_gives_what_the_flags_leave_out(call):
    Path("study.yaml").write_text(
        "service: {vehicles: 2, capacities: 3, wait_s: 100, delay_s: 200, busiest_hours: 2}"
    )
    result = json.loads(call("--configfile study.yaml --delay 300 --json")[1])
    assert [result[key] for key in ("vehicles", "capacity", "wait_s", "delay_s")] == [2, 3, 100, 300]
    assert [check["id"] for check in result["checks"]] == ["short-days", "unused-setting"]


def test_the_fares_of_those_served_and_the_cost_of_all_driving_are_reported(call):
    keys = (
        "--set fares.base=10 --set fares.discount=0.2 --set fares.value_of_time=12 --set fares.cost_per_km=2"
    )
    result = json.loads(
        call(f"--vehicles 3 --requests requests.csv --json --set sharing.boarding_s=5 {keys}")[1]
    )
    shared = pl.read_csv("requests.csv")["shared"].sum()
    assert 0 < shared < result["served"] < result["requests"]
    assert result["revenue"] == 10 * result["served"] - 2 * shared
    assert (result["cost"], result["boarding_s"]) == (2 * result["km"], 5)


def test_a_pilot_is_described_by_its_tables(call):
    Path("cabs.csv").write_text("node,capacity,shift_start,shift_end\n3,8,09:00,10:00\n")
    Path("points.csv").write_text("node\n0\n3\n6\n9\n")
    keys = "--set service.meeting_points=points.csv --set service.walk_m=500 --set service.spread=0.3"
    status, out, _ = call(f"--starts cabs.csv --traffic random --delay 1500 --requests requests.csv {keys}")
    reasons = pl.read_csv("requests.csv")["reason"].drop_nulls().unique()
    assert (status, "1 cab of capacity 8" in out, "late" in out, "mean walk" in out) == (0, True, True, True)
    assert len(reasons) > 1
    assert all(reason in out for reason in reasons)


def test_strict_fails_on_a_warning(call):
    status, out, errors = call("--vehicles 2 --capacity 2 --count passengers --strict")
    assert (status, "large-parties" in errors, "every promise kept" in out) == (3, True, True)


def test_a_fleet_that_serves_nobody_says_so(call):
    status, out, _ = call("--vehicles 1 --wait 0 --step 3600")
    assert (status, "0.00%" in out) == (0, True)


@pytest.mark.parametrize(("season", "last"), [("spring", "03:08:00"), ("autumn", "01:08:00")])
def test_stop_times_follow_a_change_of_the_clocks(call, season, last):
    files = {"trips": CASES / f"clock-change-{season}.csv", "network": CASES / "clock-change-network"}
    Path("starts.csv").write_text("node\n0\n")
    assert call("--starts starts.csv --stops stops.csv", **files)[0] == 0
    assert pl.read_csv("stops.csv").filter(stop="dropoff")["time"][-1].endswith(last)


@pytest.mark.parametrize(
    ("line", "starts", "message"),
    [
        ("", "", "There are no cabs"),
        ("--vehicles 0", "", "--vehicles"),
        ("--vehicles 1 --capacity 0", "", "--capacity"),
        ("--vehicles 1 --step 0", "", "step_s is 0"),
        ("--vehicles 1 --wait -1", "", "wait_s is -1"),
        ("--vehicles 1 --stops trips.csv", "", "is one of the inputs"),
        ("--vehicles 1 --stops a.csv --requests a.csv", "", "a file of its own"),
        ("--starts starts.csv", "node\n3\n99\n", "starts.csv: cab 1 starts at 99"),
        ("--starts starts.csv", "cab,node\na,3\nb,\n", "starts.csv: cab 1 starts at an empty cell"),
        ("--starts starts.csv", "place\n3\n", "no column `node`"),
        ("--starts starts.csv", "node\n", "lists no cabs"),
        ("--starts starts.csv --vehicles 2", "node\n3\n", "lists 1 cabs, but --vehicles is 2"),
        ("--starts missing.csv", "", "missing.csv"),
    ],
)
def test_bad_input_exits_2_with_its_cause(call, line, starts, message):
    Path("starts.csv").write_text(starts)
    status, out, errors = call(line)
    assert (status, out) == (2, "")
    assert message in errors
