"""Fig. 3E: saved trips against the delay."""

import polars as pl
from matplotlib.axes import Axes

from shareability.figures import curves
from shareability.figures.panels import Panel
from shareability.figures.saving import LeftOut
from shareability.figures.style import GREY, SMALL_PRINT

NAME, TITLE, MEASURE = "fig3e", "Saved trips", "saved_trips_pct"


def saved_trips_panel(sharing: pl.DataFrame, comparison: pl.DataFrame | None) -> Panel | LeftOut:
    """Return the panel for rides that are chosen to use the fewest cabs.

    It shows the Online and Dispatch models, or the Oracle model in a study that has neither.
    """
    fewest_cabs = sharing.filter(objective="max-trips")
    windowed = fewest_cabs.filter(pl.col("model") != "oracle")
    table = curves.in_order(
        curves.chart_table(fewest_cabs if windowed.is_empty() else windowed, MEASURE, comparison)
    )
    if table.is_empty():
        return LeftOut(NAME, TITLE, "The study has no trips.")

    # Rides of k trips can save at most k - 1 of every k trips.
    largest_k = max(*table["k"], 3)
    limits = {k: 100 * (k - 1) / k for k in sorted({2, 3, largest_k})}

    def draw(axes: Axes) -> None:
        handles = curves.draw_by_k(axes, table, MEASURE)
        where = axes.get_yaxis_transform()
        for k, limit in limits.items():
            axes.axhline(limit, color=GREY, linestyle="--", linewidth=0.8, zorder=1)
            axes.text(0.02, limit + 1, f"Limit for k = {k}", size=SMALL_PRINT, color=GREY, transform=where)
        curves.finish(axes, "Delay Δ (s)", MEASURE, handles, top=limits[largest_k] + 5.5)

    caption = (
        "The share of cab journeys that pooling makes unnecessary, when the fewest cabs are used. "
        "Dashed lines mark what would be saved if every ride had k trips."
    )
    caption += curves.threshold_remark(table)
    return Panel(NAME, TITLE, caption + curves.remarks(table, comparison), table, draw)
