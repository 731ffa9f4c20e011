"""Check the nodes that a route may start or end at but not pass through, such as zone centroids."""

import numpy as np
import polars as pl

from shareability.common.arrays import Floats, Int64s
from shareability.streets.context import MapContext
from shareability.streets.network import StreetGraph
from shareability.streets.tables.layout import YES
from shareability.streets.tables.sheet import Sheet, squash

_MOST_TRIED = 100
# A stop is usually a copy of a point along a link, and rounding makes it slightly quicker.
_TOLERANCE = 0.001
_WARN_ABOVE_SHARE_SAVED = 0.01


def check_stop_only_nodes(
    nodes: Sheet, node_id: pl.Series, network: StreetGraph, context: MapContext
) -> None:
    """Measure how much routes gain because here they may pass through any node, and report it."""
    for column in nodes.matching(("isstoponly", "iscentroid", "nodetype")):
        nodes.roles.setdefault("stop_only", []).append(column)
        marks = ["centroid"] if squash(column) == "nodetype" else list(YES)
        marked = node_id.filter(nodes.words(column).is_in(marks).fill_null(False))
        stops = np.flatnonzero(network.node_id.is_in(marked.implode()))
        if not len(stops):
            continue
        free, barred = _route_costs(network, stops)
        saved = 1 - free.sum() / barred.sum() if len(barred) else 0
        if saved > _TOLERANCE:
            report = context.warn if saved > _WARN_ABOVE_SHARE_SAVED else context.note
            report(
                "street-junctions",
                f"'{column}' marks {len(stops):,} nodes that routes should not pass through, but here they "
                f"may. That makes sampled routes {saved:.1%} {'quicker' if network.times_s else 'shorter'}. "
                "To rule it out, leave each such node joined to one intersection.",
            )


def _route_costs(network: StreetGraph, stops: Int64s) -> tuple[Floats, Floats]:
    """Return the costs of sampled routes as they are, and as they would be if they could pass no stop."""
    cost = next(iter(network.times_s.values()))[:, 0] if network.times_s else network.length_m
    others = np.setdiff1d(np.arange(network.node_count), stops)
    tried = np.concatenate([each[:: len(each) // (_MOST_TRIED // 2) + 1] for each in (stops, others)])
    streets = network.to_igraph()
    free = np.array(streets.distances(tried.tolist(), tried.tolist(), weights=cost.tolist()))
    # Each stop's outgoing segments move to a copy of it. A route can then start or end there, but not pass.
    start = np.arange(network.node_count)
    start[stops] = network.node_count + np.arange(len(stops))
    streets.delete_edges()
    streets.add_vertices(len(stops))
    streets.add_edges(np.column_stack((start[network.source], network.target)).tolist())
    barred = np.array(streets.distances(start[tried].tolist(), tried.tolist(), weights=cost.tolist()))
    is_route = np.isfinite(barred) & (free > 0)
    return free[is_route], barred[is_route]
