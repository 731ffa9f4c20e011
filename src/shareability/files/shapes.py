"""Read GeoPackages, shapefiles, GeoJSON and GeoParquet, and write GeoPackages and GeoJSON."""

import functools
import io
import json
import re
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
import shapely

from shareability.errors import InputError
from shareability.files.cells import cell_text
from shareability.files.geoparquet import is_geoparquet, read_geoparquet
from shareability.files.text import decode
from shareability.files.unpacking import open_members, read_whole
from shareability.files.writing import replacing

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
SHAPE_SUFFIXES = (*SHAPEFILE_PARTS, ".gpkg", ".geojson", ".json", ".parquet", ".geoparquet")
_DRIVERS = {".gpkg": "GPKG", ".geojson": "GeoJSON", ".json": "GeoJSON"}
_SQLITE = b"SQLite format 3"


class Layer(NamedTuple):
    """The features of one layer, in the file's own coordinates."""

    name: str
    geometries: Any
    """An array of shapely geometries, with None where a feature has none."""
    fields: pl.DataFrame
    """The attributes as text, with a row for each geometry. It is empty if the layer has no attributes."""
    crs: str | None


class Shapes(NamedTuple):
    """Polygons in degrees, longitude first."""

    polygons: list[Any]
    properties: list[dict[str, Any]]


def read_layers(path: Path) -> list[Layer]:
    """Read a file of shapes, which may be given by itself, as its folder or in an archive."""
    return _parse(path, tuple(_read_files(path).items()))


def read_shapes(path: Path) -> Shapes:
    """Read the one layer of polygons that `path` holds."""
    found = [(layer, rows) for layer in read_layers(path) if (rows := _polygons_by_row(layer))]
    if not found:
        raise InputError(f"{path}: holds no polygons. Give the outlines of the areas.")
    if len(found) > 1:
        names = ", ".join(layer.name for layer, _ in found)
        raise InputError(
            f"{path}: holds several layers of polygons ({names}). Give the right one as a file of its own."
        )
    ((layer, polygons),) = found
    properties = [layer.fields.row(row, named=True) if layer.fields.width else {} for row in polygons]
    return Shapes(_in_degrees(path, list(polygons.values()), layer.crs), properties)


def shapefile_parts(path: Path) -> list[Path]:
    """List the files that make up the shapefile at `path`. Their names may differ in letter case."""
    names = {path.stem.lower() + suffix for suffix in SHAPEFILE_PARTS}
    return [each for each in sorted(path.parent.iterdir()) if each.name.lower() in names]


def write_features(table: pl.DataFrame, geometries: Any, path: str | Path, *, layer: str) -> None:
    """Write a feature for each row of `table`, whole or not at all.

    Parameters
    ----------
    table
        The fields. Numbers, booleans and times keep their type, and anything else becomes text.
    geometries
        A shapely geometry for each row, in degrees with longitude first.
    path
        Its suffix chooses the format: `.gpkg` or `.geojson`. An existing file is replaced whole.
    layer
        The name of the layer.
    """
    from pyogrio import raw

    driver = _DRIVERS.get(Path(path).suffix.lower())
    if driver is None:
        raise InputError(f"{path}: its suffix names no format of shapes. End it in .gpkg or .geojson.")
    kinds = {each.geom_type for each in geometries if each is not None}
    # The file is built in memory, because GDAL does not say why a write fails.
    content = io.BytesIO()
    raw.write(
        content,
        shapely.to_wkb(geometries),
        [_field_values(column) for column in table],
        table.columns,
        field_mask=[column.is_null().to_numpy() for column in table],
        layer=layer,
        driver=driver,
        geometry_type=kinds.pop() if len(kinds) == 1 else "Unknown",
        crs="EPSG:4326",
    )
    with replacing(path) as scratch:
        scratch.write_bytes(content.getbuffer())


def _field_values(column: pl.Series) -> Any:
    if column.dtype.is_integer() or column.dtype.is_float() or column.dtype == pl.Boolean:
        return column.fill_null(strategy="zero").to_numpy()
    if column.dtype == pl.Datetime:
        return column.dt.replace_time_zone(None).dt.cast_time_unit("ms").to_numpy()
    return np.array([None if cell is None else str(cell) for cell in column.to_list()], object)


def _read_files(path: Path) -> dict[str, bytes]:
    """Return the content of each file of the shapes at `path`, by its name in lower case."""
    paths = [path]
    if path.is_dir():
        paths = [each for each in sorted(path.iterdir()) if each.suffix.lower() in SHAPE_SUFFIXES]
    elif path.suffix.lower() in SHAPEFILE_PARTS and path.is_file():
        paths = shapefile_parts(path)
    members = (member for each in paths for member in open_members(each))
    return {member.name.lower().removesuffix(")"): read_whole(member) for member in members}


# The result is cached, because every day of a study reads the same shapes.
@functools.lru_cache(maxsize=1)
def _parse(path: Path, contents: tuple[tuple[str, bytes], ...]) -> list[Layer]:
    from pyogrio import errors

    files = dict(contents)
    names = [name for name in files if name.endswith((".shp", ".gpkg"))]
    names = names or [name for name in files if len(files) == 1 or name.endswith(("json", "parquet"))]
    if not names:
        raise InputError(
            f"{path}: holds no GeoPackage, shapefile, GeoJSON or GeoParquet. Name the right one."
        )
    layers: list[Layer] = []
    # GDAL is given only copies in a known format, because some of its formats can make it fetch addresses.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        try:
            for number, name in enumerate(names):
                copy = Path(folder, str(number))
                if name.endswith(".shp"):
                    layers.append(_read_shapefile(path, name.removesuffix(".shp"), files, copy))
                elif files[name].startswith(_SQLITE):
                    layers += _read_geopackage(files[name], copy.with_suffix(".gpkg"))
                elif files[name].startswith(b"PAR1"):
                    layers.append(_read_parquet(path, name, files[name]))
                else:
                    layers.append(_read_geojson(path, name, files[name], copy.with_suffix(".geojson")))
        except (errors.DataSourceError, errors.DataLayerError, errors.CRSError, UnicodeError) as error:
            raise _malformed(path, re.sub(r"(GeoJSON:)?" + re.escape(str(copy)), "*", str(error))) from error
    return layers


def _read_shapefile(path: Path, stem: str, files: dict[str, bytes], copy: Path) -> Layer:
    if f"{stem}.dbf" not in files:
        raise InputError(
            f"{path}: its .dbf file, which holds the fields, is missing. Put it beside the .shp."
        )
    outlines, table = files[f"{stem}.shp"], files[f"{stem}.dbf"]
    if not outlines.startswith((9994).to_bytes(4, "big")):
        raise _malformed(path, "it does not start like a shapefile")
    # GDAL reads a truncated file without complaint, so compare the sizes with those that the headers state.
    row_count = int.from_bytes(table[4:8], "little")
    header_bytes = int.from_bytes(table[8:10], "little")
    row_bytes = int.from_bytes(table[10:12], "little")
    table_bytes = max(header_bytes + row_count * row_bytes, 32)
    outline_bytes = 2 * int.from_bytes(outlines[24:28], "big")
    if len(outlines) < outline_bytes or len(table) < table_bytes:
        raise _malformed(path, "it is cut short")
    for suffix in (".shp", ".dbf", ".cpg"):
        if stem + suffix in files:
            copy.with_suffix(suffix).write_bytes(files[stem + suffix])
    # Without a .cpg, the text is UTF-8 if it can be, and else as the .dbf's header says or Latin-1.
    is_utf_8 = f"{stem}.cpg" not in files and "\ufffd" not in table[header_bytes:].decode(errors="replace")
    layer = _read_indexed(copy.with_suffix(".shp"), encoding="utf-8" if is_utf_8 else None)
    crs = decode(files.get(f"{stem}.prj", b""), name=str(path)).strip()
    return layer._replace(name=_base_name(stem), crs=crs or None)


def _read_indexed(shapefile: Path, *, encoding: str | None) -> Layer:
    """Read a shapefile, and let GDAL rebuild its index (.shx), because that file is often lost."""
    import pyogrio

    before = pyogrio.get_gdal_config_option("SHAPE_RESTORE_SHX")
    pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": True})
    try:
        return _read_layer(str(shapefile), encoding=encoding)
    finally:
        pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": before})


def _read_geopackage(content: bytes, copy: Path) -> Iterator[Layer]:
    import pyogrio

    copy.write_bytes(content)
    for name, geometry_type in pyogrio.list_layers(f"GPKG:{copy}"):
        if geometry_type:
            key = pyogrio.read_info(f"GPKG:{copy}", layer=name)["fid_column"]
            yield _read_layer(f"GPKG:{copy}", layer=name, key=None if key == "fid" else key)


def _read_parquet(path: Path, name: str, content: bytes) -> Layer:
    if not is_geoparquet(content):
        raise InputError(f"{path}: is not a whole GeoParquet file. Export it again, with its geometries.")
    return Layer(_base_name(name).split(".")[0], *read_geoparquet(content, str(path)))


def _read_geojson(path: Path, name: str, content: bytes, copy: Path) -> Layer:
    """Read GeoJSON by passing only its features to GDAL.

    Given the whole document, GDAL would fetch a `crs` that is a web address, and would hide numeric IDs.
    """
    text = decode(content, name=str(path))
    try:
        document = json.loads(text)
        crs = (document.get("crs") or {}).get("properties", {}).get("name", "EPSG:4326")
        is_bare = "coordinates" in document or "geometries" in document
        features = [
            _feature(each)
            for each in document.get("features", [{"geometry": document} if is_bare else document])
        ]
    except (AttributeError, RecursionError, TypeError, ValueError) as error:
        raise _malformed(path, str(error)) from error
    copy.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")
    return _read_layer(f"GeoJSON:{copy}")._replace(name=_base_name(name).split(".")[0], crs=str(crs))


def _feature(given: dict[str, Any]) -> dict[str, Any]:
    fields = ({"id": given["id"]} if "id" in given else {}) | dict(given.get("properties") or {})
    # Fields are passed as text, or GDAL would turn the whole numbers of a mixed column into fractions.
    texts = {name: cell_text(cell) for name, cell in fields.items()}
    return {"type": "Feature", "properties": texts, "geometry": given.get("geometry")}


def _read_layer(source: str, *, layer: str | None = None, key: str | None = None, **options: Any) -> Layer:
    from pyogrio import raw

    meta, row_ids, geometries, columns = raw.read(
        source, layer=layer, force_2d=True, return_fids=True, datetime_as_string=True, **options
    )
    fields = ({key: row_ids} if key else {}) | dict(zip(meta["fields"], columns, strict=True))
    kinds = dict(zip(meta["fields"], meta["dtypes"], strict=True))
    table = pl.DataFrame([_as_text(name, cells, kinds.get(name, "")) for name, cells in fields.items()])
    return Layer(layer or "", shapely.from_wkb(geometries, on_invalid="fix"), table, meta["crs"])


def _as_text(name: str, cells: Any, kind: str) -> pl.Series:
    if cells.dtype == object:
        return pl.Series(name, [cell_text(cell) for cell in cells], pl.String)
    numbers = pl.Series(name, cells, nan_to_null=True)
    # Whole numbers and booleans with gaps arrive as floats.
    return (numbers.cast(pl.Int64) if kind.startswith(("int", "bool")) else numbers).cast(pl.String)


def _base_name(name: str) -> str:
    return re.split(r"[/\\]| \(", name)[-1]


def _polygons_by_row(layer: Layer) -> dict[int, Any]:
    found = {}
    for row, geometry in enumerate(layer.geometries):
        is_mixed = geometry is not None and geometry.geom_type == "GeometryCollection"
        parts = geometry.geoms if is_mixed else [geometry]
        polygons = [part for part in parts if part and "Polygon" in part.geom_type]
        if polygons:
            found[row] = shapely.union_all(shapely.make_valid(polygons)) if is_mixed else geometry
    return found


def _in_degrees(path: Path, polygons: list[Any], crs: str | None) -> list[Any]:
    if crs and crs != "EPSG:4326":
        import pyproj

        try:
            project = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
        except pyproj.exceptions.ProjError as error:
            raise InputError(
                f"{path}: its coordinate system is not known. Export it in WGS 84 (EPSG:4326)."
            ) from error
        polygons = list(shapely.transform(polygons, project, interleaved=False))
    if not (np.abs(shapely.total_bounds(polygons)) <= (180, 90, 180, 90)).all():
        raise InputError(
            f"{path}: is not in degrees, longitude first, and does not say what it is in. Add its .prj file, "
            "or export it in WGS 84 (EPSG:4326)."
        )
    return polygons


def _malformed(path: Path, cause: str) -> InputError:
    detail = re.split(r"[;\n]", cause)[0][:160]
    return InputError(
        f"{path}: is not valid GeoJSON, a GeoPackage or a shapefile ({detail}). Export it again."
    )
