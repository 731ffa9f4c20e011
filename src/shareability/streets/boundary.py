"""Read the study area as a shape."""

from pathlib import Path
from typing import Any

from shareability.errors import InputError
from shareability.geo.distances import LocalPlane

Box = tuple[float, float, float, float]
"""West, south, east and north, in degrees."""
WORLD: Box = (-180, -90, 180, 90)


def read_boundary(path: Path) -> Any:
    """Return the union of all polygons in a file of shapes, as a shapely geometry in degrees."""
    import shapely

    from shareability.files.shapes import read_shapes

    boundary = shapely.union_all(shapely.make_valid(read_shapes(path).polygons))
    if not boundary.area > 0:
        raise InputError(f"{path}: holds no polygon. A boundary must enclose an area.")
    return boundary


def box_around(area: Box, *, margin_m: float) -> Any:
    """Return `area` as a shapely box that is `margin_m` larger on each side."""
    import shapely

    west, south, east, north = area
    along, across = LocalPlane((south + north) / 2, 0).degrees_per(margin_m)
    return shapely.box(west - across, south - along, east + across, north + along)
