from pathlib import Path

from shareability.files.writing import write_json
from shareability.pipeline.preparation import read_days
from shareability.study.day_files import read_streets
from shareability.study.inputs import input_paths
from shareability.study.jobs import running_job

with running_job() as (job, given):
    files, network = input_paths(job.input.files), read_streets(job.input.streets)
    summary = read_days(files, Path(job.output.days), network, given["trips"], seed=given["seed"])
    write_json(summary.model_dump(), job.output.summary)
