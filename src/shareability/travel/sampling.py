"""Draw a sample of trips whose size does not grow with the number of days."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import polars as pl

from shareability.errors import InputError
from shareability.travel.settings import TravelSettings
from shareability.trips.frame import DAY_TYPE, TRIP_ORDER, TRIP_SCHEMA


def sample_trips(days: Iterable[pl.DataFrame], settings: TravelSettings, *, seed: int = 0) -> pl.DataFrame:
    """Sample at most `settings.max_trips_per_hour` trips for each hour of each type of day.

    Every trip draws a random number, and those with the lowest stay (reservoir sampling). Only the sample and
    one of `days` are in memory at a time.
    """
    place = pl.col("lot").rank("ordinal").over(DAY_TYPE, pl.col("start").dt.hour())
    sample = pl.DataFrame(schema=TRIP_SCHEMA).with_columns(lot=pl.lit(0.0))
    for day in days:
        if not day.is_empty():
            # Seeded by the day's first row, so the order of the days does not matter.
            lot = np.random.default_rng([seed, abs(day["row"][0])]).random(len(day))
            # A trip without a duration is of no use for fitting, so it ranks behind all that have one.
            day = day.select(TRIP_SCHEMA.names()).cast(TRIP_SCHEMA)
            day = day.with_columns(lot=pl.Series(lot) + pl.col("duration_s").is_null())
            sample = pl.concat((sample, day)).filter(place <= settings.max_trips_per_hour)
    return sample.drop("lot").sort(TRIP_ORDER)


def within_bound(trips: pl.DataFrame, settings: TravelSettings, *, seed: int = 0) -> pl.DataFrame:
    """Return `trips` if no hour has too many. Otherwise return the sample that `sample_trips` takes."""
    counts = trips.group_by(DAY_TYPE.alias("day_type"), pl.col("start").dt.hour()).len()["len"]
    if not (counts > settings.max_trips_per_hour).any():
        return trips
    days = trips.sort(TRIP_ORDER).group_by(pl.col("start").dt.date(), maintain_order=True)
    return sample_trips((day for _, day in days), settings, seed=seed)


def read_day(path: str | Path) -> pl.DataFrame:
    """Read a study's file of one day's snapped trips."""
    try:
        return pl.read_parquet(path, columns=TRIP_SCHEMA.names(), glob=False)
    except (OSError, pl.exceptions.PolarsError) as error:
        raise InputError(
            f"{path}: is not a readable file of snapped trips ({error}). Delete it and run the study again."
        ) from error
