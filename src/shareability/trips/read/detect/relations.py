"""Recognise a column, whatever its name, by how its values relate to the other columns of the first rows."""

from collections import defaultdict

import numpy as np
import polars as pl

from shareability.common.arrays import Floats
from shareability.files.numbers import parse_numbers
from shareability.files.table import Table
from shareability.trips.read.layout import LOCATION_ROLES, Positions, sample_numbers

_FEWEST_ROWS = 12


def runs_with_clock(table: Table, at: int, clock: int) -> bool:
    """Return whether plain numbers rise one for one with those of `clock`, so that they are times too."""
    numbers, times = _complete(_numbers(table, at), _numbers(table, clock))
    if _correlation(numbers, times) < 0.8:
        return False
    return bool(0.7 < numbers.std() / times.std() < 1.5)


def is_part_of_duration(table: Table, at: int, positions: Positions, durations_s: pl.Series) -> bool:
    """Return whether a column splits each duration into a wait and a drive.

    That is so if the column, or what it leaves of the duration, fits the distances clearly better than the
    whole duration does.
    """
    part, whole_s, distance = _complete(
        _numbers(table, at), durations_s.cast(pl.Float64).to_numpy(), _distances(table, positions)
    )

    def misfit(seconds: Floats) -> float:
        return 1 - max(_correlation(seconds, distance), 0) ** 2

    for unit_s in (1, 60) if len(part) >= _FEWEST_ROWS else ():
        part_s = part * unit_s
        if np.mean((part_s >= 0) & (part_s <= whole_s)) < 0.95 or part_s.mean() < 30:
            continue
        # A fare or a distance in kilometres also fits the distances, and is about as large as minutes are.
        drives_s = [whole_s - part_s, part_s] if unit_s == 1 else [whole_s - part_s]
        if min(map(misfit, drives_s)) < 0.7 * misfit(whole_s):
            return True
    return False


def grows_with_distance(table: Table, at: int, positions: Positions) -> bool:
    """Return whether a column measures the trip's length in some way, as a fare does."""
    return _correlation(*_complete(_numbers(table, at), _distances(table, positions))) > 0.6


def find_reversed_amounts(table: Table, positions: Positions) -> int | None:
    """Find a column in which a row has the negative of another row with the same start and places."""
    own = [at for role, at in positions.items() if role.startswith(("pickup", "dropoff", "route"))]
    copies = [rows for rows in _group_rows(table, own) if len(rows) > 1]
    for at in range(table.width) if copies else ():
        amounts = _numbers(table, at)
        is_reversed = any(
            amount < 0 and -amount in amounts[rows] for rows in copies for amount in amounts[rows]
        )
        if is_reversed and np.median(sample_numbers(table, at) or [0]) > 0:
            return at
    return None


def find_paired_stops(table: Table, positions: Positions) -> int | None:
    """Find a column of two values, such as "in" and "out", of which each ID of another column has both."""
    others = [at for at in range(table.width) if at not in positions.values()]
    events = [at for at in others if len(set(table.cells(at))) == 2]
    for at in others if events else ():
        groups = _group_rows(table, [at])
        pairs = [[table.sample[row] for row in rows] for rows in groups if len(rows) == 2]
        if len(pairs) < 5 or max(map(len, groups)) > 2:
            continue
        for event in events:
            orders = {(first[event], second[event]) for first, second in pairs}
            if len(orders) == 1 and len(set(orders.pop())) == 2:
                return event
    return None


def _group_rows(table: Table, columns: list[int]) -> list[list[int]]:
    """Return the numbers of the sample's rows, in groups that agree in the `columns`."""
    groups = defaultdict(list)
    for number, row in enumerate(table.sample):
        groups[tuple(row[at] for at in columns)].append(number)
    return list(groups.values())


def _distances(table: Table, positions: Positions) -> Floats:
    """Return the straight lines of the sample's trips in any unit, or NaN if they have no coordinates."""
    if not positions.keys() >= set(LOCATION_ROLES["gps"]):
        return np.full(len(table.sample), np.nan)
    from_y, from_x, to_y, to_x = (_numbers(table, positions[role]) for role in LOCATION_ROLES["gps"])
    # Degrees of longitude are shorter than degrees of latitude. Projected coordinates are not.
    x_scale = np.where(np.abs(from_y) <= 90, np.cos(np.radians(from_y)), 1)
    has_fix = (from_y != 0) & (to_y != 0)
    return np.where(has_fix, np.hypot(to_y - from_y, (to_x - from_x) * x_scale), np.nan)


def _numbers(table: Table, at: int) -> Floats:
    return parse_numbers(pl.Series([row[at] or None for row in table.sample], dtype=pl.String)).to_numpy()


def _complete(*columns: Floats) -> list[Floats]:
    """Keep the rows in which no column is NaN."""
    is_complete = np.isfinite(columns).all(axis=0)
    return [column[is_complete] for column in columns]


def _correlation(one: Floats, other: Floats) -> float:
    if len(one) < _FEWEST_ROWS or not np.ptp(one) or not np.ptp(other):
        return 0
    return float(np.corrcoef(one, other)[0, 1])
