import polars as pl

from shareability.checks import Check, as_dicts, from_dicts, in_order
from shareability.files.stored import read_json
from shareability.files.writing import write_csv
from shareability.pipeline.preparation import data_checks
from shareability.pipeline.unused import unused_by_study
from shareability.study.jobs import running_job


def checks_in(notes_file: str) -> list[Check]:
    return from_dicts(read_json(notes_file)["checks"])


with running_job() as (job, config):
    method = read_json(job.input.times)["method"]
    of_streets, of_trips, of_times = map(checks_in, (job.input.streets, job.input.calendar, job.input.times))
    checks = data_checks(of_streets, of_trips, of_times, method)
    checks += [check for notes_file in job.input.answers for check in checks_in(notes_file)]
    counts = (
        pl.read_parquet(path, columns=["passengers"], glob=False).count().item() for path in job.input.trips
    )
    checks += unused_by_study(config, has_passengers=any(counts))
    write_csv(
        pl.DataFrame(as_dicts(in_order(checks)), dict.fromkeys(Check.model_fields, pl.String)),
        job.output.table,
    )
