"""Rows of lettered charts and maps."""

from collections.abc import Mapping
from string import ascii_uppercase

import polars as pl
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.figure import Figure

from shareability.figures.maps import StreetMap
from shareability.figures.style import LIGHT_GREY, PAGE_WIDTH, bold, new_figure

TALLEST_MAP_INCHES = 6.0
# A map needs room beside it for its colour bar, and above and below for its title and the small print.
BESIDE_MAP_INCHES, AROUND_MAP_INCHES = 0.85, 0.55


def charts(*widths: float, height: float = 2.7) -> tuple[Figure, list[Axes]]:
    """Return a page-wide figure with one row of lettered charts of these relative widths."""
    figure = new_figure(PAGE_WIDTH, height)
    grid = figure.subplots(1, len(widths), squeeze=False, width_ratios=widths, gridspec_kw={"wspace": 0.06})
    row = lettered(list(grid.flat))
    for axes in row:
        axes.grid(True, axis="y")
    return figure, row


def two_maps(city: StreetMap) -> tuple[Figure, list[Axes]]:
    """Return a figure with two lettered axes for maps of the city, each with room for a colour bar."""
    width = min(PAGE_WIDTH / 2 - BESIDE_MAP_INCHES, TALLEST_MAP_INCHES * map_shape(city))
    figure = new_figure(2 * (width + BESIDE_MAP_INCHES), width / map_shape(city) + AROUND_MAP_INCHES)
    return figure, lettered(list(figure.subplots(1, 2)))


def map_shape(city: StreetMap) -> float:
    """Return the width of a map of the city divided by its height."""
    return min(max(city.shape(), 0.3), 2.0)


def draw_base_map(axes: Axes, city: StreetMap, colour: str = LIGHT_GREY) -> None:
    """Draw all streets of the city in grey, with a scale bar."""
    city.frame(axes, map_shape(city))
    city.draw_streets(axes, width=0.25, colour=colour)
    city.draw_scale(axes)


def colour_bar(axes: Axes, colours: ScalarMappable, label: str, extend: str = "neither") -> Colorbar:
    """Add a colour bar beside a map."""
    return axes.figure.colorbar(
        colours, ax=axes, label=label, extend=extend, shrink=0.55, aspect=28, pad=0.03
    )


def hour_axis(axes: Axes) -> None:
    """Label the x axis with the hours of a day."""
    axes.set(xlim=(0, 24), xticks=range(0, 25, 4), xlabel="Hour of the day")


def legend_below(axes: Axes, columns: int = 2) -> None:
    """Put the legend below the x axis, where no curve can run into it."""
    axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=4.4, ncols=columns, columnspacing=1.2
    )


def by_panel(tables: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """Join the tables of several panels into one, with a column that names the panel."""
    labelled = [table.select(pl.lit(panel).alias("panel"), pl.all()) for panel, table in tables.items()]
    return pl.concat(labelled, how="diagonal_relaxed")


def lettered(row: list[Axes]) -> list[Axes]:
    """Title the axes A, B, C and so on."""
    for letter, axes in zip(ascii_uppercase, row, strict=False):
        add_letter(axes, letter)
    return row


def add_letter(axes: Axes, letter: str) -> None:
    """Write a panel's letter above its left corner."""
    axes.set_title(letter, loc="left", **bold(size=11))
