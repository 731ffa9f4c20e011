"""Who shares, who bears the delay and where traffic falls, district by district."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from shareability.common.arrays import Floats, Int64s
from shareability.errors import InputError
from shareability.files import datasets
from shareability.sharing.measures import ratio, shared_trips_pct
from shareability.streets.boundary import box_around
from shareability.streets.network import StreetGraph

ELSEWHERE = "Outside the districts"
# A street's kilometres are shared out by so many points along the straight line between its ends.
POINTS_PER_SEGMENT = 8
_OUTLINE_TOLERANCE_DEGREES = 5e-5
_OUTLINE_MARGIN_M = 3000


@dataclass(frozen=True)
class Districts:
    """Polygons in degrees. Several may share a name, and are then one district."""

    names: list[str]
    polygons: list[Any]

    def locate(self, lat: Floats, lon: Floats) -> pl.Series:
        """Return the district of each point. Where polygons overlap, the first in the file has it."""
        import shapely

        point, polygon = shapely.STRtree(self.polygons).query(
            shapely.points(lon, lat), predicate="intersects"
        )
        found: Int64s = np.full(len(lat), len(self.names))
        np.minimum.at(found, point, polygon)
        return pl.Series("district", [*self.names, ELSEWHERE]).gather(found)

    def outlines(self, network: StreetGraph) -> pl.DataFrame:
        """Return a row for each outer ring near the streets: its `district`, and lists of `lat` and `lon`."""
        import shapely

        extent = network.lon.min(), network.lat.min(), network.lon.max(), network.lat.max()
        near = shapely.intersection(self.polygons, box_around(extent, margin_m=_OUTLINE_MARGIN_M))
        rows = []
        for name, polygon in zip(self.names, shapely.simplify(near, _OUTLINE_TOLERANCE_DEGREES), strict=True):
            for part in shapely.get_parts(shapely.get_parts(polygon)):
                if part.geom_type == "Polygon" and not part.is_empty:
                    lon, lat = shapely.get_coordinates(part.exterior).round(6).T
                    rows.append((name, lat.tolist(), lon.tolist()))
        return pl.DataFrame(rows, ["district", "lat", "lon"], orient="row")


def read_districts(shapes: str, name_field: str | None, network: StreetGraph) -> Districts:
    """Read the polygons, named by the property `name_field` or else by the only likely one."""
    import shapely

    from shareability.files.shapes import read_shapes

    polygons, properties = read_shapes(datasets.resolve(shapes))
    field = _name_field(shapes, name_field, list(properties[0]))
    stated = [str(each[field] or "").strip() if field else "" for each in properties]
    names = [name or f"District {number}" for number, name in enumerate(stated, start=1)]
    districts = Districts(names, list(shapely.make_valid(polygons)))
    if (districts.locate(network.lat, network.lon) == ELSEWHERE).all():
        raise InputError(
            f"{shapes}: no district holds any intersection of the map. Check that both are of the same "
            f"city, and that the file names its coordinate system."
        )
    return districts


def tabulate_districts(
    districts: Districts, network: StreetGraph, places: pl.DataFrame, cabs_per_day: Floats
) -> pl.DataFrame:
    """Return a row for each district, and one for all that lies outside them, if anything does.

    Parameters
    ----------
    places
        All days' `PassengerDay.places`. A trip belongs to the district in which it starts.
    cabs_per_day
        For each segment, the cabs of the mean whole day alone and pooled. Kilometres belong where they are
        driven.
    """
    riders = (
        places.with_columns(districts.locate(network.lat, network.lon).gather(places["origin"]))
        .group_by("district")
        .agg(pl.col("trips", "shared_trips", "wait_s", "arrival_delay_s").sum())
    )
    every_name = pl.DataFrame({"district": list(dict.fromkeys([*districts.names, ELSEWHERE]))})
    table = every_name
    for part in (riders, _kilometres(districts, network, cabs_per_day)):
        table = table.join(part, on="district", how="left", maintain_order="left")
    alone, pooled, shared = pl.col("km_alone"), pl.col("km_pooled"), pl.col("shared_trips")
    table = table.fill_null(0).filter(
        (pl.col("district") != ELSEWHERE) | (pl.col("trips") + alone + pooled > 0)
    )
    return table.select(
        "district",
        "trips",
        "shared_trips",
        shared_trips_pct=shared_trips_pct(2),
        mean_wait_s=ratio(pl.col("wait_s"), shared),
        mean_delay_s=ratio(pl.col("arrival_delay_s"), shared),
        km_alone=alone.round(2),
        km_pooled=pooled.round(2),
        km_change_pct=ratio(100 * (pooled - alone), alone),
    )


def _kilometres(districts: Districts, network: StreetGraph, cabs_per_day: Floats) -> pl.DataFrame:
    along = (np.arange(POINTS_PER_SEGMENT) + 0.5) / POINTS_PER_SEGMENT
    lat, lon = (
        (np.outer(degrees[network.source], 1 - along) + np.outer(degrees[network.target], along)).ravel()
        for degrees in (network.lat, network.lon)
    )
    km = (cabs_per_day * network.length_m[:, None] / 1000 / POINTS_PER_SEGMENT).repeat(
        POINTS_PER_SEGMENT, axis=0
    )
    pieces = pl.DataFrame(
        {"district": districts.locate(lat, lon), "km_alone": km[:, 0], "km_pooled": km[:, 1]}
    )
    return pieces.group_by("district").sum()


def _name_field(shapes: str, stated: str | None, fields: list[str]) -> str | None:
    matching = [field for field in fields if field.lower() == (stated or "name").strip().lower()]
    if matching:
        return matching[0]
    if stated is None and len(fields) <= 1:
        return next(iter(fields), None)
    cause = f"has no property {stated!r}" if stated else "no property is clearly the districts' name"
    raise InputError(f"{shapes}: {cause}. Set districts.name_field to one of {fields[:30]}.")
