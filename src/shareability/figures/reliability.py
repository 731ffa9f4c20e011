"""By how much riders would pass the longest delay, in traffic that differs from the estimates."""

from collections.abc import Iterator

import polars as pl
from matplotlib.axes import Axes

from shareability.figures.captions import in_brackets
from shareability.figures.layout import legend_below
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import BLUE, PAGE_WIDTH, VERMILION, new_figure
from shareability.results import Results

TITLE = "Promises in real traffic"


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    tables = results.table("reliability"), results.table("reliability_overruns")
    yield reliability_figure(*tables, setting=results.setting)


def reliability_figure(
    table: pl.DataFrame, overruns: pl.DataFrame, *, setting: str = ""
) -> CaptionedFigure | LeftOut:
    """Draw `reliability.csv` and `reliability_overruns.csv`."""
    if not table["riders"][0]:
        return LeftOut("reliability", TITLE, "No trips are shared.")
    figure = new_figure(0.65 * PAGE_WIDTH, 3.0)
    draw_overruns(figure.subplots(), overruns)
    caption = (
        f"The {table['riders'][0]:,} shared trips of the busiest day{in_brackets(setting)} are driven as "
        "planned, through traffic that differs from the plan. Lines give the share of riders whose pickup "
        "or drop-off passes the longest delay by more than so many seconds. Dashed lines are for the same "
        "riders in cabs of their own. In hourly traffic a street takes the time of the hour in which the cab "
        "enters it."
    )
    for spread in table.filter(traffic="random")["spread"]:
        caption += f" In random traffic it also varies by place and quarter hour (spread {spread:g})."
    return CaptionedFigure("reliability", TITLE, caption, figure, overruns)


def draw_overruns(axes: Axes, overruns: pl.DataFrame) -> None:
    """Draw the share of riders who pass the longest delay by more than each time."""
    for traffic, colour in (("random", VERMILION), ("hourly", BLUE)):
        rows, name = overruns.filter(traffic=traffic), f"{traffic.capitalize()} traffic"
        if len(rows):
            axes.plot(rows["seconds"], rows["shared_pct"], color=colour, label=f"{name}: shared")
            axes.plot(
                rows["seconds"], rows["alone_pct"], color=colour, lw=0.8, ls="--", label=f"{name}: alone"
            )
    axes.set(xlabel="Time past the longest delay (s)", ylabel="Riders at least this late (%)")
    axes.grid(True, axis="y")
    axes.set(xlim=(0, overruns["seconds"].max()), ylim=(0, max(axes.get_ylim()[1], 1)))
    legend_below(axes)
