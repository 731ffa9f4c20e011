"""Fig. 3B: shared trips against the delay."""

import polars as pl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from shareability.figures import curves
from shareability.figures.panels import Panel
from shareability.figures.saving import LeftOut
from shareability.figures.style import BLACK, MODEL_COLOURS, MODEL_NAMES, OBJECTIVE_NAMES

NAME, TITLE, MEASURE = "fig3b", "Shared trips", "shared_trips_pct"


def shared_trips_panel(sharing: pl.DataFrame, comparison: pl.DataFrame | None) -> Panel | LeftOut:
    """Return the panel with a curve for each model and objective, for pairs."""
    table = curves.in_order(
        curves.chart_table(
            sharing.filter(pl.col("objective").is_in(list(OBJECTIVE_NAMES)), k=2), MEASURE, comparison
        )
    )
    if table.is_empty():
        return LeftOut(NAME, TITLE, "The study has no trips.")

    def draw(axes: Axes) -> None:
        for curve in curves.curves_of(table):
            rows, marker = curve.rows, curves.PUBLISHED_MARKERS[curve.objective]
            curves.draw_measure(
                axes, rows, "delay_s", MEASURE, curve.colour, curves.OBJECTIVE_LINES[curve.objective]
            )
            curves.draw_published(axes, rows["delay_s"], rows["published_pct"], curve.colour, marker)
        handles: list[Artist] = [
            Line2D([], [], color=MODEL_COLOURS[model], label=MODEL_NAMES[model])
            for model in table["model"].unique(maintain_order=True)
        ]
        for objective in table["objective"].unique().sort():
            line, name = curves.OBJECTIVE_LINES[objective], OBJECTIVE_NAMES[objective]
            handles.append(Line2D([], [], color=BLACK, linestyle=line, label=name.capitalize()))
        if table["published_pct"].count():
            handles += curves.published_handles()
        curves.finish(axes, "Delay Δ (s)", MEASURE, handles, top=102)

    caption = (
        "The share of trips that ride with another, when the most trips are paired (solid) and when the most "
        "time is saved (dashed)."
    )
    return Panel(
        NAME, TITLE, caption + curves.remarks(table, comparison), table.drop("upper_bound_pct"), draw
    )
