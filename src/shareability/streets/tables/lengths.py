"""The length of each link in metres, whatever unit the map is in. The coordinates are the judge."""

import numpy as np

from shareability.common.arrays import Bools, Floats
from shareability.errors import InputError
from shareability.streets.reading import Reading
from shareability.streets.tables.columns import choose
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet, squash

METRES_PER = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}
LENGTH_UNITS = {
    spelling: unit
    for unit, spellings in {
        "m": "m metre metres meter meters",
        "km": "km kilometre kilometres kilometer kilometers",
        "ft": "ft foot feet",
        "mi": "mi mile miles",
    }.items()
    for spelling in spellings.split()
}
_IN_WORDS = {"m": "metres", "km": "kilometres", "ft": "feet", "mi": "miles"}
_STEMS = ("length", "linklength", "edgelength", "len", "distance", "dist")
_NAMES = (
    {
        stem + joint + name: unit
        for name, unit in LENGTH_UNITS.items()
        for stem in _STEMS
        for joint in ("", "in")
    }
    | dict.fromkeys(_STEMS)
    | {name: LENGTH_UNITS[name] for name in ("metres", "meters", "km", "kilometers", "feet", "miles")}
)
# A quarter of the links of any real map are nearly straight. Rounding can make them a little short.
_LEAST_DETOUR, _MOST_DETOUR = 0.8, 2.6
# Nodes can be drawn this far from where they are.
_TELLING_M = 100
_CURE = "Set streets.length_unit to m, km, ft or mi"


def length_column(links: Sheet, reading: Reading) -> str | None:
    """The column of lengths, if there is one."""
    return choose(links, "length", _NAMES, reading)


def lengths_m(
    links: Sheet,
    column: str,
    *,
    ground_m: Floats,
    on_map: Floats | None,
    is_open: Bools,
    conventions: Conventions,
    reading: Reading,
) -> Floats:
    """Metres, with NaN for a length that the map may leave out and does.

    `ground_m` is each link's length by its coordinates, and `on_map` the same in a projected map's own units.
    """
    required = is_open & (
        links.words(column).is_not_null().to_numpy() | (not conventions.lengths_are_optional)
    )
    values = (
        links.numbers(column, "Give lengths as numbers, 0 or more.", required=required) * conventions.share
    )
    if reading.is_stored and column == "length_m":
        return values
    stated = _NAMES.get(squash(column)) or conventions.stated_length_unit
    telling = is_open & (values > 0) & (ground_m > 0)
    if given := reading.settings.length_unit:
        reading.used.add("length_unit")
        return values * METRES_PER[given]
    if not telling.any():
        return values * METRES_PER[stated or "m"]
    per_metre = values / np.where(telling, ground_m, np.nan)
    values[links.may_be_thousands(column) & (per_metre < np.nanquantile(per_metre, 0.75) / 100)] *= 1000
    if stated == "m":
        cure = (
            "The link's ends are hundreds of times further apart. Give metres, with no thousands separator."
        )
        links.refuse_any(telling & (values < ground_m / 500), column, cure)
    if on_map is not None and (scale := _map_scale(values[telling], ground_m[telling], on_map[telling])):
        reading.note(
            "street-units",
            f"'{column}' was measured on the projected map, where a unit is {scale:.3f} m on the ground, and "
            "was converted. To keep it as written, set streets.length_unit to m.",
        )
        return values * scale
    typical = float(np.quantile(values[telling] / ground_m[telling], 0.25))
    unit = _choose_unit(links, column, typical, stated, conventions, reading)
    if unit is None:
        return np.full(len(links), np.nan)
    too_short = np.flatnonzero(telling & (values < typical * ground_m / 10) & (ground_m > _TELLING_M))
    if len(too_short):
        reading.warn(
            "street-units",
            f"{len(too_short):,} links, the first in data row {links.file_rows[too_short[0]] + 1}, are ten "
            f"times shorter by '{column}' than their ends are apart, so routes will favour them. Check their "
            "lengths and their nodes' places.",
        )
    return values * METRES_PER[unit]


def _map_scale(values: Floats, ground_m: Floats, on_map: Floats) -> float | None:
    """The metres in a unit, if lengths were measured in a projection that stretches them, like Mercator."""
    scale = float(np.median(ground_m / on_map))
    is_plain_unit = any(abs(scale / metres - 1) < 0.02 for metres in METRES_PER.values())
    return scale if abs(np.quantile(values / on_map, 0.25) - 1) < 0.004 and not is_plain_unit else None


def _choose_unit(
    links: Sheet,
    column: str,
    per_metre: float,
    stated: str | None,
    conventions: Conventions,
    reading: Reading,
) -> str | None:
    detours = {unit: per_metre * metres for unit, metres in METRES_PER.items()}
    fitting = [unit for unit, detour in detours.items() if _LEAST_DETOUR <= detour <= _MOST_DETOUR]
    best = min(fitting, key=detours.__getitem__, default=None)
    if best and not stated:
        if best != (conventions.usual_length_unit or "m"):
            reading.note(
                "street-units",
                f"'{column}' was read as {_IN_WORDS[best]}, the unit in which it agrees with the "
                "coordinates.",
            )
        return best
    unit = stated or conventions.usual_length_unit
    if unit and 0.5 <= detours[unit] <= _MOST_DETOUR and (best in (None, unit) or unit == "m"):
        return unit
    evidence = (
        f"read as {_IN_WORDS[unit or 'm']}, '{column}' is {detours[unit or 'm']:.4g} times the distance "
        "between "
        "a link's ends" + (f", and it would fit as {_IN_WORDS[best]}" if best else "")
    )
    if conventions.drawing:
        reading.note("street-units", f"{evidence}. The lines were measured instead.")
        return None
    if unit is None or (unit != "m" and not 0.05 < detours[unit] < 20):
        raise InputError(f"{links.name}: {evidence}. {_CURE}, or check the coordinate system.")
    reading.warn(
        "street-units",
        f"{evidence}. Kilometres, and any times that follow from them, are off by as much. "
        f"{_CURE}, or check the coordinate system.",
    )
    return unit
