"""The `trips:` section of the config."""

import codecs
import datetime
import zoneinfo
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from shareability.common.settings import Settings
from shareability.trips.demand.settings import SelectSettings

DateOrder = Literal["dmy", "mdy", "ymd"]
TimeUnit = Literal["s", "min", "h", "day"]
LayoutName = Literal[
    "tlc", "tlc-merged", "nyc-2011", "chicago", "porto", "fleetpy", "matsim", "cabspotting", "suvnet"
]


def _as_texts(values: object) -> tuple[str, ...]:
    """Accept one value or a list of values. YAML's null stands for an empty cell."""
    listed = values if isinstance(values, list | tuple) else [values]
    return tuple("" if value is None else str(value) for value in listed)


Values = Annotated[tuple[str, ...], BeforeValidator(_as_texts)]
ValuesByColumn = dict[Annotated[str, BeforeValidator(str)], Values]
ColumnName = Annotated[int, Field(ge=1, strict=True)] | str
Column = ColumnName | None


class ColumnSettings(Settings):
    """Which column holds what: its name, or its position counted from 1. Those left out are detected."""

    pickup_time: Column = None
    """When the trip starts: a date and time, a Unix time, a time of day, or seconds from midnight."""
    pickup_date: Column = None
    """The date, where `pickup_time` holds only the time of day."""
    dropoff_time: Column = None
    """When the trip ends."""
    dropoff_date: Column = None
    """The date, where `dropoff_time` holds only the time of day."""
    duration_s: Column = None
    """How long the trip takes, in seconds, m:ss or h:mm:ss, in place of `dropoff_time`."""
    duration_min: Column = None
    """How long the trip takes, in minutes or h:mm, in place of `dropoff_time`."""
    wait_s: Column = None
    """The seconds from `pickup_time` until the rider got in. They delay the start and shorten the trip."""
    booked_time: Column = None
    """When the trip was booked. It is empty, or equal to the start, for a trip that was not booked ahead."""
    am_pm: Column = None
    """AM or PM, where `pickup_time` is on a twelve-hour clock."""
    time_zone: Column = None
    """The zone in which a row's times are written: UTC, an offset such as +02:00, or Europe/Lisbon."""
    pickup_lat: Column = None
    """Latitude of the pickup, or its y."""
    pickup_lon: Column = None
    """Longitude of the pickup, or its x."""
    dropoff_lat: Column = None
    """Latitude of the drop-off, or its y."""
    dropoff_lon: Column = None
    """Longitude of the drop-off, or its x."""
    pickup_point: Column = None
    """The pickup in one cell: WKT, WKB, GeoJSON or a pair of numbers."""
    dropoff_point: Column = None
    """The drop-off in one cell."""
    route: Column = None
    """A line or a list of points, from the pickup to the drop-off."""
    pickup_node: Column = None
    """The network's ID of the pickup intersection, in place of coordinates."""
    dropoff_node: Column = None
    """The network's ID of the drop-off intersection, in place of coordinates."""
    pickup_zone: Column = None
    """ID of the pickup zone, in place of coordinates. Needs `trips.zones`."""
    dropoff_zone: Column = None
    """ID of the drop-off zone, in place of coordinates. Needs `trips.zones`."""
    vehicle: Column = None
    """ID of the cab."""
    passengers: Column = None
    """The number of passengers."""
    fleet: Column = None
    """The fleet's name, which `trips.fleet` chooses from."""
    status: Column | tuple[ColumnName, ...] = None
    """Whether the trip was completed or cancelled. It may be a list of columns."""
    mode: Column = None
    """The mode of travel."""
    count: Column = None
    """How many trips the row stands for, as in an origin-destination table. It may be a fraction."""
    period_end: Column = None
    """With `count`, the end of the period that begins at `pickup_time`."""
    fare: Column = None
    """What the rider paid. A negative fare that reverses another row is dropped as a refund. If you name it,
    it goes before a tariff, unless `trips.detect` is false."""
    pooled: Column = None
    """Whether the trip was in fact shared: a flag, or the number of trips in its ride."""
    route_gaps: Column = None
    """Whether points are missing from the `route`, so that their number does not give the duration."""
    time: Column = None
    """In a GPS trace, the time of the point."""
    lat: Column = None
    """In a GPS trace, the latitude or y."""
    lon: Column = None
    """In a GPS trace, the longitude or x."""
    occupied: Column = None
    """Whether the cab has a passenger, at a point of a GPS trace or on a leg between two places."""
    ignore: Values = ()
    """Columns to leave unread, without a check."""


class TraceSettings(Settings):
    """How GPS traces are cut into trips."""

    occupied: Values = ()
    """The flag's values that mean occupied; all others then mean empty. By default 1, true and the like."""
    flicker_s: int = Field(default=30, ge=0, le=3600)
    """A lone empty point of a cab that keeps driving is ignored if its neighbours are this close in time."""
    max_gap_s: int = Field(default=900, ge=1, le=86_400)
    """A trip with a longer silence is dropped, as it may be two. Such a silence is no empty time either."""
    max_speed_kmh: float = Field(default=200, gt=0)
    """A step faster than this is a jump of the GPS."""
    max_duration_s: int = Field(default=4 * 3600, ge=60, le=86_400)
    """A longer trip is dropped, as its flag is stuck."""


class AdjustSettings(Settings):
    """Two seeded steps that make a day resemble the paper's 2011 data. Both are off by default."""

    trips_per_day: int | None = Field(default=None, ge=1, le=10_000_000)
    """Fill each day up to this many trips with copies shifted by 40 to 60 minutes."""
    rounded_share: float = Field(default=0.0, ge=0, le=1)
    """Round the start of this share of the trips down to the minute."""


class TripSettings(Settings):
    """Where the trips are, and how to read and clean them."""

    files: tuple[str, ...] = ()
    """Trip files, folders or glob patterns."""
    columns: ColumnSettings = ColumnSettings()
    """Overrides for the detected columns."""
    detect: bool = True
    """With false, only the columns in `columns` are read. `inspect --write-config` writes such a reading."""
    layout: LayoutName | None = None
    """The publisher whose conventions the files follow. By default it is recognised from the files."""
    keep: ValuesByColumn = Field(default={})
    """Keep only rows that have one of these values in each of these columns, such as {vendor: [1, 2]}."""
    drop: ValuesByColumn = Field(default={})
    """Drop rows that have one of these values in any of these columns, such as {purpose: [test]}."""
    header: bool | None = None
    """Whether a text file or a sheet has a row of column names. By default it is detected."""
    separator: Literal[",", ";", "\t", "|", " "] | None = None
    """What separates the columns of a text file. By default it is detected."""
    time_unit: TimeUnit | None = None
    """The unit of times that are plain numbers, such as minutes from midnight. By default, seconds."""
    date: str | None = None
    """The date of times that have none, such as 2023-05-16. By default, the date in the file's name."""
    prefer_duration: bool | None = None
    """Whether a duration goes before a drop-off time. By default it does if it is stated or more exact."""
    prefer_zones: bool | None = None
    """Whether zones go before coordinates. By default they do if the coordinates are the zones' centres."""
    coordinate_scale: int | None = Field(default=None, ge=1)
    """Divide the coordinates by this, such as 1000000 for millionths of a degree."""
    date_order: DateOrder | None = None
    """How to read a date like 03/04/2011 where no row settles it."""
    time_zone: str | None = None
    """The city's time zone, such as Europe/Lisbon. By default it follows from the coordinates."""
    times_in_utc: bool = False
    """Take times written without an offset as UTC, not as the local clock."""
    times_are_local: bool = False
    """Take the clock as written, even in Unix times and in times labelled UTC."""
    spread_starts: bool | Annotated[int, Field(ge=2, le=86_400)] = False
    """Spread each rounded start at random over its interval: true to detect that, or its seconds."""
    latitude_first: bool | None = None
    """The order of coordinates that have no names. By default, the one near the map or on land."""
    crs: str | None = None
    """The system of projected coordinates, such as EPSG:32632, or GCJ-02 for China's shifted degrees."""
    encoding: str | None = None
    """The files' text encoding, such as cp1251. By default it is detected."""
    fleet: str | None = None
    """Keep only this fleet, such as yellow, in files that name the fleet of each trip."""
    completed: Values = ()
    """The statuses of the trips to keep. By default, all but those that say cancelled or the like."""
    modes: Values = ()
    """The modes of the trips to keep. By default, all but those known to be no car or taxi."""
    traces: TraceSettings = TraceSettings()
    """How GPS traces are cut into trips."""
    zones: str | None = None
    """Zone shapes (GeoJSON or shapefile), for trips that have zone IDs in place of coordinates."""
    zone_id_field: str | None = None
    """The property of the shapes that holds the zone ID. By default it is detected."""
    snap_radius_m: float = Field(default=100, gt=0, le=10_000)
    """Keep a trip only if both ends are nearer than this to an intersection."""
    min_duration_s: int = Field(default=60, ge=0, le=86_400)
    """Drop trips recorded as shorter than this."""
    select: SelectSettings = SelectSettings()
    """Which trips to study."""
    scale: float = Field(default=1, gt=0, le=96)
    """Thin the trips, below 1, or multiply them with copies at other times. The results are labelled."""
    adjust: AdjustSettings = AdjustSettings()
    """Make each day resemble the paper's data."""

    @model_validator(mode="after")
    def _require_one_clock(self) -> Self:
        if self.times_in_utc and self.times_are_local:
            raise ValueError("times_in_utc and times_are_local contradict each other. Set only one")
        return self

    @model_validator(mode="after")
    def _require_one_way_to_fill_days(self) -> Self:
        if self.adjust.trips_per_day and (self.scale != 1 or self.select.hours):
            raise ValueError("adjust.trips_per_day fills whole days. Leave it out, or scale and select.hours")
        return self

    @field_validator("files", mode="before")
    @classmethod
    def _accept_one_file(cls, files: object) -> object:
        return (files,) if isinstance(files, str) else files

    @field_validator("date_order", mode="before")
    @classmethod
    def _accept_any_case(cls, order: object) -> object:
        return order.strip().lower() if isinstance(order, str) else order

    @field_validator("date", mode="before")
    @classmethod
    def _spell_date(cls, date: object) -> str | None:
        if date is None:
            return None
        try:
            return datetime.date.fromisoformat(str(date).strip()).isoformat()
        except ValueError:
            raise ValueError(f"{date!r} is not a date. Write it like 2023-05-16") from None

    @property
    def prefers_recorded_fares(self) -> bool:
        """Whether recorded fares go before a tariff.

        A stated reading names every column, so there the name shows no preference.
        """
        return self.columns.fare is not None and self.detect

    @field_validator("time_zone")
    @classmethod
    def _spell_time_zone(cls, name: str | None) -> str | None:
        if name is None:
            return None
        known = {zone.lower(): zone for zone in zoneinfo.available_timezones() - {"localtime", "Factory"}}
        if zone := known.get(name.strip().lower().replace(" ", "_")):
            return zone
        raise ValueError(f"{name!r} is not a time zone. Use a name such as Europe/Lisbon")

    @field_validator("crs", mode="before")
    @classmethod
    def _spell_crs(cls, name: str | int | None) -> str | None:
        if name is None:
            return None
        from shareability.geo.crs import spell_crs

        return spell_crs(name)

    @field_validator("encoding")
    @classmethod
    def _spell_encoding(cls, name: str | None) -> str | None:
        if name is None:
            return None
        try:
            "a".encode(name)  # Unlike a look-up, this also refuses codecs that are not for text.
        except (LookupError, UnicodeError):
            raise ValueError(f"{name!r} is not a text encoding. Use a name such as cp1252") from None
        return codecs.lookup(name).name


# The keys that the steps after reading depend on, so that a new snap radius does not read the files again.
SNAPPING_KEYS = ("zones", "zone_id_field", "snap_radius_m", "min_duration_s")
DEMAND_KEYS = ("select", "scale", "adjust")
