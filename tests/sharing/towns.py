"""Small seeded towns whose trips straddle the change of an hour."""

from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from shareability.streets.network import StreetGraph
from shareability.travel.matrices import TravelTimes
from shareability.trips.frame import TRIP_SCHEMA
from tests.sharing.obvious import dijkstra_by_hour

NINE_O_CLOCK_S = int((datetime(2024, 3, 5, 9) - datetime(1970, 1, 1)).total_seconds())


class Town(NamedTuple):
    trips: pl.DataFrame
    times: TravelTimes
    matrix: Any


def town(seed, trips, *, nodes=12, span_s=300, longest_link_s=60):
    """A one-way ring with random short cuts. Times are in quarter seconds, so rounding matters."""
    random = np.random.default_rng(seed)
    ring = np.column_stack((np.arange(nodes), np.roll(np.arange(nodes), -1)))
    ends = np.unique(np.concatenate((ring, random.integers(nodes, size=(nodes, 2)))), axis=0)
    source, target = ends[ends[:, 0] != ends[:, 1]].T.astype(np.int32)
    times_s = random.integers(0, 4 * longest_link_s, (len(source), 24)) / 4
    lat, lon = random.random((2, nodes)) / 100
    network = StreetGraph(
        pl.Series("node", range(nodes)),
        lat,
        lon,
        source,
        target,
        np.full(len(source), 500.0),
        {"weekday": times_s},
    )
    start_s = np.sort(NINE_O_CLOCK_S - span_s // 2 + random.integers(span_s, size=trips))
    origin = random.integers(nodes, size=trips)
    table = {
        "row": random.permutation(trips),
        "start": start_s * 1000,
        "start_s": start_s,
        "duration_s": np.full(trips, 300),
        "origin": origin,
        "destination": (origin + random.integers(1, nodes, size=trips)) % nodes,
        "vehicle": [None] * trips,
        "passengers": random.integers(1, 4, size=trips),
    }
    return Town(
        pl.DataFrame(table).cast(TRIP_SCHEMA), TravelTimes(network), dijkstra_by_hour(source, target, times_s)
    )


def links_of(network):
    """The pairs and the triples, each as {members: saving}."""
    ends = zip(network.pairs.lower_nodes().tolist(), network.pairs.neighbour.tolist(), strict=True)
    pairs = dict(zip(ends, network.pairs.weight.tolist(), strict=True))
    triples = {}
    if network.triples is not None:
        members = map(tuple, network.triples.members.tolist())
        triples = dict(zip(members, network.triples.weight.tolist(), strict=True))
    assert len(pairs) + len(triples) == network.link_count, "a link is listed twice"
    return pairs, triples
