"""Which dates the trips cover only in part, and so must not count as whole days."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.common.arrays import Bools, Int64s

QUARTERS = 96
# "Clearly fewer" hours than the typical date, and missing hours that matter on the other dates.
_FEWER, _MISSED_SHARE = 0.75, 0.25
# With fewer trips an hour, an empty hour inside a day is chance.
_DENSE_PER_HOUR = 20
_MOSTLY_LEFT_OUT = 0.05
_SHORT_DAY_H = 14


def starts_by_quarter(trips: pl.DataFrame) -> list[int]:
    """How many of one date's trips start in each quarter of an hour."""
    quarter = trips["start"].dt.epoch("s").to_numpy() % 86_400 // 900
    return list(map(int, np.bincount(quarter, minlength=QUARTERS)))


def starts_by_date(trips: pl.DataFrame) -> dict[str, list[int]]:
    """`starts_by_quarter` for each date, written like 2015-12-01."""
    dates = trips.select("start").group_by(pl.col("start").dt.date().alias("day"), maintain_order=True)
    return {str(day): starts_by_quarter(rows) for (day,), rows in dates}


def partial_dates(starts: Mapping[str, Sequence[int]]) -> list[str]:
    """The dates whose trips cover clearly fewer clock hours than those of the typical date.

    The typical date is that of the median trip, when dates are ranked by the time that they span.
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
    listed = ", ".join(f"{day} ({trips[day]:,} trip{'s' * (trips[day] != 1)})" for day in partial[:5])
    listed += f" and {len(partial) - 5} more dates" * (len(partial) > 5)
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


def _span(quarters: Int64s) -> Bools:
    """Mark the quarters from the first trip to the last."""
    return np.asarray((quarters.cumsum() > 0) & (quarters[::-1].cumsum()[::-1] > 0))


def _hours(quarters: Int64s) -> Bools:
    return np.repeat(quarters.reshape(24, -1).sum(axis=1) > 0, QUARTERS // 24)


def _is_partial(own: Int64s, typical: Int64s, *, others: Int64s) -> bool:
    trips, is_dense = int(own.sum()), typical.sum() >= _DENSE_PER_HOUR * _hours(typical).sum() / 4
    for cover in (_span, _hours) if is_dense else (_span,):
        if cover(own).sum() < _FEWER * cover(typical).sum():
            share = others[cover(own)].sum() / others.sum()
            # A few trips can fall close together by chance, but then there are as many as on other dates.
            chance = trips * share ** (trips - 1) if trips else 0
            if share < 1 - _MISSED_SHARE and (chance < 0.001 or 3 * trips < typical.sum()):
                return True
    return False
