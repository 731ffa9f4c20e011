"""The saving against the size of rides, with and without boarding time."""

from collections.abc import Iterator
from itertools import cycle

import polars as pl
from matplotlib.axes import Axes

from shareability.figures.curves import AXIS_NAMES
from shareability.figures.layout import charts, legend_below
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import GREY, MODEL_NAMES, PALETTE, plain_numbers
from shareability.results import Results


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    yield larger_rides_figure(results.table("larger_rides"))


def larger_rides_figure(table: pl.DataFrame) -> CaptionedFigure:
    """Draw `larger_rides.csv`."""
    figure, (saving, links) = charts(1, 1, height=3.0)
    draw_saving(saving, table)
    draw_links(links, table)
    first = table.row(0, named=True)
    window = "" if first["window_s"] is None else f" and δ = {first['window_s']} s"
    caption = (
        f"The {MODEL_NAMES[first['model']]} model at Δ = {first['delay_s']} s{window}, for each time that a "
        "stop takes. (A) The driving that rides of up to k trips save (min-time). Pairs are matched exactly, "
        "and no larger rides can pass the upper bound. (B) The groups of each size that could share a cab."
    )
    return CaptionedFigure("larger_rides", "Saving against the size of rides", caption, figure, table)


def draw_saving(axes: Axes, table: pl.DataFrame) -> None:
    """Draw the saved time and its upper bound against k."""
    for rows, colour, label in _by_boarding_time(table):
        axes.plot(rows["k"], rows["saved_time_pct"], "o-", color=colour, label=label)
        axes.plot(rows["k"], rows["upper_bound_pct"], "-.", color=colour, linewidth=0.6)
    axes.plot([], [], "-.", color=GREY, linewidth=0.6, label="Upper bound")
    axes.set(
        xlabel="Most trips in a ride, k", ylabel=AXIS_NAMES["saved_time_pct"], xticks=table["k"].unique()
    )
    axes.set_ylim(0, max(1.08 * axes.get_ylim()[1], 1))
    legend_below(axes, 3)


def draw_links(axes: Axes, table: pl.DataFrame) -> None:
    """Draw the number of links of each size."""
    for rows, colour, label in _by_boarding_time(table):
        found = rows.filter(pl.col("links_of_k") > 0)
        axes.plot(found["k"], found["links_of_k"], "o-", color=colour, label=label)
    axes.set(xlabel="Trips in a group", ylabel="Groups that could share", xticks=table["k"].unique())
    axes.set(yscale="log", ylim=(1, 3 * max(3, *table["links_of_k"])))
    plain_numbers(axes.yaxis)
    legend_below(axes, 3)


def _by_boarding_time(table: pl.DataFrame) -> Iterator[tuple[pl.DataFrame, str, str]]:
    for rows, colour in zip(table.partition_by("boarding_s"), cycle(PALETTE)):
        boarding_s = rows["boarding_s"][0]
        yield rows, colour, f"Stops of {boarding_s} s" if boarding_s else "Instant stops"
