"""Read a network's own travel times: by hour, as one time for the whole day, or from speeds."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Floats, Int64s
from shareability.streets.context import MapContext
from shareability.streets.network import HOURS, DayType, StreetGraph
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.layout import TIME_COLUMNS
from shareability.streets.tables.sheet import Sheet, as_numbers, squash
from shareability.streets.tables.units import (
    FREE_FLOW_STEMS,
    IN_WORDS,
    M_S_PER,
    SECONDS_PER,
    SPEED_NAMES,
    SPEED_UNITS,
    TIME_NAMES,
)

SECONDS_CURE = "Give times in seconds, 0 or more."
# The typical speed of any street network lies in this range. It spans less than the factor of 60 between two
# units of time, so at most one unit fits.
_SLOWEST_KMH, _FASTEST_KMH = 2.5, 140
# No car drives a link of this length faster than this. On a shorter link, rounding could explain it.
_LONG_LINK_M, _IMPOSSIBLE_KMH = 100, 200
# A column with more gaps than this is not taken as the network's times.
_MAX_SHARE_OF_GAPS = 0.1
# A number, a unit, or both. Of a list of speeds, the first stands for the link.
_SPEED_CELL = r"""^[\['"\s]*(?<number>[\d.,]*\d(?:e[-+]?\d+)?)?\s*(?<unit>[a-z/]*)"""


@dataclass(frozen=True, eq=False)
class TimeReader:
    """Reads the times of the directed segments that a table of links gives."""

    links: Sheet
    row: Int64s
    """For each segment, its row in `links`."""
    is_backward: Bools
    """For each segment, whether it runs from its row's end to its start."""
    is_open: Bools
    network: StreetGraph
    """The segments, which have no times yet."""
    conventions: Conventions
    context: MapContext

    def read(self) -> dict[DayType, Floats]:
        """Return a (segments, 24) array of seconds for each type of day. A map without times gives none."""
        if self.links.column("hourly_time"):
            return self._from_hourly_columns()
        times_s = None
        if column := self.links.column("time"):
            times_s = self._from_times(column)
        if times_s is not None:
            self.links.assign("speed")
        elif column := self.links.column("speed"):
            times_s = self._from_speeds(column)
        if times_s is None or column is None:
            return {}
        self._check_speeds(times_s, column)
        times_s = self._fill_gaps(times_s, column).round(3)
        return {"weekday": np.repeat(times_s[:, None], HOURS, axis=1)}

    def _times_as_written(self, column: str, *, required: Bools | bool = False) -> Floats:
        """Return a column of times by segment, in the unit in which it is written."""
        values = self.links.numbers(column, SECONDS_CURE, required=required) * self.conventions.share
        return np.asarray(values[self.row])

    def _from_hourly_columns(self) -> dict[DayType, Floats]:
        unit = self.context.settings.time_unit if not self.context.is_stored else None
        if unit:
            self.context.settle("time_unit", unit)
        is_needed = np.bincount(self.row[self.is_open], minlength=len(self.links)) > 0
        times_s = {}
        for day_type, names in TIME_COLUMNS.items():
            if columns := [column for name in names for column in self.links.matching([squash(name)])[:1]]:
                hours = [self._times_as_written(column, required=is_needed) for column in columns]
                times_s[day_type] = np.column_stack(hours) * SECONDS_PER[unit or "s"]
                self.links.units |= dict.fromkeys(columns, unit or "s")
        if not self.context.is_stored:
            self._check_typical_speed(
                next(iter(times_s.values())).mean(axis=1), self.links.roles["hourly_time"][0]
            )
        return times_s

    def _from_times(self, column: str) -> Floats | None:
        links, context = self.links, self.context
        values, may_be_thousands = self._times_as_written(column), links.may_be_thousands(column)[self.row]
        if backward := links.column("backward_time"):
            values = np.where(self.is_backward, self._times_as_written(backward), values)
            may_be_thousands = np.where(
                self.is_backward, links.may_be_thousands(backward)[self.row], may_be_thousands
            )
        if self._has_too_many_gaps(values, "time"):
            return None
        metres_per_unit = self._typical_speed(values)
        values[may_be_thousands & (self.network.length_m > 100 * metres_per_unit * values)] *= 1000

        unit = context.settings.time_unit or TIME_NAMES.get(squash(column))
        if unit is None:
            context.require_detection("time_unit", f"the unit of '{column}'")
            speeds_kmh = {each: 3.6 * metres_per_unit / seconds for each, seconds in SECONDS_PER.items()}
            unit = next(
                (each for each, kmh in speeds_kmh.items() if _SLOWEST_KMH <= kmh <= _FASTEST_KMH), "s"
            )
            if unit != "s":
                context.note(
                    "street-units",
                    f"'{column}' was read as {IN_WORDS[unit]}, which makes the typical speed "
                    f"{speeds_kmh[unit]:.0f} km/h.",
                )
        context.settle("time_unit", unit)
        links.units |= dict.fromkeys(filter(None, (column, backward)), unit)
        # OSMnx works out `travel_time` from `speed_kph`, which it takes from the speed limits.
        derived_from = [name for name in links.cells.columns if squash(name) == "speedkph"]
        links.set_aside.update(derived_from)
        if derived_from or squash(column).startswith(FREE_FLOW_STEMS):
            self._note_free_flow(f"'{column}'")
        return np.asarray(values * SECONDS_PER[unit])

    def _from_speeds(self, column: str) -> Floats | None:
        values, own_unit = _parse_speeds(self.links, column)
        values[values <= 0] = np.nan
        if self._has_too_many_gaps(values[self.row], "speed"):
            return None
        own_unit = own_unit.fill_null(self._units_in_another_column(values))[self.row]
        values = values[self.row]
        unit = self._find_speed_unit(column, values, own_unit)
        self.context.settle("speed_unit", unit)
        units = own_unit.fill_null(unit)
        self.links.units[column] = " and ".join(
            units.filter(self.is_open & ~np.isnan(values)).unique().sort()
        )
        self._note_free_flow(f"lengths over '{column}', in {self.links.units[column]}")
        speeds_m_s: Floats = values * units.replace_strict(M_S_PER, return_dtype=pl.Float64).to_numpy()
        return self.network.length_m / speeds_m_s

    def _units_in_another_column(self, speeds: Floats) -> pl.Series:
        """Return the unit that another column gives each speed, as in `mph` or, beside 25, `25 mph`."""
        links = self.links
        candidates = links.roles.get("speed_unit") or (
            links.unassigned() if self.context.settings.detect else []
        )
        for column in candidates:
            numbers, units = _parse_speeds(links, column)
            is_bare_unit = links.words(column).str.replace_all("/", "").is_in(list(SPEED_UNITS))
            # "ms" on its own could be anything, such as the state of Mississippi.
            is_about_speed = bool(links.column("speed_unit") or re.search("unit|uom|speed", column.lower()))
            applies = (numbers == speeds) | (is_bare_unit.fill_null(False).to_numpy() & is_about_speed)
            if units.filter(applies).count() > units.count() / 2:
                links.assign("speed_unit", column)
                return units.set(pl.Series(~applies), None)
        return pl.repeat(None, len(links), dtype=pl.String, eager=True)

    def _find_speed_unit(self, column: str, values: Floats, own_unit: pl.Series) -> str:
        """Return the unit of the speeds that have none of their own."""
        conventions, context = self.conventions, self.context
        if unit := context.settings.speed_unit or SPEED_NAMES.get(squash(column)) or conventions.speed_unit:
            return unit
        bare = values[self.is_open & ~np.isnan(values) & own_unit.is_null().to_numpy()]
        if not len(bare):
            return "km/h"
        context.require_detection("speed_unit", f"the unit of '{column}'")
        has_metric_lengths = self.links.units.get(self.links.column("length") or "") in ("m", "km")
        # In OSM only miles are spelt out. In GMNS the speeds follow the lengths.
        is_metric = (
            conventions.speed_follows_length and has_metric_lengths and not _signs_say_mph(self.network)
        )
        is_implied = own_unit.count() > 0 or is_metric
        likelier = _unit_of_round_limits(bare)
        if likelier or not is_implied:
            hint = (
                f" Values such as {np.median(bare):g} look like speed limits in {likelier}."
                if likelier
                else ""
            )
            context.warn(
                "street-units",
                f"'{column}' names no unit and was read as km/h.{hint} If it is in another unit, the times "
                "are wrong. Set streets.speed_unit to km/h, mph or m/s.",
            )
        return "km/h"

    def _typical_speed(self, times: Floats) -> float:
        """Return the median of the open segments' lengths over their times."""
        is_moving = self.is_open & (times > 0) & (self.network.length_m > 0)
        return (
            float(np.median(self.network.length_m[is_moving] / times[is_moving]))
            if is_moving.any()
            else np.inf
        )

    def _check_typical_speed(self, times_s: Floats, column: str) -> bool:
        """Warn if the typical speed is not that of cars, and return whether it is."""
        typical_kmh = 3.6 * self._typical_speed(times_s)
        if _SLOWEST_KMH <= typical_kmh <= _FASTEST_KMH:
            return True
        unit = self.links.units[column]
        key = "speed_unit" if column == self.links.column("speed") else "time_unit"
        self.context.warn(
            "street-units",
            f"read as {IN_WORDS.get(unit, unit)}, '{column}' makes the typical speed {typical_kmh:,.1f} "
            f"km/h, so every time is likely wrong. Set streets.{key}, or list the column in "
            "streets.columns.ignore.",
        )
        return False

    def _check_speeds(self, times_s: Floats, column: str) -> None:
        if not self._check_typical_speed(times_s, column):
            return
        is_long = self.is_open & (self.network.length_m >= _LONG_LINK_M)
        too_fast = np.flatnonzero(is_long & (3.6 * self.network.length_m > _IMPOSSIBLE_KMH * times_s))
        if len(too_fast):
            first = too_fast[0]
            self.context.warn(
                "street-units",
                f"by '{column}', {len(too_fast):,} links are driven at over {_IMPOSSIBLE_KMH} km/h, so "
                f"routes will favour them. Data row {self.links.file_rows[self.row[first]] + 1} takes "
                f"{times_s[first]:.3g} s for {self.network.length_m[first]:,.0f} m. Check their values "
                "and units.",
            )

    def _note_free_flow(self, times: str) -> None:
        self.context.note(
            "street-times",
            f"its own times ({times}) are taken to be those of free flow, and hold at every hour. Real "
            "traffic is slower, which leaves less room to share. If the trips have durations, "
            "travel.method=smooth estimates times from them instead.",
        )

    def _has_too_many_gaps(self, values: Floats, role: str) -> bool:
        """Report a column with too many gaps and take away its role. Return whether that was done."""
        gaps = float(np.isnan(values[self.is_open]).mean())
        if gaps <= _MAX_SHARE_OF_GAPS:
            return False
        column = self.links.roles[role][0]
        self.links.assign(role)
        self.links.assign("backward_time")
        self.links.set_aside.add(column)
        # Speeds and times of free flow are little loss, because the trips give better times.
        is_free_flow = role == "speed" or re.search("ff|free", column)
        report = self.context.note if is_free_flow else self.context.warn
        report(
            "unused-column",
            f"'{column}' was not used, since {gaps:.0%} of the links have no number there. To use it, "
            "fill it in.",
        )
        return True

    def _fill_gaps(self, times_s: Floats, column: str) -> Floats:
        is_gap = np.isnan(times_s)
        if not (is_gap & self.is_open).any():
            return times_s
        is_known = self.is_open & ~is_gap & (self.network.length_m > 0)
        pace = (
            float(np.median(times_s[is_known] / self.network.length_m[is_known])) if is_known.any() else 0.0
        )
        self.context.warn(
            "street-times",
            f"{(is_gap & self.is_open).sum():,} of {self.is_open.sum():,} links have no usable '{column}', "
            "and were given the typical speed of the others. Fill them in, or remove those that are closed.",
        )
        return np.where(is_gap, self.network.length_m * pace, times_s)


def _parse_speeds(links: Sheet, column: str) -> tuple[Floats, pl.Series]:
    """Split each cell into its number and its unit, either of which may be missing."""
    parts = links.words(column).str.extract_groups(_SPEED_CELL).struct
    units = (
        parts["unit"].str.replace("/", "").replace_strict(SPEED_UNITS, default=None, return_dtype=pl.String)
    )
    return as_numbers(parts["number"]), units


def _signs_say_mph(network: StreetGraph) -> bool:
    """Whether the map lies roughly in the United States or Great Britain, where limits are in mph."""
    lat, lon = np.median(network.lat), np.median(network.lon)
    return bool((24 < lat < 49 and -125 < lon < -66) or (50 < lat < 59 and -6 < lon < 2))


def _unit_of_round_limits(speeds: Floats) -> str | None:
    """Recognise speed limits in mph or m/s. Limits in km/h are nearly always multiples of ten."""
    if np.isin(speeds, (15, 25, 35, 45, 55, 65)).mean() > 0.5:
        return "mph"
    kmh = 3.6 * speeds
    is_round_in_kmh = np.abs(kmh - kmh.round(-1)) < 0.2
    return "m/s" if (is_round_in_kmh & (speeds % 5 != 0)).mean() > 0.5 else None
