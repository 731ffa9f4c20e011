"""The account of how trip files were read, and of what they hold."""

from typing import Any

from pydantic import BaseModel, ConfigDict

from shareability.checks import Check
from shareability.trips.read.layout import LocationKind


class TripColumn(BaseModel):
    """How one column of a trip file was read."""

    model_config = ConfigDict(frozen=True)

    position: int
    """Counted from 1."""
    name: str
    """Empty if the file has no header."""
    role: str | None
    """A key of `trips.columns`, or what else it was used for. None if it was not used."""
    unit: str | None
    example: str


class FileFormat(BaseModel):
    """A format and a layout that one or more files share."""

    model_config = ConfigDict(frozen=True)

    files: str
    description: str
    layout: str = ""
    """The name of the known layout, if it is one."""
    columns: dict[str, str]
    """From each role to the column that fills it."""
    reading: list[TripColumn] = []
    """Every column of the files, used or not."""
    config: dict[str, Any] = {}
    """The keys of `trips` that state this reading, so that nothing is left to detect."""


class ReadingSummary(BaseModel):
    """What the reader found. `rows_read` is the sum of the rows in `dropped` and in `days`."""

    model_config = ConfigDict(frozen=True)

    files: str
    """The files, as a message names them."""
    formats: list[FileFormat]
    rows_read: int
    """A row that counts several trips is counted as that many rows."""
    dropped: dict[str, int]
    days: dict[str, int]
    """Rows by local day, written like 2015-12-01, in order."""
    time_zone: str | None
    """None where times are on the local clock and nothing says where the city is."""
    has_vehicles: bool
    has_passengers: bool
    has_dropoff_times: bool
    """Whether any trip has a drop-off time or a duration."""
    location_kind: LocationKind
    """If the files differ, this is "zone" if any has zones, and otherwise "gps" if any has coordinates."""
    checks: list[Check] = []
    area: tuple[float, float, float, float] | None
    """West, south, east and north of nearly all trip ends. None for node IDs, and zones without shapes."""
    has_dates: bool = True
    """Trips without dates are put on 1 January 1970."""
    spread_s: int | None = None
    """The interval over which rounded starts were spread."""
    some_ends: list[tuple[float, float]] = []
    """The latitudes and longitudes of a sample of trip ends, to compare with the map."""
    repeated_points: list[tuple[float, float]] = []
    """The few points on which most ends lie. It is empty if the ends are spread out."""
    zone_boxes: list[tuple[float, float, float, float, int]] = []
    """West, south, east and north of each zone that is used, with its ends in a sample of the trips."""
    negative_fares: int = 0
