"""Shared rides as lines along the streets, for any GIS."""

from typing import Any

import numpy as np
import polars as pl

from shareability.common.arrays import Int32s
from shareability.sharing.driving import legs_of, route_legs, with_lead
from shareability.sharing.rules import SharingRules
from shareability.sharing.stops import schedule_stops
from shareability.streets.bends import route_points
from shareability.streets.network import StreetGraph
from shareability.travel.matrices import TravelTimes
from shareability.trips.frame import local_times

# A tenth of a metre.
DEGREE_DECIMALS = 6


def ride_features(
    rides: pl.DataFrame,
    trips: pl.DataFrame,
    times: TravelTimes,
    rules: SharingRules,
    *,
    at_most: int,
    seed: int | None = None,
) -> list[dict[str, Any]]:
    """Return a GeoJSON feature for each of `rides`, or for `at_most` spread evenly among them.

    The arguments are those of `schedule_stops`.
    """
    count = min(at_most, len(rides))
    chosen = np.arange(count) * len(rides) // max(count, 1)
    stops = with_lead(schedule_stops(rides[chosen], trips, times, rules, seed=seed))
    network, segments = times.network, _segments_by_ride(stops, trips, times, count)
    place = np.column_stack((network.lon, network.lat)).round(DEGREE_DECIMALS)
    described = stops.with_columns(
        row=trips["row"].gather(stops["trip"]),
        time=local_times(trips, stops["time_s"]).dt.to_string("%Y-%m-%dT%H:%M:%S"),
    )
    by_ride = described.group_by("ride", maintain_order=True).agg("node", "row", "stop", "time")
    features = []
    for ride, nodes, rows, kinds, moments in by_ride.iter_rows():
        points = route_points(network, nodes[0], segments[ride]).round(DEGREE_DECIMALS)
        properties = {
            "ride": int(chosen[ride]),
            "start": moments[0],
            "end": moments[-1],
            "length_m": round(float(network.length_m[segments[ride]].sum())),
            "saving_s": rides["saving_s"][int(chosen[ride])],
            "stops": [
                {"trip": row, "stop": kind, "time": moment, "at": place[node].tolist()}
                for node, row, kind, moment in zip(nodes, rows, kinds, moments, strict=True)
            ],
        }
        geometry = {"type": "LineString", "coordinates": points.tolist()}
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    return features


def _segments_by_ride(
    stops: pl.DataFrame, trips: pl.DataFrame, times: TravelTimes, count: int
) -> list[Int32s]:
    legs = legs_of(stops)
    pieces: list[list[int]] = [[] for _ in range(count)]
    for ride, segments in zip(legs["ride"], segments_of_legs(legs, trips, times), strict=True):
        pieces[ride] += segments
    return [np.array(segments, np.int32) for segments in pieces]


def segments_of_legs(legs: pl.DataFrame, trips: pl.DataFrame, times: TravelTimes) -> list[list[int]]:
    """Return the segments of each leg's fastest route (see `route_legs`), in the order driven."""
    origin = legs["origin"].to_list()
    routes: list[list[int]] = [[] for _ in origin]
    for hour in route_legs(legs, trips, times):
        for leg, segments in zip(
            hour.legs, np.split(hour.routes.indices, hour.routes.indptr[1:-1]), strict=True
        ):
            routes[leg] = _in_driving_order(segments, origin[leg], times.network)
    return routes


def _in_driving_order(segments: Int32s, node: int, network: StreetGraph) -> list[int]:
    # A sparse row promises no order, but a fastest route leaves no intersection twice.
    leaving = dict(zip(network.source[segments].tolist(), segments.tolist(), strict=True))
    ordered = []
    while leaving:
        ordered.append(leaving.pop(node))
        node = int(network.target[ordered[-1]])
    return ordered
