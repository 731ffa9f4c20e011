"""Tables as the page shows them, with every cell as text."""

from typing import NamedTuple

import polars as pl

from shareability.common.wording import about, fixed, in_full

MOST_ROWS = 500
_UNITS = {"_pct": "%", "_s": "s", "_h": "h", "_km": "km", "_kg": "kg"}
# These keep all their whole digits. A profit is a small difference of large amounts, and a figure beside the
# table shows a count of cabs exactly.
_IN_FULL = (
    "revenue",
    "cost",
    "profit",
    "riders_gain",
    "cabs",
    "cabs_worst_day",
    "stints",
    "rides",
    "peak_in_service",
    "peak_occupied",
)
_HEADINGS = {
    "stints": "Stints without a long rest",
    "alone": "Without pooling",
    "pooled": "With pooling",
    "km_per_day": "Kilometres a day",
    "co2_kg_per_day": "CO₂ a day (kg)",
    "none_pct": "Not delayed (%)",
    "p90_s": "Nine in ten within (s)",
    "cabs_worst_day": "Cabs on the busiest day",
    "peak_in_service": "Most in service at once",
    "peak_occupied": "Most with riders at once",
    "half_saturation_trips": "Trips a day at which half share",
    "half_saturation_trips_se": "Its standard error",
    "n": "Steepness n",
    "n_se": "Its standard error",
    "rms_residual_pct": "RMS residual (points)",
    "law_pct": "By the law (%)",
    "kept_pct": "Trips kept (%)",
    "k": "k",
    "boarding_s": "A stop takes (s)",
    "riders_gain": "Riders' gain",
    "served_solo_pct": "Served, by trip time (%)",
    "vehicles": "Cabs",
    "past_delay_pct": "Past the longest delay (%)",
    "late_pct": "Over a minute late (%)",
    "mean_late_s": "Late on average by (s)",
    "alone_past_delay_pct": "Past it if alone (%)",
    "km": "Driven (km)",
    "l": "L",
    "km_alone": "Without pooling (km)",
    "km_pooled": "With pooling (km)",
    "objective": "Rides chosen for",
}


class TableView(NamedTuple):
    """A table whose cells are text."""

    headings: list[str]
    is_number: list[bool]
    rows: list[list[str]]
    rows_left_off: int


def shown(table: pl.DataFrame) -> TableView:
    """Turn a table into text. The names of its columns, and those in a column `measure`, become words."""
    rows = [_cells(row) for row in table.head(MOST_ROWS).iter_rows(named=True)]
    is_number = [kind.is_numeric() for kind in table.dtypes]
    return TableView(list(map(heading, table.columns)), is_number, rows, len(table) - len(rows))


def _cells(row: dict[str, object]) -> list[str]:
    measure = row.get("measure")
    if not isinstance(measure, str):
        return [cell(column, value) for column, value in row.items()]
    # Here the row says what kind of number it holds, unless the column is a percentage.
    cells = []
    for column, value in row.items():
        if column == "measure":
            cells.append(heading(measure))
        else:
            cells.append(cell(column if column.endswith("_pct") else measure, value))
    return cells


def heading(name: str) -> str:
    """Return the name of a column in words, with its unit."""
    if name in _HEADINGS:
        return _HEADINGS[name]
    for suffix, unit in _UNITS.items():
        if name.endswith(suffix):
            name = f"{name.removesuffix(suffix)} ({unit})"
    return name[:1].upper() + name[1:].replace("_", " ")


def cell(column: str, value: object) -> str:
    """Write a value. Counts are exact, estimates have three digits, and percentages have one decimal."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return fixed(value, 0)
    if not isinstance(value, float):
        return str(value)
    if column.endswith("_pct"):
        return fixed(value)
    if column.endswith("_se"):
        return about(value, 2)
    return in_full(value) if column in _IN_FULL else about(value)
