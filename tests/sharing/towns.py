"""Small seeded towns whose trips straddle the change of an hour."""

from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csr_array

from shareability.streets.network import StreetGraph
from shareability.travel.matrices import TravelTimes
from shareability.trips.frame import TRIP_SCHEMA
from tests.sharing.obvious import dijkstra_by_hour

NINE_O_CLOCK_S = int((datetime(2024, 3, 5, 9) - datetime(1970, 1, 1)).total_seconds())
CLASSES = [
    {"share": 0.3, "value_of_time": 17, "discomfort": 1.2},
    {"share": 0.5, "value_of_time": 8, "discomfort": 1.05},
    {"share": 0.2, "value_of_time": 26, "discomfort": 1.5},
]


class Town(NamedTuple):
    trips: pl.DataFrame
    times: TravelTimes
    matrix: Any


def town(seed, trips, *, nodes=12, span_s=300, longest_link_s=60, within_hour=False, metres_per_s=None):
    """A one-way ring with random short cuts. Times are in quarter seconds, so rounding matters.

    With `metres_per_s`, they are whole seconds in all hours alike, and lengths are in proportion to them.
    """
    random = np.random.default_rng(seed)
    ring = np.column_stack((np.arange(nodes), np.roll(np.arange(nodes), -1)))
    ends = np.unique(np.concatenate((ring, random.integers(nodes, size=(nodes, 2)))), axis=0)
    source, target = ends[ends[:, 0] != ends[:, 1]].T.astype(np.int32)
    times_s = random.integers(0, 4 * longest_link_s, (len(source), 24)) / 4
    length_m = np.full(len(source), 500.0)
    if metres_per_s:
        times_s[:] = np.floor(times_s[:, :1]) + 1
        length_m = metres_per_s * times_s[:, 0]
    lat, lon = random.random((2, nodes)) / 100
    network = StreetGraph(
        pl.Series("node", range(nodes)),
        lat,
        lon,
        source,
        target,
        length_m,
        {"weekday": times_s},
    )
    start_s = np.sort(
        NINE_O_CLOCK_S - (0 if within_hour else span_s // 2) + random.integers(span_s, size=trips)
    )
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


def links_of(network, size=None):
    """The links of one size, or of all, as {members: saving}."""
    ends = zip(network.pairs.lower_nodes().tolist(), network.pairs.neighbour.tolist(), strict=True)
    links = dict(zip(ends, network.pairs.weight.tolist(), strict=True))
    if larger := network.larger_groups:
        members = (tuple(row[row >= 0].tolist()) for row in larger.members)
        links |= zip(members, larger.weight.tolist(), strict=True)
    assert len(links) == network.link_count, "a link is listed twice"
    return {group: saving_s for group, saving_s in links.items() if size in (None, len(group))}


def best_packing(worth):
    """The most that groups with no trip in common are worth, from {members: worth}."""
    columns = [column for column, group in enumerate(worth) for _ in group]
    membership = csr_array((np.ones(len(columns)), ([trip for group in worth for trip in group], columns)))
    once_each, costs = LinearConstraint(membership, ub=1), -np.array(list(worth.values()))
    return round(-milp(costs, constraints=once_each, integrality=1, options={"mip_rel_gap": 0}).fun)
