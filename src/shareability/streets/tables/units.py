"""The units of lengths, times and speeds, and the names of columns that hold them."""

from collections.abc import Mapping

METRES_PER = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}
SECONDS_PER = {"s": 1.0, "min": 60.0, "h": 3600.0}
M_S_PER = {"km/h": 1 / 3.6, "mph": 0.44704, "m/s": 1.0}
IN_WORDS = {
    "m": "metres",
    "km": "kilometres",
    "ft": "feet",
    "mi": "miles",
    "s": "seconds",
    "min": "minutes",
    "h": "hours",
}


def _by_spelling(spellings: Mapping[str, tuple[str, ...]]) -> dict[str, str]:
    return {spelling: unit for unit, each in spellings.items() for spelling in each}


def _column_names(stems: tuple[str, ...], units: Mapping[str, str]) -> dict[str, str | None]:
    """Map each squashed name to the unit that it states. The names that state one come first."""
    endings = {joint + spelling: unit for spelling, unit in units.items() for joint in ("", "in")}
    with_unit = {stem + ending: unit for stem in stems for ending, unit in endings.items()}
    return {**with_unit, **dict.fromkeys(stems)}


LENGTH_UNITS = _by_spelling(
    {
        "m": ("m", "metre", "metres", "meter", "meters"),
        "km": ("km", "kilometre", "kilometres", "kilometer", "kilometers"),
        "ft": ("ft", "foot", "feet"),
        "mi": ("mi", "mile", "miles"),
    }
)
TIME_UNITS = _by_spelling(
    {"s": ("s", "sec", "secs", "seconds"), "min": ("min", "mins", "minutes"), "h": ("h", "hr", "hours")}
)
SPEED_UNITS = _by_spelling(
    {
        "km/h": (
            *("kmh", "kph", "kmph", "kmhr", "kmperhour"),
            *("kilometerperhour", "kilometersperhour", "kilometresperhour"),
        ),
        "mph": ("mph", "mih", "mileperhour", "milesperhour"),
        "m/s": ("ms", "mps", "meterpersecond", "meterspersecond", "metrespersecond"),
    }
)

FREE_FLOW_STEMS = ("freeflowtraveltime", "freeflowtime", "fftt", "vdffftt")
_LENGTH_STEMS = ("length", "linklength", "edgelength", "len", "distance", "dist")
# A shapefile cuts travel_time to ten letters.
_TIME_STEMS = ("traveltime", "traveltim", "drivetime", "time", "duration", "tt", *FREE_FLOW_STEMS)
_SPEED_STEMS = ("speed", "avgspeed", "meanspeed", "freespeed", "freeflowspeed", "ffspeed")

LENGTH_NAMES = _column_names(_LENGTH_STEMS, LENGTH_UNITS) | {
    name: LENGTH_UNITS[name] for name in ("metres", "meters", "km", "kilometers", "feet", "miles")
}
# pgRouting calls its times cost_s.
TIME_NAMES = _column_names(_TIME_STEMS, TIME_UNITS) | {"seconds": "s", "minutes": "min", "costs": "s"}
SPEED_NAMES = _column_names(_SPEED_STEMS, SPEED_UNITS) | {
    name: SPEED_UNITS[name] for name in ("kmh", "kph", "mph")
}
