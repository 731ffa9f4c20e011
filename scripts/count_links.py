from dataclasses import replace

import polars as pl

from shareability.analysis.days import median_day
from shareability.files.writing import write_csv
from shareability.sharing.blocks import Demand
from shareability.sharing.pairs import count_pairs
from shareability.sharing.rules import SharingRules
from shareability.study.days import of_whole_days, read_times
from shareability.study.jobs import running_job

with running_job() as job:
    path, rules = (
        median_day(of_whole_days(job.input.trips, job.input.dates)),
        SharingRules(**job.params.rules),
    )
    trips, times = pl.read_parquet(path), read_times(job.input.network)
    demand = Demand(trips, times, replace(rules, negative_savings=True), seed=job.params.seed)
    feasible, saving = count_pairs(demand, threads=job.threads)
    row = {"day": path.stem, "delay_s": rules.delay_s, "trips": len(trips)}
    row |= {"links": feasible if rules.negative_savings else saving, "feasible_pairs": feasible}
    write_csv(pl.DataFrame([row]), job.output.table)
