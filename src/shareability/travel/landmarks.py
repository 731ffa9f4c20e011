"""Lower bounds on travel times, by landmarks and the triangle inequality (ALT; Goldberg and Harrelson, 2005).

A node's *potentials* are its times to each landmark and, negated, from each. No drive from a to b is quicker
than `potential[a] - potential[b]`, whichever potential is taken. Those of 16 nodes fit one vector.
"""

import numpy as np
from numpy.typing import NDArray

from shareability.common.arrays import Int32s
from shareability.geo.distances import LocalPlane
from shareability.kernels.compiled import inlined_kernel, lean_kernel
from shareability.kernels.vectors import ROWS, TILE, greatest_differences
from shareability.streets.network import StreetGraph
from shareability.travel.hierarchy import require_in_reach
from shareability.travel.labels import Labels, drive_ms

POTENTIALS = ROWS
LANDMARKS = POTENTIALS // 2
SLACK_S = 1
"""Potentials are whole seconds, so their difference can exceed a rounded time by this much."""
# Capping a potential keeps it valid, and keeps differences within 16 bits.
LARGEST_S = 32_000

Potentials = NDArray[np.int16]


def choose_landmarks(network: StreetGraph, nodes: Int32s) -> Int32s:
    """Choose the outermost of `nodes` in eight directions.

    The points are first scaled to equal spread along their main axes, so that a long city gets landmarks on
    its sides too.
    """
    if not len(nodes):
        return np.zeros(LANDMARKS, np.int32)
    lat, lon = network.lat[nodes], network.lon[nodes]
    place = LocalPlane.around(lat, lon).metres(lat, lon)
    place -= place.mean(axis=0)
    variance, axes = np.linalg.eigh(np.einsum("ni,nj->ij", place, place))
    angle = 2 * np.pi * np.arange(LANDMARKS) / LANDMARKS
    directions = axes / np.sqrt(np.abs(variance) + 1) @ np.stack((np.cos(angle), np.sin(angle)))
    return np.asarray(nodes[np.einsum("ni,id->dn", place, directions).argmax(axis=1)], np.int32)


def potentials_of(labels: Labels, landmarks: Int32s, nodes: Int32s) -> Potentials:
    """Return a row of potentials for each of `nodes`.

    The nodes and the landmarks must be labelled both as sources and as targets.
    """
    is_used = np.zeros(len(labels.rank), np.bool_)
    is_used[nodes] = True
    by_node = np.empty((len(is_used), POTENTIALS), np.int16)
    require_in_reach(_fill(labels, landmarks, np.flatnonzero(is_used), by_node))
    return by_node.take(nodes, axis=0)


def in_tiles(potentials: Potentials) -> Potentials:
    """Regroup the rows for `bound_tile`. A tile holds TILE nodes, one potential after another."""
    padded = np.zeros((len(potentials) // TILE + 1, TILE, POTENTIALS), np.int16)
    padded.reshape(-1, POTENTIALS)[: len(potentials)] = potentials
    return padded.transpose(0, 2, 1).ravel()


@lean_kernel
def _fill(labels: Labels, landmarks: Int32s, nodes: NDArray[np.intp], by_node: Potentials) -> int:
    longest_ms = 0
    for node in nodes:
        for number, landmark in enumerate(landmarks):
            to_ms, from_ms = drive_ms(labels, node, landmark), drive_ms(labels, landmark, node)
            by_node[node, 2 * number] = min(to_ms // 1000, LARGEST_S)
            by_node[node, 2 * number + 1] = -min(from_ms // 1000, LARGEST_S)
            longest_ms = max(longest_ms, to_ms, from_ms)
    return longest_ms


@inlined_kernel
def repeat_as_tile(potentials: Potentials, row: int, tile: Potentials) -> None:
    """Fill every place of `tile` with the potentials of the node in `row`."""
    for number in range(POTENTIALS):
        potential = potentials[row, number]
        for place in range(TILE):
            tile[number * TILE + place] = potential


@inlined_kernel
def bound_tile(
    one: Potentials, tiles: Potentials, tile: int, there: Potentials, back: Potentials, at: int
) -> None:
    """Compute lower bounds on the times between one node and the nodes of a tile.

    `one` comes from `repeat_as_tile`. The bounds from that node are written to `there[at:]`, and the bounds
    to it are written to `back[at:]`.
    """
    greatest_differences(one, tiles, tile * TILE * POTENTIALS, there, back, at)
