"""Find where the nodes are, and which two of them each link joins."""

from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Floats, Int32s
from shareability.errors import InputError
from shareability.streets.context import MapContext
from shareability.streets.ids import typed_ids, unguarded, whole_numbers
from shareability.streets.tables.drawn import GEOMETRY_NAMES, parse_geometries
from shareability.streets.tables.layout import assign_stated
from shareability.streets.tables.places import NodePlaces, look_like_degrees, place_points
from shareability.streets.tables.sheet import Sheet, as_numbers

_NODE_IDS = ("node", "nodeid", "nodeindex", "id", "osmid", "nodeno", "no", "n", "name")
_LATITUDES, _LONGITUDES = ("lat", "latitude"), ("lon", "longitude", "lng", "long")
_EASTINGS = ("x", "xcoord", "posx", "xcoordinate", "easting")
_NORTHINGS = ("y", "ycoord", "posy", "ycoordinate", "northing")
# The words for a link's two ends. `from` and `to` come before `u` and `v`, because OSMnx's undirected graphs
# have the true direction in the former.
_END_WORDS = (
    ("source", "target"),
    ("from", "to"),
    ("u", "v"),
    ("start", "end"),
    ("origin", "destination"),
    ("src", "dst"),
    ("init", "term"),
    ("tail", "head"),
    ("a", "b"),
    ("f", "t"),
    ("i", "j"),
    ("1", "2"),
)
_COORDINATE_ROLES = ("source_x", "source_y", "target_x", "target_y")


class Junctions(NamedTuple):
    """The nodes of a map, and for each row of its links the positions of its two nodes."""

    node_id: pl.Series
    places: NodePlaces
    source: Int32s
    target: Int32s


def read_junctions(nodes: Sheet, links: Sheet, stated_crs: str | None, context: MapContext) -> Junctions:
    """Read a table of nodes, and look up the ends of the links in it."""
    assign_stated(nodes, context.settings.node_columns, "node_columns", context)
    node_id, source, target = _join_by_ids(nodes, links, context)
    if context.settings.detect and not (nodes.column("point") or (nodes.column("x") and nodes.column("y"))):
        _detect_place_columns(nodes, stated_crs)
    x, y = _node_coordinates(nodes)
    return Junctions(node_id, place_points(x, y, stated_crs, context), source, target)


def assign_end_coordinates(links: Sheet, context: MapContext) -> bool:
    """Find the columns with the coordinates of both ends of each link, and say whether there are any."""
    if all(map(links.column, _COORDINATE_ROLES)) or not context.settings.detect:
        return all(map(links.column, _COORDINATE_ROLES))
    for words in _END_WORDS:
        for axes in ((_LONGITUDES, _LATITUDES), (_EASTINGS, _NORTHINGS)):
            found = [links.matching(_joined(word, axis)) for word in words for axis in axes]
            if all(found):
                for role, columns in zip(_COORDINATE_ROLES, found, strict=True):
                    links.assign(role, links.column(role) or columns[0])
                return True
    return False


def junctions_from_coordinates(links: Sheet, context: MapContext) -> Junctions:
    """Make the nodes of a table that gives the coordinates of each link's ends.

    Links meet where they name the same node. If they name none, they meet where their coordinates are equal.
    """
    start_x, start_y, end_x, end_y = (links.roles[role][0] for role in _COORDINATE_ROLES)
    at_start, at_end = _coordinates(links, start_x, start_y), _coordinates(links, end_x, end_y)
    x, y = np.concatenate((at_start, at_end), axis=1)
    if candidates := end_columns(links, context):
        for role, column in zip(("source", "target"), candidates[0], strict=True):
            links.assign(role, column)
            links.refuse_any(
                links.cells[column].is_null(), column, "Give the node at each end of every link."
            )
        ids = typed_ids(pl.concat([links.cells[column] for column in candidates[0]]))
        _, first, node = np.unique(ids.rank("dense").to_numpy(), return_index=True, return_inverse=True)
        node_id = ids.gather(first)
    else:
        _, first, node = np.unique(np.column_stack((y, x)), axis=0, return_index=True, return_inverse=True)
        node_id = pl.Series("node", np.arange(1, len(first) + 1))
    source, target = node.astype(np.int32).reshape(2, -1)
    return Junctions(node_id, place_points(x[first], y[first], None, context), source, target)


def end_columns(links: Sheet, context: MapContext) -> list[tuple[str, str]]:
    """List the pairs of columns that may name the nodes at the ends of the links, the likeliest first."""
    start, end = links.column("source"), links.column("target")
    if start and end:
        return [(start, end)]
    if start or end:
        raise InputError(f"{links.name}: streets.columns names only one of source and target. Name both.")
    if not context.settings.detect:
        return []
    pairs: list[tuple[str, str]] = []
    for words in _END_WORDS:
        starts, ends = (
            links.matching(_joined(word, ("nodeid", "node", "nodeno", "", "id"))) for word in words
        )
        # A shapefile cuts from_node_id to ten letters but not to_node_id, so the endings may differ.
        pairs += zip(dict.fromkeys(starts), dict.fromkeys(ends), strict=False)
    return pairs


def _joined(word: str, others: tuple[str, ...]) -> list[str]:
    """Spell `word` before and after each of `others`, as in start_lat and lat_start."""
    return [name for other in others for name in (word + other, other + word)]


def _join_by_ids(nodes: Sheet, links: Sheet, context: MapContext) -> tuple[pl.Series, Int32s, Int32s]:
    """Return the IDs of the nodes, and the positions among them of each link's start and end."""
    id_columns = nodes.roles.get("id") or (nodes.matching(_NODE_IDS) if context.settings.detect else [])
    if not id_columns:
        raise nodes.missing("node", "Name the column of IDs in streets.node_columns.id.")
    candidates = end_columns(links, context) or _ends_by_content(nodes, id_columns[0], links, context)
    # Tables often hold several kinds of ID. The right ones are those that both tables share.
    failures = []
    for start, end in candidates:
        for column in id_columns:
            try:
                node_id = _node_ids(nodes, column)
                source, target = (_positions(links, each, node_id, nodes) for each in (start, end))
            except InputError as failure:
                failures.append(failure)
                continue
            nodes.assign("id", column)
            links.assign("source", start)
            links.assign("target", end)
            return node_id, source, target
    raise failures[0]


def _ends_by_content(
    nodes: Sheet, id_column: str, links: Sheet, context: MapContext
) -> list[tuple[str, str]]:
    """Take the two columns that hold nothing but the IDs of many nodes, if there are exactly two."""
    ids = nodes.cells[id_column].implode()
    columns = [
        column
        for column in links.unassigned()
        if links.cells[column].is_in(ids).all() and links.cells[column].n_unique() > len(nodes) / 2
    ]
    if len(columns) != 2 or not context.settings.detect:
        raise links.missing(
            "target" if links.matching(["source"]) else "source",
            "Name the columns of each link's nodes in streets.columns.source and streets.columns.target.",
        )
    context.warn(
        "guessed-columns",
        f"links were taken to run from '{columns[0]}' to '{columns[1]}', since those hold the IDs of nodes. "
        "If that is wrong, every one-way street is reversed. State it in streets.columns.source and "
        "streets.columns.target.",
    )
    return [(columns[0], columns[1])]


def _node_ids(nodes: Sheet, column: str) -> pl.Series:
    node_id = typed_ids(unguarded(nodes.cells[column]))
    nodes.refuse_any(node_id.is_null(), column, "Give every node an ID.")
    nodes.refuse_any(~node_id.is_first_distinct(), column, "List each node only once.")
    return node_id


def _positions(links: Sheet, column: str, node_id: pl.Series, nodes: Sheet) -> Int32s:
    ids = unguarded(links.cells[column])
    ids = ids if node_id.dtype == pl.String else whole_numbers(ids)
    position = ids.replace_strict(node_id, np.arange(len(node_id)), default=None, return_dtype=pl.Int32)
    links.refuse_any(position.is_null(), column, f"Add that node to {nodes.name}, or drop the link.")
    return position.to_numpy(writable=True)


def _detect_place_columns(nodes: Sheet, stated_crs: str | None) -> None:
    degrees = nodes.matching(_LONGITUDES)[:1] + nodes.matching(_LATITUDES)[:1]
    axes = nodes.matching(_EASTINGS)[:1] + nodes.matching(_NORTHINGS)[:1]
    # OSMnx keeps degrees beside a projected graph's coordinates, but not for the nodes that it merges.
    if len(degrees) == 2 and not (len(axes) == 2 and (stated_crs or nodes.cells[degrees[0]].has_nulls())):
        axes = degrees
    if len(axes) == 2:
        for role, column in zip(("x", "y"), axes, strict=True):
            nodes.assign(role, nodes.column(role) or column)
    else:
        nodes.assign("point", *nodes.matching((*GEOMETRY_NAMES, "pos"))[:1])


def _node_coordinates(nodes: Sheet) -> tuple[Floats, Floats]:
    x_column, y_column, point_column = nodes.column("x"), nodes.column("y"), nodes.column("point")
    if x_column and y_column:
        return _coordinates(nodes, x_column, y_column)
    if not point_column:
        raise nodes.missing(
            "lon" if nodes.matching(_LATITUDES) else "lat",
            "Name the columns of the coordinates in streets.node_columns.x and streets.node_columns.y.",
        )
    import shapely

    # networkx keeps a pair of numbers in the attribute `pos`.
    cells = nodes.cells[point_column].str.replace(r"^[\[(]([^,]+),([^,]+)[\])]$", "POINT ($1 $2)")
    points = parse_geometries(cells)
    x, y = shapely.get_x(points), shapely.get_y(points)
    nodes.refuse_any(np.isnan(x), point_column, "Give every node its place, as in POINT (9.18 48.78).")
    if look_like_degrees(x, y):
        nodes.refuse_any(np.abs(y) > 90, point_column, "Give the longitude first, and then the latitude.")
    return x, y


def _coordinates(sheet: Sheet, x_column: str, y_column: str) -> tuple[Floats, Floats]:
    x, y = as_numbers(sheet.cells[x_column]), as_numbers(sheet.cells[y_column])
    sheet.refuse_any(np.isnan(x), x_column, "Give every node its coordinates.")
    sheet.refuse_any(np.isnan(y), y_column, "Give every node its coordinates.")
    if look_like_degrees(x, y):
        sheet.refuse_any(np.abs(y) > 90, y_column, "Give latitudes in degrees, from -90 to 90.")
        sheet.refuse_any(np.abs(x) > 180, x_column, "Give longitudes in degrees, from -180 to 180.")
        sheet.units |= {x_column: "degrees", y_column: "degrees"}
    return x, y
