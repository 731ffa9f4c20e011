from pathlib import Path

from shareability.files.writing import write_text
from shareability.report.page import render_report
from shareability.results import Results
from shareability.study.jobs import running_job

with running_job() as (job, given):
    results = Results(Path(job.output.page).parent, given["config"])
    write_text(render_report(results, map_credit=given["map_credit"]), job.output.page)
