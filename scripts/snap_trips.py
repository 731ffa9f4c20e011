from shareability.files.writing import write_json, write_parquet
from shareability.pipeline.preparation import snap_day
from shareability.study.day_files import read_streets, read_table
from shareability.study.jobs import running_job

with running_job() as (job, given):
    records, network = read_table(job.input.records), read_streets(job.input.streets)
    trips, count = snap_day(records, network, given["trips"], seed=given["seed"])
    write_parquet(trips, job.output.trips)
    write_json(count.model_dump(), job.output.counts)
