"""Saved driving, profit and the riders' gain against the discount."""

from collections.abc import Iterator

import polars as pl
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from shareability.common.wording import about
from shareability.figures.curves import AXIS_NAMES
from shareability.figures.layout import charts
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import BLUE, GREY, VERMILION
from shareability.results import Results

PANELS = {
    "saved_time_pct": AXIS_NAMES["saved_time_pct"],
    "profit_change": "Change in profit a day",
    "riders_gain": "Riders' gain a day",
}
_CURVES = {
    "min-time": {"color": VERMILION, "marker": "o", "label": "Rides that save the most driving (min-time)"},
    "max-profit": {"color": BLUE, "marker": "s", "label": "Rides that earn the most (max-profit)"},
}


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    yield fares_figure(results.table("fares"))


def fares_figure(table: pl.DataFrame) -> CaptionedFigure:
    """Draw `fares.csv`."""
    figure, panels = charts(1, 1, 1, height=2.7)
    for axes, measure in zip(panels, PANELS, strict=True):
        draw_against_discount(axes, table, measure)
    figure.legend(handles=panels[0].get_legend_handles_labels()[0], loc="outside lower center", ncols=2)
    caption = (
        "Riders share only where the discount makes up for their lost time and comfort. (A) The driving that "
        "is saved. (B) The operator's profit, less that without pooling. (C) What the riders gain in all. "
        f"Money is in the currency of the fares. The assumptions follow. {table['assumptions'][0]}"
    )
    return CaptionedFigure("fares", "Which discount pays", caption, figure, table)


def draw_against_discount(axes: Axes, table: pl.DataFrame, measure: str) -> None:
    """Draw one of `PANELS`, with a line for each objective."""
    for rows in table.partition_by("objective"):
        axes.plot(100 * rows["discount"], rows[measure], **_CURVES[rows["objective"][0]])  # type: ignore[arg-type]
    axes.set(xlabel="Discount (%)", ylabel=PANELS[measure])
    axes.set_xlim(left=0)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: about(round(value, 9))))
    if measure == "profit_change":
        axes.axhline(0, color=GREY, linewidth=0.6)
    else:
        axes.set_ylim(bottom=0)
