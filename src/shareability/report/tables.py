"""Tables as the page shows them, with every cell as text."""

from typing import NamedTuple

import polars as pl

from shareability.common.wording import about, fixed, money

MOST_ROWS = 500
_UNITS = {"_pct": "%", "_s": "s", "_h": "h", "_km": "km", "_kg": "kg"}
_MONEY = ("revenue", "cost", "profit", "riders_gain")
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
    if "measure" in table.columns:
        table = table.with_columns(pl.Series("measure", map(heading, table["measure"]), pl.String))
    rows = [list(map(cell, table.columns, row)) for row in table.head(MOST_ROWS).iter_rows()]
    is_number = [kind.is_numeric() for kind in table.dtypes]
    return TableView(list(map(heading, table.columns)), is_number, rows, len(table) - len(rows))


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
    if column in _MONEY:
        return money(value)
    # A count may be stored as a float, and a figure beside the table shows all of its digits.
    return fixed(value, 0) if value.is_integer() and abs(value) < 1e15 else about(value)
