# The checked config, its plan, and how a rule learns its settings and whether its results still hold.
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
from shareability.study.run import WorkflowRun, allow_spaces_in_python_path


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
    RUN = WorkflowRun(parse_config(config, ", ".join(map(str, workflow.configfiles)) or "The config"))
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


def networks_by_family():
    """The networks that one job matches together, since a narrow network's links are among a wide one's."""
    windows_only = set(PLAN.networks) - set(PLAN.networks_of(question_named("sharing")))
    families = {}
    for network, settings in PLAN.networks.items():
        family = "oracle" if settings[0].window_s is None else "online"
        families.setdefault("windows" if network in windows_only else family, []).append(network)
    return families


def tasks_of_networks(networks):
    """A parameter: a `task` for each network that one job matches."""
    return lambda wildcards: [RUN.task(f"match_trips/{network}", wildcards) for network in networks]
