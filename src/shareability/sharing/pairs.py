"""Find every two trips that one cab can serve together. A pair is found from its earlier trip, the leader."""

import functools
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from shareability.common.arrays import Int32s, Int64s
from shareability.common.memory import available_bytes, require_memory
from shareability.kernels.compiled import chunks, in_threads
from shareability.matching.graph import Graph, from_edges, offsets
from shareability.sharing.blocks import Block, Demand
from shareability.sharing.budget import DayEstimate, sample_of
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
# The quickest search is chosen by these measured nanoseconds. All searches find the same links in one order.
ENTRY_NS = 3  # For an entry of the matrices.
ROWS_NS = 3000  # For a leader's rows of the matrices.
BY_MATRIX_NS, BY_LABELS_NS = 2, 12  # For a candidate.
WITHIN_MATRIX_NS, WITHIN_NS = 40, 180  # For a link of a known network.
NO_NETWORK = from_edges(0, [], [], [])

Result = TypeVar("Result")
Search = Callable[[Int64s], tuple[Int32s, Int32s]]
"""Takes leaders of a block. Returns the number of links of each, and a row of partner and saving per link."""


def link_pairs(demand: Demand, *, within: Graph | None = None, threads: int = 1) -> tuple[Graph, Int32s]:
    """Return the network of pairs, weighted by saving, and each trip's solo time.

    `within` is a network that has all these links, such as that of a longer delay. It saves time.
    """
    solo_s = np.empty(len(demand.start_s), np.int32)
    estimate, available = DayEstimate(demand.hours, power=2), available_bytes()

    def link_hour(hour: HourOfTrips, threads: int) -> list[tuple[Int32s, Int32s, Int32s]]:
        block, search = _choose_search(demand, hour, within, threads)
        solo_s[hour.first : hour.stop] = block.solo_s[: block.leaders]
        if within is None:
            links = estimate.update(hour, _estimate_hour(block, search))
            require_memory(
                links * BYTES_PER_LINK,
                f"A shareability network of about {links:,.0f} links",
                "Lower the delay, set a window (the Online model), or solve fewer trips at once.",
                available=available,
            )

        def link(leaders: Int64s) -> tuple[Int32s, Int32s, Int32s]:
            counts, links = search(leaders)
            return counts, links[:, 0] + hour.first, links[:, 1].copy()

        return _each_task(block, link, threads)

    hours = demand.each_hour(link_hour, threads=threads, description="Linking trips")
    pieces = [piece for pieces in hours for piece in pieces]
    if not pieces:
        return NO_NETWORK, solo_s
    counts, partners, savings_s = (np.concatenate(column) for column in zip(*pieces, strict=True))
    return Graph(offsets(counts), partners, savings_s), solo_s


def count_pairs(demand: Demand, *, threads: int = 1) -> tuple[int, int]:
    """Count the links, and those whose saving is not negative, without keeping them in memory."""

    def count_hour(hour: HourOfTrips, threads: int) -> Int64s:
        block, search = _choose_search(demand, hour, None, threads)

        def count(leaders: Int64s) -> tuple[int, int]:
            savings_s = search(leaders)[1][:, 1]
            return len(savings_s), int(np.count_nonzero(savings_s >= 0))

        return np.asarray(np.sum(_each_task(block, count, threads), axis=0))

    hours = demand.each_hour(count_hour, threads=threads, description="Counting links")
    links, saving = sum(hours, np.zeros(2, np.int64)).tolist()
    return links, saving


def estimate_pairs(demand: Demand) -> float:
    """Estimate the number of links from a sample of every hour."""
    blocks = (demand.block(hour) for hour in demand.hours)
    return sum(_estimate_hour(block, _search_by_labels(demand, block)) for block in blocks)


def _estimate_hour(block: Block, search: Search) -> float:
    counts, _ = search(sample_of(block.leaders, at_most=SAMPLED_LEADERS))
    return float(counts.mean() * block.leaders)


def _choose_search(
    demand: Demand, hour: HourOfTrips, within: Graph | None, threads: int
) -> tuple[Block, Search]:
    """Lay out the hour, and prepare the search that is expected to be quickest for it."""
    metric, limits = demand.times.at(hour.hour), demand.limits
    block = demand.block(hour, metric=metric)
    places, candidates = _places(block, metric), _count_candidates(block, limits.window_s)
    by_labels_ns = BY_LABELS_NS * candidates
    by_matrix_ns = ROWS_NS * block.leaders + BY_MATRIX_NS * candidates
    wider, within_ns = NO_NETWORK, np.inf
    if within is not None:
        wider = _led_from(hour, within)
        within_ns = WITHIN_NS * wider.edge_count
        by_matrix_ns = WITHIN_MATRIX_NS * wider.edge_count
    by_matrix_ns += ENTRY_NS * len(places) ** 2
    if len(places) <= MOST_PLACES and by_matrix_ns < min(by_labels_ns, within_ns):
        matrices = matrices_for(block, metric, places, threads=threads)
        return block, functools.partial(links_by_matrix, block, limits, matrices, wider)
    if within_ns < by_labels_ns:
        return block, functools.partial(links_within, block, limits, wider)
    return block, _search_by_labels(demand, block)


def _search_by_labels(demand: Demand, block: Block) -> Search:
    return functools.partial(links_by_labels, block, demand.limits, bounds_for(block, demand.landmarks))


def _count_candidates(block: Block, window_s: int) -> int:
    """Count, roughly, the later trips that start soon enough to be tried with each leader."""
    last_start_s = block.closes_s + block.solo_s + block.most_early_s
    last_start_s = np.minimum(last_start_s, block.start_s + np.int64(window_s))[: block.leaders]
    stop = np.searchsorted(block.start_s, last_start_s, side="right")
    return int((stop - np.arange(block.leaders)).sum())


def _led_from(hour: HourOfTrips, pairs: Graph) -> Graph:
    """Return the links of the hour's trips, numbered as in its block."""
    first = pairs.first[hour.first : hour.stop + 1]
    links = slice(first[0], first[-1])
    return Graph(first - first[0], pairs.neighbour[links] - hour.first, pairs.weight[links])


def _places(block: Block, metric: Metric) -> Int32s:
    """Return the ends of the trips in order of rank, in which near places share most of a sweep."""
    places = np.flatnonzero(np.bincount(np.concatenate((block.origin, block.destination))))
    return places[np.argsort(metric.order.rank[places])].astype(np.int32)


def _each_task(block: Block, work: Callable[[Int64s], Result], threads: int) -> list[Result]:
    tasks = chunks(block.leaders, LEADERS_PER_TASK)
    return in_threads(lambda task: work(np.arange(*task)), tasks, threads=threads)
