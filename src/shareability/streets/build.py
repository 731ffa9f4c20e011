"""Build the street network from whatever map the user has."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from shareability.checks import Check
from shareability.files import datasets
from shareability.streets.boundary import Box, read_boundary
from shareability.streets.clean import BuiltStreets, CleaningLog, clean
from shareability.streets.formats import find_format, is_download
from shareability.streets.formats.frames import is_frames, read_frames
from shareability.streets.formats.graphs import read_graph
from shareability.streets.network import StreetGraph
from shareability.streets.reading import Reading
from shareability.streets.settings import StreetSettings
from shareability.streets.source import open_map

# Why a setting can have had no effect. `source` and `boundary` reach `build_streets` as arguments.
_APPLIES_TO = {
    "crs": "projected maps that do not name their system",
    "margin_m": "OSM maps that are cut to the trips' coordinates, with no boundary",
    "road_classes": "maps that have OSM's road classes",
    "merge_within_m": "OSM maps. Any other network keeps its nodes",
    "modes": "networks that list the modes of each link",
    "two_way": "networks with a table of links that does not say which are one-way",
    "length_unit": "networks with a column of lengths",
    "speed_unit": "networks whose times come from a column of speeds",
    "columns": "networks with a table of links",
    "layer": "GeoPackages and folders of shapes",
    "overpass_url": "`--streets download`",
}


def build_streets(
    source: Any,
    settings: StreetSettings,
    *,
    boundary: str | Path | None = None,
    area: Box | Callable[[], Box | None] | None = None,
    trips_crs: str | None = None,
) -> BuiltStreets:
    """Read a map, cut it to the study area, and clean it.

    Parameters
    ----------
    source
        The path of a map of any kind in `formats`, `dataset:NAME`, "download" for OpenStreetMap's roads in
        the study area, or a map in memory, which is left unchanged: a networkx, OSMnx or igraph graph, a
        GeoDataFrame of lines, or a pair of frames of nodes and links.
    settings
        How to read it. Its own `source` and `boundary` are not looked at.
    boundary
        A file of polygons, or `dataset:NAME`.
    area
        The box around the trips, or a function that finds it. Without a boundary, an OSM map is cut to it
        plus `settings.margin_m`.
    trips_crs
        The value of `trips.crs`. A system that is named for both is not reported as unused by the map.

    Returns
    -------
    BuiltStreets
        The network, the account of its cleaning, and the checks.
    """
    is_in_memory = not isinstance(source, str | os.PathLike)
    log = CleaningLog(Path("The streets") if is_in_memory else Path(source))
    shape = read_boundary(datasets.resolve(boundary)) if boundary else None
    reading = Reading(log, settings, shape, area if callable(area) else lambda: area)
    if trips_crs == settings.crs:
        reading.used.add("crs")
    if is_in_memory:
        return _finish((read_frames if is_frames(source) else read_graph)(source, reading), reading)
    if is_download(source):
        from shareability.streets.osm.overpass import download_roads

        source = download_roads(reading)
    else:
        source = log.source = datasets.resolve(source)
    with open_map(source) as opened:
        return _finish(find_format(opened).read(opened, reading), reading)


def _finish(network: StreetGraph, reading: Reading) -> BuiltStreets:
    defaults = StreetSettings()
    for key, applies_to in _APPLIES_TO.items():
        if key not in reading.used and getattr(reading.settings, key) != getattr(defaults, key):
            if reading.is_stored:
                # A study's config still holds the settings that built its network.
                check = Check.note("unused-setting", f"streets.{key} was not applied to a stored network.")
            else:
                message = f"streets.{key} had no effect: it applies to {applies_to}. Leave it out."
                check = Check.warning("unused-setting", message)
            reading.log.checks.append(check)
    return clean(network, reading.log)
