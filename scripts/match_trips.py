import sys
from pathlib import Path

import polars as pl

from shareability.files.writing import write_json, write_parquet
from shareability.pipeline.matching import match_networks
from shareability.study.day_files import labelled_rides, read_table, read_times
from shareability.study.jobs import files_about, logging_job
from shareability.study.records import Task, recording

job = sys.modules["__main__"].snakemake
tasks: list[Task] = job.params.tasks
files = dict(
    zip((task.stage for task in tasks), zip(job.output.rides, job.output.summaries, strict=True), strict=True)
)


def is_stored(task: Task) -> bool:
    changed = max(Path(path).stat().st_mtime for path in (job.input.trips, job.input.network))
    paths = map(Path, files[task.stage])
    return task.is_done() and all(path.is_file() and path.stat().st_mtime >= changed for path in paths)


with logging_job(job, tasks[0]):
    # Only a delay that was added is matched. If none was, the user has forced the job to run.
    missing = [task for task in tasks if not is_stored(task)] or tasks
    trips, times = (
        read_table(job.input.trips),
        read_times(job.input.network, tasks[0].settings["time_factor"]),
    )
    networks = [task.settings["rules"] for task in missing]
    matched = match_networks(trips, times, networks, seed=tasks[0].settings["seed"], threads=job.threads)
    for task in missing:
        rides_file, summary_file = files[task.stage]
        with recording(task, [rides_file, summary_file, *files_about(job, task)]):
            solved = next(matched)
            write_parquet(pl.concat(map(labelled_rides, solved), how="diagonal"), rides_file)
            write_json([{"day": task.day, **rides.summary(money=False)} for rides in solved], summary_file)
            del solved
