"""A layout: which column of a trip file holds what, and in which unit.

`detect/` makes a layout from a table's first rows and the settings. The rest of `read/` parses by it.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from shareability.errors import InputError
from shareability.files.numbers import EMPTY_WORDS
from shareability.files.table import Table
from shareability.trips.read.detect.names import squash
from shareability.trips.read.times import TimeKind
from shareability.trips.settings import DateOrder, LayoutName, TimeUnit

LocationKind = Literal["gps", "node", "zone"]
Positions = dict[str, int]
"""From a role, which is a field of `ColumnSettings`, to a column's position counted from 0."""

ENDS = ("pickup", "dropoff")
LOCATION_ROLES: dict[LocationKind, tuple[str, ...]] = {
    "gps": ("pickup_lat", "pickup_lon", "dropoff_lat", "dropoff_lon"),
    "node": ("pickup_node", "dropoff_node"),
    "zone": ("pickup_zone", "dropoff_zone"),
}
TRACE_ROLES = {"time": "pickup_time", "lat": "pickup_lat", "lon": "pickup_lon"}
"""A point of a trace is parsed like a pickup, since it may turn out to be one."""
DURATIONS = {"duration_s": 1, "duration_min": 60}
"""The roles of durations, with the seconds in their unit."""


@dataclass(frozen=True)
class Publisher:
    """The conventions of a known layout, which its columns do not show."""

    key: LayoutName | None = None
    """The name by which `trips.layout` states it."""
    name: str = ""
    utc: Literal["true", "doubtful", "local"] | None = None
    """Whether its Unix times and UTC labels are truly UTC, or count on the local clock."""
    date_order: DateOrder | None = None
    point_interval_s: int | None = None
    """The time between the points of a route."""
    cab_prefix: str = ""
    """The text that stands before the cab's ID in the name of a trace's file."""


@dataclass(frozen=True)
class Timing:
    """How the columns of times are to be read."""

    kinds: Mapping[str, TimeKind] = field(default_factory=dict)
    """By role, the kind of each column that holds plain numbers or times of day."""
    unit: TimeUnit | None = None
    """The unit of plain numbers, if the settings or the column's name give it. Otherwise they are seconds."""
    origin_s: int = 0
    """The moment from which times without a date count."""
    dated_by: Literal["cells", "drop-offs", "file name", "setting"] | None = "cells"
    in_utc: tuple[str, ...] = ()
    """The roles whose times are in UTC according to the header."""
    by_duration: bool = False
    """Whether the durations go before the drop-off times."""
    is_period: bool = False
    """Whether the drop-off time is the end of a period in which the row's trips start."""
    is_scheduled: bool = False
    """Whether the pickup time is one that was booked, so that a trip without one starts at its booking."""


@dataclass(frozen=True)
class Layout:
    """The columns to read from one table."""

    positions: Positions
    publisher: Publisher = Publisher()
    timing: Timing = Timing()
    by_fleet: Mapping[str, Positions] = field(default_factory=dict)
    """Where the rows of one fleet differ from `positions`."""
    guessed: tuple[str, ...] = ()
    """The roles that neither a setting nor a column's name decided."""
    prefers_zones: bool = False
    """Whether zones go before coordinates, because those are only the centres of the zones."""
    crs: str | None = None
    """The coordinate system that the file states."""
    filters: Mapping[str, int] = field(default_factory=dict)
    """The position of each column that `trips.keep` or `trips.drop` names."""
    watched: tuple[int, ...] = ()
    """Unused columns whose values are collected, because they might change what a row means."""

    @property
    def is_trace(self) -> bool:
        """Whether a row is a point of a GPS trace, and not a trip."""
        has_dropoff = any(role.startswith(("dropoff", "route")) for role in self.positions)
        return "occupied" in self.positions and not has_dropoff

    @property
    def needed(self) -> list[int]:
        """The positions to read, in ascending order."""
        used = (self.positions, self.filters, *self.by_fleet.values())
        return sorted({*self.watched, *(at for each in used for at in each.values())})

    @property
    def numeric(self) -> set[int]:
        """The positions that are wanted only as numbers."""
        if self.by_fleet:
            return set()
        roles = (*LOCATION_ROLES["gps"], "passengers", "fare")
        as_text = {at for role, at in self.positions.items() if role not in roles}
        return set(self.positions.values()) - as_text - set(self.filters.values())

    def shown_as(self, role: str) -> str:
        """Return the name that `trips.columns` has for a role."""
        if self.timing.is_period and role == "dropoff_time":
            return "period_end"
        if self.is_trace:
            return {parsed_as: name for name, parsed_as in TRACE_ROLES.items()}.get(role, role)
        return role


def find_column(table: Table, column: str | int) -> int | None:
    """Return the position of a column that the user gave by its name, or by its number counted from 1."""
    if isinstance(column, str):
        names = table.names or []
        if column in names:
            return names.index(column)
        squashed = list(map(squash, names))
        if squash(column) and squash(column) in squashed:
            return squashed.index(squash(column))
        if not re.fullmatch(r"[1-9][0-9]{0,5}", column):
            return None
    return int(column) - 1 if int(column) <= table.width else None


def require_column(table: Table, column: str | int, key: str) -> int:
    """Return the position of the column that the setting `key` names, or raise if there is none."""
    position = find_column(table, column)
    if position is None:
        raise InputError(
            f"{table.name}: has no column {column!r}, which {key} names. {list_columns(table)} "
            "Correct that setting."
        )
    return position


def filled_cells(table: Table, position: int) -> list[str]:
    """Return the sample's cells in one column, without those that are empty or say so."""
    return [cell for cell in table.cells(position) if cell.lower() not in EMPTY_WORDS]


def sample_numbers(table: Table, position: int) -> list[float]:
    """Return the sample's numbers in one column, without the zeros that meters write for "unknown"."""
    cells = (cell.replace(",", ".").replace("−", "-") for cell in table.cells(position))
    numbers = (float(cell) for cell in cells if re.fullmatch(r"[-+]?\d*\.?\d+(?:[eE][-+]?\d\d?)?", cell))
    return [number for number in numbers if number != 0]


def name_column(table: Table, position: int) -> str:
    """Return a column's name as a message gives it."""
    name = table.names[position] if table.names else ""
    return repr(name[:60]) if name else f"column {position + 1}"


def example_cell(table: Table, position: int) -> str:
    """Return the first value of a column, cut short, or an empty string if the sample has none."""
    return next(iter(filled_cells(table, position)), "")[:40]


def list_columns(table: Table) -> str:
    """Return a sentence for an error, which names the columns and quotes a value of each."""
    if table.names is None:
        return f"It has no header, and its first row is {', '.join(table.sample[0])[:160]!r}."
    shown = range(min(table.width, 30))
    listed = ", ".join(f"{name_column(table, at)} ({example_cell(table, at) or 'empty'})" for at in shown)
    return f"Its columns are {listed}{', ...' if table.width > 30 else ''}."
