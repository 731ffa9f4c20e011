"""Prefer examples whose markers will not overlap on a map."""

import numpy as np

from shareability.common.arrays import Floats
from shareability.geo.distances import distance_m
from shareability.sharing.network import LinkedTrips


def places_of(network: LinkedTrips) -> Floats:
    """Return the latitudes and the longitudes of the two ends of each trip."""
    streets, ends = network.times.network, network.trips.select("origin", "destination").to_numpy()
    return np.stack((streets.lat[ends], streets.lon[ends]))


def spacing(trips: list[int], places: Floats) -> float:
    """Return the least distance between two ends of `trips`, divided by the greatest."""
    lat, lon = places[:, trips].reshape(2, -1)
    one, other = np.triu_indices(len(lat), 1)
    apart_m = distance_m(lat[one], lon[one], lat[other], lon[other])
    return float(apart_m.min() / max(apart_m.max(), 1))
