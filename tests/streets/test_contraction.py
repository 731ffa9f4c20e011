import numpy as np
import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from shareability.streets.network import StreetGraph
from shareability.streets.osm.intersections import contract

NODES = 10


def follow_every_street(length):
    around = {node: {a + b - node for a, b in length if node in (a, b)} for node in range(NODES)}
    streets = []
    for start, first in length:
        previous, node, metres = start, first, length[start, first]
        while len(around[start]) != 2 and len(around[node]) == 2 and not np.isnan(metres):
            previous, node = node, (around[node] - {previous}).pop()
            metres += length.get((previous, node), np.nan)
        if len(around[start]) != 2 and not np.isnan(metres):
            streets.append((start, node, metres))
    return sorted(streets)


ends = st.tuples(st.integers(0, NODES - 1), st.integers(0, NODES - 1)).filter(lambda ends: ends[0] != ends[1])


@given(st.lists(st.tuples(ends, st.integers(0, 99), st.booleans()), min_size=1, max_size=13))
def test_contraction_equals_following_every_street(pieces):
    length = {link: m for ab, m, two_way in pieces for link in (ab, ab[::-1])[: 1 + two_way]}
    source, target = np.array(list(length), np.int32).T
    zeros, length_m = np.zeros(NODES), np.array(list(length.values()), float)
    network = contract(StreetGraph(pl.Series(range(NODES)), zeros, zeros, source, target, length_m))
    ids = network.node_id.to_numpy()
    found = zip(ids[network.source], ids[network.target], network.length_m, strict=True)
    assert sorted(found) == follow_every_street(length)
