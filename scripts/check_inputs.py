from shareability.files.writing import write_json
from shareability.study.inputs import check_input
from shareability.study.jobs import running_job

with running_job() as (job, files):
    write_json([check_input(file) for file in files], job.output.manifest)
