from itertools import islice
from pathlib import Path

import polars as pl

from shareability.files.writing import write_json, write_parquet
from shareability.sharing.network import link_each
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import choose_each
from shareability.study.batches import limits_of
from shareability.study.days import labelled_rides, read_times
from shareability.study.jobs import running_job

with running_job() as job:
    trips, times = pl.read_parquet(job.input.trips), read_times(job.input.network)
    seed, variants = job.params.seed, job.params.variants
    limits = [limits_of(Path(rides_file).parent.name) for rides_file in job.output.rides]
    settings = [SharingRules(**variant, **each) for each in limits for variant in variants]
    networks = link_each(trips, times, settings, seed=seed, threads=job.threads)
    for rides_file, summary_file in zip(job.output.rides, job.output.summaries, strict=True):
        solved = choose_each(list(islice(networks, len(variants))), seed=seed, threads=job.threads)
        write_parquet(pl.concat(map(labelled_rides, solved)), rides_file)
        write_json([{"day": job.wildcards.day, **rides.summary()} for rides in solved], summary_file)
        del solved
