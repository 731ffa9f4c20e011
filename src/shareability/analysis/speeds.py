"""Tabulate the streets, so that a map can be drawn from the table."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from shareability.streets.bends import whole_lines
from shareability.streets.network import DAY_TYPES, StreetGraph

# Night, the morning peak, midday and the evening peak.
MAPPED_HOURS = (4, 8, 13, 18)


def street_speeds(network: StreetGraph, hours: Sequence[int] = MAPPED_HOURS) -> pl.DataFrame:
    """Return a row for each segment, with its ends, name, shape and speed at some hours.

    The speeds are those of the first type of day that has times. A segment that takes no time has no speed.
    """
    day_type = next(day_type for day_type in DAY_TYPES if day_type in network.times_s)
    ends = street_ends(network).with_columns(pl.col("^.*_(lat|lon)$").round(6))
    speeds = []
    for hour in hours:
        time_s = pl.Series(network.times_s[day_type][:, hour]).replace(0, None)
        speeds.append((3.6 * pl.Series(network.length_m) / time_s).round(2).alias(f"kmh_at_{hour:02}"))
    return ends.hstack(street_shapes(network)).with_columns(pl.lit(day_type).alias("day_type"), *speeds)


def street_ends(network: StreetGraph) -> pl.DataFrame:
    """Return a row for each segment, with the ID and place of its `source` and `target`, and its `name`."""
    columns: dict[str, Any] = {}
    for end, nodes in (("source", network.source), ("target", network.target)):
        columns[end] = network.node_id.gather(nodes)
        columns[f"{end}_lat"] = network.lat[nodes]
        columns[f"{end}_lon"] = network.lon[nodes]
    name = pl.lit(None, pl.String) if network.street_name is None else network.street_name
    return pl.DataFrame(columns).with_columns(name=name)


def street_shapes(network: StreetGraph) -> pl.DataFrame:
    """Return the lists `shape_lat` and `shape_lon` of each segment's points, from source to target."""
    points = whole_lines(network)
    table = pl.DataFrame({"segment": points.line, "shape_lat": points.lat, "shape_lon": points.lon})
    return table.group_by("segment", maintain_order=True).agg(pl.all().round(6)).drop("segment")
