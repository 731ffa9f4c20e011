# The checked config, and the functions by which rules find their inputs.

import functools
import os
import re
import sys
from dataclasses import asdict
from pathlib import Path

from snakemake.exceptions import WorkflowError

from shareability.config import parse_config
from shareability.errors import ShareabilityError
from shareability.figures.catalogue import switched_on
from shareability.files.stored import read_json
from shareability.report.questions import tables_of
from shareability.study import batches
from shareability.study.batches import network_name
from shareability.study.bundle import lend_package
from shareability.study.forkserver import shell_prefix
from shareability.study.messages import closing_words
from shareability.study.messages import forget_error
from shareability.study.messages import last_error
from shareability.study.plan import (
    VERSION,
    Study,
    allow_spaces_in_python_path,
    as_params,
    network_names,
)
from shareability.sharing.rules import SharingRules
from shareability.study.resources import memory_mb
from shareability.trips.settings import SNAPPING_KEYS
from shareability.trips.settings import AdjustSettings

allow_spaces_in_python_path()
lend_package()
shell.prefix(shell_prefix())
try:
    settings = parse_config(config, ", ".join(map(str, workflow.configfiles)) or "The config")
    study = Study(settings)
except ShareabilityError as error:
    raise WorkflowError(str(error)) from None

RESULTS = study.results
PLANNING = f"{RESULTS}/planning"
TRIP_NOTES = f"{RESULTS}/trips/notes.json"
READING = f"{RESULTS}/trips/reading.json"
NETWORK = [f"{RESULTS}/network/nodes.csv", f"{RESULTS}/network/links.csv"]
TRIPS = f"{RESULTS}/trips/{'adjusted' if study.is_adjusted else 'snapped'}/{{day}}.parquet"
memory = functools.partial(memory_mb, study)
HEADLINE = settings.sharing.headline_rules()
HEADLINE_RIDES = f"{RESULTS}/matchings/{network_name(HEADLINE)}/{{day}}.parquet"


wildcard_constraints:
    day=r"\d{4}-\d\d-\d\d",
    role=r"[a-z]+",


def complete_rules():
    """Give every rule that runs a script its log, its environment and the package's version."""
    for each in workflow.rules:
        if each.script:
            wildcards = dict.fromkeys(re.findall(r"\{([a-z]\w*)[,}]", each.output[0]))
            job = Path(each.name, *(f"{{{name}}}" for name in wildcards)).as_posix()
            each.log_modifier = each.output_modifier
            each.set_log(f"{RESULTS}/logs/{job}.log")
            each.conda_env = "../../environment.yml"
            each.set_params(version=VERSION)


def table_file(name):
    """A CSV file of `tables/`, marked for `snakemake --report`."""
    return report(f"{RESULTS}/tables/{name}.csv", category="Tables", labels={"table": name})


def only_if(section, files):
    """The files of a part of the study, or nothing if its section of the config switches it off."""
    return files if section.enabled else []


def days():
    """The days that have trips, which are known once the trip files have been read."""
    return list(read_json(checkpoints.read_trips.get().output.summary)["days"])


def each_day(pattern, **other_wildcards):
    """An input function for the files of all days."""
    return lambda wildcards: expand(pattern, day=days(), **other_wildcards)


def manifest(role):
    """The checked list of one role's input files, or nothing if the study has none."""
    return f"{RESULTS}/inputs/{role}.json" if role in study.inputs else []


def generated_files(wildcards):
    return study.generated_files(wildcards.role)


def stamps_of_role(wildcards):
    return study.stamps(wildcards.role)


def files_of_role(wildcards):
    return study.inputs[wildcards.role]


def planned_batches():
    """By the name of its rule, each batch of networks. A cluster's jobs keep to the first plan."""
    if workflow.is_main_process or batches.PLAN_VARIABLE not in os.environ:
        plan = batches.plan_batches(settings.sharing, Path(RESULTS, "matchings"), cores=known_cores())
        os.environ[batches.PLAN_VARIABLE] = plan
    return batches.batches_of(settings.sharing, os.environ[batches.PLAN_VARIABLE])


def known_cores():
    """The cores of this run. A dry run or a cluster may name none."""
    try:
        return workflow.cores or 1
    except WorkflowError:
        return 1


def widest_settings(batch):
    return [SharingRules(**variant, **batches.limits_of(batch.networks[0])) for variant in batch.variants]


def matchings(networks, kind):
    return [f"{RESULTS}/matchings/{network}/{{day}}.{kind}" for network in networks]


def trips_if_they_decide_the_area(wildcards):
    if "boundary" in study.inputs or not study.has_osm_map():
        return []
    return f"{RESULTS}/trips/reading.json"


def streets_unless_cut_to_the_trips(wildcards):
    """The network tells the trips' reader the time zone, and the system of projected coordinates."""
    return [] if study.has_osm_map() else f"{RESULTS}/streets/nodes.csv"


def records_of_day(wildcards):
    return f"{checkpoints.read_trips.get().output.days}/{wildcards.day}.parquet"


def records_of_all_days(wildcards):
    return [f"{checkpoints.read_trips.get().output.days}/{day}.parquet" for day in days()]


def on_busiest_day(pattern):
    """An input function for the file of the day with the most trip records."""

    def file(wildcards):
        trips_by_day = read_json(checkpoints.read_trips.get().output.summary)["days"]
        return expand(pattern, day=max(sorted(trips_by_day), key=trips_by_day.get))[0]

    return file


def figure_files(entries, *kinds):
    names = [name for entry in entries for name in entry.figures]
    return [f"{RESULTS}/figures/{name}.{kind}" for name in names for kind in kinds]


def caption_files():
    return figure_files(switched_on(settings), "json")


def picture_files(entry):
    """The PNG files, marked for `snakemake --report`."""
    paths = figure_files([entry], "png")
    return [report(path, category="Figures", labels={"figure": Path(path).stem}) for path in paths]


def drawn_tables(entry):
    names = entry.tables.split()
    off = tuple(part for part in ("saturation", "comparison") if not getattr(settings, part).enabled)
    return [f"{RESULTS}/tables/{name}.csv" for name in sorted(names) if not name.startswith(off)]
