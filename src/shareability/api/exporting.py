"""Write tables of results as shapes for a GIS."""

from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import shapely

from shareability.files.shapes import write_features
from shareability.geo.distances import LocalPlane
from shareability.sharing.stops import member_columns
from shareability.streets.bends import whole_lines
from shareability.streets.network import StreetGraph


def write_segments(table: pl.DataFrame, streets: StreetGraph, path: str | Path, *, layer: str) -> None:
    """Write a table that has a row for each segment of `streets`, as lines in the streets' shapes."""
    points = whole_lines(streets)
    lines = shapely.linestrings(points.lon, points.lat, indices=points.line)
    write_features(table.drop("^(source|target)_(lat|lon)$"), lines, Path(path), layer=layer)


def write_squares(table: pl.DataFrame, plane: LocalPlane, path: str | Path) -> None:
    """Write each row as a square of `side_m` around its `lat` and `lon`."""
    lat, lon = table["lat"].to_numpy(), table["lon"].to_numpy()
    north, east = plane.degrees_per(table["side_m"][0] / 2)
    write_features(
        table, shapely.box(lon - east, lat - north, lon + east, lat + north), Path(path), layer="places"
    )


def write_rides(features: list[dict[str, Any]], path: str | Path) -> None:
    """Write a line for each feature of `ride_features`. A GIS takes no lists, so the stops become columns."""
    rows, riders = [], []
    for feature in features:
        ride = feature["properties"]
        rows.append([ride[name] for name in _RIDE])
        riders.append([stop["trip"] for stop in ride["stops"] if stop["stop"] == "pickup"])
    schema = dict.fromkeys(_RIDE, pl.Int64) | dict.fromkeys(("start", "end"), pl.String)
    lines = np.array([shapely.LineString(each["geometry"]["coordinates"]) for each in features], object)
    trips = pl.Series(riders, dtype=pl.List(pl.Int64))
    table = pl.DataFrame(rows, schema, orient="row").with_columns(
        trips.list.get(position, null_on_oob=True).alias(f"{ordinal}_trip")
        for position, ordinal in enumerate(member_columns(max(map(len, riders), default=2)))
    )
    write_features(table, lines, Path(path), layer="rides")


_RIDE = ("ride", "start", "end", "length_m", "saving_s")
