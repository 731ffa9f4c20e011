"""The streets as the report's map draws them: lines with names, in whole metres east and north."""

from collections.abc import Iterable

import numpy as np
import polars as pl
import shapely

from shareability.figures.street_shapes import points_of_segments
from shareability.geo.distances import LocalPlane

# The map zooms in to half a metre a pixel. Finer bends would only make the page larger.
SMALLEST_BEND_M = 1.5
# Two segments between the same intersections are one street if their centroids are this close.
SAME_LINE_M = 5


class StreetLines:
    """The intersections of `examples/streets.parquet`, and one line for both directions of each street.

    The table of an older study has no names or shapes. Its streets are unnamed straight lines.
    """

    def __init__(self, segments: pl.DataFrame) -> None:
        ends = [segments.select(id=end, lat=f"{end}_lat", lon=f"{end}_lon") for end in ("source", "target")]
        self._nodes = pl.concat(ends).unique("id", keep="first", maintain_order=True)
        self.plane = LocalPlane.around(self._nodes["lat"].to_numpy(), self._nodes["lon"].to_numpy())
        self._shapes = self._project_shapes(segments)
        self._segments = segments.select(
            a=self.position(pl.col("source")),
            b=self.position(pl.col("target")),
            name=pl.col("name") if "name" in segments.columns else pl.lit(None, pl.String),
            length_m=pl.Series(shapely.length(self._shapes)),
        ).with_row_index("segment")
        self.line_of_segment = self._first_segment_on_same_line()
        """For each segment, the first segment on the same line. Lines are in the order of those."""

    def position(self, node_id: pl.Expr) -> pl.Expr:
        """Turn the IDs of intersections into their positions in `nodes()`."""
        return node_id.replace_strict(self._nodes["id"], range(len(self._nodes)), return_dtype=pl.Int64)

    def metres(self, lat: pl.Series, lon: pl.Series) -> dict[str, list[int]]:
        """Return the `x` and `y` of places on the map."""
        east, north = np.rint(self.plane.metres(lat.to_numpy(), lon.to_numpy())).astype(int).T
        return {"x": east.tolist(), "y": north.tolist()}

    def nodes(self) -> dict[str, list[int]]:
        """Return the `x` and `y` of the intersections."""
        return self.metres(self._nodes["lat"], self._nodes["lon"])

    def lines(self, cabs: pl.Series | None = None) -> dict[str, object]:
        """Return each line's ends `a` and `b`, its `bends`, and its `name` as a position in `names`.

        The names are sorted by importance, which decides what is labelled first. That is the distance that
        `cabs` (a count for each segment) drive on a street, or without them the street's length.
        """
        weighted = self._segments.with_columns(weight=pl.col("length_m") * (1 if cabs is None else cabs))
        by_name = weighted.drop_nulls("name").group_by("name").agg(pl.col("weight").sum().round())
        names = by_name.sort("weight", "name", descending=[True, False])["name"].to_list()
        rank = {name: position for position, name in enumerate(names)}
        named = self._segments.with_columns(pl.col("name").drop_nulls().first().over(self.line_of_segment))
        lines = named.filter(pl.col("segment") == self.line_of_segment)
        return {
            "a": lines["a"].to_list(),
            "b": lines["b"].to_list(),
            "bends": [_bends(shape) for shape in self._shapes[lines["segment"].to_numpy()]],
            "name": [rank.get(name, -1) for name in lines["name"]],
            "names": names,
        }

    def describe(self, positions: Iterable[int]) -> dict[int, str]:
        """Name intersections after two of the streets that meet there, or else by latitude and longitude."""
        ends = pl.concat(self._segments.select("name", "length_m", node=end) for end in ("a", "b"))
        described = {}
        for node in set(positions):
            streets = ends.filter(node=node).sort("length_m", descending=True, maintain_order=True)["name"]
            names = streets.drop_nulls().unique(maintain_order=True).head(2)
            _, lat, lon = self._nodes.row(node)
            described[node] = " & ".join(names) or _in_degrees(lat, lon)
        return described

    def _project_shapes(self, segments: pl.DataFrame) -> np.ndarray:
        """Return a shapely line in metres for each segment."""
        points = points_of_segments(segments)
        metres = self.plane.metres(points["lat"].to_numpy(), points["lon"].to_numpy())
        lines = shapely.linestrings(metres, indices=points["segment"].to_numpy())
        return np.asarray(shapely.simplify(lines, SMALLEST_BEND_M))

    def _first_segment_on_same_line(self) -> pl.Series:
        centroids = shapely.centroid(self._shapes)
        segments = self._segments.with_columns(
            x=pl.Series(shapely.get_x(centroids)),
            y=pl.Series(shapely.get_y(centroids)),
            low=pl.min_horizontal("a", "b"),
            high=pl.max_horizontal("a", "b"),
        )
        east = pl.col("x") - pl.col("x").first().over("low", "high")
        north = pl.col("y") - pl.col("y").first().over("low", "high")
        is_on_first_line = (east**2 + north**2).sqrt() <= SAME_LINE_M
        first = pl.col("segment").first().over("low", "high")
        return segments.select(line=pl.when(is_on_first_line).then(first).otherwise("segment"))["line"]


def _bends(shape: shapely.LineString) -> list[int]:
    """Return the inner points of a line as x, y, x, y and so on, measured from its start."""
    points = shapely.get_coordinates(shape)
    return np.rint(points[1:-1] - points[0]).astype(int).ravel().tolist()  # type: ignore[no-any-return]


def _in_degrees(lat: float, lon: float) -> str:
    return f"{abs(lat):.4f}° {'N' if lat >= 0 else 'S'} {abs(lon):.4f}° {'E' if lon >= 0 else 'W'}"
