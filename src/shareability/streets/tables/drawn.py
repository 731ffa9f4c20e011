"""Measure links that a table draws as WKT."""

import polars as pl
import shapely

from shareability.common.arrays import Floats
from shareability.geo.crs import to_degrees
from shareability.geo.distances import line_lengths_m


def measure_wkt(cells: pl.Series, crs: str | None) -> Floats:
    """The metres along each line, or 0 where a cell holds none. No `crs` means degrees."""
    points, line = shapely.get_coordinates(shapely.from_wkt(cells.to_numpy(), "ignore"), return_index=True)
    x, y = points.T
    lat, lon = to_degrees(x, y, crs) if crs else (y, x)
    return line_lengths_m(lat, lon, line, len(cells))
