"""The reading of a map as data: which files and columns were used, for what, and in which units."""

import textwrap
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

# An OSM file can have hundreds of tags. `as_dict` lists them all.
_MAX_UNUSED_SHOWN = 60


class MapColumn(NamedTuple):
    """One column, field, attribute or tag of a map."""

    table: str
    """Either "nodes" or "links"."""
    column: str
    role: str | None
    """What the column was used for, or None if it was not used."""
    unit: str | None = None


@dataclass
class MapReading:
    """How a map was read. The readers fill it in as they go."""

    kind: str = ""
    """The kind of map, in words."""
    files: list[str] = field(default_factory=list)
    """The names of the files that were read."""
    crs: str = "EPSG:4326"
    """The coordinate system in which the map's coordinates were read."""
    columns: list[MapColumn] = field(default_factory=list)
    closed: dict[str, int] = field(default_factory=dict)
    """For each value that closes links to taxis, written like "highway=footway", the number of links."""
    settings: dict[str, Any] = field(default_factory=dict)
    """The keys of `streets:` that state this reading."""

    def as_config(self) -> dict[str, Any]:
        """Return the section `streets:` of a config with which the map is read alike, without any guess."""
        return dict(self.settings)

    def as_dict(self) -> dict[str, Any]:
        """Return the reading in plain types, for JSON."""
        return {
            "kind": self.kind,
            "files": self.files,
            "crs": self.crs,
            "columns": [column._asdict() for column in self.columns],
            "closed": self.closed,
            "config": self.as_config(),
        }

    def __str__(self) -> str:
        lines = [f"Map: {self.kind}" + (f" ({', '.join(self.files)})" if self.files else "")]
        lines.append(f"  Coordinate system: {self.crs[:80]}")
        width = max((len(each.column) for each in self.columns if each.role), default=0)
        for table in dict.fromkeys(each.table for each in self.columns):
            lines.append(f"  Columns of the {table}:")
            columns = [each for each in self.columns if each.table == table]
            used = [each for each in columns if each.role]
            for (role, unit), alike in groupby(used, key=lambda each: (each.role, each.unit)):
                names = [each.column for each in alike]
                for name in [f"{names[0]} … {names[-1]}"] if role == "hourly_time" else names:
                    lines.append(f"    {name:{width}}  {role}" + (f" ({unit})" if unit else ""))
            if unused := [each.column for each in columns if not each.role]:
                if len(unused) > _MAX_UNUSED_SHOWN:
                    unused[_MAX_UNUSED_SHOWN:] = [f"and {len(unused) - _MAX_UNUSED_SHOWN:,} more"]
                lines += _wrapped(f"Not used: {', '.join(unused)}", indent=4)
        if self.closed:
            counts = ", ".join(f"{value} ({count:,})" for value, count in self.closed.items())
            lines += _wrapped(f"Closed to taxis: {counts}", indent=2)
        # Names from a file must not be able to steer the terminal.
        return "\n".join("".join(c if c.isprintable() else "?" for c in line) for line in lines)


def _wrapped(text: str, *, indent: int) -> list[str]:
    return textwrap.wrap(text, 110, initial_indent=" " * indent, subsequent_indent=" " * (indent + 2))
