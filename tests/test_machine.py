"""The cache of machine code, and the limit on memory."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from shareability.common import memory
from shareability.kernels import machine_code

INNER = """
from shareability.kernels.compiled import inner_kernel
@inner_kernel
def inner(x):
    return x + {}
"""
OUTER = """
from shareability.kernels.compiled import kernel
from constants import FACTOR
from inner import inner
@kernel
def outer(x):
    return FACTOR * inner(x)
"""


def test_machine_code_is_kept_until_something_compiled_into_it_changes(tmp_path):
    def run(step, factor):
        (tmp_path / "inner.py").write_text(INNER.format(step))
        (tmp_path / "constants.py").write_text(f"FACTOR = {factor}")
        script = "from outer import outer; print(outer(1), len(outer.stats.cache_hits))"
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    (tmp_path / "outer.py").write_text(OUTER)
    assert [run(1, 1), run(1, 1), run(2, 1), run(2, 5)] == [["2", "0"], ["2", "1"], ["3", "0"], ["15", "0"]]


def test_two_kinds_of_processor_keep_their_machine_code_apart(tmp_path, monkeypatch):
    def folder_on(processor):
        monkeypatch.setattr(machine_code.llvmlite.binding, "get_host_cpu_name", lambda: processor)
        return machine_code.folder_for.__wrapped__("shareability.common.memory")

    monkeypatch.setattr(machine_code, "_caches", lambda: [tmp_path])
    monkeypatch.setattr(machine_code, "_compilation_target", machine_code._compilation_target.__wrapped__)
    old, new = folder_on("haswell"), folder_on("znver4")
    assert old != new and old.is_dir() and new.is_dir()
    assert folder_on("haswell").parent == old.parent


def test_a_cache_that_cannot_be_written_gives_way_to_the_next_and_then_to_a_warning(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    caches = [tmp_path / "file" / "cache", tmp_path / "spare"]
    monkeypatch.setattr(machine_code, "_caches", lambda: caches)
    assert machine_code.folder_for.__wrapped__("shareability.common.memory").is_relative_to(caches.pop())
    with pytest.warns(UserWarning, match="NUMBA_CACHE_DIR"):
        assert machine_code.folder_for.__wrapped__("shareability.common.memory") is None


GB = 10**9


@pytest.mark.parametrize(
    ("own", "files"),
    [
        (
            "0::/slurm/job_7/step_0",
            {
                "slurm/job_7/memory.max": 8 * GB,
                "slurm/job_7/memory.current": 7 * GB,
                "slurm/job_7/memory.stat": f"anon {5 * GB}\nactive_file {GB}\ninactive_file {GB}",
                "slurm/job_7/step_0/memory.max": "max",
            },
        ),
        (
            "5:cpu:/\n4:memory:/job_7",
            {
                "memory/job_7/memory.limit_in_bytes": 8 * GB,
                "memory/job_7/memory.usage_in_bytes": 6 * GB,
                "memory/job_7/memory.stat": f"inactive_file 5\ntotal_inactive_file {GB}",
            },
        ),
        ("0::/", {"memory.max": 4 * GB, "other/memory.max": 1}),
    ],
)
def test_available_memory_is_what_all_jobs_of_the_control_group_leave(tmp_path, monkeypatch, own, files):
    for name, content in {"own": own, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    monkeypatch.setattr(memory, "OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "GROUPS", tmp_path)
    monkeypatch.delenv(memory.LIMIT_VARIABLE, raising=False)
    monkeypatch.setattr(memory.psutil, "virtual_memory", lambda: SimpleNamespace(available=64 * GB))
    monkeypatch.setattr(memory.psutil.Process, "memory_info", lambda _: SimpleNamespace(rss=GB))
    assert memory.available_bytes() == 3 * GB
