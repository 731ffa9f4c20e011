"""Small seeded towns for a live fleet. Their trips straddle the change of an hour."""

from dataclasses import replace
from itertools import cycle, islice

import numpy as np
import polars as pl

from shareability.service.cabs import CAB_SCHEMA, CabTable, cabs_at
from shareability.service.settings import Terms
from shareability.service.simulating import simulate
from shareability.travel.matrices import TravelTimes
from tests.sharing.obvious import dijkstra_by_hour
from tests.sharing.towns import NINE_O_CLOCK_S, Town, town

__all__ = [
    "NINE_O_CLOCK_S",
    "avenue",
    "booked",
    "in_whole_seconds",
    "log_of",
    "run_in",
    "town",
    "write_points",
]


def run_in(place, *, starts=None, dispatcher=None, seed=0, threads=1, **terms):
    """`dispatcher` is a name or a function. `starts` are nodes, or rows of (node, capacity, start, end)."""
    if isinstance(dispatcher, str):
        terms["dispatcher"], dispatcher = dispatcher, None
    if starts is not None:
        terms.setdefault("vehicles", len(starts))
        is_table = isinstance(starts[0], tuple)
        starts = CabTable(pl.DataFrame(starts, CAB_SCHEMA, orient="row")) if is_table else cabs_at(starts)
    options = {"cabs": starts, "dispatcher": dispatcher, "seed": seed, "threads": threads}
    return simulate(place.trips, place.times, Terms(**terms), **options)


def booked(place, ahead_s):
    """Book each trip so many seconds before its start, or not at all where that is None."""
    ahead_s = pl.Series(list(islice(cycle(ahead_s), len(place.trips))), dtype=pl.Int64)
    return place._replace(trips=place.trips.with_columns(booked_s=pl.col("start_s") - ahead_s))


def log_of(run, vehicle=0):
    """One cab's rows as (stop, node, seconds after nine)."""
    return run.log.filter(vehicle=vehicle).select("stop", "node", pl.col("time_s") - NINE_O_CLOCK_S).rows()


def write_points(folder, nodes):
    path = folder / "points.csv"
    pl.DataFrame({"node": list(nodes)}).write_csv(path)
    return str(path)


def in_whole_seconds(place):
    network = place.times.network
    return _timed(place.trips, network, np.floor(network.times_s["weekday"]))


def avenue(requests, *, nodes=11, block_s=60, later_block_s=None):
    """A two-way street of 500 m blocks. A request is (seconds after nine, origin, destination, passengers).

    From nine on, a block takes `later_block_s`.
    """
    trips, times, _ = town(0, len(requests), nodes=nodes)
    after_s, origin, destination, *passengers = np.array(requests).T
    trips = trips.with_columns(
        row=np.arange(len(requests)),
        start=(NINE_O_CLOCK_S + after_s) * 1000,
        start_s=NINE_O_CLOCK_S + after_s,
        origin=origin,
        destination=destination,
        passengers=passengers[0] if passengers else pl.lit(None),
    ).cast(trips.schema)
    west, east = np.arange(nodes - 1, dtype=np.int32), np.arange(1, nodes, dtype=np.int32)
    source, target = np.concatenate((west, east)), np.concatenate((east, west))
    network = replace(times.network, source=source, target=target, length_m=np.full(len(source), 500.0))
    times_s = np.full((len(source), 24), float(block_s))
    times_s[:, 9:] = block_s if later_block_s is None else later_block_s
    return _timed(trips, network, times_s)


def _timed(trips, network, times_s):
    times = TravelTimes(replace(network, times_s={"weekday": times_s}))
    return Town(trips, times, dijkstra_by_hour(network.source, network.target, times_s))
