"""Give the cells of a batch their types, and drop the rows that cannot be a trip."""

from collections import Counter

import polars as pl

from shareability.files.numbers import parse_numbers, per_distinct, to_text
from shareability.trips import reasons
from shareability.trips.frame import TIME_ZONE
from shareability.trips.read.layout import ENDS, LOCATION_ROLES
from shareability.trips.read.rounding import INTERVAL_S
from shareability.trips.read.scan import RowBatch

RECORD_SCHEMA = pl.Schema(
    {"row": pl.Int64(), "start": pl.Datetime("ms"), "start_s": pl.Int64(), "duration_s": pl.Int32()}
    | dict.fromkeys(LOCATION_ROLES["gps"], pl.Float64())
    | dict.fromkeys((*LOCATION_ROLES["node"], *LOCATION_ROLES["zone"], "vehicle"), pl.String())
    | {"passengers": pl.Int16(), "empty_s": pl.Int32(), TIME_ZONE: pl.Categorical()}
    | {INTERVAL_S: pl.Int32()}
)
"""Trips as read, before they meet a map. Columns after `duration_s` are there only if a file has them.

`empty_s` comes from traces: the time that the cab was seen empty since its last trip.
"""


def usable_rows(
    batch: RowBatch,
    times: pl.DataFrame,
    places: pl.DataFrame,
    unwanted: dict[str, pl.Series],
    dropped: Counter[str],
) -> pl.DataFrame:
    """Join what was parsed of a batch, add its cabs and passengers, and drop the rows that lack something."""
    cells, layout = batch.cells, batch.layout
    rows = cells.select("row", "file", *["occupied"] * layout.is_trace).hstack(times).hstack(places)
    if "passengers" in cells.columns:
        count = pl.lit(parse_numbers(cells["passengers"]).cast(pl.Int16, strict=False))
        rows = rows.with_columns(passengers=pl.when(count >= 0).then(count))
    if "vehicle" in cells.columns:
        rows = rows.with_columns(per_distinct(cells["vehicle"], _to_label))
    if layout.publisher.point_interval_s and "points" in rows.columns and "stated_s" not in rows.columns:
        rows = rows.with_columns(
            stated_s=(pl.col("points").cast(pl.Int64) - 1) * layout.publisher.point_interval_s
        )

    no_time = pl.col("start_at").is_null()
    if layout.is_trace:
        lacks = no_time | _has_no_place(places, "pickup") | pl.col("vehicle").is_null()
        return reasons.drop_rows(rows, {reasons.BAD_POINT: lacks}, dropped)
    faults = {reason: pl.lit(marks) for reason, marks in unwanted.items()}
    faults[reasons.NO_PICKUP_TIME] = no_time
    faults[reasons.NO_PLACE] = pl.any_horizontal(_has_no_place(places, end) for end in ENDS)
    if "garbled" in rows.columns:
        faults[reasons.BAD_DROPOFF_TIME] = pl.col("garbled")
    return reasons.drop_rows(rows, faults, dropped)


def join_records(batches: list[pl.DataFrame]) -> pl.DataFrame:
    """One frame from batches that may come from different layouts."""
    records = pl.concat([RECORD_SCHEMA.to_frame().select(pl.nth(range(4))), *batches], how="diagonal")
    return as_records(records)


def as_records(trips: pl.DataFrame) -> pl.DataFrame:
    """Those of the columns that are in `RECORD_SCHEMA`, in its order."""
    return trips.select(name for name in RECORD_SCHEMA if name in trips.columns)


def _has_no_place(places: pl.DataFrame, end: str) -> pl.Expr:
    return pl.all_horizontal(pl.col(name for name in places.columns if name.startswith(end)).is_null())


def _to_label(cell: pl.Expr) -> pl.Expr:
    # Accents and spaces that look alike must not make two cabs of one.
    return to_text(cell).str.normalize("NFKC")
