"""The days of a study: which there are, which are partial, and which is the busiest."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import polars as pl

DayChoice = Literal["each", "whole", "busiest", "median"]
"""The days on which a question is answered."""


@dataclass(frozen=True)
class Calendar:
    """The dates that have trips. A date is written like 2015-12-01."""

    trips_by_date: Mapping[str, int]
    """The recorded trips of each date. Copies that adjusting or scaling added are not counted."""
    partial_dates: Sequence[str] = ()
    """The dates that figures per day leave out, because their trips cover only some hours."""

    @property
    def dates(self) -> list[str]:
        """Every date, in order."""
        return sorted(self.trips_by_date)

    @property
    def whole_dates(self) -> list[str]:
        """The dates that are not partial, in order."""
        return [date for date in self.dates if date not in self.partial_dates]

    @property
    def busiest_date(self) -> str:
        """The whole date with the most trips. Of several that tie, it is the earliest."""
        return max(self.whole_dates, key=self.trips_by_date.__getitem__)

    @property
    def median_date(self) -> str:
        """The whole date with the median number of trips."""
        by_size = sorted(self.whole_dates, key=self.trips_by_date.__getitem__)
        return by_size[len(by_size) // 2]

    def choose(self, days: DayChoice) -> list[str]:
        """Return the dates that `days` stands for."""
        if days == "busiest":
            return [self.busiest_date]
        if days == "median":
            return [self.median_date]
        return self.whole_dates if days == "whole" else self.dates


def split_by_date(trips: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
    """Yield each date with the rows that start on it, in order of the dates."""
    dated = trips.with_columns(_date=pl.col("start").dt.date())
    for (date,), rows in sorted(dated.partition_by("_date", as_dict=True, include_key=False).items()):
        yield str(date), rows
