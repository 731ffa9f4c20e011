"""OpenStreetMap: PBF, XML or Overpass JSON, packed or not. Specification: https://wiki.openstreetmap.org."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from shareability.errors import InputError, TooLargeError
from shareability.files.xml import root_name
from shareability.streets.boundary import WORLD, Box, box_around
from shareability.streets.clean import (
    WARN_ABOVE_SHARE_LOST,
    drop_lone_nodes,
    drop_parallel_segments,
    keep_largest_component,
    keep_nodes,
    keep_segments,
    refuse_too_many_nodes,
)
from shareability.streets.network import StreetGraph
from shareability.streets.osm.intersections import contract, merge_close
from shareability.streets.osm.tags import JOINING_CLASSES
from shareability.streets.osm.ways import OsmRoads
from shareability.streets.reading import Reading
from shareability.streets.source import MapSource

# A class is worth adding if it joins this share of the intersections.
_WORTH_ADDING = 0.01


def recognises(source: MapSource) -> bool:
    return _encoding(source.head) is not None


def read(source: MapSource, reading: Reading) -> StreetGraph:
    settings, log, shape = reading.settings, reading.log, reading.boundary
    reading.used |= {"road_classes", "merge_within_m"}
    if shape is None and (area := reading.find_area()):
        reading.used.add("margin_m")
        shape = box_around(area, margin_m=settings.margin_m)
    box = WORLD if shape is None else shape.bounds
    roads = _read_roads(source, settings.road_classes, box)
    points = log.record("read the roads' points", roads.points)
    points = log.record(
        "apply one-way and access tags", drop_lone_nodes(keep_segments(points, roads.is_open))
    )
    if points.segment_count == 0:
        raise InputError(
            f"{source.path}: has no road in the study area that is open to taxis. Check the map."
        )
    points = log.record("drop nodes that the map lacks", keep_nodes(points, ~np.isnan(points.lat)))
    points = reading.clip(points, shape)
    network = log.record("contract to intersections", contract(drop_parallel_segments(points)))
    refuse_too_many_nodes(network.node_count, source.path)
    if settings.merge_within_m > 0:
        network = log.record(
            "merge close intersections", merge_close(network, within_m=settings.merge_within_m)
        )
    log.cure_for_loss = partial(_classes_that_join, source, settings.road_classes, shape)
    return replace(network, length_m=network.length_m.round(2))


def _encoding(head: str) -> str | None:
    if "OSMHeader" in head[:32]:
        return "pbf"
    if head.startswith("{") and re.search(r'"(elements|osm3s)"\s*:', head):
        return "json"
    return "osm" if root_name(head) == "osm" else None


def _read_roads(source: MapSource, road_classes: tuple[str, ...], box: Box) -> OsmRoads:
    # osmium is slow to import, and telling a map's kind must not pay for that.
    from shareability.streets.osm.files import read_roads

    return read_roads(source.path, _encoding(source.head) or "osm", road_classes=road_classes, box=box)


def _classes_that_join(source: MapSource, kept: tuple[str, ...], shape: object, whole: StreetGraph) -> str:
    """Read the other roads too, and find the fewest classes that join about as much as all of them do."""
    import shapely

    groups = [
        group for group in ([name for name in each if name not in kept] for each in JOINING_CLASSES) if group
    ]
    every = (*kept, *(name for group in groups for name in group))
    try:
        roads = _read_roads(source, every, WORLD if shape is None else shapely.bounds(shape))
    except TooLargeError:
        return "Motorways, trunk roads and ramps may join them: add those to streets.road_classes."
    points = roads.points
    is_inside = (
        ~np.isnan(points.lat) if shape is None else shapely.intersects_xy(shape, points.lon, points.lat)
    )
    is_usable = roads.is_open & is_inside[points.source] & is_inside[points.target]

    def share_lost(added: list[list[str]]) -> float:
        is_kept = roads.road_class.is_in([*kept, *(name for group in added for name in group)]).to_numpy()
        joined = keep_largest_component(keep_segments(points, is_usable & is_kept)).node_id
        return 1 - int(whole.node_id.is_in(joined.implode()).sum()) / whole.node_count

    least = share_lost(groups)
    for group in groups[::-1]:
        fewer = [other for other in groups if other != group]
        groups = fewer if share_lost(fewer) < least + _WORTH_ADDING else groups
    apart = "an island, or cut off by the edge of the map or of streets.boundary"
    if not groups:
        return f"No other class of road in the map would join them: they may be {apart}."
    added = [name for group in groups for name in group if name in set(roads.road_class.unique())]
    rest = share_lost(groups)
    return (
        f"The road classes {', '.join(added)} would cut the loss to {rest:.0%}"
        + (f"; the rest may be {apart}" if rest > WARN_ABOVE_SHARE_LOST / 2 else "")
        + f". Add them: --set 'streets.road_classes=[{', '.join((*kept, *added))}]'."
    )
