"""Parse dates, times and durations, as people and programs write them, to whole seconds."""

import functools
import re
from collections import Counter
from collections.abc import Callable
from typing import Literal

import polars as pl

from shareability.files.numbers import parse_numbers, to_number, to_text
from shareability.trips.settings import DateOrder

DAY_S = 86_400
UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "day": "days"}
UNIT_S = {"s": 1, "min": 60, "h": 3600, "day": DAY_S}
# From 1900 to 2200. Beyond that a date is a placeholder or a misreading.
_EARLIEST_S, _LATEST_S = -2_208_988_800, 7_258_118_400
# Unix times from 1980 to 2100. The ranges of seconds, milli-, micro- and nanoseconds do not overlap.
_UNIX_S = (315_532_800, 4_102_444_800)
_UNIX_UNITS = (1, 10**3, 10**6, 10**9)

_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTHS = {name: number for number, name in enumerate(_MONTH_NAMES, 1)}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+)?"
_DATE = (
    r"(?P<first>[0-9]{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?P<mark>[-/., 年]{1,2})"
    r"(?P<second>[0-9]{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., 月]{1,2}(?P<third>[0-9]{1,4})[.日]?"
)
_CLOCK = (
    r"(?P<hour>[0-9]{1,3})[:.h](?P<minute>[0-9]{2})(?:[:.](?P<seconds>[0-9]{2})(?:[.,][0-9]+)?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)?"
)
# After an offset, the zone's name adds nothing.
_OFFSET = (
    r" ?(?P<utc>z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<hours>[0-9]{1,2}):?(?P<minutes>[0-9]{2})?"
    r"(?: ?[\[(]?[a-z][a-z/_ ]*[\])]?| [-+][0-9]{2,4})?)?"
)
_MOMENT = rf"^{_WEEKDAY}{_DATE}(?:(?:[ t,_:-]{{1,3}}| at ){_CLOCK}{_OFFSET})?$"
# Forms like 20151201083000.
_COMPACT = r"^((?:19|20)[0-9]{2})([01][0-9])([0-3][0-9])(?:[ t_]?([0-9]{2}):?([0-9]{2}):?([0-9]{2})?(.*))?$"
# A number that is too small for a Unix time.
_PLAIN = re.compile(r"(?:[0-9]{1,7}|[0-9]{1,3}(?:[,.'’ ][0-9]{3}){1,2})(?:[.,][0-9]*)?(?:e[-+]?0?[0-6])?")
# The form of C's ctime, which has the year after the time of day.
_YEAR_LAST = r"^(.+) ([0-9]{1,2}:[0-9:]+) ([0-9]{4})$"

# A spreadsheet counts days from 30 December 1899. These are 1990 and 2050.
SERIAL_EPOCH = 25_569
SERIAL_DAYS = (32_874, 54_789)

TimeKind = Literal["moment", "unix", "serial", "date", "clock", "seconds", "fraction"]
DATED: tuple[TimeKind, ...] = ("moment", "unix", "serial")
DATELESS: tuple[TimeKind, ...] = ("clock", "seconds", "fraction")
"""A time of day: written, in seconds from midnight, or as a spreadsheet's fraction of a day."""


def kind_of_time(cells: list[str]) -> TimeKind | None:
    """Return the kind of time that most of a few trimmed cells hold, or None if they hold no times."""
    return _kind_of_cells(tuple(cells[:50]))


def parse_moments(
    cells: pl.Series, date_order: Callable[[pl.DataFrame], DateOrder], *, serial: bool = False
) -> pl.DataFrame:
    """Parse dates with times into the columns `at`, `utc` and `offset_s`.

    `at` is seconds since 1970, or null if the cell is unreadable. `utc` says whether the cell was tied to
    UTC, and `offset_s` is the offset that it was written with. `date_order` is called with the `open_dates`,
    if there are any. With `serial`, the cells are a spreadsheet's day numbers.
    """
    if serial:
        return _plausible(
            ((parse_numbers(cells) - SERIAL_EPOCH) * DAY_S).round().cast(pl.Int64, strict=False)
        )
    if isinstance(cells.dtype, pl.Datetime):
        at, written = (each.dt.epoch("ms") // 1000 for each in (cells, cells.dt.replace_time_zone(None)))
        return _plausible(at, utc=cells.dtype.time_zone is not None).with_columns(offset_s=written - at)
    if cells.dtype.is_integer() and not (unix := _from_unix(cells)).has_nulls():
        return _plausible(unix, utc=True)
    cells = cells.cast(pl.String)
    usual = cells.str.to_datetime("%Y-%m-%d %H:%M:%S", time_unit="ms", strict=False, cache=False)
    moments = _plausible(usual.to_physical() // 1000)
    if moments["at"].null_count() == cells.null_count():
        return moments
    others = (moments["at"].is_null() & cells.is_not_null()).arg_true()
    unusual = _parse_unusual(cells.gather(others), date_order)
    return pl.DataFrame([column.scatter(others, unusual[column.name]) for column in moments])


def parse_clock(cells: pl.Series, kind: TimeKind | None, *, unit_s: int = 1) -> pl.Series:
    """Parse times of day into seconds from midnight, which may run past 24:00. Unreadable cells are null."""
    if isinstance(cells.dtype, pl.Duration):
        return cells.dt.total_seconds()
    if kind == "clock":
        text = cells.cast(pl.String).str.replace(r"(\.\d{3})\d+$", "$1")
        distinct = text.unique()
        tidy = distinct.str.normalize("NFKC").str.to_lowercase().str.strip_chars()
        parts = tidy.str.extract_groups(rf"^(?:(?P<days>[0-9]+) days?,? )?{_CLOCK}{_OFFSET}$").struct.unnest()
        parsed = parts.select(
            _whole("days") * DAY_S + pl.when(pl.col("hour").is_not_null()).then(_seconds_of_day(days=40))
        )
        return text.replace_strict(distinct, parsed.to_series(), return_dtype=pl.Int64)
    if kind == "fraction":
        unit_s = DAY_S
    seconds = _count_of_seconds(cells).floor() if unit_s == 1 else (parse_numbers(cells) * unit_s).round()
    return seconds.set(~seconds.is_between(0, 366 * DAY_S).fill_null(False), None).cast(pl.Int64)


def open_dates(cells: pl.Series) -> pl.DataFrame:
    """Return the dates whose order of day and month is open, with their `text` and the date in each order."""
    return _open_dates(_split(cells.cast(pl.String).unique(maintain_order=True)))


def join_date(date: pl.Expr, time: pl.Expr) -> pl.Expr:
    """Join a date and a time of day into one text. A time that has its own date is left as it is."""
    day, clock = to_text(date).str.replace(r"[ T]\d\d?:\d\d.*$", ""), to_text(time)
    day = day.str.replace(r"^(\d{4})(\d\d)(\d\d)$", "$1-$2-$3")
    return pl.when(is_clock(time)).then(day + " " + clock).otherwise(clock)


def is_clock(time: pl.Expr) -> pl.Expr:
    """Mark the cells that are a time of day with no date."""
    return time.cast(pl.String).str.contains(rf"(?i)^\s*{_CLOCK}{_OFFSET}\s*$")


def parse_durations(cells: pl.Series, *, unit_s: int) -> pl.Series:
    """Parse durations into whole seconds, from numbers of `unit_s` or from forms like h:mm:ss."""
    if isinstance(cells.dtype, pl.Duration):
        return cells.dt.total_seconds()
    seconds = _count_of_seconds(cells) if unit_s == 1 else parse_numbers(cells) * unit_s
    if seconds.null_count() > cells.null_count():
        # Of two parts, as in 3:09, the second is in the column's unit.
        in_full = "0:${1}:${2}" if unit_s == 1 else "${1}:${2}:00"
        text = cells.cast(pl.String).str.replace(r"^\s*(\d+):(\d\d(?:[.,]\d*)?)\s*$", in_full)
        written = r"^\s*(?:(\d+) days?,? )?(\d+):(\d\d?\d?):(\d\d[.,]?\d*)\s*$"
        parts = text.str.extract_groups(written).struct.unnest()
        seconds = seconds.fill_null(_iso_durations(text))
        day, hour, minute, second = (to_number(pl.col(name)) for name in "1234")
        seconds = seconds.fill_null(
            parts.select(day.fill_null(0) * DAY_S + hour * 3600 + minute * 60 + second).to_series()
        )
    return seconds.round().cast(pl.Int64, strict=False)


def _iso_durations(text: pl.Series) -> pl.Series:
    """Parse durations of ISO 8601, such as PT3M9S, into seconds."""
    written = r"^\s*PT(?:(?P<hours>\d+)H)?(?:(?P<minutes>\d+)M)?(?:(?P<seconds>\d+)(?:\.\d+)?S)?\s*$"
    parts = text.str.extract_groups(written).struct.unnest()
    seconds = _whole("hours") * 3600 + _whole("minutes") * 60 + _whole("seconds")
    return parts.select(pl.when(pl.any_horizontal(pl.all().is_not_null())).then(seconds)).to_series()


def _count_of_seconds(cells: pl.Series) -> pl.Series:
    """Parse numbers of seconds, which may have a thousands separator.

    1,210 and 1.210 are thousands if most other cells with that mark look alike. Beside 420,500 they have
    decimals.
    """
    if cells.dtype == pl.String and cells.cast(pl.Int64, strict=False).null_count() > cells.null_count():
        for mark in ",.":
            is_grouped = cells.str.contains(rf"^\s*[1-9][0-9]?[{mark}][0-9]{{3}}\s*$")
            if 2 * is_grouped.sum() > cells.str.contains(mark, literal=True).sum():
                cells = cells.str.replace(mark, "", literal=True).zip_with(is_grouped.fill_null(False), cells)
    return parse_numbers(cells)


@functools.lru_cache(256)
def _kind_of_cells(cells: tuple[str, ...]) -> TimeKind | None:
    cells = tuple(" ".join(cell.lower().split()) for cell in cells)
    kinds = Counter(map(_kind_of_cell, cells))
    kinds["moment"] += kinds.pop("date", 0) if kinds["moment"] else 0
    none = kinds.pop(None, 0)
    kind, count = kinds.most_common(1)[0]
    if not count or count < none:
        return None
    return _kind_of_numbers([cell for cell in cells if _PLAIN.fullmatch(cell)]) if kind == "seconds" else kind


def _kind_of_numbers(cells: list[str]) -> TimeKind:
    """Tell days from seconds: 45062.3348 could be 16 May 2023, or the seconds to half past twelve."""
    if all(map(str.isdigit, cells)) or not (numbers := sorted(parse_numbers(pl.Series(cells)).drop_nulls())):
        return "seconds"
    decimals = sorted(len(f"{number!r}".partition(".")[2]) for number in numbers)[len(numbers) // 2]
    on_seconds = sum(abs((day * DAY_S + 0.5) % 1 - 0.5) <= DAY_S * 10**-decimals + 0.002 for day in numbers)
    # As days, the numbers fall on whole seconds. As seconds, there would be too many in each second.
    are_days = decimals >= 6 and on_seconds > 0.8 * len(numbers)
    are_days |= decimals >= 3 and len(set(numbers)) > 3 * (numbers[-1] - numbers[0] + 1)
    is_in_range = SERIAL_DAYS[0] <= numbers[0] and numbers[-1] < SERIAL_DAYS[1]
    is_recent_day = SERIAL_DAYS[0] <= numbers[len(numbers) // 2] < SERIAL_DAYS[1]
    if is_recent_day and (are_days or (is_in_range and decimals in (4, 5))):
        return "serial"
    return "fraction" if are_days and numbers[-1] < 2 else "seconds"


def _kind_of_cell(cell: str) -> TimeKind | None:
    if (compact := re.fullmatch(_COMPACT, cell)) and not (compact[7] or "")[:1].isdigit():
        return "moment" if compact[4] else "date"
    if re.fullmatch(r"[0-9]{9,19}([.,][0-9]*)?", cell):
        number = float(cell.replace(",", "."))
        return "unix" if any(_UNIX_S[0] <= number / unit < _UNIX_S[1] for unit in _UNIX_UNITS) else None
    if _PLAIN.fullmatch(cell):
        return "seconds"
    moment = re.match(_MOMENT, re.sub(_YEAR_LAST, r"\1 \3 \2", cell))
    if moment and all(part.isdigit() or part[:3] in _MONTHS for part in moment.group("first", "second")):
        return "moment" if moment["hour"] else "date"
    return "clock" if ":" in cell and re.fullmatch(f"(?:[0-9]+ days?,? )?{_CLOCK}{_OFFSET}", cell) else None


def _plausible(at: pl.Series, *, utc: bool = False) -> pl.DataFrame:
    return at.to_frame("at").select(
        pl.when(pl.col("at").is_between(_EARLIEST_S, _LATEST_S)).then("at"),
        utc=utc,
        offset_s=pl.lit(0, pl.Int64),
    )


def _parse_unusual(cells: pl.Series, date_order: Callable[[pl.DataFrame], DateOrder]) -> pl.DataFrame:
    if (unix := _from_unix(cells.cast(pl.Float64, strict=False))).null_count() == 0:
        return _plausible(unix, utc=True)
    parts = _split(cells.unique(maintain_order=True))
    undecided = _open_dates(parts)
    first, second = pl.col("first"), pl.col("second")
    date = (
        pl.when(first.str.contains(r"^\d{3}"))
        .then(_date("ymd"))
        .when(first.str.contains("^[a-z]"))
        .then(_date("mdy"))
        .when(second.str.contains("^[a-z]"))
        .then(_date("dmy"))
        .otherwise(_date(date_order(undecided)) if undecided.height else None)
    )
    offset_s = (_whole("hours") * 3600 + _whole("minutes") * 60) * pl.when(sign="-").then(-1).otherwise(1)
    written = date.cast(pl.Int64) * DAY_S + _seconds_of_day(days=2) - offset_s
    parsed = parts.with_columns(unix=_from_unix(parse_numbers(parts["text"]))).select(
        "text",
        at=pl.coalesce(pl.when(written.is_between(_EARLIEST_S, _LATEST_S)).then(written), "unix"),
        utc=pl.any_horizontal(pl.col("utc", "sign", "unix").is_not_null()),
        offset_s=offset_s,
    )
    return cells.to_frame("text").join(parsed, on="text", how="left", maintain_order="left").drop("text")


def _from_unix(numbers: pl.Series) -> pl.Series:
    in_units = [(pl.col("number").cast(pl.Float64) / unit) for unit in _UNIX_UNITS]
    seconds = pl.coalesce(pl.when(each.is_between(*_UNIX_S)).then(each) for each in in_units)
    # Division can leave a whole second a hair short.
    return numbers.to_frame("number").select((seconds + 1e-6).floor().cast(pl.Int64)).to_series()


def _split(cells: pl.Series) -> pl.DataFrame:
    tidy = (
        cells.str.normalize("NFKC")
        .str.to_lowercase()
        .str.replace_all(r"\s+", " ")
        .str.strip_chars(" '")
        .str.replace(_YEAR_LAST, "$1 $3 $2")
        .str.replace(_COMPACT, "$1-$2-$3 $4:$5:$6$7")
        .str.replace(r"( ::|:)$", "")
    )
    return tidy.str.extract_groups(_MOMENT).struct.unnest().with_columns(text=cells)


def _open_dates(parts: pl.DataFrame) -> pl.DataFrame:
    undecided = parts.filter(pl.all_horizontal(pl.col("first", "second").str.contains(r"^\d\d?$")))
    short_year = pl.col("third").str.len_chars() <= 2
    return undecided.select(
        "text",
        dmy=_date("dmy"),
        mdy=_date("mdy"),
        # A short year comes first only in imitations of ISO dates, which have dashes.
        ymd=pl.when(short_year & (pl.col("mark") == "-")).then(_date("ymd")),
        short_year=short_year,
        dotted=pl.col("mark").str.starts_with("."),
    )


def _date(order: DateOrder) -> pl.Expr:
    year, month, day = (pl.col(("first", "second", "third")[order.index(part)]) for part in "ymd")
    century = pl.when(year.str.len_chars() > 2).then(pl.lit("")).when(year < "70").then(pl.lit("20"))
    month = month.str.slice(0, 3).replace({name: str(number) for name, number in _MONTHS.items()})
    text = pl.concat_str(century.otherwise(pl.lit("19")) + year.str.zfill(2), month, day, separator="-")
    return text.str.to_date("%Y-%m-%d", strict=False)


def _seconds_of_day(*, days: int) -> pl.Expr:
    """Return the seconds from midnight, up to `days` days, since timetables count on past 24:00."""
    hour, minute, second, half = _whole("hour"), _whole("minute"), _whole("seconds"), pl.col("half")
    of_24 = pl.when(half.is_null() | (hour > 12)).then(hour).otherwise(hour % 12 + 12 * (half == "p"))
    total = of_24 * 3600 + minute * 60 + second
    return pl.when((total < days * DAY_S) & (minute < 60) & (second <= 60)).then(total)


def _whole(part: str) -> pl.Expr:
    return pl.col(part).cast(pl.Int64).fill_null(0)
