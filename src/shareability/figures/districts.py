"""Maps of the districts: who shares, who bears the delay, and where traffic falls or rises."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import BoundaryNorm, Colormap, ListedColormap, Normalize

from shareability.analysis.districts import ELSEWHERE
from shareability.common.arrays import Floats
from shareability.figures.captions import FEWEST_TRIPS, in_brackets
from shareability.figures.district_names import places_for_names
from shareability.figures.layout import lettered, map_shape
from shareability.figures.maps import StreetMap
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.sharing_scale import TOO_FEW_COLOUR, sharing_scale
from shareability.figures.style import GREY, PAGE_WIDTH, new_figure
from shareability.figures.traffic import COLOURS as CHANGE_COLOURS
from shareability.results import Results

NAME, TITLE = "districts", "Pooling by district"
# More names than this would hide the map.
MOST_NAMES = 15
MAPS = {
    "shared_trips_pct": "Trips shared (%)",
    "mean_delay_s": "Delay of those who share (s)",
    "km_change_pct": "Change in kilometres (%)",
}


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    city = StreetMap.of(results.example("streets"))
    yield districts_figure(
        results.table("districts"), results.example("districts"), city, setting=results.setting
    )


def districts_figure(
    table: pl.DataFrame, outlines: pl.DataFrame, city: StreetMap, *, setting: str = ""
) -> CaptionedFigure:
    """Draw `districts.csv` as three maps."""
    width = min(PAGE_WIDTH / 3, 5.5 * map_shape(city))
    figure = new_figure(max(3 * width, 5.6), width / map_shape(city) + 0.9)
    for axes, measure in zip(lettered(list(figure.subplots(1, 3))), MAPS, strict=True):
        draw_districts(axes, table, outlines, city, measure)
    caption = (
        f"Pooling{in_brackets(setting)} by district. (A) The share of the trips that start there and are "
        f"shared. (B) How much later those riders arrive than they would alone. (C) The change in the "
        f"kilometres that are driven there with riders. In A and B, a district with fewer than "
        f"{FEWEST_TRIPS} trips is grey."
    )
    return CaptionedFigure(NAME, TITLE, caption, figure, table, has_map=True)


def draw_districts(
    axes: Axes, table: pl.DataFrame, outlines: pl.DataFrame, city: StreetMap, measure: str
) -> None:
    """Fill each district by one of `MAPS`, over the streets."""
    is_change = measure == "km_change_pct"
    shown = table if is_change else table.filter(pl.col("trips") >= FEWEST_TRIPS)
    rings = outlines.join(shown.select("district", measure), on="district", how="left", maintain_order="left")
    shapes = [
        city.project(pl.DataFrame({"lat": lat, "lon": lon})) for lat, lon in rings.select("lat", "lon").rows()
    ]
    # A district that lies within another is drawn after it.
    order = np.argsort([-np.prod(np.ptp(shape, axis=0)) for shape in shapes], kind="stable")
    values = np.ma.masked_invalid(rings[measure].cast(pl.Float64).to_numpy()[order])
    colours, scale = _colour_scale(shown.filter(pl.col("district") != ELSEWHERE), measure)
    areas = PolyCollection(
        [shapes[each] for each in order],
        array=values,
        cmap=colours.with_extremes(bad=TOO_FEW_COLOUR),
        norm=scale,
        edgecolors=GREY,
        linewidths=0.4,
        zorder=-1,
    )
    city.frame(axes, map_shape(city))
    axes.add_collection(areas, autolim=False)
    city.draw_streets(axes, width=0.15, colour="#80808055")
    city.draw_scale(axes)
    if measure == "shared_trips_pct":
        _write_names(axes, rings["district"], shapes)
    axes.figure.colorbar(
        areas, ax=axes, label=MAPS[measure], location="bottom", shrink=0.85, aspect=22, pad=0.02
    )


def _colour_scale(table: pl.DataFrame, measure: str) -> tuple[Colormap, Normalize]:
    """Return the colours that the other maps of sharing and of traffic have, and the range of the values."""
    if measure == "shared_trips_pct":
        edges, colours = sharing_scale(table)
        return ListedColormap(colours), BoundaryNorm(edges, len(colours))
    values = table[measure].cast(pl.Float64).drop_nulls()
    if measure == "km_change_pct":
        limit = max([*values.abs(), 1])
        return CHANGE_COLOURS, Normalize(-limit, limit)
    # From zero, so that a difference of a few seconds does not look large.
    return colormaps["Oranges"], Normalize(0, max([*values, 1]))


def _write_names(axes: Axes, names: pl.Series, rings: list[Floats]) -> None:
    if names.n_unique() > MOST_NAMES:
        return
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.8}
    for name, place in places_for_names(names, rings).items():
        # An annotation is left out if its place is beyond the frame.
        axes.annotate(name, place, size=5.5, ha="center", va="center", bbox=backing, in_layout=False)
