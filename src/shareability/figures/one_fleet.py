"""One live fleet: its requests through the hours, its riders' delays, and why requests went unserved."""

import polars as pl
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter
from matplotlib.ticker import MaxNLocator

from shareability.figures.layout import by_panel, legend_below, lettered
from shareability.figures.passengers import draw_delays
from shareability.figures.saving import CaptionedFigure
from shareability.figures.style import BLUE, ORANGE, PAGE_WIDTH, new_figure


def one_fleet_figure(
    by_time: pl.DataFrame, delays: pl.DataFrame, unserved: pl.DataFrame, *, name: str = "one_fleet"
) -> CaptionedFigure:
    """Draw the tables of `analysis.service.profile_run`, and that of `Run.unserved`."""
    figure = new_figure(PAGE_WIDTH, 5.0)
    grid = figure.subplot_mosaic("AA;BC", gridspec_kw={"wspace": 0.06})
    requests, waits, reasons = lettered([grid[letter] for letter in "ABC"])
    draw_requests(requests, by_time)
    draw_waits(waits, delays)
    draw_reasons(reasons, unserved)
    caption = (
        f"One fleet serves {by_time['served'].sum():,} of {by_time['requests'].sum():,} requests. (A) The "
        "requests by their start. (B) The wait and the arrival delay of those served. (C) Why the others "
        "were not served."
    )
    tables = by_panel({"A": by_time, "B": delays, "C": unserved.select("reason", "requests")})
    return CaptionedFigure(name, "A live fleet", caption, figure, tables)


def draw_reasons(axes: Axes, unserved: pl.DataFrame) -> None:
    """Draw the unserved requests by reason, the commonest at the top."""
    names = [reason.capitalize() for reason in unserved["reason"]]
    bars = axes.barh(names, unserved["requests"].to_list(), height=0.65, color=ORANGE)
    axes.bar_label(bars, fmt="{:,.0f}", padding=2, size=7)
    axes.grid(visible=False)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlabel="Requests not served", xlim=(0, 1.2 * max(unserved["requests"], default=1)))
    axes.set_ylim(max(len(names), 3) - 0.4, -0.6)
    if not names:
        axes.set_yticks([])
        axes.text(0.5, 0.5, "All were served", ha="center", transform=axes.transAxes)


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
