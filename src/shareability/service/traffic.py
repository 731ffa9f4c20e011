"""How long the segments truly take, as opposed to the estimates that plans are made with."""

import numpy as np
from numpy.typing import ArrayLike

from shareability.common.arrays import Floats, Int32s
from shareability.common.randomness import uniform_draws
from shareability.geo.distances import LocalPlane
from shareability.service.clock import QUARTER_S, Clock
from shareability.travel.matrices import TravelTimes

SQUARE_M = 1000


class ActualTraffic:
    """A segment takes the time of the hour in which a cab enters it, multiplied by exp(σ z − σ² / 2).

    σ is the `spread`. z is a standard normal draw for each square kilometre and quarter of an hour, and is
    the same for all cabs. The factor has a mean of 1, so a spread of 0 gives hourly traffic.
    """

    def __init__(self, times: TravelTimes, clock: Clock, *, spread: float, seed: int) -> None:
        self._times, self._clock, self.spread, self._seed = times, clock, spread, seed
        network = times.network
        metres = LocalPlane.around(network.lat, network.lon).metres(network.lat, network.lon)
        middles = (metres[network.source] + metres[network.target]) / 2
        east, north = np.floor(middles / SQUARE_M).astype(np.int64).T
        self._squares, self._square_of = np.unique((east << 32) + north, return_inverse=True)
        self._quarter: int | None = None

    def segment_times_ms(self, moment_s: int) -> Int32s:
        """Return the time of each segment for a cab that enters it at a moment."""
        quarter = self._clock.local_s(moment_s) // QUARTER_S
        if quarter != self._quarter:
            factors = lognormal_factors(self._draws(self._squares, quarter), self.spread)
            times_s = self._times.segment_times_s(self._clock.hour(moment_s))
            times_ms = np.rint(times_s * 1000.0 * factors[self._square_of]).clip(max=2**30)
            self._quarter, self._times_ms = quarter, np.asarray(times_ms, np.int32)
        return self._times_ms

    def normal_draws(self, segments: Int32s, local_s: ArrayLike) -> Floats:
        """Return z for each segment at the local time beside it."""
        return self._draws(self._squares[self._square_of[segments]], np.asarray(local_s) // QUARTER_S)

    def _draws(self, squares: ArrayLike, quarters: ArrayLike) -> Floats:
        from scipy.special import ndtri

        uniform = uniform_draws(squares, np.atleast_1d(quarters), seed=self._seed, purpose="traffic")
        return np.asarray(ndtri(uniform.clip(1e-12)))


def lognormal_factors(normal_draws: Floats, spread: float) -> Floats:
    """Turn standard normal draws into factors with a mean of 1."""
    return np.asarray(np.exp(spread * normal_draws - spread**2 / 2))
