"""Tables that are stored record by record: JSON, and the features of a GIS file."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from shareability.files.frames import typed_table
from shareability.files.table import Table
from shareability.files.text import decode
from shareability.files.unpacking import Member, damaged, read_whole

FEATURE_SUFFIXES = {".gpkg", ".geojson", ".shp"}
_LIST = re.compile(rb'(\xef\xbb\xbf)?\s*\[\s*\{\s*"')
_LINES = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*".*\}\s*\n\s*\{')
_FEATURES = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"type"\s*:\s*"FeatureCollection"')


def is_json(member: Member) -> bool:
    """Whether it is a list of objects, or has an object on each line."""
    head = member.stream.peek()
    return bool(_LIST.match(head) or _LINES.match(head))


def is_geojson(member: Member) -> bool:
    """Return whether the file starts as a GeoJSON FeatureCollection and is not inside an archive."""
    return bool(_FEATURES.match(member.stream.peek())) and not member.is_in_archive


def open_json(member: Member) -> Table:
    """A column for every key of any object. A cell that holds a list or an object stays JSON."""
    is_list = _LIST.match(member.stream.peek())
    text = decode(read_whole(member), name=member.name)
    try:
        rows = (
            json.loads(text) if is_list else [json.loads(line) for line in text.split("\n") if line.strip()]
        )
        names = dict.fromkeys(name for row in rows for name in row.keys())  # noqa: SIM118
    except (AttributeError, RecursionError, ValueError) as error:
        raise damaged(member.name, error) from error
    cells = pl.DataFrame(
        [pl.Series(name, [_as_cell(row.get(name)) for row in rows], pl.String) for name in names]
    )
    return typed_table(
        member.name, cells.lazy(), ", ".join([*member.packing, "JSON"]), crs={}, is_part=member.is_in_archive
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


def _as_cell(value: Any) -> str | None:
    return value if value is None or isinstance(value, str) else json.dumps(value)
