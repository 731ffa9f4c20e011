"""Convert coordinates from other reference systems to WGS 84 degrees."""

import functools
import re
from typing import Any

import numpy as np

from shareability.common.arrays import Floats
from shareability.errors import InputError
from shareability.geo.distances import distance_m

GCJ_02 = "GCJ-02"
"""The shifted degrees of Chinese maps and of most Chinese trip data. It has no EPSG code."""
_SUGGESTED = 4
# MATSim has names of its own for these systems (its class TransformationFactory). "Atlantis" means no system.
_MATSIM_SYSTEMS = {
    "wgs84": "EPSG:4326",
    "gk4": "EPSG:31468",
    "dhdn_gk4": "EPSG:31468",
    "dhdn_soldnerberlin": "EPSG:3068",
    "ch1903_lv03": "EPSG:21781",
    "ch1903_lv03_gt": "EPSG:21781",
    "ch1903_lv03_plus": "EPSG:2056",
    "ch1903_lv03_plus_gt": "EPSG:2056",
    "epsg5514_krovak": "EPSG:5514",
    "nad83_utm17n": "EPSG:26917",
    "wgs84_svy21": "EPSG:3414",
    "wgs84_tm": "EPSG:3414",
    "wgs84_albers": "ESRI:102022",
    "wgs84_sa_albers": "+proj=aea +lat_1=-18 +lat_2=-32 +lon_0=24 +datum=WGS84",
    "pcs_itrf2000_tm_uos": "+proj=tmerc +lat_0=38 +lon_0=128 +k=0.9999 +x_0=400000 +y_0=600000 +ellps=bessel",
}


def spell_crs(name: str | int) -> str:
    """Return the usual name of a coordinate system, such as EPSG:32632.

    An unknown system raises ValueError, so that a setting's validator can call this.
    """
    text = _from_matsim_name(str(name).strip())
    if "".join(filter(str.isalnum, text)).lower() == "gcj02":
        return GCJ_02
    import pyproj

    try:
        authority = pyproj.CRS.from_user_input(text).to_authority(min_confidence=100)
    except pyproj.exceptions.CRSError:
        raise ValueError(
            f"{text[:60]!r} is not a coordinate system. Give a code such as EPSG:32632, or {GCJ_02}"
        ) from None
    return ":".join(authority) if authority else text


def _from_matsim_name(name: str) -> str:
    """Translate one of MATSim's names for PROJ. Any other name is returned as it is."""
    if zone := re.fullmatch(r"(?i)WGS84_UTM(\d\d?)([NS])", name):
        return f"EPSG:{(32600 if zone[2].upper() == 'N' else 32700) + int(zone[1])}"
    if meridian := re.fullmatch(r"(?i)SA_Lo(\d\d)", name):
        # Unlike South Africa's official systems, these count to the east and the north.
        return f"+proj=tmerc +lon_0={meridian[1]} +datum=WGS84"
    return _MATSIM_SYSTEMS.get(name.lower(), name)


def is_projected(crs: str) -> bool:
    """Whether a system's coordinates are lengths, and not degrees."""
    return crs != GCJ_02 and bool(_transformer(crs).source_crs.is_projected)


def to_degrees(x: Floats, y: Floats, crs: str) -> tuple[Floats, Floats]:
    """Convert eastings `x` and northings `y` to latitudes and longitudes.

    A point that the system cannot convert gets values that are not finite.
    """
    if crs == GCJ_02:
        return _from_gcj_02(y, x)
    # pyproj treats an array of one point as a scalar, so a spare point is added and then dropped.
    lon, lat = _transformer(crs).transform(np.append(x, 0.0), np.append(y, 0.0))
    return lat[:-1], lon[:-1]


def suggest_crs(x: Floats, y: Floats, near_lat: Floats | float, near_lon: Floats | float) -> list[str]:
    """List the projected systems, as "EPSG:CODE (name)", that put the points near the given places.

    The likeliest comes first. Systems that differ only in their datum cannot be told apart.
    """
    import pyproj

    near_lat, near_lon = np.atleast_1d(near_lat), np.atleast_1d(near_lon)
    lat, lon = np.median(near_lat, keepdims=True), np.median(near_lon, keepdims=True)
    reach_m = max(distance_m(lat, lon, near_lat, near_lon).max(), 2000 if len(near_lat) > 1 else 50_000)
    area = pyproj.aoi.AreaOfInterest(lon[0], lat[0], lon[0], lat[0])
    fitting = []
    for system in pyproj.database.query_crs_info("EPSG", pyproj.enums.PJType.PROJECTED_CRS, area):
        try:
            east, north = pyproj.Proj(f"EPSG:{system.code}")(np.nanmedian(x), np.nanmedian(y), inverse=True)
        except pyproj.exceptions.ProjError:
            continue
        if np.isfinite(east) and (apart_m := distance_m(lat, lon, north, east)[0]) <= reach_m:
            # Of systems that fit about equally well, those on WGS 84 come first, and then the oldest.
            rank = round(4 * apart_m / reach_m), not system.name.startswith("WGS 84"), int(system.code)
            fitting.append((rank, f"EPSG:{system.code} ({system.name})"))
    return [name for _, name in sorted(fitting)[:_SUGGESTED]]


def gcj_02_shift(lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
    """Return the degrees north and east by which GCJ-02 moves places in China, 100 to 700 m in all.

    The function is not published officially. These are the coefficients that public converters agree on.
    """
    x, y = lon - 105, lat - 35

    def waves(along: Floats, *terms: tuple[float, float]) -> Floats:
        return np.asarray(2 / 3 * sum(size * np.sin(np.pi * along / period) for size, period in terms))

    common = 0.1 * x * y + waves(x, (20, 1 / 6), (20, 1 / 2))
    north_m = -100 + 2 * x + 3 * y + 0.2 * y**2 + 0.2 * np.sqrt(np.abs(x)) + common
    north_m += waves(y, (20, 1), (40, 3), (160, 12), (320, 30))
    east_m = 300 + x + 2 * y + 0.1 * x**2 + 0.1 * np.sqrt(np.abs(x)) + common
    east_m += waves(x, (20, 1), (40, 3), (150, 12), (300, 30))
    # The metres are converted to degrees on Krasovsky's ellipsoid.
    axis_m, eccentricity_squared = 6_378_245.0, 0.00669342162296594323
    bulge = 1 - eccentricity_squared * np.sin(np.radians(lat)) ** 2
    return (
        np.degrees(north_m * bulge**1.5 / (axis_m * (1 - eccentricity_squared))),
        np.degrees(east_m * np.sqrt(bulge) / (axis_m * np.cos(np.radians(lat)))),
    )


def _from_gcj_02(shifted_lat: Floats, shifted_lon: Floats) -> tuple[Floats, Floats]:
    lat, lon = shifted_lat, shifted_lon
    # The shift changes slowly from place to place, so three rounds invert it to a centimetre.
    for _ in range(3):
        north, east = gcj_02_shift(lat, lon)
        lat, lon = shifted_lat - north, shifted_lon - east
    return lat, lon


@functools.cache
def _transformer(crs: str) -> Any:
    import pyproj

    try:
        return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"{crs[:60]!r} is not a known coordinate system. Name one with --crs.") from error
