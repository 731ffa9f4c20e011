"""Zones, for trips that say only in which one they start and end."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import shapely

from shareability.common.arrays import Floats, Int32s
from shareability.errors import InputError
from shareability.files.numbers import per_distinct, to_id
from shareability.files.shapes import read_shapes
from shareability.streets.network import StreetGraph
from shareability.trips.read.detect.names import squash

NO_INTERSECTION, NO_SHAPE = -1, -2
# In order of preference. A shapefile cuts its names to ten letters.
_ID_FIELDS = (
    "locationid",
    "locationi",
    "zoneid",
    "tazid",
    "taz",
    "areanumbe",
    "geoid",
    "geoid10",
    "id",
    "zone",
)


@dataclass(frozen=True)
class Zones:
    """Polygons in degrees. Several may share an ID, and are then one zone."""

    ids: pl.Series
    polygons: list[Any]

    def count_known(self, ids: list[str]) -> int:
        """Return how many of `ids` have a shape."""
        return int(per_distinct(pl.Series(ids, dtype=pl.String), _to_key).is_in(self.ids.implode()).sum())

    def corners(self, ids: pl.Series) -> tuple[pl.Series, pl.Series]:
        """Return the latitudes and longitudes of two opposite corners of each known zone in `ids`."""
        boxes = pl.DataFrame(
            shapely.bounds(self.polygons), schema=["west", "south", "east", "north"], orient="row"
        )
        wanted = per_distinct(ids, _to_key).to_frame("id")
        boxes = wanted.join(boxes.with_columns(id=self.ids).drop_nans(), on="id", maintain_order="left")
        return pl.concat([boxes["south"], boxes["north"]]), pl.concat([boxes["west"], boxes["east"]])

    def centres(self, ids: pl.Series) -> tuple[Floats, Floats]:
        """Return the latitude and longitude of each zone's centre, or NaN if the zone has no shape."""
        points = shapely.centroid(self.polygons)
        centres = pl.DataFrame({"id": self.ids, "lat": shapely.get_y(points), "lon": shapely.get_x(points)})
        wanted = per_distinct(ids, _to_key).to_frame("id")
        found = wanted.join(centres.group_by("id").mean(), on="id", how="left", maintain_order="left")
        return found["lat"].to_numpy(), found["lon"].to_numpy()

    def boxes(self, ids: pl.Series) -> list[tuple[float, float, float, float, int]]:
        """Return the west, south, east and north of each known zone in `ids`, and how often it occurs."""
        bounds = pl.DataFrame(shapely.bounds(self.polygons), schema=["w", "s", "e", "n"], orient="row")
        whole = (
            bounds.with_columns(id=self.ids)
            .drop_nans()
            .group_by("id")
            .agg(pl.min("w", "s"), pl.max("e", "n"))
        )
        counts = per_distinct(ids, _to_key).alias("id").value_counts()
        return whole.join(counts, on="id").sort("id").drop("id").rows()

    def pick_nodes(self, ids: pl.Series, draws: Floats, network: StreetGraph) -> Int32s:
        """Return an intersection inside each zone of `ids`, chosen by a draw in [0, 1).

        A zone that has no intersection gives NO_INTERSECTION, and one that has no shape gives NO_SHAPE.
        """
        points = shapely.STRtree(shapely.points(network.lon, network.lat))
        polygon, node = points.query(self.polygons, predicate="intersects")
        inside = pl.DataFrame({"id": self.ids.gather(polygon), "node": node}).unique().sort("id", "node")
        spans = inside.with_row_index().group_by("id").agg(first=pl.col("index").min(), count=pl.len())
        ends = pl.DataFrame({"id": per_distinct(ids, _to_key), "draw": draws})
        ends = ends.join(spans, on="id", how="left", maintain_order="left")
        position = ends["first"] + (ends["draw"] * ends["count"]).floor().cast(pl.UInt32)
        picked = inside["node"].gather(position).fill_null(NO_INTERSECTION)
        has_shape = ends["id"].is_in(self.ids.implode()).fill_null(False)
        return np.where(has_shape.to_numpy(), picked.to_numpy(), NO_SHAPE).astype(np.int32)


def read_zones(path: str | Path, id_field: str | None = None) -> Zones:
    """Read zone shapes, named by the property `id_field` or else by the likeliest one."""
    polygons, properties = read_shapes(Path(path).expanduser())
    fields = list(dict.fromkeys(name for each in properties for name in each))
    wanted = [squash(id_field)] if id_field else _ID_FIELDS
    found = [name for key in wanted for name in fields if squash(name) == key]
    if not found and (id_field or len(fields) != 1):
        cause = f"has no property {id_field!r}" if id_field else "no property is clearly the zone ID"
        raise InputError(f"{path}: {cause}. Set trips.zone_id_field to one of {fields[:30]}.")
    field = (found or fields)[0]
    ids = pl.Series(
        [None if each.get(field) is None else str(each[field]) for each in properties], dtype=pl.String
    )
    return Zones(per_distinct(ids, _to_key), polygons)


def _to_key(cell: pl.Expr) -> pl.Expr:
    return to_id(cell).str.to_lowercase()
