"""Decide a table's layout: from the settings first, then from names, and last from content."""

import re
from collections.abc import Collection, Iterator

from shareability.errors import InputError
from shareability.files.table import Table
from shareability.trips.read import content, place_columns, time_columns
from shareability.trips.read.context import ReadContext
from shareability.trips.read.known import KnownLayout, recognise
from shareability.trips.read.layout import (
    ENDS,
    TRACE_ROLES,
    Layout,
    Positions,
    Publisher,
    Timing,
    filled_cells,
    list_columns,
    name_column,
    sample_numbers,
)
from shareability.trips.read.names import columns_named_for, squash
from shareability.trips.read.place_columns import COORDINATE_ROLES, PLACE_ROLES, has_both_ends, has_end
from shareability.trips.read.times import kind_of_time
from shareability.trips.settings import ColumnSettings

_OF_A_TRIP = ("vehicle", "passengers", "fleet", "mode")
_CALENDAR = (
    r"date|^(?:\w*?(?:pickup|start|trip))?(?:day|weekday|dayof\w+|dow|week|month|year)(?:id|no|num|index)?$"
)


class NotTripsError(InputError):
    """A table has neither times nor places, so it is probably about something else."""


def find_layout(table: Table, around: ReadContext) -> Layout:
    """The layout of a table that has at least one data row."""
    stated = _stated(table, around.settings.columns)
    known = None if table.names is None and stated.keys() & PLACE_ROLES else recognise(table)
    if known and known.positions and not _is_swapped(table, known.positions, around):
        return _as_known(known, stated)

    places = place_columns.find_places(table, stated, around)
    guessed = {} if places else content.guess_places(table, around)
    named = places | time_columns.find_times(table, stated, (places | guessed).values())
    unread = time_columns.names_pickup_time(table, places.values())
    if "pickup_time" not in named and unread is None:
        guessed |= time_columns.guess_times(table, (guessed | named).values())
    _require_times_and_places(table, guessed | named, unread)

    if flag := _flag(table, guessed | named, stated):
        named = {role: at for role, at in named.items() if role.startswith("pickup")}
        guessed = {role: at for role, at in guessed.items() if role.startswith("pickup")}
        (named if "occupied" in stated | _named(table, "occupied", {}) else guessed).update(flag)
        if not (cab := _named(table, "vehicle", stated)):
            guessed |= content.guess_cab(table, (guessed | named).values())
        named |= cab
    else:
        named |= time_columns.find_duration(table, guessed | named, stated)
        guessed |= content.guess_vehicle(table) if table.names is None else {}
        for role in _OF_A_TRIP:
            named |= _named(table, role, stated)
        named |= _statuses(table, stated, (guessed | named).values())
        if time_columns.are_on_two_clocks(table, guessed | named):
            named.pop("dropoff_time", None)
    positions = guessed | named
    place_columns.require_places(table, positions, ENDS[:1] if flag else ENDS)

    timing = time_columns.find_timing(table, positions)
    coordinates = [at for role, at in positions.items() if role in COORDINATE_ROLES]
    has_choice = coordinates and "pickup_zone" in positions and not stated.keys() & COORDINATE_ROLES
    return Layout(
        positions,
        publisher=known.publisher if known and not known.positions else Publisher(),
        timing=timing,
        guessed=tuple(role for role in guessed if role not in named),
        passed_over=tuple(_passed_over(table, positions, timing)),
        prefers_zones=bool(has_choice and place_columns.are_centres(table, positions)),
        crs=next((table.crs[at] for at in coordinates if at in table.crs), None),
    )


def _stated(table: Table, columns: ColumnSettings) -> Positions:
    stated, names = {}, table.names or []
    for role, column in columns.model_dump(exclude_none=True).items():
        found = [at for at, name in enumerate(names) if name == column]
        found = found or [at for at, name in enumerate(names) if squash(name) == squash(str(column)) != ""]
        if isinstance(column, int) or (not found and re.fullmatch(r"[1-9][0-9]{0,5}", column)):
            found = [int(column) - 1] if int(column) <= table.width else []
        if not found:
            raise InputError(
                f"{table.name}: has no column {column!r}, which trips.columns.{role} names. "
                f"{list_columns(table)} Correct that setting."
            )
        stated[TRACE_ROLES.get(role, role)] = found[0]
    return stated


def _as_known(known: KnownLayout, stated: Positions) -> Layout:
    positions = known.positions | stated
    if stated.keys() & time_columns.DURATIONS:
        positions.pop("dropoff_time", None)
    by_fleet = {
        fleet: {role: at for role, at in own.items() if role not in stated}
        for fleet, own in known.by_fleet.items()
    }
    guessed = () if known.publisher.name else tuple(role for role in positions if role not in stated)
    return Layout(positions, known.publisher, by_fleet=by_fleet, guessed=guessed)


def _is_swapped(table: Table, positions: Positions, around: ReadContext) -> bool:
    """A trace can look like a known one and have its longitude first."""
    if "occupied" not in positions:
        return False
    lat, lon = ((sample_numbers(table, positions[role]) or [0])[0] for role in ("pickup_lat", "pickup_lon"))
    is_first = around.is_latitude_first(*((lat, lon) if positions["pickup_lat"] == 0 else (lon, lat)))
    return is_first == (positions["pickup_lat"] != 0)


def _named(table: Table, role: str, stated: Positions) -> Positions:
    """Of the columns that are named for a role, the best that is not empty."""
    if role in stated:
        return {role: stated[role]}
    found = [at for group in columns_named_for(role, table.names) for at in group]
    return {role: max(found, key=lambda at: bool(filled_cells(table, at)))} if found else {}


def _statuses(table: Table, stated: Positions, taken: Collection[int]) -> Positions:
    """Every column that may tell of a cancellation: "status", "status 2" and so on."""
    if "status" in stated:
        return {"status": stated["status"]}
    found = [at for group in columns_named_for("status", table.names) for at in group if at not in taken]
    # A "state" of two letters is one on the map.
    found = [at for at in found if not re.fullmatch(r"(?!OK|NO)[A-Z]{2}", "".join(table.cells(at)[:1]))]
    return {f"status {number}".removesuffix(" 1"): at for number, at in enumerate(found, 1)}


def _flag(table: Table, positions: Positions, stated: Positions) -> Positions:
    """Rows with one place and a flag are the points of a trace."""
    if "occupied" in stated:
        return {"occupied": stated["occupied"]}
    is_point = has_end(positions, "pickup") and positions.keys() & COORDINATE_ROLES
    if not is_point or has_both_ends(positions) or any(role.startswith("dropoff") for role in positions):
        return {}
    if any(re.search("pickup|origin|start", name_column(table, at).lower()) for at in positions.values()):
        return {}
    return _named(table, "occupied", {}) or content.guess_flag(table, positions.values())


def _passed_over(table: Table, positions: Positions, timing: Timing) -> Iterator[str]:
    for at in (at for at in range(len(table.names or ())) if at not in positions.values()):
        name = name_column(table, at)
        if timing.dated_by in (None, "file name") and _may_be_a_date(table, at):
            yield (
                f"{name} may tell the days apart, and days that are put together share more than they could. "
                "Give whole dates, or set trips.columns.pickup_date."
            )
        if any(at in group for group in columns_named_for("count", table.names)) and {
            *sample_numbers(table, at)
        } - {1}:
            yield f"{name} may say how many trips a row stands for, but a row is one trip. Repeat such rows."


def _may_be_a_date(table: Table, at: int) -> bool:
    kind = kind_of_time(filled_cells(table, at))
    return kind in ("moment", "date") or bool(re.search(_CALENDAR, squash(name_column(table, at))))


def _require_times_and_places(table: Table, positions: Positions, unread: int | None) -> None:
    has_places = bool(positions.keys() & PLACE_ROLES)
    if "pickup_time" not in positions:
        if has_places and unread is not None:
            raise time_columns.unreadable_times(table, unread, "pickup_time")
        raise (InputError if has_places else NotTripsError)(
            f"{table.name}: has no column of pickup times. {list_columns(table)} "
            "Set trips.columns.pickup_time to the right one, or name it pickup_time."
        )
    if not has_places:
        raise (InputError if table.width > 3 else NotTripsError)(
            f"{table.name}: has no columns that say where trips start and end. {list_columns(table)} "
            "Set pickup_lat, pickup_lon, dropoff_lat and dropoff_lon (or the _node or _zone pair) under "
            "trips.columns, or give the columns those names."
        )
