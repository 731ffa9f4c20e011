"""Measured sharing against the scaling law."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from shareability.analysis.scaling import WHOLE_DAY
from shareability.analysis.scaling_law import TESTED_DELAY_S, shareable_pct
from shareability.figures.layout import by_panel, charts, legend_below
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import BLACK, MODEL_COLOURS, MODEL_NAMES, plain_numbers
from shareability.results import Results

NAME, TITLE = "scaling", "Sharing against the scaling law"
L_LABEL = "L = λ Δ³ v² / |Ω|"
# In an hour with fewer trips, the share is mostly chance.
FEWEST_TRIPS = 30
MOST_VECTOR_POINTS = 3000


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    yield scaling_figure(results.table("scaling"), results.table("scaling_by_rate"))


def drawable(points: pl.DataFrame) -> pl.DataFrame:
    """Return the rows of `scaling.csv` that have enough trips, and an L that a logarithmic axis can show."""
    return points.filter(pl.col("l") > 0, (pl.col("hour") == WHOLE_DAY) | (pl.col("trips") >= FEWEST_TRIPS))


def draw_points(
    axes: Axes, points: pl.DataFrame, y: pl.Expr, colour: str, label: str, marker: str = "o"
) -> None:
    """Draw each day as a marker, and each of its hours as a faint dot."""
    is_day = pl.col("hour") == WHOLE_DAY
    hours = points.filter(~is_day).select("l", y=y)
    days = points.filter(is_day).select("l", y=y)
    many = len(points) > MOST_VECTOR_POINTS
    axes.scatter(
        hours["l"],
        hours["y"],
        s=4,
        color=colour,
        alpha=0.3,
        linewidths=0,
        rasterized=many,
        label=f"{label}, hours",
    )
    axes.scatter(
        days["l"],
        days["y"],
        s=20,
        color=colour,
        marker=marker,
        edgecolors="white",
        linewidths=0.4,
        zorder=3,
        label=f"{label}, days",
    )


def draw_law(axes: Axes, measured: pl.Series) -> None:
    """Draw the law's curve, reaching a little past the `measured` values of L."""
    density = np.geomspace(min([*measured, 0.02]) / 2, max([*measured, 5]) * 2, 400)
    axes.plot(density, [shareable_pct(value) for value in density], color=BLACK, linewidth=1, label="The law")
    axes.set(xscale="log", xlim=density[[0, -1]], ylim=(-2, 102), xlabel=L_LABEL, ylabel="Shared trips (%)")
    axes.xaxis.set_major_locator(LogLocator(numticks=5))
    plain_numbers(axes.xaxis)


def scaling_figure(points: pl.DataFrame, by_rate: pl.DataFrame) -> CaptionedFigure | LeftOut:
    """Draw `scaling_by_rate.csv` and `scaling.csv` against the law."""
    points = points if points.is_empty() else drawable(points)
    if points.is_empty() and by_rate.is_empty():
        return LeftOut(NAME, TITLE, "No day has a trip rate, a speed and a delay above zero.")
    figure, (along_rate, along_delay) = charts(1, 1, height=3.0)
    draw_along_rate(along_rate, by_rate)
    draw_along_delay(along_delay, points)
    caption = (
        "Shared trips (k = 2, max-trips) against L, from the measured trip rate λ, speed v and area |Ω|. The "
        "curve is the law of Tachet et al. (2017), with nothing fitted. (A) As its authors test it: random "
        f"samples of the trips at Δ = {TESTED_DELAY_S} s. (B) All trips at each delay Δ of the study, which "
        f"the law was not made for. Hours with fewer than {FEWEST_TRIPS} trips are not drawn."
    )
    return CaptionedFigure(NAME, TITLE, caption, figure, by_panel({"A": by_rate, "B": points}))


def draw_along_rate(axes: Axes, by_rate: pl.DataFrame) -> None:
    """Draw ever smaller samples of the trips against the law, which is how its authors test it."""
    draw_law(axes, by_rate["l"])
    label = f"Oracle, Δ = {TESTED_DELAY_S} s, samples of the trips"
    axes.plot(
        by_rate["l"], by_rate["shared_trips_pct"], "o", color=MODEL_COLOURS["oracle"], ms=4, label=label
    )
    axes.set_title("The trip rate varies")
    legend_below(axes, columns=3)


def draw_along_delay(axes: Axes, points: pl.DataFrame) -> None:
    """Draw all trips against the law, at each delay of the study."""
    points = drawable(points)
    draw_law(axes, points["l"])
    for model in points["model"].unique():
        draw_points(axes, points, pl.col("shared_trips_pct"), MODEL_COLOURS[model], MODEL_NAMES[model])
    axes.set_title("The delay varies")
    legend_below(axes, columns=3)
