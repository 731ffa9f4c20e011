"""Programs written against each release, and a study that it stored, keep working.

`format-N/study.tar.gz` is a generated town as that release left it, less its pictures, report and logs.
Version 0.1.0 stored format 1, and version 0.2.0 stored format 2.
"""

import json
import tarfile
from datetime import date
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import shareability
from tests.commands import run_module, shareability_command
from tests.promises import surface

pytestmark = pytest.mark.xdist_group("promises")

FOLDERS = sorted(Path(__file__).parent.glob("format-*"))
RESULTS = "results/town"
FIRST_DAY = date(2024, 3, 5)


def unpack(release, folder):
    with tarfile.open(release / "study.tar.gz") as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module", params=FOLDERS, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def released(release):
    return json.loads((release / "surface.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def stored(release, tmp_path_factory):
    return unpack(release, tmp_path_factory.mktemp("stored"))


@pytest.fixture(scope="module")
def run_again(release, tmp_path_factory):
    folder = unpack(release, tmp_path_factory.mktemp("again"))
    done = shareability_command("run", "--configfile", f"{RESULTS}/config.yaml", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder / RESULTS


def assert_takes_the_same_calls(released, now):
    by_place = [name for name, (kind, _) in released.items() if kind == "POSITIONAL_OR_KEYWORD"]
    assert list(now)[: len(by_place)] == by_place
    for name, (kind, default) in released.items():
        assert now[name][0] in (kind, "POSITIONAL_OR_KEYWORD")
        assert default in (None, now[name][1])
    assert all(default or kind.startswith("VAR") for kind, default in map(now.get, now.keys() - released))


def test_functions_take_the_same_calls(released):
    now = surface.exported()["functions"]
    for name, arguments in released["functions"].items():
        assert_takes_the_same_calls(arguments, now[name])


def test_classes_keep_their_members_and_bases(released):
    now = surface.exported()
    for name, members in released["members"].items():
        assert set(released["bases"][name]) <= set(now["bases"][name])
        assert members.keys() <= now["members"][name].keys()
        for member, arguments in members.items():
            if arguments is not None:
                assert_takes_the_same_calls(arguments, now["members"][name][member])


def test_flags_and_config_keys_stay(released):
    now = surface.flags()
    assert all(set(flags) <= set(now[command]) for command, flags in released["flags"].items())
    assert set(released["keys"]) <= set(surface.config_keys())


def stored_row(stored):
    sharing = pl.read_csv(stored / RESULTS / "tables/sharing_by_day.csv").filter(day=str(FIRST_DAY))
    return sharing.filter(model="online", k=2, objective="min-time", delay_s=300).row(0, named=True)


def test_the_documented_program_gives_the_stored_result(stored, tmp_path):
    streets = shareability.read_streets(stored / RESULTS / "network")
    with pytest.warns(UserWarning, match="trips kept"):
        trips = shareability.read_trips(stored / "data/trips.csv", streets, time_zone="UTC")
    network = shareability.link_trips(
        trips.filter(pl.col("start").dt.date() == FIRST_DAY), streets, delay_s=300, window_s=60
    )
    rides, row = shareability.choose_rides(network, objective="min-time"), stored_row(stored)
    assert (rides.saved_s, rides.solo_s, rides.certified) == (row["saved_s"], row["solo_s"], True)
    assert network.to_igraph().ecount() == network.link_count == network.pairs.link_count == row["links"]
    assert rides.stops().columns == ["ride", "trip", "stop", "node", "time"]
    assert streets.link_count == len(pl.read_csv(stored / RESULTS / "network/links.csv"))


def test_match_opens_the_stored_network(stored):
    trips = pl.read_csv(stored / "data/trips.csv", infer_schema=False)
    start = next(name for name in trips.columns if "pickup" in name and "time" in name)
    trips.filter(pl.col(start).str.starts_with(str(FIRST_DAY))).write_csv(stored / "day.csv")
    words = "day.csv", "--network", f"{RESULTS}/network", "--delay", 300, "--window", 60, "--json"
    result = json.loads(shareability_command("match", *words, cwd=stored).stdout)
    assert (result["saved_s"], result["links"]) == (
        stored_row(stored)["saved_s"],
        stored_row(stored)["links"],
    )
    assert {"cleaning", "warnings", "certified", "upper_bound_pct"} <= result.keys()


def test_compare_and_the_verdict_open_the_stored_results(released, stored):
    assert shareability_command("compare", "town", cwd=stored).returncode == 0
    compared = pl.read_csv(stored / "results/compared/comparison.csv").filter(panel="B", model="online")
    study = shareability.open_study(stored / RESULTS)
    pooled = study.table("sharing").filter(model="online", k=2, objective="min-time")
    assert compared["saved_time_pct"].cast(pl.Float64).to_list() == pooled["saved_time_pct"].to_list()
    assert len(study.trips()) == pooled["trips"][0]
    assert {f"{name}.csv" for name in study.table_names} == released["columns"].keys()
    verdict = run_module("shareability.analysis.verdict", RESULTS, cwd=stored)
    assert (verdict.returncode, "Missed:" in verdict.stdout) == (1, True)


def test_run_carries_on_from_the_stored_study_with_its_paths_and_columns(released, run_again):
    assert set(released["paths"]) <= set(surface.paths(run_again))
    now = surface.columns(run_again)
    assert all(set(columns) <= set(now[table]) for table, columns in released["columns"].items())


def test_run_finds_the_stored_optima_again(stored, run_again):
    exact = "model", "delay_s", "trips", "links", "saved_s", "solo_s"
    before, after = (
        pl.read_csv(folder / "tables/sharing.csv").filter(k=2, objective="min-time").select(exact)
        for folder in (stored / RESULTS, run_again)
    )
    assert_frame_equal(before, after)
