"""Parse the cells of coordinates, geometries, nodes and zones into where each trip starts and ends."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import cast

import polars as pl

from shareability.checks import Check
from shareability.errors import InputError
from shareability.files.numbers import parse_numbers, per_distinct, to_text
from shareability.geo.crs import GCJ_02, is_projected, suggest_crs, to_degrees
from shareability.trips.read.context import ReadContext
from shareability.trips.read.geometry import has_open_order, parse_geometries, stated_crs
from shareability.trips.read.layout import ENDS
from shareability.trips.read.scan import RowBatch

_WGS_84 = ("EPSG:4326", "OGC:CRS84")
_SCALES = (10**4, 10**5, 10**6, 10**7)


@dataclass
class Places:
    """Reads the places of batch after batch, and remembers what it had to assume."""

    context: ReadContext
    used_set_crs: bool = False
    used_set_scale: bool = False
    assumed: dict[str, str | int | bool] = field(default_factory=dict)
    """The keys of `trips` that would state what had to be worked out."""
    _checks: dict[Check, None] = field(default_factory=dict)

    def parse(self, batch: RowBatch) -> pl.DataFrame:
        """Return the places of a batch. Each end has its degrees, its node or its zone, or only nulls.

        A route also gives the number of its `points`.
        """
        cells, places = batch.cells, pl.DataFrame(height=batch.cells.height)
        ids = [role for role in cells.columns if role.endswith(("_node", "_zone"))]
        if (points := self._as_written(batch)).width:
            places = self._in_degrees(batch, points)
        places = places.hstack([per_distinct(cells[role], to_text) for role in ids])
        for end in (end for end in ENDS if {f"{end}_lat", f"{end}_zone"} <= set(places.columns)):
            zone, degrees = pl.col(f"{end}_zone"), pl.col(f"{end}_lat", f"{end}_lon")
            by_zone = zone.is_not_null() if batch.layout.prefers_zones else pl.col(f"{end}_lat").is_null()
            places = places.with_columns(pl.when(by_zone).then(zone), pl.when(~by_zone).then(degrees))
        return places

    def checks(self) -> Iterator[Check]:
        """Say what was assumed."""
        return iter(self._checks)

    def _as_written(self, batch: RowBatch) -> pl.DataFrame:
        """Return the coordinates as numbers. Any y is named as the latitude, and any x as the longitude."""
        cells, columns = batch.cells, {}
        if "route" in cells.columns:
            x0, y0, x1, y1, points = self._geometries(batch, "route")
            columns = {
                "pickup_lon": x0,
                "pickup_lat": y0,
                "dropoff_lon": x1,
                "dropoff_lat": y1,
                "points": points,
            }
        for end in ENDS:
            if f"{end}_point" in cells.columns:
                x, y, *_ = self._geometries(batch, f"{end}_point")
                columns |= {f"{end}_lon": x, f"{end}_lat": y}
            elif f"{end}_lat" in cells.columns:
                columns |= {role: parse_numbers(cells[role]) for role in (f"{end}_lat", f"{end}_lon")}
        return pl.DataFrame(columns)

    def _geometries(self, batch: RowBatch, role: str) -> pl.DataFrame:
        cells = batch.cells[role].cast(pl.String)
        ends = parse_geometries(cells)
        first, second = (cast(float, ends[axis].median() or 0) for axis in ("x0", "y0"))
        if not has_open_order(cells) or max(abs(first), abs(second)) > 180:
            return ends
        if (is_swapped := self.context.is_latitude_first(first, second)) is None:
            is_swapped = not (batch.layout.publisher.name or cells.str.contains("[", literal=True).any())
            if not batch.layout.publisher.name:
                message = (
                    f"{batch.name}: nothing says which number in {batch.column_of(role)} is the latitude, "
                    f"and the {'first' if is_swapped else 'second'} was taken. If that is wrong, set "
                    "trips.latitude_first."
                )
                self._checks[Check.warning("guessed-columns", message)] = None
        self.assumed["latitude_first"] = is_swapped
        return ends.select("y0", "x0", "y1", "x1", "points") if is_swapped else ends

    def _in_degrees(self, batch: RowBatch, points: pl.DataFrame) -> pl.DataFrame:
        ends = [end for end in ENDS if f"{end}_lat" in points.columns]
        for end in ends:
            # Meters write zeros when they have no fix.
            points = _keep(points, end, (pl.col(f"{end}_lat") != 0) | (pl.col(f"{end}_lon") != 0))
        if scale := self._scale(batch, points):
            points = points.with_columns(pl.col("^.*_(lat|lon)$") / scale)
        crs = self._system(batch, points, ends)
        for end in ends:
            lat, lon = f"{end}_lat", f"{end}_lon"
            if crs and crs not in _WGS_84:
                degrees = to_degrees(points[lon].to_numpy(), points[lat].to_numpy(), crs)
                points = points.with_columns(map(pl.Series, (lat, lon), degrees))
            points = _keep(points, end, pl.col(lat).is_between(-90, 90) & pl.col(lon).is_between(-180, 180))
        return points

    def _scale(self, batch: RowBatch, points: pl.DataFrame) -> int | None:
        """Return the stated scale, or else the power of ten that gives degrees on the map."""
        settings = self.context.settings
        if settings.coordinate_scale:
            self.used_set_scale = True
            return settings.coordinate_scale
        lat, lon = (cast(float, points[role].median() or 0) for role in ("pickup_lat", "pickup_lon"))
        if settings.crs or batch.layout.crs or max(abs(lat), abs(lon)) <= 180:
            return None
        scale = next((scale for scale in _SCALES if self.context.is_near_map(lat / scale, lon / scale)), None)
        if scale:
            message = (
                f"The coordinates were read as degrees multiplied by {scale:,}, which puts them on the map."
            )
            self._checks[Check.note("assumed-crs", message)] = None
            self.assumed["coordinate_scale"] = scale
        return scale

    def _system(self, batch: RowBatch, points: pl.DataFrame, ends: list[str]) -> str | None:
        """Return the system that the file states, or else the set one, or else the map's if it fits."""
        geometries = [role for role in batch.cells.columns if role == "route" or role.endswith("_point")]
        stated = batch.layout.crs or (stated_crs(batch.cells[geometries[0]]) if geometries else None)
        setting, network = self.context.settings.crs, self.context.network
        some = points.gather_every(points.height // 2000 + 1)
        x, y = (pl.concat([some[f"{end}_{axis}"] for end in ends]).drop_nulls() for axis in ("lon", "lat"))
        east, north = (cast(float, axis.median() or 0) for axis in (x, y))
        in_degrees = 2 * ((x.abs() > 180) | (y.abs() > 180)).sum() < max(len(x), 1)
        # No format has a code for GCJ-02, so its files claim to be in WGS 84.
        if setting and (not stated or setting == GCJ_02) and is_projected(setting) != in_degrees:
            self.used_set_crs = True
            return setting
        if in_degrees or (stated and is_projected(stated)):
            return stated
        if network and network.crs and is_projected(network.crs):
            lat, lon = to_degrees(x.to_numpy(), y.to_numpy(), network.crs)
            if self.context.is_near_map(*(cast(float, pl.Series(axis).median()) for axis in (lat, lon))):
                message = f"The trips name no coordinate system, and were read in the map's, {network.crs}."
                self._checks[Check.note("assumed-crs", f"{message} If they have another, set --crs.")] = None
                self.assumed["crs"] = network.crs
                return network.crs
        fitting = suggest_crs(x.to_numpy(), y.to_numpy(), network.lat, network.lon) if network else []
        advice = f" These would put the trips on the map: {'; '.join(fitting)}." if fitting else ""
        if network is None:
            advice = (
                " Given the map, `shareability inspect TRIPS --network MAP` suggests the systems that fit."
            )
        column = batch.column_of(geometries[0] if geometries else "pickup_lat")
        raise InputError(
            f"{batch.name}: its coordinates are not in degrees (x is about {east:,.0f} and y {north:,.0f}, "
            f"the latter in {column}), and it does not name their system. Name it with --crs or trips.crs, "
            f"such as EPSG:32632.{advice} If they are degrees multiplied by a power of ten, set "
            "trips.coordinate_scale."
        )


def _keep(points: pl.DataFrame, end: str, is_place: pl.Expr) -> pl.DataFrame:
    """Set both coordinates of one end to null where either is missing or `is_place` is false."""
    axes = pl.col(f"{end}_lat", f"{end}_lon")
    is_whole = pl.all_horizontal(axes.is_not_null()) & is_place
    return (
        points if points.select(is_whole.all()).item() else points.with_columns(pl.when(is_whole).then(axes))
    )
