"""A small grid town with random trips, and the tables that a study makes of it."""

from datetime import datetime

import numpy as np
import polars as pl

from shareability.analysis.sharing import by_day, pool_days
from shareability.geo.distances import straight_lengths_m
from shareability.sharing.network import link_trips
from shareability.sharing.solving import choose_rides
from shareability.streets.network import StreetGraph
from shareability.travel.matrices import TravelTimes
from shareability.trips.frame import TRIP_SCHEMA

MORNING = datetime(2024, 3, 5, 8)
SPEED_M_PER_S = 5


def town(columns=6, rows=16):
    node = np.arange(columns * rows, dtype=np.int32).reshape(rows, columns)
    one = np.concatenate((node[:, :-1].ravel(), node[:-1].ravel()))
    other = np.concatenate((node[:, 1:].ravel(), node[1:].ravel()))
    source, target = np.concatenate((one, other)), np.concatenate((other, one))
    lat, lon = 48 + 0.002 * (node.ravel() // columns), 11 + 0.003 * (node.ravel() % columns)
    length_m = straight_lengths_m(lat, lon, source, target)
    times_s = {"weekday": np.tile((length_m / SPEED_M_PER_S).round()[:, None], 24)}
    return TravelTimes(
        StreetGraph(pl.Series("node", node.ravel()), lat, lon, source, target, length_m, times_s)
    )


def random_trips(times, count, *, span_s=3000, vehicles=None, seed=0):
    random, nodes = np.random.default_rng(seed), times.network.node_count
    origin = random.integers(nodes, size=count)
    columns = {
        "row": np.arange(count),
        "start_s": np.sort(random.integers(span_s, size=count)),
        "origin": origin,
        "destination": (origin + random.integers(1, nodes, size=count)) % nodes,
    }
    trips = pl.DataFrame(columns).with_columns(
        start=pl.lit(MORNING) + pl.duration(seconds="start_s"),
        duration_s=None,
        passengers=None,
        vehicle=pl.col("row") % vehicles if vehicles else None,
    )
    return trips.select(TRIP_SCHEMA.names()).cast(TRIP_SCHEMA)


def sharing_table(times, days, settings):
    summaries = [
        {"day": f"2024-03-{number + 5:02}", **rides.summary()}
        for number, trips in enumerate(days)
        for rules in settings
        for rides in choose_rides(link_trips(trips, times, rules))
    ]
    return pool_days(by_day(summaries, settings))


def table_of_published_points(points):
    """A sharing table that holds exactly the paper's numbers."""
    table = points.pivot("measure", index=["model", "k", "objective", "delay_s"], values="published")
    return table.with_columns(window_s=pl.when(model="online").then(60), trips=419_000, days=1)
