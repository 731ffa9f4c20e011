import polars as pl

from shareability.analysis.days import busiest_day
from shareability.analysis.examples.picking import pick_examples
from shareability.analysis.speeds import street_speeds
from shareability.files.writing import write_parquet
from shareability.sharing.rules import SharingRules
from shareability.study.days import read_times
from shareability.study.jobs import running_job

with running_job() as job:
    trips, times = pl.read_parquet(busiest_day(job.input.trips)), read_times(job.input.network)
    options, window_s = SharingRules(**job.params.options), job.params.window_s
    tables = pick_examples(
        trips, times, options, window_s=window_s, seed=job.params.seed, threads=job.threads
    )
    for name, table in (tables | {"streets": street_speeds(times.network)}).items():
        write_parquet(table, job.output[name])
