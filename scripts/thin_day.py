import polars as pl

from shareability.analysis.scaling_by_rate import thin_day
from shareability.files.writing import write_parquet
from shareability.sharing.rules import SharingRules
from shareability.study.days import read_times
from shareability.study.jobs import running_job

with running_job() as job:
    trips, times = pl.read_parquet(job.input.trips), read_times(job.input.network)
    samples = thin_day(
        trips, times, SharingRules(**job.params.options), seed=job.params.seed, threads=job.threads
    )
    write_parquet(samples, job.output.samples)
