from pathlib import Path

from shareability.checks import as_dicts
from shareability.files.stored import read_json
from shareability.files.writing import write_json, write_parquet
from shareability.pipeline.matching import HeadlineRides, network_name
from shareability.pipeline.question import Day
from shareability.questions import question_named
from shareability.sharing.rules import OBJECTIVES
from shareability.study.day_files import read_rides, read_table, read_times
from shareability.study.jobs import running_job

with running_job() as (job, given):
    question, settings = question_named(given["question"]), given["settings"]
    headline = None
    if question.uses_headline:
        headline = HeadlineRides(given["headline"], *map(read_table, job.input.headline))
    stored = {Path(path).parent.name: path for path in job.input.matchings}
    matchings = {
        (rules, objective): read_rides(stored[network_name(rules)], rules, objective)
        for rules in question.matchings(settings)
        for objective in OBJECTIVES
    }
    trips, times = read_table(job.input.trips), read_times(job.input.network, given["time_factor"])
    error = read_json(job.input.network_notes)["mean_relative_error"]
    day = Day(job.wildcards.day, trips, times, given["seed"], job.threads, headline, matchings, lambda: error)
    assert question.answer_day is not None
    answer = question.answer_day(day, settings)
    for name, path in zip(question.day_tables, job.output.tables, strict=True):
        write_parquet(answer.tables[name], path)
    measures = {
        name: [None if part is None else float(part) for part in parts]
        for name, parts in answer.measures.items()
    }
    write_json({"checks": as_dicts(answer.checks), "measures": measures}, job.output.notes)
