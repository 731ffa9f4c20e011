"""Which riders are willing to pool. The static models and the live fleet ask the same riders."""

import numpy as np
import polars as pl

from shareability.common.arrays import Bools
from shareability.common.randomness import trip_draws


def willing_riders(trips: pl.DataFrame, willing_share: float, *, seed: int) -> Bools:
    """Mark the trips whose riders are willing. One who is willing at some share is at every higher share."""
    if willing_share >= 1:
        return np.ones(len(trips), np.bool_)
    return trip_draws(trips, seed=seed, purpose="willingness") < willing_share
