"""Read the features of a GeoParquet file (geoparquet.org, version 1.1)."""

import io
import json
from typing import Any

import numpy as np
import polars as pl
import shapely

from shareability.errors import InputError
from shareability.files.cells import cell_text
from shareability.files.unpacking import damaged

# GeoArrow's encodings, by how deeply they nest lists of points.
_GEOARROW_DEPTHS = {
    "point": 0,
    "multipoint": 1,
    "linestring": 1,
    "multilinestring": 2,
    "polygon": 2,
    "multipolygon": 3,
}


def is_geoparquet(content: bytes) -> bool:
    """Whether a file is Parquet whose metadata describe a column of geometries."""
    try:
        return content.startswith(b"PAR1") and "geo" in pl.read_parquet_metadata(io.BytesIO(content))
    except (OSError, pl.exceptions.PolarsError):
        return False


def read_geoparquet(content: bytes, name: str) -> tuple[Any, pl.DataFrame, str | None]:
    """Return the shapely geometries, the other columns as text, and the coordinate system."""
    try:
        metadata = json.loads(pl.read_parquet_metadata(io.BytesIO(content))["geo"])
        primary = metadata["primary_column"]
        about = metadata["columns"][primary]
        table = pl.DataFrame([_without_extension(column) for column in pl.read_parquet(io.BytesIO(content))])
        geometries = _decode(table[primary], about["encoding"].lower(), name)
    except InputError:
        raise
    except (LookupError, OSError, TypeError, ValueError, pl.exceptions.PolarsError) as error:
        raise damaged(name, error) from error
    fields = pl.DataFrame([_as_text(column) for column in table.drop(primary)])
    # A missing system means degrees, and a null one means that the system is not known.
    crs = about.get("crs", "EPSG:4326")
    if isinstance(crs, dict):
        crs = "{authority}:{code}".format(**crs["id"]) if "id" in crs else json.dumps(crs)
    return geometries, fields, crs


def _without_extension(column: pl.Series) -> pl.Series:
    return column.ext.storage() if isinstance(column.dtype, pl.BaseExtension) else column


def _decode(column: pl.Series, encoding: str, name: str) -> Any:
    if encoding == "wkb":
        return shapely.force_2d(shapely.from_wkb(column.to_list(), on_invalid="fix"))
    if encoding not in _GEOARROW_DEPTHS:
        raise InputError(f"{name}: its geometries are encoded as {encoding!r}. Export them as WKB.")
    points = column.drop_nulls()
    offsets: list[Any] = []
    for _ in range(_GEOARROW_DEPTHS[encoding]):
        sizes = points.list.len().to_numpy().astype(np.int64)
        offsets.insert(0, np.append(0, sizes.cumsum()))
        points = points.filter(sizes > 0).explode()
    coordinates = np.ascontiguousarray(points.struct.unnest().select("x", "y").to_numpy())
    geometries = np.full(len(column), None, object)
    kind = shapely.GeometryType[encoding.upper()]
    geometries[column.is_not_null().to_numpy()] = shapely.from_ragged_array(
        kind, coordinates, offsets or None
    )
    return geometries


def _as_text(column: pl.Series) -> pl.Series:
    if column.dtype == pl.Binary:
        return column.bin.encode("hex")
    if column.dtype.is_nested() or column.dtype == pl.Duration:
        return pl.Series(column.name, [cell_text(cell) for cell in column.to_list()], pl.String)
    return (column.fill_nan(None) if column.dtype.is_float() else column).cast(pl.String)
