"""Collect the roads of a map, whatever file they came from, as one graph of all their points."""

import math
from array import array
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Bools
from shareability.errors import InputError, TooLargeError
from shareability.geo.distances import straight_lengths_m
from shareability.streets.boundary import Box
from shareability.streets.network import StreetGraph
from shareability.streets.osm.tags import Directions

MAX_ROAD_POINTS = 8_000_000


class Way(NamedTuple):
    """One road. A point that the map refers to but lacks has NaN for its position."""

    road_class: str
    directions: Directions
    points: Sequence[tuple[int, float, float]]
    """ID, latitude and longitude."""


class OsmRoads(NamedTuple):
    """A segment each way between consecutive points of each road, and which of those a taxi may drive."""

    points: StreetGraph
    is_open: Bools
    road_class: pl.Series


def collect_roads(ways: Iterable[Way], *, box: Box, source: Path) -> OsmRoads:
    """Join the ways that reach into `box`. The others are forgotten, so any extract fits in memory."""
    west, south, east, north = box
    ids, lats, lons = array("q"), array("d"), array("d")
    sizes: list[int] = []
    directions: list[Directions] = []
    classes: list[str] = []
    elsewhere: tuple[int, float, float] | None = None
    unplaced = 0
    for way in ways:
        if not any(south <= lat <= north and west <= lon <= east for _, lat, lon in way.points):
            elsewhere = elsewhere or next((point for point in way.points if not math.isnan(point[1])), None)
            unplaced += 1
            continue
        way_ids, way_lats, way_lons = zip(*way.points, strict=True)
        ids.extend(way_ids)
        lats.extend(way_lats)
        lons.extend(way_lons)
        sizes.append(len(way.points))
        directions.append(way.directions)
        classes.append(way.road_class)
        if len(ids) > MAX_ROAD_POINTS:
            raise TooLargeError(
                f"{source}: its roads in the study area have more than {MAX_ROAD_POINTS:,} points. "
                "Study a smaller area, for example with streets.boundary."
            )
    if not sizes:
        raise InputError(f"{source}: {_why_no_roads(box, elsewhere, unplaced)}")

    # Roads meet where they share a node. A bridge shares none with the street below it.
    node_id, first, node = np.unique(ids, return_index=True, return_inverse=True)
    lat, lon = np.asarray(lats)[first], np.asarray(lons)[first]
    way_of = np.repeat(np.arange(len(sizes)), sizes)
    start = np.flatnonzero((way_of[:-1] == way_of[1:]) & (node[:-1] != node[1:]))
    tail = np.concatenate((node[start], node[start + 1])).astype(np.int32)
    head = np.concatenate((node[start + 1], node[start])).astype(np.int32)
    points = StreetGraph(
        pl.Series("node", node_id), lat, lon, tail, head, straight_lengths_m(lat, lon, tail, head)
    )
    is_open = np.array(directions, np.bool_)[way_of[start]].T.ravel()
    return OsmRoads(points, is_open, pl.Series(classes).gather(np.tile(way_of[start], 2)))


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
