"""Maps of what pooling does to each street's traffic."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap

from shareability.figures.captions import FEWEST_CABS, in_brackets
from shareability.figures.layout import colour_bar, draw_base_map, two_maps
from shareability.figures.maps import MOST_VECTOR_LINES, StreetMap
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import BLUE, LIGHT_GREY, VERMILION
from shareability.results import Results

NAME, TITLE = "traffic", "The change in traffic by street"
# Grey in the middle, as white would erase the streets that change little.
COLOURS = LinearSegmentedColormap.from_list("change", ["#002F4D", BLUE, LIGHT_GREY, VERMILION, "#662D00"])


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    by_street = results.table("traffic_by_street")
    yield traffic_figure(by_street, setting=results.setting, streets=results.example("streets"))


def traffic_figure(
    by_street: pl.DataFrame, *, setting: str = "", streets: pl.DataFrame | None = None
) -> CaptionedFigure | LeftOut:
    """Draw `traffic_by_street.csv` as two maps, one in cabs and one in percent.

    `streets` has the same segments with their shapes. Without it they are drawn straight.
    """
    if not by_street["change"].abs().sum():
        return LeftOut(NAME, TITLE, "Pooling changes the traffic of no street.")
    city = StreetMap.of(by_street if streets is None else streets)
    figure, (in_cabs, in_percent) = two_maps(city)
    draw_change(in_cabs, by_street, city=city)
    draw_change(in_percent, by_street, city=city, in_percent=True)
    caption = (
        f"Occupied cabs on each segment with pooling{in_brackets(setting)}, less those without, on the mean "
        "day. Blue is less traffic, and wider lines change by more cabs. (A) In cabs. (B) In percent, where "
        f"there are {FEWEST_CABS} or more cabs a day. A two-way street shows the direction that changes more."
    )
    return CaptionedFigure(NAME, TITLE, caption, figure, by_street, has_map=True)


def draw_change(
    axes: Axes, by_street: pl.DataFrame, *, city: StreetMap | None = None, in_percent: bool = False
) -> None:
    """Draw a map of the change in traffic, with the largest changes on top."""
    city = city or StreetMap.of(by_street)
    change = by_street["change"].to_numpy()
    limit = float(np.percentile(np.abs(change[change != 0]), 99)) if change.any() else 1.0
    boldest = float(np.clip(130 / np.sqrt(len(change)), 1.0, 2.6))
    widths = boldest * (0.2 + 0.8 * np.sqrt(np.minimum(np.abs(change) / limit, 1)))
    values, label = np.where(change == 0, np.nan, change), "Change in cabs a day"
    if in_percent:
        percent = by_street.select(pl.when(pl.col("cabs_alone") >= FEWEST_CABS).then("change_pct"))
        values, label, limit = percent.to_series().cast(pl.Float64).to_numpy(), "Change in cabs (%)", 60
    order = np.flatnonzero(np.isfinite(values))
    order = order[np.argsort(np.abs(values[order]), kind="stable")]
    lines = LineCollection(
        city.lines(order),
        array=values[order],
        cmap=COLOURS,
        clim=(-limit, limit),
        linewidths=widths[order].tolist() or None,
        capstyle="round",
        zorder=0.5,
        rasterized=len(order) > MOST_VECTOR_LINES / 4,
    )
    draw_base_map(axes, city)
    axes.add_collection(lines, autolim=False)
    colour_bar(axes, lines, label, extend="both")
