"""What the specification of a map's format, or the map's own header, says about its tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from shareability.common.arrays import Floats


@dataclass(frozen=True, eq=False)
class Conventions:
    """The facts that a format's reader passes on with its tables."""

    kind: str
    """The kind of map, in words."""
    crs: str | None = None
    """The coordinate system, as the map names it."""
    stated_length_unit: str | None = None
    """The unit of length that this map names."""
    usual_length_unit: str | None = None
    """The unit of length that the format prescribes. Another is used if the coordinates prove it."""
    speed_unit: str | None = None
    speed_follows_length: bool = False
    """Whether speeds with no stated unit are in km/h when the lengths are metric."""
    rows: Literal["directed", "probably directed", "undirected", "lines"] = "probably directed"
    """What a row is if no column gives its direction. Lines are two-way unless they are drawn each way."""
    lengths_are_optional: bool = False
    """Whether a link may have an empty length."""
    mode_groups: Mapping[str, str] = field(default_factory=dict)
    """For each group of modes, the list of its members."""
    link_columns: Mapping[str, str] = field(default_factory=dict)
    """The column of each role, if the format fixes them all. Its other columns are then not looked at."""
    is_drawn: bool = False
    """Whether the map draws its links as lines, so that their true lengths can be measured."""
    share: Floats | float = 1.0
    """For a line that was cut into several rows, the share of its length and time that each row gets."""
