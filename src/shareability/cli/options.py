"""The options that several commands share, and the config that they add up to."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from shareability.errors import InputError


def _ask_for_a_map() -> Path:
    raise InputError(
        "The trips need a map. Give one with --network, or let `--streets download` fetch the roads around "
        "them from OpenStreetMap, which sends only their bounding box."
    )


TripFiles = Annotated[
    list[str],
    typer.Argument(metavar="TRIPS", help="Trip files, folders or patterns, in any usual format."),
]
ConfigFile = Annotated[
    Path | None, typer.Option("--configfile", metavar="FILE", help="A study's config, for its settings.")
]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Set a key of the config, such as trips.date_order=dmy."),
]
Zones = Annotated[
    str | None, typer.Option(metavar="FILE", help="Zone shapes, for trips that have zone IDs and no GPS.")
]
Speed = Annotated[float | None, typer.Option(metavar="KMH", help="Drive every street at this speed.")]
Threads = Annotated[
    int | None, typer.Option(min=1, help="All cores by default. Results do not depend on it.")
]
Crs = Annotated[
    str | None,
    typer.Option(
        "--crs",
        metavar="CODE",
        help="The system, such as EPSG:32632, of projected trips or maps that do not name theirs. "
        "GCJ-02 corrects trips in China's shifted degrees.",
    ),
]
Network = Annotated[
    Path,
    typer.Option(
        "--network",
        "--streets",
        metavar="MAP",
        default_factory=_ask_for_a_map,
        show_default=False,
        help="Required: a map of any kind, a study's results/NAME/network, or `download` for OSM's roads.",
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with status 3 if a check gives a warning.")]


def crs_flags(crs: str | None) -> dict[str, str | None]:
    """Return the keys that `--crs` sets.

    GCJ-02 applies only to the trips. If the map were shifted too, the two would stay as far apart.
    """
    if crs is None:
        return {}
    from shareability.geo.crs import GCJ_02, spell_crs

    try:
        crs = spell_crs(crs)
    except ValueError as error:
        raise InputError(f"--crs: {error}.") from None
    return {"trips.crs": crs, "streets.crs": None if crs == GCJ_02 else crs}


def gather_keys(
    files: Iterable[Path | None], assignments: Iterable[str] | None, flags: Mapping[str, Any]
) -> dict[str, Any]:
    """Merge the keys of the config files, of `--set` and of the flags. The later ones win."""
    import yaml

    from shareability.config import merge, read_config_file, tidy
    from shareability.study.bundle import find_config

    dotted = {}
    for assignment in assignments or ():
        key, equals, text = assignment.partition("=")
        if not equals:
            raise InputError(f"{assignment}: sets nothing. Write KEY=VALUE, such as figures.dpi=300.")
        try:
            dotted[key] = yaml.safe_load(text)
        except (yaml.YAMLError, ValueError):
            dotted[key] = text
    keys: dict[str, Any] = {}
    for file in filter(None, files):
        keys = merge(keys, read_config_file(find_config(file)))
    for key, value in (dotted | {key: value for key, value in flags.items() if value is not None}).items():
        for section in reversed(key.split(".")):
            value = {section: value}
        keys = merge(keys, tidy(value, "The command line"))
    return keys
