"""What every script of the workflow does around its work."""

import contextlib
import sys
import time
import traceback
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Any

import psutil

from shareability.errors import explained
from shareability.study.records import Task, recording

ERROR_FILE = "logs/error.txt"
"""The message of the job that refused its input, which the workflow repeats as its last words."""


@contextlib.contextmanager
def running_job() -> Iterator[tuple[Any, Any]]:
    """Yield Snakemake's description of the job and its stage's settings, and record what the job writes."""
    job = sys.modules["__main__"].snakemake
    task: Task = job.params.task
    with logging_job(job, task), recording(task, [*job.output, *files_about(job, task)]):
        yield job, task.settings


@contextlib.contextmanager
def logging_job(job: Any, task: Task) -> Iterator[None]:
    """Send what is printed to the job's log, and note what the job costs. Bad input exits with status 2."""
    log, benchmark = files_about(job, task)
    try:
        with log.open("w", encoding="utf-8") as stream, _measuring(benchmark):
            try:
                with contextlib.redirect_stdout(stream), contextlib.redirect_stderr(stream):
                    yield
            except Exception as failure:
                print(explained(failure) or traceback.format_exc(), file=stream)
                raise
            print(f"{job.rule} finished.", file=stream)
    except Exception as failure:
        if (error := explained(failure)) is None:
            raise
        _leave_message(
            f"In the scenario '{task.scenario}': {error}" if task.scenario else str(error),
            Path(task.results, ERROR_FILE),
        )
        sys.exit(2)


def files_about(job: Any, task: Task) -> tuple[Path, Path]:
    """Return the paths of a job's log and of its benchmark."""
    log = Path(job.log[0])
    name = log.relative_to(Path(task.folder, "logs")).with_suffix(".tsv")
    return log, Path(task.folder, "benchmarks", name)


def _leave_message(error: str, path: Path) -> None:
    try:
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"{error}\n", encoding="utf-8")
    except OSError as no_room:
        print(f"{error} ({no_room.strerror})", file=sys.stderr)


@contextlib.contextmanager
def _measuring(path: Path) -> Iterator[None]:
    """Write a benchmark in Snakemake's layout. Its own would measure the command that hands a job over."""
    with contextlib.suppress(OSError):
        # On Linux, this forgets the peak of memory of the worker's earlier jobs.
        Path("/proc/self/clear_refs").write_text("5")
    started_s, started_cpu_s = time.perf_counter(), time.process_time()
    yield
    wall_s, cpu_s = time.perf_counter() - started_s, time.process_time() - started_cpu_s
    row = f"{wall_s:.2f}\t{timedelta(seconds=int(wall_s))}\t{_peak_bytes() / 2**20:.2f}\t{cpu_s:.2f}"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"s\th:m:s\tmax_rss\tcpu_time\n{row}\n", encoding="utf-8")


def _peak_bytes() -> int:
    if sys.platform == "win32":
        return int(psutil.Process().memory_info().peak_wset)
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024
