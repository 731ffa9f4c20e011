"""The streets as a table that a map can be drawn from."""

from collections.abc import Sequence

import polars as pl

from shareability.streets.network import DAY_TYPES, StreetGraph

# Night, the morning peak, midday and the evening peak.
MAPPED_HOURS = (4, 8, 13, 18)


def street_speeds(network: StreetGraph, hours: Sequence[int] = MAPPED_HOURS) -> pl.DataFrame:
    """A row per segment: its ends, and its speed at some hours of the first type of day that has times.

    A segment that takes no time has no speed.
    """
    day_type = next(day_type for day_type in DAY_TYPES if day_type in network.times_s)
    ends = street_ends(network).with_columns(pl.col("^.*_(lat|lon)$").round(6))
    speeds = []
    for hour in hours:
        time_s = pl.Series(network.times_s[day_type][:, hour]).replace(0, None)
        speeds.append((3.6 * pl.Series(network.length_m) / time_s).round(2).alias(f"kmh_at_{hour:02}"))
    return ends.with_columns(pl.lit(day_type).alias("day_type"), *speeds)


def street_ends(network: StreetGraph) -> pl.DataFrame:
    """A row per segment: the ID, latitude and longitude of its `source` and of its `target`."""
    nodes = pl.DataFrame({"": network.node_id, "_lat": network.lat, "_lon": network.lon})
    source, target = nodes[network.source], nodes[network.target]
    return source.rename(lambda name: f"source{name}").hstack(target.rename(lambda name: f"target{name}"))
