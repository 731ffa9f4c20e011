"""The directed graph of intersections that every later stage works on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import polars as pl

from shareability.common.arrays import Floats, Int32s
from shareability.files.numbers import to_id

if TYPE_CHECKING:
    import igraph

DayType = Literal["weekday", "saturday", "sunday"]
DAY_TYPES: tuple[DayType, ...] = ("weekday", "saturday", "sunday")
HOURS = 24
UNKNOWN, LEFT_OUT = -1, -2
"""The values that `find_nodes` returns for an ID that the map lacks, and for one that cleaning removed."""


@dataclass(frozen=True, eq=False)
class StreetGraph:
    """Intersections and the segments between them, strongly connected.

    Code refers to an intersection by its position in these arrays; `node_id` is its name in files.
    """

    node_id: pl.Series
    """Int64, or String where the IDs are not all whole numbers."""
    lat: Floats
    lon: Floats
    source: Int32s
    target: Int32s
    length_m: Floats
    times_s: Mapping[DayType, Floats] = field(default_factory=dict)
    """Per day type, a (segments, 24) array of times by local hour. Empty until they are known."""
    crs: str | None = None
    """The projected system that the map came in, if any. `lat` and `lon` are degrees all the same."""
    left_out_ids: pl.Series = field(default_factory=lambda: pl.Series("node", [], pl.String))
    """The IDs of the map's nodes that cleaning removed, as text."""
    merged_ids: Mapping[str, str] = field(default_factory=dict)
    """For each node that was merged into an intersection, that intersection's ID. Both IDs are text."""
    street_name: pl.Series | None = None
    """The name of each segment's street, with null where it has none. None if the map has no names."""
    bends: pl.Series | None = None
    """For each segment, a list of the `lat` and `lon` of the points between its ends. None if no segment has
    any. The module `streets.bends` converts them to and from whole lines."""
    boundary: Any = None
    """The study area that the user stated, as a shapely geometry in degrees. None if they stated none."""

    @property
    def node_count(self) -> int:
        """The number of intersections."""
        return len(self.lat)

    @property
    def segment_count(self) -> int:
        """The number of directed segments."""
        return len(self.source)

    @property
    def link_count(self) -> int:
        """The same as `segment_count`. Files call a segment a link, as in `links.csv`."""
        return self.segment_count

    def find_nodes(self, ids: pl.Series) -> pl.Series:
        """Look up nodes by the IDs that the map gave them.

        Parameters
        ----------
        ids
            Numbers or text. An ID that the map lacks as written is tried without padding: 7 for 007 or 7.0.

        Returns
        -------
        polars.Series
            Each node's position, that of its intersection if it was merged, `LEFT_OUT` or `UNKNOWN`.
        """
        kept = self.node_id.cast(pl.String)
        positions = pl.int_range(len(kept), dtype=pl.Int32, eager=True)
        merged = pl.Series(list(self.merged_ids.values()), dtype=pl.String)
        known = pl.concat([kept, pl.Series(list(self.merged_ids), dtype=pl.String), self.left_out_ids])
        answers = pl.concat(
            [
                positions,
                merged.replace_strict(kept, positions, default=LEFT_OUT, return_dtype=pl.Int32),
                pl.repeat(LEFT_OUT, len(self.left_out_ids), dtype=pl.Int32, eager=True),
            ]
        )
        ids = ids.cast(pl.String)
        found = ids.replace_strict(known, answers, default=None, return_dtype=pl.Int32)
        if found.has_nulls():
            # A spreadsheet turns 7 into 7.0, but the exact spelling comes first: 007 may be a node too.
            plain = ids.to_frame("id").select(to_id(pl.col("id"))).to_series()
            found = found.fill_null(plain.replace_strict(known, answers, default=None, return_dtype=pl.Int32))
        return found.fill_null(UNKNOWN)

    def to_igraph(self) -> "igraph.Graph":
        """The streets as a directed graph.

        Returns
        -------
        igraph.Graph
            Vertices are in the order of `node_id` and have `node`, `lat` and `lon`. Edges have `length_m`.
        """
        import igraph

        return igraph.Graph(
            self.node_count,
            list(zip(self.source.tolist(), self.target.tolist(), strict=True)),
            directed=True,
            vertex_attrs={"node": self.node_id.to_list(), "lat": self.lat.tolist(), "lon": self.lon.tolist()},
            edge_attrs={"length_m": self.length_m.tolist()},
        )
