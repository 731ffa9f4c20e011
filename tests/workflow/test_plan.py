"""Which stages a change to the config reaches, and how a results folder is kept."""

from pathlib import Path

import pytest

from shareability.config import parse_config
from shareability.errors import InputError
from shareability.files import datasets
from shareability.files.writing import write_json
from shareability.study import folder
from shareability.study.code_digest import code_files
from shareability.study.inputs import input_paths
from shareability.study.migration import clear_earlier_release
from shareability.study.plan import Plan
from tests.promises.test_releases import FOLDERS, RESULTS, unpack


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def digests(keys):
    return {name: stage.digest for name, stage in Plan(parse_config(keys)).stages.items()}


def changed_by(keys, base=None):
    before = digests(base or {})
    return {name for name, digest in digests(keys).items() if before.get(name) != digest}


def test_a_fleet_size_reaches_only_the_live_fleet():
    changed = changed_by({"service": {"vehicles": [5, 9]}}, {"service": {"vehicles": [5]}})
    assert changed == {"answer_service", "pool_service", "draw_service", "gather_checks", "write_report"}


def test_willingness_reaches_every_result_of_pooling_and_no_preparation():
    changed = changed_by({"sharing": {"willing_share": 0.5}})
    answers = {name for name in digests({}) if name.startswith(("answer_", "match_"))}
    # On each day, this question only counts the trips that have a duration.
    answers.remove("answer_empty_driving")
    assert "answer_service" in answers and answers <= changed
    assert not changed & {"read_trips", "snap_trips", "estimate_travel_times", "draw_speeds"}


def test_a_snap_radius_leaves_the_streets_and_the_reading_alone():
    changed = changed_by({"trips": {"snap_radius_m": 50}})
    assert {"snap_trips", "estimate_travel_times", "match_headline"} <= changed
    assert not changed & {"build_streets", "read_trips"}


def test_adjusting_leaves_the_travel_times_alone():
    changed = changed_by({"trips": {"adjust": {"rounded_share": 0.5}}})
    assert "match_headline" in changed and "estimate_travel_times" not in changed


def test_the_code_of_a_stage_includes_what_is_found_by_name_and_its_data():
    def names(script, *modules):
        return {f"{path.parent.name}/{path.name}" for path in code_files(script, modules)}

    assert {"formats/matsim.py", "files/datasets.toml"} <= names("build_streets")
    assert "assets/report.css" in names("write_report")
    assert "published/published-fig3.csv" in names("pool_days", "shareability.questions.comparison")
    assert not any(name.startswith(("figures/", "analysis/", "report/")) for name in names("match_trips"))


def test_a_data_set_that_left_the_cache_is_fetched_again(monkeypatch):
    write_json([{"path": "gone/downloads/day.csv", "dataset": "day"}], "trips.json")
    monkeypatch.setattr(datasets, "fetch_file", lambda path: Path("fetched", path.name))
    assert input_paths("trips.json") == [Path("fetched/day.csv")]


def test_a_stored_config_that_was_edited_is_kept():
    saved = Path("config.yaml")
    folder.store_config(parse_config({"name": "town"}), saved)
    edited = saved.read_text() + "seed: 7  # mine\n"
    saved.write_text(edited)
    folder.store_config(parse_config({"name": "town", "seed": 7}), saved)
    assert saved.read_text() == edited
    folder.store_config(parse_config({"name": "town"}), saved)
    assert Path("config.1.yaml").read_text() == edited


def test_a_record_cannot_remove_an_input_or_a_file_outside_its_folder():
    results, files = (
        Path("results/a"),
        [Path("results/a/input.csv"), Path("results/other.csv"), Path("results/a/old.csv")],
    )
    write_json(
        {"digest": "old", "stage": "gone", "files": ["input.csv", "../other.csv", "old.csv"]},
        results / "records/gone.json",
    )
    for file in files:
        file.touch()
    folder.remove_stale(results, {}, inputs={files[0].resolve()})
    assert [file.exists() for file in files] == [True, True, False]


def test_a_study_cannot_read_the_network_that_it_would_rewrite(tmp_path):
    unpack(FOLDERS[-1], tmp_path)
    keys = {"name": "town", "trips": {"files": "data/trips.csv"}, "streets": {"source": f"{RESULTS}/network"}}
    with pytest.raises(InputError, match="another name"):
        Plan(parse_config(keys))


@pytest.mark.parametrize("release", FOLDERS[:2], ids=lambda release: release.name)
def test_an_earlier_releases_results_make_way_and_the_users_files_stay(release, tmp_path):
    results = unpack(release, tmp_path) / RESULTS
    (results / "tables/mine.csv").touch()
    clear_earlier_release(results, inputs=())
    assert [path.name for path in results.glob("tables/*")] == ["mine.csv"]
    assert not list(results.rglob("2024-*")) and not (results / "figures").exists()
