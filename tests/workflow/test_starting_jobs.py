"""How jobs are batched, started and given their limits."""

import os
import subprocess
import sys
import time

import psutil
import pytest

from shareability.config import parse_config
from shareability.files.writing import write_json
from shareability.sharing.rules import SharingRules
from shareability.sharing.settings import SharingSettings
from shareability.study import forkserver, launching
from shareability.study.batches import batches_of, plan_batches
from shareability.study.plan import Study
from shareability.study.resources import memory_mb

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked on Linux only")


@pytest.fixture
def start(tmp_path, monkeypatch):
    def start(code):
        (tmp_path / "job.py").write_text(code)
        command = forkserver.shell_prefix().format() + f"{sys.executable} job.py"
        return subprocess.Popen(["bash", "-c", command], cwd=tmp_path, stdout=subprocess.PIPE, text=True)

    with forkserver.serving() as variables:
        monkeypatch.setenv(forkserver.ADDRESS_VARIABLE, variables[forkserver.ADDRESS_VARIABLE])
        yield start


@on_linux
@pytest.mark.parametrize(
    ("ending", "status"), [("", 0), ("raise SystemExit(2)", 2), ("1 / 0", 1), ("os.kill(os.getpid(), 9)", 1)]
)
def test_a_forked_job_has_its_commands_folder_variables_output_and_status(start, monkeypatch, ending, status):
    monkeypatch.setenv("WORD", "é")
    with start(
        f"import os\nprint(os.listdir(), os.environ['WORD'], os.getpid(), flush=True)\n{ending}"
    ) as job:
        *printed, pid = job.communicate()[0].split()
    assert (printed, job.returncode) == (["['job.py']", "é"], status)
    assert int(pid) != job.pid


@on_linux
def test_a_forked_job_ends_with_its_command(start):
    with start("import os, time\nprint(os.getpid(), flush=True)\ntime.sleep(600)") as job:
        forked = psutil.Process(int(job.stdout.readline()))
        job.kill()
        started = time.monotonic()
        assert job.stdout.read() == ""
    assert time.monotonic() - started < 300 and forked.pid != job.pid


@on_linux
def test_a_job_starts_by_itself_where_there_is_no_server(start, monkeypatch):
    monkeypatch.setenv(forkserver.ADDRESS_VARIABLE, "gone")
    with start("import os; print(os.getpid())") as job:
        assert int(job.communicate()[0]) == job.pid


@on_linux
def test_the_server_starts_none_of_the_threads_that_polars_computes_with():
    code = """
import glob, polars
def threads():
    return {open(name).read() for name in glob.glob("/proc/self/task/*/comm")} - {"jemalloc_bg_thd\\n"}
from shareability.study import forkserver
all(forkserver._prepare())
before = threads()
polars.DataFrame({"a": range(10**5)}).lazy().unique().collect()
assert len(before) <= 2 and len(threads()) > len(before), before
"""
    subprocess.run([sys.executable, "-c", code], check=True, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})


def test_networks_share_a_job_if_they_are_solved_alike_and_stored_for_the_same_days(tmp_path):
    sharing = SharingSettings(oracle={"delays_s": [10, 30, 60]}, online={"delays_s": [120]})

    def networks(cores):
        plan = plan_batches(sharing, tmp_path, cores=cores)
        return [batch.networks for batch in batches_of(sharing, plan).values()]

    assert sorted(map(len, networks(2))) == [1, 3, 3]
    assert networks(2)[0] == ["oracle-delay60", "oracle-delay30", "oracle-delay10"]
    assert networks(4)[:2] == [["oracle-delay60", "oracle-delay10"], ["oracle-delay30"]]
    (tmp_path / "oracle-delay60").mkdir()
    (tmp_path / "oracle-delay60/2024-03-05.json").touch()
    assert networks(2)[:2] == [["oracle-delay60"], ["oracle-delay30", "oracle-delay10"]]


def test_memory_follows_the_days_trips_and_the_delay(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = Study(parse_config({}))
    write_json({"days": {"quiet": 1000, "busy": 400_000}}, tmp_path / study.results / "trips/reading.json")
    quiet, busy, longer = (
        memory_mb(study, per_trip=1000, linking=[SharingRules(delay_s=delay_s)])({"day": day}, [], 1, 1)
        for day, delay_s in (("quiet", 300), ("busy", 300), ("busy", 600))
    )
    assert quiet < 600 < 1000 < busy < longer / 2


@pytest.mark.parametrize(
    ("cores", "options", "expected"),
    [
        (None, [], "--cores all --resources mem_mb=7000 --scheduler greedy"),
        ("3", ["--resources", "mem_mb=900"], "--cores 3 --scheduler greedy"),
        (None, ["--profile", "workflow/profiles/slurm"], ""),
        ("8", ["--executor=slurm"], "--cores 8"),
    ],
)
def test_this_machines_limits_never_override_a_profile(monkeypatch, cores, options, expected):
    monkeypatch.setenv("SHAREABILITY_MEMORY_GB", "7")
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    assert " ".join(launching._limits(cores, options, is_here=launching._runs_here(options))) == expected
