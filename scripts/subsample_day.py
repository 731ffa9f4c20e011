from datetime import date

import polars as pl

from shareability.analysis.saturation import subsample_day
from shareability.analysis.settings import SaturationSettings
from shareability.files.writing import write_parquet
from shareability.sharing.network import link_trips
from shareability.sharing.rules import SharingRules
from shareability.study.days import read_times
from shareability.study.jobs import running_job

with running_job() as job:
    trips, times, seed = pl.read_parquet(job.input.trips), read_times(job.input.network), job.params.seed
    network = link_trips(trips, times, SharingRules(**job.params.rules), seed=seed, threads=job.threads)
    day, settings = date.fromisoformat(job.wildcards.day), SaturationSettings(**job.params.saturation)
    write_parquet(subsample_day(network, day, settings, seed=seed, threads=job.threads), job.output.samples)
