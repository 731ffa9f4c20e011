"""Street centre lines in a GeoPackage, a shapefile, GeoJSON or GeoParquet, or in a column of a table."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import polars as pl
import shapely

from shareability.common.arrays import Floats, Int64s
from shareability.errors import InputError
from shareability.files.shapes import Layer, read_layers
from shareability.geo.distances import LocalPlane, line_lengths_m
from shareability.streets import overture
from shareability.streets.access import RULE_KEYS
from shareability.streets.bends import LinePoints
from shareability.streets.clean import refuse_too_many_nodes
from shareability.streets.context import MapContext
from shareability.streets.ids import typed_ids
from shareability.streets.network import StreetGraph
from shareability.streets.noding import cut_at_junctions, place_named_ends, points_of_pieces
from shareability.streets.source import MapSource
from shareability.streets.tables.assemble import assemble_links
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.layout import NO, assign_link_columns
from shareability.streets.tables.lengths import Spans
from shareability.streets.tables.nodes import Junctions, end_columns
from shareability.streets.tables.places import NodePlaces, place_points
from shareability.streets.tables.sheet import Sheet

_LINE_TYPES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)
_PACKED_TAGS = (*RULE_KEYS, "maxspeed", "bridge", "tunnel", "layer", "level")
# Two fields name nodes, and not cross streets or house numbers, if lines that share a name end this close.
_SAME_NODE_M = 30


class _LineLinks(NamedTuple):
    """The links that lines give. All coordinates are metres on a local plane."""

    node_id: pl.Series
    nodes: Floats
    start: Int64s
    end: Int64s
    feature: Int64s
    """For each link, the feature that it is a part of."""
    share: Floats
    """For each link, its share of that feature's length."""
    points: Floats
    link_of_point: Int64s


def recognises(source: MapSource) -> bool:
    names = [path.name.lower() for path in source.all_files()]
    has_signature = source.head.startswith(("{", "SQLite format 3"))
    return has_signature or any(name.endswith((".shp", ".gpkg", ".geojson")) for name in names)


def read(source: MapSource, context: MapContext) -> StreetGraph:
    return read_lines(read_layers(source.path), context)


def read_lines(layers: list[Layer], context: MapContext, *, layers_are_columns: bool = False) -> StreetGraph:
    """Read the one layer that holds the streets. The layers of a table are its columns of lines."""
    name, layer = context.log.source, _street_layer(layers, context)
    is_overture = overture.is_overture(layer)
    if is_overture:
        layer = overture.translate(layer, str(name))
    fields = _fields(layer, context)
    if is_overture:
        fields.assign(
            "translated", *(each for each in overture.TRANSLATED_FIELDS if each in fields.cells.columns)
        )
    if layers_are_columns:
        fields.assign("geometry", layer.name)
    kind = "Overture's road segments" if is_overture else "street lines"
    conventions = Conventions(kind, rows="lines", lengths_are_optional=True, is_drawn=True)
    assign_link_columns(fields, conventions, context)

    parts, feature = _line_parts(layer, context)
    points, part = shapely.get_coordinates(parts, return_index=True)
    placed = place_points(points[:, 0], points[:, 1], layer.crs, context)
    if (np.abs(placed.lat) > 90).any():
        raise InputError(f"{name}: has latitudes beyond 90. Export it with longitude first.")
    plane = LocalPlane.around(placed.lat, placed.lon)
    lines = shapely.linestrings(plane.metres(placed.lat, placed.lon), indices=part)
    part_m = line_lengths_m(placed.lat, placed.lon, part, len(parts))

    links = _by_named_ends(fields, lines, feature, context) or _by_noding(
        fields, lines, feature, part_m, context
    )
    if context.boundary is None:
        refuse_too_many_nodes(len(links.node_id), name)
    lat, lon = plane.degrees(links.nodes)
    places = NodePlaces(lat.round(7), lon.round(7), placed.system)
    span_m = np.bincount(feature, part_m)[links.feature] * links.share
    on_map = np.bincount(feature, shapely.length(parts))[links.feature] * links.share
    return assemble_links(
        fields.take_rows(links.feature),
        Junctions(links.node_id, places, links.start.astype(np.int32), links.end.astype(np.int32)),
        replace(conventions, share=links.share),
        context,
        lines=LinePoints(links.link_of_point, *plane.degrees(links.points)),
        spans=Spans(span_m, on_map if placed.projected_crs else None),
    )


def _street_layer(layers: list[Layer], context: MapContext) -> Layer:
    found = [layer for layer in layers if _is_line(layer.geometries).any()]
    if not found:
        raise InputError(
            f"{context.log.source}: holds no lines. Give the streets' centre lines, or an OSM file."
        )
    chosen = found
    if wanted := context.settings.layer:
        context.used.add("layer")
        chosen = [layer for layer in found if layer.name.lower() == wanted.lower()]
    elif len(found) > 1:
        context.require_detection("layer", "which of its layers holds the streets")
        chosen = [layer for layer in found if re.search("(?i)(?<!rail)road|street|edge|link", layer.name)]
    if len(chosen) != 1:
        cause = f"has no layer of lines named {wanted!r}" if wanted else "has several layers of lines"
        raise InputError(
            f"{context.log.source}: {cause}. Set streets.layer to one of "
            f"{', '.join(layer.name for layer in found)}."
        )
    if len(found) > 1 and not wanted:
        context.settle("layer", chosen[0].name)
        others = ", ".join(layer.name for layer in found if layer is not chosen[0])
        context.note(
            "unused-column",
            f"the layer '{chosen[0].name}' was read, and not {others}. streets.layer names another.",
        )
    return chosen[0]


def _fields(layer: Layer, context: MapContext) -> Sheet:
    """Return a layer's fields, with the OSM tags that GDAL and QGIS pack into `other_tags` as fields too."""
    # A blank column keeps the number of rows where there are no fields.
    cells = pl.DataFrame([*layer.fields, pl.Series(" ", [None] * len(layer.geometries), pl.String)])
    if "other_tags" not in cells.columns:
        return Sheet(cells, context.log.source)
    settings = context.settings
    for key in dict.fromkeys((*_PACKED_TAGS, *settings.keep, *settings.drop)):
        values = cells["other_tags"].str.extract(f'"{pl.escape_regex(key)}"=>"([^"]*)"')
        if key not in cells.columns and values.count():
            cells = cells.with_columns(values.alias(key))
    fields = Sheet(cells, context.log.source)
    fields.assign("translated", "other_tags")
    return fields


def _is_line(geometries: Any) -> Any:
    with np.errstate(invalid="ignore"):
        length = shapely.length(geometries)
    return np.isin(shapely.get_type_id(geometries), _LINE_TYPES) & np.isfinite(length) & (length > 0)


def _line_parts(layer: Layer, context: MapContext) -> tuple[Any, Int64s]:
    """Return each unbroken line and the feature that it belongs to, and report the other features."""
    is_line = _is_line(layer.geometries)
    broken = (~np.isfinite(shapely.length(layer.geometries))).sum()
    left_out = f"{(~is_line).sum():,} of {len(is_line):,} features were left out: they are not lines"
    if broken:
        message = f"{left_out}, and {broken:,} have no geometry that can be read. Draw those again."
        context.warn("street-junctions", message)
    elif not is_line.all():
        context.note("street-junctions", f"{left_out}.")
    parts, feature = shapely.get_parts(np.where(is_line, layer.geometries, None), return_index=True)
    is_drawn = shapely.length(parts) > 0
    return parts[is_drawn], feature[is_drawn]


def _levels(fields: Sheet) -> Floats:
    """Number the levels of the features, so that features on one level have the same number."""
    marks = [fields.words(column).replace(list(NO), None) for column in fields.roles.get("level", ())]
    if not marks:
        return np.zeros(len(fields))
    level = pl.DataFrame(marks).select(pl.concat_str(pl.all().fill_null(""), separator="|").rank("dense"))
    return level.to_series().to_numpy()


def _by_noding(fields: Sheet, lines: Any, feature: Int64s, part_m: Floats, context: MapContext) -> _LineLinks:
    """Cut the lines where they meet, and number the nodes."""
    pieces = cut_at_junctions(lines, _levels(fields)[feature], context)
    node_id = pl.Series("node", np.arange(1, len(pieces.nodes) + 1))
    share_of_part = (pieces.to_m - pieces.from_m) / shapely.length(lines)[pieces.line]
    row = feature[pieces.line]
    share = share_of_part * part_m[pieces.line] / np.bincount(feature, part_m)[row]
    return _LineLinks(
        node_id, pieces.nodes, pieces.start, pieces.end, row, share, *points_of_pieces(lines, pieces)
    )


def _by_named_ends(fields: Sheet, lines: Any, feature: Int64s, context: MapContext) -> _LineLinks | None:
    """Make a link of each feature, if two fields name the nodes at its ends. Otherwise return None."""
    rows, link_of_line = np.unique(feature, return_inverse=True)
    is_stated = fields.column("source") is not None
    for columns in end_columns(fields, context):
        names = pl.concat([fields.cells[column].gather(rows) for column in columns])
        node_id = names.unique(maintain_order=True)
        if is_stated:
            for column in columns:
                is_missing = fields.cells[column].is_null().to_numpy() & np.isin(np.arange(len(fields)), rows)
                fields.refuse_any(is_missing, column, "Give the node at each end of every line.")
        elif names.has_nulls() or len(node_id) > 0.75 * len(names):
            continue
        positions = names.replace_strict(node_id, np.arange(len(node_id)), return_dtype=pl.Int64)
        start, end = positions.to_numpy().reshape(2, -1)
        whole_lines = shapely.multilinestrings(lines, indices=link_of_line)
        nodes, apart_m = place_named_ends(whole_lines, start, end)
        if (apart_m < _SAME_NODE_M).mean() > 0.9:
            fields.assign("source", columns[0])
            fields.assign("target", columns[1])
            points = shapely.get_coordinates(
                shapely.line_merge(whole_lines, directed=True), return_index=True
            )
            return _LineLinks(typed_ids(node_id), nodes, start, end, rows, np.ones(len(rows)), *points)
        if is_stated:
            cure = "Lines that name this node end far apart. Check streets.columns.source and target."
            fields.take_rows(rows).refuse_any(apart_m >= _SAME_NODE_M, columns[0], cure)
    return None
