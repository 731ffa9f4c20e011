"""The cases of tests/regression/expected-groups.csv, which are parts of the reference day."""

import polars as pl

from shareability.sharing.fare_settings import FareSettings
from shareability.sharing.rules import SharingRules

# The defaults of ExMAS (Kucharski and Cats, 2020).
FARES = {"per_minute": 0.72, "value_of_time": 12.6, "discomfort": 1.3}


def trips_of_case(trips, case):
    """Take the trips that start in the case's minutes, and of those every so many from the first."""
    start = pl.col("start").dt
    return trips.filter(start.hour() == case["hour"], start.minute() < case["minutes"]).gather_every(
        case["every"]
    )


def rules_of_case(case):
    fares = None
    if case["discount"] is not None:
        fares = FareSettings(**FARES, discount=case["discount"], early=case["early"]).rules()
    return SharingRules(**{key: case[key] for key in ("delay_s", "window_s", "boarding_s", "k")}, fares=fares)
