"""Warn of columns that are not used and could change what a row means.

The first rows decide which columns are watched. The reader then collects those columns' values from all the
rows that it keeps, so that a file which is sorted by such a column cannot hide it.

The rules judge a column by its content. Names mostly serve to excuse one, so that a name which is not known
gives a needless warning at worst, and not a wrong result in silence.
"""

import re
import zoneinfo
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import datetime

import polars as pl

from shareability.checks import Check
from shareability.files.numbers import parse_numbers, per_distinct, to_id
from shareability.files.table import Table
from shareability.trips.read.detect import hints
from shareability.trips.read.detect.names import (
    all_named_for,
    counts_something,
    counts_trips,
    names_an_actual_pickup,
    side_of,
    squash,
    words_of,
)
from shareability.trips.read.detect.relations import grows_with_distance, is_part_of_duration, runs_with_clock
from shareability.trips.read.detect.time_columns import (
    any_order,
    kind_of_column,
    look_like_periods,
    sample_seconds,
)
from shareability.trips.read.layout import DURATIONS, Layout, name_column
from shareability.trips.read.times import DATED, DAY_S, kind_of_time, parse_durations, parse_moments
from shareability.trips.read.vocabulary import NO, YES, suggests_no_trip
from shareability.trips.settings import TripSettings

_CHOOSE_ROWS = (
    "All rows were taken as trips of passengers by car. If some are not, such as empty or cancelled ones, "
    "choose among them with trips.keep or trips.drop."
)
_FEW_CLASSES, _FEW_VALUES, _MOST_VALUES = 6, 12, 100_000


def columns_to_watch(table: Table, layout: Layout) -> tuple[int, ...]:
    """Return the unused columns that their name or their first values make worth a look."""
    watched = []
    has_periods = not layout.is_trace and look_like_periods(table, layout.positions)
    start = name_column(table, layout.positions["pickup_time"])
    # Beside a vague start, any number may be a wait or the true start.
    is_start_vague = not (layout.is_trace or layout.publisher.name or names_an_actual_pickup(start))
    needed = layout.needed
    for at, name in enumerate(table.names or ()):
        words = " ".join(words_of(name))
        if (
            not name
            or at in needed
            or (hints.HARMLESS.search(words) and not hints.STATE_OF_TRIP.search(words))
        ):
            continue
        has_few_values = len(set(table.cells(at))) <= _FEW_VALUES
        kind = kind_of_column(table, at)
        is_time = kind in (*DATED, "date", "clock") or (is_start_vague and kind == "seconds")
        is_time |= "time" in name.lower() or bool(hints.LENGTH_OF_TIME.search(words))
        is_named = any(
            pattern.search(squash(name))
            for pattern in (hints.CALENDAR, hints.WAIT, hints.TIME_ZONE, hints.TRIP_ID, hints.RIDER_ID)
        )
        may_count = _may_count_trips(name) or (
            not layout.publisher.name and {"1", "2", "3"} & set(table.cells(at))
        )
        if has_periods or has_few_values or is_time or is_named or may_count:
            watched.append(at)
    return tuple(watched)


@dataclass
class _WatchedValues:
    table: Table
    layout: Layout
    values: set[str] = field(default_factory=set)
    """Some of the distinct values. An empty string stands for an empty cell."""
    filled_rows: int = 0
    repeated_rows: int = 0
    """How many rows have the value of an earlier row of their file and batch."""


class WatchedColumns:
    """Collects the distinct values of the watched columns from batch after batch, and then judges them."""

    def __init__(self) -> None:
        self._columns: dict[tuple[int, str], _WatchedValues] = {}

    def add(self, table: Table, layout: Layout, cells: pl.DataFrame, *, kept: pl.Series) -> None:
        """Collect values from the rows whose numbers are `kept`."""
        for at in layout.watched:
            column = self._columns.setdefault((at, name_column(table, at)), _WatchedValues(table, layout))
            if len(table.sample) > len(column.table.sample):
                column.table, column.layout = table, layout
            rows = cells.select("file", cell=str(at))[kept - cells["row"][0]]
            if hints.TRIP_ID.fullmatch(squash(name_column(table, at))):
                rows = rows.drop_nulls()
                column.filled_rows += rows.height
                column.repeated_rows += rows.height - rows.n_unique()
                rows = rows.head(1)
            if len(column.values) < _MOST_VALUES:
                distinct = rows["cell"].unique().sort()
                # Of many values, an even spread from the first to the last shows enough.
                distinct = pl.concat([distinct.gather_every(len(distinct) // 100 + 1), distinct.tail(1)])
                column.values.update(per_distinct(distinct, to_id).fill_null(""))

    def checks(self, settings: TripSettings, time_zone: str | None, days: int) -> Iterator[Check]:
        """Yield a warning for each column that could change what a row means."""
        stated_roles = settings.columns.model_dump(exclude_none=True).keys()
        for (at, name), column in self._columns.items():
            if doubt := _ColumnJudge(at, column, stated_roles, time_zone, days).find_doubt():
                yield Check.warning(
                    "unused-column",
                    f"{column.table.name}: the column {name} was not used, and {doubt} If it does not "
                    "matter, list it in trips.columns.ignore.",
                )


class _ColumnJudge:
    """The rules for one watched column. Each returns its doubt as the end of a sentence, or None."""

    def __init__(
        self,
        at: int,
        watched: _WatchedValues,
        stated_roles: Collection[str],
        time_zone: str | None,
        days: int,
    ) -> None:
        self._at, self._watched = at, watched
        self._stated_roles, self._time_zone, self._days = stated_roles, time_zone, days
        self._table, self._layout = watched.table, watched.layout
        self._positions = watched.layout.positions
        self._name = name_column(self._table, at)
        self._key, self._words = squash(self._name), " ".join(words_of(self._name))
        self._cells = sorted(watched.values - {""})
        self._pickup_name = name_column(self._table, self._positions["pickup_time"])

    def find_doubt(self) -> str | None:
        """Return the doubt of the first rule that has one."""
        if not self._cells:
            return None
        rules = [self._other_days, self._twelve_hours, self._other_time_zone]
        if not self._layout.is_trace:
            rules += [
                self._words_for_no_trip,
                self._words_for_pooling,
                self._other_time,
                self._count,
                self._other_duration,
                self._repeated_id,
                self._flag,
                self._unknown_classes,
            ]
        return next(filter(None, (rule() for rule in rules)), None)

    def _other_days(self) -> str | None:
        kind = kind_of_time(self._cells)
        if self._layout.timing.dated_by in ("cells", "drop-offs"):
            # A spreadsheet puts a bare time of day on some date of its own.
            is_other_event = side_of(self._name) == "dropoff" or re.search(
                "book|reserv|birth|creat", self._key
            )
            could_date_trips = self._days == 1 and kind == "date" and not is_other_event
        else:
            could_date_trips = kind in ("moment", "date") or bool(hints.CALENDAR.search(self._key))
        if not could_date_trips or "pickup_date" in self._positions or hints.NOT_AN_EVENT.search(self._key):
            return None
        dates = pl.Series(self._cells)
        if kind in ("moment", "date"):
            dates = parse_moments(dates, any_order)["at"].drop_nulls() // DAY_S
        if dates.n_unique() < 2:
            return None
        return (
            f"may tell the days apart: it holds {self._cells[0][:40]!r} and {self._cells[-1][:40]!r}. Days "
            "that are put together share more than they could. Give whole dates, or set "
            "trips.columns.pickup_date."
        )

    def _twelve_hours(self) -> str | None:
        if len(self._cells) != 2 or "am_pm" in self._positions:
            return None
        hours = set(self._times_s("pickup_time").drop_nulls() % DAY_S // 3600)
        is_am_pm = set(map(squash, self._cells)) == {"am", "pm"}
        # In any language, the two words show by starts that run from 12 o'clock to 1, and never to 0 or 13.
        wraps_at_noon = {1, 12} <= hours and 0 not in hours and self._sorts_rows()
        if max(hours, default=0) > 12 or not (is_am_pm or wraps_at_noon):
            return None
        return (
            f"holds {self._cells[0][:40]!r} and {self._cells[1][:40]!r}. If the times are on a twelve-hour "
            "clock, write these as AM and PM, and set trips.columns.am_pm."
        )

    def _other_time_zone(self) -> str | None:
        first = self._cells[0]
        is_zone = hints.TIME_ZONE.search(self._key) or (
            "/" in first and first in zoneinfo.available_timezones()
        )
        is_zone = is_zone or all(map(hints.ZONE_ABBREVIATION.fullmatch, self._cells))
        if not is_zone or "time_zone" in self._positions or all(map(self._is_local_clock, self._cells)):
            return None
        if kind_of_column(self._table, self._positions["pickup_time"]) == "unix":
            return None
        return (
            f"names a time zone, such as {first[:40]!r}. If the times are written in it, every trip is at "
            "the wrong hour: set trips.columns.time_zone, or trips.times_in_utc."
        )

    def _words_for_no_trip(self) -> str | None:
        # Many different values are names or remarks, which may contain any word.
        if len(self._cells) > 2 * _FEW_VALUES:
            return None
        word = next(filter(suggests_no_trip, self._cells), None)
        return None if word is None else f"holds {word[:40]!r}. {_CHOOSE_ROWS}"

    def _words_for_pooling(self) -> str | None:
        word = next((cell for cell in self._cells if hints.POOLED.search(cell.lower())), None)
        if word is None or len(self._cells) > _FEW_VALUES or "pooled" in self._positions:
            return None
        return (
            f"holds {word[:40]!r}. If those trips were already pooled, their detours enter the travel times, "
            "and a part of the savings is being made already. To study only the others, use trips.drop."
        )

    def _other_time(self) -> str | None:
        if hints.NOT_AN_EVENT.search(self._key) or self._was_overruled():
            return None
        later_s = self._later_than_pickup_s()
        if later_s is None or not later_s.count():
            return None
        # It may be the same moment, rounded or on the clock of another time zone.
        if (later_s.abs() < 60).all() or (later_s.n_unique() == 1 and later_s[0] % 900 == 0):
            return None
        is_unexplained = later_s > 60
        if (durations_s := self._durations_s()) is not None:
            is_unexplained &= later_s < durations_s - 60
            # Beside a pickup that surely is one, a time during the trip changes nothing.
            if names_an_actual_pickup(self._pickup_name) and not names_an_actual_pickup(self._name):
                return None
        # An earlier time is that of a request or of the driver's arrival, if the pickup is named as such.
        if side_of(self._pickup_name) != "pickup":
            is_unexplained |= later_s < -60
        if is_unexplained.sum() <= 0.05 * later_s.count():
            return None
        return (
            f"holds a second time, such as {self._cells[0][:40]!r}. Trips were taken to start at "
            f"{self._pickup_name}. If this is when they start, end or were booked, name it as pickup_time, "
            "dropoff_time or booked_time in trips.columns."
        )

    def _count(self) -> str | None:
        counts = parse_numbers(pl.Series(self._cells)).drop_nulls()
        if "count" in self._positions or (counts == 1).all():
            return None
        # In a table of periods, any column of numbers may be the count.
        is_other_number = (
            self._is_id()
            or side_of(self._name)
            or hints.CALENDAR.search(self._key)
            or re.search("time|hour|minute", self._key)
        )
        is_likely = (
            not is_other_number and (counts >= 0).all() and look_like_periods(self._table, self._positions)
        )
        # Elsewhere, counts are whole numbers from about 1 up, which recur and ignore the distance.
        first_cells = self._table.cells(self._at)
        is_likely = is_likely or (
            len(self._cells) > _FEW_VALUES
            and all(map(str.isdecimal, self._cells))
            and 1 <= min(map(int, self._cells)) <= 3
            and len(set(first_cells)) < 0.7 * len(first_cells)
            and not (is_other_number or self._is_excused())
        )
        if not (_may_count_trips(self._name) or is_likely):
            return None
        return (
            f"may say how many trips a row stands for, since it holds {counts.to_numpy().max():g}. Each row "
            "was taken as one trip. If it is a count, set trips.columns.count."
        )

    def _other_duration(self) -> str | None:
        if "wait_s" in self._positions or self._is_id() or self._layout.publisher.name:
            return None
        is_clock = kind_of_time(self._cells) == "clock"
        cells = pl.Series(self._cells)
        lengths = parse_numbers(cells).fill_null(parse_durations(cells, unit_s=60)).drop_nulls()
        if not (lengths > 0).any():
            return None
        is_wait, durations_s = hints.WAIT.search(self._key), self._durations_s()
        # A value of over three hours is more likely a time of day.
        is_short = (lengths < 3 * 3600).sum() > 0.9 * len(lengths)
        is_named = is_short and (is_clock or hints.LENGTH_OF_TIME.search(self._words))
        is_named = is_named and not (hints.NOT_AN_EVENT.search(self._key) or side_of(self._name))
        found = f"may hold a wait or a duration, such as {self._cells[-1][:40]!r}."
        if durations_s is None:
            if not is_named or is_wait:
                return None
            return (
                f"{found} Trips were taken to start at {self._pickup_name}, and to have no duration. If it "
                "is one of those, name it as wait_s, duration_s or duration_min in trips.columns."
            )
        if names_an_actual_pickup(self._pickup_name) or self._repeats(durations_s):
            return None
        if not (
            is_wait or is_named or is_part_of_duration(self._table, self._at, self._positions, durations_s)
        ):
            return None
        return (
            f"{found} If riders waited after {self._pickup_name}, the wait counts as driving and the streets "
            "seem slower than they are: set trips.columns.wait_s or duration_s."
        )

    def _repeats(self, durations_s: pl.Series) -> bool:
        """Return whether the column only gives the trips' durations again, in some unit."""
        cells = pl.Series([row[self._at] for row in self._table.sample])
        gaps_s = (parse_durations(cells, unit_s=unit_s) - durations_s for unit_s in (1, 60, 3600))
        return any((gap_s.abs() <= 60).sum() > 0.9 * gap_s.count() for gap_s in gaps_s)

    def _repeated_id(self) -> str | None:
        share = self._watched.repeated_rows / max(self._watched.filled_rows, 1)
        # A number that recurs far more often counts the trips of each person or vehicle.
        if not 0.05 < share <= 0.8 or self._watched.repeated_rows < 2 or "count" in self._positions:
            return None
        return (
            f"repeats its value in {share:.0%} of the rows, so one trip may have several rows, such as its "
            "legs, its updates or riders who were pooled. Each row was taken as a trip, which "
            "overstates sharing. Give one row for each trip, or choose the rows with trips.keep."
        )

    def _flag(self) -> str | None:
        words = {cell.lower() for cell in self._watched.values}
        marks, blanks = words & {*YES, "x"}, words & {*NO, ""}
        is_flag = marks and blanks and words == marks | blanks
        is_occupancy = hints.ABOUT_OCCUPANCY.search(self._key) and "0" in words and len(words) > 1
        if hints.RIDER_ID.fullmatch(self._key) and "" in words:
            return f"is empty in some rows, which may have had no passenger. {_CHOOSE_ROWS}"
        if not (is_flag or is_occupancy) or hints.CALENDAR.search(self._key) or self._is_id():
            return None
        return f"is a flag that tells rows apart by {self._cells[-1]!r}. {_CHOOSE_ROWS}"

    def _unknown_classes(self) -> str | None:
        if not self._sorts_rows():
            return None
        examples = " and ".join(repr(cell[:40]) for cell in self._cells[:2])
        doubt = f"sorts the rows into classes whose meaning is not known, such as {examples}. {_CHOOSE_ROWS}"
        if all(map(str.isdigit, self._cells)):
            doubt += " If it counts trips or passengers, name it as count or passengers in trips.columns."
        return doubt

    def _sorts_rows(self) -> bool:
        """Return whether a few words or codes recur in the column, and nothing shows them to be harmless."""
        cells, is_class = self._cells, hints.CLASS.search(self._key)
        # Words would show a bus among the types of vehicle, but codes do not.
        are_codes_of_class = is_class and all(map(str.isdigit, cells)) and not self._layout.publisher.name
        if self._is_excused() and (not are_codes_of_class or hints.CALENDAR.search(self._key)):
            return False
        if not is_class and len(self._table.sample) < 3 * len(cells):
            return False
        if all(re.fullmatch(r"-?\d+" if is_class else r"-?\d{1,3}", cell) for cell in cells):
            return 1 < len(cells) <= _FEW_VALUES
        are_words = not kind_of_time(cells) and not parse_numbers(pl.Series(cells)).count()
        if not are_words or any(hints.HARMLESS_CELL.search(cell.lower()) for cell in cells):
            return False
        # An empty cell is a class too, as in a column that only marks the cancelled rows.
        return 1 < len(self._watched.values) <= (_FEW_VALUES if is_class else _FEW_CLASSES)

    def _is_excused(self) -> bool:
        """Return whether the column is known to be about something else than what kind of row this is."""
        if self._layout.publisher.name:
            return True
        if hints.STATE_OF_TRIP.search(self._words):
            return False
        return bool(
            hints.DESCRIPTIVE.search(self._words)
            or hints.LENGTH_OF_TIME.search(self._words)
            or hints.WAIT.search(self._key)
            or hints.CALENDAR.search(self._key)
            or (not hints.CLASS.search(self._key) and (self._is_id() or side_of(self._name)))
            or grows_with_distance(self._table, self._at, self._positions)
        )

    def _later_than_pickup_s(self) -> pl.Series | None:
        """Return how long after the pickup the column's time is in each row, if they can be compared."""
        kinds = {kind_of_column(self._table, at) for at in (self._at, self._positions["pickup_time"])}
        if kinds == {"seconds"}:
            # Plain numbers may be durations, so their name or their course must show that they are times.
            is_named = side_of(self._name) == "pickup" and "time" in self._key
            runs_along = runs_with_clock(self._table, self._at, self._positions["pickup_time"])
            if not is_named and (self._is_id() or not runs_along):
                return None
        elif not kinds <= {*DATED, "clock"} or ("unix" in kinds and self._is_id()):
            return None
        times_s = sample_seconds(self._table, self._at)
        later_s = times_s - self._times_s("pickup_time")
        if "clock" not in kinds:
            return later_s
        # A column such as 0:04:10 is more likely a duration than a time just after midnight.
        if (times_s < 3 * 3600).all() and side_of(self._name) is None:
            return None
        return (later_s + DAY_S // 2) % DAY_S - DAY_S // 2

    def _times_s(self, role: str) -> pl.Series:
        return sample_seconds(self._table, self._positions[role])

    def _durations_s(self) -> pl.Series | None:
        if "dropoff_time" in self._positions:
            return (self._times_s("dropoff_time") - self._times_s("pickup_time")) % DAY_S
        for role in self._positions.keys() & DURATIONS:
            cells = pl.Series([row[self._positions[role]] for row in self._table.sample])
            return parse_durations(cells, unit_s=DURATIONS[role])
        return None

    def _was_overruled(self) -> bool:
        """Return whether the user named another column for the role that this one would have had."""
        names = self._table.names
        if "pickup_time" in self._stated_roles and self._at in all_named_for("pickup_time", names)[:1]:
            return True
        has_stated_end = any(role in self._stated_roles for role in ("dropoff_time", *DURATIONS))
        return has_stated_end and self._at in all_named_for("dropoff_time", names)

    def _is_id(self) -> bool:
        last_word = "".join(words_of(self._name)[-1:])
        return bool(re.search("id$|^no$|^nr$|^num|^index|^node|^zone|^unnamed|phone", last_word))

    def _is_local_clock(self, zone: str) -> bool:
        """Return whether a zone's name or abbreviation is that of the study's own clock."""
        if self._time_zone is None:
            return False
        own = zoneinfo.ZoneInfo(self._time_zone)
        abbreviations = (datetime(2020, month, 1, tzinfo=own).tzname() or "" for month in (1, 7))
        return zone.lower() in map(str.lower, (self._time_zone, "local", *abbreviations))


def _may_count_trips(name: str) -> bool:
    words = " ".join(words_of(name))
    has_word = hints.COUNT_WORDS.search(words) and not hints.OTHER_THINGS.search(words)
    return bool(has_word) or counts_trips(name) or counts_something(name)
