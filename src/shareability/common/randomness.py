"""Steady random draws: each depends only on the seed, its purpose and the trip or place that it is for.

Removing one trip therefore changes no other trip's draw, and two scenarios with one seed differ only by their
settings. The numbers come from SplitMix64 (Steele, Lea and Flood, 2014), used as a hash.
"""

import zlib

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from shareability.common.arrays import Floats, Int64s

_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)


def uniform_draws(*keys: ArrayLike, seed: int, purpose: str) -> Floats:
    """Return a number in [0, 1) for each row of `keys`, which are equally long columns of whole numbers."""
    state = _mix(np.array([seed % 2**32 << 32 | zlib.crc32(purpose.encode())], np.uint64))
    for key in keys:
        state = _mix(state + np.asarray(key).astype(np.int64).view(np.uint64))
    return (state >> np.uint64(11)) / 2.0**53


def trip_draws(trips: pl.DataFrame, *, seed: int, purpose: str) -> Floats:
    """Return a number in [0, 1) for each trip.

    A trip is known by its start, its ends and its duration, since its row changes when another is removed.
    The start is that of the local clock, which is the same whether or not the time zone is known.
    """
    identity = trips.select(
        pl.col("start").dt.epoch("s"), "origin", "destination", pl.col("duration_s").fill_null(-1)
    )
    return uniform_draws(*identity.iter_columns(), number_repeats(identity), seed=seed, purpose=purpose)


def number_repeats(rows: pl.DataFrame) -> Int64s:
    """Count the earlier rows that equal each row, so that identical trips still get draws of their own."""
    return rows.select(pl.int_range(pl.len()).over(rows.columns)).to_series().to_numpy()


def _mix(state: NDArray[np.uint64]) -> NDArray[np.uint64]:
    state = state + _GOLDEN_RATIO
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        state = (state ^ (state >> np.uint64(shift))) * np.uint64(factor)
    return state ^ (state >> np.uint64(31))
