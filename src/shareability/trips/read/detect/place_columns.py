"""Find the columns that say where trips start and end."""

from collections import Counter
from collections.abc import Callable
from statistics import median

import polars as pl

from shareability.errors import InputError
from shareability.files.numbers import parse_numbers
from shareability.files.table import Table
from shareability.trips.read.context import ReadContext
from shareability.trips.read.detect.names import all_named_for, columns_named_for
from shareability.trips.read.geometry import kind_of_geometry
from shareability.trips.read.layout import (
    ENDS,
    LOCATION_ROLES,
    Positions,
    example_cell,
    filled_cells,
    list_columns,
    name_column,
    sample_numbers,
)
from shareability.trips.read.times import kind_of_time

COORDINATE_ROLES = (*LOCATION_ROLES["gps"], "pickup_point", "dropoff_point", "route")
PLACE_ROLES = (*COORDINATE_ROLES, *LOCATION_ROLES["node"], *LOCATION_ROLES["zone"])


def find_places(table: Table, stated: Positions, context: ReadContext) -> Positions:
    """Find the columns of places by the settings and by their names. The result may lack an end.

    Coordinates go before nodes, and nodes before zones.
    """
    zones = _zones(table, stated, context)
    nodes = {
        role: at for role, at in _nodes(table, stated).items() if role in stated or at not in zones.values()
    }
    kinds = [_coordinates(table, stated), nodes, zones]
    best = max(
        [each for each in kinds if each.keys() & stated.keys()] or kinds,
        key=lambda each: (has_both_ends(each), any(map(table.cells, each.values())), bool(each)),
    )
    # With shapes at hand, an end that lacks coordinates can still be placed.
    return best | zones if context.zones and best is kinds[0] and has_both_ends(zones) else best


def has_both_ends(positions: Positions) -> bool:
    """Return whether the columns place both the pickup and the drop-off."""
    return all(has_end(positions, end) for end in ENDS)


def has_end(positions: Positions, end: str) -> bool:
    """Return whether the columns place one end."""
    whole = {"route", f"{end}_point", f"{end}_node", f"{end}_zone"}
    return bool(positions.keys() & whole) or positions.keys() >= {f"{end}_lat", f"{end}_lon"}


def are_centres(table: Table, positions: Positions) -> bool:
    """Return whether the coordinates stand for zones: their names say so, or a few points keep recurring."""
    columns = [
        [at for role, at in positions.items() if role in COORDINATE_ROLES and end in role] for end in ENDS
    ]
    if any(word in name_column(table, at).lower() for at in columns[0] for word in ("centr", "center")):
        return True
    points = Counter(tuple(row[at] for at in end) for end in columns for row in table.sample)
    counts = [count for point, count in points.items() if all(cell.strip("0.,") for cell in point)]
    return sum(counts) >= 10 and 2 * len(counts) < sum(counts)


def require_places(table: Table, positions: Positions, ends: tuple[str, ...]) -> None:
    """Raise if an end has no columns, or its coordinates are not numbers in the right order."""
    for end in (end for end in ends if not has_end(positions, end)):
        roles = next(
            (each for each in LOCATION_ROLES.values() if positions.keys() & each), LOCATION_ROLES["gps"]
        )
        missing = next(role for role in roles if end in role and role not in positions)
        cure = f"Set trips.columns.{missing} to the right one, or name it {missing}."
        if missing == "dropoff_lat":
            cure += " If its rows are points of a GPS trace, set trips.columns.occupied to the flag."
        raise InputError(f"{table.name}: has no column for {missing}. {list_columns(table)} {cure}")
    for at in (positions[role] for role in LOCATION_ROLES["gps"] if role in positions):
        if len(cells := filled_cells(table, at)) >= 3 and not parse_numbers(pl.Series(cells)).count():
            raise InputError(
                f"{table.name}: {name_column(table, at)} holds {cells[0][:40]!r}, which is not a number. "
                "Write coordinates as decimal degrees, such as -9.1393."
            )
    if "pickup_lat" in positions:
        lat, lon = (sample_numbers(table, positions[role]) for role in LOCATION_ROLES["gps"][:2])
        # One wild row in a very short table is a row to drop, not a layout to refuse.
        if len(lat) >= 3 and 90 < abs(median(lat)) <= 180 and abs(median(lon or [0])) <= 90:
            raise InputError(
                f"{table.name}: latitude and longitude look swapped, as "
                f"{name_column(table, positions['pickup_lat'])} is about {median(lat):.2f}. "
                "Name the right columns in trips.columns."
            )


def _coordinates(table: Table, stated: Positions) -> Positions:
    if "route" in stated:
        return {"route": stated["route"]}
    positions: Positions = {}
    for end in ENDS:
        axes = _one(table, f"{end}_lat", stated) | _one(table, f"{end}_lon", stated)
        point = _one(table, f"{end}_point", stated, lambda at: _geometry(table, at) == "point")
        positions |= point if point and (len(axes) < 2 or point.keys() & stated.keys()) else axes
    if has_both_ends(positions) or positions.keys() & stated.keys():
        return positions
    return _one(table, "route", stated, lambda at: _geometry(table, at) == "line") or positions


def _geometry(table: Table, at: int) -> str | None:
    return kind_of_geometry(filled_cells(table, at))


def _nodes(table: Table, stated: Positions) -> Positions:
    positions: Positions = {}
    for role in LOCATION_ROLES["node"]:
        positions |= _one(table, role, stated, lambda at: _holds_ids(table, at))
    return positions


def _holds_ids(table: Table, at: int) -> bool:
    """Return whether a column holds IDs and not times, since a name like "start" fits both.

    The IDs of OpenStreetMap look like Unix times, but as times they would lie years apart.
    """
    kind = kind_of_time(filled_cells(table, at))
    if kind == "unix" and name_column(table, at).lower() in ("'start'", "'end'"):
        numbers = sample_numbers(table, at)
        return max(numbers) > 1.03 * min(numbers)
    return kind not in ("moment", "date", "clock", "serial")


def _zones(table: Table, stated: Positions, context: ReadContext) -> Positions:
    """Find the columns of zones. If there are several kinds, take the kind whose IDs the shapes have."""
    positions = {}
    for end in ENDS:
        role = f"{end}_zone"
        found = all_named_for(role, table.names)
        if role in stated:
            positions[role] = stated[role]
        elif context.zones is None:
            positions |= {role: max(found, key=lambda at: len(table.cells(at)))} if found else {}
        else:
            # A name like "origin" fits a zone too, if most of its values have a shape.
            vague = all_named_for(f"{end}_point", table.names) + all_named_for(f"{end}_node", table.names)
            vague = [at for at in vague if "node" not in name_column(table, at).lower()]
            vague = [at for at in vague if at not in stated.values()]
            known = {at: context.zones.count_known(filled_cells(table, at)) for at in found + vague}
            found += [at for at in vague if 2 * known[at] > len(filled_cells(table, at))]
            positions |= {role: max(found, key=known.__getitem__)} if found else {}
    return positions


def _one(table: Table, role: str, stated: Positions, holds: Callable[[int], bool] | None = None) -> Positions:
    """Find the column for a role among those that `holds` accepts. Raise if two fit equally well."""
    if role in stated:
        return {role: stated[role]}
    for group in columns_named_for(role, table.names):
        if found := [at for at in group if holds is None or holds(at)]:
            best, *rivals = found
            if rival := next((at for at in rivals if table.cells(at) != table.cells(best)), None):
                raise two_fit(table, role, best, rival)
            return {role: best}
    return {}


def two_fit(table: Table, role: str, one: int, other: int) -> InputError:
    """Return the error that asks which of two columns is meant."""
    return InputError(
        f"{table.name}: both {name_column(table, one)} and {name_column(table, other)} could be {role}. "
        f"They hold {example_cell(table, one)!r} and {example_cell(table, other)!r}. "
        f"Set trips.columns.{role} to {one + 1} or {other + 1}."
    )
