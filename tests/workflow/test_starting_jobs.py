"""How jobs are started and given their limits."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
import yaml

from shareability.config import parse_config
from shareability.files.writing import write_json
from shareability.sharing.rules import SharingRules
from shareability.study.bundle import ROOT
from shareability.study.launching import snakemake_command
from shareability.study.plan import Plan
from shareability.study.resources import memory_mb
from shareability.study.run import allow_spaces_in_python_path
from shareability.study.workers import WorkerPool

on_posix = pytest.mark.skipif(os.name != "posix", reason="there are workers on POSIX systems only")


@pytest.fixture
def pool(monkeypatch):
    # As in the workflow, so that these tests also pass in a clone whose path has a space.
    monkeypatch.setattr(sys, "executable", sys.executable)
    monkeypatch.setenv("PATH", os.environ["PATH"])
    allow_spaces_in_python_path()
    with WorkerPool() as running:
        yield running


@pytest.fixture
def start(pool, tmp_path):
    commands = pool.shell_commands()

    def start(code):
        (tmp_path / "job.py").write_text(code)
        command = f"{commands}{shlex.quote(sys.executable)} job.py"
        return subprocess.Popen(["bash", "-c", command], cwd=tmp_path, stdout=subprocess.PIPE, text=True)

    return start


def process_of(job):
    with job:
        return int(job.communicate(timeout=60)[0])


@on_posix
@pytest.mark.parametrize(
    ("ending", "status"), [("", 0), ("raise SystemExit(2)", 2), ("1 / 0", 1), ("os.kill(os.getpid(), 9)", 1)]
)
def test_a_job_has_its_commands_folder_variables_output_and_status(start, monkeypatch, ending, status):
    monkeypatch.setenv("WORD", "é")
    code = f"import os\nprint(os.listdir(), os.environ['WORD'], os.getpid(), flush=True)\n{ending}"
    with start(code) as job:
        *printed, pid = job.communicate(timeout=60)[0].split()
    assert (printed, job.returncode) == (["['job.py']", "é"], status)
    assert int(pid) != job.pid


@on_posix
def test_a_worker_takes_the_next_job_unless_one_failed(start):
    pids = [process_of(start(f"import os\nprint(os.getpid())\n{ending}")) for ending in ("", "1 / 0", "")]
    assert pids[0] == pids[1] != pids[2]


@on_posix
def test_a_job_ends_with_its_command(start):
    with start("import os, time\nprint(os.getpid(), flush=True)\ntime.sleep(120)") as job:
        worker = psutil.Process(int(job.stdout.readline()))
        job.kill()
        try:
            assert job.communicate(timeout=30)[0] == ""
        except subprocess.TimeoutExpired:
            worker.kill()
            raise


@on_posix
def test_a_job_starts_by_itself_when_the_pool_is_gone(start, pool):
    pool.__exit__()
    job = start("import os; print(os.getpid())")
    assert process_of(job) == job.pid


def test_memory_follows_the_days_trips_and_the_delay(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plan = Plan(parse_config({}))
    write_json({"days": {"quiet": 1000, "busy": 400_000}}, tmp_path / plan.results / "trips/reading.json")
    quiet, busy, longer = (
        memory_mb(plan, day, bytes_per_trip=1000, linking=[SharingRules(delay_s=delay_s)])
        for day, delay_s in (("quiet", 300), ("busy", 300), ("busy", 600))
    )
    assert quiet < 600 < 1000 < busy < longer / 2


@pytest.mark.parametrize(
    ("cores", "options", "expected"),
    [
        (None, [], "--logger shareability --cores all"),
        ("3", ["--resources", "mem_mb=900"], "--resources mem_mb=900 --cores 3"),
        (None, ["--profile", "mine"], "--profile mine"),
        ("8", ["--executor=slurm"], "--executor=slurm --cores 8"),
    ],
)
def test_this_machines_cores_never_override_a_profile(monkeypatch, cores, options, expected):
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    assert " ".join(snakemake_command(Path("config.json"), cores, options)[7:]) == expected


def test_the_slurm_profile_groups_rules_that_exist_and_cuts_no_memory(tmp_path):
    profile = yaml.safe_load((ROOT / "workflow/profiles/slurm/config.yaml").read_text())
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--list-rules"]
    rules = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout.split()
    assert set(profile["groups"]) <= set(rules)
    assert "mem_mb" not in profile.get("resources", {})
