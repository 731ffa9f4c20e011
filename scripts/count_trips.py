from pathlib import Path

from shareability.checks import as_dicts
from shareability.files.stored import read_json
from shareability.files.writing import write_json, write_text
from shareability.pipeline.preparation import DayCount, account_for_rows
from shareability.study.day_files import read_streets
from shareability.study.jobs import running_job
from shareability.trips.read.describing import as_yaml, common_config
from shareability.trips.read.summary import ReadingSummary

with running_job() as (job, _):
    summary = ReadingSummary(**read_json(job.input.summary))
    counts = {Path(path).stem: DayCount(**read_json(path)) for path in job.input.counts}
    account = account_for_rows(summary, read_streets(job.input.streets), counts)
    notes = {"cleaning": account.cleaning.to_dicts(), "time_zone": summary.time_zone}
    write_json(notes | account.loss.as_notes() | {"checks": as_dicts(account.checks)}, job.output.account)
    of_map = read_json(job.input.street_notes)["reading"]["config"]
    reading = {"streets": of_map, "trips": common_config(summary.formats)}
    write_text(as_yaml(reading, summary.checks), job.output.reading)
