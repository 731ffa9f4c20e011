from shareability.files.writing import write_parquet
from shareability.pipeline.preparation import shape_demand
from shareability.study.day_files import read_table
from shareability.study.jobs import running_job

with running_job() as (job, given):
    write_parquet(
        shape_demand(read_table(job.input.trips), given["trips"], seed=given["seed"]), job.output.trips
    )
