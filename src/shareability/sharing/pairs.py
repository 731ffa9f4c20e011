"""Find every two trips that one cab can serve together. A pair is found from its earlier trip, the leader."""

import functools
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from shareability.common.arrays import Int32s, Int64s
from shareability.common.memory import require_memory
from shareability.kernels.compiled import chunks, in_threads
from shareability.matching.graph import Graph, from_edges, offsets
from shareability.sharing.blocks import Block, Demand
from shareability.sharing.by_labels import bounds_for, links_by_labels, links_within
from shareability.sharing.by_matrix import links_by_matrix, matrices_for
from shareability.travel.matrices import HourOfTrips
from shareability.travel.metric import Metric

LEADERS_PER_TASK = 1024
SAMPLED_LEADERS = 256
# Eight bytes to store a link, and sixteen more while the solvers hold it under both its trips.
BYTES_PER_LINK = 24
# The two matrices of this many places take 144 MB.
MOST_PLACES = 6000
# Measured nanoseconds, by which the quickest search is chosen. All find the same links in one order.
ENTRY_NS, ROWS_NS, BY_MATRIX_NS, BY_LABELS_NS, WITHIN_NS, WITHIN_MATRIX_NS = 3, 3000, 2, 12, 180, 40
NO_NETWORK = from_edges(0, [], [], [])

Result = TypeVar("Result")
Search = Callable[[Int64s], tuple[Int32s, Int32s]]
"""For some leaders of a block: the number of links of each, and a row of partner and saving for each link."""


def link_pairs(demand: Demand, *, within: Graph | None = None, threads: int = 1) -> tuple[Graph, Int32s]:
    """The shareability network, weighted by saving, and each trip's solo time.

    `within` is a network that has all these links, such as that of a longer delay. It saves time.
    """
    solo_s, busiest = np.empty(len(demand.start_s), np.int32), demand.busiest_first()[:1]

    def link_hour(hour: HourOfTrips, threads: int) -> list[tuple[Int32s, Int32s, Int32s]]:
        block, search = _prepare(demand, hour, within, threads)
        solo_s[hour.first : hour.stop] = block.solo_s[: block.leaders]
        if hour in busiest and within is None:
            _require_room(_extrapolate(demand, hour, search))

        def link(leaders: Int64s) -> tuple[Int32s, Int32s, Int32s]:
            counts, links = search(leaders)
            return counts, links[:, 0] + hour.first, links[:, 1].copy()

        return _each_task(block, link, threads)

    hours = demand.each_hour(link_hour, threads=threads, description="Linking trips")
    pieces = [piece for pieces in hours for piece in pieces] or [(solo_s, solo_s, solo_s)]
    counts, partners, savings_s = (np.concatenate(column) for column in zip(*pieces, strict=True))
    return Graph(offsets(counts), partners, savings_s), solo_s


def count_pairs(demand: Demand, *, threads: int = 1) -> tuple[int, int]:
    """For networks too large to keep: the number of links, and of those whose saving is not negative."""

    def count_hour(hour: HourOfTrips, threads: int) -> Int64s:
        block, search = _prepare(demand, hour, None, threads)

        def count(leaders: Int64s) -> tuple[int, int]:
            savings_s = search(leaders)[1][:, 1]
            return len(savings_s), int(np.count_nonzero(savings_s >= 0))

        return np.asarray(np.sum(_each_task(block, count, threads), axis=0))

    hours = demand.each_hour(count_hour, threads=threads, description="Counting links")
    links, saving = sum(hours, np.zeros(2, np.int64)).tolist()
    return links, saving


def estimate_pairs(demand: Demand) -> float:
    """About how many links the day has, from a sample of its busiest hour."""
    busiest = demand.busiest_first()[:1]
    return sum(_extrapolate(demand, hour, _prepare(demand, hour, None, 1)[1]) for hour in busiest)


def _prepare(demand: Demand, hour: HourOfTrips, within: Graph | None, threads: int) -> tuple[Block, Search]:
    metric, limits = demand.times.at(hour.hour), demand.limits
    block = demand.block(hour, metric=metric)
    places = _places(block, metric)
    reach_s = np.minimum(limits.window_s, block.solo_s[: block.leaders] + limits.delay_s)
    stop = np.searchsorted(block.start_s, block.start_s[: block.leaders] + reach_s, side="right")
    candidates = int((stop - np.arange(block.leaders)).sum())
    by_labels_ns, scanning_ns = BY_LABELS_NS * candidates, ROWS_NS * block.leaders + BY_MATRIX_NS * candidates
    wider = NO_NETWORK if within is None else _led_from(hour, within)
    is_narrow = within is not None and WITHIN_NS * wider.edge_count < by_labels_ns
    if within is not None:
        by_labels_ns = min(by_labels_ns, WITHIN_NS * wider.edge_count)
        scanning_ns = WITHIN_MATRIX_NS * wider.edge_count
    if len(places) <= MOST_PLACES and ENTRY_NS * len(places) ** 2 + scanning_ns < by_labels_ns:
        matrices = matrices_for(block, metric, places, threads=threads)
        return block, functools.partial(links_by_matrix, block, limits, matrices, wider)
    if is_narrow:
        return block, functools.partial(links_within, block, limits, wider)
    return block, functools.partial(links_by_labels, block, limits, bounds_for(block))


def _led_from(hour: HourOfTrips, pairs: Graph) -> Graph:
    """The links of the hour's trips, numbered as in its block."""
    first = pairs.first[hour.first : hour.stop + 1]
    links = slice(first[0], first[-1])
    return Graph(first - first[0], pairs.neighbour[links] - hour.first, pairs.weight[links])


def _places(block: Block, metric: Metric) -> Int32s:
    """The ends of the trips, by rank: places that are near each other then share most of a sweep."""
    places = np.flatnonzero(np.bincount(np.concatenate((block.origin, block.destination))))
    return places[np.argsort(metric.order.rank[places])].astype(np.int32)


def _each_task(block: Block, work: Callable[[Int64s], Result], threads: int) -> list[Result]:
    tasks = chunks(block.leaders, LEADERS_PER_TASK)
    return in_threads(lambda task: work(np.arange(*task)), tasks, threads=threads)


def _extrapolate(demand: Demand, hour: HourOfTrips, search: Search) -> float:
    leaders = hour.stop - hour.first
    sample = np.arange(0, leaders, max(1, leaders // SAMPLED_LEADERS))
    return demand.extrapolate(search(sample)[0].mean(), hour, k=2)


def _require_room(links: float) -> None:
    require_memory(
        links * BYTES_PER_LINK,
        f"A shareability network of about {links:,.0f} links",
        "Lower the delay, set a window (the Online model), or solve fewer trips at once.",
    )
