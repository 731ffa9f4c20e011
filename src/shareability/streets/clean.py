"""Turn any set of segments into a strongly connected network, and count what that removes.

No step here changes a shortest path between two nodes that it keeps, nor the order of what it keeps.
Cleaning a clean network therefore gives the same network.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.common.arrays import Bools, Floats, Int64s
from shareability.errors import InputError, TooLargeError
from shareability.streets.ids import typed_ids
from shareability.streets.network import StreetGraph
from shareability.streets.reading import MapReading

MAX_NODES = 250_000
# Clipping any real map strands a few one-way streets at its edge. More than this is worth a look.
WARN_ABOVE_SHARE_LOST = 0.1
_USUAL_CURE = (
    "The links that join them may be missing from the map, or lie outside streets.boundary. If two-way "
    "streets are listed only once, set streets.two_way."
)


@dataclass(frozen=True, eq=False)
class BuiltStreets:
    """A street network, with an account of how its map was read and cleaned."""

    network: StreetGraph
    cleaning: pl.DataFrame
    """Per `step`, the `nodes` and `links` left after it, and its `nodes_removed` and `links_removed`."""
    checks: list[Check]
    reading: MapReading = field(default_factory=MapReading)


class CleaningLog:
    """Records the size of the network after each step, and the checks that were raised."""

    def __init__(self, source: Path) -> None:
        self.source = source
        self.checks: list[Check] = []
        self.cure_for_loss: Callable[[StreetGraph], str] = lambda _: _USUAL_CURE
        """Given a network that will lose many nodes, it returns advice. A reader may set a better one."""
        self._sizes: list[tuple[str, int, int]] = []

    def record(self, step: str, network: StreetGraph) -> StreetGraph:
        """Record the size of `network` after `step`, and return the network."""
        self._sizes.append((step, network.node_count, network.segment_count))
        return network

    def table(self) -> pl.DataFrame:
        """Tabulate the sizes, with a row for each step."""
        sizes = pl.DataFrame(self._sizes, schema=["step", "nodes", "links"], orient="row")
        return sizes.with_columns((-pl.col("nodes", "links").diff()).fill_null(0).name.suffix("_removed"))


def clean(network: StreetGraph, log: CleaningLog) -> BuiltStreets:
    """Drop self-loops, parallel segments, and all but the largest strongly connected component."""
    refuse_too_many_nodes(network.node_count, log.source)
    network = log.record("drop self-loops", keep_segments(network, network.source != network.target))
    whole = log.record("drop parallel links", drop_parallel_segments(network))
    network = log.record("keep the largest component", keep_largest_component(whole))
    if network.segment_count == 0:
        raise InputError(
            f"{log.source}: no two intersections can be reached from each other. "
            "Check that it holds connected streets, and that each two-way street has a link each way. "
            "If each is listed only once, set streets.two_way."
        )
    lost = 1 - network.node_count / whole.node_count
    if lost > WARN_ABOVE_SHARE_LOST:
        message = (
            f"{log.source.name}: {lost:.0%} of the {whole.node_count:,} intersections were left out, "
            "because one cannot drive both to and from them, so trips there are lost or moved. "
            + log.cure_for_loss(whole)
        )
        log.checks.append(Check.warning("lost-streets", message))
    if network.node_id.dtype == pl.String:
        # The last ID that is not a number may have gone with the nodes that were dropped.
        network = replace(network, node_id=typed_ids(network.node_id))
    return BuiltStreets(network, log.table(), log.checks)


def refuse_too_many_nodes(count: int, source: str | Path) -> None:
    """Refuse a network that is too large, before any work that grows faster than its size."""
    if count > MAX_NODES:
        raise TooLargeError(
            f"{source}: has {count:,} intersections, and the limit is {MAX_NODES:,}. "
            "Study a smaller area, for example with streets.boundary."
        )


def keep_segments(network: StreetGraph, kept: Bools | Int64s) -> StreetGraph:
    """Keep all nodes, and the segments that `kept` marks or lists."""
    rows = np.arange(network.segment_count)[kept]
    return replace(
        network,
        source=network.source[rows],
        target=network.target[rows],
        length_m=network.length_m[rows],
        times_s={day_type: times[rows] for day_type, times in network.times_s.items()},
        street_name=None if network.street_name is None else network.street_name.gather(rows),
        bends=None if network.bends is None else network.bends.gather(rows),
    )


def keep_nodes(network: StreetGraph, kept: Bools) -> StreetGraph:
    """Keep the nodes that are marked in `kept`, and the segments between them."""
    network = keep_segments(network, kept[network.source] & kept[network.target])
    position = (np.cumsum(kept) - 1).astype(np.int32)
    return replace(
        network,
        node_id=network.node_id.filter(pl.Series(kept)),
        left_out_ids=pl.concat([network.left_out_ids, network.node_id.filter(~kept).cast(pl.String)]),
        lat=network.lat[kept],
        lon=network.lon[kept],
        source=position[network.source],
        target=position[network.target],
    )


def drop_lone_nodes(network: StreetGraph) -> StreetGraph:
    """Drop the nodes at which no segment starts or ends."""
    ends = np.concatenate((network.source, network.target))
    return keep_nodes(network, np.bincount(ends, minlength=network.node_count) > 0)


def drop_parallel_segments(network: StreetGraph) -> StreetGraph:
    """Replace the segments that have the same ends by one, which stands in the place of the first.

    It has the length, name and shape of the shortest of them, and the least time of each hour.
    """
    ends = network.source.astype(np.int64) * network.node_count + network.target
    _, first, group = np.unique(ends, return_index=True, return_inverse=True)
    if len(first) == network.segment_count:
        return network
    by_length = np.lexsort((network.length_m, group))
    group_starts = np.searchsorted(group[by_length], np.arange(len(first)))
    in_first_order = np.argsort(first)

    def least(times_s: Floats) -> Floats:
        return np.asarray(np.minimum.reduceat(times_s[by_length], group_starts)[in_first_order])

    shortest = keep_segments(network, by_length[group_starts][in_first_order])
    return replace(shortest, times_s={day_type: least(times) for day_type, times in network.times_s.items()})


def keep_largest_component(network: StreetGraph) -> StreetGraph:
    """Keep the largest set of nodes that can all be reached from each other."""
    # Every job reads a network that is already connected, and importing igraph would take longer than that.
    if network.node_count == 0 or _is_strongly_connected(network):
        return network
    component = np.array(network.to_igraph().connected_components("strong").membership)
    size = np.bincount(component)[component]
    return keep_nodes(network, component == component[size.argmax()])


def _is_strongly_connected(network: StreetGraph) -> bool:
    """Test whether the first node reaches all others, both along the segments and against them."""
    for tail, head in ((network.source, network.target), (network.target, network.source)):
        first = np.append(0, np.bincount(tail, minlength=network.node_count).cumsum()).tolist()
        heads = head[np.argsort(tail)].tolist()
        reached, waiting = {0}, [0]
        while waiting:
            node = waiting.pop()
            for other in heads[first[node] : first[node + 1]]:
                if other not in reached:
                    reached.add(other)
                    waiting.append(other)
        if len(reached) < network.node_count:
            return False
    return True
