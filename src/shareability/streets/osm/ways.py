"""Collect the roads of an OSM file as one graph of all their points."""

import math
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Bools
from shareability.errors import InputError, TooLargeError
from shareability.geo.distances import straight_lengths_m
from shareability.streets.access import Directions, Tags, closing_keys, one_way_directions, unknown_tags
from shareability.streets.boundary import Box
from shareability.streets.network import StreetGraph
from shareability.streets.selection import LinkFilter

MAX_ROAD_POINTS = 8_000_000


class Way(NamedTuple):
    """One road, as the file gives it."""

    tags: Tags
    points: Sequence[tuple[int, float, float]]
    """The ID, latitude and longitude of each point. A point that the file lacks has NaN for its position."""


class WayTags:
    """Applies the access rules and the user's filters to each way, and keeps what they found."""

    def __init__(self, filters: list[LinkFilter]) -> None:
        self.directions: list[Directions] = []
        self.is_selected: list[bool] = []
        self.classes: list[str] = []
        self.names: list[str | None] = []
        self.keys: set[str] = set()
        self.closed: Counter[str] = Counter()
        self.unknown: Counter[str] = Counter()
        self.filtered_values: dict[LinkFilter, set[str | None]] = {each: set() for each in filters}

    def add(self, tags: Tags) -> None:
        """Judge the next way."""
        one_way = one_way_directions(tags)
        closes_forward, closes_backward = closing_keys(tags)
        is_open = Directions(one_way.forward and not closes_forward, one_way.backward and not closes_backward)
        self.directions.append(is_open)
        self.is_selected.append(all(each.passes(tags.get(each.column)) for each in self.filtered_values))
        self.classes.append(tags["highway"])
        self.names.append(tags.get("name") or tags.get("ref"))
        self.keys.update(tags)
        for each, values in self.filtered_values.items():
            values.add(tags.get(each.column))
        if key := closes_forward or closes_backward:
            self.closed[f"{key}={tags[key]}"] += 1
        if any(is_open) and self.is_selected[-1]:
            kept = {each.column for each in self.filtered_values if each.key == "keep"}
            self.unknown.update(tag for tag in unknown_tags(tags) if tag.partition("=")[0] not in kept)


class OsmRoads(NamedTuple):
    """A segment in each direction between consecutive points of each road."""

    points: StreetGraph
    is_open: Bools
    """For each segment, whether its tags let a taxi drive it."""
    is_selected: Bools
    """For each segment, whether it passes `streets.keep` and `streets.drop`."""
    road_class: pl.Series
    tags: WayTags


def collect_roads(ways: Iterable[Way], filters: list[LinkFilter], *, box: Box, source: Path) -> OsmRoads:
    """Join the ways that reach into `box`. The others are not kept, so that any extract fits in memory."""
    west, south, east, north = box
    ids, lats, lons = array("q"), array("d"), array("d")
    sizes: list[int] = []
    tags = WayTags(filters)
    elsewhere: tuple[int, float, float] | None = None
    outside = 0
    for way in ways:
        if not any(south <= lat <= north and west <= lon <= east for _, lat, lon in way.points):
            elsewhere = elsewhere or next((point for point in way.points if not math.isnan(point[1])), None)
            outside += 1
            continue
        way_ids, way_lats, way_lons = zip(*way.points, strict=True)
        ids.extend(way_ids)
        lats.extend(way_lats)
        lons.extend(way_lons)
        sizes.append(len(way.points))
        tags.add(way.tags)
        if len(ids) > MAX_ROAD_POINTS:
            raise TooLargeError(
                f"{source}: its roads in the study area have more than {MAX_ROAD_POINTS:,} points. "
                "Study a smaller area, for example with streets.boundary."
            )
    if not sizes:
        raise InputError(f"{source}: {_why_no_roads(box, elsewhere, outside)}")

    # Roads meet where they share a node. A bridge shares none with the street below it.
    node_id, first, node = np.unique(ids, return_index=True, return_inverse=True)
    lat, lon = np.asarray(lats)[first], np.asarray(lons)[first]
    way_of_point = np.repeat(np.arange(len(sizes)), sizes)
    start = np.flatnonzero((way_of_point[:-1] == way_of_point[1:]) & (node[:-1] != node[1:]))
    # All forward segments come first, and then all backward ones.
    tail = np.concatenate((node[start], node[start + 1])).astype(np.int32)
    head = np.concatenate((node[start + 1], node[start])).astype(np.int32)
    way_of_segment = np.tile(way_of_point[start], 2)
    names = pl.Series("name", tags.names, pl.String)
    points = StreetGraph(
        pl.Series("node", node_id),
        lat,
        lon,
        tail,
        head,
        straight_lengths_m(lat, lon, tail, head),
        street_name=names.gather(way_of_segment) if names.count() else None,
    )
    return OsmRoads(
        points,
        is_open=np.array(tags.directions, np.bool_)[way_of_point[start]].T.ravel(),
        is_selected=np.array(tags.is_selected, np.bool_)[way_of_segment],
        road_class=pl.Series(tags.classes).gather(way_of_segment),
        tags=tags,
    )


def _why_no_roads(box: Box, elsewhere: tuple[int, float, float] | None, count: int) -> str:
    west, south, east, north = box
    if elsewhere:
        _, lat, lon = elsewhere
        swapped = abs((south + north) / 2 - lon) < 2 and abs((west + east) / 2 - lat) < 2
        cure = (
            "Latitude and longitude look swapped in the trips or the boundary."
            if swapped
            else "Check that the map, the trips and the boundary are of the same city."
        )
        return (
            f"has no roads in the study area (latitude {south:.2f} to {north:.2f}, longitude {west:.2f} to "
            f"{east:.2f}). Its roads lie near latitude {lat:.2f}, longitude {lon:.2f}. {cure}"
        )
    if count:
        return "has roads but not the positions of their nodes. Export the ways together with their nodes."
    return "has no roads of the classes in streets.road_classes. Check the map, or add its classes there."
