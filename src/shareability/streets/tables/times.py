"""A network's own travel times: by hour, or one for the whole day, or from speeds."""

import re

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Floats
from shareability.streets.network import HOURS, DayType
from shareability.streets.reading import Reading
from shareability.streets.tables.columns import choose
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet, as_numbers, squash

_PREFIXES: dict[DayType, str] = {"weekday": "", "saturday": "sat_", "sunday": "sun_"}
TIME_COLUMNS = {day: [f"{prefix}t{hour:02}" for hour in range(HOURS)] for day, prefix in _PREFIXES.items()}
SECONDS_CURE = "Give times in seconds, 0 or more."

_SECONDS_PER = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0}
_TIME_UNITS = {
    spelling: unit
    for unit, spellings in {
        "seconds": "s sec secs seconds",
        "minutes": "min mins minutes",
        "hours": "h hr hours",
    }.items()
    for spelling in spellings.split()
}
_FREE_FLOW_STEMS = ("freeflowtraveltime", "freeflowtime", "fftt", "vdffftt")
_TIME_STEMS = ("traveltime", "traveltim", "drivetime", "time", "duration", "tt", *_FREE_FLOW_STEMS)
_TIME_NAMES = (
    {
        stem + joint + name: unit
        for stem in _TIME_STEMS
        for name, unit in _TIME_UNITS.items()
        for joint in ("", "in")
    }
    | dict.fromkeys(_TIME_STEMS)
    | {"seconds": "seconds", "minutes": "minutes", "costs": "seconds"}
)
M_S_PER = {"km/h": 1 / 3.6, "mph": 0.44704, "m/s": 1.0}
SPEED_UNITS = {
    spelling: unit
    for unit, spellings in {
        "km/h": "kmh kph kmph kmhr kmperhour kilometerperhour kilometersperhour kilometresperhour",
        "mph": "mph mih mileperhour milesperhour",
        "m/s": "ms mps meterpersecond meterspersecond metrespersecond",
    }.items()
    for spelling in spellings.split()
}
_SPEED_STEMS = ("speed", "avgspeed", "meanspeed", "freespeed", "freeflowspeed", "ffspeed")
_SPEED_NAMES = (
    {stem + name: unit for stem in _SPEED_STEMS for name, unit in SPEED_UNITS.items()}
    | dict.fromkeys(_SPEED_STEMS)
    | {name: SPEED_UNITS[name] for name in ("kmh", "kph", "mph")}
)
# The typical speed of any street network. The range is narrower than the 60 between two units of time.
_SLOWEST_KMH, _FASTEST_KMH = 2.5, 140
# With more gaps than this, a column is not the network's times.
_MOST_GAPS = 0.1


def own_times_s(
    links: Sheet, length_m: Floats, is_open: Bools, conventions: Conventions, reading: Reading
) -> dict[DayType, Floats]:
    """By day type, a (links, 24) array of seconds. Empty if the map has no times."""
    if hourly := _hourly_times_s(links, is_open):
        return {
            day_type: times * np.reshape(conventions.share, (-1, 1)) for day_type, times in hourly.items()
        }
    named = reading.settings.columns
    times_s = None
    if (named.time or not named.speed) and (column := choose(links, "time", _TIME_NAMES, reading)):
        times_s = _from_times(links, column, length_m, is_open, conventions, reading)
    if times_s is None and (column := choose(links, "speed", _SPEED_NAMES, reading)):
        times_s = _from_speeds(links, column, length_m, is_open, conventions, reading)
    return {} if times_s is None else {"weekday": np.repeat(times_s.round(3)[:, None], HOURS, axis=1)}


def _hourly_times_s(links: Sheet, is_open: Bools) -> dict[DayType, Floats]:
    times_s = {}
    for day_type, names in TIME_COLUMNS.items():
        columns = links.matching(map(squash, names))
        if 0 < len(columns) < HOURS:
            absent = next(name for name in names if not links.matching([squash(name)]))
            raise links.missing(absent, f"{names[0]} to {names[-1]}")
        if columns:
            hours = [links.numbers(column, SECONDS_CURE, required=is_open) for column in columns[:HOURS]]
            times_s[day_type] = np.column_stack(hours)
    return times_s


def _from_times(
    links: Sheet, column: str, length_m: Floats, is_open: Bools, conventions: Conventions, reading: Reading
) -> Floats | None:
    values = links.numbers(column, SECONDS_CURE, required=False) * conventions.share
    if _has_too_many_gaps(column, values, is_open, reading, is_speed=False):
        return None
    moving = is_open & (values > 0) & (length_m > 0)
    per_unit_m = float(np.median(length_m[moving] / values[moving])) if moving.any() else np.inf
    values[links.may_be_thousands(column) & (length_m > 100 * per_unit_m * values)] *= 1000
    speeds_kmh = {unit: 3.6 * per_unit_m / seconds for unit, seconds in _SECONDS_PER.items()}
    fitting = next((unit for unit, kmh in speeds_kmh.items() if _SLOWEST_KMH <= kmh <= _FASTEST_KMH), None)
    stated = _TIME_NAMES.get(squash(column))
    unit = stated or fitting or "seconds"
    if unit != fitting:
        reading.warn(
            "street-units",
            f"read as {unit}, '{column}' makes the typical speed {speeds_kmh[unit]:,.1f} km/h, so every time "
            "is likely wrong. End its name in _s, _min or _h, or list it in streets.columns.ignore.",
        )
    elif not stated and unit != "seconds":
        reading.note(
            "street-units",
            f"'{column}' was read as {unit}, which makes the typical speed {speeds_kmh[unit]:.0f} km/h.",
        )
    # OSMnx works out `travel_time` from `speed_kph`, which it takes from the speed limits.
    derived_from = links.matching(["speedkph"])
    links.taken.update(derived_from)
    if derived_from or squash(column).startswith(_FREE_FLOW_STEMS):
        _note_free_flow(f"'{column}'", reading)
    return _filled(values * _SECONDS_PER[unit], column, length_m, is_open, reading)


def _from_speeds(
    links: Sheet, column: str, length_m: Floats, is_open: Bools, conventions: Conventions, reading: Reading
) -> Floats | None:
    # A cell may name its unit, as in "25 mph". Of a list of speeds, the first stands for the link.
    cells = links.words(column).str.extract_groups(
        r"^[\['\s]*(?<number>[\d.,]*\d(?:e[-+]?\d+)?)\s*(?<unit>[a-z/]*)"
    )
    values = as_numbers(cells.struct["number"])
    values[values <= 0] = np.nan
    if _has_too_many_gaps(column, values, is_open, reading, is_speed=True):
        return None
    in_cells = (
        cells.struct["unit"]
        .str.replace("/", "")
        .replace_strict(SPEED_UNITS, default=None, return_dtype=pl.String)
    )
    unit = reading.settings.speed_unit or _SPEED_NAMES.get(squash(column)) or conventions.speed_unit
    reading.used.add("speed_unit")
    if unit is None and in_cells.count():
        # As in OSM, where only miles are spelt out.
        unit = (
            "km/h" if in_cells.filter(is_open & ~np.isnan(values)).has_nulls() else in_cells.drop_nulls()[0]
        )
    elif unit is None:
        unit = "km/h"
        reading.warn(
            "street-units",
            f"'{column}' names no unit and was read as km/h. If it is in another, every time is wrong. "
            "Set streets.speed_unit to km/h, mph or m/s.",
        )
    speeds_m_s = values * in_cells.fill_null(unit).replace_strict(M_S_PER, return_dtype=pl.Float64).to_numpy()
    typical_kmh = 3.6 * float(np.nanmedian(speeds_m_s[is_open]))
    if not _SLOWEST_KMH <= typical_kmh <= _FASTEST_KMH:
        reading.warn(
            "street-units",
            f"read as {unit}, '{column}' is typically {typical_kmh:,.1f} km/h, so every time is likely "
            "wrong. Set streets.speed_unit, or list the column in streets.columns.ignore.",
        )
    _note_free_flow(f"lengths over '{column}', in {unit}", reading)
    return _filled(length_m / speeds_m_s, column, length_m, is_open, reading)


def _note_free_flow(times: str, reading: Reading) -> None:
    reading.note(
        "street-times",
        f"its own times ({times}) are taken to be those of free flow, and hold at every hour. Real traffic "
        "is slower, which leaves less room to share. If the trips have durations, travel.method=smooth "
        "estimates times from them instead.",
    )


def _has_too_many_gaps(
    column: str, values: Floats, is_open: Bools, reading: Reading, *, is_speed: bool
) -> bool:
    gaps = float(np.isnan(values[is_open]).mean())
    if gaps > _MOST_GAPS:
        (reading.note if is_speed or re.search("ff|free", column) else reading.warn)(
            "unused-column",
            f"'{column}' was not used, since {gaps:.0%} of the links have no number there. To use it, fill "
            "it in.",
        )
    return gaps > _MOST_GAPS


def _filled(times_s: Floats, column: str, length_m: Floats, is_open: Bools, reading: Reading) -> Floats:
    gaps = np.isnan(times_s)
    if not (gaps & is_open).any():
        return times_s
    known = is_open & ~gaps & (length_m > 0)
    pace = float(np.median(times_s[known] / length_m[known])) if known.any() else 0.0
    reading.warn(
        "street-times",
        f"{(gaps & is_open).sum():,} of {is_open.sum():,} links have no usable '{column}', and were given "
        "the typical speed of the others. Fill them in, or remove those that are closed.",
    )
    return np.where(gaps, length_m * pace, times_s)
