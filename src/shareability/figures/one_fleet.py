"""One live fleet through its hours, for notebooks. A study draws fleets of several sizes."""

import polars as pl
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter
from matplotlib.ticker import MaxNLocator

from shareability.figures.layout import by_panel, charts, legend_below
from shareability.figures.passengers import draw_delays
from shareability.figures.saving import CaptionedFigure
from shareability.figures.style import BLUE, ORANGE


def one_fleet_figure(by_time: pl.DataFrame, delays: pl.DataFrame) -> CaptionedFigure:
    """Draw the tables of `analysis.service.profile_run`."""
    figure, (requests, waits) = charts(3, 2)
    draw_requests(requests, by_time)
    draw_waits(waits, delays)
    caption = "(A) The requests by their start. (B) The wait and the arrival delay of those served."
    return CaptionedFigure(
        "one_fleet", "A live fleet", caption, figure, by_panel({"A": by_time, "B": delays})
    )


def draw_requests(axes: Axes, by_time: pl.DataFrame) -> None:
    """Draw the requests by their start, with those that were served below the others."""
    length = by_time["until"][0] - by_time["since"][0]
    for column, colour, label, order in (
        ("served", BLUE, "Served", 3),
        ("requests", ORANGE, "Not served", 2),
    ):
        axes.bar(
            by_time["since"], by_time[column], length, align="edge", color=colour, label=label, zorder=order
        )
    axes.xaxis.set_major_formatter(DateFormatter("%H:%M"))  # type: ignore[no-untyped-call]
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlabel="Time of day", ylabel=f"Requests in {length.total_seconds() / 60:g} minutes")
    axes.set_xlim(by_time["since"][0], by_time["until"][-1])
    legend_below(axes)


def draw_waits(axes: Axes, delays: pl.DataFrame) -> None:
    """Draw the waits and delays of those served, as a study draws those of shared trips."""
    draw_delays(axes, delays, among="served requests")
