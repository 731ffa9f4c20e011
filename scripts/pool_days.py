from pathlib import Path

import polars as pl

from shareability.checks import as_dicts, from_dicts, in_order
from shareability.files.stored import read_json, read_stored_table
from shareability.files.writing import write_csv, write_json, write_parquet, write_text
from shareability.pipeline.question import AnsweredDays
from shareability.questions import question_named
from shareability.study.day_files import read_calendar, read_streets, read_table
from shareability.study.jobs import running_job
from shareability.study.scenario_files import read_runs

RECORD_FOLDERS = {"read": "records", "snapped": "trips"}

with running_job() as (job, given):
    question, calendar = question_named(given["question"]), read_calendar(job.input.calendar)
    day_files = {(path.parent.name, path.stem): path for path in map(Path, job.input.answers)}
    day_files |= {
        (RECORD_FOLDERS[path.parent.name], path.stem): path for path in map(Path, job.input.records)
    }

    def read(name: str, date: str) -> pl.DataFrame:
        return read_table(day_files[name, date])

    runs, checks = read_runs(given["runs"])
    days = AnsweredDays(
        dates=calendar.choose(question.days),
        partial_dates=calendar.partial_dates,
        network=read_streets(job.input.network),
        read=read,
        summaries=[summary for path in job.input.summaries for summary in read_json(path)],
        tables={Path(path).stem: read_stored_table(path) for path in job.input.tables},
        runs=runs,
    )
    assert question.pool_days is not None
    answer = question.pool_days(days, given["settings"])
    for name, path in zip(question.tables, job.output.tables, strict=True):
        write_csv(answer.tables[name], path)
    for name, path in zip(question.files, job.output.files, strict=True):
        if name in answer.texts:
            write_text(answer.texts[name], path)
        else:
            write_parquet(answer.tables[name], path)
    checks += [check for path in job.input.notes for check in from_dicts(read_json(path)["checks"])]
    write_json({"checks": as_dicts(in_order([*checks, *answer.checks]))}, job.output.notes)
