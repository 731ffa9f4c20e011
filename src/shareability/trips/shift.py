"""Find out whether trip ends would lie on the streets if they were all moved one way."""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Floats
from shareability.geo.distances import LocalPlane
from shareability.streets.network import StreetGraph

# GCJ-02 and the old national datums move places by up to 700 m.
_REACH_M, _COARSE_M = 750, 30
_LEAST_SHIFT_M, _LEAST_GAIN_M = 30, 15
# Farther ends count as this far, so that those beyond the map's edge do not decide.
_FAR_M = 100
_ENDS, _COARSE_ENDS, _STREET_POINTS = 400, 60, 200_000


class Shift(NamedTuple):
    """Where the ends lie, from the places on the streets that they fit."""

    east_m: float
    north_m: float


def find_shift(lat: Floats, lon: Floats, network: StreetGraph) -> Shift | None:
    """Search a grid of translations for one that brings the ends far nearer to streets and intersections."""
    from scipy.spatial import cKDTree

    plane = LocalPlane.around(network.lat, network.lon)
    nodes, ends = plane.metres(network.lat, network.lon), plane.metres(lat, lon)
    to_nodes = cKDTree(nodes, balanced_tree=False)
    ends = ends[np.isfinite(to_nodes.query(ends, distance_upper_bound=_REACH_M)[0])]
    ends = ends[:: len(ends) // _ENDS + 1]
    if (
        len(np.unique(ends, axis=0)) < 10
        or np.mean(to_nodes.query(ends)[0].clip(max=_FAR_M)) < _LEAST_GAIN_M / 2
    ):
        return None
    to_streets = cKDTree(_along_streets(nodes, network), balanced_tree=False)

    def misfit_m(shifts: Floats, points: Floats = ends) -> Floats:
        moved = points - shifts[:, np.newaxis]
        distances = (tree.query(moved, distance_upper_bound=_FAR_M)[0] for tree in (to_nodes, to_streets))
        return np.asarray(np.sum([each.clip(max=_FAR_M).mean(axis=1) for each in distances], axis=0))

    here_m, around_m = misfit_m(np.zeros((1, 2)))[0], misfit_m(_square(40, 40)[[0, 2, 6, 8]]).min()
    if len(ends) >= 100 and here_m < 0.85 * around_m:
        return None
    shifts = _square(_REACH_M, _COARSE_M)
    shifts = shifts[np.argsort(misfit_m(shifts, ends[:: len(ends) // _COARSE_ENDS + 1]), kind="stable")[:40]]
    for step_m in (10, 3):
        shifts = shifts[np.argsort(misfit_m(shifts), kind="stable")[:4]]
        shifts = (shifts[:, np.newaxis] + _square(2 * step_m, step_m)).reshape(-1, 2)
    misfits = misfit_m(shifts)
    # On a regular grid of streets several shifts fit alike.
    best = np.argmin(misfits + np.hypot(*shifts.T) / 100)
    # The fewer the ends, the better some shift fits them by chance.
    by_chance = 2 / np.sqrt(len(np.unique(ends, axis=0)))
    is_clear = misfits[best] <= min((0.85 - by_chance) * here_m, here_m - _LEAST_GAIN_M)
    return Shift(*shifts[best]) if is_clear and np.hypot(*shifts[best]) >= _LEAST_SHIFT_M else None


def _square(reach_m: float, step_m: float) -> Floats:
    steps = np.arange(-reach_m, reach_m + step_m / 2, step_m)
    return np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)


def _along_streets(nodes: Floats, network: StreetGraph) -> Floats:
    source, target = np.unique(np.sort(np.column_stack((network.source, network.target))), axis=0).T
    along = nodes[target] - nodes[source]
    lengths_m = np.hypot(*along.T)
    counts = np.ceil(lengths_m / max(10, lengths_m.sum() / _STREET_POINTS)).astype(int)
    segment = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment]) / counts[segment]
    return np.vstack((nodes, nodes[source[segment]] + along[segment] * share[:, np.newaxis]))
