"""Whether a rider accepts a shared ride, after Kucharski and Cats (Transportation Research B 139, 2020).

A ride costs a rider some *lost seconds*: the extra time on board, plus the time between the trip's start and
its pickup. The searches know only each rider's *patience*, the most seconds that the rider agrees to lose.
So another rule of acceptance needs no change to them: it replaces `patience_s`.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Floats
from shareability.common.randomness import trip_draws
from shareability.sharing.rules import FareRules

RIDER_CLASS = "rider_class"
"""The column of trips that holds each one's position in `FareRules.riders`."""
# A rider who is exactly as well off accepts, whichever way the floating point rounds.
_ROUNDING_S = 1e-6


class Offers(NamedTuple):
    """What some riders know when they are offered a shared ride. Each field has an entry per trip."""

    solo_s: Floats
    fare: Floats
    discount: Floats
    """The money that the rider saves by sharing."""
    value_per_s: Floats
    discomfort: Floats


def patience_s(offers: Offers) -> Floats:
    """Return the most seconds that each rider can lose and still be as well off as alone."""
    shared_value_per_s = offers.value_per_s * offers.discomfort
    return np.floor(riders_gain(offers, lost_s=0.0) / shared_value_per_s + _ROUNDING_S)


def riders_gain(offers: Offers, lost_s: Floats | float) -> Floats:
    """Return how much better off than alone each rider is, in money, in a ride that loses `lost_s`."""
    alone = offers.value_per_s * offers.solo_s
    shared = offers.value_per_s * offers.discomfort * (offers.solo_s + lost_s)
    return offers.discount - (shared - alone)


def offers_to(trips: pl.DataFrame, solo_s: Floats, fare: Floats, fares: FareRules) -> Offers:
    """Describe the offer to each of `trips`, which must have been through `with_rider_classes`."""
    classes = trips[RIDER_CLASS].to_numpy() if len(fares.riders) > 1 else np.zeros(len(trips), np.int64)
    value_per_s = np.array([riders.value_of_time / 3600 for riders in fares.riders])
    discomfort = np.array([riders.discomfort for riders in fares.riders])
    return Offers(solo_s, fare, fares.discount * fare, value_per_s[classes], discomfort[classes])


def has_rider_classes(fares: FareRules | None) -> bool:
    """Whether riders differ, so that the links depend on the seed."""
    return fares is not None and len(fares.riders) > 1


def with_rider_classes(trips: pl.DataFrame, fares: FareRules | None, *, seed: int) -> pl.DataFrame:
    """Draw each trip's class of rider into the column `RIDER_CLASS`, if riders differ."""
    if fares is None or not has_rider_classes(fares):
        return trips
    cumulative = np.cumsum([riders.share for riders in fares.riders])
    draws = trip_draws(trips, seed=seed, purpose="rider class")
    classes = np.searchsorted(cumulative[:-1] / cumulative[-1], draws, side="right")
    return trips.with_columns(pl.Series(RIDER_CLASS, classes, pl.Int32))
