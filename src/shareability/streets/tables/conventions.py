"""What a map says of itself outside its tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from shareability.common.arrays import Floats


class Drawing(NamedTuple):
    """The length of each row's line."""

    metres: Floats
    on_map: Floats | None
    """In a projected map's own units."""


@dataclass(frozen=True, eq=False)
class Conventions:
    """What the specification of a format, or a file's own header, settles."""

    crs: str | None = None
    """The coordinate system, as the map names it."""
    stated_length_unit: str | None = None
    """The unit that this very map names."""
    usual_length_unit: str | None = None
    """The unit that its format prescribes. It gives way to one that the coordinates prove."""
    speed_unit: str | None = None
    speed_follows_length: bool = False
    """Whether speeds with no stated unit are in km/h beside metric lengths."""
    rows: Literal["directed", "undirected", "lines"] = "directed"
    """What a row is where no column gives its direction. Lines are two-way unless they are drawn each way."""
    lengths_are_optional: bool = False
    """Whether a link may have an empty length."""
    mode_groups: Mapping[str, str] = field(default_factory=dict)
    """From the name of a group of modes to the list of its members."""
    drawing: Drawing | None = None
    """Where the map draws its links as lines."""
    share: Floats | float = 1.0
    """For a line that was cut into several rows, the part of its length and time that falls to each."""
