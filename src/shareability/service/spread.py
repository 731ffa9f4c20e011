"""Choose the spread of random traffic so that it explains the error of the estimated travel times."""

import bisect

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.common.randomness import trip_draws
from shareability.service.clock import QUARTER_S, Clock
from shareability.service.fixed_rides import drive_rides
from shareability.service.settings import LARGEST_SPREAD
from shareability.service.traffic import ActualTraffic, lognormal_factors
from shareability.sharing.driving import without_pooling
from shareability.travel.matrices import TravelTimes

SAMPLED_TRIPS = 2000
# Each trip is timed in this many draws of the traffic, or a small town would be fitted to its luck.
DRAWS = 8
SPREAD_STEP = 0.01


def choose_spread(
    trips: pl.DataFrame, times: TravelTimes, mean_relative_error: float | None
) -> tuple[float | None, Check]:
    """Return the fitted spread, or None if the error is not known, and a note that says which."""
    if mean_relative_error is None:
        return None, Check.note(
            "traffic-spread",
            "The spread of random traffic cannot be found, since no trips with a recorded duration were held "
            "out to test the travel times. Set service.spread, or reliability.spread, for example to 0.3.",
        )
    spread = fit_spread(trips, times, mean_relative_error)
    return spread, Check.note(
        "traffic-spread",
        f"Random traffic has a spread of {spread:g}, at which solo trips miss their estimates by "
        f"{mean_relative_error:.0%}, as the held-out trips do. That blames all of the error on traffic, so "
        "lateness is on the high side. To use another, set service.spread or reliability.spread.",
    )


def fit_spread(trips: pl.DataFrame, times: TravelTimes, mean_relative_error: float) -> float:
    """Return the least spread at which solo trips miss their estimates by `mean_relative_error`.

    The error of a trip is |estimate − duration| / duration, as in the table of travel-time errors. The result
    does not depend on the study's seed, so that all seeds are run in traffic of one kind.
    """
    draws = trip_draws(trips, seed=0, purpose="spread")
    trips = trips.filter(draws < SAMPLED_TRIPS / len(trips))
    solo_s, clock = times.solo_times_s(trips), Clock(trips)
    hourly = ActualTraffic(times, clock, spread=0, seed=0)
    passages = drive_rides(without_pooling(trips, solo_s), trips, times, [hourly], keep_passages=True)[
        0
    ].passages
    ride, segment, entered_s = (passages[name].to_numpy() for name in ("ride", "segment", "entered_s"))
    hourly_s = np.zeros(len(passages))
    for quarter in np.unique(entered_s // QUARTER_S).tolist():
        is_then = entered_s // QUARTER_S == quarter
        hourly_s[is_then] = hourly.segment_times_ms(quarter * QUARTER_S)[segment[is_then]] / 1000
    normal_draws = [
        ActualTraffic(times, clock, spread=1, seed=seed).normal_draws(segment, entered_s)
        for seed in range(DRAWS)
    ]

    def error_at(spread: float) -> float:
        errors = []
        for normal in normal_draws:
            duration_s = np.bincount(ride, hourly_s * lognormal_factors(normal, spread), len(trips))
            errors.append(np.mean(np.abs(solo_s - duration_s) / duration_s.clip(1)))
        return float(np.mean(errors))

    spreads = np.arange(0, LARGEST_SPREAD, SPREAD_STEP).round(2).tolist()
    return float([*spreads, LARGEST_SPREAD][bisect.bisect_left(spreads, mean_relative_error, key=error_at)])
