"""Read each link's length in metres. The coordinates show the unit, and whether the lengths are possible."""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Bools, Floats
from shareability.errors import InputError
from shareability.streets.context import MapContext
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet, as_numbers, squash
from shareability.streets.tables.units import IN_WORDS, LENGTH_NAMES, METRES_PER

# A link's detour is its length over its span. Rounding can make a straight link a little short.
_MIN_DETOUR, _MAX_DETOUR = 0.8, 2.6
# At least a quarter of the links of a real map are nearly straight, and most are not far from it.
_MAX_DETOUR_OF_STRAIGHTEST, _MAX_USUAL_DETOUR = 1.25, 1.6
# A node may be drawn this far from its true place, so only longer links are evidence on their own.
_POSITION_ERROR_M = 50
_MAX_SHARE_OF_MISFITS = 0.05
_CURE = "Set streets.length_unit to m, km, ft or mi, or check the coordinate system."


class Spans(NamedTuple):
    """The length of each link by its coordinates: along its line, or else straight between its ends."""

    metres: Floats
    on_map: Floats | None
    """The same in the units of a projected map."""


def read_lengths_m(
    links: Sheet, spans: Spans, is_open: Bools, conventions: Conventions, context: MapContext
) -> Floats:
    """Return the lengths that the map states, with NaN for the links that must be measured instead."""
    unknown = np.full(len(links), np.nan)
    if not links.column("length") and context.settings.detect and not conventions.is_drawn:
        _detect_column_by_content(links, spans, context)
    column = links.column("length")
    if column is None:
        return unknown
    required = is_open.copy()
    if conventions.lengths_are_optional:
        required &= links.words(column).is_not_null().to_numpy()
    values = links.numbers(column, "Give lengths as numbers, 0 or more.", required=required)
    values *= conventions.share
    if context.is_stored and column == "length_m":
        links.units[column] = "m"
        return values

    is_comparable = is_open & ~np.isnan(values) & (spans.metres > 0)
    if is_comparable.any() and (values[is_comparable] == 0).mean() > 0.5:
        _measure_instead(links, column, f"'{column}' is 0 for most links", context)
        return unknown
    is_evidence = is_comparable & (values > 0)
    if is_evidence.any():
        per_metre = values / np.where(is_evidence, spans.metres, np.nan)
        values[links.may_be_thousands(column) & (per_metre < np.nanquantile(per_metre, 0.75) / 100)] *= 1000
    unit = context.settings.length_unit or _find_unit(links, values, spans, is_evidence, conventions, context)
    if unit is None:
        return unknown
    context.settle("length_unit", unit)
    links.units[column] = unit
    length_m = values * (
        _metres_per_map_unit(links, spans, is_evidence) if unit == "map" else METRES_PER[unit]
    )
    if is_evidence.any():
        _check_against_spans(links, length_m, spans.metres, is_comparable, context)
    return length_m


def _detect_column_by_content(links: Sheet, spans: Spans, context: MapContext) -> None:
    """Take a column of any name as the lengths, if nearly all its values are the links' spans in metres."""
    is_long = spans.metres > _POSITION_ERROR_M
    for column in links.unassigned() if is_long.any() else ():
        detours = as_numbers(links.cells[column])[is_long] / spans.metres[is_long]
        if (detours > 0.97).mean() > 0.95 and (np.abs(detours - 1) < 0.03).mean() > 0.5:
            links.assign("length", column)
            context.note(
                "guessed-columns",
                f"'{column}' was read as the lengths, since it agrees with the coordinates. "
                "streets.columns.length names another column.",
            )
            return


def _find_unit(
    links: Sheet,
    values: Floats,
    spans: Spans,
    is_evidence: Bools,
    conventions: Conventions,
    context: MapContext,
) -> str | None:
    """Return the unit of the lengths, or None if the lines are to be measured in their place."""
    column = links.roles["length"][0]
    stated = LENGTH_NAMES.get(squash(column)) or conventions.stated_length_unit
    expected = stated or conventions.usual_length_unit
    if not expected:
        context.require_detection("length_unit", f"the unit of '{column}'")
    if not (is_evidence.any() and context.settings.detect):
        return expected or "m"
    if stated == "m":
        cure = (
            "The link's ends are hundreds of times further apart. Give metres, with no thousands separator."
        )
        links.refuse_any(is_evidence & (values < spans.metres / 500), column, cure)
    if _is_measured_on_map(links, values, spans, is_evidence):
        context.note(
            "street-units",
            f"'{column}' was measured on the projected map, where a unit is "
            f"{_metres_per_map_unit(links, spans, is_evidence):.3f} m on the ground, and was converted. To "
            "keep it as written, set streets.length_unit to m.",
        )
        return "map"

    per_metre = values[is_evidence] / spans.metres[is_evidence]
    fitting = _fitting_unit(per_metre)
    if fitting and not stated:
        if fitting != (expected or "m"):
            message = f"'{column}' was read as {IN_WORDS[fitting]}, which agrees with the coordinates."
            context.note("street-units", message)
        return fitting
    detour = float(np.median(per_metre)) * METRES_PER[expected or "m"]
    if expected and 0.5 <= detour <= _MAX_DETOUR and (fitting in (None, expected) or expected == "m"):
        return expected
    misfit = _describe_misfit(column, expected or "m", detour, fitting)
    if conventions.is_drawn:
        _measure_instead(links, column, misfit, context)
        return None
    if expected is None or (expected != "m" and not 0.05 < detour < 20):
        first = int(np.flatnonzero(is_evidence)[0])
        example = f"{links.cells[column][first]!r} for ends that are {spans.metres[first]:,.0f} m apart"
        raise InputError(f"{links.name}: {misfit}. For example, it is {example}. {_CURE}")
    return expected


def _fitting_unit(per_metre: Floats) -> str | None:
    """Find the unit in which the lengths agree with the spans. `per_metre` is each length over its span."""
    straightest, typical = np.quantile(per_metre, [0.25, 0.5])
    units = sorted(METRES_PER, key=METRES_PER.__getitem__)
    possible = [unit for unit in units if _MIN_DETOUR <= typical * METRES_PER[unit] <= _MAX_DETOUR]
    # Where the nodes are placed only roughly, many links are shorter than their spans in every possible unit.
    likely = [unit for unit in possible if straightest * METRES_PER[unit] >= _MIN_DETOUR]
    return next(iter(likely or possible), None)


def _metres_per_map_unit(links: Sheet, spans: Spans, is_evidence: Bools) -> float:
    if spans.on_map is None or not is_evidence.any():
        raise InputError(
            f"{links.name}: is not a projected map, so streets.length_unit cannot be map. {_CURE}"
        )
    return float(np.median(spans.metres[is_evidence] / spans.on_map[is_evidence]))


def _is_measured_on_map(links: Sheet, values: Floats, spans: Spans, is_evidence: Bools) -> bool:
    """Whether the lengths were measured in a projection that stretches them, as Mercator's does."""
    if spans.on_map is None:
        return False
    scale = _metres_per_map_unit(links, spans, is_evidence)
    is_stretched = all(abs(scale / metres - 1) >= 0.02 for metres in METRES_PER.values())
    straightest = np.quantile(values[is_evidence] / spans.on_map[is_evidence], 0.25)
    return bool(is_stretched and abs(straightest - 1) < 0.004)


def _measure_instead(links: Sheet, column: str, reason: str, context: MapContext) -> None:
    links.assign("length")
    links.set_aside.add(column)
    context.note("street-units", f"{reason}. The links were measured instead.")


def _describe_misfit(column: str, unit: str, detour: float, fitting: str | None) -> str:
    misfit = (
        f"read as {IN_WORDS.get(unit, 'units of the map')}, '{column}' is {detour:.4g} times the distance "
        "between a link's ends"
    )
    return f"{misfit}, and it would fit as {IN_WORDS[fitting]}" if fitting and fitting != unit else misfit


def _check_against_spans(
    links: Sheet, length_m: Floats, span_m: Floats, is_comparable: Bools, context: MapContext
) -> None:
    """Warn of lengths that no street between those coordinates would have, however the unit was found."""
    column = links.roles["length"][0]
    unit = links.units[column]
    detours = length_m[is_comparable] / span_m[is_comparable]
    straightest, typical = np.quantile(detours, [0.25, 0.5])
    # A user who states the unit may have a coarse network, in which no link is straight.
    is_never_straight = straightest > _MAX_DETOUR_OF_STRAIGHTEST and not context.settings.length_unit
    if is_never_straight or not _MIN_DETOUR <= typical <= _MAX_USUAL_DETOUR:
        misfit = _describe_misfit(column, unit, typical, _fitting_unit(detours / METRES_PER.get(unit, 1)))
        effect = "Kilometres, and any times that follow from them, may be off by as much."
        context.warn("street-units", f"{misfit}. {effect} {_CURE}")
        return

    is_long = is_comparable & (span_m > _POSITION_ERROR_M)
    is_short = is_long & (length_m < _MIN_DETOUR * span_m)
    is_winding = is_long & (length_m > _MAX_DETOUR * span_m)
    is_impossible = is_long & (length_m < span_m / 2 - _POSITION_ERROR_M / 2)
    tolerated = _MAX_SHARE_OF_MISFITS * is_long.sum()
    if is_impossible.any() or is_short.sum() > tolerated:
        rows, fault = np.flatnonzero(is_short), "shorter than the distance between their ends"
    elif is_winding.sum() > max(tolerated, 3):
        rows, fault = np.flatnonzero(is_winding), f"over {_MAX_DETOUR} times the distance between their ends"
    else:
        return
    worst = rows[np.abs(length_m - span_m)[rows].argmax()]
    context.warn(
        "street-units",
        f"by '{column}', {len(rows):,} links are {fault}, which distorts routes. Data row "
        f"{links.file_rows[worst] + 1} has {length_m[worst]:,.0f} m for ends that are {span_m[worst]:,.0f} m "
        "apart. Check the lengths, their unit (streets.length_unit) and the places of the nodes.",
    )
