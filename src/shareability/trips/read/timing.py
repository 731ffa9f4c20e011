"""Parse the cells of times, dates and durations into when each trip starts and how long it takes."""

import re
import zoneinfo
from collections.abc import Callable
from dataclasses import replace

import polars as pl

from shareability.files.numbers import parse_numbers, to_text
from shareability.trips.read.clock import to_unix
from shareability.trips.read.layout import DURATIONS
from shareability.trips.read.scan import RowBatch
from shareability.trips.read.times import (
    DATELESS,
    DAY_S,
    SERIAL_DAYS,
    SERIAL_EPOCH,
    UNIT_S,
    is_clock,
    join_date,
    parse_clock,
    parse_durations,
    parse_moments,
)
from shareability.trips.settings import DateOrder, TripSettings

HALF_DAY_S = DAY_S // 2
# From the prefix of the parsed columns to the prefix of the roles.
_MOMENTS = {"start": "pickup", "end": "dropoff", "booked": "booked"}
_OFFSET = re.compile(r"(?:utc|gmt|z)?(?:([-+])(\d\d?):?(\d\d)?)?")


def written_dates(batch: RowBatch) -> list[pl.Series]:
    """Return the columns of a batch that hold a date in words or figures."""
    roles = [role for role in batch.cells.columns if role.endswith(("_time", "_date"))]
    return [batch.cells[role] for role in roles if role not in batch.layout.timing.kinds]


def parse_times(
    batch: RowBatch, settings: TripSettings, date_order: Callable[[pl.DataFrame], DateOrder]
) -> pl.DataFrame:
    """Parse a batch's times, as they are written.

    The start, and any end and booking, each give two columns: `start_at` has seconds since 1970, and
    `start_utc` says whether they count in UTC. `offset_s` is the offset that the start was written with, and
    `stated_s` is any duration. `garbled` marks a drop-off time or a duration that is needed and unreadable.
    """
    if batch.layout.timing.is_scheduled:
        batch = _start_unbooked_trips_at_once(batch)
    cells, layout = batch.cells, batch.layout
    as_written = settings.times_are_local or layout.publisher.utc == "local"
    all_in_utc = settings.times_in_utc and layout.timing.dated_by is not None
    rows = pl.DataFrame(height=cells.height)
    for name, end in _MOMENTS.items():
        if f"{end}_time" not in cells.columns:
            continue
        moments = _moments(batch, end, date_order, start_at=rows.get_column("start_at", default=None))
        if "am_pm" in cells.columns:
            moments = _on_24_hour_clock(moments, name, cells["am_pm"], rows)
        if as_written:
            moments = moments.with_columns(pl.col("at") + pl.col("offset_s"), utc=False)
        elif all_in_utc or f"{end}_time" in layout.timing.in_utc:
            moments = moments.with_columns(utc=True)
        rows = rows.hstack([moments["at"].alias(f"{name}_at"), moments["utc"].alias(f"{name}_utc")])
        if name == "start":
            rows = rows.with_columns(moments["offset_s"])
        elif name == "end":
            garbled = _is_garbled(cells["dropoff_time"], moments["at"])
            rows = _carry_past_midnight(rows, batch).with_columns(garbled=garbled)
        else:
            rows = rows.with_columns(bad_booking=_is_garbled(cells["booked_time"], moments["at"]))
    if "time_zone" in cells.columns and not as_written and layout.timing.dated_by is not None:
        rows = _from_written_zones(rows, cells["time_zone"])
    for role in DURATIONS.keys() & cells.columns:
        stated_s = parse_durations(cells[role], unit_s=DURATIONS[role])
        is_garbled = pl.lit(_is_garbled(cells[role], stated_s))
        if "end_at" in rows.columns:
            is_garbled = (is_garbled | pl.col("garbled")) & pl.col("end_at").is_null() & stated_s.is_null()
        rows = rows.with_columns(stated_s=stated_s, garbled=is_garbled)
    if "wait_s" in cells.columns:
        wait_s = parse_durations(cells["wait_s"], unit_s=1).fill_null(0).clip(0)
        rows = rows.with_columns(pl.col("start_at") + wait_s)
        if "stated_s" in rows.columns and "end_at" not in rows.columns:
            rows = rows.with_columns(pl.col("stated_s") - wait_s)
    return rows


def settle_durations(trips: pl.DataFrame, *, by_duration: bool) -> pl.DataFrame:
    """Choose between a stated duration and the time to the drop-off. `excess_s` is their difference."""
    if "stated_s" not in trips.columns:
        return trips
    between = pl.col("duration_s")
    stated = pl.col("stated_s").clip(-(2**31) + 1, 2**31 - 1).cast(pl.Int32)
    excess_s = stated.cast(pl.Int64) - between
    # A drop-off before the pickup, or half a day off, is a fault of the clock and not of the meter.
    is_faulty = (between < 0) | is_half_days(excess_s)
    chosen = pl.when(is_faulty | by_duration).then(stated)
    return trips.with_columns(duration_s=pl.coalesce(chosen, between, stated), excess_s=excess_s)


def is_half_days(excess_s: pl.Expr) -> pl.Expr:
    """Mark the differences that are about twelve hours, or a multiple of twelve hours."""
    return (excess_s.abs() > 120) & ((excess_s + 120) % HALF_DAY_S < 240)


def _start_unbooked_trips_at_once(batch: RowBatch) -> RowBatch:
    """Fill the empty cells of a booked pickup time with the time of the request."""
    booked_for, requested = pl.col("pickup_time"), pl.col("booked_time")
    if batch.cells["pickup_time"].dtype != batch.cells["booked_time"].dtype:
        booked_for, requested = booked_for.cast(pl.String), requested.cast(pl.String)
    start = pl.when(to_text(booked_for).is_null()).then(requested).otherwise(booked_for)
    return replace(batch, cells=batch.cells.with_columns(pickup_time=start))


def _on_24_hour_clock(moments: pl.DataFrame, name: str, am_pm: pl.Series, rows: pl.DataFrame) -> pl.DataFrame:
    """Put the start in its half of the day, the drop-off just after it, and a booking at or before it."""
    at = pl.col("at")
    if name == "start":
        half = am_pm.cast(pl.String).str.strip_chars().str.to_lowercase().str.head(1)
        added_s = half.replace_strict({"a": 0, "p": HALF_DAY_S}, default=None)
        is_clear = at % DAY_S >= 13 * 3600
        return moments.with_columns(
            at=pl.when(is_clear).then(at).otherwise(at - at % DAY_S + at % HALF_DAY_S + added_s)
        )
    start_at = pl.lit(rows["start_at"])
    if name == "end":
        # A drop-off a few seconds early is a faulty record, and not a trip of twelve hours.
        return moments.with_columns(at=start_at + (at - start_at + 3600) % HALF_DAY_S - 3600)
    return moments.with_columns(at=pl.when(at + HALF_DAY_S <= start_at).then(at + HALF_DAY_S).otherwise(at))


def _from_written_zones(rows: pl.DataFrame, zones: pl.Series) -> pl.DataFrame:
    """Convert times to UTC from the zone that each row names. An unknown zone makes its times unreadable."""
    zones = zones.cast(pl.String).str.strip_chars().fill_null("")
    for name in (name for name in _MOMENTS if f"{name}_at" in rows.columns):
        written = rows[f"{name}_at"]
        is_converted = ~rows[f"{name}_utc"].fill_null(False) & (zones != "")
        in_utc = written
        for zone in zones.filter(is_converted).unique():
            in_utc = _to_utc(written, zone).zip_with(is_converted & (zones == zone), in_utc)
        rows = rows.with_columns(in_utc.alias(f"{name}_at"), pl.col(f"{name}_utc") | is_converted)
        if name == "start":
            rows = rows.with_columns(pl.col("offset_s") + written - in_utc)
    return rows


def _to_utc(written: pl.Series, zone: str) -> pl.Series:
    if offset := _OFFSET.fullmatch(zone.lower()):
        offset_s = int(offset[2] or 0) * 3600 + int(offset[3] or 0) * 60
        return written + offset_s if offset[1] == "-" else written - offset_s
    if zone in zoneinfo.available_timezones():
        return to_unix(written, zone, "earliest")
    return written.clear(len(written))


def _moments(
    batch: RowBatch, end: str, date_order: Callable[[pl.DataFrame], DateOrder], start_at: pl.Series | None
) -> pl.DataFrame:
    """Parse one column of times, and give those that have no date their date."""
    cells, timing, time = batch.cells, batch.layout.timing, f"{end}_time"
    kind = timing.kinds.get(time)
    date = next((each for each in (f"{end}_date", "pickup_date") if each in cells.columns), None)
    if kind not in DATELESS or (kind == "clock" and date and date not in timing.kinds):
        has_both = date and date not in timing.kinds and kind != "serial"
        text = cells.select(join_date(pl.col(str(date)), pl.col(time)) if has_both else time).to_series()
        return parse_moments(text, date_order, serial=kind == "serial")
    if date in timing.kinds:
        days = parse_numbers(cells[str(date)]).floor().cast(pl.Int64, strict=False).to_frame("day")
        day = pl.col("day")
        midnight = days.select(pl.when(day >= SERIAL_DAYS[0]).then(day - SERIAL_EPOCH).otherwise(day) * DAY_S)
        from_s = midnight.to_series()
    elif date:
        from_s = parse_moments(cells[date], date_order)["at"] // DAY_S * DAY_S
    elif start_at is not None and timing.kinds.get("pickup_time") not in DATELESS:
        from_s = start_at // DAY_S * DAY_S
    else:
        from_s = pl.repeat(timing.origin_s, cells.height, dtype=pl.Int64, eager=True)
    at = (from_s + parse_clock(cells[time], kind, unit_s=UNIT_S[timing.unit or "s"])) * 1000
    return parse_moments(at.cast(pl.Datetime("ms")), date_order)


def _carry_past_midnight(rows: pl.DataFrame, batch: RowBatch) -> pl.DataFrame:
    """Move a drop-off to the next day if it has no date of its own and lies long before its pickup."""
    if "dropoff_date" in batch.cells.columns:
        return rows
    has_no_date = pl.lit(batch.layout.timing.kinds.get("dropoff_time") in DATELESS)
    if "pickup_date" in batch.cells.columns:
        has_no_date |= batch.cells.select(is_clock(pl.col("dropoff_time"))).to_series()
    is_next_day = has_no_date & (pl.col("start_at") - pl.col("end_at") > HALF_DAY_S)
    return rows.with_columns(pl.col("end_at") + DAY_S * is_next_day.fill_null(False).cast(pl.Int64))


def _is_garbled(cells: pl.Series, parsed: pl.Series) -> pl.Series:
    """Mark the cells that hold something which could not be parsed."""
    if parsed.null_count() == cells.null_count() or cells.dtype.is_temporal():
        return parsed.is_null() & cells.is_not_null()
    return parsed.is_null() & cells.to_frame("cell").select(to_text(pl.col("cell"))).to_series().is_not_null()
