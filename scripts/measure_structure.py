import polars as pl

from shareability.analysis.days import busiest_day
from shareability.analysis.structure import measure_structure
from shareability.files.writing import write_csv
from shareability.sharing.rules import SharingRules
from shareability.study.days import read_times
from shareability.study.jobs import running_job

with running_job() as job:
    structure = measure_structure(
        pl.read_parquet(busiest_day(job.input.trips)),
        read_times(job.input.network),
        [SharingRules(**rules) for rules in job.params.settings],
        seed=job.params.seed,
        threads=job.threads,
    )
    write_csv(structure.summary, job.output.summary)
    write_csv(structure.degrees, job.output.degrees)
