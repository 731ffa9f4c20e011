import bz2
import os
import subprocess
import sysconfig
import venv
import zipfile

import numpy as np
import polars as pl

import shareability
from shareability.pipeline.preparation import load_trips
from shareability.study.bundle import ROOT, SNAKEFILE
from tests.commands import run_module, shareability_command
from tests.workflow.studies import MAP, RESULTS, TRIPS, lay_out


def test_a_job_that_refuses_its_input_ends_the_run_with_one_message(tmp_path):
    trips = pl.read_csv(lay_out(tmp_path) / TRIPS, glob=False).head(200)
    names = {
        name: name.replace("lat", "@").replace("lon", "lat").replace("@", "lon") for name in trips.columns
    }
    trips.rename(names).write_csv(tmp_path / TRIPS)
    done = shareability_command("run", "--configfile", "study.yaml", cwd=tmp_path)
    assert (done.returncode, done.stderr.count("Error"), "Traceback" in done.stderr) == (2, 1, False)
    assert "swapped" in done.stderr.splitlines()[-1]
    assert not (tmp_path / RESULTS / "tables/sharing.csv").exists()


def test_snakemake_checks_the_config_before_any_job(tmp_path):
    done = run_module("snakemake", "--snakefile", SNAKEFILE, "--cores", 1, "--config", "sede=1", cwd=tmp_path)
    assert done.returncode != 0
    assert "Did you mean seed?" in done.stderr
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "results").exists()


def test_a_wheel_runs_from_an_environment_that_is_not_active_and_has_a_space_in_its_path(tmp_path):
    built = run_module("build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT)
    assert built.returncode == 0, built.stderr
    environment = tmp_path / "my env"
    venv.create(environment, symlinks=True)
    packages = next(environment.glob("lib/*/site-packages"))
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(packages)
    # The dependencies are borrowed, so that the test needs no package index.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    target = "results/demo/streets/nodes.csv"
    command = [
        environment / "bin/python",
        "-m",
        "shareability",
        "run",
        "--set",
        "demo.trips_per_day=50",
        target,
    ]
    (tmp_path / "empty").mkdir()
    done = subprocess.run(
        command, cwd=tmp_path / "empty", env={"PATH": os.defpath, "HOME": str(tmp_path)}, check=False
    )
    assert done.returncode == 0
    assert (tmp_path / "empty" / target).is_file()
    reported = subprocess.run(
        [*command, "--report", "jobs.html"],
        cwd=tmp_path / "empty",
        env={"PATH": os.defpath, "HOME": str(tmp_path)},
    )
    assert reported.returncode == 0
    assert "build_streets" in (tmp_path / "empty/jobs.html").read_text(encoding="utf-8")
    assert (packages / "shareability/bundled/config/manhattan.yaml").is_file()


def test_the_paper_study_reads_files_in_the_layout_of_its_archive(tmp_path):
    streets = shareability.read_streets(lay_out(tmp_path) / MAP)
    trips = load_trips([tmp_path / TRIPS], streets).trips.filter(pl.col("start").dt.day() == 5)
    archive = tmp_path / "data/downloads/nyc-2011"
    archive.mkdir(parents=True)
    nodes = np.column_stack((np.arange(streets.node_count), streets.lat, streets.lon))
    np.savetxt(archive / "NYC_nodes.csv", nodes, "%d,%.7f,%.7f")
    links = np.column_stack((streets.source, streets.target, streets.length_m))
    np.savetxt(archive / "NYC_segments.csv", links, "%d,%d,%.1f")
    # Day 14979 since 1970 is 5 January 2011. The archive counts seconds on the local clock.
    start = 14_979 * 86_400 + pl.col("start").dt.epoch("s") % 86_400
    rows = trips.select("row", start, (start + pl.col("duration_s")).alias("end"), "origin", "destination")
    (archive / "nytrips_14979.bz2").write_bytes(bz2.compress(rows.write_csv(include_header=False).encode()))

    keys = f"trips.files={archive}/nytrips_*", "sharing.oracle.delays_s=121", "sharing.online.delays_s=[]"
    done = shareability_command(
        *("run", "--configfile", "config/paper.yaml", "--set=sharing.windows.windows_s=[]"),
        *(f"--set={key}" for key in keys),
        "results/paper/tables/sharing_by_day.csv",
        cwd=tmp_path,
        env=os.environ | {"SHAREABILITY_DATA": str(tmp_path / "data")},
    )
    assert done.returncode == 0, done.stderr
    days = pl.read_csv(tmp_path / "results/paper/tables/sharing_by_day.csv")
    assert days.select("day", "trips").unique().rows() == [("2011-01-05", len(trips))]
    assert days["saved_s"].min() > 0
    assert '"method": "paper"' in (tmp_path / "results/paper/network/notes.json").read_text()
