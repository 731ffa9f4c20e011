"""Find where street lines meet, and cut them there (noding). Coordinates are metres on a local plane."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from shareability.common.arrays import Floats, Int64s
from shareability.streets.context import MapContext

TOUCHING_M = 0.5
"""Lines that end this close to another meet it."""
# Bridges are rare. If there are more crossings than this per junction, the lines were never cut at crossings.
_MOST_BRIDGES = 0.25


class Pieces(NamedTuple):
    """Stretches of lines between nodes."""

    nodes: Floats
    """A row of east and north for each node."""
    line: Int64s
    start: Int64s
    end: Int64s
    from_m: Floats
    """How far along its line each piece starts."""
    to_m: Floats


class _Cuts(NamedTuple):
    line: Int64s
    along_m: Floats
    points: Floats

    def joined(self, other: "_Cuts") -> "_Cuts":
        return _Cuts(*(np.concatenate(both) for both in zip(self, other, strict=True)))


def cut_at_junctions(lines: Any, levels: Floats, context: MapContext) -> Pieces:
    """Cut lines where they share a vertex, or one ends on another. A line that only crosses is a bridge."""
    tree = shapely.STRtree(lines)
    cuts, neighbours = _shared_vertices(lines)
    tips = np.flatnonzero(neighbours <= 2)
    tip, line = tree.query(shapely.points(cuts.points[tips]), "dwithin", TOUCHING_M)
    tip = tips[tip]
    # A dead end meets any line that it touches. The joint of two lines meets only those on its own level.
    meets = (line != cuts.line[tip]) & ((neighbours[tip] == 1) | (levels[line] == levels[cuts.line[tip]]))
    cuts = cuts.joined(_cuts_at(lines, line[meets], cuts.points[tip[meets]]))

    crossings = _crossings(lines, tree, levels, cuts)
    joins_crossings = context.settings.join_crossings
    if joins_crossings is None:
        joins_crossings = context.settings.detect and _are_too_many_for_bridges(crossings, cuts, context)
    context.settle("join_crossings", joins_crossings)
    return _pieces(cuts.joined(crossings) if joins_crossings else cuts)


def points_of_pieces(lines: Any, pieces: Pieces) -> tuple[Floats, Int64s]:
    """Return the points of all pieces, from each one's start to its end, and the piece that each is on."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    # One running distance over all lines lets a single search find the vertices inside every piece.
    steps_m = np.where(line[:-1] == line[1:], np.hypot(*np.diff(points, axis=0).T), 1)
    running_m = np.append(0, steps_m.cumsum())
    line_start_m = running_m[np.searchsorted(line, pieces.line)]
    first = np.searchsorted(running_m, line_start_m + pieces.from_m, "right")
    counts = (np.searchsorted(running_m, line_start_m + pieces.to_m, "left") - first).clip(0)
    each_piece = np.arange(len(counts))
    inside = np.repeat(first - (counts.cumsum() - counts), counts) + np.arange(counts.sum())
    piece = np.concatenate((each_piece, np.repeat(each_piece, counts), each_piece))
    order = np.argsort(piece, kind="stable")
    return np.concatenate((pieces.nodes[pieces.start], points[inside], pieces.nodes[pieces.end]))[
        order
    ], piece[order]


def _are_too_many_for_bridges(crossings: _Cuts, cuts: _Cuts, context: MapContext) -> bool:
    count = len(np.unique(crossings.points.round(), axis=0))
    if count <= _MOST_BRIDGES * len(np.unique(cuts.points.round(), axis=0)):
        return False
    context.warn(
        "street-junctions",
        f"lines cross without a common point at {count:,} places, too many to be bridges, so each became an "
        "intersection. Real bridges are joined too, unless a field `bridge`, `tunnel` or `layer` marks them. "
        "State whether crossing lines meet in streets.join_crossings.",
    )
    return True


def _shared_vertices(lines: Any) -> tuple[_Cuts, Int64s]:
    """Find the ends of lines and the vertices where streets branch, and count each one's neighbours."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    _, vertex = np.unique(points.round(2).view(np.complex128).ravel(), return_inverse=True)
    is_step = line[:-1] == line[1:]
    sides = np.sort(np.column_stack((vertex[:-1], vertex[1:]))[is_step & (vertex[:-1] != vertex[1:])], axis=1)
    neighbours = np.bincount(np.unique(sides, axis=0).ravel(), minlength=vertex.max() + 1)
    is_node = neighbours != 2
    is_node[vertex[~np.append(is_step, False) | ~np.append(False, is_step)]] = True
    along_m = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T) * is_step))
    along_m -= along_m[np.searchsorted(line, line)]
    kept = is_node[vertex]
    return _Cuts(line[kept], along_m[kept], points[kept]), neighbours[vertex[kept]]


def _crossings(lines: Any, tree: Any, levels: Floats, cuts: _Cuts) -> _Cuts:
    """Find where lines on one level cross away from any node."""
    from scipy.spatial import cKDTree

    first, second = tree.query(lines, "crosses")
    first, second = (side[(first < second) & (levels[first] == levels[second])] for side in (first, second))
    points, pair = shapely.get_coordinates(
        shapely.intersection(lines[first], lines[second]), return_index=True
    )
    is_new = cKDTree(cuts.points).query(points)[0] > TOUCHING_M
    points, pair = points[is_new], pair[is_new]
    return _cuts_at(lines, first[pair], points).joined(_cuts_at(lines, second[pair], points))


def _cuts_at(lines: Any, line: Int64s, points: Floats) -> _Cuts:
    return _Cuts(line, shapely.line_locate_point(lines[line], shapely.points(points)), points)


def _pieces(cuts: _Cuts) -> Pieces:
    """Make one node of the cuts that touch, and a piece between each two cuts that follow on a line."""
    import igraph
    from scipy.spatial import cKDTree

    # Nodes are numbered from south to north, so that the order of the lines does not change their IDs.
    places, place = np.unique(cuts.points[:, ::-1].round(3), axis=0, return_inverse=True)
    touching = cKDTree(places).query_pairs(TOUCHING_M, output_type="ndarray")
    group = igraph.Graph(len(places), touching.tolist()).connected_components().membership
    _, first, node_of_place = np.unique(group, return_index=True, return_inverse=True)
    order = np.lexsort((cuts.along_m, cuts.line))
    line, along_m, node = cuts.line[order], cuts.along_m[order], node_of_place[place[order]]
    piece_m = np.diff(along_m)
    at = np.flatnonzero((line[:-1] == line[1:]) & ((node[:-1] != node[1:]) | (piece_m > 4 * TOUCHING_M)))
    return Pieces(places[first, ::-1], line[at], node[at], node[at + 1], along_m[at], along_m[at + 1])


def place_named_ends(lines: Any, start: Int64s, end: Int64s) -> tuple[Floats, Floats]:
    """Place the nodes that `start` and `end` name, and measure how far each line ends from its nodes.

    A line may be drawn against its link, so a node lies at the tip that most of its lines have in common.
    """
    points, line = shapely.get_coordinates(lines, return_index=True)
    first = np.searchsorted(line, np.arange(len(lines)))
    tips = points[np.stack((first, np.append(first[1:], len(line)) - 1))]
    node = np.stack((start, end))
    votes = np.column_stack(
        (np.tile(node.ravel(), 2), np.concatenate((tips, tips[::-1])).reshape(-1, 2).round())
    )
    candidates, counts = np.unique(votes, axis=0, return_counts=True)
    ranked = candidates[np.lexsort((-counts, candidates[:, 0]))]
    likeliest = ranked[np.unique(ranked[:, 0], return_index=True)[1], 1:]
    # A dead end has only one line to vote for it, so the busier end decides which way a line is drawn.
    weight = np.bincount(node.ravel())[node]
    misfit = [
        (weight * np.linalg.norm(likeliest[node] - each, axis=2)).sum(axis=0) for each in (tips, tips[::-1])
    ]
    tips = np.where((misfit[1] + 1 < misfit[0])[:, None], tips[::-1], tips)
    places = tips.reshape(-1, 2)[np.unique(node.ravel(), return_index=True)[1]]
    return places, np.linalg.norm(places[node] - tips, axis=2).max(axis=0)
