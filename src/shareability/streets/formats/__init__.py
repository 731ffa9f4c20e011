"""One module for each kind of map. To add a kind, write a module like `MapFormat` and list it here."""

import importlib
from pathlib import Path
from typing import Protocol, cast

from shareability.errors import InputError
from shareability.streets.context import MapContext
from shareability.streets.network import StreetGraph
from shareability.streets.source import MapSource

# The first format that recognises a map reads it. Each is imported in its turn, since some load slowly.
FORMATS = (
    "prepared",
    "gmns",
    "fleetpy",
    "table_pair",
    "published",
    "link_table",
    "matsim",
    "graphml",
    "osm",
    "node_link",
    "lines",
)
DOWNLOAD = "download"
"""The word that asks for OpenStreetMap's roads in place of a map."""


class MapFormat(Protocol):
    """What a module of this package offers."""

    def recognises(self, source: MapSource) -> bool:
        """Whether the map is of this kind, by the names of its files or how it starts."""

    def read(self, source: MapSource, context: MapContext) -> StreetGraph:
        """Return the streets that a taxi may drive in the study area. They are not cleaned yet."""


def find_format(source: MapSource) -> MapFormat:
    """Return the module that reads `source`."""
    for name in FORMATS:
        module = cast(MapFormat, importlib.import_module(f"{__name__}.{name}"))
        if module.recognises(source):
            return module
    if source.files:
        raise InputError(
            f"{source.path}: holds no pair of tables that make a network: nodes.csv with links.csv or "
            "edges.csv, or node.csv with link.csv. Name the map's own file, or name the tables in "
            "streets.files.nodes and streets.files.links."
        )
    raise InputError(
        f"{source.path}: {'is not a map of a known kind' if source.head else 'is empty'}. Give an OSM file, "
        "GraphML, node-link JSON, a MATSim network, street lines, or a folder with tables of nodes and links."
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
    """Whether the map at `path` is an OSM file. A map that is not fetched yet is judged by its name."""
    if not path.exists():
        return "osm" in path.name.lower()
    from shareability.streets.formats import osm

    try:
        return osm.recognises(MapSource.at(path))
    except InputError:
        # A folder of tables may need `streets.files`. Any real fault is reported when the map is read.
        return False
