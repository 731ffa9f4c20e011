"""The table of clean, snapped trips that later stages share."""

import polars as pl

from shareability.common.arrays import Int64s
from shareability.streets.network import DAY_TYPES

TRIP_SCHEMA = pl.Schema(
    {
        # The 0-based data row of the input, counted on through its files. A row with a count of n
        # is numbered as n rows.
        "row": pl.Int64(),
        # The local wall clock, in whole seconds. It decides the day and the hour.
        "start": pl.Datetime("ms"),
        # The same moment on a clock that daylight saving does not move. Only its differences matter.
        "start_s": pl.Int64(),
        # As recorded; null where the file has no drop-off time.
        "duration_s": pl.Int32(),
        # Positions in the street network.
        "origin": pl.Int32(),
        "destination": pl.Int32(),
        # Null where the file does not say.
        "vehicle": pl.String(),
        "passengers": pl.Int16(),
    }
)
OPTIONAL_SCHEMA = pl.Schema(
    {
        # When the trip was booked, on the clock of `start_s`. Null if it was not booked ahead.
        "booked_s": pl.Int64(),
        # What the rider paid. Null if it is not known.
        "fare": pl.Float64(),
    }
)
"""Further columns, which the trips have only if their records do."""
TIME_ZONE = "time_zone"
"""A further column, with the name of the trips' time zone where that is known."""
TRIP_ORDER = ("start_s", "row")

DAY_TYPE = (pl.col("start").dt.weekday() - 5).clip(0).replace_strict(dict(enumerate(DAY_TYPES)))
"""Whether a trip starts on a "weekday", a "saturday" or a "sunday"."""


def local_times(trips: pl.DataFrame, time_s: pl.Series) -> pl.Series:
    """Convert moments on the clock of the trips' `start_s` to the local wall clock."""
    moments = (time_s.cast(pl.Int64) * 1000).cast(pl.Datetime("ms"))
    if trips.is_empty():
        return moments
    if TIME_ZONE in trips.columns and (zone := trips[TIME_ZONE][0]):
        return moments.dt.replace_time_zone("UTC").dt.convert_time_zone(zone).dt.replace_time_zone(None)
    latest = (trips["start_s"].search_sorted(time_s, "right").cast(pl.Int64) - 1).clip(0)
    since_ms = (time_s - trips["start_s"].gather(latest)) * 1000
    return (trips["start"].gather(latest) + since_ms.cast(pl.Duration("ms"))).alias(time_s.name)


def seconds_of_day(trips: pl.DataFrame) -> Int64s:
    """Return each trip's start in seconds after its local midnight."""
    return (trips["start"].dt.epoch("s") % 86_400).to_numpy()


def shift_starts(trips: pl.DataFrame, shift_s: Int64s) -> pl.DataFrame:
    """Move each trip's start on both clocks, and its booking with it if it has one."""
    shift = pl.Series(shift_s)
    return trips.with_columns(
        pl.col("start") + (shift * 1000).cast(pl.Duration("ms")), pl.col("^(start|booked)_s$") + shift
    )
