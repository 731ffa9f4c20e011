from pathlib import Path

from shareability.demo.generating import generate_demo
from shareability.study.jobs import running_job

with running_job() as (job, given):
    generate_demo(Path(job.output.trips).parent, given["demo"], seed=given["seed"])
