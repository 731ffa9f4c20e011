"""Least squares on log times, with a penalty on differences between adjacent segments.

The log of a segment's pace (seconds per metre) in one hour is a sum of three terms: the hour's level, the
segment's all-day pattern, and its deviation in that hour. The pattern is learnt from the trips of all hours,
so a quiet street or a quiet hour falls back on it. Fitting alternates with rerouting.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg
from threadpoolctl import threadpool_limits

from shareability.common.arrays import Floats
from shareability.kernels.compiled import in_threads
from shareability.streets.network import StreetGraph
from shareability.travel.matrices import Hour
from shareability.travel.observations import MAX_SPEED_M_S, MIN_SPEED_M_S, Observations, hours_apart, pool_for
from shareability.travel.routing import Router

# The all-day pattern is fitted on at most this many trips, which bounds its time and memory.
MAX_PATTERN_TRIPS = 150_000
SOLVER_STEPS = 30
# The linear model of log times holds only for small steps, so a round changes a log pace by at most this.
MAX_STEP = 0.5


class Tuning(NamedTuple):
    """The defaults were chosen on training trips. `benchmarks/estimators.py tune` tries others."""

    pattern_penalty: float = 0.3
    deviation_penalty: float = 0.3
    """The weight of the squared difference in log pace between a segment and the one that continues it."""
    turn_weight: float = 0.05
    """The share of a penalty that applies between segments that meet at a corner."""
    pull: float = 0.01
    """The share of a penalty that draws each term towards zero."""
    next_hour_weight: float = 0.1
    """The weight of a trip that starts in the hour before or after."""
    outlier_from: float = 0.25
    """A trip that misses by more than this, in log time, counts in proportion and not squared (Huber)."""
    pattern_rounds: int = 6
    deviation_rounds: int = 3

    def scaled(self, smoothness: float) -> "Tuning":
        """Return this tuning with both penalties multiplied by `smoothness`."""
        return self._replace(
            pattern_penalty=smoothness * self.pattern_penalty,
            deviation_penalty=smoothness * self.deviation_penalty,
        )


# The last digits of BLAS's dot products depend on its threads, and rerouting would magnify them.
@threadpool_limits.wrap(limits=1, user_api="blas")  # type: ignore[untyped-decorator]
def fit_smooth(
    router: Router,
    observed: Observations,
    hours: Sequence[Hour],
    tuning: Tuning,
    *,
    min_trips: int,
    threads: int,
) -> list[Floats]:
    """Estimate each segment's time in each of `hours`. Every trip must start in one of those hours."""
    length_m = router.network.length_m
    roughness = roughness_matrix(router.network, turn_weight=tuning.turn_weight, pull=tuning.pull)
    log_pace = np.log(observed.duration_s / observed.distance_m)
    level = {hour: np.median(log_pace[pool_for(observed, hour, min_trips=min_trips)]) for hour in hours}
    trip_level = np.zeros(len(observed))
    for hour in hours:
        trip_level[observed.starts_in(hour)] = level[hour]
    usual = float(np.median(log_pace))
    # Remove each hour's level from the durations, so that the trips of all hours can be pooled.
    log_duration = np.log(observed.duration_s) - trip_level + usual

    def fit(prior: Floats, weight: Floats, penalty: float, rounds: int, threads: int) -> Floats:
        used = np.flatnonzero(weight)
        origin, destination, fitted = observed.origin[used], observed.destination[used], prior
        for _ in range(rounds):
            times_s = length_m * np.exp(fitted)
            routes = router.routes(times_s, origin, destination, threads=threads)
            trips = _Trips(routes, log_duration[used], weight[used])
            step = _newton_step(trips, times_s, fitted - prior, penalty * roughness, tuning.outlier_from)
            fitted = _plausible(fitted + step.clip(-MAX_STEP, MAX_STEP))
        return fitted

    stride = math.ceil(len(observed) / MAX_PATTERN_TRIPS)
    every_nth = np.arange(len(observed)) % stride == 0
    flat = np.full(len(length_m), usual)
    pattern = fit(flat, every_nth.astype(float), tuning.pattern_penalty, tuning.pattern_rounds, threads)

    def fit_hour(hour: Hour) -> Floats:
        apart = hours_apart(observed, hour)
        borrowed = (apart == 1) | pool_for(observed, hour, min_trips=min_trips)
        weight = np.where(apart == 0, 1, tuning.next_hour_weight * borrowed)
        fitted = fit(pattern, weight, tuning.deviation_penalty, tuning.deviation_rounds, 1)
        return np.asarray(length_m * np.exp(_plausible(fitted + level[hour] - usual)))

    return in_threads(fit_hour, hours, threads=router.at_once(threads))


def roughness_matrix(network: StreetGraph, *, turn_weight: float, pull: float) -> sparse.csr_array:
    """Build the matrix P of the penalty xᵀPx.

    The penalty is the weighted sum of (x[a] − x[b])² over all segments a that lead into a segment b, plus
    `pull` times the sum of x².
    """
    segment, ones = np.arange(network.segment_count), np.ones(network.segment_count)
    shape = (network.segment_count, network.node_count)
    ends, starts = (
        sparse.csr_array((ones, (segment, node)), shape) for node in (network.target, network.source)
    )
    first, second = (ends @ starts.T).tocoo().coords
    north = network.lat[network.target] - network.lat[network.source]
    east = (network.lon[network.target] - network.lon[network.source] + 180) % 360 - 180
    bearing = np.arctan2(north, east * np.cos(np.radians(network.lat[network.source])))
    # Traffic is alike along a road, and much less so round a corner.
    straightness = np.cos(bearing[first] - bearing[second]).clip(0) ** 4
    weight = turn_weight + (1 - turn_weight) * straightness
    adjacent = sparse.csr_array((weight, (first, second)), (network.segment_count,) * 2)
    adjacent = adjacent + adjacent.T
    return sparse.csr_array(sparse.diags_array(adjacent.sum(axis=1) + pull) - adjacent)


class _Trips(NamedTuple):
    routes: sparse.csr_array
    log_duration: Floats
    weight: Floats


def _plausible(log_pace: Floats) -> Floats:
    return np.asarray(log_pace.clip(-np.log(MAX_SPEED_M_S), -np.log(MIN_SPEED_M_S)))


def _newton_step(
    trips: _Trips, times_s: Floats, offset: Floats, penalty: sparse.csr_array, outlier_from: float
) -> Floats:
    """Compute the Gauss-Newton step in log pace.

    The derivative of a trip's log time by a segment's log pace is that segment's share of the trip's time.
    """
    routes, along = trips.routes, trips.routes.T
    total_s = np.maximum(routes @ times_s, 1)
    miss = trips.log_duration - np.log(total_s)
    weight = trips.weight * outlier_from / np.maximum(np.abs(miss), outlier_from)
    curvature = weight / total_s**2
    return conjugate_gradients(
        lambda x: times_s * (along @ (curvature * (routes @ (times_s * x)))) + penalty @ x,
        times_s * (along @ (weight * miss / total_s)) - penalty @ offset,
        diagonal=times_s**2 * (along @ curvature) + penalty.diagonal(),
        steps=SOLVER_STEPS,
    )


def conjugate_gradients(
    multiply: Callable[[Floats], Floats], wanted: Floats, *, diagonal: Floats, steps: int
) -> Floats:
    """Solve `multiply(x) == wanted` approximately, with Jacobi's preconditioner."""
    shape = (len(wanted),) * 2
    matrix = LinearOperator(shape, multiply, dtype=float)
    preconditioner = LinearOperator(shape, lambda residual: residual / diagonal, dtype=float)
    return np.asarray(cg(matrix, wanted, rtol=0, atol=1e-10, maxiter=steps, M=preconditioner)[0])
