"""Make a day resemble the paper's 2011 data: denser, and with some starts rounded to the minute."""

import numpy as np
import polars as pl

from shareability.trips.frame import TRIP_ORDER, seconds_of_day, shift_starts
from shareability.trips.settings import AdjustSettings

SHIFT_S = (40 * 60, 60 * 60)
_DAY_S = 86_400


def adjust_day(trips: pl.DataFrame, settings: AdjustSettings, *, seed: int = 0) -> pl.DataFrame:
    """Fill one day up with shifted copies, then round starts down. A day is never thinned.

    A copy is not a row of the input and no cab drove it, so it has a negative `row` and no vehicle.
    """
    if trips.is_empty() or settings == AdjustSettings():
        return trips
    day = trips["start"].dt.date()[0].toordinal()
    random = np.random.default_rng([seed % 2**64, day])
    if (missing := (settings.trips_per_day or 0) - trips.height) > 0:
        trips = pl.concat([trips, _shifted_copies(trips, missing, random)])
    is_rounded = random.permutation(trips.height) < round(settings.rounded_share * trips.height)
    shift_s = -(seconds_of_day(trips) % 60) * is_rounded
    return shift_starts(trips, shift_s).sort(TRIP_ORDER)


def _shifted_copies(trips: pl.DataFrame, count: int, random: np.random.Generator) -> pl.DataFrame:
    # Without replacement: two copies of one trip could land together, and would be a perfect pair.
    copies = trips[np.resize(random.permutation(trips.height), count)]
    shift_s = random.integers(*SHIFT_S, size=count, endpoint=True) * random.choice((-1, 1), size=count)
    # Near midnight a copy goes the other way, so that it stays in its day.
    moved_s = seconds_of_day(copies) + shift_s
    shift_s = np.where((moved_s < 0) | (moved_s >= _DAY_S), -shift_s, shift_s)
    return shift_starts(copies, shift_s).with_columns(
        row=-1 - pl.int_range(count, dtype=pl.Int64), vehicle=pl.lit(None, pl.String)
    )
