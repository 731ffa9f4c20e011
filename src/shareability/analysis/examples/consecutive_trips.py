"""The part of a day's shareability network that a hundred consecutive trips span, at several delays."""

import random
from collections.abc import Sequence

import igraph
import numpy as np
import polars as pl
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from shareability.common.arrays import Floats
from shareability.matching.graph import Graph, induced
from shareability.sharing.network import LinkedTrips

TRIPS = 100
DELAYS_S = (30, 60)
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def consecutive_trips(networks: Sequence[LinkedTrips], *, seed: int = 0) -> pl.DataFrame:
    """Return a row for each delay and trip.

    A row has the trip's place in the drawing, its `partners` among these trips, and its links to other trips.

    `networks` are of the same trips, the densest last. Of the day's runs of a hundred trips, the one with the
    most links within it is taken. Trips are numbered from 1, and neighbours in the drawing are about 1 apart.
    """
    densest = networks[-1].pairs
    run = densest.lower_nodes() // TRIPS
    first = TRIPS * int(np.bincount(run[run == densest.neighbour // TRIPS], minlength=1).argmax())
    rows = np.arange(first, min(first + TRIPS, densest.node_count))
    x, y = _layout(induced(densest, rows), seed).round(3).T
    tables = []
    for network in networks:
        pairs = network.pairs
        degree = np.diff(pairs.first) + np.bincount(pairs.neighbour, minlength=pairs.node_count)
        partners = _as_igraph(induced(pairs, rows)).get_adjlist()
        columns = {
            "trip": rows - first + 1,
            "start": network.trips["start"].gather(rows),
            "x": x,
            "y": y,
            "partners": pl.Series(
                [" ".join(str(other + 1) for other in own) for own in partners], dtype=pl.String
            ),
            "links_inside": np.array([len(own) for own in partners], np.int64),
        }
        table = pl.DataFrame(columns).select(pl.lit(network.rules.delay_s).alias("delay_s"), pl.all())
        tables.append(table.with_columns(links_outside=pl.Series(degree[rows]) - pl.col("links_inside")))
    return pl.concat(tables)


def _as_igraph(pairs: Graph) -> igraph.Graph:
    return igraph.Graph(pairs.node_count, np.column_stack((pairs.lower_nodes(), pairs.neighbour)).tolist())


def _layout(pairs: Graph, seed: int) -> Floats:
    """Return a force-directed layout, moved to evenly spaced places in a disc so that no trips overlap."""
    turn = np.arange(pairs.node_count)
    radius = np.sqrt((turn + 0.5) / np.pi)
    places = np.column_stack((radius * np.cos(turn * GOLDEN_ANGLE), radius * np.sin(turn * GOLDEN_ANGLE)))
    if not pairs.edge_count:
        return places
    igraph.set_random_number_generator(random.Random(seed))
    try:
        wanted = np.array(_as_igraph(pairs).layout_fruchterman_reingold().coords)
    finally:
        igraph.set_random_number_generator(random)
    _, place = linear_sum_assignment(cdist(wanted - wanted.mean(axis=0), places, "sqeuclidean"))
    return np.asarray(places[place])
