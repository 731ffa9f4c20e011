"""The settings, the map and the zones, which help to read a trip file."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from shareability.streets.network import StreetGraph
from shareability.trips.read.clock import time_zone_at
from shareability.trips.settings import TripSettings

if TYPE_CHECKING:
    from shareability.trips.zones import Zones

_NEAR_DEGREES = 1.5


@dataclass(frozen=True)
class ReadContext:
    """The settings, and the street network if there is one yet."""

    settings: TripSettings
    network: StreetGraph | None = None

    @cached_property
    def zones(self) -> "Zones | None":
        """The shapes of `trips.zones`."""
        if self.settings.zones is None:
            return None
        from shareability.trips.zones import read_zones

        return read_zones(self.settings.zones, self.settings.zone_id_field)

    @cached_property
    def middle(self) -> tuple[float, float] | None:
        """The latitude and longitude of the middle of the map."""
        if self.network is None:
            return None
        return float(np.median(self.network.lat)), float(np.median(self.network.lon))

    def is_near_map(self, lat: float, lon: float) -> bool:
        """Return whether there is a map and the place is in its region."""
        return self.middle is not None and max(abs(np.subtract(self.middle, (lat, lon)))) < _NEAR_DEGREES

    def is_latitude_first(self, first: float, second: float) -> bool | None:
        """Return the order of a pair of degrees: as set, or else the order near the map, or else on land."""
        if self.settings.latitude_first is not None:
            return self.settings.latitude_first
        for fits in (self.is_near_map, time_zone_at):
            as_written, swapped = bool(fits(first, second)), bool(fits(second, first))
            if as_written != swapped:
                return as_written
        return None
