"""Join times that a table spreads over several columns, such as year, month, day, hour and minute."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import polars as pl

from shareability.files.frames import as_text
from shareability.files.table import Table

_PART = re.compile(r"(.*?)[\W_]*(date|year|month|day|hour|minute|second)[\W_]*(.*)", re.IGNORECASE)
_OF_A_CLOCK = ("hour", "minute", "second")
Parts = Mapping[str, int]
"""The position of each part of one time."""


def with_times_joined(table: Table) -> Table | None:
    """Return the table with each time joined from its parts, or None if it has no such parts.

    The joined time takes the place of the hour's column, and the columns of the other parts lose their names.
    """
    by_name: dict[str, dict[str, int]] = defaultdict(dict)
    for at, name in enumerate(table.names or ()):
        if found := _PART.fullmatch(re.sub(r"(?i)(?<=hour)[\W_]*of[\W_]*day", "", name)):
            by_name[(found[1] + found[3]).lower()][found[2].lower()] = at
    # A drop-off on a later date would seem to come before its pickup, so each time needs its own date.
    times = {
        name: parts
        for name, parts in by_name.items()
        if "hour" in parts and ("date" in parts or {"year", "month", "day"} <= set(parts))
    }
    if not times:
        # Hours with no date at all are times of day, as in an origin-destination table.
        times = {
            name: {part: at for part, at in parts.items() if part in _OF_A_CLOCK}
            for name, parts in by_name.items()
            if "hour" in parts and _holds_hours(table, parts["hour"])
        }
    if not times:
        return None
    names, joined = list(table.names or ()), {parts["hour"]: parts for parts in times.values()}
    for name, parts in times.items():
        for part, at in parts.items():
            names[at] = f"{name or 'pickup'}_datetime" if part == "hour" else ""

    def batches(positions: Sequence[int], numbers: Collection[int]) -> Iterator[pl.DataFrame]:
        read = sorted({*positions, *(at for parts in joined.values() for at in parts.values())})
        for cells in table.batches(read, set(numbers) - set(joined)):
            yield _join(cells, joined).select(map(str, positions))

    sample = pl.DataFrame(table.sample, {str(at): pl.String for at in range(table.width)}, orient="row")
    return replace(
        table,
        describe=lambda: f"{table.describe()}, with times joined from their parts",
        names=names,
        sample=as_text(_join(sample, joined)),
        batches=batches,
    )


def _holds_hours(table: Table, at: int) -> bool:
    return all(re.fullmatch(r"[0-4]?[0-9](\.0*)?", cell) for cell in table.cells(at))


def _join(cells: pl.DataFrame, joined: Mapping[int, Parts]) -> pl.DataFrame:
    return cells.with_columns(_time(parts).alias(str(at)) for at, parts in joined.items())


def _time(parts: Parts) -> pl.Expr:
    def cell(part: str) -> pl.Expr:
        if part not in parts:
            return pl.lit("00")
        return (
            pl.col(str(parts[part])).cast(pl.String).str.strip_chars().str.replace(r"\.0+$", "").str.zfill(2)
        )

    clock = pl.format("{}:{}:{}", *map(cell, _OF_A_CLOCK))
    if "date" in parts:
        return pl.format("{} {}", cell("date"), clock)
    if "year" in parts:
        return pl.format("{}-{}-{} {}", cell("year"), cell("month"), cell("day"), clock)
    return clock
