from pathlib import Path

from shareability.checks import as_dicts
from shareability.files.writing import write_csv, write_json
from shareability.pipeline.preparation import time_streets, travel_error
from shareability.streets.formats.prepared import write_prepared
from shareability.study.day_files import read_streets
from shareability.study.jobs import running_job
from shareability.travel.sampling import read_day, sample_trips

with running_job() as (job, given):
    settings, seed = given["travel"], given["seed"]
    sample = sample_trips(map(read_day, job.input.trips), settings, seed=seed)
    streets = read_streets(job.input.streets)
    # Only the study's own report compares the methods. A scenario's times are the same without that.
    timed = time_streets(
        streets, sample, settings, seed=seed, threads=job.threads, is_scored=not job.params.task.scenario
    )
    write_prepared(timed.network, Path(job.output.links).parent)
    write_csv(timed.errors, job.output.errors)
    error = timed.mean_relative_error
    if error is None and timed.method == "network":
        error = travel_error(timed.network, sample, settings, seed=seed, threads=job.threads)
    notes = {"method": timed.method, "mean_relative_error": error, "notes": timed.notes}
    write_json(notes | {"checks": as_dicts(timed.checks)}, job.output.notes)
