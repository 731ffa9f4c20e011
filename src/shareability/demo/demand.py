"""When and where the synthetic city's people want a cab."""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Floats, Int64s
from shareability.demo.city import bump
from shareability.geo.distances import distance_m
from shareability.streets.network import HOURS, StreetGraph

# The relative number of trips in each hour, from midnight on.
TRIPS_BY_HOUR = np.array([5, 3, 2, 1.5, 1.5, 2, 5, 9, 12, 11, 9, 9, 9, 9, 9, 9, 9, 11, 13, 13, 12, 11, 10, 7])
SHARE_BY_PARTY_SIZE = (0.7, 0.17, 0.07, 0.04, 0.02)
# Most trips are about this long. People walk much shorter ones.
USUAL_TRIP_M = 1500


class Requests(NamedTuple):
    """One day's trips in order of time."""

    start_s: Int64s
    """Seconds from that day's midnight."""
    origin: Int64s
    destination: Int64s
    passengers: Int64s


class DemoDemand:
    """Trips flow to the offices and the station in the morning, back later, and from the bars at night."""

    def __init__(self, network: StreetGraph) -> None:
        lat, lon = network.lat, network.lon
        apart = distance_m(lat[:, None], lon[:, None], lat, lon) / USUAL_TRIP_M
        self._appeal_of_distance = apart**2 * np.exp(-2 * apart) + 0.02 * (apart > 1)
        along, across = ((degrees - degrees.min()) / np.ptp(degrees) for degrees in (lat, lon))
        self._homes = 0.4 + bump(along, 0.75, 0.15)
        self._offices = 4 * bump(along, 0.35, 0.08) * bump(across, 0.5, 0.3)
        self._station = 15 * bump(along, 0.5, 0.015) * bump(across, 0.25, 0.12)
        self._bars = 6 * bump(along, 0.12, 0.04) * bump(across, 0.7, 0.2)

    def draw(self, count: int, rng: np.random.Generator) -> Requests:
        """Draw `count` requests for one day."""
        hour = np.sort(rng.choice(HOURS, count, p=TRIPS_BY_HOUR / TRIPS_BY_HOUR.sum()))
        origin, destination = np.empty((2, count), np.int64)
        for now in np.unique(hour):
            leaving, arriving = self._popularity(int(now))
            cumulative = np.cumsum(leaving[:, None] * self._appeal_of_distance * arriving)
            pair = np.searchsorted(cumulative, rng.random((hour == now).sum()) * cumulative[-1], side="right")
            origin[hour == now], destination[hour == now] = np.divmod(pair, len(leaving))
        start_s = np.sort(hour * 3600 + rng.integers(3600, size=count))
        passengers = 1 + rng.choice(len(SHARE_BY_PARTY_SIZE), count, p=SHARE_BY_PARTY_SIZE)
        return Requests(start_s, origin, destination, passengers)

    def _popularity(self, hour: int) -> tuple[Floats, Floats]:
        """Return each node's weight as an origin and as a destination in this hour."""
        always = self._homes + self._station + 0.3 * self._offices
        if 5 <= hour < 12:
            return always, always + self._offices
        if 12 <= hour < 21:
            return always + self._offices, always + 0.5 * self._bars
        return always + self._bars, always
