"""One finished study, and what each change to it makes Snakemake do."""

import os
import shutil
import signal
import subprocess
import sys
import time

import polars as pl
import pytest

import shareability
from shareability.files.stored import read_json
from shareability.study.bundle import ROOT
from tests.commands import run_module, shareability_command
from tests.workflow.studies import MAP, RESULTS, TRIPS, lay_out, rules_run, snakemake, stamps, tables

pytestmark = pytest.mark.xdist_group("workflow")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = lay_out(tmp_path_factory.mktemp("a study"))
    snakemake(folder)
    return folder


def test_a_study_writes_its_tables_figures_and_report(study):
    results = study / RESULTS
    sharing = pl.read_csv(results / "tables/sharing.csv")
    assert sharing.select("model", "k", "delay_s", "window_s").unique(maintain_order=True).rows() == [
        ("oracle", 2, 120, None),
        ("online", 2, 300, 60),
        ("online", 3, 300, 60),
        ("dispatch", 2, 300, 60),
    ]
    read, *dropped, kept = pl.read_csv(results / "tables/trip_cleaning.csv")["rows"]
    assert read == kept + sum(dropped) == 3000
    assert sharing["trips"].to_list() == [kept] * 8
    assert sharing.filter(k=2)["certified"].all() and not sharing.filter(k=3)["certified"].all()
    assert len(list(results.glob("figures/*.png"))) == len(list(results.glob("figures/*.pdf"))) > 15
    assert "name: my town" in (results / "config.yaml").read_text(encoding="utf-8")
    assert "my town" in (results / "report.html").read_text(encoding="utf-8")


def test_match_on_the_studys_network_gives_a_days_row(study, tmp_path):
    day = (
        pl.read_csv(study / RESULTS / "tables/sharing_by_day.csv")
        .filter(objective="min-time")
        .row(0, named=True)
    )
    header, *lines = (study / TRIPS).read_text().splitlines()
    (tmp_path / "day.csv").write_text(
        "\n".join([header, *(line for line in lines if day["day"] in line[:40])])
    )
    done = shareability_command(
        "match", tmp_path / "day.csv", "--network", study / RESULTS / "network", "--delay", 120
    )
    assert f"({day['saved_s']:,} s of {day['solo_s']:,} s)" in done.stdout


def test_a_second_run_does_nothing_by_either_command(study):
    assert "Nothing to be done" in snakemake(study)
    assert "Nothing to be done" in shareability_command("run", "--configfile", "study.yaml", cwd=study).stderr


@pytest.fixture
def copy(study, tmp_path):
    """The finished project as a copy has it: without `.snakemake/`."""
    return shutil.copytree(study, tmp_path / "copy", ignore=shutil.ignore_patterns(".snakemake"))


def test_a_dry_run_names_only_the_figures_for_their_setting_and_writes_nothing(copy):
    before = stamps(copy)
    words = "run", "--configfile", "study.yaml", "--set", "figures.dpi=60", "-np"
    done = shareability_command(*words, cwd=copy)
    assert {rule.partition("_")[0] for rule in rules_run(done.stdout + done.stderr)} == {"draw", "write"}
    assert stamps(copy) == before


def test_a_new_delay_computes_only_that_delay(copy):
    before = stamps(copy)
    changes = {"sharing": {"oracle": {"delays_s": [45, 120]}}}
    printed = snakemake(copy, f"{RESULTS}/tables/sharing.csv", changes=changes)
    assert rules_run(printed) == {"match_oracle", "pool_sharing"}
    written = {path for path, stamp in stamps(copy).items() if before.get(path) != stamp}
    assert {path.split("/")[4] for path in written if "/records/match_trips/" in path} == {"oracle-delay45"}
    assert 45 in pl.read_csv(copy / RESULTS / "tables/sharing.csv")["delay_s"]
    # The old report would stand beside a config and a table that it does not describe.
    assert not (copy / RESULTS / "report.html").exists()
    with pytest.warns(shareability.CheckWarning, match="unfinished-study"):
        shareability.open_study(copy / RESULTS)


def test_a_copy_under_another_name_follows_a_changed_setting(copy):
    shutil.copytree(copy / RESULTS, copy / "results/b")
    snakemake(copy, "results/b/tables/traffic.csv", changes={"name": "b", "traffic": {"co2_g_per_km": 498}})
    old, new = (
        pl.read_csv(copy / folder / "tables/traffic.csv")["alone"] for folder in (RESULTS, "results/b")
    )
    assert (new[0], new[1]) == (old[0], pytest.approx(2 * old[1], abs=0.2))


def test_an_input_that_changed_but_kept_its_size_and_time_is_noticed(copy):
    path = copy / MAP
    status = path.stat()
    snakemake(copy, "--dry-run")
    path.write_bytes(path.read_bytes().replace(b"<?xml version", b"<?xml\tversion"))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert {"build_streets", "pool_sharing", "write_report"} <= rules_run(snakemake(copy, "--dry-run"))


def test_a_day_or_a_section_that_is_gone_leaves_nothing_but_the_users_files(copy):
    header, *lines = (copy / TRIPS).read_text().splitlines()
    (copy / TRIPS).write_text("\n".join([header, *(line for line in lines if "2024-03-06" not in line)]))
    mine = [
        copy / RESULTS / path
        for path in ("tables/mine.csv", "trips/read/mine.txt", "planning/fleet/.partial-mine")
    ]
    for path in mine:
        path.write_text("a\n1\n")
    off = {
        name: {"enabled": False}
        for name in ("fleet", "scaling", "saturation", "structure", "passengers", "reliability")
    }
    snakemake(copy, changes=off | {"figures": {"paper": False}})
    assert all(path.exists() for path in mine)
    left = [path for path in stamps(copy) if "mine" not in path]
    assert not [
        path for path in left if any(word in path for word in ("2024-03-06", "fleet", "scaling", "fig1"))
    ]
    opened = shareability.open_study(copy / RESULTS)
    assert opened.trips()["start"].dt.day().unique().to_list() == [5]
    assert opened.figure_names == ["traffic"]


@pytest.mark.parametrize(
    ("module", "rules"),
    [
        (
            "analysis/traffic.py",
            {"answer_traffic", "pool_traffic", "draw_traffic", "gather_checks", "write_report"},
        ),
        ("figures/fleet.py", {"draw_fleet", "write_report"}),
    ],
)
def test_a_change_of_code_reruns_the_stages_that_use_it(copy, tmp_path, module, rules):
    project = tmp_path / "project"
    for folder in ("src", "scripts", "workflow", "profiles"):
        shutil.copytree(ROOT / folder, project / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("Snakefile", "environment.yml"):
        shutil.copy2(ROOT / file, project)
    with (project / "src/shareability" / module).open("a") as source:
        source.write("EDITED = True\n")
    variables = os.environ | {"PYTHONPATH": str(project / "src")}
    assert rules_run(snakemake(copy, "--dry-run", snakefile=project / "Snakefile", env=variables)) == rules


def test_every_file_that_a_stage_writes_is_in_its_record(study):
    records = list((study / RESULTS / "records").rglob("*.json"))
    recorded = {f"{RESULTS}/{name}" for record in records for name in read_json(record)["files"]}
    assert {path for path in stamps(study) if "/records/" not in path} - recorded == {
        f"{RESULTS}/config.yaml"
    }


def test_snakemakes_own_report(study):
    snakemake(study, "--report", "snakemake.html")
    assert "match_online" in (study / "snakemake.html").read_text(encoding="utf-8")


def start_until(folder, pattern):
    """Start the study in a process group of its own, and wait until a file that matches exists."""
    command = [sys.executable, "-m", "shareability", "run", "--configfile", "study.yaml", "--cores", "1"]
    run = subprocess.Popen(command, cwd=folder, start_new_session=True, stderr=subprocess.DEVNULL)
    while not list(folder.glob(f"{RESULTS}/{pattern}")):
        assert run.poll() is None
        time.sleep(0.05)
    return run


def test_a_run_holds_the_lock_and_resumes_to_the_same_tables_after_being_killed_and_stopped(study, tmp_path):
    with start_until(lay_out(tmp_path), "logs/match_online/*.log") as first:
        os.killpg(first.pid, signal.SIGSTOP)
        words = "--snakefile", ROOT / "Snakefile", "--configfile", "study.yaml", "--cores", 1
        second = run_module("snakemake", *words, cwd=tmp_path)
        os.killpg(first.pid, signal.SIGKILL)
    assert (second.returncode, "another run is writing there" in second.stderr) == (2, True)
    (tmp_path / RESULTS / "tables/.partial-1-sharing.csv").touch()
    with start_until(tmp_path, "logs/draw_*.log") as stopped:
        stopped.terminate()
        assert stopped.wait(60) == 128 + signal.SIGTERM
    assert not list(tmp_path.glob(f"{RESULTS}/**/.partial-*"))
    assert not (tmp_path / RESULTS / "report.html").exists()
    resumed = shareability_command("run", "--configfile", "study.yaml", cwd=tmp_path)
    assert resumed.returncode == 0, resumed.stderr
    assert "Read trips" not in resumed.stderr and "Write report" in resumed.stderr
    assert tables(tmp_path) == tables(study)
