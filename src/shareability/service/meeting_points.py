"""Meeting points: the only places where riders get on and off, and the walk to the nearest one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from shareability.checks import Check
from shareability.common.arrays import Int32s
from shareability.errors import InputError
from shareability.files import datasets
from shareability.files.tables import read_table
from shareability.service.places import describe_miss, find_places, table_of
from shareability.streets.network import StreetGraph

WALK_M_PER_S = 1.2
NO_POINT = -1


class Walks(NamedTuple):
    """For each node, the nearest meeting point within a walk or NO_POINT, and the time to walk there."""

    point: Int32s
    walk_s: Int32s
    checks: tuple[Check, ...] = ()


def door_to_door(network: StreetGraph) -> Walks:
    """Return the walks of a service that stops at every node."""
    return Walks(np.arange(network.node_count, dtype=np.int32), np.zeros(network.node_count, np.int32))


def read_walks(given: str | Sequence[int | str], network: StreetGraph, walk_m: float) -> Walks:
    """Read the meeting points from a file or a list of nodes, and find the walks to them."""
    if isinstance(given, str):
        table, source = read_table(datasets.resolve(given)), given
    else:
        table, source = table_of([{"node": node} for node in given]), "service.meeting_points"
    nodes = find_places(table, network, source)
    if table.is_empty():
        raise InputError(f"{source}: lists no meeting points. Give at least one, or leave the key out.")
    checks: tuple[Check, ...] = ()
    if len(missed := np.flatnonzero(nodes < 0)):
        example = f"One is at {describe_miss(table, int(missed[0]), network, source)}"
        if len(missed) == len(table):
            raise InputError(f"{source}: none of the meeting points is on the map. {example}")
        message = f"{source}: {len(missed):,} of {len(table):,} meeting points were left out. {example}"
        checks = (Check.warning("lost-meeting-points", message),)
    return find_walks(nodes[nodes >= 0], network, walk_m)._replace(checks=checks)


def find_walks(points: Int32s, network: StreetGraph, walk_m: float) -> Walks:
    """Riders walk along the streets, in either direction of a one-way street."""
    # A sparse matrix would add up parallel segments, so only the shortest of them is entered.
    by_length = np.argsort(network.length_m, kind="stable")
    ends = np.column_stack((network.source, network.target))[by_length]
    ends, shortest = np.unique(ends, axis=0, return_index=True)
    length_m = network.length_m[by_length][shortest].astype(np.float64)
    graph = sparse.csr_array((length_m, ends.T), shape=(network.node_count, network.node_count))
    metres, _, nearest = dijkstra(
        graph,
        directed=False,
        indices=np.unique(points),
        limit=walk_m,
        min_only=True,
        return_predecessors=True,
    )
    is_near = np.isfinite(metres)
    walk_s = np.rint(np.where(is_near, metres, 0) / WALK_M_PER_S)
    return Walks(np.where(is_near, nearest, NO_POINT).astype(np.int32), walk_s.astype(np.int32))
