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
    as_json: AsJson = False,
    strict: Strict = False,
    configfile: ConfigFile = None,
    assignments: Assignments = None,
) -> None:
    """Show how trip files would be read: format, columns, time span, extent, and what is dropped and why.

    Run it before a study. If it takes a wrong column, name the right one:

    shareability inspect trips.csv --set trips.columns.pickup_time=begin
    """
    from shareability.config import parse_config
    from shareability.files.finding import find_files
    from shareability.pipeline.preparation import prepare_streets
    from shareability.trips.inspection import inspect_trips

    flags = {"trips.files": files, "trips.zones": zones, **crs_flags(crs), "streets.source": str(network)}
    config = parse_config(
        gather_keys([configfile], assignments, flags), str(configfile or "The command line")
    )
    paths = find_files(files)
    built = prepare_streets(network, config.streets, paths, config.trips) if network else None
    found = inspect_trips(paths, config.trips, built.network if built else None, seed=config.seed)
    found = replace(found, checks=[*(built.checks if built else []), *found.checks])
    finish(found.as_dict(), str(found), found.checks, as_json=as_json, strict=strict, words_have_checks=True)
