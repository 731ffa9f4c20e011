"""The scenarios side by side: a row for each, and a panel for each leading measure."""

import math
import textwrap
from collections.abc import Iterator

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from shareability.figures.layout import lettered
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import BLUE, GREY, PAGE_WIDTH, new_figure, plain_numbers
from shareability.results import Results
from shareability.scenarios.measures import describe_intervals, leading_measures

NAME, TITLE = "scenarios", "The scenarios compared"
MOST_SCENARIOS = 36
COLUMNS = 3
LABEL_LETTERS = 34


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    yield scenarios_figure(results.table("scenarios"))


def scenarios_figure(table: pl.DataFrame) -> CaptionedFigure | LeftOut:
    """Draw `scenarios.csv`."""
    every_name = table["scenario"].unique(maintain_order=True)
    table = table.filter(pl.col("scenario").is_in(every_name.head(MOST_SCENARIOS).implode()))
    measures = leading_measures(table)
    columns = 2 if len(measures) in (2, 4) else min(COLUMNS, len(measures))
    rows = math.ceil(len(measures) / columns)
    labels = _labels(table)
    line_count = max(label.count("\n") + 1 for label in labels)
    row_height = 0.75 + len(labels) * (0.09 + 0.105 * line_count)
    figure = new_figure(PAGE_WIDTH, rows * row_height)
    grid = list(figure.subplots(rows, columns, squeeze=False, sharey=True).flat)
    for axes, measure in zip(lettered(grid), measures, strict=False):
        draw_measure(axes, table, measure)
    for axes in grid[len(measures) :]:
        axes.remove()
    caption = "Each scenario's value and its interval. The dotted line is the first scenario. "
    caption += describe_intervals(table)
    if len(every_name) > MOST_SCENARIOS:
        caption += f" These are the first {MOST_SCENARIOS} of {len(every_name)} scenarios; the table has all."
    return CaptionedFigure(
        NAME, TITLE, caption, figure, table.filter(pl.col("measure").is_in(list(measures)))
    )


def draw_measure(axes: Axes, table: pl.DataFrame, measure: str) -> None:
    """Draw one measure of every scenario as a dot, with a line for its interval."""
    names = table.select("scenario").unique(maintain_order=True)
    rows = names.join(table.filter(measure=measure), on="scenario", how="left", maintain_order="left")
    value, low, high = rows.select("value", "low", "high").cast(pl.Float64).to_numpy().T
    places = np.arange(len(rows))
    if np.isfinite(value[0]):
        axes.axvline(value[0], color=GREY, linestyle=":", linewidth=0.8)
    axes.hlines(places, low, high, color=BLUE, linewidth=1.2)
    axes.plot(value, places, "o", color=BLUE, markersize=4)
    axes.set_yticks(places, _labels(table))
    axes.set(ylim=(len(rows) - 0.5, -0.5), xlabel=leading_measures(table).get(measure, measure))
    axes.xaxis.set_major_locator(MaxNLocator(4))
    plain_numbers(axes.xaxis)
    axes.tick_params(axis="y", length=0)
    axes.grid(True, axis="y")


def _labels(table: pl.DataFrame) -> list[str]:
    names = table["scenario"].unique(maintain_order=True)
    return ["\n".join(textwrap.wrap(name, LABEL_LETTERS, max_lines=4, placeholder="…")) for name in names]
