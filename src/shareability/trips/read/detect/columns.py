"""Decide a table's layout: from the settings first, then from the columns' names, and last from content."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

import polars as pl

from shareability.errors import InputError
from shareability.files.table import Table
from shareability.trips.read.context import ReadContext
from shareability.trips.read.detect import content, place_columns, relations, time_columns
from shareability.trips.read.detect.known import KnownLayout, recognise
from shareability.trips.read.detect.names import all_named_for, counts_something, counts_trips
from shareability.trips.read.detect.place_columns import COORDINATE_ROLES, PLACE_ROLES, has_both_ends, has_end
from shareability.trips.read.detect.unused import columns_to_watch
from shareability.trips.read.layout import (
    DURATIONS,
    ENDS,
    TRACE_ROLES,
    Layout,
    Positions,
    Publisher,
    filled_cells,
    find_column,
    list_columns,
    name_column,
    require_column,
    sample_numbers,
)
from shareability.trips.read.vocabulary import NO, YES, is_stop_event, occupancy_verdict, to_words
from shareability.trips.settings import TripSettings

_PARSED_AS = TRACE_ROLES | {"period_end": "dropoff_time"}
_TIME_ROLES = ("pickup_time", "pickup_date", "dropoff_time", "dropoff_date", *DURATIONS)


class NotTripsError(InputError):
    """A table has neither times nor places, so it is probably about something else."""


def find_layout(table: Table, context: ReadContext) -> Layout:
    """Return the layout of a table that has at least one data row."""
    settings = context.settings
    stated = _stated_positions(table, settings)
    filters = {
        column: require_column(table, column, f"trips.{key}")
        for key, by_column in (("keep", settings.keep), ("drop", settings.drop))
        for column in by_column
    }
    ignored = {find_column(table, column) for column in settings.columns.ignore} - set(stated.values())
    table = _with_blank_columns(table, ignored)

    is_own_layout = table.names is None and stated.keys() & PLACE_ROLES and not settings.layout
    known = None if is_own_layout else recognise(table, settings)
    if known and known.positions and (settings.layout or not _is_swapped(table, known.positions, context)):
        return replace(_as_known(known, stated, ignored), filters=filters)
    publisher = known.publisher if known and not known.positions else Publisher()

    if settings.detect:
        positions, guessed = _detect_positions(table, stated, publisher, context)
    else:
        positions, guessed = stated, ()
        _require_times_and_places(table, positions, unreadable=None)
    layout = Layout(positions, publisher, guessed=guessed, filters=filters)
    place_columns.require_places(table, positions, ENDS[:1] if layout.is_trace else ENDS)
    coordinates = [at for role, at in positions.items() if role in COORDINATE_ROLES]
    layout = replace(
        layout,
        timing=time_columns.find_timing(table, positions, settings),
        prefers_zones=bool(coordinates) and _prefers_zones(table, positions, stated, settings),
        crs=next((table.crs[at] for at in coordinates if at in table.crs), None),
    )
    return replace(layout, watched=columns_to_watch(table, layout))


def _stated_positions(table: Table, settings: TripSettings) -> Positions:
    start = settings.columns.pickup_time or settings.columns.time
    if table.is_part and not settings.detect and start and find_column(table, start) is None:
        raise NotTripsError(
            f"{table.name}: has no column {start!r}, which trips.columns names as the start. "
            f"{list_columns(table)} Correct that setting."
        )
    stated = {}
    for role, given in settings.columns.model_dump(exclude_none=True, exclude={"ignore"}).items():
        for number, column in enumerate(given if isinstance(given, tuple) else [given], 1):
            key = _numbered(_PARSED_AS.get(role, role), number)
            stated[key] = require_column(table, column, f"trips.columns.{role}")
    return stated


def _numbered(role: str, number: int) -> str:
    """Name the roles of several columns of one kind "status", "status 2" and so on."""
    return role if number == 1 else f"{role} {number}"


def _with_blank_columns(table: Table, positions: Collection[int | None]) -> Table:
    """Hide some columns from detection, by emptying their names and their cells in the sample."""
    if not positions:
        return table

    def blanked(row: list[str]) -> list[str]:
        return ["" if at in positions else cell for at, cell in enumerate(row)]

    return replace(table, names=table.names and blanked(table.names), sample=list(map(blanked, table.sample)))


def _as_known(known: KnownLayout, stated: Positions, ignored: Collection[int | None]) -> Layout:
    """Return the layout of a publisher whose files have no header, with the user's changes."""
    positions = {
        role: at for role, at in known.positions.items() if at not in ignored or role.startswith(ENDS)
    }
    positions |= stated
    if stated.keys() & DURATIONS:
        positions.pop("dropoff_time", None)
    by_fleet = {
        fleet: {role: at for role, at in own.items() if role in positions and role not in stated}
        for fleet, own in known.by_fleet.items()
    }
    guessed = () if known.publisher.name else tuple(role for role in positions if role not in stated)
    return Layout(positions, known.publisher, by_fleet=by_fleet, guessed=guessed)


def _is_swapped(table: Table, positions: Positions, context: ReadContext) -> bool:
    """Return whether a trace that looks like a known one has its two coordinates in the other order."""
    if "occupied" not in positions:
        return False
    first, second = sorted((positions["pickup_lat"], positions["pickup_lon"]))
    one, other = ((sample_numbers(table, at) or [0])[0] for at in (first, second))
    is_latitude_first = context.is_latitude_first(one, other)
    return is_latitude_first is not None and is_latitude_first != (first == positions["pickup_lat"])


def _detect_positions(
    table: Table, stated: Positions, publisher: Publisher, context: ReadContext
) -> tuple[Positions, tuple[str, ...]]:
    """Return the position of each role, and the roles that were guessed from content."""
    places = place_columns.find_places(table, stated, context)
    guessed = {} if places else content.guess_places(table, context)
    others = {role: at for role, at in stated.items() if role not in (*PLACE_ROLES, *_TIME_ROLES)}
    named = places | time_columns.find_times(table, stated, (places | guessed | others).values())
    unreadable = time_columns.names_pickup_time(table, (places | others).values())
    if "pickup_time" not in named and unreadable is None:
        guessed |= time_columns.guess_times(table, (guessed | named | others).values())
    flag = _flag_of_trace(table, guessed | named, stated) if "pickup_time" in guessed | named else {}
    if "pickup_time" in guessed | named and not has_both_ends(guessed | named) and "occupied" not in stated:
        _refuse_log_of_stops(table, guessed | named | _by_name(table, "vehicle"), flag.get("occupied"))
    _require_times_and_places(table, guessed | named, unreadable)

    if flag:
        named = {role: at for role, at in named.items() if role.startswith("pickup")}
        guessed = {role: at for role, at in guessed.items() if role.startswith("pickup")}
        if "occupied" in stated or _by_name(table, "occupied"):
            named |= flag
        else:
            guessed |= flag
        if not (cab := _by_name(table, "vehicle")):
            guessed |= content.guess_cab(table, (guessed | named).values())
        named |= cab
    else:
        named |= time_columns.find_duration(table, guessed | named | others, stated)
        if table.names is None:
            guessed |= content.guess_vehicle(table)
        if time_columns.are_on_two_clocks(table, guessed | named):
            named.pop("dropoff_time", None)
        named |= _details_of_trips(table, guessed | named | others, publisher)
    named |= time_columns.find_modifiers(table, guessed | named | others) | others
    return guessed | named, tuple(role for role in guessed if role not in named)


def _details_of_trips(table: Table, taken: Positions, publisher: Publisher) -> Positions:
    """Find the columns other than times and places, in a table whose rows are trips."""
    found: Positions = {}
    for role in ("vehicle", "passengers", "fleet", "mode", "fare"):
        found |= _by_name(table, role)
    has_periods = time_columns.look_like_periods(table, taken | found)
    # In a table of periods, a "total" or a "cost" is not what one rider paid.
    if has_periods and "fare" in found and "fare" not in name_column(table, found["fare"]).lower():
        del found["fare"]
    if "fare" not in found and (amounts := relations.find_reversed_amounts(table, taken)) is not None:
        found["fare"] = amounts
    if "status" not in taken:
        found |= _statuses(table)
    if publisher.point_interval_s:
        found |= _by_name(table, "route_gaps")
    if publisher.key == "matsim" and (wait := _by_name(table, "wait")):
        found["wait_s"] = wait["wait"]

    for at in all_named_for("pooled", table.names):
        if _most_cells(table, at, lambda word: word in YES | NO or word.isdigit()):
            found.setdefault("pooled", at)
    for at in all_named_for("occupied", table.names):
        # On a row that is a trip, a name like "free" or "available" may describe the fare or a seat.
        if re.search("(?i)occupied|hired|vacant|empty", name_column(table, at)) and _is_occupancy(table, at):
            found.setdefault("occupied", at)
    # Beside the ID of a vehicle, a number of trips is more likely the driver's total.
    if "vehicle" not in found | taken:
        for at, name in enumerate(table.names or ()):
            is_count = counts_trips(name) or (has_periods and counts_something(name))
            if is_count and _holds_counts(table, at):
                found.setdefault("count", at)
    return {role: at for role, at in found.items() if role not in taken and at not in taken.values()}


def _most_cells(table: Table, at: int, fits: Callable[[str], bool]) -> bool:
    """Return whether nearly all filled cells of the sample fit. That is also so if none is filled."""
    words = to_words(pl.Series(filled_cells(table, at), dtype=pl.String))
    return sum(map(fits, words)) >= 0.9 * len(words)


def _is_occupancy(table: Table, at: int) -> bool:
    verdict = occupancy_verdict(name_column(table, at))
    return bool(filled_cells(table, at)) and _most_cells(table, at, lambda word: verdict(word) is not None)


def _holds_counts(table: Table, at: int) -> bool:
    """Return whether a column holds numbers, which are not known to be 1 in every row."""
    numbers = set(sample_numbers(table, at))
    return bool(numbers - {1}) or (numbers == {1} and "0" in table.cells(at))


def _by_name(table: Table, role: str) -> Positions:
    """Return the best column that is named for a role, preferring one that is not empty."""
    found = all_named_for(role, table.names)
    return {role: max(found, key=lambda at: bool(filled_cells(table, at)))} if found else {}


def _statuses(table: Table) -> Positions:
    """Return every column that may say that a trip was cancelled."""
    found = all_named_for("status", table.names)
    # A "state" of two capital letters is a state of the USA.
    found = [at for at in found if not re.fullmatch(r"(?!OK|NO)[A-Z]{2}", "".join(table.cells(at)[:1]))]
    return {_numbered("status", number): at for number, at in enumerate(found, 1)}


def _flag_of_trace(table: Table, positions: Positions, stated: Positions) -> Positions:
    """Return the flag if the rows are points of a trace, which have one place and a flag."""
    if has_both_ends(positions):
        return {}
    if "occupied" in stated:
        return {"occupied": stated["occupied"]}
    is_point = has_end(positions, "pickup") and positions.keys() & COORDINATE_ROLES
    if not is_point or any(role.startswith("dropoff") for role in positions):
        return {}
    if any(re.search("pickup|origin|start", name_column(table, at).lower()) for at in positions.values()):
        return {}
    return _by_name(table, "occupied") or content.guess_flag(table, positions.values())


def _refuse_log_of_stops(table: Table, positions: Positions, flag: int | None) -> None:
    """Raise if every row is a pickup or a drop-off. Cut as a trace, such a log would give wrong trips."""
    paired = relations.find_paired_stops(table, positions)
    for at in range(table.width):
        events = set(filled_cells(table, at))
        if at == paired or (at != flag and len(events) > 1 and all(map(is_stop_event, events))):
            raise InputError(
                f"{table.name}: each row is a single stop, since {name_column(table, at)} holds "
                f"{' and '.join(map(repr, sorted(events)[:2]))}. Join each pickup and its drop-off into one "
                "row."
            )


def _prefers_zones(table: Table, positions: Positions, stated: Positions, settings: TripSettings) -> bool:
    if "pickup_zone" not in positions:
        return False
    if settings.prefer_zones is not None:
        return settings.prefer_zones
    return not stated.keys() & COORDINATE_ROLES and place_columns.are_centres(table, positions)


def _require_times_and_places(table: Table, positions: Positions, unreadable: int | None) -> None:
    has_places = bool(positions.keys() & PLACE_ROLES)
    if "pickup_time" not in positions:
        if has_places and unreadable is not None:
            raise time_columns.unreadable_times(table, unreadable, "pickup_time")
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
