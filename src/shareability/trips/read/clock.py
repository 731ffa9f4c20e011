"""Put each trip on the local wall clock and on a clock that daylight saving does not move."""

from typing import Literal

import polars as pl

_LONGEST_S = 2**31 - 1
# Clocks change on a quarter hour, so one moment stands for its whole quarter.
_QUARTER_S = 900


def time_zone_at(lat: float, lon: float) -> str | None:
    """Return the time zone of a place, or None at sea and in Antarctica, where no taxi drives."""
    if abs(lat) > 90 or abs(lon) > 180:
        return None
    import tzfpy

    zone = tzfpy.get_tz(lon, lat)
    return zone if zone and not zone.startswith(("Etc/", "Antarctica/")) else None


def localise(trips: pl.DataFrame, zone: str | None) -> pl.DataFrame:
    """Add `start`, `wall`, `start_s`, `duration_s` and any `booked_s` to the columns of `parse_times`.

    `wall` is the local clock in seconds since 1970. `start_s` is null in the hour that daylight saving skips.
    `in_doubt` marks a start in the repeated hour that could be either, and is taken as the first. Without a
    zone, both clocks are the written one.
    """
    trips = trips.with_columns(duration_s=pl.lit(None, pl.Int64))
    shift_s = _steady_shift_s(trips, zone) if zone else 0
    if zone and shift_s is None:
        trips = _across_changes(trips, zone)
    else:
        duration_s = pl.col("end_at") - pl.col("start_at") if "end_at" in trips.columns else "duration_s"
        trips = trips.with_columns(
            wall="start_at", start_s=pl.col("start_at") + shift_s, duration_s=duration_s, in_doubt=False
        )
    if "booked_at" in trips.columns:
        booked_s = trips["booked_at"]
        if zone:
            booked_s, _ = _possible_unix_times(booked_s, trips["booked_utc"], zone)
        trips = trips.with_columns(booked_s=booked_s)
    return trips.with_columns(
        pl.col("duration_s").clip(-_LONGEST_S, _LONGEST_S).cast(pl.Int32),
        start=(pl.col("wall") * 1000).cast(pl.Datetime("ms")),
    )


def _steady_shift_s(trips: pl.DataFrame, zone: str) -> int | None:
    """Return the one shift that turns all the times into Unix times.

    Return None if some times are in UTC already, or if the clocks change among them.
    """
    ends = [end for end in ("start", "end") if f"{end}_at" in trips.columns]
    if any(trips[f"{end}_utc"].any() for end in ends):
        return None
    quarters = pl.concat([trips[f"{end}_at"] // _QUARTER_S for end in ends])
    times = quarters.unique().drop_nulls() * _QUARTER_S
    shifts = pl.concat([to_unix(times, zone, which) - times for which in ("earliest", "latest")]).unique()
    return shifts[0] if len(shifts) == 1 else None


def _across_changes(trips: pl.DataFrame, zone: str) -> pl.DataFrame:
    """Convert the times one by one, and choose between the two meanings of a repeated hour."""
    first, last = _possible_unix_times(trips["start_at"], trips["start_utc"], zone)
    trips = trips.with_columns(
        first=first, last=last, wall=_wall(trips["start_at"], trips["start_utc"], zone)
    )
    start_s, duration_s = pl.col("first"), pl.col("duration_s")
    in_doubt = pl.col("first") != pl.col("last")
    if "end_at" in trips.columns:
        end_first, end_last = _possible_unix_times(trips["end_at"], trips["end_utc"], zone)
        trips = trips.with_columns(end_first=end_first, end_last=end_last)
        # For a trip across the change, the shortest duration that is not negative is the likely one.
        ends_after_change = (pl.col("end_first") == pl.col("end_last")) & (
            pl.col("end_last") >= pl.col("last")
        )
        start_s = pl.when(ends_after_change).then("last").otherwise("first")
        end_s = pl.when(pl.col("end_first") >= start_s).then("end_first").otherwise("end_last")
        duration_s = pl.coalesce(end_s - start_s, pl.col("end_at") - pl.col("wall"))
        in_doubt &= ~ends_after_change.fill_null(False) & (pl.col("end_first") >= start_s).fill_null(True)
    return trips.with_columns(start_s=start_s, duration_s=duration_s, in_doubt=in_doubt.fill_null(False))


def _possible_unix_times(at: pl.Series, utc: pl.Series, zone: str) -> tuple[pl.Series, pl.Series]:
    """Return the earliest and the latest Unix time that each written time can mean."""
    if utc.all():
        return at, at
    is_utc = utc.fill_null(False)
    earliest = at.zip_with(is_utc, to_unix(at, zone, "earliest"))
    latest = at.zip_with(is_utc, to_unix(at, zone, "latest"))
    return earliest, latest


def to_unix(wall: pl.Series, zone: str, which: Literal["earliest", "latest"]) -> pl.Series:
    """Convert times on a zone's wall clock to Unix times. `which` settles the hour that repeats."""
    moments = (wall * 1000).cast(pl.Datetime("ms"))
    return moments.dt.replace_time_zone(zone, ambiguous=which, non_existent="null").to_physical() // 1000


def _wall(at: pl.Series, utc: pl.Series, zone: str) -> pl.Series:
    if not utc.any():
        return at
    local = (at * 1000).cast(pl.Datetime("ms", "UTC")).dt.convert_time_zone(zone).dt.replace_time_zone(None)
    return (local.to_physical() // 1000).zip_with(utc, at)
