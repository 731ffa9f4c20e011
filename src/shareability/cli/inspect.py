"""`shareability inspect`: what the reader makes of trip files."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from shareability.cli.options import (
    AsJson,
    Assignments,
    ConfigFile,
    Crs,
    Strict,
    TripFiles,
    Zones,
    crs_flags,
    gather_keys,
)
from shareability.cli.printing import finish
from shareability.errors import InputError


def inspect(
    files: TripFiles,
    network: Annotated[
        Path | None,
        typer.Option(
            "--network", "--streets", metavar="MAP", help="Also count what this map or network drops."
        ),
    ] = None,
    zones: Zones = None,
    crs: Crs = None,
    write_config: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the reading as a config with which nothing is guessed."),
    ] = None,
    as_json: AsJson = False,
    strict: Strict = False,
    configfile: ConfigFile = None,
    assignments: Assignments = None,
) -> None:
    """Show how trip files and a map would be read: every column's role and unit, and what is dropped.

    Run it before a study. If it takes a wrong column, name the right one:

    shareability inspect trips.csv --set trips.columns.pickup_time=begin
    """
    from shareability.config import merge, parse_config
    from shareability.files.finding import find_files
    from shareability.files.writing import write_text
    from shareability.pipeline.inspection import inspect_trips
    from shareability.pipeline.preparation import prepare_streets
    from shareability.trips.read.describing import as_yaml, common_config

    flags = {"trips.files": files, "trips.zones": zones, **crs_flags(crs), "streets.source": str(network)}
    keys = gather_keys([configfile], assignments, flags)
    config = parse_config(keys, str(configfile or "The command line"))
    paths = find_files(files)
    if write_config and write_config.resolve() in {
        path.resolve() for path in (*paths, *filter(None, [network]))
    }:
        raise InputError(f"{write_config}: is one of the inputs. Give --write-config another name.")
    built = prepare_streets(network, config.streets, paths, config.trips) if network else None
    found = inspect_trips(paths, config.trips, built.network if built else None, seed=config.seed)
    found = replace(found, checks=[*(built.checks if built else []), *found.checks])
    as_data, words = found.as_dict(), str(found)
    reading = {"trips": common_config(found.summary.formats)}
    if built:
        as_data["map"] = built.reading.as_dict()
        words = f"{built.reading}\n\n{words}"
        reading["streets"] = built.reading.as_config()
    if write_config:
        given = config.model_dump(mode="json", exclude_unset=True)
        if network is None:
            del given["streets"]["source"]
        stated = {section: keys for section, keys in merge(given, reading).items() if keys != {}}
        write_text(as_yaml(stated, found.checks), write_config)
    finish(as_data, words, found.checks, as_json=as_json, strict=strict, words_have_checks=True)
