"""One module for each kind of map. To add a kind, write a module like `MapFormat` and list it here."""

import importlib
from pathlib import Path
from typing import Protocol, cast

from shareability.errors import InputError
from shareability.streets.network import StreetGraph
from shareability.streets.reading import Reading
from shareability.streets.source import MapSource

# The first that recognises a map reads it. They are imported in turn, as some libraries are slow to load.
FORMATS = (
    "prepared",
    "gmns",
    "fleetpy",
    "osmnx_tables",
    "published",
    "matsim",
    "graphml",
    "osm",
    "lines",
)
DOWNLOAD = "download"
"""In place of a map: fetch OpenStreetMap's roads."""


class MapFormat(Protocol):
    """What a module of this package offers."""

    def recognises(self, source: MapSource) -> bool:
        """Whether the map is of this kind, by the names of its files or how it starts."""

    def read(self, source: MapSource, reading: Reading) -> StreetGraph:
        """The streets that a taxi may drive in the study area, not yet cleaned."""


def find_format(source: MapSource) -> MapFormat:
    """The module that reads `source`."""
    for name in FORMATS:
        module = cast(MapFormat, importlib.import_module(f"{__name__}.{name}"))
        if module.recognises(source):
            return module
    if source.files:
        raise InputError(
            f"{source.path}: holds no pair of tables that make a network: nodes.csv with links.csv or "
            "edges.csv, or node.csv with link.csv. Add the one that is missing, or name the map's own file."
        )
    raise InputError(
        f"{source.path}: {'is not a map of a known kind' if source.head else 'is empty'}. Give an OSM file, "
        "GraphML, a MATSim network, street lines, or a folder with tables of nodes and links."
    )


def is_download(source: str | Path) -> bool:
    """Whether `source` asks for a download. A map that happens to have that name is read instead."""
    if str(source).strip().lower() != DOWNLOAD:
        return False
    try:
        find_format(MapSource.at(Path(source)))
    except InputError:
        return True
    return False


def is_osm(path: Path) -> bool:
    """Whether the map at `path` is one that is cut to the trips. Until it is fetched, its name decides."""
    if not path.exists():
        return "osm" in path.name.lower()
    from shareability.streets.formats import osm

    return osm.recognises(MapSource.at(path))
