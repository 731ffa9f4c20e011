from shareability.files.writing import write_json, write_parquet
from shareability.pipeline.preparation import shape_demand
from shareability.study.day_files import read_streets, read_table
from shareability.study.jobs import running_job

with running_job() as (job, given):
    recorded, network = read_table(job.input.trips), read_streets(job.input.streets)
    trips, count = shape_demand(recorded, network, given["trips"], seed=given["seed"])
    write_parquet(trips, job.output.trips)
    write_json(count.model_dump(), job.output.counts)
