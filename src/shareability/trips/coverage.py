"""Find the dates and the hours that the trips do not cover."""

import datetime
import zoneinfo
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.common.arrays import Bools, Floats, Int64s
from shareability.common.wording import count

QUARTERS = 96
_QUARTERS_IN_HOUR = 4
# A date is partial if it covers under this share of the typical date's hours, and the hours that it misses
# hold at least this share of the other dates' trips.
_FEWER, _MISSED_SHARE = 0.75, 0.25
# With fewer trips an hour, an empty hour inside a day is chance.
_DENSE_PER_HOUR = 20
_MOSTLY_LEFT_OUT = 0.05
_SHORT_DAY_H = 14
# An hour is an outage if it has under this share of the trips that are expected, and enough are expected.
_OUTAGE_SHARE, _FEWEST_EXPECTED = 0.25, 12


def starts_by_quarter(trips: pl.DataFrame) -> list[int]:
    """Count how many of one date's trips start in each quarter of an hour."""
    quarter = trips["start"].dt.epoch("s").to_numpy() % 86_400 // 900
    return list(map(int, np.bincount(quarter, minlength=QUARTERS)))


def starts_by_date(trips: pl.DataFrame) -> dict[str, list[int]]:
    """Return the `starts_by_quarter` of each date. Dates are written like 2015-12-01."""
    dates = trips.select("start").group_by(pl.col("start").dt.date().alias("day"), maintain_order=True)
    return {str(day): starts_by_quarter(rows) for (day,), rows in dates}


def partial_dates(starts: Mapping[str, Sequence[int]]) -> list[str]:
    """Return the dates whose trips cover clearly fewer hours of the clock than the typical date's.

    The typical date is that of the median trip, when the dates are ranked by the time that they span.
    """
    counts = {day: np.asarray(quarters, np.int64) for day, quarters in starts.items()}
    ranked = sorted(counts, key=lambda day: (_span(counts[day]).sum(), counts[day].sum()))
    trips = np.cumsum([counts[day].sum() for day in ranked])
    if not len(trips) or not trips[-1]:
        return []
    typical = counts[ranked[np.searchsorted(trips, trips[-1] / 2, side="right")]]
    every_date = np.sum(list(counts.values()), axis=0)
    return [day for day, own in counts.items() if _is_partial(own, typical, others=every_date - own)]


def about_partial_dates(starts: Mapping[str, Sequence[int]]) -> Iterator[Check]:
    """Name the dates that figures per day leave out."""
    if not (partial := partial_dates(starts)):
        return
    trips = {day: sum(quarters) for day, quarters in starts.items()}
    listed = _first_few([f"{day} ({count(trips[day], 'trip')})" for day in partial])
    message = (
        f"{listed}: the trips cover clearly fewer hours than on the typical date. They count in the "
        "percentages of sharing, but not in cabs, kilometres, CO₂ or other figures per day. If the whole "
        "date should be there, add its trips."
    )
    is_large = sum(map(trips.__getitem__, partial)) > _MOSTLY_LEFT_OUT * sum(trips.values())
    yield (Check.warning if is_large else Check.note)("partial-day", message)


def about_short_days(starts: Mapping[str, Sequence[int]]) -> Iterator[Check]:
    """Say so if figures per day are those of a morning, or of some other part of the day."""
    hours = _hours(np.sum([[0] * QUARTERS, *starts.values()], axis=0)).sum() * 24 // QUARTERS
    if 0 < hours < _SHORT_DAY_H:
        yield Check.note(
            "short-days",
            f"The trips start in only {hours} of the 24 hours, so cabs, kilometres and CO₂ a day are those "
            "of these hours alone. For a whole day's, give its trips.",
        )


def about_outages(starts: Mapping[str, Sequence[int]], time_zone: str | None = None) -> Iterator[Check]:
    """Warn of hours that have far fewer trips than the same hour of like days.

    Like days are the other whole weekdays, or the other whole days of weekends. Without any, an hour is
    compared with the hours before and after it. `starts` has dates written like 2015-12-01.
    """
    partial = partial_dates(starts)
    whole = {
        date: _by_moving_hour(quarters) for date, quarters in sorted(starts.items()) if date not in partial
    }
    outages = []
    for date, own in whole.items():
        expected = _expected_starts(date, whole)
        # The second condition keeps chance from emptying a quiet hour.
        is_outage = (own < _OUTAGE_SHARE * expected) & (own < expected - 3.4 * np.sqrt(expected))
        is_outage &= expected >= _FEWEST_EXPECTED
        quarters = np.asarray(starts[date])
        is_recorded = np.ones(QUARTERS, np.bool_)
        if date == min(starts):
            is_recorded &= quarters.cumsum() > 0
        if date == max(starts):
            is_recorded &= quarters[::-1].cumsum()[::-1] > 0
        is_outage &= _by_moving_hour(is_recorded & ~_is_skipped(date, time_zone)) == _QUARTERS_IN_HOUR
        if is_outage.any():
            worst = int(np.argmax(np.where(is_outage, expected - own, 0)))
            outages.append(
                f"{date} in the hour from {worst // 4:02}:{worst % 4 * 15:02} "
                f"({count(int(own[worst]), 'trip')} where about {expected[worst]:,.0f} are usual)"
            )
    if outages:
        yield Check.warning(
            "outage",
            f"Trips seem to be missing on {_first_few(outages)}. Such a date counts as a whole day, so its "
            "kilometres and its sharing are too low. If the recording failed, leave the date out.",
        )


def _by_moving_hour(quarters: Sequence[int] | Bools) -> Int64s:
    """Sum the hour that begins with each quarter."""
    return np.convolve(np.asarray(quarters, np.int64), np.ones(_QUARTERS_IN_HOUR, np.int64), "valid")


def _expected_starts(date: str, by_date: Mapping[str, Int64s]) -> Floats:
    """Return a cautious estimate of the starts in each hour of a date."""
    own = by_date[date]
    others = [
        hours for other, hours in by_date.items() if other != date and _is_weekend(other) == _is_weekend(date)
    ]
    if not others:
        before = np.pad(own, (2 * _QUARTERS_IN_HOUR, 0))[: len(own)]
        after = np.pad(own, (0, 2 * _QUARTERS_IN_HOUR))[-len(own) :]
        return np.minimum(before, after) / 2
    # A low quantile allows for the nights of some weekdays being busier than others.
    usual = np.quantile(others, 0.25, axis=0)
    # A holiday is quiet all day, which is no outage.
    return np.asarray(usual * min(1, np.median(own[usual > 0] / usual[usual > 0]) if usual.any() else 1))


def _is_weekend(date: str) -> bool:
    return datetime.date.fromisoformat(date).weekday() >= 5


def _is_skipped(date: str, time_zone: str | None) -> Bools:
    """Mark the quarters that daylight saving skips on a date."""
    midnight = datetime.datetime.fromisoformat(date).replace(tzinfo=zoneinfo.ZoneInfo(time_zone or "UTC"))
    moments = (midnight + datetime.timedelta(minutes=15 * quarter) for quarter in range(QUARTERS))
    return np.array([moment.timestamp() > moment.replace(fold=1).timestamp() for moment in moments])


def _first_few(items: Sequence[str]) -> str:
    listed = ", ".join(items[:5])
    return f"{listed} and {len(items) - 5} more dates" if len(items) > 5 else listed


def _span(quarters: Int64s) -> Bools:
    """Mark the quarters from the first trip to the last."""
    return np.asarray((quarters.cumsum() > 0) & (quarters[::-1].cumsum()[::-1] > 0))


def _hours(quarters: Int64s) -> Bools:
    """Mark the quarters of every hour that has a trip."""
    return np.repeat(quarters.reshape(24, -1).sum(axis=1) > 0, _QUARTERS_IN_HOUR)


def _is_partial(own: Int64s, typical: Int64s, *, others: Int64s) -> bool:
    """Judge one date's starts by quarter against those of the typical date and the sum of all others."""
    trips = int(own.sum())
    typical_hours = _hours(typical).sum() / _QUARTERS_IN_HOUR
    is_dense = typical.sum() >= _DENSE_PER_HOUR * typical_hours
    for covered in (_span, _hours) if is_dense else (_span,):
        if covered(own).sum() >= _FEWER * covered(typical).sum():
            continue
        share = others[covered(own)].sum() / others.sum()
        # A few trips can fall close together by chance, but then there are as many as on other dates.
        chance = trips * share ** (trips - 1) if trips else 0
        if share < 1 - _MISSED_SHARE and (chance < 0.001 or 3 * trips < typical.sum()):
            return True
    return False
