"""Detect starts that were rounded, and spread them over their interval."""

from typing import NamedTuple

import polars as pl

from shareability.trips.draws import record_draws
from shareability.trips.read.times import DAY_S

INTERVAL_S = "interval_s"
"""A column of records: the length of the interval over which the start is still to be spread, or null."""
GRID_NAMES = {
    3600: "hour",
    1800: "half hour",
    900: "quarter hour",
    600: "ten minutes",
    300: "five minutes",
    60: "minute",
}
# Exact times fall on the minute once in 60.
_ROUNDED_SHARE, _FEWEST_TO_JUDGE = 0.1, 5


class Grid(NamedTuple):
    """The step that starts were rounded to, and the share of them that lie on it."""

    step_s: int
    share: float


def find_grid(wall_s: pl.Series, *, fewest: int = _FEWEST_TO_JUDGE) -> Grid | None:
    """Return the step to which the starts were rounded, or None if they were not.

    Starts count as rounded if more of them lie on a full minute than chance explains. The step is the
    coarsest one that holds nearly all of those.
    """
    on_minute = wall_s.filter(wall_s % 60 == 0)
    if len(on_minute) < max(fewest, _ROUNDED_SHARE * len(wall_s)):
        return None
    counts = {step_s: int((on_minute % step_s == 0).sum()) for step_s in GRID_NAMES}
    # A file of the trips of one moment does not show a coarse step.
    coarse = GRID_NAMES if on_minute.n_unique() > 1 else [60]
    step_s = next(step_s for step_s in coarse if counts[step_s] >= 0.8 * len(on_minute))
    return Grid(step_s, counts[step_s] / len(wall_s))


def spread_starts(records: pl.DataFrame, seed: int) -> pl.DataFrame:
    """Move each start that has an interval to a random second of it. Durations and dates do not change.

    `records` must hold whole days, so that identical records get different starts.
    """
    if INTERVAL_S not in records.columns:
        return records
    draws = pl.Series(record_draws(records, seed=seed, purpose="start within its interval"))
    second_of_day = records["start"].dt.epoch("s") % DAY_S
    later_s = (draws * records[INTERVAL_S].fill_null(0)).floor().cast(pl.Int64)
    # An interval that runs past midnight goes on in the first hours of the same date.
    shift_s = (second_of_day + later_s) % DAY_S - second_of_day
    return records.drop(INTERVAL_S).with_columns(
        pl.col("start_s") + shift_s, pl.col("start") + (shift_s * 1000).cast(pl.Duration("ms"))
    )
