"""From the cells of times, dates and durations to when each trip starts and how long it takes."""

from collections.abc import Callable

import polars as pl

from shareability.files.numbers import parse_numbers, to_text
from shareability.trips.read.scan import RowBatch
from shareability.trips.read.time_columns import DURATIONS
from shareability.trips.read.times import (
    DATELESS,
    DAY_S,
    SERIAL_DAYS,
    SERIAL_EPOCH,
    is_clock,
    join_date,
    parse_clock,
    parse_durations,
    parse_moments,
)
from shareability.trips.settings import DateOrder, TripSettings

HALF_DAY_S = DAY_S // 2
_ENDS = {"start": "pickup", "end": "dropoff"}


def written_dates(batch: RowBatch) -> list[pl.Series]:
    """The cells that hold a date in words or figures."""
    roles = [role for role in batch.cells.columns if role.endswith(("_time", "_date"))]
    return [batch.cells[role] for role in roles if role not in batch.layout.timing.kinds]


def parse_times(
    batch: RowBatch, settings: TripSettings, date_order: Callable[[pl.DataFrame], DateOrder]
) -> pl.DataFrame:
    """`start_at`, `start_utc`, `offset_s`, and any of `end_at`, `end_utc`, `stated_s` and `garbled`.

    `garbled` marks a drop-off time or a duration that is needed, and is neither empty nor readable.
    """
    cells, layout = batch.cells, batch.layout
    as_written = settings.times_are_local or layout.publisher.utc == "local"
    in_utc = (settings.times_in_utc or layout.timing.in_utc) and layout.timing.dated_by is not None
    rows = pl.DataFrame(height=cells.height)
    for name, end in _ENDS.items():
        if f"{end}_time" not in cells.columns:
            continue
        at, utc, offset_s = _moments(
            batch, end, date_order, start_at=rows.get_column("start_at", default=None)
        )
        if as_written:
            at, utc = at + offset_s, utc & False
        rows = rows.hstack([at.alias(f"{name}_at"), (utc | (in_utc and not as_written)).alias(f"{name}_utc")])
        if name == "start":
            rows = rows.with_columns(offset_s=offset_s)
        else:
            rows = _carry_past_midnight(rows, batch).with_columns(
                garbled=_is_garbled(cells["dropoff_time"], at)
            )
    for role in DURATIONS.keys() & cells.columns:
        stated_s = parse_durations(cells[role], unit_s=DURATIONS[role])
        is_garbled = pl.lit(_is_garbled(cells[role], stated_s))
        if "end_at" in rows.columns:
            is_garbled = (is_garbled | pl.col("garbled")) & pl.col("end_at").is_null() & stated_s.is_null()
        rows = rows.with_columns(stated_s=stated_s, garbled=is_garbled)
    return rows


def settle_durations(trips: pl.DataFrame, *, by_duration: bool) -> pl.DataFrame:
    """Choose between a stated duration and the time to the drop-off. `excess_s` is their difference."""
    if "stated_s" not in trips.columns:
        return trips
    between, stated = pl.col("duration_s"), pl.col("stated_s").clip(-(2**31) + 1, 2**31 - 1).cast(pl.Int32)
    excess_s = stated.cast(pl.Int64) - between
    # A drop-off before the pickup, or half a day off, is a fault of the clock and not of the meter.
    is_faulty = (between < 0) | is_half_days(excess_s)
    chosen = pl.when(is_faulty | by_duration).then(stated)
    return trips.with_columns(duration_s=pl.coalesce(chosen, between, stated), excess_s=excess_s)


def is_half_days(excess_s: pl.Expr) -> pl.Expr:
    """Whether a difference is about twelve hours, or a multiple of them."""
    return (excess_s.abs() > 120) & ((excess_s + 120) % HALF_DAY_S < 240)


def _moments(
    batch: RowBatch, end: str, date_order: Callable[[pl.DataFrame], DateOrder], start_at: pl.Series | None
) -> pl.DataFrame:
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
    at = (from_s + parse_clock(cells[time], kind)) * 1000
    return parse_moments(at.cast(pl.Datetime("ms")), date_order)


def _carry_past_midnight(rows: pl.DataFrame, batch: RowBatch) -> pl.DataFrame:
    """A drop-off with no date of its own, long before its pickup, is on the next day."""
    if "dropoff_date" in batch.cells.columns:
        return rows
    has_no_date = pl.lit(batch.layout.timing.kinds.get("dropoff_time") in DATELESS)
    if "pickup_date" in batch.cells.columns:
        has_no_date |= batch.cells.select(is_clock(pl.col("dropoff_time"))).to_series()
    is_next_day = has_no_date & (pl.col("start_at") - pl.col("end_at") > HALF_DAY_S)
    return rows.with_columns(pl.col("end_at") + DAY_S * is_next_day.fill_null(False).cast(pl.Int64))


def _is_garbled(cells: pl.Series, parsed: pl.Series) -> pl.Series:
    if parsed.null_count() == cells.null_count() or cells.dtype.is_temporal():
        return parsed.is_null() & cells.is_not_null()
    return parsed.is_null() & cells.to_frame("cell").select(to_text(pl.col("cell"))).to_series().is_not_null()
