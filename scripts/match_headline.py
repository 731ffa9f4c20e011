from shareability.checks import as_dicts
from shareability.files.writing import write_json, write_parquet
from shareability.pipeline.matching import about_headline, match_headline
from shareability.study.day_files import read_table, read_times
from shareability.study.jobs import running_job

with running_job() as (job, given):
    trips, times = read_table(job.input.trips), read_times(job.input.network, given["time_factor"])
    headline, summary = match_headline(
        trips, times, given["rules"], seed=given["seed"], threads=job.threads, with_stops=given["with_stops"]
    )
    write_parquet(headline.rides, job.output.rides)
    write_parquet(headline.stops, job.output.stops)
    write_json(
        {"summary": summary, "checks": as_dicts(about_headline(trips, given["rules"], summary))},
        job.output.summary,
    )
