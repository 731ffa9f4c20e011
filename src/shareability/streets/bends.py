"""The shapes of streets: the points at which each segment bends on its way from its source to its target.

Shapes are only for drawing. Lengths and times never depend on them.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Floats, Int32s, Int64s
from shareability.geo.distances import METRES_PER_DEGREE, distance_m
from shareability.streets.network import StreetGraph

TOLERANCE_M = 0.5
"""A bend that lies this close to the straight line between its neighbours is dropped."""
# A line whose ends are further than this from its segment's nodes is not the shape of that segment.
_MAX_GAP_M = 100


class LinePoints(NamedTuple):
    """The points of many lines, sorted by line and then in order along each."""

    line: Int64s
    lat: Floats
    lon: Floats

    def take(self, rows: Any) -> "LinePoints":
        """Select points by a mask or by their positions."""
        return LinePoints(self.line[rows], self.lat[rows], self.lon[rows])

    def is_first(self) -> Any:
        """Mark the first point of each line."""
        return np.diff(self.line, prepend=-1) != 0

    def is_last(self) -> Any:
        """Mark the last point of each line."""
        return np.diff(self.line, append=-1) != 0

    def as_lists(self, count: int) -> pl.Series:
        """Return a list of points for each of `count` lines, with null for a line that has no points."""
        points = pl.DataFrame({"line": self.line.astype(np.int64), "lat": self.lat, "lon": self.lon})
        lists = points.group_by("line").agg(bends=pl.struct("lat", "lon"))
        every_line = pl.DataFrame({"line": np.arange(count, dtype=np.int64)})
        return every_line.join(lists, on="line", how="left", maintain_order="left")["bends"]


def whole_lines(network: StreetGraph) -> LinePoints:
    """Return the points of every segment: its source, its bends and its target."""
    segments = np.arange(network.segment_count)
    parts = [LinePoints(segments, network.lat[network.source], network.lon[network.source])]
    if network.bends is not None:
        parts.append(_flatten(network.bends))
    parts.append(LinePoints(segments, network.lat[network.target], network.lon[network.target]))
    points = LinePoints(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))
    return points.take(np.argsort(points.line, kind="stable"))


def route_points(network: StreetGraph, origin: int, segments: Int32s) -> Floats:
    """Return a row of longitude and latitude for each point of a route that drives `segments` in order.

    A route of no segments gets its origin twice, since a line needs two points.
    """
    start = [[network.lon[origin], network.lat[origin]]]
    if not len(segments):
        return np.array(start * 2)
    bends = None if network.bends is None else network.bends.gather(segments)
    route = replace(network, source=network.source[segments], target=network.target[segments], bends=bends)
    points = whole_lines(route)
    points = points.take(~points.is_first())
    return np.concatenate((start, np.column_stack((points.lon, points.lat))))


def with_lines(network: StreetGraph, lines: LinePoints) -> StreetGraph:
    """Give the segments the bends of `lines`, each of which may be drawn in either direction."""
    first, last = lines.take(lines.is_first()), lines.take(lines.is_last())
    segment = first.line

    def gap_m(start: LinePoints, end: LinePoints) -> Floats:
        source, target = network.source[segment], network.target[segment]
        at_source = distance_m(start.lat, start.lon, network.lat[source], network.lon[source])
        at_target = distance_m(end.lat, end.lon, network.lat[target], network.lon[target])
        return np.asarray(np.maximum(at_source, at_target))

    along_m, against_m = gap_m(first, last), gap_m(last, first)
    fits, is_reversed = np.zeros((2, network.segment_count), np.bool_)
    fits[segment] = np.minimum(along_m, against_m) <= _MAX_GAP_M
    is_reversed[segment] = against_m < along_m
    inner = lines.take(~lines.is_first() & ~lines.is_last() & fits[lines.line])
    position = np.arange(len(inner.line))
    order = np.lexsort((np.where(is_reversed[inner.line], -position, position), inner.line))
    return with_bends(network, inner.take(order))


def with_bends(network: StreetGraph, bends: LinePoints) -> StreetGraph:
    """Give the segments these bends, which run from each segment's source to its target."""
    return replace(network, bends=bends.as_lists(network.segment_count) if len(bends.line) else None)


def simplify(network: StreetGraph) -> StreetGraph:
    """Drop the bends that no drawing would show (Douglas and Peucker), and round the rest to 0.1 m."""
    if network.bends is None:
        return network
    import shapely

    points = whole_lines(network)
    lines = shapely.linestrings(points.lon, points.lat, indices=points.line)
    lines = shapely.simplify(lines, TOLERANCE_M / METRES_PER_DEGREE, preserve_topology=False)
    lon_lat, line = shapely.get_coordinates(lines, return_index=True)
    points = LinePoints(line, lon_lat[:, 1].round(6), lon_lat[:, 0].round(6))
    return with_bends(network, points.take(~points.is_first() & ~points.is_last()))


def to_wkt(network: StreetGraph) -> pl.Series:
    """Write the line of each segment that bends as WKT. A straight segment gets null."""
    assert network.bends is not None
    lines = whole_lines(network).as_lists(network.segment_count)
    point = pl.format("{} {}", pl.element().struct.field("lon"), pl.element().struct.field("lat"))
    texts = "LINESTRING (" + lines.list.eval(point).list.join(", ") + ")"
    return texts.set(network.bends.is_null(), None)


def _flatten(bends: pl.Series) -> LinePoints:
    counts = bends.list.len().fill_null(0).to_numpy()
    points = bends.filter(counts > 0).explode().struct.unnest()
    line = np.repeat(np.arange(len(bends)), counts)
    return LinePoints(line, points["lat"].to_numpy(), points["lon"].to_numpy())
