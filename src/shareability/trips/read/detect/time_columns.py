"""Find the columns that say when trips start and how long they take."""

import datetime
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import PurePath
from typing import cast

import polars as pl

from shareability.errors import InputError
from shareability.files.numbers import EMPTY_WORDS
from shareability.files.table import Table
from shareability.trips.read.date_order import ORDER_NAMES
from shareability.trips.read.detect.names import (
    SCHEDULED,
    all_named_for,
    columns_named_for,
    side_of,
    squash,
    words_of,
)
from shareability.trips.read.detect.place_columns import two_fit
from shareability.trips.read.layout import (
    DURATIONS,
    Positions,
    Timing,
    example_cell,
    filled_cells,
    name_column,
    sample_numbers,
)
from shareability.trips.read.times import (
    DATED,
    DATELESS,
    DAY_S,
    SERIAL_DAYS,
    TimeKind,
    kind_of_time,
    parse_clock,
    parse_durations,
    parse_moments,
)
from shareability.trips.settings import DateOrder, TimeUnit, TripSettings

_SAYS_UTC = re.compile(r"(?i)(?:utc|gmt)\W*$|(?<![a-z])(?:utc|gmt)(?![a-z]|\W*\d)|^(?-i:utc|UTC)(?-i:[A-Z])")
# Plain numbers are times only under a name that says so.
_SAYS_TIME = "time|sec|^t.{0,6}$|[^r]t$|s$|depart|arriv"
_UNIT_WORDS: dict[TimeUnit, set[str]] = {
    "s": {"sec", "secs", "second", "seconds"},
    "min": {"min", "mins", "minute", "minutes"},
    "h": {"hr", "hrs", "hour", "hours"},
}
_ZONE = re.compile(r"(?i)utc|gmt|z|(?:utc|gmt)?[-+]\d\d:\d\d|(?:utc|gmt)[-+]\d\d?")
_DATE_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_.]?([01]\d)[-_.]?([0-3]\d)(?!\d)")


def find_times(table: Table, stated: Positions, taken: Collection[int]) -> Positions:
    """Find the times and dates of both ends by the settings and by name, among the columns not `taken`."""
    pickup = _of_end(table, "pickup", stated, taken)
    if stated.keys() & DURATIONS and "dropoff_time" not in stated:
        return pickup
    return pickup | _of_end(
        table, "dropoff", stated, [*taken, *pickup.values()], after=pickup.get("pickup_time")
    )


def guess_times(table: Table, taken: Collection[int]) -> Positions:
    """Guess the times by content. A single column is the pickup, and of two the earlier is.

    With more than two columns of times, nothing is guessed.
    """
    kinds = {at: kind_of_column(table, at) for at in range(table.width) if at not in taken}
    # IDs can look like Unix times, so those count only if there is nothing better.
    for kind in ("moment", "unix", "clock"):
        if found := [at for at in kinds if kinds[at] == kind]:
            break
    if len(found) == 2 and _is_mostly_before(table, found[1], found[0]):
        found.reverse()
    if len(found) > 2 or (len(found) == 1 and table.names and side_of(table.names[found[0]]) == "dropoff"):
        return {}
    positions = dict(zip(("pickup_time", "dropoff_time"), found, strict=False))
    if found and kind == "clock" and (dates := [at for at in kinds if kinds[at] == "date"]):
        positions["pickup_date"] = dates[0]
    return positions


def find_duration(table: Table, positions: Positions, stated: Positions) -> Positions:
    """Find the column of durations and its unit. Beside drop-off times, it checks them or replaces them."""
    if given := {role: stated[role] for role in DURATIONS if role in stated}:
        return given
    for role in () if "dropoff_time" in stated else (*DURATIONS, "duration"):
        for at in all_named_for(role, table.names):
            if at not in positions.values() and kind_of_column(table, at) not in ("moment", "unix", "date"):
                return {role: at} if role in DURATIONS else _with_unit(table, at, positions)
    return {}


def are_on_two_clocks(table: Table, positions: Positions) -> bool:
    """Return whether the drop-offs have dates while the pickups count seconds from an unknown moment."""
    if "dropoff_time" not in positions or "pickup_date" in positions:
        return False
    pickup, dropoff = positions["pickup_time"], positions["dropoff_time"]
    are_counts = kind_of_column(table, pickup) in DATELESS and len(set(table.cells(pickup))) > 1
    return (
        are_counts
        and kind_of_column(table, dropoff) in DATED
        and _origin_by_dropoffs(table, positions) is None
    )


def find_modifiers(table: Table, positions: Positions) -> Positions:
    """Find the columns that change what the pickup time says: AM and PM, a time zone, a wait, a booking."""
    found: Positions = {}
    for at in range(table.width):
        name = table.names[at] if table.names else ""
        # A few rows are enough here, and a study may have thousands of small files.
        cells = {re.sub(r"\.\s?", "", row[at].lower()) for row in table.sample[:20]} - set(EMPTY_WORDS)
        if not cells or at in positions.values() or side_of(name) == "dropoff":
            continue
        # A period of a traffic model, such as the AM peak, is no part of a clock.
        if cells <= {"am", "pm"} and _has_twelve_hours(table, positions["pickup_time"]):
            found.setdefault("am_pm", at)
        elif all(map(_ZONE.fullmatch, cells)) and (cells != {"z"} or "zone" in name.lower()):
            found.setdefault("time_zone", at)
    return found | _find_wait(table, positions) | _find_booking(table, positions)


def find_timing(table: Table, positions: Positions, settings: TripSettings) -> Timing:
    """Decide how to read the chosen columns of times. Raise if they hold no times."""
    pickup = positions["pickup_time"]
    unit = settings.time_unit or _unit_in_name(table, pickup)
    kinds = {
        role: _kind_in_unit(table, at, unit if role.endswith("_time") else None)
        for role, at in positions.items()
        if role.endswith(("_time", "_date"))
    }
    for role, at in positions.items():
        if role.endswith("_time") and filled_cells(table, at) and kinds[role] not in (*DATED, *DATELESS):
            raise unreadable_times(table, at, role)
        if role.endswith("_time") and kinds[role] == "seconds" and not settings.time_unit:
            _require_seconds(table, at)
    is_scheduled = "booked_time" in positions and _is_named(table, pickup, SCHEDULED)
    if is_scheduled and kinds["pickup_time"] is None:
        kinds["pickup_time"] = kinds["booked_time"]
    timing = Timing(
        kinds={role: kind for role, kind in kinds.items() if kind and kind in (*DATELESS, "serial")},
        unit=unit,
        in_utc=_roles_in_utc(table, positions),
        by_duration=_prefers_duration(table, positions, settings),
        is_period=settings.columns.period_end is not None
        or (settings.detect and _are_periods(table, positions)),
        is_scheduled=is_scheduled,
    )
    if kinds["pickup_time"] not in DATELESS or kinds.get("pickup_date") in (*DATED, "date"):
        return timing
    day_numbers = sample_numbers(table, positions["pickup_date"]) if "pickup_date" in positions else []
    if max(day_numbers, default=0) >= SERIAL_DAYS[0]:
        return timing
    if kinds.get("dropoff_time") in DATED or "dropoff_date" in positions:
        if (origin_s := _origin_by_dropoffs(table, positions)) is None:
            raise unreadable_times(table, pickup, "pickup_time")
        return replace(timing, origin_s=origin_s, dated_by="drop-offs")
    if "pickup_date" not in positions:
        if (midnight_s := _midnight_of(settings.date or "")) is not None:
            return replace(timing, origin_s=midnight_s, dated_by="setting", in_utc=())
        if (midnight_s := _midnight_of(PurePath(table.name).name)) is not None:
            return replace(timing, origin_s=midnight_s, dated_by="file name", in_utc=())
    return replace(timing, dated_by=None, in_utc=())


def look_like_periods(table: Table, positions: Positions) -> bool:
    """Return whether the rows seem to sum up periods, as they start on quarter hours and lack durations."""
    if "vehicle" in positions or "pickup_time" not in positions:
        return False
    if _unit_in_name(table, positions["pickup_time"]) == "h":
        return True
    if positions.keys() & DURATIONS:
        return False
    ends = [positions[role] for role in ("pickup_time", "dropoff_time") if role in positions]
    return all((sample_seconds(table, at) % 900).is_in([0, 840, 899]).all() for at in ends)


def names_pickup_time(table: Table, taken: Collection[int]) -> int | None:
    """Return a column that is named as the time of the pickup, whatever it holds."""
    named = [
        at for at in all_named_for("pickup_time", table.names) if at not in taken and filled_cells(table, at)
    ]
    return next((at for at in named if _is_named(table, at, "time|date|edat$|edon$")), None)


def unreadable_times(table: Table, at: int, role: str) -> InputError:
    """Return the error for a column of times in a form that is not understood."""
    hint = " If it counts milliseconds, divide it by 1,000." if example_cell(table, at).isdigit() else ""
    return InputError(
        f"{table.name}: {name_column(table, at)} holds {example_cell(table, at)!r}, which is not a "
        f"date with a time of day. Write it like 2015-12-01 08:30:00, or set trips.columns.{role} "
        f"(and {role.replace('time', 'date')}, if the date has its own column).{hint}"
    )


def _of_end(
    table: Table, end: str, stated: Positions, taken: Collection[int], after: int | None = None
) -> Positions:
    time, date = f"{end}_time", f"{end}_date"
    groups = [[at for at in group if at not in taken] for group in columns_named_for(time, table.names)]
    chosen = stated.get(time)
    if chosen is None and (chosen := _best(table, time, groups, after)) is None:
        return {}
    if date in stated:
        return {time: chosen, date: stated[date]}
    if kind_of_column(table, chosen) in DATELESS:
        others = [at for group in groups for at in group if at != chosen]
        dates = [at for at in others if kind_of_column(table, at) in ("date", "moment")]
        # A day's number, counted from any start or as a spreadsheet does.
        dates += [
            at
            for at in others
            if kind_of_column(table, at) == "seconds" and _is_named(table, at, "da(te|y)$")
        ]
        if dates:
            return {time: chosen, date: dates[0]}
    return {time: chosen}


def _best(table: Table, role: str, groups: list[list[int]], after: int | None) -> int | None:
    """Choose among the columns that are named for a time, by what they hold and then by their names."""
    durations = {at for each in (*DURATIONS, "duration") for at in all_named_for(each, table.names)}

    def rank(at: int) -> int | None:
        """Return a number that is lower for a better column, or None if it holds no time of this trip."""
        kind, cells = kind_of_column(table, at), filled_cells(table, at)
        if kind in ("seconds", "fraction") and not _is_named(table, at, _SAYS_TIME):
            return None
        if kind in (*DATED, *DATELESS):
            # A workbook gives a date as its midnight, and a driver arrives before the pickup.
            is_date = kind == "moment" and all(cell.endswith("00:00:00") for cell in cells)
            is_early = after is not None and _is_mostly_before(table, at, after)
            if is_early and _is_named(table, at, "arr"):
                return None
            return int(is_date or is_early or (kind in DATELESS and at in durations))
        # A column that is empty in the sample may fill further down.
        # Rows with no booking start when requested.
        if not cells and _is_named(table, at, SCHEDULED) and all_named_for("request", table.names):
            return 0 if role == "pickup_time" else None
        return 2 if not cells and _is_named(table, at, "time|date") else None

    ranked = [
        (merit, place, at)
        for place, group in enumerate(groups)
        for at in group
        if (merit := rank(at)) is not None
    ]
    if not ranked:
        unread = [
            at
            for group in groups
            for at in group
            if filled_cells(table, at) and not kind_of_column(table, at)
        ]
        if role == "dropoff_time" and (unread := [at for at in unread if _is_named(table, at, "time|date")]):
            raise unreadable_times(table, unread[0], role)
        return None
    best_rank = min(ranked)[:2]
    equals = [at for merit, place, at in ranked if (merit, place) == best_rank]
    best, *rivals = sorted(equals, key=lambda at: _doubt(table, at))
    for rival in rivals:
        if _doubt(table, rival) == _doubt(table, best) and table.cells(rival) != table.cells(best):
            raise two_fit(table, role, best, rival)
    return best


def _doubt(table: Table, at: int) -> tuple[int, bool]:
    """Return a key that puts the plainest form first, where one moment is written in two columns."""
    return (*DATED, *DATELESS, None).index(kind_of_column(table, at)), _is_named(table, at, "utc$")


def _with_unit(table: Table, at: int, positions: Positions) -> Positions:
    """Give a column of durations its unit, by the drop-off times or by the size of its values."""
    cells = filled_cells(table, at)
    seconds = parse_durations(pl.Series(cells, dtype=pl.String), unit_s=1)
    typical = cast(float | None, seconds.filter(seconds > 0).median())
    if typical is None or cells[0].count(":") == 2 or cells[0].startswith("PT"):
        return {"duration_s": at}
    lengths = _lengths_s(table, positions)
    if between := cast(float | None, lengths.filter(lengths > 0).median()):
        for role, unit_s in DURATIONS.items():
            if 0.8 < between / (typical * unit_s) < 1.25:
                return {role: at}
    # No city's typical taxi trip takes two hours.
    if 120 <= typical <= 7200:
        return {"duration_s": at}
    if ":" in cells[0] and typical < 60:
        return {"duration_min": at}
    if "dropoff_time" in positions and not _lie_on_grid(table, positions["dropoff_time"], 300):
        return {}
    raise InputError(
        f"{table.name}: {name_column(table, at)} does not say its unit, and a typical value is "
        f"{cells[0] if ':' in cells[0] else f'{typical:g}'}. Set trips.columns.duration_s or "
        "trips.columns.duration_min to it."
    )


def _roles_in_utc(table: Table, positions: Positions) -> tuple[str, ...]:
    """Return the times whose names say UTC or GMT.

    If the pickup is in UTC, the other times are too, unless their names say "local".
    """
    if not table.names:
        return ()
    names = {role: table.names[at] for role, at in positions.items() if role.endswith("_time")}
    if _SAYS_UTC.search(names["pickup_time"]):
        return tuple(role for role, name in names.items() if "local" not in name.lower())
    return tuple(role for role, name in names.items() if _SAYS_UTC.search(name))


def _prefers_duration(table: Table, positions: Positions, settings: TripSettings) -> bool:
    if "dropoff_time" not in positions or not positions.keys() & DURATIONS:
        return False
    if settings.prefer_duration is not None:
        return settings.prefer_duration
    if settings.columns.duration_s or settings.columns.duration_min:
        return True
    return _lie_on_grid(table, positions["dropoff_time"], 60 if "duration_s" in positions else 300)


def _are_periods(table: Table, positions: Positions) -> bool:
    """Return whether rows of counts give a period, such as 07:00 to 09:00 or 07:00 to 07:59."""
    if not positions.keys() >= {"count", "dropoff_time"} or not _lie_on_grid(
        table, positions["pickup_time"], 300
    ):
        return False
    return bool((_lengths_s(table, positions) % 300).is_in([0, 240, 299]).all())


def _find_wait(table: Table, positions: Positions) -> Positions:
    """Find a wait that is shown to lie between the start and the drop-off.

    That is so if the wait and some other column add up to the time between the two.
    """
    if "dropoff_time" not in positions:
        return {}
    for wait in all_named_for("wait", table.names):
        wait_s = parse_durations(_column(table, wait), unit_s=1)
        riding_s = _lengths_s(table, positions) - wait_s
        for other in range(table.width) if (wait_s > 2).any() else ():
            gap_s = (parse_durations(_column(table, other), unit_s=1) - riding_s).filter(wait_s > 2)
            if other != wait and (gap_s.abs() <= 2).sum() > 0.9 * len(gap_s):
                return {"wait_s": wait}
    return {}


def _find_booking(table: Table, positions: Positions) -> Positions:
    """Find when trips were booked. A request counts as a booking only beside a time that was booked."""
    found = all_named_for("booked", table.names)
    if _is_named(table, positions["pickup_time"], SCHEDULED):
        found += all_named_for("request", table.names)
    is_dated = kind_of_column(table, positions["pickup_time"]) not in DATELESS or "pickup_date" in positions
    readable = (*DATED, *DATELESS) if is_dated else DATELESS
    for at in found:
        if at not in positions.values() and (
            kind_of_column(table, at) in readable or not filled_cells(table, at)
        ):
            return {"booked_time": at}
    return {}


def _has_twelve_hours(table: Table, at: int) -> bool:
    return kind_of_column(table, at) in ("moment", "clock") and bool(
        (sample_seconds(table, at) % DAY_S < 13 * 3600).all()
    )


def _unit_in_name(table: Table, at: int) -> TimeUnit | None:
    if kind_of_column(table, at) not in ("seconds", "fraction") or not table.names:
        return None
    if re.search(r"[_ (]s\)?$", table.names[at]):
        return "s"
    words = set(words_of(table.names[at]))
    return next((unit for unit, spellings in _UNIT_WORDS.items() if words & spellings), None)


def _kind_in_unit(table: Table, at: int, unit: TimeUnit | None) -> TimeKind | None:
    """Return the kind of time in a column. A known `unit` settles what its plain numbers are."""
    kind = kind_of_column(table, at)
    if unit is None or kind not in ("seconds", "fraction", "serial"):
        return kind
    if unit != "day":
        return "seconds"
    return "serial" if max(sample_numbers(table, at), default=0) >= SERIAL_DAYS[0] else "fraction"


def _origin_by_dropoffs(table: Table, positions: Positions) -> int | None:
    """Work out the moment from which the pickups count, from dated drop-offs and the durations."""
    for role in positions.keys() & DURATIONS:
        durations = parse_durations(_column(table, positions[role]), unit_s=DURATIONS[role])
        origins = (_lengths_s(table, positions) - durations).drop_nulls()
        if ((origins - origins.median()).abs() <= DURATIONS[role]).sum() > 0.9 * len(origins):
            return round(cast(float, origins.median()))
    return None


def _require_seconds(table: Table, at: int) -> None:
    endings = {round(number) % 100 for number in sample_numbers(table, at) if number >= 100}
    if len(endings) >= 15 and max(endings) < 60 and max(sample_numbers(table, at)) >= 200:
        raise InputError(
            f"{table.name}: the numbers in {name_column(table, at)}, such as {example_cell(table, at)}, "
            "never end in 60 to 99, so they are not seconds but a clock without its colons. Write them like "
            "08:30:00."
        )


def _midnight_of(text: str) -> int | None:
    """Return the midnight of the date that a text contains, in seconds since 1970."""
    if found := _DATE_IN_NAME.search(text):
        try:
            return (datetime.date(*map(int, found.groups())) - datetime.date(1970, 1, 1)).days * DAY_S
        except ValueError:
            pass
    return None


def _is_named(table: Table, at: int, pattern: str) -> bool:
    return bool(table.names and re.search(pattern, squash(table.names[at])))


def kind_of_column(table: Table, at: int) -> TimeKind | None:
    """Return the kind of time that a column holds in the sample."""
    return kind_of_time(filled_cells(table, at))


def _column(table: Table, at: int) -> pl.Series:
    return pl.Series([row[at] or None for row in table.sample], dtype=pl.String)


def sample_seconds(table: Table, at: int) -> pl.Series:
    """Return the sample's times in seconds. They are good enough to compare the times within one row."""
    if (kind := kind_of_column(table, at)) in DATELESS:
        return parse_clock(_column(table, at), kind)
    return parse_moments(_column(table, at), any_order, serial=kind == "serial")["at"]


def any_order(dates: pl.DataFrame) -> DateOrder:
    """Return the order of day and month that fits the most dates, for when it hardly matters."""
    return max(ORDER_NAMES, key=lambda order: dates[order].count())


def _lengths_s(table: Table, positions: Positions) -> pl.Series:
    if "dropoff_time" not in positions:
        return pl.Series([None] * len(table.sample), dtype=pl.Int64)
    return sample_seconds(table, positions["dropoff_time"]) - sample_seconds(table, positions["pickup_time"])


def _is_mostly_before(table: Table, one: int, other: int) -> bool:
    if (kind_of_column(table, one) in DATED) != (kind_of_column(table, other) in DATED):
        return False
    apart_s = sample_seconds(table, one) - sample_seconds(table, other)
    return bool((apart_s < 0).sum() > (apart_s > 0).sum())


def _lie_on_grid(table: Table, at: int, step_s: int) -> bool:
    return bool((sample_seconds(table, at) % step_s == 0).all())
