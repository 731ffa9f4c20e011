import polars as pl

from shareability.sharing.lines import ride_features, write_features
from shareability.sharing.rules import SharingRules
from shareability.study.days import read_rides, read_times
from shareability.study.jobs import running_job

with running_job() as job:
    trips, times, rules = (
        pl.read_parquet(job.input.trips),
        read_times(job.input.network),
        SharingRules(**job.params.rules),
    )
    features = ride_features(
        read_rides(job.input.rides, rules), trips, times, rules, at_most=job.params.at_most
    )
    write_features(features, job.output.rides, attribution=". ".join(filter(None, job.params.attribution)))
