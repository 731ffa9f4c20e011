"""Tables as the page shows them, with every cell as text, and as it offers them for download."""

import base64
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import polars as pl

from shareability.common.wording import about, fixed

MOST_ROWS = 500
# Browsers refuse longer addresses, and the page must stay small enough to mail.
LARGEST_EMBEDDED_BYTES = 1_400_000
_UNITS = {"_pct": "%", "_s": "s", "_h": "h", "_km": "km", "_kg": "kg"}
_HEADINGS = {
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
    "km": "Driven (km)",
}


class TableView(NamedTuple):
    """Headings, which columns hold numbers, the cells, and how many rows did not fit."""

    headings: list[str]
    is_number: list[bool]
    rows: list[list[str]]
    rows_left_off: int


class Download(NamedTuple):
    """A CSV file inside the page, or beside it if it is large."""

    name: str
    url: str
    is_embedded: bool


def shown(table: pl.DataFrame) -> TableView:
    """With headings made from the names of the columns, and of the rows where these are measures."""
    if "measure" in table.columns:
        table = table.with_columns(pl.Series("measure", map(heading, table["measure"]), pl.String))
    rows = [list(map(cell, table.columns, row)) for row in table.head(MOST_ROWS).iter_rows()]
    is_number = [kind.is_numeric() for kind in table.dtypes]
    return TableView(list(map(heading, table.columns)), is_number, rows, len(table) - len(rows))


def download(path: Path) -> Download:
    """The file of `tables/` at `path`, byte for byte."""
    if path.stat().st_size > LARGEST_EMBEDDED_BYTES:
        return Download(path.name, f"tables/{quote(path.name)}", False)
    return Download(path.name, "data:text/csv;base64," + base64.b64encode(path.read_bytes()).decode(), True)


def heading(name: str) -> str:
    """The name of a column in words, with its unit."""
    if name in _HEADINGS:
        return _HEADINGS[name]
    for suffix, unit in _UNITS.items():
        if name.endswith(suffix):
            name = f"{name.removesuffix(suffix)} ({unit})"
    return name[:1].upper() + name[1:].replace("_", " ")


def cell(column: str, value: object) -> str:
    """Counts are exact. Estimates have three digits, their errors two, and percentages one decimal."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return fixed(value) if column.endswith("_pct") else about(value, 2 if column.endswith("_se") else 3)
    return fixed(value, 0) if isinstance(value, int) else str(value)
