import polars as pl

from shareability.analysis.scaling import measure_density
from shareability.files.writing import write_parquet
from shareability.sharing.rules import SharingRules
from shareability.study.days import read_rides, read_times
from shareability.study.jobs import running_job

with running_job() as job:
    rides = {
        rules["delay_s"]: read_rides(path, SharingRules(**rules), "max-trips")
        for path, rules in zip(job.input.rides, job.params.rules, strict=True)
    }
    trips, times = pl.read_parquet(job.input.trips), read_times(job.input.network)
    write_parquet(measure_density(trips, rides, times, threads=job.threads), job.output.hours)
