"""Thin or multiply one day's recorded trips, to study a demand that is forecast.

A copy has the ends of its original, so the two would be a perfect pair if they started together. The copies
of one trip are therefore spread evenly around their hour. Each hour keeps its share of the trips. Where more
than four would have to share an hour, they are spread around a block of several hours.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.common.arrays import Floats, Int64s
from shareability.common.randomness import trip_draws
from shareability.trips.frame import TRIP_ORDER, seconds_of_day, shift_starts

THINNED = "thinned out by trips.scale"
HOUR_S = 3600
MOST_PER_HOUR = 4
# A copy strays from its even place by up to this share of the spacing, so that copies are no echo of the day.
JITTER = 1 / 6
LEAST_GAP_S = round(HOUR_S / MOST_PER_HOUR * (1 - 2 * JITTER))
"""No two versions of one trip start closer than this, if the day has enough hours with trips."""


def scale_day(trips: pl.DataFrame, scale: float, *, seed: int) -> pl.DataFrame:
    """Return `scale` times as many trips, on average.

    A recorded trip that stays at some scale stays at every larger one.
    A copy is no row of the input and no cab drove it, so it has a negative `row` and no vehicle.
    """
    if scale == 1 or trips.is_empty():
        return trips
    draws = trip_draws(trips, seed=seed, purpose="scale")
    if scale < 1:
        return trips.filter(draws < scale)
    versions = math.ceil(scale)
    copies = []
    for version in range(1, versions):
        jitter = (2 * trip_draws(trips, seed=seed, purpose=f"start of copy {version}") - 1) * JITTER
        shift_s = _shifts_around_block(trips, (version + jitter) / versions, block_h=hours_needed(scale))
        copy = shift_starts(trips, shift_s).with_columns(
            row=-(pl.col("row") * versions + version), vehicle=pl.lit(None, pl.String)
        )
        copies.append(copy.filter(draws < scale - version))
    return pl.concat([trips, *copies]).sort(TRIP_ORDER)


def hours_needed(scale: float) -> int:
    """Return the hours over which the versions of one trip must be spread to keep `LEAST_GAP_S` apart."""
    return math.ceil(scale / MOST_PER_HOUR)


def about_scale(scale: float, starts: Iterable[Sequence[int]]) -> Iterator[Check]:
    """Say that the demand is not as recorded. `starts` has each date's starts by quarter of an hour."""
    if scale == 1:
        return
    how = "thinned at random" if scale < 1 else "multiplied with copies that start at other times"
    yield Check.note(
        "scaled-demand",
        f"The trips were {how}, by trips.scale = {scale:g}. The results describe a forecast, not recorded "
        f"demand.",
    )
    hours = [np.count_nonzero(np.reshape(quarters, (24, -1)).sum(axis=1)) for quarters in starts]
    if 0 < max(hours) < hours_needed(scale):
        yield Check.warning(
            "scaled-demand",
            f"Multiplying by {scale:g} takes {hours_needed(scale)} hours to keep the copies of one trip "
            f"apart, and the trips cover only {max(hours)}. Copies may pair with each other, which "
            f"overstates sharing. Study more hours, or lower trips.scale.",
        )


def _shifts_around_block(trips: pl.DataFrame, turns: Floats, *, block_h: int) -> Int64s:
    """Move each start forwards by a share of its block of hours, and from the block's end on to its start.

    Hours without trips are skipped, so no copy lands in an hour that the records or the selection lack.
    """
    second_of_day = seconds_of_day(trips)
    hours, place = np.unique(second_of_day // HOUR_S, return_inverse=True)
    last_block = max(len(hours) // block_h - 1, 0)
    block = np.minimum(place // block_h, last_block)
    first = block * block_h
    length_s = np.where(block == last_block, len(hours) - first, block_h) * HOUR_S
    within_s = (place - first) * HOUR_S + second_of_day % HOUR_S
    moved_s = (within_s + np.rint(turns * length_s).astype(np.int64)) % length_s
    return np.asarray(hours[first + moved_s // HOUR_S] * HOUR_S + moved_s % HOUR_S - second_of_day)
