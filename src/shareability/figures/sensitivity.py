"""How much each doubted assumption moves the saving, with the largest change on top."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from shareability.common.wording import fixed
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import BLACK, BLUE, VERMILION, new_figure
from shareability.results import Results
from shareability.scenarios.measures import describe_intervals, ranked_changes

NAME, TITLE = "sensitivity", "How much each assumption matters"


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    yield sensitivity_figure(results.table("sensitivity"))


def sensitivity_figure(table: pl.DataFrame) -> CaptionedFigure | LeftOut:
    """Draw the changes of `sensitivity.csv` as ranked bars."""
    as_configured, ranked = ranked_changes(table)
    if as_configured is None:
        return LeftOut(NAME, TITLE, "The trips take no time, so none can be saved.")
    change, low, high = ranked.select("change", "change_low", "change_high").cast(pl.Float64).to_numpy().T
    places = np.arange(len(ranked))
    figure = new_figure(5.2, 0.8 + 0.28 * len(ranked))
    axes = figure.add_subplot()
    axes.barh(places, change, height=0.62, color=[BLUE if each > 0 else VERMILION for each in change])
    axes.hlines(places, low, high, color=BLACK, linewidth=0.9)
    axes.axvline(0, color=BLACK, linewidth=0.6)
    axes.set_yticks(places, ranked["scenario"].to_list())
    axes.set(
        ylim=(len(ranked) - 0.5, -0.5),
        xlabel=f"Change from {fixed(as_configured)}% of driving time saved (points)",
    )
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(True, axis="x")
    caption = (
        "One assumption is changed at a time, at the headline setting. Each change is paired by day and "
        f"seed. {describe_intervals(table)}"
    )
    return CaptionedFigure(NAME, TITLE, caption, figure, ranked)
