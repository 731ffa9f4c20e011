"""What a live fleet serves, against its size."""

from collections.abc import Iterator

import polars as pl
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from shareability.figures.captions import on_date
from shareability.figures.layout import lettered
from shareability.figures.one_fleet import one_fleet_figure
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import GREY, PAGE_WIDTH, PALETTE, new_figure
from shareability.results import Results

MARKERS = "osD^vP"


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study. A single fleet makes no curve, so its own day is drawn instead."""
    table = results.table("service")
    if len(table) == 1 and "traffic" in table.columns:
        tables = results.example("service_by_time"), results.example("service_delays")
        yield one_fleet_figure(*tables, results.table("service_unserved"), name="service")
    else:
        yield service_figure(table, target_pct=results.config.service.target_pct)


def service_figure(table: pl.DataFrame, *, target_pct: float) -> CaptionedFigure:
    """Draw `service.csv`. That of version 0.2.0 has no column `traffic`."""
    figure = new_figure(PAGE_WIDTH, 5.0)
    served, wait, delay, driving = lettered(list(figure.subplots(2, 2, gridspec_kw={"wspace": 0.06}).flat))
    draw_served(served, table, target_pct=target_pct)
    draw_wait(wait, table)
    draw_delay(delay, table)
    draw_driving(driving, table)
    terms = table.row(0, named=True)
    caption = (
        f"Fleets answer the {terms['requests']:,} trips{on_date(terms['day'])}, "
        f"{terms['from_hour']:02}:00 to {terms['to_hour']:02}:00, as live requests. A rider is promised a "
        f"wait of at most {terms['wait_s']:,} s, and an arrival at most {terms['delay_s']:,} s later than by "
        "a direct ride with no wait. Each point is one run. (A) The share served, of the requests and of "
        f"their solo time, with the target of {target_pct:g}% dotted. (B, C) The mean wait "
        "and delay of those served; the delay includes the wait. (D) All driving, and the part of it with "
        "nobody on board. Smaller fleets drive less because they serve fewer."
    )
    if terms["selective"]:
        caption += " While cabs are scarce, the costliest requests are declined."
    if terms.get("traffic", "planned") != "planned":
        caption += f" The cabs drive in {terms['traffic']} traffic, so some promises are not kept."
    return CaptionedFigure("service", "A live fleet", caption, figure, table)


def draw_served(axes: Axes, table: pl.DataFrame, *, target_pct: float | None = None) -> None:
    """Draw the share served, of the requests and of their solo time, for each capacity."""
    _by_capacity(axes, table, "served_pct")
    keys = list(axes.lines)
    _by_capacity(axes, table, "served_solo_pct", is_part=True)
    keys += _style_keys(axes, "Of requests", "Of solo time")
    if target_pct is not None:
        axes.axhline(target_pct, color=GREY, lw=0.7, ls=":", zorder=1)
    axes.set(ylabel="Served (%)", ylim=(None, 101))
    axes.legend(handles=keys, loc="best")


def draw_wait(axes: Axes, table: pl.DataFrame) -> None:
    """Draw the mean wait of those served."""
    _by_capacity(axes, table, "mean_wait_s")
    _from_zero(axes, "Mean wait (s)")


def draw_delay(axes: Axes, table: pl.DataFrame) -> None:
    """Draw the mean delay of those served."""
    _by_capacity(axes, table, "mean_delay_s")
    _from_zero(axes, "Mean delay (s)")


def draw_driving(axes: Axes, table: pl.DataFrame) -> None:
    """Draw the kilometres of the whole fleet, in all and empty."""
    _by_capacity(axes, table, "km")
    _by_capacity(axes, table, "empty_km", is_part=True)
    _from_zero(axes, "Distance driven (km)")
    axes.legend(handles=_style_keys(axes, "All", "Empty"), loc="upper left", ncols=2)


def _style_keys(axes: Axes, solid: str, dashed: str) -> list[Line2D]:
    """Return the legend's entries for the two styles of line."""
    return [
        *axes.plot([], [], color=GREY, marker="o", lw=1.3, label=solid),
        *axes.plot([], [], color=GREY, marker="o", markerfacecolor="white", ls="--", lw=0.8, label=dashed),
    ]


def _by_capacity(axes: Axes, table: pl.DataFrame, column: str, *, is_part: bool = False) -> None:
    for index, (capacity,) in enumerate(table.select("capacity").unique().sort("capacity").iter_rows()):
        rows = table.filter(capacity=capacity).sort("vehicles")
        colour = PALETTE[index % len(PALETTE)]
        axes.plot(
            rows["vehicles"],
            rows[column].cast(pl.Float64),
            color=colour,
            marker=MARKERS[index % len(MARKERS)],
            markerfacecolor="white" if is_part else colour,
            ls="--" if is_part else "-",
            lw=0.8 if is_part else 1.3,
            label=f"Capacity {capacity}",
        )
    axes.set_xlabel("Fleet size (cabs)")
    axes.grid(True, axis="y")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,.10g}")


def _from_zero(axes: Axes, label: str) -> None:
    axes.set(ylabel=label, ylim=(0, 1.12 * max(axes.get_ylim()[1], 1)))
