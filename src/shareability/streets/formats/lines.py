"""Street centre lines in a GeoPackage, a shapefile, GeoJSON, or a table with a column of WKT."""

import re
from typing import Any

import numpy as np
import polars as pl
import shapely

from shareability.common.arrays import Floats, Int64s
from shareability.errors import InputError
from shareability.files.shapes import Layer, read_layers
from shareability.geo.distances import LocalPlane, line_lengths_m
from shareability.streets.network import StreetGraph
from shareability.streets.noding import Pieces, cut_at_junctions, place_named_ends
from shareability.streets.reading import Reading
from shareability.streets.source import MapSource
from shareability.streets.tables.access import NO
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions, Drawing
from shareability.streets.tables.nodes import NodePlaces, end_columns, place_points
from shareability.streets.tables.sheet import Sheet

_LINE_TYPES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)
_LEVEL_FIELDS = ("bridge", "tunnel", "layer", "level", "zlevel")
_PACKED_TAGS = ("oneway", "junction", "maxspeed", "taxi", "motorcar", "motor_vehicle", "vehicle", "access")
# Two fields name nodes, and not cross streets or house numbers, if lines that share a name end this close.
_SAME_NODE_M = 30


def recognises(source: MapSource) -> bool:
    names = [path.name.lower() for path in source.all_files()]
    starts_alike = source.head.startswith(("{", "SQLite format 3")) or "LINESTRING" in source.head
    return starts_alike or any(name.endswith((".shp", ".gpkg", ".geojson")) for name in names)


def read(source: MapSource, reading: Reading) -> StreetGraph:
    is_table = "LINESTRING" in source.head and not source.head.startswith(("{", "SQLite"))
    return read_lines(_wkt_layers(source) if is_table else read_layers(source.path), reading)


def read_lines(layers: list[Layer], reading: Reading) -> StreetGraph:
    """The streets of the one layer that holds them."""
    name, layer = reading.log.source, _street_layer(layers, reading)
    parts, feature = _line_parts(layer, reading)
    points, part = shapely.get_coordinates(parts, return_index=True)
    lat, lon, crs, _ = place_points(points[:, 0], points[:, 1], layer.crs, reading)
    if (np.abs(lat) > 90).any():
        raise InputError(f"{name}: has latitudes beyond 90. Export it with longitude first.")
    plane = LocalPlane.around(lat, lon)
    lines = shapely.linestrings(plane.metres(lat, lon), indices=part)
    part_m = line_lengths_m(lat, lon, part, len(parts))
    feature_m, feature_on_map = np.bincount(feature, part_m), np.bincount(feature, shapely.length(parts))
    fields = Sheet(_fields(layer), name)

    if named := _by_named_ends(fields, lines, feature):
        node_id, pieces = named
        row, share = pieces.line, pieces.share
    else:
        pieces = cut_at_junctions(lines, _levels(fields)[feature], reading)
        node_id = pl.int_range(1, len(pieces.nodes) + 1, eager=True).cast(pl.String)
        row = feature[pieces.line]
        share = pieces.share * part_m[pieces.line] / feature_m[row]
    ends = {column for pair in end_columns(fields) for column in pair} | {
        *fields.matching(("source", "target"))
    }
    links = fields.cells.drop(ends)[row].with_columns(
        source=node_id.gather(pieces.start), target=node_id.gather(pieces.end)
    )
    node_lat, node_lon = plane.degrees(pieces.nodes)
    drawing = Drawing(feature_m[row] * share, feature_on_map[row] * share if crs else None)
    return assemble(
        Sheet(node_id.to_frame("node"), name),
        Sheet(links, name, file_rows=row),
        Conventions(rows="lines", lengths_are_optional=True, drawing=drawing, share=share),
        reading,
        places=NodePlaces(node_lat.round(7), node_lon.round(7), crs),
    )


def _wkt_layers(source: MapSource) -> list[Layer]:
    cells = Sheet.read(source.path).cells
    drawn = [column for column in cells if column.str.contains(r"^(MULTI)?LINESTRING").any()]
    return [
        Layer(each.name, shapely.from_wkt(each.to_numpy(), "ignore"), cells.drop(each.name), None)
        for each in drawn
    ]


def _street_layer(layers: list[Layer], reading: Reading) -> Layer:
    found = [layer for layer in layers if _is_line(layer.geometries).any()]
    if not found:
        raise InputError(
            f"{reading.log.source}: holds no lines. Give the streets' centre lines, or an OSM file."
        )
    chosen = found
    if wanted := reading.settings.layer:
        reading.used.add("layer")
        chosen = [layer for layer in found if layer.name.lower() == wanted.lower()]
    elif len(found) > 1:
        chosen = [layer for layer in found if re.search("(?i)(?<!rail)road|street|edge|link", layer.name)]
    if len(chosen) != 1:
        cause = f"has no layer of lines named {wanted!r}" if wanted else "has several layers of lines"
        raise InputError(
            f"{reading.log.source}: {cause}. Set streets.layer to one of "
            f"{', '.join(layer.name for layer in found)}."
        )
    if len(found) > 1 and not wanted:
        others = ", ".join(layer.name for layer in found if layer is not chosen[0])
        reading.note(
            "unused-column",
            f"the layer '{chosen[0].name}' was read, and not {others}. streets.layer names another.",
        )
    return chosen[0]


def _fields(layer: Layer) -> pl.DataFrame:
    """With the tags that GDAL and QGIS pack into `other_tags` when they convert OSM."""
    # A blank column keeps the number of rows where there are no fields.
    fields = pl.DataFrame([*layer.fields, pl.Series(" ", [None] * len(layer.geometries), pl.String)])
    if "other_tags" not in fields.columns:
        return fields
    tags = [tag for tag in (*_PACKED_TAGS, *_LEVEL_FIELDS) if tag not in fields.columns]
    return fields.with_columns(
        pl.col("other_tags").str.extract(f'"{tag}"=>"([^"]*)"').alias(tag) for tag in tags
    )


def _is_line(geometries: Any) -> Any:
    with np.errstate(invalid="ignore"):
        length = shapely.length(geometries)
    return np.isin(shapely.get_type_id(geometries), _LINE_TYPES) & np.isfinite(length) & (length > 0)


def _line_parts(layer: Layer, reading: Reading) -> tuple[Any, Int64s]:
    """Each unbroken line, and the feature that it belongs to."""
    is_line = _is_line(layer.geometries)
    if not is_line.all():
        is_broken = ~np.isfinite(shapely.length(layer.geometries))
        (reading.warn if is_broken.any() else reading.note)(
            "street-junctions",
            f"{(~is_line).sum():,} of {len(is_line):,} features were left out: they are not lines"
            + (
                f", and {is_broken.sum():,} have no geometry that can be read. Draw those again."
                if is_broken.any()
                else "."
            ),
        )
    parts, feature = shapely.get_parts(np.where(is_line, layer.geometries, None), return_index=True)
    is_drawn = shapely.length(parts) > 0
    return parts[is_drawn], feature[is_drawn]


def _levels(fields: Sheet) -> Floats:
    """A number for each feature, equal for those on one level."""
    marks = [fields.words(column).replace(list(NO), None) for column in fields.matching(_LEVEL_FIELDS)]
    if not marks:
        return np.zeros(len(fields))
    level = pl.DataFrame(marks).select(pl.concat_str(pl.all().fill_null(""), separator="|").rank("dense"))
    return level.to_series().to_numpy()


def _by_named_ends(fields: Sheet, lines: Any, feature: Int64s) -> tuple[pl.Series, Pieces] | None:
    """The nodes that two fields name, with a piece for each feature. None if no fields do."""
    rows, row_of_line = np.unique(feature, return_inverse=True)
    for columns in end_columns(fields):
        names = pl.concat([fields.cells[column].gather(rows) for column in columns])
        node_id = names.unique(maintain_order=True)
        if names.has_nulls() or len(node_id) > 0.75 * len(names):
            continue
        positions = names.replace_strict(node_id, np.arange(len(node_id)), return_dtype=pl.Int64)
        start, end = positions.to_numpy().reshape(2, -1)
        places, apart_m = place_named_ends(shapely.multilinestrings(lines, indices=row_of_line), start, end)
        if (apart_m < _SAME_NODE_M).mean() > 0.9:
            return node_id, Pieces(places, rows, start, end, np.ones(len(rows)))
    return None
