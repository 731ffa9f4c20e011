"""Fig. 3D: saved travel time against the delay."""

import polars as pl
from matplotlib.axes import Axes

from shareability.figures import curves
from shareability.figures.panels import Panel
from shareability.figures.saving import LeftOut

NAME, TITLE, MEASURE = "fig3d", "Saved travel time", "saved_time_pct"


def saved_time_panel(sharing: pl.DataFrame, comparison: pl.DataFrame | None) -> Panel | LeftOut:
    """Return the panel with a curve for each model and k, where rides are chosen to save the most time."""
    table = curves.in_order(curves.chart_table(sharing.filter(objective="min-time"), MEASURE, comparison))
    if table.is_empty():
        return LeftOut(NAME, TITLE, "The study has no trips that take any time.")

    def draw(axes: Axes) -> None:
        curves.finish(axes, "Delay Δ (s)", MEASURE, curves.draw_by_k(axes, table, MEASURE))

    caption = "The share of the trips' driving time that pooling saves, when the most time is saved."
    caption += curves.threshold_remark(table)
    return Panel(NAME, TITLE, caption + curves.remarks(table, comparison), table, draw)
