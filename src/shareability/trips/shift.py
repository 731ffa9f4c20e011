"""Find out whether trip ends would lie on the streets if they were all moved one way."""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Floats
from shareability.geo.distances import LocalPlane
from shareability.streets.network import StreetGraph

# GCJ-02 and the old national datums move places by up to 700 m.
_REACH_M, _COARSE_M = 750, 30
_LEAST_SHIFT_M, _LEAST_GAIN_M = 30, 15
# An end that is farther from the streets counts as this far, so that ends beyond the map do not decide.
_FAR_M = 100
_ENDS, _COARSE_ENDS, _STREET_POINTS = 400, 60, 200_000


class Shift(NamedTuple):
    """How far the trip ends lie from the places on the streets that they fit."""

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
    distinct_ends = len(np.unique(ends, axis=0))
    if distinct_ends < 10 or np.mean(to_nodes.query(ends)[0].clip(max=_FAR_M)) < _LEAST_GAIN_M / 2:
        return None
    to_streets = cKDTree(_along_streets(nodes, network), balanced_tree=False)

    def misfit_m(shifts: Floats, points: Floats = ends) -> Floats:
        moved = points - shifts[:, np.newaxis]
        distances = (tree.query(moved, distance_upper_bound=_FAR_M)[0] for tree in (to_nodes, to_streets))
        return np.asarray(np.sum([each.clip(max=_FAR_M).mean(axis=1) for each in distances], axis=0))

    here_m = misfit_m(np.zeros((1, 2)))[0]
    diagonal_steps = np.array([(-40.0, -40), (40, -40), (-40, 40), (40, 40)])
    if len(ends) >= 100 and here_m < 0.85 * misfit_m(diagonal_steps).min():
        return None

    # Search a coarse grid with a few ends, and then refine the best shifts with all of them.
    shifts = _square(_REACH_M, _COARSE_M)
    shifts = shifts[np.argsort(misfit_m(shifts, ends[:: len(ends) // _COARSE_ENDS + 1]), kind="stable")[:40]]
    for step_m in (10, 3):
        shifts = shifts[np.argsort(misfit_m(shifts), kind="stable")[:4]]
        shifts = (shifts[:, np.newaxis] + _square(2 * step_m, step_m)).reshape(-1, 2)
    misfits = misfit_m(shifts)
    # On a regular grid of streets several shifts fit alike.
    best = np.argmin(misfits + np.hypot(*shifts.T) / 100)
    # The fewer the ends, the better some shift fits them by chance.
    by_chance = 2 / np.sqrt(distinct_ends)
    is_clear = misfits[best] <= min((0.85 - by_chance) * here_m, here_m - _LEAST_GAIN_M)
    return Shift(*shifts[best]) if is_clear and np.hypot(*shifts[best]) >= _LEAST_SHIFT_M else None


def _square(reach_m: float, step_m: float) -> Floats:
    """Return a square grid of translations, `step_m` apart, up to `reach_m` each way."""
    steps = np.arange(-reach_m, reach_m + step_m / 2, step_m)
    return np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)


def _along_streets(nodes: Floats, network: StreetGraph) -> Floats:
    """Return the nodes, and points at even steps along every street."""
    source, target = np.unique(np.sort(np.column_stack((network.source, network.target))), axis=0).T
    along = nodes[target] - nodes[source]
    lengths_m = np.hypot(*along.T)
    counts = np.ceil(lengths_m / max(10, lengths_m.sum() / _STREET_POINTS)).astype(int)
    segment = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment]) / counts[segment]
    return np.vstack((nodes, nodes[source[segment]] + along[segment] * share[:, np.newaxis]))
