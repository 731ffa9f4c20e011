import importlib
from pathlib import Path

from shareability.figures.saving import FigureFolder
from shareability.figures.style import styled
from shareability.results import Results
from shareability.study.jobs import running_job

with running_job() as (job, given), styled():
    results = Results(Path(job.output[0]).parents[1], given["config"], given["headline"])
    folder = FigureFolder.of_study(results, marks=given["marks"], map_credit=given["map_credit"])
    for figure in importlib.import_module(f"shareability.figures.{given['module']}").draw(results):
        folder.save(figure)
