"""The `streets:` section of the config."""

from typing import Literal

from pydantic import Field, field_validator

from shareability.common.settings import Settings

PAPER_ROAD_CLASSES = (
    "primary",
    "secondary",
    "tertiary",
    "residential",
    "unclassified",
    "road",
    "living_street",
)
CAR_MODES = ("car", "taxi", "auto", "all", "drive", "driving", "road", "motor_vehicle", "sov", "hov2")


class LinkColumns(Settings):
    """Which column, field or attribute of a network's links holds what. Those left out are found by name."""

    length: str | None = None
    """The link's length."""
    time: str | None = None
    """The time that it takes to drive."""
    speed: str | None = None
    """The speed on it, in place of `time`."""
    direction: str | None = None
    """Whether it is one-way: yes, no, or -1 for against its line."""
    modes: str | None = None
    """The modes that may use it."""
    ignore: tuple[str, ...] = ()
    """Columns to leave unread, without a check."""

    @field_validator("ignore", mode="before")
    @classmethod
    def _accept_one_name(cls, names: object) -> object:
        return (names,) if isinstance(names, str) else names


class StreetSettings(Settings):
    """Where the streets come from, and which of them count."""

    source: str | None = None
    """A map of any kind, `dataset:NAME`, or `download` for OpenStreetMap's roads around the trips."""

    boundary: str | None = None
    """A file of the study area's polygons, or `dataset:NAME`. Without one, an OSM map is cut to the trips."""

    crs: str | None = None
    """The system of a map whose coordinates are projected and which does not name it, such as EPSG:32632."""

    margin_m: float = Field(default=1000, ge=0, le=100_000)
    """How far beyond the trips an OSM map is kept when there is no boundary."""

    road_classes: tuple[str, ...] = Field(default=PAPER_ROAD_CLASSES, min_length=1)
    """The OSM `highway` values to keep. The default is the paper's: no motorways, trunk roads or ramps."""

    merge_within_m: float = Field(default=0, ge=0, le=100)
    """OSM intersections that a street of at most this length joins become one. 0 merges none."""

    modes: tuple[str, ...] = Field(default=CAR_MODES, min_length=1)
    """In a network that lists the modes of each link, those that let a taxi through."""

    two_way: bool = False
    """Drive every link both ways that is not marked as one-way, in a table that lists each street once."""

    length_unit: Literal["m", "km", "ft", "mi"] | None = None
    """The unit of a network's lengths. By default the stated one, or the one that fits the coordinates."""

    speed_unit: Literal["km/h", "mph", "m/s"] | None = None
    """The unit of a network's speeds, where the map does not settle it."""

    columns: LinkColumns = LinkColumns()

    layer: str | None = None
    """The layer of street lines, in a GeoPackage or a folder that has several."""

    overpass_url: str = Field(default="https://overpass-api.de/api/interpreter", pattern=r"^https?://")
    """The Overpass server that `download` asks. It is sent only a bounding box and road classes."""

    @field_validator("road_classes", "modes", mode="before")
    @classmethod
    def _accept_one_text(cls, names: object) -> object:
        return names.replace(",", " ").split() if isinstance(names, str) else names

    @field_validator("crs", mode="before")
    @classmethod
    def _spell_crs(cls, name: str | int | None) -> str | None:
        if name is None:
            return None
        from shareability.geo.crs import spell_crs

        return spell_crs(name)
