import json
import sys
from pathlib import Path

import polars as pl
import pytest

import shareability
from shareability import cli
from shareability.streets.formats.prepared import write_prepared
from shareability.study import launching
from tests.sharing.obvious import replay
from tests.sharing.towns import town


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    """Run the command line in a folder with a small town's files. Return its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    trips, times, _ = town(0, 80)
    write_prepared(times.network, "network")
    trips.sort("row").select(pl.col("start").alias("pickup_time"), "origin", "destination").write_csv(
        "trips.csv"
    )

    def call(line):
        monkeypatch.setattr(sys, "argv", ["shareability", *line.split()])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        return ended.value.code, *capsys.readouterr()

    return call


@pytest.fixture
def launched(monkeypatch):
    """Each command that `run` would give to Snakemake, with the keys of its config."""
    launches = []

    def note(command, _results):
        launches.append((command, json.loads(Path(command[command.index("--configfile") + 1]).read_text())))
        return 0

    monkeypatch.setattr(launching, "_run", note)
    return launches


MATCH = "match trips.csv --network network --delay 60"


def test_match_prints_one_object_and_writes_rides_by_input_row(call):
    status, output, _ = call(f"{MATCH} --window 90 --k 3 --json --rides rides.csv")
    result = json.loads(output)
    assert (status, result["trips"], result["model"]) == (0, 80, "online")
    records = pl.read_csv("trips.csv", try_parse_dates=True).rename({"pickup_time": "start"}).to_dicts()
    stops = pl.read_csv("rides.csv", try_parse_dates=True)
    assert stops.columns == ["ride", "trip", "stop", "node", "time"]
    assert (
        replay(stops.to_dicts(), records, town(0, 80).matrix, delay_s=60, window_s=90)
        == result["saved_s"]
        > 0
    )


@pytest.mark.filterwarnings("ignore:The t")
def test_python_gives_what_the_command_gives(call):
    streets = shareability.read_streets("network")
    trips = shareability.read_trips("trips.csv", streets)
    rides = shareability.choose_rides(
        shareability.link_trips(trips, streets, delay_s=60), objective="max-trips"
    )
    assert rides.summary().items() <= json.loads(call(f"{MATCH} --objective max-trips --json")[1]).items()
    assert all(hasattr(shareability, name) for name in shareability.__all__)
    with pytest.raises(shareability.InputError, match="read with other streets"):
        shareability.link_trips(trips.with_columns(origin=99), streets, delay_s=60)


def test_match_in_words_and_at_a_stated_speed(call):
    assert "This is proven optimal." in call(MATCH)[1]
    slow, fast = (json.loads(call(f"{MATCH} --speed {speed} --json")[1])["solo_s"] for speed in (1, 2))
    assert slow == pytest.approx(2 * fast, rel=0.05)


def test_inspect_and_predict(call):
    assert "pickup_time" in call("inspect trips.csv --network network")[1]
    assert "60%" in call("predict --area 100 --speed 19 --rate 250")[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("match missing.csv --network network --delay 60", "missing.csv"),
        ("match trips.csv --network nowhere --delay 60", "nowhere"),
        ("match trips.csv --network network --delay -5", "The delay is -5 s"),
        (f"{MATCH} --step 10", "Give a window too"),
        (f"{MATCH} --k 11", "k is 11"),
        (f"{MATCH} --rides trips.csv", "is one of the inputs"),
        (f"{MATCH} --rides network", "is a folder"),
        (f"{MATCH} --set trips.dateorder=dmy", "Did you mean trips.date_order?"),
        ("inspect network/links.csv", "links.csv"),
        ("run --trips trips.csv", "--streets"),
        ("run --trips missing.csv --streets network", "missing.csv"),
        ("run --name ../elsewhere", "cannot name a folder"),
        ("run --configfile missing.yaml", "missing.yaml"),
        ("run --cores 0", "--cores"),
        ("compare nothing", "nothing"),
    ],
)
def test_bad_input_exits_2_with_one_message(call, tmp_path, line, message):
    status, output, errors = call(line)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert message in errors
    assert sorted(path.name for path in tmp_path.iterdir()) == ["network", "trips.csv"]


def test_a_key_that_a_command_does_not_use_is_named(call):
    checks = json.loads(call(f"{MATCH} --json --set fleet.longest_gap_s=5 --set sharing.seats=1")[1])[
        "checks"
    ]
    assert [check["message"].split()[0] for check in checks if check["id"] == "unused-setting"] == [
        "fleet.longest_gap_s"
    ]


def test_run_takes_loose_files_config_words_and_snakemakes_options(call, launched, tmp_path):
    call("run --trips trips.csv network/nodes.csv --streets network --config name=town seed=3 --dry-run")
    ((command, keys),) = launched
    assert (keys["seed"], keys["trips"]["files"]) == (3, ["trips.csv", "network/nodes.csv"])
    assert "--dry-run" in command
    assert not (tmp_path / "results").exists()
