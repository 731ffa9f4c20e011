from dataclasses import asdict
from pathlib import Path

import polars as pl

from shareability.checks import as_dicts
from shareability.files.stored import read_json
from shareability.files.writing import write_csv, write_json
from shareability.pipeline.preparation import list_days
from shareability.study.jobs import running_job

with running_job() as (job, _):
    account = read_json(job.input.account)
    starts = {Path(path).stem: read_json(path)["starts"] for path in job.input.counts}
    calendar, checks = list_days(starts, account["time_zone"])
    write_csv(pl.DataFrame(account.pop("cleaning")), job.output.cleaning)
    write_json(
        account | asdict(calendar) | {"checks": account["checks"] + as_dicts(checks)}, job.output.notes
    )
