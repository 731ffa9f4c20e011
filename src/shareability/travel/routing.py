"""Find the fastest routes of many trips at once, as a sparse matrix of trips by segments."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from shareability.common.arrays import Floats, Int32s, Int64s
from shareability.kernels.compiled import chunks, in_threads, inner_kernel, kernel
from shareability.streets.network import StreetGraph
from shareability.travel.hierarchy import UNREACHABLE, hierarchy_of, require_in_reach
from shareability.travel.labels import Labels, drive_ms, threads_with_room
from shareability.travel.metric import Metric

ROUTES_PER_TASK = 4096
# `Router.costs` routes this many trips at a time, which bounds its memory.
ROUTES_AT_ONCE = 100_000


class _Exits(NamedTuple):
    """The segments in order of their source. Those that leave node v are `first[v]:first[v + 1]`."""

    first: Int64s
    segment: Int32s
    head: Int32s
    time_ms: Int64s


class Router:
    """Routes on one street network, under any segment costs. It may be shared between threads."""

    def __init__(self, network: StreetGraph) -> None:
        self.network, self.hierarchy = network, hierarchy_of(network)
        self._leaving = np.argsort(network.source, kind="stable").astype(np.int32)
        self._first = np.searchsorted(network.source[self._leaving], np.arange(network.node_count + 1))

    def routes(
        self, segment_times_s: Floats, origin: Int32s, destination: Int32s, *, threads: int = 1
    ) -> sparse.csr_array:
        """Row i has a 1 for each segment of the fastest route from `origin[i]` to `destination[i]`."""
        # With no segment under a millisecond, every step of a walk gets closer, so none can go in circles.
        segment_ms = np.rint(segment_times_s * 1000.0).clip(1, UNREACHABLE).astype(np.int64)
        labels = Metric.customized(self.hierarchy, segment_ms / 1000.0).labels(targets=destination)
        head = np.asarray(self.network.target[self._leaving], np.int32)
        ways = _Exits(self._first, self._leaving, head, segment_ms[self._leaving])
        # Routes to the same or nearby targets pass the same nodes, so this order makes good use of caches.
        by_target = np.argsort(labels.rank[destination], kind="stable")
        ends = [np.asarray(end[by_target], np.int32) for end in (origin, destination)]
        walks = in_threads(
            lambda task: _walk(labels, ways, *(end[slice(*task)] for end in ends)),
            chunks(len(origin), ROUTES_PER_TASK),
            threads=threads,
        )
        require_in_reach(max((longest_ms for *_, longest_ms in walks), default=0), UNREACHABLE)
        segment = np.concatenate([np.empty(0, np.int32), *(segments for segments, _, _ in walks)])
        row_start = np.concatenate([[0], *(sizes for _, sizes, _ in walks)]).cumsum().astype(np.int32)
        shape = (len(origin), self.network.segment_count)
        routes = sparse.csr_array((np.ones(len(segment)), segment, row_start), shape=shape)
        return routes[np.argsort(by_target)]

    def at_once(self, threads: int) -> int:
        """Count the threads, up to `threads`, that have the memory to route under different times."""
        return threads_with_room(self.hierarchy.order, threads, nodes=self.network.node_count)

    def costs(
        self, segment_costs: Floats, origin: Int32s, destination: Int32s, *, threads: int = 1
    ) -> Floats:
        """Return the least sum of `segment_costs` from each origin to its destination."""
        costs, by_target = np.empty(len(origin)), np.argsort(destination, kind="stable")
        for first, stop in chunks(len(origin), ROUTES_AT_ONCE):
            trips = by_target[first:stop]
            costs[trips] = (
                self.routes(segment_costs, origin[trips], destination[trips], threads=threads) @ segment_costs
            )
        return costs


@kernel
def _walk(labels: Labels, ways: _Exits, origin: Int32s, destination: Int32s) -> tuple[Int32s, Int64s, int]:
    """Return the segments of all routes, the number of segments in each, and the longest time."""
    nodes = len(labels.rank)
    walked, size = np.empty(64 * len(origin) + nodes, np.int32), np.zeros(len(origin), np.int64)
    way_to = np.full((nodes, 2), -1, np.int32)
    count = longest_ms = 0
    for trip in range(len(origin)):
        if count + nodes > len(walked):
            walked = np.concatenate((walked, walked))
        size[trip], time_ms = _walk_one(labels, ways, origin[trip], destination[trip], way_to, walked[count:])
        count, longest_ms = count + size[trip], max(longest_ms, time_ms)
    return walked[:count], size, longest_ms


@inner_kernel
def _walk_one(
    labels: Labels, ways: _Exits, origin: int, target: int, way_to: Int32s, walked: Int32s
) -> tuple[int, int]:
    """Follow one fastest route, and return its number of segments and its time.

    A segment is on the route if its time plus the time from its end equals the time that remains. For each
    node, `way_to` caches the last target and the segment that led towards it.
    """
    remaining_ms = time_ms = drive_ms(labels, origin, target)
    node, previous, size = np.uint32(origin), np.uint32(origin), 0
    while 0 < remaining_ms < UNREACHABLE:
        way = np.uint32(way_to[node, 1])
        if way_to[node, 0] != target:
            way, last = np.uint32(ways.first[node]), np.uint32(ways.first[node + 1] - 1)
            # A fastest route makes no U-turn. If all other segments fail the test, the last must be right.
            while ways.head[last] == previous:
                last = np.uint32(last - 1)
            while way < last and (
                ways.head[way] == previous
                or ways.time_ms[way] + drive_ms(labels, ways.head[way], target) != remaining_ms
            ):
                way = np.uint32(way + 1)
            way_to[node, 0], way_to[node, 1] = target, way
        walked[np.uint32(size)] = ways.segment[way]
        size, remaining_ms = size + 1, remaining_ms - ways.time_ms[way]
        previous, node = node, np.uint32(ways.head[way])
    return size, time_ms
