"""From a graph of every point along the roads to a graph of intersections."""

from dataclasses import replace

import numpy as np
import polars as pl

from shareability.geo.distances import distance_m, straight_lengths_m
from shareability.streets.clean import keep_nodes, keep_segments
from shareability.streets.network import StreetGraph


def contract(points: StreetGraph) -> StreetGraph:
    """Keep the nodes that do not have exactly two neighbours, and join them by the streets between them.

    `points` has no parallel segments. A street gives a segment in each direction that all its pieces allow.
    """
    import igraph

    source, target = points.source, points.target
    sides = np.unique(np.sort(np.column_stack((source, target)), axis=1), axis=0)
    is_intersection = np.bincount(sides.ravel(), minlength=points.node_count) != 2

    # A piece that ends in mid-street goes on to the one neighbour that it did not come from.
    neighbour_sum = np.bincount(sides.ravel(), sides[:, ::-1].ravel(), points.node_count).astype(np.int64)
    piece = np.flatnonzero(~is_intersection[target])
    keys = source.astype(np.int64) * points.node_count + target
    wanted = target[piece].astype(np.int64) * points.node_count + neighbour_sum[target[piece]] - source[piece]
    by_key = np.argsort(keys)
    following = by_key[np.searchsorted(keys, wanted, sorter=by_key).clip(max=len(keys) - 1)]
    joints = np.column_stack((piece, following))[keys[following] == wanted]
    street = np.array(igraph.Graph(points.segment_count, joints).connected_components().membership, np.int64)

    # A street with no first or no last piece is a closed ring, or is blocked by a one-way piece.
    length_m = np.bincount(street, points.length_m).astype(np.float64)
    start, end = np.full((2, len(length_m)), -1, np.int32)
    start[street[is_intersection[source]]] = source[is_intersection[source]]
    end[street[is_intersection[target]]] = target[is_intersection[target]]
    streets = replace(points, source=start, target=end, length_m=length_m)
    return keep_nodes(keep_segments(streets, (start >= 0) & (end >= 0)), is_intersection)


def merge_close(network: StreetGraph, *, within_m: float) -> StreetGraph:
    """Make one node, at their centre, of intersections that a short segment joins.

    Nearness alone is not enough: it would join a bridge to the street below. No two members of a group
    are more than `within_m` apart, so a run of short segments does not collapse into one node.
    """
    leader = np.arange(network.node_count, dtype=np.int32)
    groups: dict[int, list[int]] = {}
    short = np.flatnonzero(network.length_m <= within_m)
    for segment in short[np.argsort(network.length_m[short], kind="stable")]:
        low, high = sorted((int(leader[network.source[segment]]), int(leader[network.target[segment]])))
        members = groups.get(low, [low]) + groups.get(high, [high])
        lat, lon = network.lat[members], network.lon[members]
        if low != high and distance_m(lat[:, None], lon[:, None], lat, lon).max() <= within_m:
            groups[low], leader[members] = members, low

    size = np.bincount(leader, minlength=network.node_count)
    lat, lon = (
        (np.bincount(leader, degrees, network.node_count) / size.clip(1)).round(7)
        for degrees in (network.lat, network.lon)
    )
    source, target = leader[network.source], leader[network.target]
    # A segment grows by as much as its ends move apart, so routes keep their length.
    bends_m = network.length_m - straight_lengths_m(network.lat, network.lon, network.source, network.target)
    length_m = straight_lengths_m(lat, lon, source, target) + bends_m.clip(0)
    moved = replace(network, lat=lat, lon=lon, source=source, target=target, length_m=length_m)
    ids = network.node_id.cast(pl.String)
    merged_ids = dict(zip(ids.filter(size == 0), ids.gather(leader[size == 0]), strict=True))
    return replace(keep_nodes(moved, size > 0), left_out_ids=network.left_out_ids, merged_ids=merged_ids)
