from datetime import datetime

import numpy as np
import polars as pl
import pytest
from scipy.sparse import csgraph

from shareability.demo.city import lay_out_city
from shareability.demo.settings import DemoSettings
from shareability.streets.formats.prepared import read_network
from shareability.streets.network import StreetGraph
from shareability.trips.frame import TRIP_ORDER, TRIP_SCHEMA

TUESDAY = datetime(2024, 3, 5)


@pytest.fixture(scope="session")
def tangle():
    """Make a ring with random chords, loops and parallel segments. A fifth of its times are zero."""

    def tangle(seed, nodes):
        rng = np.random.default_rng(seed)
        ring = rng.permutation(nodes)
        ends = np.hstack(([ring, np.roll(ring, 1)], rng.integers(nodes, size=(2, nodes)))).astype(np.int32)
        times_s = rng.integers(1, 400, (2 * nodes, 24)) / 4 * (rng.random((2 * nodes, 24)) > 0.2)
        lat, lon = rng.random((2, nodes))
        return StreetGraph(pl.Series(range(nodes)), lat, lon, *ends, times_s[:, 0], {"weekday": times_s})

    return tangle


@pytest.fixture(scope="session")
def dijkstra():
    """All shortest times by scipy. Infinity marks a missing segment, so that segments of no time stay."""

    def dijkstra(network, times_s):
        dense = np.full((network.node_count,) * 2, np.inf)
        np.minimum.at(dense, (network.source, network.target), times_s)
        return csgraph.dijkstra(csgraph.csgraph_from_dense(dense, null_value=np.inf))

    return dijkstra


@pytest.fixture(scope="session")
def city():
    """A small grid with its true times."""
    return lay_out_city(DemoSettings(avenues=5, streets=14), np.random.default_rng(0)).network


@pytest.fixture(scope="session")
def drive(city, dijkstra):
    """Make random trips in the city, `count` in each of `hours` from a Tuesday's midnight."""

    def drive(hours, count, noise=0.1):
        rng, tables = np.random.default_rng(1), []
        for hour in hours:
            origin, destination = rng.integers(city.node_count, size=(2, count))
            true_s = dijkstra(city, city.times_s["weekday"][:, hour % 24])[origin, destination]
            columns = {
                "start_s": 3600 * hour + rng.integers(3600, size=count),
                "duration_s": np.rint(true_s * rng.lognormal(0, noise, count)),
            }
            tables.append(pl.DataFrame(columns | {"origin": origin, "destination": destination}))
        start = pl.lit(TUESDAY) + pl.duration(seconds="start_s")
        trips = (
            pl.concat(tables).with_row_index("row").with_columns(start=start, vehicle=None, passengers=None)
        )
        return trips.select(TRIP_SCHEMA.names()).cast(TRIP_SCHEMA).sort(TRIP_ORDER)

    return drive


@pytest.fixture(scope="session")
def reference(data):
    """The 4,091-node network and the real day's trips on it."""
    network = read_network(data / "reference/network")
    trips = pl.read_csv(data / "reference/trips.csv.gz", try_parse_dates=True).select(
        pl.col("origin", "destination").replace_strict(network.node_id, range(4091), return_dtype=pl.Int32),
        start="pickup_time",
        duration_s=(pl.col("dropoff_time") - pl.col("pickup_time")).dt.total_seconds(),
    )
    return network, trips.sort("start", maintain_order=True)
