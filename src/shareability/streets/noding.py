"""Noding: find where street lines meet, and cut them there. All coordinates are metres on a local plane."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from shareability.common.arrays import Floats, Int64s
from shareability.streets.reading import Reading

TOUCHING_M = 0.5
"""Lines that end this close to another meet it."""
# Bridges are rare. With more crossings than this for each junction, the lines were never cut at crossings.
_MOST_BRIDGES = 0.25


class Pieces(NamedTuple):
    """Stretches of lines between nodes."""

    nodes: Floats
    """A row of east and north for each node."""
    line: Int64s
    start: Int64s
    end: Int64s
    share: Floats
    """How much of its line each piece is."""


class _Cuts(NamedTuple):
    line: Int64s
    along_m: Floats
    points: Floats

    def joined(self, other: "_Cuts") -> "_Cuts":
        return _Cuts(*(np.concatenate(both) for both in zip(self, other, strict=True)))


def cut_at_junctions(lines: Any, levels: Floats, reading: Reading) -> Pieces:
    """Cut lines where they share a vertex or one ends on another. One that only crosses is a bridge."""
    tree = shapely.STRtree(lines)
    cuts, neighbours = _shared_vertices(lines)
    tips = np.flatnonzero(neighbours <= 2)
    tip, line = tree.query(shapely.points(cuts.points[tips]), "dwithin", TOUCHING_M)
    tip = tips[tip]
    meets = (line != cuts.line[tip]) & ((neighbours[tip] == 1) | (levels[line] == levels[cuts.line[tip]]))
    cuts = cuts.joined(_cuts_at(lines, line[meets], cuts.points[tip[meets]]))

    crossings = _crossings(lines, tree, levels, cuts)
    count = len(np.unique(crossings.points.round(), axis=0))
    if count > _MOST_BRIDGES * len(np.unique(cuts.points.round(), axis=0)):
        reading.warn(
            "street-junctions",
            f"lines cross without a common point at {count:,} places, too many to be bridges, so each became "
            "an intersection. Real bridges are joined too, unless a field `bridge`, `tunnel` or `layer` "
            "marks them.",
        )
        cuts = cuts.joined(crossings)
    return _pieces(cuts, shapely.length(lines))


def _shared_vertices(lines: Any) -> tuple[_Cuts, Int64s]:
    """The ends of lines and the vertices where streets branch, with how many neighbours each has."""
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
    """Where lines on one level cross away from any node."""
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


def _pieces(cuts: _Cuts, lengths_m: Floats) -> Pieces:
    import igraph
    from scipy.spatial import cKDTree

    # From south-west to north-east, so that nodes are numbered alike however the lines are ordered.
    places, place = np.unique(cuts.points[:, ::-1].round(3), axis=0, return_inverse=True)
    touching = cKDTree(places).query_pairs(TOUCHING_M, output_type="ndarray")
    group = igraph.Graph(len(places), touching.tolist()).connected_components().membership
    _, first, node_of_place = np.unique(group, return_index=True, return_inverse=True)
    order = np.lexsort((cuts.along_m, cuts.line))
    line, along_m, node = cuts.line[order], cuts.along_m[order], node_of_place[place[order]]
    piece_m = np.diff(along_m)
    at = np.flatnonzero((line[:-1] == line[1:]) & ((node[:-1] != node[1:]) | (piece_m > 4 * TOUCHING_M)))
    return Pieces(places[first, ::-1], line[at], node[at], node[at + 1], piece_m[at] / lengths_m[line[at]])


def place_named_ends(lines: Any, start: Int64s, end: Int64s) -> tuple[Floats, Floats]:
    """Where each node lies, given those at the ends of each line, and how far each line ends from them.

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
    # A dead end has no vote worth the name, so the busier end of a line decides how it lies.
    weight = np.bincount(node.ravel())[node]
    misfit = [
        (weight * np.linalg.norm(likeliest[node] - each, axis=2)).sum(axis=0) for each in (tips, tips[::-1])
    ]
    tips = np.where((misfit[1] + 1 < misfit[0])[:, None], tips[::-1], tips)
    places = tips.reshape(-1, 2)[np.unique(node.ravel(), return_index=True)[1]]
    return places, np.linalg.norm(places[node] - tips, axis=2).max(axis=0)
