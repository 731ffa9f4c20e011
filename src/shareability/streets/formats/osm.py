"""OpenStreetMap: PBF, XML or Overpass JSON, packed or not. Specification: https://wiki.openstreetmap.org."""

import re
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from shareability.errors import InputError, TooLargeError
from shareability.files.xml import root_name
from shareability.streets import selection
from shareability.streets.access import JOINING_CLASSES, ONE_WAY_KEYS, RULE_KEYS, report_unknown_words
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
from shareability.streets.context import MapContext
from shareability.streets.network import StreetGraph
from shareability.streets.osm.intersections import contract, merge_close
from shareability.streets.osm.ways import OsmRoads, WayTags, collect_roads
from shareability.streets.reading import MapColumn
from shareability.streets.settings import StreetSettings
from shareability.streets.source import MapSource

# A class is worth adding if it joins this share of the intersections.
_WORTH_ADDING = 0.01


def recognises(source: MapSource) -> bool:
    return _encoding(source.head) is not None


def read(source: MapSource, context: MapContext) -> StreetGraph:
    settings, log, shape = context.settings, context.log, context.boundary
    road_classes = settings.road_classes
    context.settle("road_classes", list(road_classes))
    context.used.add("merge_within_m")
    if shape is None and (area := context.find_area()):
        context.used.add("margin_m")
        shape = box_around(area, margin_m=settings.margin_m)
    roads = _read_roads(source, road_classes, settings, WORLD if shape is None else shape.bounds)
    _report_tags(roads.tags, context)

    log.record("read the roads' points", roads.points)
    points = drop_lone_nodes(keep_segments(roads.points, roads.is_open))
    log.record("apply one-way and access tags", points)
    if settings.keep or settings.drop:
        points = drop_lone_nodes(keep_segments(roads.points, roads.is_open & roads.is_selected))
        log.record(selection.STEP, points)
    if points.segment_count == 0:
        raise InputError(
            f"{source.path}: has no road in the study area that is open to taxis. Check the map, and "
            "streets.keep and streets.drop if they are set."
        )
    points = log.record("drop nodes that the map lacks", keep_nodes(points, ~np.isnan(points.lat)))
    points = context.clip(points, shape)
    network = log.record("contract to intersections", contract(drop_parallel_segments(points)))
    refuse_too_many_nodes(network.node_count, source.path)
    if settings.merge_within_m > 0:
        network = merge_close(network, within_m=settings.merge_within_m)
        log.record("merge close intersections", network)
    log.cure_for_loss = partial(_suggest_classes, source, road_classes, settings, shape)
    return replace(network, length_m=network.length_m.round(2))


def _report_tags(tags: WayTags, context: MapContext) -> None:
    """Record what each tag was used for, and name the values that were not understood."""
    roles = dict.fromkeys(RULE_KEYS, "access") | dict.fromkeys((*ONE_WAY_KEYS, "junction"), "direction")
    roles |= {"highway": "road_class", "name": "name", "ref": "name"}
    for link_filter, values in tags.filtered_values.items():
        roles.setdefault(link_filter.column, link_filter.key)
        link_filter.warn_of_absent_values(values, context)
    context.reading.kind = "OpenStreetMap"
    context.reading.columns = [MapColumn("links", key, roles.get(key)) for key in sorted(tags.keys)]
    context.reading.closed = dict(tags.closed.most_common())
    report_unknown_words(tags.unknown, len(tags.classes), context)


def _encoding(head: str) -> str | None:
    if "OSMHeader" in head[:32]:
        return "pbf"
    if head.startswith("{") and re.search(r'"(elements|osm3s)"\s*:', head):
        return "json"
    return "osm" if root_name(head) == "osm" else None


def _read_roads(source: MapSource, classes: tuple[str, ...], settings: StreetSettings, box: Box) -> OsmRoads:
    # osmium is slow to import, and is not needed to recognise a map.
    from shareability.streets.osm.files import read_ways

    ways = read_ways(source.path, _encoding(source.head) or "osm", classes)
    return collect_roads(ways, selection.link_filters(settings), box=box, source=source.path)


def _suggest_classes(
    source: MapSource, kept: tuple[str, ...], settings: StreetSettings, shape: object, whole: StreetGraph
) -> str:
    """Advise which road classes to add, so that `whole` loses fewer of its intersections.

    The map is read again with every class. The advice names the fewest classes that join about as many
    intersections as all classes do.
    """
    import shapely

    groups = [[name for name in group if name not in kept] for group in JOINING_CLASSES]
    groups = [group for group in groups if group]
    every_class = (*kept, *chain(*groups))
    try:
        roads = _read_roads(source, every_class, settings, WORLD if shape is None else shapely.bounds(shape))
    except TooLargeError:
        return "Motorways, trunk roads and ramps may join them: add those to streets.road_classes."
    points = roads.points
    is_inside = ~np.isnan(points.lat)
    if shape is not None:
        is_inside = shapely.intersects_xy(shape, points.lon, points.lat)
    is_usable = roads.is_open & roads.is_selected & is_inside[points.source] & is_inside[points.target]

    def share_lost(added: list[list[str]]) -> float:
        is_kept = roads.road_class.is_in([*kept, *chain(*added)]).to_numpy()
        joined = keep_largest_component(keep_segments(points, is_usable & is_kept)).node_id
        return 1 - int(whole.node_id.is_in(joined.implode()).sum()) / whole.node_count

    least_loss = share_lost(groups)
    for group in groups[::-1]:
        fewer = [other for other in groups if other != group]
        if share_lost(fewer) < least_loss + _WORTH_ADDING:
            groups = fewer
    apart = "an island, or cut off by the edge of the map or of streets.boundary"
    if not groups:
        return f"No other class of road in the map would join them: they may be {apart}."
    in_map = set(roads.road_class.unique())
    added = [name for name in chain(*groups) if name in in_map]
    rest = share_lost(groups)
    advice = f"The road classes {', '.join(added)} would cut the loss to {rest:.0%}"
    if rest > WARN_ABOVE_SHARE_LOST / 2:
        advice += f"; the rest may be {apart}"
    return f"{advice}. Add them: --set 'streets.road_classes=[{', '.join((*kept, *added))}]'."
