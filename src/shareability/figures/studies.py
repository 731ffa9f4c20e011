"""Several studies in one figure."""

from itertools import cycle

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from shareability.figures.layout import by_panel, charts
from shareability.figures.scaling import draw_law, draw_points, drawable
from shareability.figures.style import BLACK, GREY, MODEL_NAMES, PALETTE

LINES = {"oracle": "-", "online": "--"}
# Five markers and seven colours repeat together only after 35 studies.
MARKERS = ("o", "s", "D", "^", "v")
# Each study's colour and marker, by its name.
Looks = dict[str, tuple[str, str]]


def comparison_figure(sharing: pl.DataFrame, scaling: pl.DataFrame) -> tuple[Figure, pl.DataFrame]:
    """Return the figure and its numbers.

    The tables are the studies' `sharing.csv` and `scaling.csv`, each joined with a `study` column.
    """
    pairs = sharing.filter(pl.col("model").is_in(list(LINES)), k=2).sort("delay_s", maintain_order=True)
    points = drawable(scaling)
    names = sharing["study"].unique(maintain_order=True)
    looks = dict(zip(names, zip(cycle(PALETTE), cycle(MARKERS)), strict=False))
    widths = (1, 1) if points.is_empty() else (1, 1, 1.25)
    legend_rows = len(names) // 3 + 1
    figure, row = charts(*widths, height=2.6 + 0.15 * legend_rows)

    tables = {
        "A": _draw_curves(row[0], pairs.filter(objective="max-trips"), "shared_trips_pct", looks),
        "B": _draw_curves(row[1], pairs.filter(objective="min-time"), "saved_time_pct", looks),
    }
    row[0].set(ylabel="Shared trips (%), max trips", ylim=(0, 100))
    row[1].set(ylabel="Saved travel time (%), min time", ylim=(0, None))
    handles = [
        Line2D([], [], color=colour, marker=marker, label=study) for study, (colour, marker) in looks.items()
    ]
    for model in pairs["model"].unique().sort(descending=True):
        label = f"{MODEL_NAMES[model]}, k = 2"
        handles += row[0].plot([], [], LINES[model], color=GREY, label=label)

    if not points.is_empty():
        tables["C"] = points
        draw_law(row[2], points["l"])
        for (study,), rows in points.group_by("study", maintain_order=True):
            colour, marker = looks[study]
            draw_points(row[2], rows, pl.col("shared_trips_pct"), colour, study, marker)
        handles.append(Line2D([], [], color=BLACK, linewidth=1, label="Scaling law"))
        handles.append(Line2D([], [], color=GREY, linestyle="", marker=".", label="Single hours"))
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles) if len(names) < 3 else 4)
    return figure, by_panel(tables)


def _draw_curves(axes: Axes, rows: pl.DataFrame, measure: str, looks: Looks) -> pl.DataFrame:
    """Draw `measure` against the delay for each study and model, and return the numbers drawn."""
    for (study, model), curve in rows.group_by("study", "model", maintain_order=True):
        colour, marker = looks[study]
        axes.plot(
            curve["delay_s"], curve[measure], LINES[model], color=colour, marker=marker, ms=2.5, clip_on=False
        )
    axes.set(xlabel="Delay Δ (s)", xlim=(0, None))
    return rows.select("study", "model", "k", "objective", "delay_s", "window_s", measure)
