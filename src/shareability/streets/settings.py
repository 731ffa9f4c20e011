"""The `streets:` section of the config."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, field_validator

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


def _as_text(value: object) -> str:
    """YAML reads yes, no and 1 as booleans and numbers, but the cells of a map are text."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)


def _as_texts(values: object) -> tuple[str, ...]:
    return tuple(map(_as_text, values if isinstance(values, list | tuple) else [values]))


Text = Annotated[str, BeforeValidator(_as_text)]
Texts = Annotated[tuple[str, ...], BeforeValidator(_as_texts)]
Direction = Literal["forward", "backward", "both", "closed"]


class MapFiles(Settings):
    """The tables of a map, by their names in its folder or archive. Those left out are found by name."""

    nodes: str | None = None
    """The file that lists the nodes."""
    links: str | None = None
    """The file that lists the links."""


class NodeColumns(Settings):
    """Which column or attribute of a network's nodes holds what. Those left out are detected."""

    id: str | None = None
    """The ID by which the links refer to the node."""
    x: str | None = None
    """The node's longitude or easting."""
    y: str | None = None
    """The node's latitude or northing."""
    point: str | None = None
    """The node's place in one cell, such as a WKT point."""


class LinkColumns(Settings):
    """Which column, field or attribute of a network's links holds what. Those left out are detected."""

    source: str | None = None
    """The ID of the node at which the link starts."""
    target: str | None = None
    """The ID of the node at which the link ends."""
    source_x: str | None = None
    """The longitude or easting of the link's start, in a map that has no table of nodes."""
    source_y: str | None = None
    """The latitude or northing of the link's start."""
    target_x: str | None = None
    """The longitude or easting of the link's end."""
    target_y: str | None = None
    """The latitude or northing of the link's end."""
    geometry: str | None = None
    """The link's line, as WKT, WKB or GeoJSON."""
    name: str | None = None
    """The name of the street."""
    length: str | None = None
    """The link's length."""
    time: str | None = None
    """The time that it takes to drive the link."""
    backward_time: str | None = None
    """The time from the link's end to its start, if that differs from `time`."""
    speed: str | None = None
    """The speed on the link, in place of `time`."""
    speed_unit: str | None = None
    """The unit of each link's speed, in cells such as `mph` or `25 mph`."""
    direction: str | None = None
    """Whether the link is one-way. `streets.directions` says what its values mean."""
    forward: str | None = None
    """Whether taxis may drive from the link's start to its end. No, forbidden or a negative cost bars it."""
    backward: str | None = None
    """Whether taxis may drive from the link's end to its start."""
    modes: str | None = None
    """The modes that may use the link."""
    road_class: str | None = None
    """The class of road, such as residential or footway."""
    access: Texts = ()
    """Columns that hold OSM's access tags, or that say yes or no to cars."""
    level: Texts = ()
    """Columns that mark bridges, tunnels or layers. Lines on different levels do not meet."""
    ignore: Texts = ()
    """Columns to leave unread, without a check."""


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
    """The classes of road to keep. The default is the paper's, which leaves out motorways, trunk roads and
    ramps, and applies only to OSM files. Unless you set this, any other map keeps all roads for cars."""

    merge_within_m: float = Field(default=0, ge=0, le=100)
    """Two OSM intersections become one if a street of at most this length joins them. 0 merges none."""

    modes: tuple[str, ...] = Field(default=CAR_MODES, min_length=1)
    """The modes that open a link to taxis, in a network that lists the modes of each link."""

    two_way: bool = False
    """Drive every link both ways that is not marked as one-way, in a table that lists each street once."""

    directions: dict[Text, Direction] = Field(default={})
    """What each value of the column of directions means: forward, backward, both or closed. The value `blank`
    stands for an empty cell, and for every link of a map that has no such column."""

    length_unit: Literal["m", "km", "ft", "mi", "map"] | None = None
    """The unit of a network's lengths. `map` means that they were measured on the projected map. By default
    it is the unit that the map states, or the one that fits the coordinates."""

    time_unit: Literal["s", "min", "h"] | None = None
    """The unit of a network's times. By default it is the one that gives the speeds of cars."""

    speed_unit: Literal["km/h", "mph", "m/s"] | None = None
    """The unit of a network's speeds, for cells that do not name their own."""

    files: MapFiles = MapFiles()
    node_columns: NodeColumns = NodeColumns()
    columns: LinkColumns = LinkColumns()

    keep: dict[Text, Texts] = Field(default={})
    """Keep only the links that have one of the listed values in each of these columns or OSM tags."""

    drop: dict[Text, Texts] = Field(default={})
    """Drop the links that have one of the listed values in any of these columns or OSM tags."""

    detect: bool = True
    """Detect the columns and units that are not stated. If false, only the stated ones are used."""

    join_crossings: bool | None = None
    """Whether street lines that cross without a common point meet there. By default they do only if such
    crossings are too many to be bridges."""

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
