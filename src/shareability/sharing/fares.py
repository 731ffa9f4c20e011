"""What each trip pays alone: its recorded fare, or else the tariff along its fastest route."""

import numpy as np
import polars as pl

from shareability.common.arrays import Floats, Int32s
from shareability.errors import InputError
from shareability.kernels.compiled import chunks
from shareability.sharing.rules import FareRules
from shareability.travel.matrices import Hour, TravelTimes, hours_of, seconds_of_legs
from shareability.travel.routing import ROUTES_AT_ONCE, Router


def trip_fares(trips: pl.DataFrame, times: TravelTimes, fares: FareRules, *, threads: int = 1) -> Floats:
    """Return the full fare of each trip, in the hour of its own start. The trips are in order of start."""
    require_fares(trips, fares)
    amounts = np.empty(len(trips))
    for hour, first, stop in hours_of(trips["start"]):
        some = trips[first:stop]
        solo_s = seconds_of_legs(times.at(hour), some["origin"].to_numpy(), some["destination"].to_numpy())
        amounts[first:stop] = fares_in_hour(some, solo_s, times, hour, fares, threads=threads)
    return amounts


def fares_in_hour(
    trips: pl.DataFrame, solo_s: Int32s, times: TravelTimes, hour: Hour, fares: FareRules, *, threads: int = 1
) -> Floats:
    """Return the full fare of each trip under the travel times of `hour`, in which it takes `solo_s`."""
    amounts = recorded_fares(trips) if fares.recorded else np.full(len(trips), np.nan)
    by_tariff = np.isnan(amounts)
    amounts[by_tariff] = fares.base + fares.per_minute * solo_s[by_tariff] / 60
    if fares.per_km and by_tariff.any():
        origin, destination = (trips[end].to_numpy()[by_tariff] for end in ("origin", "destination"))
        amounts[by_tariff] += fares.per_km * km_of_legs(times, hour, origin, destination, threads=threads)
    return amounts


def recorded_fares(trips: pl.DataFrame) -> Floats:
    """Return the fare that the records give each trip, or NaN. A refund or a fare of zero counts as none."""
    if "fare" not in trips.columns:
        return np.full(len(trips), np.nan)
    amounts = trips["fare"].cast(pl.Float64).to_numpy()
    return np.where(np.isfinite(amounts) & (amounts > 0), amounts, np.nan)


def require_fares(trips: pl.DataFrame, fares: FareRules) -> None:
    """Refuse trips that have neither a tariff nor a column of recorded fares."""
    if not fares.has_tariff and "fare" not in trips.columns and len(trips):
        raise InputError(
            "The trips have no fares. Give a tariff in fares.base, fares.per_km or fares.per_minute, "
            "or name the column of recorded fares in trips.columns.fare."
        )


def km_of_legs(
    times: TravelTimes, hour: Hour, origin: Int32s, destination: Int32s, *, threads: int = 1
) -> Floats:
    """Return the length of the fastest route in `hour` from each origin to the destination beside it."""
    streets, router = times.network, Router(times.network)
    # Many legs join the same two intersections, so each such pair is routed once.
    distinct, leg_to_distinct = np.unique(
        destination.astype(np.int64) * streets.node_count + origin, return_inverse=True
    )
    km = np.empty(len(distinct))
    for first, stop in chunks(len(distinct), ROUTES_AT_ONCE):
        targets, sources = np.divmod(distinct[first:stop], streets.node_count)
        routes = router.routes(
            times.segment_times_s(hour), sources.astype(np.int32), targets.astype(np.int32), threads=threads
        )
        km[first:stop] = routes @ streets.length_m / 1000
    return km[leg_to_distinct]
