"""A reconstruction of the heuristic by which Santi et al. (2014) estimate segment times.

Each round makes a segment slower or faster by a factor, according to the trips that are routed along it.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from shareability.common.arrays import Bools, Floats
from shareability.streets.network import StreetGraph
from shareability.travel.observations import Observations
from shareability.travel.routing import Router

RECONSTRUCTION = (
    "The method 'paper' is a reconstruction of the heuristic of Santi et al. (2014), not their code. "
    "Its errors are those of this reconstruction, and theirs may have been lower."
)
FIRST_FACTOR = 1.2
FACTOR_DECAY = 0.75
LAST_FACTOR = 1.0001
# Most hours end within 50 rounds. A few creep on by steps too small to matter.
MAX_ROUNDS = 200


def fit_paper(router: Router, observed: Observations) -> Floats:
    """Estimate each segment's time from the trips of one hour."""
    network = router.network
    ends = np.column_stack((observed.origin, observed.destination))
    pairs, pair, trips = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    origin, destination = np.ascontiguousarray(pairs.T)
    mean_s = np.bincount(pair.ravel(), observed.duration_s) / trips

    # The pace is in seconds per metre. Unlike a time, it gives a speed even on a segment of no length.
    pace = np.full(network.segment_count, 1 / observed.mean_speed_m_s)
    used = np.zeros(network.segment_count, np.bool_)
    factor, error = FIRST_FACTOR, None
    for _ in range(MAX_ROUNDS):
        times_s = pace * network.length_m
        routes = router.routes(times_s, origin, destination)
        used[routes.indices] = True
        direction = -np.sign(routes.T @ ((routes @ times_s - mean_s) * trips))
        error_after = _error_after_step(routes, times_s, direction, mean_s)
        # A step must beat the error after the last step. Rerouting can raise the error again, so
        # comparing with the current error could go on for ever.
        error = error_after(1) if error is None else error
        while factor >= LAST_FACTOR and error_after(factor) >= error:
            factor = 1 + FACTOR_DECAY * (factor - 1)
        if factor < LAST_FACTOR:
            break
        pace *= factor**direction
        error = error_after(factor)
    return network.length_m / spread_speeds(network, 1 / pace, known=used)


def _error_after_step(
    routes: sparse.csr_array, times_s: Floats, direction: Floats, mean_s: Floats
) -> Callable[[float], float]:
    """Return a function from a step's factor to the sum of relative errors on these routes after it."""
    falling_s, steady_s, rising_s = (routes @ (times_s * (direction == sign)) for sign in (-1, 0, 1))
    return lambda factor: float(
        np.abs((falling_s / factor + steady_s + rising_s * factor) / mean_s - 1).sum()
    )


def spread_speeds(network: StreetGraph, speed: Floats, *, known: Bools) -> Floats:
    """Give each other segment the mean speed of the `known` segments at its ends, spreading outwards."""
    speed, known = speed.copy(), known.copy()
    ends = np.stack((network.source, network.target))
    while not known.all():
        touched = ends[:, known].ravel()
        total = np.bincount(touched, np.tile(speed[known], 2), network.node_count)[ends].sum(axis=0)
        count = np.bincount(touched, minlength=network.node_count)[ends].sum(axis=0)
        reached = ~known & (count > 0)
        speed[reached] = total[reached] / count[reached]
        known |= reached
    return speed
