# The checked config, its plan, and the functions by which rules find their inputs.
#
# A rule whose files start with {folder} also runs for scenarios. That wildcard is the study's folder, or one
# below it for a stage that a scenario does not share with the study.

import contextlib
import os
import re
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from shareability.common.memory import available_bytes
from shareability.config import parse_config
from shareability.errors import ShareabilityError
from shareability.files.stored import read_json
from shareability.pipeline.question import PREPARED_TABLES
from shareability.questions import QUESTIONS, drawings_of, question_named
from shareability.streets.formats import is_download
from shareability.study import resources as estimates
from shareability.study.bundle import add_package_to_path
from shareability.study.day_files import read_calendar
from shareability.study.plan import DEMO_FILES
from shareability.study.run import Run, allow_spaces_in_python_path


@contextlib.contextmanager
def refusing_bad_input():
    """End with one message and status 2, as the commands do, where Snakemake would print a traceback."""
    try:
        yield
    except ShareabilityError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


allow_spaces_in_python_path()
add_package_to_path()
with refusing_bad_input():
    RUN = Run(parse_config(config, ", ".join(map(str, workflow.configfiles)) or "The config"))
    if workflow.is_main_process:
        RUN.note_start()
PLAN = RUN.plan
RESULTS = RUN.results

# Jobs on this machine share the memory that is free, unless --resources says otherwise.
if workflow.is_main_process and workflow.nodes is None and "mem_mb" not in workflow.global_resources:
    workflow.register_resource("mem_mb", max(available_bytes() // 10**6, 1))


wildcard_constraints:
    folder=f"{re.escape(RESULTS)}(?:/scenarios/[0-9a-f]{{16}})?",
    day=r"\d{4}-\d\d-\d\d",
    role=r"[a-z]+",


def lead_jobs_to_workers():
    """Let the shell of each job hand its script to a process that has the libraries loaded."""
    if commands := RUN.start_workers():
        escaped = commands.replace("{", "{{").replace("}", "}}")
        shell.prefix(f"set -euo pipefail; {escaped}")


def task(stage):
    """A parameter: the settings of a stage, and the digest that its job records."""
    return lambda wildcards: RUN.task(stage.format(**wildcards), wildcards)


def if_outdated(*stages):
    """An input that makes the job run again unless the folder's record of each stage has the planned digest."""

    def started_file(wildcards):
        with refusing_bad_input():
            is_outdated = any(RUN.is_outdated(stage.format(**wildcards), wildcards) for stage in stages)
        return RUN.started_file if is_outdated else ancient(RUN.started_file)

    return started_file


def made_by(stage, *paths):
    """An input: files of another stage, in whichever folder that stage has."""

    def files(wildcards):
        folder = RUN.plan_for(wildcards).folder_of(stage)
        found = [f"{folder}/{path.format(**wildcards)}" for path in paths]
        return found[0] if len(paths) == 1 else found

    return files


def manifest(role):
    """An input: the checked list of one role's files, if the study has any."""

    def file(wildcards):
        has_role = role in RUN.plan_for(wildcards).inputs
        return made_by(f"check_inputs/{role}", f"inputs/{role}.json")(wildcards) if has_role else []

    return file


def after_checkpoint(stage, wildcards):
    """The outputs of a checkpoint. Until it has run, Snakemake puts off whatever asks for them."""
    return getattr(checkpoints, stage).get(folder=RUN.plan_for(wildcards).folder_of(stage)).output


def each_day_read(stage, path):
    """An input: a stage's file for each date that has records."""

    def files(wildcards):
        dates = read_json(after_checkpoint("read_trips", wildcards).summary)["days"]
        folder = RUN.plan_for(wildcards).folder_of(stage)
        return [f"{folder}/{path.format(day=date)}" for date in dates]

    return files


def each_day(stage, paths, days="each"):
    """An input: a stage's files for the chosen days of the study."""

    def files(wildcards):
        dates = read_calendar(after_checkpoint("list_days", wildcards).notes).choose(days)
        folder = RUN.plan_for(wildcards).folder_of(stage)
        return [f"{folder}/{path.format(day=date)}" for path in paths for date in dates]

    return files


def studied_trips(wildcards):
    """An input: one day's trips, selected, scaled and adjusted if the config asks for that."""
    plan = RUN.plan_for(wildcards)
    kind = "adjusted" if plan.is_shaped else "snapped"
    return f"{plan.folder_of(plan.trips_stage)}/trips/{kind}/{wildcards.day}.parquet"


def counts_of_studied_trips(wildcards):
    """An input: each date's count of the trips that are studied."""
    if RUN.plan_for(wildcards).is_shaped:
        return each_day_read("shape_demand", "trips/adjusted/{day}.json")(wildcards)
    return each_day_read("snap_trips", "trips/snapped/{day}.json")(wildcards)


def memory(*, per_input_byte=0, per_byte_of=None, linking=lambda plan: (), **needs):
    """A resource: the job's memory in MB, which grows with each retry. See `study/resources.py`."""

    def estimate(wildcards, input, threads, attempt):
        plan = RUN.plan_for(wildcards)
        if per_byte_of:
            size = estimates.input_bytes(plan, per_byte_of)
        else:
            size = sum(map(estimates.size_of, input)) if per_input_byte else 0
        needs_of_job = {"threads": threads, "linking": linking(plan), "other_bytes": per_input_byte * size}
        return attempt * estimates.memory_mb(plan, wildcards.get("day"), **needs_of_job, **needs)

    return estimate


def table_file(name):
    """An output: a CSV file of `tables/`, marked for `snakemake --report`."""
    return report(f"{RESULTS}/tables/{name}.csv", category="Tables", labels={"table": name})


def files_of(question):
    """The paths, within the study's folder, of what pooling a question writes."""
    return [*(f"tables/{name}.csv" for name in question.tables), *question.files.values()]


def notes_file(question):
    path = question.notes_file or f"planning/{question.name}/notes.json"
    return f"{RESULTS}/{path}"


def figure_files(drawing, *kinds):
    return [f"{RESULTS}/figures/{name}.{kind}" for name in drawing.figures for kind in kinds]


def generated_input(wildcards):
    """The file of the demo that a role stands for, if the study is the demo."""
    if RUN.plan_for(wildcards).config.is_synthetic and wildcards.role in DEMO_FILES:
        return made_by("generate_demo", DEMO_FILES[wildcards.role])(wildcards)
    return []


def if_map_is_cut_to_trips(files):
    return lambda wildcards: files(wildcards) if RUN.plan_for(wildcards).is_map_cut_to_trips else []


def records_of_day(wildcards):
    return f"{after_checkpoint('read_trips', wildcards).days}/{wildcards.day}.parquet"


def networks_by_family():
    """The networks that one job matches together, since a narrow network's links are among a wide one's."""
    windows_only = set(PLAN.networks) - set(PLAN.networks_of(question_named("sharing")))
    families = {}
    for network, settings in PLAN.networks.items():
        family = "oracle" if settings[0].window_s is None else "online"
        families.setdefault("windows" if network in windows_only else family, []).append(network)
    return families


def threads_per_matching():
    """Half of the cores, up to four, which leaves some for other days and models."""
    try:
        return min(max((workflow.cores or 1) // 2, 1), 4)
    except WorkflowError:
        # A run on a cluster need not name its cores.
        return 1


def tasks_of_networks(networks):
    return lambda wildcards: [RUN.task(f"match_trips/{network}", wildcards) for network in networks]


def settings_of_networks(networks):
    return lambda plan: [setting for network in networks for setting in plan.networks[network]]


def headline_files(question):
    """An input: one day's headline rides and their stops, if the question reads them."""
    if not question.uses_headline:
        return []
    return made_by("match_headline", "headline/rides/{day}.parquet", "headline/stops/{day}.parquet")


def matching_files(question):
    """An input: one day's rides at the settings that the question names."""

    def files(wildcards):
        networks = RUN.plan_for(wildcards).networks_of(question)
        return [f"{RESULTS}/matchings/{network}/{wildcards.day}.parquet" for network in networks]

    return files


def answer_paths(question):
    return [f"planning/{question.name}/{name}/{{day}}.parquet" for name in question.day_tables]


def answer_files(question, paths):
    """An input: these files of each day on which the question is answered."""
    return each_day(f"answer_{question.name}", paths, question.days) if question.answer_day else []


def summary_files(question):
    """An input: each day's summaries at the settings that the question names."""
    paths = [f"matchings/{network}/{{day}}.json" for network in PLAN.networks_of(question)]
    return each_day("list_days", paths, question.days) if paths else []


def record_files(question):
    """An input: each day's records and trips, if the question reads them."""
    paths = ["trips/read/{day}.parquet", "trips/snapped/{day}.parquet"]
    return each_day("list_days", paths, question.days) if question.reads_records else []


def notes_of_runs(question):
    """An input: the notes of the preparation of each scenario that the question compares."""
    return sorted({file for run in PLAN.runs[question.name] for file in run.run_folders().notes_files})


def days_of_runs(question):
    """An input: the measures of each day and seed of each scenario that the question compares."""

    def files(wildcards):
        found = set()
        for run in (plan.run_folders() for plan in PLAN.runs[question.name]):
            checkpoints.list_days.get(folder=run.folders["list_days"])
            calendar = run.calendar()
            found.update(file for date in calendar.dates for file in run.files_of_day(date, calendar))
        return sorted(found)

    return files


def cost_of(question, wildcards):
    return question.cost(question.settings(RUN.plan_for(wildcards).config))


def threads_of(question):
    return lambda wildcards: cost_of(question, wildcards).threads


def minutes_of(question):
    return lambda wildcards: cost_of(question, wildcards).minutes


def memory_of(question):
    def estimate(wildcards, input, threads, attempt):
        cost = cost_of(question, wildcards)
        needs = memory(bytes_per_trip=cost.bytes_per_trip, labels=cost.labels, linking=lambda _: cost.linking)
        return needs(wildcards, input, threads, attempt)

    return estimate
