"""Where the trips are, for a map that is cut to them, downloaded for them or placed by them."""

from collections.abc import Sequence
from pathlib import Path

from shareability.errors import InputError
from shareability.streets.boundary import Box
from shareability.trips.read.reader import TripReader
from shareability.trips.settings import TripSettings


def find_area(paths: Sequence[Path], settings: TripSettings, *, is_needed: bool = False) -> Box | None:
    """The box around nearly all trip ends, or None if the files do not show it.

    Unless the area `is_needed`, their faults are left to the reading that follows, which has the map.
    """
    # A pipe can be read only once.
    if not all(path.is_file() for path in paths):
        return None
    try:
        reader = TripReader(paths, settings)
        # The reader tallies the ends as it goes, so no record needs to be kept.
        for _ in reader.records():
            pass
        return reader.summary().area
    except InputError:
        if is_needed:
            raise
        return None
