"""Where a district's name goes, on the maps of the figures and of the report."""

from collections.abc import Iterable

import shapely

from shareability.common.arrays import Floats


def places_for_names(names: Iterable[str], rings: Iterable[Floats]) -> dict[str, tuple[float, float]]:
    """Return a point inside each district, with the largest district first.

    Each ring is an outer ring of the district of the same position in `names`. A ring has no holes, so the
    point keeps clear of the smaller districts, which may lie within it.
    """
    parts: dict[str, list[shapely.Geometry]] = {}
    for name, ring in zip(names, rings, strict=True):
        parts.setdefault(name, []).append(shapely.make_valid(shapely.Polygon(ring)))
    shapes = {name: shapely.union_all(polygons) for name, polygons in parts.items()}
    largest_first = sorted(shapes, key=lambda name: shapes[name].area, reverse=True)
    tree = shapely.STRtree([shapes[name] for name in largest_first])
    places = {}
    for rank, name in enumerate(largest_first):
        smaller = [tree.geometries[other] for other in tree.query(shapes[name]) if other > rank]
        uncovered = shapes[name].difference(shapely.union_all(smaller))
        point = (shapes[name] if uncovered.is_empty else uncovered).point_on_surface()
        places[name] = (point.x, point.y)
    return places
