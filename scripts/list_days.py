from dataclasses import asdict
from pathlib import Path

import polars as pl

from shareability.checks import as_dicts
from shareability.files.stored import read_json
from shareability.files.writing import write_csv, write_json
from shareability.pipeline.preparation import DayCount, account_for_demand
from shareability.study.jobs import running_job

with running_job() as (job, settings):
    account = read_json(job.input.account)
    counts = {Path(path).stem: DayCount(**read_json(path)) for path in job.input.counts}
    of_records = pl.DataFrame(account.pop("cleaning"))
    cleaning, calendar, checks = account_for_demand(of_records, counts, settings, account["time_zone"])
    write_csv(cleaning, job.output.cleaning)
    account["selected_trips_pct"] = round(100 * cleaning["rows"][-1] / of_records["rows"][-1], 4)
    account["checks"] += as_dicts(checks)
    write_json(account | asdict(calendar), job.output.notes)
