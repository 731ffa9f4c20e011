"""Put a map's coordinates on the globe, whatever system they are in."""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Floats
from shareability.errors import InputError
from shareability.geo.crs import GCJ_02, is_projected, spell_crs, suggest_crs, to_degrees
from shareability.streets.context import MapContext

# A map that spans fewer units than this, within the range of degrees, is in degrees whatever it says.
_CITY_DEGREES = 5


class NodePlaces(NamedTuple):
    """Points on the globe, and how the map gave them."""

    lat: Floats
    lon: Floats
    system: str | None = None
    """The system from which the points were converted. None means that they were in WGS 84 degrees."""
    plane: Floats | None = None
    """A row of easting and northing for each point, if the map is projected."""

    @property
    def projected_crs(self) -> str | None:
        """The map's system, if it is a projected one."""
        return self.system if self.system and is_projected(self.system) else None

    def convert(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Convert other coordinates of the same map to latitudes and longitudes."""
        if self.system is None or not len(x):
            return y, x
        # Some projected networks still draw their links in degrees.
        if self.projected_crs and look_like_degrees(x, y) and np.ptp(x) <= _CITY_DEGREES:
            return y, x
        return to_degrees(x, y, self.system)


def place_points(x: Floats, y: Floats, stated_crs: str | None, context: MapContext) -> NodePlaces:
    """Convert coordinates to degrees, by the system that the map names or else by `streets.crs`."""
    system = _choose_system(x, y, stated_crs, context)
    if system is None:
        return NodePlaces(y, x)
    context.reading.crs = system
    lat, lon = to_degrees(x, y, system)
    if not is_projected(system):
        return NodePlaces(lat, lon, system)
    if not (np.isfinite(lat).all() and np.isfinite(lon).all()):
        raise InputError(
            f"{context.log.source}: has coordinates that {system[:60]} cannot hold. Check the system."
        )
    return NodePlaces(lat.round(7), lon.round(7), system, np.column_stack((x, y)))


def look_like_degrees(x: Floats, y: Floats) -> bool:
    """Whether most coordinates are small enough to be degrees."""
    # The bound on y is not 90, because a latitude beyond 90 is more likely a swapped longitude than a length.
    return bool(np.median(np.abs(x)) <= 180 and np.median(np.abs(y)) <= 180)


def _choose_system(x: Floats, y: Floats, stated_crs: str | None, context: MapContext) -> str | None:
    """Return the system of the coordinates, or None for WGS 84 degrees."""
    stated, given = _spell_if_known(stated_crs), context.settings.crs
    is_stated_projected = bool(stated and stated != "EPSG:4326" and is_projected(stated))
    if look_like_degrees(x, y) and not (is_stated_projected and np.ptp(x) > _CITY_DEGREES):
        if given == GCJ_02:
            context.used.add("crs")
            return GCJ_02
        return None if is_stated_projected or stated in ("EPSG:4326", "OGC:CRS84") else stated
    if is_stated_projected:
        return stated
    if given and is_projected(given):
        context.used.add("crs")
        return given
    raise _unknown_system(x, y, stated_crs, context)


def _spell_if_known(name: str | None) -> str | None:
    if name is None:
        return None
    if name.upper() == "EPSG:4326":  # The usual case needs no import of pyproj.
        return "EPSG:4326"
    try:
        return spell_crs(name)
    except ValueError:
        return None


def _unknown_system(x: Floats, y: Floats, stated: str | None, context: MapContext) -> InputError:
    says = f"its system, {stated[:40]!r}, is not one that places them" if stated else "it names no system"
    area = context.find_area() if context.boundary is None else context.boundary.bounds
    fitting = suggest_crs(x, y, (area[1] + area[3]) / 2, (area[0] + area[2]) / 2) if area else []
    example = fitting[0].split()[0] if fitting else "EPSG:CODE"
    message = (
        f"{context.log.source}: its coordinates, such as ({x[0]:.0f}, {y[0]:.0f}), are not degrees, and "
        f"{says}. Name the system with --crs or streets.crs, as in --crs {example}."
    )
    if fitting:
        message += f" These put the map in the study area: {'; '.join(fitting)}."
    if not area:
        message += _as_web_mercator(x, y)
    return InputError(message)


def _as_web_mercator(x: Floats, y: Floats) -> str:
    """Say where Web Mercator would put the map. It is the only common system that needs no zone."""
    from tzfpy import get_tz

    (lat,), (lon,) = to_degrees(np.median(x, keepdims=True), np.median(y, keepdims=True), "EPSG:3857")
    zone = get_tz(lon, lat) if abs(lat) < 80 else ""
    if not zone or zone.startswith("Etc/"):
        return ""
    return (
        f" Web Mercator (--crs EPSG:3857) would put it at latitude {lat:.2f}, longitude {lon:.2f}, in the "
        f"time zone {zone}: use that only if the city is there."
    )
