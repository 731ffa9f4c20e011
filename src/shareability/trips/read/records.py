"""Give the cells of a batch their types, and drop the rows that cannot be a trip."""

import re
from collections import Counter

import polars as pl

from shareability.files.numbers import parse_numbers, per_distinct, to_text
from shareability.trips import reasons
from shareability.trips.frame import OPTIONAL_SCHEMA, TIME_ZONE
from shareability.trips.read.detect.names import squash
from shareability.trips.read.layout import ENDS, LOCATION_ROLES
from shareability.trips.read.rounding import INTERVAL_S
from shareability.trips.read.scan import RowBatch
from shareability.trips.read.vocabulary import YES, to_words

RECORD_SCHEMA = pl.Schema(
    {"row": pl.Int64(), "start": pl.Datetime("ms"), "start_s": pl.Int64(), "duration_s": pl.Int32()}
    | dict.fromkeys(LOCATION_ROLES["gps"], pl.Float64())
    | dict.fromkeys((*LOCATION_ROLES["node"], *LOCATION_ROLES["zone"], "vehicle"), pl.String())
    | {"passengers": pl.Int16(), "empty_s": pl.Int32(), TIME_ZONE: pl.Categorical()}
    | dict(OPTIONAL_SCHEMA)
    | {INTERVAL_S: pl.Int32()}
)
"""Trips as read, before they meet a map. The columns after `duration_s` are there only if a file has them.

`empty_s` comes from traces, and is the time that the cab was seen empty since its last trip. A `fare` may
still be negative.
"""


def usable_rows(
    batch: RowBatch,
    times: pl.DataFrame,
    places: pl.DataFrame,
    unwanted: dict[str, pl.Series],
    dropped: Counter[str],
) -> pl.DataFrame:
    """Join a batch's times and places to its other columns, and drop unwanted or incomplete rows."""
    rows = batch.cells.select("row", "file").hstack(times).hstack(places).with_columns(**_details(batch))
    point_interval_s = batch.layout.publisher.point_interval_s
    if point_interval_s and "points" in rows.columns and "stated_s" not in rows.columns:
        along_route_s = (pl.col("points").cast(pl.Int64) - 1) * point_interval_s
        if "route_gaps" in batch.cells.columns:
            along_route_s = pl.when(~to_words(batch.cells["route_gaps"]).is_in(YES)).then(along_route_s)
        rows = rows.with_columns(stated_s=along_route_s)

    faults = {reason: pl.lit(marks) for reason, marks in unwanted.items()}
    no_time = pl.col("start_at").is_null()
    if batch.layout.is_trace:
        faults[reasons.BAD_POINT] = no_time | _has_no_place(places, "pickup") | pl.col("vehicle").is_null()
    else:
        faults[reasons.NO_PICKUP_TIME] = no_time
        faults[reasons.NO_PLACE] = pl.any_horizontal(_has_no_place(places, end) for end in ENDS)
        if "garbled" in rows.columns:
            faults[reasons.BAD_DROPOFF_TIME] = pl.col("garbled")
    return reasons.drop_rows(rows, faults, dropped)


def clear_misleading_values(trips: pl.DataFrame, cleared: Counter[str]) -> pl.DataFrame:
    """Set to null the durations and bookings that would mislead, and count them by cause in `cleared`."""
    duration_s = pl.col("duration_s")
    # Some files write 0 or -1 for a duration that they do not know.
    not_positive = trips["duration_s"].filter(trips["duration_s"] <= 0)
    if len(not_positive) > max(4, 0.9 * trips["duration_s"].count()) and not_positive.n_unique() == 1:
        cleared["placeholder"] += len(not_positive)
        trips = trips.with_columns(pl.when(duration_s > 0).then(duration_s))
    if "pooled" in trips.columns:
        # The duration of a pooled trip includes its detours.
        cleared["pooled"] += int(trips["pooled"].sum())
        trips = trips.with_columns(pl.when(~pl.col("pooled")).then(duration_s).alias("duration_s"))
    if "booked_s" in trips.columns:
        cleared["late booking"] += int((trips["booked_s"] > trips["start_s"]).sum())
        cleared["unreadable booking"] += int(trips["bad_booking"].sum())
        trips = trips.with_columns(pl.when(pl.col("booked_s") < pl.col("start_s")).then("booked_s"))
    return trips


def join_records(batches: list[pl.DataFrame]) -> pl.DataFrame:
    """Join batches that may come from different layouts into one frame."""
    required = RECORD_SCHEMA.to_frame().select("row", "start", "start_s", "duration_s")
    return as_records(pl.concat([required, *batches], how="diagonal"))


def as_records(trips: pl.DataFrame) -> pl.DataFrame:
    """Keep the columns that are in `RECORD_SCHEMA`, in its order."""
    return trips.select(name for name in RECORD_SCHEMA if name in trips.columns)


def _details(batch: RowBatch) -> dict[str, pl.Series]:
    """Parse the columns that are neither times nor places."""
    cells, details = batch.cells, {}
    if batch.layout.is_trace:
        details["occupied"] = cells["occupied"]
    if "passengers" in cells.columns:
        passengers = parse_numbers(cells["passengers"]).cast(pl.Int16, strict=False)
        details["passengers"] = passengers.set((passengers < 0).fill_null(False), None)
    if "vehicle" in cells.columns:
        details["vehicle"] = per_distinct(cells["vehicle"], _to_label)
    if "fare" in cells.columns:
        details["fare"] = parse_numbers(cells["fare"])
        if details["fare"].null_count() > cells["fare"].null_count():
            details["fare"] = parse_numbers(per_distinct(cells["fare"], _without_currency))
    if "pooled" in cells.columns:
        # The column is a flag, or else the number of trips in the ride, where 1 is a trip alone.
        details["pooled"] = (parse_numbers(cells["pooled"]) > 1).fill_null(False)
        if not re.search("trips|count|num", squash(batch.column_of("pooled"))):
            details["pooled"] |= to_words(cells["pooled"]).is_in(YES)
    return details


def _has_no_place(places: pl.DataFrame, end: str) -> pl.Expr:
    return pl.all_horizontal(pl.col(name for name in places.columns if name.startswith(end)).is_null())


def _to_label(cell: pl.Expr) -> pl.Expr:
    # Accents and spaces that look alike must not make two cabs of one.
    return to_text(cell).str.normalize("NFKC")


def _without_currency(cell: pl.Expr) -> pl.Expr:
    amount = cell.str.replace_all(r"\p{Sc}|\b[A-Z]{3}\b", "").str.strip_chars()
    # Accountants write a negative amount in brackets, or with the minus after it.
    return amount.str.replace(r"^\((.*)\)$|^(.*)-$", "-${1}${2}")
