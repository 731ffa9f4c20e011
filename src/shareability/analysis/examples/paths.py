"""The streets that the cabs of a few trips drive, intersection by intersection."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import polars as pl

from shareability.sharing.network import LinkedTrips
from shareability.sharing.rides import ChosenRides
from shareability.sharing.stops import schedule_stops
from shareability.travel.matrices import hours_of
from shareability.travel.routing import Router

PATH_SCHEMA = pl.Schema(
    {
        # "alone", or the objective that chose the rides.
        "plan": pl.String(),
        # The trips that the cab serves, like T1 or T1+T5.
        "cab": pl.String(),
        "lat": pl.Float64(),
        "lon": pl.Float64(),
        # Null between stops. Trips are numbered from 1.
        "stop": pl.String(),
        "trip": pl.Int64(),
        "time": pl.Datetime("ms"),
    }
)
# A trip's position, "pickup" or "dropoff", and the local time.
Stop = tuple[int, str, datetime]


def paths_of(network: LinkedTrips, plans: Sequence[ChosenRides]) -> pl.DataFrame:
    """Return every cab's path when all trips of `network` go alone, and under each of `plans`."""
    router, rows = Router(network.times.network), []
    for rides in (None, *plans):
        plan = "alone" if rides is None else rides.objective
        for stops in _stops_by_cab(network, rides):
            rows += [{"plan": plan, **point} for point in _drive(network, router, stops)]
    return pl.DataFrame(rows, schema=PATH_SCHEMA)


def _stops_by_cab(network: LinkedTrips, rides: ChosenRides | None) -> list[list[Stop]]:
    start, start_s = network.trips["start"], network.trips["start_s"]
    cabs: dict[int, list[Stop]] = {}
    if rides is not None:
        stops = schedule_stops(rides.table(), network.trips, network.times, network.rules)
        for ride, trip, stop, _, time_s, _ in stops.iter_rows():
            cabs.setdefault(ride, []).append(
                (trip, stop, start[trip] + timedelta(seconds=time_s - start_s[trip]))
            )
    shared = {trip for cab in cabs.values() for trip, _, _ in cab}
    alone = [
        [(trip, "pickup", start[trip]), (trip, "dropoff", start[trip] + timedelta(seconds=alone_s))]
        for trip, alone_s in enumerate((network.solo_s + network.rules.boarding_s).tolist())
        if trip not in shared
    ]
    return [*cabs.values(), *alone]


def _drive(network: LinkedTrips, router: Router, stops: list[Stop]) -> list[dict[str, Any]]:
    streets, trips = network.times.network, network.trips
    members = sorted({trip for trip, _, _ in stops})
    hour = hours_of(trips["start"].slice(members[0], 1))[0].hour
    ends = [trips["origin" if stop == "pickup" else "destination"][trip] for trip, stop, _ in stops]
    nodes = np.array(ends, np.int32)
    legs = router.routes(network.times.segment_times_s(hour), nodes[:-1], nodes[1:])
    cab = "+".join(f"T{trip + 1}" for trip in members)

    def point(node: int) -> dict[str, Any]:
        return {"cab": cab, "lat": round(streets.lat[node], 6), "lon": round(streets.lon[node], 6)}

    points = []
    for leg, (trip, stop, time) in enumerate(stops):
        points.append(point(ends[leg]) | {"stop": stop, "trip": trip + 1, "time": time})
        if leg + 1 < len(stops):
            segments = legs.indices[legs.indptr[leg] : legs.indptr[leg + 1]]
            following = dict(
                zip(streets.source[segments].tolist(), streets.target[segments].tolist(), strict=True)
            )
            node = ends[leg]
            while (node := following.get(node, ends[leg + 1])) != ends[leg + 1]:
                points.append(point(node))
    return points
