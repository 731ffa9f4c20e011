"""Turn rows that count trips, as in an origin-destination table, into a row for each trip."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.errors import InputError
from shareability.files.numbers import parse_numbers
from shareability.trips.draws import cell_draws
from shareability.trips.read.layout import ENDS
from shareability.trips.read.rounding import INTERVAL_S, find_grid
from shareability.trips.read.scan import BATCH_ROWS, RowBatch
from shareability.trips.settings import TripSettings

_HOUR_S = 3600
# More than a large city has in a day.
_LARGEST_COUNT = 1_000_000


@dataclass
class TripCounts:
    """Repeats the rows of batch after batch, and numbers all rows anew."""

    settings: TripSettings
    seed: int
    added_rows: int = 0
    """How many more rows there are than the files have."""
    _column: str = ""
    _rows: int = 0
    _trips: int = 0
    _interval_s: int = 0
    _look_like_single_trips: bool = False

    @property
    def were_read(self) -> bool:
        """Whether any file had counts."""
        return bool(self._column)

    def expand(self, batch: RowBatch) -> Iterator[RowBatch]:
        """Yield the batch with each row repeated by its `count`.

        A fraction is rounded up or down at random, so that the total is right on average. A row that counts
        no trip, or whose count is unreadable, stays as one row, to be dropped with its reason.
        """
        cells = batch.cells
        first_row = cells["row"][0] + self.added_rows if cells.height else 0
        if "count" not in cells.columns:
            yield replace(batch, cells=cells.with_columns(pl.col("row") + self.added_rows))
            return
        counts = self._whole_counts(batch)
        copies = counts.fill_null(1).clip(1).to_numpy()
        self._column = batch.column_of("count")
        self._rows += cells.height
        self._trips += int(counts.sum())
        self.added_rows += int(copies.sum()) - cells.height

        cells = cells.with_columns(count=counts)
        copies_so_far = np.cumsum(copies)
        for start in range(0, int(copies.sum()), BATCH_ROWS):
            numbers = np.arange(start, min(start + BATCH_ROWS, copies_so_far[-1]))
            repeated = cells[np.searchsorted(copies_so_far, numbers, side="right")]
            yield replace(batch, cells=repeated.with_columns(row=pl.Series(numbers + first_row)))

    def with_intervals(self, trips: pl.DataFrame, batch: RowBatch) -> pl.DataFrame:
        """Give each counted trip the interval over which its start is to be spread.

        It is the row's own period, or else `trips.spread_starts`, or else the step of the starts. If starts
        lie on no grid, each row's trips are spread over its hour of the clock.
        """
        stated = self.settings.spread_starts
        grid = find_grid(trips["wall"].unique(), fewest=1)
        if not isinstance(stated, bool):
            step_s = stated
        elif grid and grid.share == 1:
            step_s = grid.step_s if trips["wall"].n_unique() > 1 or trips["wall"][0] % _HOUR_S else _HOUR_S
        else:
            step_s = _HOUR_S
            self._look_like_single_trips = True
            into_hour_s = pl.col("wall") % _HOUR_S
            trips = trips.with_columns(
                pl.col("wall", "start_s") - into_hour_s, pl.col("start").dt.truncate("1h")
            )
        self._look_like_single_trips |= step_s < 900
        interval_s = pl.lit(step_s, pl.Int32)
        if batch.layout.timing.is_period:
            # A period that ends at 07:59 runs until 08:00, and one that ends at 00:00 until midnight.
            period_s = (pl.col("duration_s") % 86_400 + 299) // 300 * 300
            interval_s = pl.when(period_s > 0).then(period_s).otherwise(interval_s)
        trips = trips.with_columns(interval_s.alias(INTERVAL_S))
        self._interval_s = max(self._interval_s, int(trips.select(pl.max(INTERVAL_S)).item()))
        return (
            trips.with_columns(duration_s=pl.lit(None, pl.Int32)) if batch.layout.timing.is_period else trips
        )

    def checks(self) -> Iterator[Check]:
        """Label the results as those of forecast demand."""
        if not self.were_read:
            return
        message = (
            f"The results are for forecast demand, not for recorded trips: {self._column} was read as a "
            f"count, so {self._rows:,} rows stand for {self._trips:,} trips. Each trip starts at a random "
            f"second of an interval of up to {self._interval_s // 60:,} minutes. trips.spread_starts sets "
            "the interval's seconds."
        )
        if self.settings.columns.count is None:
            message += " The seed changes these starts only if the column is stated as trips.columns.count."
        if self._look_like_single_trips and self.settings.columns.count is None:
            doubt = (
                " The starts are finer than quarter hours, which is odd for counts. If each row is one "
                "trip, list the column in trips.columns.ignore."
            )
            yield Check.warning("counted-trips", message + doubt)
        else:
            yield Check.note("counted-trips", message)

    def _whole_counts(self, batch: RowBatch) -> pl.Series:
        counts = parse_numbers(_without_thousands_marks(batch.cells["count"]))
        counts = counts.set((counts < 0).fill_null(False), None)
        if (counts > _LARGEST_COUNT).any():
            raise InputError(
                f"{batch.name}: {batch.column_of('count')} holds {counts.max()!r}, which is too large for a "
                "count of trips. Name the right column as trips.columns.count, or list this one in "
                "trips.columns.ignore."
            )
        if (counts != counts.floor()).any():
            identity = batch.cells.select(
                role for role in sorted(batch.cells.columns) if role.startswith(ENDS)
            )
            counts += pl.Series(cell_draws(identity, seed=self.seed, purpose="rounding of a count"))
        return counts.floor().cast(pl.Int64)


def _without_thousands_marks(cells: pl.Series) -> pl.Series:
    """Read 1,200 and 1.200 as thousands, if every cell with that mark looks so and most cells have none."""
    if cells.dtype != pl.String:
        return cells
    for mark in ",.":
        marked = cells.filter(cells.str.contains(mark, literal=True))
        are_grouped = marked.str.contains(rf"^\s*[1-9]\d{{0,2}}[{mark}]\d{{3}}\s*$").all()
        # A fraction such as 1.125 looks the same, but a program that writes it would not write 1.200.
        if (
            are_grouped
            and (mark == "," or marked.str.contains(r"0\s*$").any())
            and len(marked) < len(cells) / 2
        ):
            cells = cells.str.replace(mark, "", literal=True)
    return cells
