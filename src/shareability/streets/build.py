"""Build the street network from whatever map the user has."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from shareability.checks import Check
from shareability.files import datasets
from shareability.streets.bends import simplify
from shareability.streets.boundary import Box, read_boundary
from shareability.streets.clean import BuiltStreets, CleaningLog, clean
from shareability.streets.context import MapContext
from shareability.streets.formats import find_format, is_download
from shareability.streets.formats.frames import is_frames, read_frames
from shareability.streets.formats.graphs import read_graph
from shareability.streets.network import StreetGraph
from shareability.streets.settings import StreetSettings
from shareability.streets.source import open_map

# The maps that each setting applies to. `source` and `boundary` are arguments of `build_streets`.
_APPLIES_TO = {
    "crs": "projected maps that do not name their system",
    "margin_m": "OSM maps that are cut to the trips' coordinates, with no boundary",
    "road_classes": "maps that give each road a class",
    "merge_within_m": "OSM maps. Any other network keeps its nodes",
    "modes": "networks that list the modes of each link",
    "two_way": "networks with a table of links that does not say which are one-way",
    "length_unit": "networks with a column of lengths",
    "speed_unit": "networks whose times come from a column of speeds",
    "time_unit": "networks with a column of times",
    "directions": "networks with a table of links",
    "files": "folders and archives with tables of nodes and links",
    "node_columns": "networks with a table of nodes",
    "columns": "networks with a table of links",
    "keep": "maps that have those columns",
    "drop": "maps that have those columns",
    "join_crossings": "street lines that do not name the nodes at their ends",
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
        How to read the map. The keys `source` and `boundary` are not used here.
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
        The network, the account of its cleaning, the checks, and how the map was read.
    """
    is_in_memory = not isinstance(source, str | os.PathLike)
    log = CleaningLog(Path("The streets") if is_in_memory else Path(source))
    shape = read_boundary(datasets.resolve(boundary)) if boundary else None
    context = MapContext(log, settings, shape, area if callable(area) else lambda: area)
    if trips_crs == settings.crs:
        context.used.add("crs")
    if is_in_memory:
        read = read_frames if is_frames(source) else read_graph
        return _finish(read(source, context), context)
    if is_download(source):
        from shareability.streets.osm.overpass import download_roads

        path = download_roads(context)
    else:
        path = log.source = datasets.resolve(source)
    with open_map(path, settings.files) as opened:
        if not opened.path.is_dir():
            context.reading.files = [opened.path.name]
        return _finish(find_format(opened).read(opened, context), context)


def _finish(network: StreetGraph, context: MapContext) -> BuiltStreets:
    _report_unused_settings(context)
    built = clean(network, context.log)
    stated = context.settings.model_dump(mode="json", exclude_defaults=True)
    context.reading.settings = stated | context.reading.settings
    network = built.network if context.is_stored else simplify(built.network)
    if context.boundary is not None:
        network = replace(network, boundary=context.boundary)
    return replace(built, network=network, reading=context.reading)


def _report_unused_settings(context: MapContext) -> None:
    defaults = StreetSettings()
    for key, applies_to in _APPLIES_TO.items():
        if key in context.used or getattr(context.settings, key) == getattr(defaults, key):
            continue
        if context.is_stored:
            message = f"streets.{key} was not applied to a stored network."
            context.log.checks.append(Check.note("unused-setting", message))
        else:
            message = f"streets.{key} had no effect: it applies to {applies_to}. Leave it out."
            context.log.checks.append(Check.warning("unused-setting", message))
