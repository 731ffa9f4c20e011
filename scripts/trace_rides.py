import polars as pl

from shareability.analysis.examples.shared_rides import trace_rides
from shareability.files.writing import write_parquet
from shareability.sharing.rules import SharingRules
from shareability.study.days import read_rides, read_times
from shareability.study.jobs import running_job

with running_job() as job:
    trips, rules = pl.read_parquet(job.input.trips), SharingRules(**job.params.rules)
    riders = trace_rides(read_rides(job.input.rides, rules), trips, read_times(job.input.network), rules)
    write_parquet(riders, job.output.riders)
