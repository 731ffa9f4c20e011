"""How the shareability network densifies with the delay."""

from collections.abc import Iterator

import matplotlib as mpl
import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from shareability.figures.captions import on_date
from shareability.figures.curves import UNCLIPPED
from shareability.figures.layout import by_panel, lettered
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import (
    MODEL_COLOURS,
    MODEL_NAMES,
    PAGE_WIDTH,
    SEQUENTIAL,
    new_figure,
    plain_numbers,
)
from shareability.results import Results

NAME, TITLE = "structure", "The structure of the shareability network"
CURVES = {
    "mean_degree": "Mean degree (links per trip)",
    "isolated_pct": "Isolated trips (%)",
    "largest_component_pct": "Trips in the largest component (%)",
}
MOST_DISTRIBUTIONS = 5


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    yield structure_figure(results.table("structure"), results.table("structure_degrees"))


def structure_figure(summary: pl.DataFrame, degrees: pl.DataFrame) -> CaptionedFigure | LeftOut:
    """Draw `structure.csv` and `structure_degrees.csv`."""
    if not summary["links"].sum():
        return LeftOut(NAME, TITLE, "No two trips of the busiest day can share at any of the delays.")
    figure = new_figure(PAGE_WIDTH, 5.0)
    *curves, distribution = lettered(list(figure.subplots(2, 2, gridspec_kw={"wspace": 0.06}).ravel()))
    for axes, measure in zip(curves, CURVES, strict=True):
        draw_curves(axes, summary, measure)
    model = summary["model"][0]
    shown = draw_degrees(distribution, degrees.filter(model=model))
    day, *hours = summary["period"][0].split(", ")
    period = ", ".join([on_date(day), *hours])
    caption = (
        f"The networks of pairs among the {summary['trips'][0]:,} trips{period}. (A) The "
        "mean number of partners that a trip could have. (B) The trips that have none. (C) The trips in the "
        f"largest connected component. (D) The distribution of degrees in the {MODEL_NAMES[model]} model."
    )
    return CaptionedFigure(NAME, TITLE, caption, figure, by_panel({"A, B, C": summary, "D": shown}))


def draw_curves(axes: Axes, summary: pl.DataFrame, measure: str) -> None:
    """Draw one of `CURVES` against the delay, with a line for each model."""
    for (model,), rows in summary.group_by("model", maintain_order=True):
        look = {"color": MODEL_COLOURS[model], "label": MODEL_NAMES[model]}
        axes.plot(rows["delay_s"], rows[measure], "o-", ms=2.5, **UNCLIPPED, **look)
    axes.set(xlabel="Delay Δ (s)", ylabel=CURVES[measure], xlim=(0, None))
    axes.grid(True, axis="y")
    if measure != "mean_degree":
        axes.set_ylim(0, 100)
    elif summary["links"].sum():
        axes.set_yscale("log", nonpositive="mask")
        low, high = axes.get_ylim()
        axes.yaxis.set_major_locator(LogLocator(subs=(1,) if high > 100 * low else (1, 2, 5)))
        plain_numbers(axes.yaxis)
        axes.legend(loc="lower right")


def draw_degrees(axes: Axes, degrees: pl.DataFrame) -> pl.DataFrame:
    """Draw the distribution of one model's degrees at a few delays, and return the rows drawn."""
    delays_s = degrees["delay_s"].unique().sort().to_numpy()
    evenly_spaced = np.linspace(len(delays_s) - 1, 0, MOST_DISTRIBUTIONS).round().astype(int)
    delays_s = delays_s[np.unique(evenly_spaced)]
    colours = mpl.colormaps[SEQUENTIAL](np.linspace(0.85, 0, len(delays_s)))
    for delay_s, colour in zip(delays_s, colours, strict=True):
        rows = degrees.filter(delay_s=delay_s)
        at_least_pct = 100 * rows["trips"].cum_sum(reverse=True) / rows["trips"].sum()
        axes.step(rows["degree"], at_least_pct, where="pre", color=colour, label=f"Δ = {delay_s} s")
    axes.set_xscale("symlog", linthresh=1, linscale=0.3)
    plain_numbers(axes.xaxis)
    axes.set(xlabel="Degree", ylabel="Trips with at least that degree (%)", ylim=(0, 101))
    # The empty right end of the axis holds the legend.
    axes.set_xlim(0, 6 * max(*degrees["degree"], 2))
    axes.grid(True, axis="y")
    axes.legend(loc="upper right", handlelength=1.2, borderaxespad=0)
    return degrees.filter(pl.col("delay_s").is_in(delays_s.tolist()))
