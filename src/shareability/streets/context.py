"""What the reader of any kind of map is given, and where it records its findings."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from shareability.checks import Check
from shareability.errors import InputError
from shareability.streets.boundary import Box
from shareability.streets.clean import CleaningLog, drop_lone_nodes, keep_nodes
from shareability.streets.network import StreetGraph
from shareability.streets.reading import MapReading
from shareability.streets.settings import StreetSettings


@dataclass
class MapContext:
    """The settings for one map, and the record of how it is being read."""

    log: CleaningLog
    settings: StreetSettings = field(default_factory=StreetSettings)
    boundary: Any = None
    """The study area as a shapely geometry, if the user gave one."""
    find_area: Callable[[], Box | None] = lambda: None
    """Returns the box around the trips. That may read all trips, so a reader calls it only if it must."""
    used: set[str] = field(default_factory=set)
    """The keys of `settings` that had an effect."""
    is_stored: bool = False
    """Whether the map is a network that a study built. Its lengths and times were checked then."""
    reading: MapReading = field(default_factory=MapReading)

    def settle(self, key: str, value: Any) -> None:
        """Record the value that a key of `streets:` has in this reading, whether stated or detected."""
        self.used.add(key)
        self.reading.settings[key] = value

    def require_detection(self, key: str, what: str) -> None:
        """Refuse to guess `what` if the user has asked that nothing be guessed."""
        if not self.settings.detect:
            raise InputError(
                f"{self.log.source}: does not state {what}, and streets.detect is false. Set streets.{key}."
            )

    def warn(self, check: str, message: str) -> None:
        """Tell the user that a result may be wrong."""
        self.log.checks.append(Check.warning(check, f"{self.log.source.name}: {message}"))

    def note(self, check: str, message: str) -> None:
        """Tell the user what was done or assumed."""
        self.log.checks.append(Check.note(check, f"{self.log.source.name}: {message}"))

    def clip(self, network: StreetGraph, shape: Any) -> StreetGraph:
        """Keep the part of `network` that lies inside `shape`. If `shape` is None, keep all of it."""
        if shape is None:
            return network
        import shapely

        inside = keep_nodes(network, shapely.intersects_xy(shape, network.lon, network.lat))
        if inside.segment_count == 0:
            raise InputError(
                f"{self.log.source}: has no street inside the study area. "
                "Check that the boundary is of the same city, with longitude before latitude."
            )
        return self.log.record("clip to the study area", drop_lone_nodes(inside))
