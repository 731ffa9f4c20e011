"""Tables that are stored record by record: JSON, and the features of a GIS file."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from shareability.errors import InputError
from shareability.files.frames import typed_table
from shareability.files.table import Table
from shareability.files.text import decode
from shareability.files.unpacking import Member, damaged, read_whole

FEATURE_SUFFIXES = {".gpkg", ".geojson", ".shp"}
_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"')
_FEATURES = re.compile(rb'(\xef\xbb\xbf)?\s*\{[^\[]*?"type"\s*:\s*"FeatureCollection"')


def is_json(member: Member) -> bool:
    """Return whether the file starts as a JSON object or as a list of objects."""
    return bool(_JSON.match(member.stream.peek()))


def is_geojson(member: Member) -> bool:
    """Return whether the file starts as a GeoJSON FeatureCollection and is not inside an archive."""
    return bool(_FEATURES.match(member.stream.peek())) and not member.is_in_archive


def open_json(member: Member) -> Iterator[Table]:
    """Yield a table for each list of objects in a JSON file.

    The list may be the whole file, have an object on each line, or be wrapped in objects, as in the reply
    of a web service. A nested object gives columns such as `start.lat`. Lists and geometries stay JSON.
    """
    text = decode(read_whole(member), name=member.name)
    description = ", ".join([*member.packing, "JSON"])
    try:
        document = _parse_documents(text)
        lists = dict(_lists_of_objects(document))
        if not lists and (rows := _other_rows(document)):
            lists = {"": rows}
        tables = {key: _as_columns(rows) for key, rows in lists.items()}
    except (AttributeError, RecursionError, TypeError, ValueError) as error:
        raise damaged(member.name, error) from error
    if not tables:
        raise InputError(
            f"{member.name}: is JSON that holds no list of objects. Give an object for each row, or save it "
            "as CSV or Parquet."
        )
    for key, cells in tables.items():
        name = f"{member.name} ({key})" if len(tables) > 1 else member.name
        yield typed_table(
            name, cells.lazy(), description, crs={}, is_part=member.is_in_archive or len(tables) > 1
        )


def open_features(path: Path) -> Iterator[Table]:
    """Yield a table for each layer of a GIS file, with the layer's fields and then its `geometry`."""
    import shapely

    from shareability.files.shapes import read_layers

    layers = read_layers(path)
    for layer in layers:
        geometry = pl.Series("geometry", shapely.to_wkb(layer.geometries, hex=True).tolist(), pl.String)
        cells = pl.DataFrame([*layer.fields.drop("geometry", strict=False), geometry])
        name = f"{path} (layer {layer.name})" if len(layers) > 1 else str(path)
        crs = {cells.width - 1: layer.crs} if layer.crs else {}
        yield typed_table(name, cells.lazy(), "features", crs=crs, is_part=len(layers) > 1)


def _parse_documents(text: str) -> Any:
    """Parse one JSON document, or else a document on each line as a list."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    return [json.loads(line) for line in text.split("\n") if line.strip()]


def _lists_of_objects(document: Any, key: str = "") -> Iterator[tuple[str, list[Any]]]:
    if isinstance(document, dict):
        for name, inner in document.items():
            yield from _lists_of_objects(inner, f"{key}.{name}" if key else name)
    elif isinstance(document, list) and document and isinstance(document[0], dict):
        yield key, document


def _other_rows(document: Any) -> list[Any]:
    """Return the rows of a table that is stored by columns, by keys or as lists, as pandas can write it."""
    if not isinstance(document, dict):
        return []
    values = list(document.values())
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return [dict(zip(map(str, document["columns"]), row, strict=True)) for row in document["data"]]
    if all(isinstance(value, list) for value in values) and len(set(map(len, values))) == 1:
        return [dict(zip(document, row, strict=True)) for row in zip(*values, strict=True)]
    if not all(isinstance(value, dict) for value in values):
        return max(map(_other_rows, values), key=len)
    inner_keys = dict.fromkeys(key for value in values for key in value)
    if not all(map(str.isdigit, inner_keys)):
        return values
    return [{name: column.get(row) for name, column in document.items()} for row in inner_keys]


def _as_columns(objects: list[Any]) -> pl.DataFrame:
    rows = [dict(_flatten(each)) for each in objects]
    names = dict.fromkeys(name for row in rows for name in row)
    return pl.DataFrame([pl.Series(name, [row.get(name) for row in rows], pl.String) for name in names])


def _flatten(fields: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str | None]]:
    for name, value in fields.items():
        if isinstance(value, dict) and not value.keys() & {"coordinates", "geometry", "features"}:
            # A name such as Elasticsearch's _source only wraps the row.
            yield from _flatten(value, prefix if name.startswith("_") else f"{prefix}{name}.")
        else:
            yield prefix + name, _as_cell(_points_as_line(value))


def _points_as_line(value: Any) -> Any:
    """Turn a collection of points into the line through them. That is how MDS gives a trip's route."""
    if not isinstance(value, dict) or not isinstance(value.get("features"), list):
        return value
    geometries = [feature.get("geometry") or {} for feature in value["features"]]
    if any(geometry.get("type") != "Point" for geometry in geometries):
        return value
    return {"type": "LineString", "coordinates": [geometry.get("coordinates") for geometry in geometries]}


def _as_cell(value: Any) -> str | None:
    return value if value is None or isinstance(value, str) else json.dumps(value)
