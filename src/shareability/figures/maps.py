"""Draw streets, and the paths of cabs on them."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from shareability.common.arrays import Floats, Int64s
from shareability.figures.street_shapes import points_of_segments
from shareability.figures.style import BLACK, GREY, LIGHT_GREY, ORANGE, PALETTE, SKY, SMALL_PRINT, bold
from shareability.geo.distances import LocalPlane

# A city this many times longer than wide is turned upright to fill its panel.
ELONGATED = 1.5
# More lines than this make a PDF file slow to open, so they go into it as a picture.
MOST_VECTOR_LINES = 12_000
LANE_INCHES = 0.011
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}


@dataclass(frozen=True)
class StreetMap:
    """A flat view of a city, in kilometres."""

    centre: tuple[float, float]
    turn: float
    """The angle by which the city is turned anticlockwise, in radians."""
    pieces: Floats
    """For each straight piece of a street, the x and y of its two ends."""
    segment_of_piece: Int64s
    """The row of the table of segments that each piece belongs to."""

    @classmethod
    def of(cls, streets: pl.DataFrame) -> Self:
        """Make the view of a table of segments with the columns of `analysis.speeds.street_ends`."""
        lat = streets.select("source_lat", "target_lat").to_numpy()
        lon = streets.select("source_lon", "target_lon").to_numpy()
        centre = float(np.median(lat)), float(lon[0, 0])
        turn = _upright_turn(_project(lat, lon, centre, 0).reshape(-1, 2))
        points = points_of_segments(streets)
        places = _project(points["lat"].to_numpy(), points["lon"].to_numpy(), centre, turn)
        segment = points["segment"].to_numpy().astype(np.int64)
        first = np.flatnonzero(segment[:-1] == segment[1:])
        return cls(centre, turn, np.stack((places[first], places[first + 1]), axis=1), segment[first])

    def project(self, points: pl.DataFrame) -> Floats:
        """Return the x and y of each row's `lat` and `lon`."""
        return _project(points["lat"].to_numpy(), points["lon"].to_numpy(), self.centre, self.turn)

    def lines(self, segments: Int64s) -> list[Floats]:
        """Return the x and y of the points along each of these segments."""
        firsts = np.searchsorted(self.segment_of_piece, segments, "left")
        stops = np.searchsorted(self.segment_of_piece, segments, "right")
        return [self.pieces[first:stop].reshape(-1, 2) for first, stop in zip(firsts, stops, strict=True)]

    def shape(self) -> float:
        """Return the city's width divided by its height."""
        width, height = np.ptp(self.pieces.reshape(-1, 2), axis=0).clip(0.1)
        return float(width / height)

    def frame(self, axes: Axes, shape: float, around: pl.DataFrame | None = None) -> None:
        """Show the city, or the area `around` some points, in a box `shape` times as wide as high."""
        points = self.pieces.reshape(-1, 2) if around is None else self.project(around)
        x, y = (points.min(axis=0) + points.max(axis=0)) / 2
        width, height = np.ptp(points, axis=0)
        # The strip below the streets holds the scale bar.
        margin, strip = (1.04, 0.06) if around is None else (1.14, 0.08)
        height = max(height * (margin + strip), width * margin / shape, 0.1)
        bottom = y - height * (1 + strip) / 2
        axes.set(xlim=(x - height * shape / 2, x + height * shape / 2), ylim=(bottom, bottom + height))
        axes.set(aspect="equal", anchor="N", xticks=[], yticks=[])
        axes.spines[:].set(visible=True, color=LIGHT_GREY)

    def draw_streets(self, axes: Axes, width: float = 0.4, colour: str = LIGHT_GREY) -> None:
        """Draw the streets that lie within the frame."""
        low, high = np.array([axes.get_xlim(), axes.get_ylim()]).T
        overlaps = (self.pieces.max(axis=1) >= low) & (self.pieces.min(axis=1) <= high)
        seen = self.pieces[overlaps.all(axis=1)]
        # One broken line draws many times faster than a line per segment.
        broken = np.concatenate((seen, np.full((len(seen), 1, 2), np.nan)), axis=1).reshape(-1, 2)
        axes.plot(
            *broken.T, color=colour, linewidth=width, zorder=0, rasterized=len(seen) > MOST_VECTOR_LINES
        )

    def colour_streets(self, axes: Axes, values: Floats, limits: tuple[float, float]) -> LineCollection:
        """Colour each segment by its value. Of a street's two directions, the lower value is on top."""
        order = np.flatnonzero(np.isfinite(values))
        order = order[np.argsort(-values[order], kind="stable")]
        width = float(np.clip(50 / np.sqrt(len(values)), 0.3, 1.3))
        lines = LineCollection(self.lines(order), array=values[order], clim=limits, linewidth=width)
        lines.set_rasterized(len(order) > MOST_VECTOR_LINES / 4)
        axes.add_collection(lines, autolim=False)
        return lines

    def draw_scale(self, axes: Axes) -> None:
        """Draw a scale bar, and an arrow that points north."""
        width_km = np.ptp(axes.get_xlim())
        decade = 10 ** np.floor(np.log10(0.35 * width_km))
        bar_km = decade * max(step for step in (1, 2, 5) if step * decade <= 0.35 * width_km)
        axes.plot(
            [0.06, 0.06 + bar_km / width_km], [0.015] * 2, color=BLACK, linewidth=1, transform=axes.transAxes
        )
        words: dict[str, Any] = {
            "xycoords": "axes fraction",
            "textcoords": "offset points",
            "size": SMALL_PRINT,
        }
        label = f"{bar_km:g} km" if bar_km >= 1 else f"{1000 * bar_km:g} m"
        axes.annotate(label, (0.06, 0.015), (0, 3), bbox=_BACKING, zorder=1, **words)
        axes.annotate(
            "N", (1, 0), (-17, 8), ha="right", va="center_baseline", bbox=_BACKING, zorder=1, **words
        )
        north = {"rotation": 90 + np.degrees(self.turn), "size": 10, "ha": "center", "va": "center"}
        axes.annotate("→", (1, 0), (-10, 8), **(words | north))

    def draw_cabs(self, axes: Axes, paths: pl.DataFrame, *, alone_dashed: bool = False) -> None:
        """Draw each cab's path in the colour of its first trip, and a numbered marker at every stop."""
        cabs = paths.partition_by("cab", maintain_order=True)
        for lane, cab in enumerate(cabs):
            # Side by side, cabs on the same street do not hide each other.
            aside = LANE_INCHES * (2 * lane - len(cabs) + 1) * 0.7
            shifted = axes.transData + ScaledTranslation(aside, aside, axes.figure.dpi_scale_trans)
            trips = cab["trip"].drop_nulls().unique().sort()
            is_shared = len(trips) > 1
            axes.plot(
                *self.project(cab).T,
                color=trip_colour(trips[0]),
                linewidth=2 if is_shared else 1.1,
                linestyle=(0, (2.5, 1.2)) if alone_dashed and not is_shared else "-",
                transform=shifted,
            )
        stops = paths.drop_nulls("stop")
        for (x, y), stop, trip in zip(self.project(stops), stops["stop"], stops["trip"], strict=True):
            mark_trip(axes, x, y, trip, is_pickup=stop == "pickup")


def trip_colour(trip: int) -> str:
    """Return the colour of a trip. Trips are numbered from 1."""
    return PALETTE[(trip - 1) % len(PALETTE)]


def mark_trip(axes: Axes, x: float, y: float, trip: int, *, is_pickup: bool = True) -> None:
    """Draw a filled disc for a pickup, or an open square for a drop-off, with the trip's number."""
    colour = trip_colour(trip)
    marker, size, face = ("o", 8.5, colour) if is_pickup else ("s", 7.5, "white")
    axes.plot(x, y, marker, markersize=size, markerfacecolor=face, markeredgecolor=colour, zorder=4)
    ink = ink_on(colour) if is_pickup else BLACK
    axes.text(x, y, str(trip), ha="center", va="center_baseline", zorder=5, **bold(ink, SMALL_PRINT))


def ink_on(colour: str) -> str:
    """Return a colour for text that can be read on a background of `colour`."""
    return BLACK if colour in (ORANGE, SKY) else "white"


def stop_legend(axes: Axes) -> None:
    """Explain the two markers, below the map."""
    handles = [
        Line2D([], [], linestyle="", marker="o", markersize=5, color=GREY, label="Pickup"),
        Line2D(
            [], [], linestyle="", marker="s", markersize=4.5, color=GREY, fillstyle="none", label="Drop-off"
        ),
    ]
    spacing = {"borderaxespad": 0.1, "handletextpad": 0, "columnspacing": 0.6}
    axes.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, **spacing)


def _upright_turn(points: Floats) -> float:
    """Return the angle that makes a long city's principal axis point up, or 0 for any other city."""
    (short_variance, long_variance), directions = np.linalg.eigh(np.cov(points.T))
    if long_variance <= ELONGATED**2 * short_variance:
        return 0.0
    east, north = directions[:, 1]
    if north < 0:
        east, north = -east, -north
    return float(np.arctan2(east, north))


def _project(lat: Floats, lon: Floats, centre: tuple[float, float], turn: float) -> Floats:
    metres = LocalPlane(*centre).metres(lat, lon)
    turned = (metres[..., 0] + 1j * metres[..., 1]) * np.exp(1j * turn) / 1000
    return np.stack((turned.real, turned.imag), axis=-1)
