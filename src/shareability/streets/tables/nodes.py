"""Where the nodes are, and which of them each link joins."""

from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Floats, Int32s
from shareability.errors import InputError
from shareability.geo.crs import GCJ_02, is_projected, spell_crs, suggest_crs, to_degrees
from shareability.streets.ids import typed_ids, unguarded, whole_numbers
from shareability.streets.reading import Reading
from shareability.streets.tables.sheet import Sheet, as_numbers

NODE_IDS = ("node", "nodeid", "nodeindex", "id", "osmid", "nodeno", "no", "n", "name")
_LATITUDES, _LONGITUDES = ("lat", "latitude"), ("lon", "longitude", "lng", "long")
_EASTINGS = ("x", "xcoord", "posx", "xcoordinate", "easting")
_NORTHINGS = ("y", "ycoord", "posy", "ycoordinate", "northing")
# OSMnx's undirected graphs have `u` and `v` in any order, and the true direction in `from` and `to`.
_ENDS = (
    ("source", "target"),
    ("fromnodeid", "tonodeid"),
    ("fromnode", "tonode"),
    ("fromnode", "tonodeid"),  # as a shapefile cuts the names
    ("from", "to"),
    ("u", "v"),
    ("fromid", "toid"),
    ("fromnodeno", "tonodeno"),
    ("startnode", "endnode"),
    ("anode", "bnode"),
    ("fnode", "tnode"),
    ("inode", "jnode"),
    ("a", "b"),
)
# A map that spans fewer units than this, within the range of degrees, is in degrees whatever it says.
_CITY_DEGREES = 5


class NodePlaces(NamedTuple):
    """Points on the globe, and as the map gave them."""

    lat: Floats
    lon: Floats
    crs: str | None = None
    """The projected system of `plane`."""
    plane: Floats | None = None
    """A row of easting and northing for each point, if the map is projected."""


def end_columns(links: Sheet) -> list[tuple[str, str]]:
    """The pairs of columns that may name the ends of the links, the likeliest first."""
    pairs = ((links.matching([start]), links.matching([end])) for start, end in _ENDS)
    return [(start[0], end[0]) for start, end in pairs if start and end]


def join_nodes(nodes: Sheet, links: Sheet) -> tuple[pl.Series, Int32s, Int32s]:
    """The IDs of the nodes, and the positions among them of each link's start and end."""
    id_columns, ends = nodes.matching(NODE_IDS), end_columns(links)
    if not id_columns:
        raise nodes.missing("node", "node, lat and lon")
    if not ends:
        raise links.missing("target" if links.matching(["source"]) else "source", "source and target")
    # Tables often hold several kinds of ID. Those that the two share are the ones meant.
    failures = []
    for start, end in ends:
        for column in id_columns:
            try:
                node_id = _node_ids(nodes, column)
                return (
                    node_id,
                    _positions(links, start, node_id, nodes),
                    _positions(links, end, node_id, nodes),
                )
            except InputError as failure:
                failures.append(failure)
    raise failures[0]


def _node_ids(nodes: Sheet, column: str) -> pl.Series:
    node_id = typed_ids(unguarded(nodes.take(column)))
    nodes.refuse_any(node_id.is_null(), column, "Give every node an ID.")
    nodes.refuse_any(~node_id.is_first_distinct(), column, "List each node only once.")
    return node_id


def _positions(links: Sheet, column: str, node_id: pl.Series, nodes: Sheet) -> Int32s:
    ids = unguarded(links.take(column))
    ids = ids if node_id.dtype == pl.String else whole_numbers(ids)
    position = ids.replace_strict(node_id, np.arange(len(node_id)), default=None, return_dtype=pl.Int32)
    links.refuse_any(position.is_null(), column, f"Add that node to {nodes.name}, or drop the link.")
    return position.to_numpy(writable=True)


def place_nodes(nodes: Sheet, stated_crs: str | None, reading: Reading) -> NodePlaces:
    """The positions of the nodes, from columns of degrees, of x and y, or of WKT points."""
    degrees = nodes.matching(_LONGITUDES)[:1] + nodes.matching(_LATITUDES)[:1]
    axes = nodes.matching(_EASTINGS)[:1] + nodes.matching(_NORTHINGS)[:1]
    # OSMnx keeps degrees beside a projected graph's coordinates, but not for the nodes that it merges.
    if len(degrees) == 2 and not (len(axes) == 2 and (stated_crs or nodes.cells[degrees[0]].has_nulls())):
        axes = degrees
    if len(axes) < 2:
        shapes = nodes.matching(("geometry", "wkt", "geom"))
        if not shapes:
            raise nodes.missing("lon" if nodes.matching(_LATITUDES) else "lat", "lat and lon, or x and y")
        points = nodes.take(shapes[0]).str.extract_groups(r"\(\s*(?<x>[^\s)]+)\s+(?<y>[^\s)]+)")
        nodes, axes = Sheet(points.struct.unnest(), nodes.name), ["x", "y"]
    x, y = (as_numbers(nodes.take(column)) for column in axes)
    for column, values in zip(axes, (x, y), strict=True):
        nodes.refuse_any(np.isnan(values), column, "Give every node its coordinates.")
    if _look_like_degrees(x, y):
        nodes.refuse_any(np.abs(y) > 90, axes[1], "Give latitudes in degrees, from -90 to 90.")
        nodes.refuse_any(np.abs(x) > 180, axes[0], "Give longitudes in degrees, from -180 to 180.")
    return place_points(x, y, stated_crs, reading)


def place_points(x: Floats, y: Floats, stated_crs: str | None, reading: Reading) -> NodePlaces:
    """Put coordinates on the globe, by the system that the map names or else by `streets.crs`."""
    stated, given = _known(stated_crs), reading.settings.crs
    is_stated_projected = bool(stated and is_projected(stated))
    if _look_like_degrees(x, y) and not (is_stated_projected and np.ptp(x) > _CITY_DEGREES):
        if given == GCJ_02:
            reading.used.add("crs")
            return NodePlaces(*to_degrees(x, y, GCJ_02))
        is_other_datum = stated and not is_stated_projected and stated != "EPSG:4326"
        return NodePlaces(*to_degrees(x, y, stated)) if stated and is_other_datum else NodePlaces(y, x)
    if stated and is_stated_projected:
        crs = stated
    elif given and is_projected(given):
        crs = given
        reading.used.add("crs")
    else:
        raise _unknown_system(x, y, stated_crs, reading)
    lat, lon = to_degrees(x, y, crs)
    if not (np.isfinite(lat).all() and np.isfinite(lon).all()):
        raise InputError(
            f"{reading.log.source}: has coordinates that {crs[:60]} cannot hold. Check the system."
        )
    return NodePlaces(lat.round(7), lon.round(7), crs, np.column_stack((x, y)))


def _look_like_degrees(x: Floats, y: Floats) -> bool:
    # Not 90 for y: a latitude beyond it is more likely a swap than a length.
    return bool(np.median(np.abs(x)) <= 180 and np.median(np.abs(y)) <= 180)


def _known(name: str | None) -> str | None:
    if name is None or name.upper() == "EPSG:4326":
        return name and name.upper()
    try:
        return spell_crs(name)
    except ValueError:
        return None


def _unknown_system(x: Floats, y: Floats, stated: str | None, reading: Reading) -> InputError:
    says = f"its system, {stated[:40]!r}, is not one that places them" if stated else "it names no system"
    area = reading.find_area() if reading.boundary is None else reading.boundary.bounds
    fitting = suggest_crs(x, y, (area[1] + area[3]) / 2, (area[0] + area[2]) / 2) if area else []
    example = fitting[0].split()[0] if fitting else "EPSG:CODE"
    return InputError(
        f"{reading.log.source}: its coordinates, such as ({x[0]:.0f}, {y[0]:.0f}), are not degrees, and "
        f"{says}. Name the system with --crs or streets.crs, as in --crs {example}."
        + (f" These put the map in the study area: {'; '.join(fitting)}." if fitting else "")
        + ("" if area else _as_web_mercator(x, y))
    )


def _as_web_mercator(x: Floats, y: Floats) -> str:
    """The one system that needs no zone, so that the user can tell at once if it is theirs."""
    from tzfpy import get_tz

    (lat,), (lon,) = to_degrees(np.median(x, keepdims=True), np.median(y, keepdims=True), "EPSG:3857")
    zone = get_tz(lon, lat) if abs(lat) < 80 else ""
    if not zone or zone.startswith("Etc/"):
        return ""
    return (
        f" Web Mercator (--crs EPSG:3857) would put it at latitude {lat:.2f}, longitude {lon:.2f}, in the "
        f"time zone {zone}: use that only if the city is there."
    )
