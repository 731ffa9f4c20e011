"""Parse the points and lines that a table holds in its cells."""

from typing import Any

import numpy as np
import polars as pl

from shareability.streets.bends import LinePoints
from shareability.streets.tables.places import NodePlaces

GEOMETRY_NAMES = ("geometry", "wkt", "geom", "thegeom", "shape")
_HEX = r"^0[01][0-9A-Fa-f]{40,}$"
# WKT, or the start of hexadecimal WKB of a line or of several lines.
_LINE = r"(?i)^(SRID=\d+;)?(MULTI)?LINESTRING|^(010[25]0000|00..00000[25])[0-9a-f]{60,}$|^\{.*LineString"


def holds_lines(cells: pl.Series) -> bool:
    """Whether any of the first cells of a column is a line."""
    return bool(cells.drop_nulls().head(1000).str.contains(_LINE).any())


def parse_geometries(cells: pl.Series) -> Any:
    """Parse WKT, hexadecimal WKB or GeoJSON to shapely geometries, with None for any other cell."""
    import shapely

    first = cells.drop_nulls().head(1)
    if first.str.contains(_HEX).any():
        return shapely.from_wkb(cells.to_numpy(), on_invalid="ignore")
    if first.str.starts_with("{").any():
        return shapely.from_geojson(cells.to_numpy(), on_invalid="ignore")
    return shapely.from_wkt(cells.str.replace(r"^SRID=\d+;", "").to_numpy(), on_invalid="ignore")


def stated_system(cells: pl.Series) -> str | None:
    """Return the coordinate system that PostGIS writes into its geometries, if there is one."""
    import shapely

    first = cells.drop_nulls().head(1)
    code = first.str.extract(r"^SRID=(\d+);")[0] or shapely.get_srid(parse_geometries(first))[0]
    return f"EPSG:{code}" if int(code) > 0 else None


def read_line_points(cells: pl.Series, places: NodePlaces) -> LinePoints:
    """Return the points of the line in each row, in degrees. Lines that cannot be placed are left out."""
    import shapely

    points, line = shapely.get_coordinates(parse_geometries(cells), return_index=True)
    lat, lon = places.convert(points[:, 0], points[:, 1])
    is_placed = (np.abs(lat) <= 90) & (np.abs(lon) <= 180)
    return LinePoints(line, lat, lon).take(~np.isin(line, line[~is_placed]))
