"""The cabs as data: each one's depot, capacity and shift."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from shareability.checks import Check
from shareability.common.arrays import Int32s
from shareability.common.randomness import trip_draws
from shareability.errors import InputError
from shareability.files import datasets
from shareability.files.tables import read_table
from shareability.service.clock import DAY_S, Clock
from shareability.service.places import describe_miss, find_places, place_columns, table_of
from shareability.service.settings import MOST_SEATS, MOST_VEHICLES
from shareability.streets.network import StreetGraph

FIRST_HOUR_S = 3600
CAB_SCHEMA = pl.Schema(
    {"node": pl.Int32(), "capacity": pl.Int32(), "shift_start_s": pl.Int64(), "shift_end_s": pl.Int64()}
)
OPTIONAL_COLUMNS = ("capacity", "shift_start", "shift_end")
# These columns only name the cabs, so ignoring them changes no result.
LABEL_COLUMNS = ("cab", "vehicle", "vehicle_id", "id", "name")
_TIME_OF_DAY = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?\s*([ap]m)?", re.IGNORECASE)


class CabTable(NamedTuple):
    """The cabs of a fleet, and what to know about the table that listed them."""

    cabs: pl.DataFrame
    """A row of CAB_SCHEMA for each cab. Shifts count seconds from midnight. Null means not given."""
    checks: tuple[Check, ...] = ()


def cabs_at(nodes: ArrayLike) -> CabTable:
    """List cabs that start at these positions, and have no shift or capacity of their own."""
    cabs = pl.DataFrame({"node": np.asarray(nodes, np.int32)})
    return CabTable(pl.concat([CAB_SCHEMA.to_frame(), cabs], how="diagonal"))


def read_cabs(given: str | Path | pl.DataFrame | Iterable[Any], network: StreetGraph) -> CabTable:
    """Read a file or a table with a row for each cab, or a list of such rows or of the cabs' nodes."""
    source = "starts"
    if isinstance(given, str | Path):
        source, table = str(given), read_table(datasets.resolve(given))
    elif isinstance(given, pl.DataFrame):
        table = given.cast(pl.String).rename(str.lower)
    else:
        table = table_of([row if isinstance(row, Mapping) else {"node": row} for row in given])

    nodes = find_places(table, network, source)
    if table.is_empty():
        raise InputError(f"{source}: lists no cabs. Below `node`, write one node of the map for each.")
    if len(missed := np.flatnonzero(nodes < 0)):
        cab = int(missed[0])
        raise InputError(
            f"{source}: cab {cab} starts at {describe_miss(table, cab, network, source)} "
            f"Of the {len(table):,} starts, {len(missed):,} cannot be found."
        )
    rows = []
    for cab, row in enumerate(table.iter_rows(named=True)):
        where = f"{source}: cab {cab}"
        shift = _parse_shift(row.get("shift_start"), row.get("shift_end"), where)
        rows.append((nodes[cab], _parse_capacity(row.get("capacity"), where), *shift))
    return CabTable(pl.DataFrame(rows, CAB_SCHEMA, orient="row"), _check_columns(table, source))


def _parse_capacity(text: str | None, where: str) -> int | None:
    if text is None:
        return None
    if not re.fullmatch(r"\d{1,9}(\.0*)?", text) or not 1 <= float(text) <= MOST_SEATS:
        raise InputError(f"{where} has a capacity of {text}. Give a whole number from 1 to {MOST_SEATS:,}.")
    return int(float(text))


def _parse_shift(start: str | None, end: str | None, where: str) -> tuple[int | None, int | None]:
    if start is None and end is None:
        return None, None
    start, end = start or "00:00", end or "24:00"
    start_s, end_s = _parse_time(start, where), _parse_time(end, where)
    if end_s <= start_s:
        raise InputError(
            f"{where} has a shift that ends at {end}, which is not after its start at {start}. "
            "Correct the times. For a shift past midnight, count on from 24:00, as in 22:00 to 30:00."
        )
    if start_s >= DAY_S or end_s - start_s > DAY_S:
        raise InputError(
            f"{where} has a shift from {start} to {end}. Shifts repeat every day, so give one that starts "
            "before 24:00 and lasts at most 24 hours."
        )
    return start_s, end_s


def _parse_time(text: str, where: str) -> int:
    found = _TIME_OF_DAY.fullmatch(text)
    if found is None or (found[4] and int(found[1]) > 12):
        raise InputError(
            f"{where} has {text!r} as a time of its shift. Write a time of day, such as 07:30. "
            "In a config, put it in quotes."
        )
    hours = int(found[1])
    if found[4]:
        hours = hours % 12 + (12 if found[4].lower() == "pm" else 0)
    return 3600 * hours + 60 * int(found[2]) + int(found[3] or 0)


def _check_columns(table: pl.DataFrame, source: str) -> tuple[Check, ...]:
    used = (*place_columns(table, source), *OPTIONAL_COLUMNS)
    unused = [name for name in table.columns if name not in used]
    if not unused:
        return ()
    message = f"{source}: these columns were not used: {', '.join(unused)}. "
    if set(unused) <= set(LABEL_COLUMNS):
        return (Check.note("unused-column", message + "Cabs are numbered from 0 in the order of the rows."),)
    cure = "Seats and shifts are read only from capacity, shift_start and shift_end. Rename or remove them."
    return (Check.warning("unused-column", message + cure),)


def first_hour(trips: pl.DataFrame) -> pl.DataFrame:
    """Return the trips that start within an hour of the first."""
    return trips.filter(pl.col("start_s") < pl.col("start_s").min() + FIRST_HOUR_S)


def draw_starts(trips: pl.DataFrame, vehicles: int, seed: int) -> Int32s:
    """Draw the origins of a sample of the first hour's trips. No trip is used twice before all are used."""
    early = first_hour(trips)
    order = np.argsort(trip_draws(early, seed=seed, purpose="cab starts"), kind="stable")
    return np.resize(early["origin"].to_numpy()[order], vehicles).astype(np.int32)


def list_shifts(cabs: pl.DataFrame, clock: Clock, first_s: int, last_s: int) -> pl.DataFrame:
    """Repeat each cab's shift on every day from the moment `first_s` to the moment `last_s`.

    Returns
    -------
    polars.DataFrame
        A row for each shift, with its `vehicle`, `depot`, `capacity`, `shift_day` (days since 1970),
        `begin_s`, `end_s`, and the row of the vehicle's `previous` shift. A cab without a shift has one row,
        whose times are null. The first rows are those of the first day, one for each cab in order.
    """
    first_day, last_day = (clock.local_s(moment_s) // DAY_S for moment_s in (first_s, last_s))
    hours = ["shift_start_s", "shift_end_s"]
    days = last_day - first_day + 1
    if days * cabs["shift_end_s"].count() > MOST_VEHICLES:
        raise InputError(
            f"The trips span {days:,} days, which makes too many shifts for one run. Select fewer days."
        )
    moments = []
    for start_s, end_s in cabs.select(hours).drop_nulls().unique().iter_rows():
        # A night shift of the day before may still be under way.
        for day in range(first_day - 1, last_day + 1):
            begin_s = clock.moments_s(day * DAY_S + start_s)[-1]
            finish_s = clock.moments_s(day * DAY_S + end_s)[0]
            if day == first_day or (finish_s > first_s and begin_s <= last_s):
                moments.append((start_s, end_s, day, begin_s, finish_s))
    schema = dict.fromkeys((*hours, "shift_day", "begin_s", "end_s"), pl.Int64)
    numbered = cabs.with_columns(vehicle=pl.int_range(pl.len(), dtype=pl.Int32))
    shifts = numbered.join(pl.DataFrame(moments, schema, orient="row"), on=hours, how="left")
    is_other_day = (pl.col("shift_day") != first_day).fill_null(False)
    shifts = shifts.sort(is_other_day, pl.col("shift_day").fill_null(first_day), "vehicle")
    return shifts.with_row_index().select(
        "vehicle",
        pl.col("node").alias("depot"),
        "capacity",
        "shift_day",
        "begin_s",
        "end_s",
        previous=pl.col("index").cast(pl.Int32).shift().over("vehicle", order_by="shift_day"),
    )
