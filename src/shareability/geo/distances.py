"""Distances on the globe, a flat projection of a city, and the search for nearest points."""

from typing import NamedTuple, Self

import numpy as np

from shareability.common.arrays import Floats, Int32s, Int64s

EARTH_RADIUS_M = 6_371_008.8
METRES_PER_DEGREE = EARTH_RADIUS_M * np.pi / 180


def distance_m(lat_a: Floats, lon_a: Floats, lat_b: Floats, lon_b: Floats) -> Floats:
    """Return the great-circle distance from each point a to the matching point b."""
    north, east = np.radians(lat_b - lat_a), np.radians(lon_b - lon_a)
    narrowing = np.cos(np.radians(lat_a)) * np.cos(np.radians(lat_b))
    haversine = np.sin(north / 2) ** 2 + narrowing * np.sin(east / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def straight_lengths_m(lat: Floats, lon: Floats, source: Int32s, target: Int32s) -> Floats:
    """Return the straight-line length of each segment, given the `lat` and `lon` of the nodes."""
    return distance_m(lat[source], lon[source], lat[target], lon[target])


def line_lengths_m(lat: Floats, lon: Floats, line: Int64s, count: int) -> Floats:
    """Return the lengths of `count` lines. The points are in order, and `line` says whose each is."""
    steps_m = distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]) * (line[:-1] == line[1:])
    return np.bincount(line[1:], steps_m, count).astype(np.float64)


class LocalPlane(NamedTuple):
    """An equirectangular projection: metres east and north of a point. A city is flat enough for it."""

    lat: float
    lon: float

    @classmethod
    def around(cls, lat: Floats, lon: Floats) -> Self:
        """Return the plane that is centred on these places, which may lie across the 180th meridian."""
        east = _wrapped(lon - lon[0])
        return cls(float(lat.min() + lat.max()) / 2, float(lon[0] + (east.min() + east.max()) / 2))

    def metres(self, lat: Floats, lon: Floats) -> Floats:
        """Return the metres east and north of each place, along a new last axis."""
        return np.stack((_wrapped(lon - self.lon), lat - self.lat), axis=-1) * self._metres_per_degree()

    def degrees(self, metres: Floats) -> tuple[Floats, Floats]:
        """Convert rows of metres east and north to latitudes and longitudes."""
        east, north = (metres / self._metres_per_degree()).T
        return self.lat + north, _wrapped(self.lon + east)

    def degrees_per(self, metres: float) -> tuple[float, float]:
        """Return the degrees of latitude and the degrees of longitude that span this distance."""
        east, north = metres / self._metres_per_degree()
        return float(north), float(east)

    def _metres_per_degree(self) -> Floats:
        return np.array([METRES_PER_DEGREE * np.cos(np.radians(self.lat)), METRES_PER_DEGREE])


def _wrapped(lon: Floats) -> Floats:
    return (lon + 180) % 360 - 180


def on_globe(lat: Floats, lon: Floats) -> Floats:
    """Return a row of x, y and z in metres for each place. Within a city, chords are as long as arcs."""
    north, east = np.radians(lat), np.radians(lon)
    from_axis = EARTH_RADIUS_M * np.cos(north)
    return np.column_stack(
        (from_axis * np.cos(east), from_axis * np.sin(east), EARTH_RADIUS_M * np.sin(north))
    )


def nearest_points(sites: Floats, points: Floats, *, within: float = np.inf) -> Int32s:
    """Find the row of `sites` nearest to each of `points`, or -1 if none is nearer than `within`."""
    from scipy.spatial import cKDTree

    found = cKDTree(sites, balanced_tree=False).query(points, distance_upper_bound=within)[1]
    return np.where(found < len(sites), found, -1).astype(np.int32)
