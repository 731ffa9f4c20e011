"""Choose the trips from which segment times are estimated, and those that each hour may use."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Floats, Int32s
from shareability.streets.network import DAY_TYPES, HOURS
from shareability.travel.matrices import Hour
from shareability.travel.routing import Router
from shareability.trips.frame import DAY_TYPE

# The paper's bounds on a trip that was recorded correctly.
MIN_DURATION_S, MAX_DURATION_S = 120, 7200
MIN_SPEED_M_S, MAX_SPEED_M_S = 0.5, 30
PLAUSIBLE = f"{MIN_DURATION_S} to {MAX_DURATION_S:,} s, at {MIN_SPEED_M_S} to {MAX_SPEED_M_S} m/s"


@dataclass(frozen=True, eq=False)
class Observations:
    """Trips with a recorded duration."""

    origin: Int32s
    destination: Int32s
    duration_s: Floats
    distance_m: Floats
    """The length of the shortest route."""
    day_type: Int32s
    """A position in DAY_TYPES."""
    hour: Int32s

    def __len__(self) -> int:
        return len(self.origin)

    def __getitem__(self, rows: Any) -> "Observations":
        return Observations(**{name: column[rows] for name, column in vars(self).items()})

    def starts_in(self, hour: Hour) -> Bools:
        """Mark the trips of `hour`."""
        return np.asarray((self.day_type == DAY_TYPES.index(hour.day_type)) & (self.hour == hour.hour))

    @property
    def mean_speed_m_s(self) -> float:
        """The total distance of the trips over their total duration."""
        return float(self.distance_m.sum() / self.duration_s.sum())


def observe(trips: pl.DataFrame, router: Router, *, threads: int = 1) -> Observations:
    """Keep the trips whose recorded duration and speed are plausible."""
    trips = trips.filter(pl.col("duration_s").is_between(MIN_DURATION_S, MAX_DURATION_S))
    origin, destination = trips["origin"].to_numpy(), trips["destination"].to_numpy()
    # Routing treats costs as seconds, and has a limit. In tens of metres, a whole region stays within it.
    distance_m = 10 * router.costs(router.network.length_m / 10, origin, destination, threads=threads)
    day_type = trips.select(DAY_TYPE.cast(pl.Enum(DAY_TYPES)).to_physical().cast(pl.Int32)).to_series()
    observed = Observations(
        origin,
        destination,
        trips["duration_s"].cast(pl.Float64).to_numpy(),
        distance_m,
        day_type.to_numpy(),
        trips["start"].dt.hour().cast(pl.Int32).to_numpy(),
    )
    speed_m_s = observed.distance_m / observed.duration_s
    return observed[(speed_m_s >= MIN_SPEED_M_S) & (speed_m_s <= MAX_SPEED_M_S)]


def hold_out(observed: Observations, share: float, *, seed: int) -> tuple[Observations, Observations]:
    """Split the trips at random into those to fit on and the `share` to score on."""
    held = np.random.default_rng(seed).permutation(len(observed)) < int(share * len(observed))
    return observed[~held], observed[held]


def hours_apart(observed: Observations, hour: Hour) -> Int32s:
    """Count the hours on the clock between each trip and `hour`. Another type of day adds 24."""
    ahead = (observed.hour - hour.hour) % HOURS
    other_day = observed.day_type != DAY_TYPES.index(hour.day_type)
    return np.asarray(np.minimum(ahead, HOURS - ahead) + HOURS * other_day, np.int32)


def pool_for(observed: Observations, hour: Hour, *, min_trips: int) -> Bools:
    """Mark the trips of `hour`. If they are fewer than `min_trips`, add those of the nearest hours."""
    apart = hours_apart(observed, hour)
    trips_within = np.bincount(apart).cumsum()
    return np.asarray(apart <= np.searchsorted(trips_within, min_trips))
