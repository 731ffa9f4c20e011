"""Recognise columns by what they hold, where there is no header or its names say nothing."""

import re
from collections.abc import Collection
from statistics import median

from shareability.errors import InputError
from shareability.files.table import Table
from shareability.trips.read.context import ReadContext
from shareability.trips.read.detect.names import all_named_for, side_of
from shareability.trips.read.geometry import kind_of_geometry
from shareability.trips.read.layout import ENDS, LOCATION_ROLES, Positions, filled_cells, sample_numbers

_PRECISE = re.compile(r"[-+−]?\d{1,3}[.,]\d{3,}")
_HASH = re.compile(r"[0-9A-Fa-f]{32,}")


def guess_places(table: Table, context: ReadContext) -> Positions:
    """Find both ends in four columns of degrees or in geometries, or a trace's point in two columns."""
    found = [at for at in range(table.width) if _holds_degrees(table, at)]
    middle = {at: median(sample_numbers(table, at)) for at in found}
    if len(found) == 2 and abs(middle[found[0]] - middle[found[1]]) > 1:
        lat, lon = found if _is_latitude_first(table, *found, context=context) else found[::-1]
        return {"pickup_lat": lat, "pickup_lon": lon}
    if len(found) != 4:
        return _guess_geometries(table)
    first, *others = found
    twin = min(others, key=lambda at: abs(middle[at] - middle[first]))
    second, last = (at for at in others if at != twin)
    if abs(middle[first] - middle[twin]) > 1 or abs(middle[second] - middle[last]) > 1:
        return {}
    if _is_latitude_first(table, first, second, context=context):
        one, other = _pickup_first(table, [(first, second), (twin, last)])
    else:
        one, other = _pickup_first(table, [(second, first), (last, twin)])
    return dict(zip(LOCATION_ROLES["gps"], (*one, *other), strict=True))


def guess_vehicle(table: Table) -> Positions:
    """Take a first column of hashes as an anonymised vehicle ID, unless the hashes all differ."""
    cells = table.cells(0)
    next_is_hash = table.width > 1 and any(map(_HASH.fullmatch, table.cells(1)))
    # In a short sample every cab may differ, but then the driver's hash stands beside it.
    if cells and all(map(_HASH.fullmatch, cells)) and (next_is_hash or len(set(cells)) < len(cells)):
        return {"vehicle": 0}
    return {}


def guess_flag(table: Table, taken: Collection[int]) -> Positions:
    """Find a trace's flag: the last column of 0 and 1, or else the last column of numbers up to 3."""
    values = {at: set(table.cells(at)) for at in range(table.width) if at not in taken}
    found = [at for at in values if values[at] and values[at] <= {"0", "1", "2", "3"}]
    # A first column is more likely the cab, and an unknown name is no evidence.
    found = [at for at in found if values[at] >= {"0", "1"} or (at and not table.names)]
    found = [at for at in found if at not in all_named_for("vehicle", table.names)]
    return {"occupied": max(found, key=lambda at: (values[at] == {"0", "1"}, at))} if found else {}


def guess_cab(table: Table, taken: Collection[int]) -> Positions:
    """Find a trace's cab: a column of labels before or among those of time and place.

    A column that only numbers the rows is not taken.
    """
    for at in (at for at in range(max(taken)) if at not in taken):
        cells = table.cells(at)
        is_named = table.names and not re.search(r"(?i)id|no|nr|num|name|^\W*$", table.names[at])
        counts_rows = len(cells) > 1 and len(set(cells)) == len(cells) and not _shares_times(table, taken)
        if cells and not is_named and not counts_rows and not any(map(_PRECISE.fullmatch, cells)):
            return {"vehicle": at}
    return {}


def _shares_times(table: Table, taken: Collection[int]) -> bool:
    """Return whether many cabs report at once, in which case the first rows may all be of different cabs."""
    times = [table.cells(at) for at in taken if re.search(r":|^\d{9}", table.sample[0][at])]
    return any(len(set(cells)) < len(cells) / 2 for cells in times)


def _guess_geometries(table: Table) -> Positions:
    kinds = {at: kind_of_geometry(filled_cells(table, at)) for at in range(table.width)}
    points, lines = ([at for at in kinds if kinds[at] == kind] for kind in ("point", "line"))
    if len(points) == 2:
        ordered = _pickup_first(table, [(at,) for at in points])
        return {f"{end}_point": at for end, (at,) in zip(ENDS, ordered, strict=True)}
    if len(lines) == 1:
        return {"route": lines[0]}
    return {"pickup_point": points[0]} if len(points) == 1 else {}


def _pickup_first(table: Table, ends: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    def lateness(end: tuple[int, ...]) -> int:
        sides = [side_of(table.names[at]) for at in end] if table.names else []
        return sides.count("dropoff") - sides.count("pickup")

    return sorted(ends, key=lateness)


def _is_latitude_first(table: Table, first: int, second: int, *, context: ReadContext) -> bool:
    named = [bool(table.names and re.search("(?i)lat|纬", table.names[at])) for at in (first, second)]
    if named[0] != named[1]:
        return named[0]
    one, other = (median(sample_numbers(table, at)) for at in (first, second))
    if (order := context.is_latitude_first(one, other)) is None:
        raise InputError(
            f"{table.name}: columns {first + 1} and {second + 1} hold coordinates ({one:.3f}, {other:.3f}), "
            "but nothing says which is the latitude. Set trips.latitude_first to true or false, or add a "
            "header with names such as pickup_lat."
        )
    return order


def _holds_degrees(table: Table, at: int) -> bool:
    cells = [cell for cell in filled_cells(table, at) if cell.strip("0.,")]
    numbers = sample_numbers(table, at)
    if not numbers or sum(bool(_PRECISE.fullmatch(cell)) for cell in cells) * 2 <= len(cells):
        return False
    # Fares and distances can be as precise, but they do not huddle around one value.
    middle = median(numbers)
    return abs(middle) <= 180 and sum(abs(number - middle) < 0.3 for number in numbers) > 0.8 * len(numbers)
