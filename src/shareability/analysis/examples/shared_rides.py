"""A few shared rides along the streets, each beside the routes that its riders would take alone."""

import numpy as np
import polars as pl

from shareability.analysis.passengers import trip_delays
from shareability.sharing.driving import legs_of, with_lead
from shareability.sharing.lines import segments_of_legs
from shareability.sharing.rules import SharingRules
from shareability.sharing.stops import schedule_stops
from shareability.travel.matrices import TravelTimes

RIDES = 24


def trace_rides(
    rides: pl.DataFrame,
    trips: pl.DataFrame,
    times: TravelTimes,
    rules: SharingRules,
    *,
    at_most: int = RIDES,
    seed: int | None = None,
) -> pl.DataFrame:
    """Return a row for each rider of at most `at_most` rides, which are spread evenly among `rides`.

    Riders are in the order of their pickup. A route is a list of node IDs.
    """
    count = min(at_most, len(rides))
    rides = rides[(2 * np.arange(count) + 1) * len(rides) // max(2 * count, 1)]
    stops = schedule_stops(rides, trips, times, rules, seed=seed)
    riders = with_lead(stops).filter(stop="pickup").select("ride", "trip", "lead")
    riders = riders.hstack(trips.select("start", "origin", "destination")[riders["trip"]])
    alone = _routes(riders, trips, times, by="trip").rename({"route": "solo_route", "km": "solo_km"})
    shared = _routes(legs_of(with_lead(stops)), trips, times, by="ride")
    return (
        riders.select("ride", "trip", "start", saving_s=rides["saving_s"].gather(riders["ride"]))
        .join(trip_delays(trips, stops, times), on="trip", maintain_order="left")
        .join(alone, on="trip", maintain_order="left")
        .join(shared.rename({"route": "shared_route", "km": "shared_km"}), on="ride", maintain_order="left")
    )


def _routes(legs: pl.DataFrame, trips: pl.DataFrame, times: TravelTimes, *, by: str) -> pl.DataFrame:
    streets = times.network
    nodes: dict[int, list[int]] = {}
    km: dict[int, float] = {}
    routes = segments_of_legs(legs, trips, times)
    for key, origin, segments in zip(legs[by], legs["origin"], routes, strict=True):
        nodes.setdefault(key, [origin]).extend(streets.target[segments].tolist())
        km[key] = km.get(key, 0) + streets.length_m[segments].sum() / 1000
    rows = [(key, streets.node_id.gather(route).to_list(), km[key]) for key, route in nodes.items()]
    return pl.DataFrame(
        rows, {by: pl.Int64, "route": pl.List(streets.node_id.dtype), "km": pl.Float64}, orient="row"
    )
