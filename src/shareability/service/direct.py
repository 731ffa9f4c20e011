"""How long each rider's trip would have taken alone, under the conditions in which it was in fact driven.

A trip's solo time is an estimate for the hour of its start. Setting a ride against that would count a
quicker hour as a saving, and a jam as a delay that pooling caused. So each ride is measured by its progress:
how much nearer to its destination the legs brought the rider, each by the estimates that it was planned with.
A ride along the fastest route is all progress, so its direct time is the time that it took.
"""

import numpy as np
import polars as pl

from shareability.travel.matrices import TravelTimes
from shareability.trips.frame import local_times


def direct_times_s(
    log: pl.DataFrame, requests: pl.DataFrame, times: TravelTimes, *, threads: int
) -> pl.Series:
    """Return the direct time of each request from door to door, or null if it was not served."""
    rows = log.with_row_index().with_columns(
        pl.col("drive_s", "estimate_s").cast(pl.Int64).cum_sum(),
        hour=local_times(requests, log["planned_s"]).dt.truncate("1h"),
    )
    rides = (
        rows.drop_nulls("request")
        .group_by("request")
        .agg(
            pl.col("drive_s", "estimate_s").last() - pl.col("drive_s", "estimate_s").first(),
            pickup_row=pl.col("index").first(),
            dropoff_row=pl.col("index").last(),
        )
    )
    asked = requests.select(
        "start", "solo_s", "ride_s", "dropoff_node", request=pl.int_range(pl.len(), dtype=pl.Int32)
    )
    progress = _progress(rides.join(asked, on="request"), rows, times, threads)
    rides = asked.join(
        rides.join(progress, on="request", how="left"), "request", "left", maintain_order="left"
    )

    progress_s = pl.col("progress_s").fill_null(pl.col("ride_s"))
    # The same traffic that slowed the ride would have slowed the direct one.
    slowdown = pl.when(pl.col("estimate_s") == 0).then(1).otherwise(pl.col("drive_s") / pl.col("estimate_s"))
    direct_s = (progress_s * slowdown).round() + pl.col("solo_s") - pl.col("ride_s")
    return rides.select(direct_s=direct_s.clip(0).cast(pl.Int32)).to_series()


def _progress(rides: pl.DataFrame, rows: pl.DataFrame, times: TravelTimes, threads: int) -> pl.DataFrame:
    """Return `progress_s` for the rides that were not planned wholly in the hour of their start."""
    # A stretch is a run of rows whose legs were planned in one hour.
    stretch_of = rows["hour"].rle_id()
    stretches = rows.group_by(stretch_of.alias("stretch")).agg(
        pl.col("hour").first(), first_row=pl.col("index").min(), last_row=pl.col("index").max()
    )
    first, last = stretch_of.gather(rides["pickup_row"] + 1), stretch_of.gather(rides["dropoff_row"])
    parts = (
        rides.with_columns(stretch=pl.int_ranges(first, last + 1, dtype=pl.UInt32))
        .explode("stretch")
        .join(stretches, on="stretch")
        .filter((pl.col("hour") != pl.col("start").dt.truncate("1h")).any().over("request"))
        .select(
            "request",
            start="hour",
            destination="dropoff_node",
            from_row=pl.max_horizontal("pickup_row", pl.col("first_row").cast(pl.Int64) - 1),
            to_row=pl.min_horizontal("dropoff_row", "last_row"),
        )
    )
    ends = pl.concat(
        parts.with_columns(origin=rows["node"].gather(parts[row]), sign=sign)
        for row, sign in (("from_row", 1), ("to_row", -1))
    ).sort("start")
    left_s = times.solo_times_s(ends, threads=threads).astype(np.int64)
    return ends.with_columns(progress_s=pl.col("sign") * left_s).group_by("request").agg(pl.sum("progress_s"))
