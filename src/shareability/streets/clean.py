"""Turn any set of segments into a strongly connected network, and count what that removes.

No step here changes a shortest path between two nodes that it keeps, nor the order of what it keeps.
Cleaning a clean network therefore gives the same network.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.common.arrays import Bools, Floats
from shareability.errors import InputError, TooLargeError
from shareability.streets.ids import typed_ids
from shareability.streets.network import StreetGraph

MAX_NODES = 250_000
# Clipping any real map strands a few one-way streets at its edge. More than this is worth a look.
WARN_ABOVE_SHARE_LOST = 0.1
_USUAL_CURE = (
    "The links that join them may be missing from the map, or lie outside streets.boundary. If two-way "
    "streets are listed only once, set streets.two_way."
)


@dataclass(frozen=True, eq=False)
class BuiltStreets:
    """A network, and how it came from its source."""

    network: StreetGraph
    cleaning: pl.DataFrame
    """Per `step`, the `nodes` and `links` left after it, and its `nodes_removed` and `links_removed`."""
    checks: list[Check]


class CleaningLog:
    """The size of the network after each step, and what the user should be told."""

    def __init__(self, source: Path) -> None:
        self.source = source
        self.checks: list[Check] = []
        self.cure_for_loss: Callable[[StreetGraph], str] = lambda _: _USUAL_CURE
        """Given a network of which much is about to be lost, what would save it. Its format may know."""
        self._sizes: list[tuple[str, int, int]] = []

    def record(self, step: str, network: StreetGraph) -> StreetGraph:
        """Note the size of `network`, and hand it back."""
        self._sizes.append((step, network.node_count, network.segment_count))
        return network

    def table(self) -> pl.DataFrame:
        """One row per step."""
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
    """Stop before any work that grows faster than the network."""
    if count > MAX_NODES:
        raise TooLargeError(
            f"{source}: has {count:,} intersections, and the limit is {MAX_NODES:,}. "
            "Study a smaller area, for example with streets.boundary."
        )


def keep_segments(network: StreetGraph, kept: Bools) -> StreetGraph:
    """The same nodes, with only the segments marked in `kept`."""
    return replace(
        network,
        source=network.source[kept],
        target=network.target[kept],
        length_m=network.length_m[kept],
        times_s={day_type: times[kept] for day_type, times in network.times_s.items()},
    )


def keep_nodes(network: StreetGraph, kept: Bools) -> StreetGraph:
    """Only the nodes marked in `kept`, and the segments between them."""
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
    """Only the nodes that a segment starts or ends at."""
    ends = np.concatenate((network.source, network.target))
    return keep_nodes(network, np.bincount(ends, minlength=network.node_count) > 0)


def drop_parallel_segments(network: StreetGraph) -> StreetGraph:
    """Let one segment stand for all with the same ends, with their least length and hourly times."""
    ends = network.source.astype(np.int64) * network.node_count + network.target
    _, first, group = np.unique(ends, return_index=True, return_inverse=True)
    leader = first[group]
    leads = leader == np.arange(network.segment_count)

    def least(values: Floats) -> Floats:
        values = values.copy()
        np.minimum.at(values, leader[~leads], values[~leads])
        return values

    times_s = {day_type: least(times) for day_type, times in network.times_s.items()}
    return keep_segments(replace(network, length_m=least(network.length_m), times_s=times_s), leads)


def keep_largest_component(network: StreetGraph) -> StreetGraph:
    """The largest set of nodes that can all be reached from each other."""
    # igraph takes longer to import than a network does to read, and every job reads one that is whole.
    if network.node_count == 0 or _is_strongly_connected(network):
        return network
    component = np.array(network.to_igraph().connected_components("strong").membership)
    size = np.bincount(component)[component]
    return keep_nodes(network, component == component[size.argmax()])


def _is_strongly_connected(network: StreetGraph) -> bool:
    """Whether the first node reaches all others, along the segments and against them."""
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
