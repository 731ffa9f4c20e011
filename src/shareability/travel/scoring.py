"""Measure how far a network's times are from the recorded durations of trips."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from shareability.common.arrays import Floats
from shareability.kernels.compiled import in_threads
from shareability.streets.network import DAY_TYPES, HOURS, StreetGraph
from shareability.travel.matrices import Hour, TravelTimes, seconds_of_legs
from shareability.travel.observations import Observations

ERROR_SCHEMA = pl.Schema(
    {
        "method": pl.String(),
        "hour": pl.String(),
        "trips": pl.Int64(),
        "mean_relative_error": pl.Float64(),
        "median_relative_error": pl.Float64(),
        "mean_absolute_error_s": pl.Float64(),
        # The sum of the estimates over the sum of the durations, less one. Low estimates flatter the
        # relative error, so the two belong together.
        "bias": pl.Float64(),
    }
)


def score(networks: Mapping[str, StreetGraph], observed: Observations, *, threads: int = 1) -> pl.DataFrame:
    """Return a row of errors for each method and each hour that has trips, and one for the hour "all"."""
    if not len(observed):
        return pl.DataFrame(schema=ERROR_SCHEMA)
    groups = {str(hour): observed.hour == hour for hour in range(HOURS)}
    groups["all"] = np.ones(len(observed), np.bool_)
    rows = []
    for method, network in networks.items():
        estimate_s = predict_s(network, observed, threads=threads)
        for hour, trips in groups.items():
            if trips.any():
                rows.append((method, hour, *_errors(estimate_s[trips], observed.duration_s[trips])))
    return pl.DataFrame(rows, ERROR_SCHEMA, orient="row")


def predict_s(network: StreetGraph, observed: Observations, *, threads: int = 1) -> Floats:
    """Return each trip's solo time, exactly as the sharing stage computes it."""
    times, estimate_s = TravelTimes(network), np.empty(len(observed))

    def predict_hour(hour: Hour) -> None:
        if (trips := observed.starts_in(hour)).any():
            origin, destination = observed.origin[trips], observed.destination[trips]
            estimate_s[trips] = seconds_of_legs(times.at(hour), origin, destination)

    hours = [Hour(day, hour) for day in DAY_TYPES for hour in range(HOURS)]
    in_threads(predict_hour, hours, threads=times.hours_at_once(threads, nodes=len(observed)))
    return estimate_s


def _errors(estimate_s: Floats, duration_s: Floats) -> tuple[int, float, float, float, float]:
    miss_s = np.abs(estimate_s - duration_s)
    relative = miss_s / duration_s
    bias = estimate_s.sum() / duration_s.sum() - 1
    return len(miss_s), float(relative.mean()), float(np.median(relative)), float(miss_s.mean()), float(bias)
