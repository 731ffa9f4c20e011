"""Compare the times that came with a map with the durations that the trips record."""

import polars as pl

from shareability.checks import Check
from shareability.streets.network import StreetGraph
from shareability.travel.matrices import TravelTimes
from shareability.travel.observations import MAX_DURATION_S, MIN_DURATION_S

_FEWEST_TRIPS, _MOST_TRIPS = 30, 500
_LARGEST_RATIO = 4 / 3


def check_own_times(network: StreetGraph, trips: pl.DataFrame, *, threads: int = 1) -> list[Check]:
    """Warn if the map's times are far from the trips' durations.

    Only times that are the same all day are checked, because those are usually times of free flow.
    """
    timed = trips.filter(pl.col("duration_s").is_between(MIN_DURATION_S, MAX_DURATION_S))
    is_steady = all((times == times[:, :1]).all() for times in network.times_s.values())
    if not is_steady or timed.height < _FEWEST_TRIPS:
        return []
    sample = timed.gather_every(timed.height // _MOST_TRIPS + 1)
    # All hours have the same times, so moving the trips to one hour saves routing in the others.
    sample = sample.with_columns(pl.col("start").min())
    solo_s = TravelTimes(network).solo_times_s(sample, threads=threads)
    ratio = float((pl.Series(solo_s) / sample["duration_s"]).to_frame().median().item())
    if 1 / _LARGEST_RATIO <= ratio <= _LARGEST_RATIO:
        return []
    message = (
        f"By the network's own times, the typical trip takes {ratio:.0%} of its recorded duration, so "
        f"sharing is {'overstated' if ratio < 1 else 'understated'}. "
        "To estimate times from the trips instead, set travel.method to smooth."
    )
    return [Check.warning("street-times", message)]
