"""Reduce a graph of every point along the roads to a graph of intersections."""

from dataclasses import replace

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Int32s, Int64s
from shareability.geo.distances import distance_m, straight_lengths_m
from shareability.streets.bends import LinePoints, with_bends
from shareability.streets.clean import keep_nodes, keep_segments
from shareability.streets.network import StreetGraph


def contract(points: StreetGraph) -> StreetGraph:
    """Keep the nodes that do not have exactly two neighbours, and join them by the streets between them.

    The segments of `points`, none of which may be parallel, are called pieces here. A street gives a segment
    in each direction that all its pieces allow. The points between its pieces become its bends.
    """
    import igraph

    source, target = points.source, points.target
    neighbours = np.unique(np.sort(np.column_stack((source, target)), axis=1), axis=0)
    is_intersection = np.bincount(neighbours.ravel(), minlength=points.node_count) != 2
    joints = _consecutive_pieces(points, neighbours, is_intersection)
    street = np.array(igraph.Graph(points.segment_count, joints).connected_components().membership, np.int64)

    length_m = np.bincount(street, points.length_m).astype(np.float64)
    start, end = np.full((2, len(length_m)), -1, np.int32)
    start[street[is_intersection[source]]] = source[is_intersection[source]]
    end[street[is_intersection[target]]] = target[is_intersection[target]]
    names = _street_names(points, street, len(length_m))
    streets = replace(points, source=start, target=end, length_m=length_m, street_name=names)

    in_order = np.lexsort((_count_earlier_pieces(joints, street), street))
    inner = in_order[~is_intersection[target[in_order]]]
    bends = LinePoints(street[inner], points.lat[target[inner]], points.lon[target[inner]])
    # A street with no first or no last piece is a closed ring, or is blocked by a one-way piece.
    is_whole = (start >= 0) & (end >= 0)
    return keep_nodes(keep_segments(with_bends(streets, bends), is_whole), is_intersection)


def _consecutive_pieces(points: StreetGraph, neighbours: Int32s, is_intersection: Bools) -> Int64s:
    """List the pairs of pieces of which the second continues the first, away from any intersection."""
    source, target, count = points.source, points.target, points.node_count
    piece = np.flatnonzero(~is_intersection[target])
    # A node in mid-street has two neighbours, so their sum less the one behind is the one ahead.
    neighbour_sum = np.bincount(neighbours.ravel(), neighbours[:, ::-1].ravel(), count).astype(np.int64)
    ahead = neighbour_sum[target[piece]] - source[piece]
    keys = source.astype(np.int64) * count + target
    wanted = target[piece].astype(np.int64) * count + ahead
    by_key = np.argsort(keys)
    following = by_key[np.searchsorted(keys, wanted, sorter=by_key).clip(max=len(keys) - 1)]
    return np.asarray(np.column_stack((piece, following))[keys[following] == wanted])


def _count_earlier_pieces(joints: Int64s, street: Int64s) -> Int64s:
    """Count the pieces before each piece of its street, by pointer jumping (Wyllie's list ranking)."""
    earlier = np.arange(len(street))
    earlier[joints[:, 1]] = joints[:, 0]
    count = (earlier != np.arange(len(street))).astype(np.int64)
    for _ in range(int(np.bincount(street).max(initial=0)).bit_length()):
        count = count + count[earlier]
        earlier = earlier[earlier]
    return np.asarray(count)


def _street_names(points: StreetGraph, street: Int64s, count: int) -> pl.Series | None:
    """Give each street the name that covers most of its length."""
    if points.street_name is None:
        return None
    pieces = pl.DataFrame({"street": street, "name": points.street_name, "metres": points.length_m})
    named = pieces.drop_nulls("name").group_by("street", "name").agg(pl.col("metres").sum().round(3))
    longest = named.sort("metres", "name").unique("street", keep="last")
    streets = pl.DataFrame({"street": np.arange(count, dtype=np.int64)})
    return streets.join(longest, on="street", how="left", maintain_order="left")["name"]


def merge_close(network: StreetGraph, *, within_m: float) -> StreetGraph:
    """Merge the intersections that a short segment joins into one node at their centre.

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
    detour_m = network.length_m - straight_lengths_m(network.lat, network.lon, network.source, network.target)
    length_m = straight_lengths_m(lat, lon, source, target) + detour_m.clip(0)
    moved = replace(network, lat=lat, lon=lon, source=source, target=target, length_m=length_m)
    ids = network.node_id.cast(pl.String)
    merged_ids = dict(zip(ids.filter(size == 0), ids.gather(leader[size == 0]), strict=True))
    return replace(keep_nodes(moved, size > 0), left_out_ids=network.left_out_ids, merged_ids=merged_ids)
