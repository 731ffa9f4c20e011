"""Fig. S3: sharing against the window of the Online model."""

from collections.abc import Iterator

import polars as pl
from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from shareability.figures import curves
from shareability.figures.layout import add_letter
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import MODEL_COLOURS, PAGE_WIDTH, new_figure
from shareability.results import Results

NAME, TITLE = "figS3", "Sharing against the window δ"
MEASURES = {"max-trips": "shared_trips_pct", "min-time": "saved_time_pct"}


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    yield windows_figure(results.table("window"), results.table("sharing"))


def windows_figure(windows: pl.DataFrame, sharing: pl.DataFrame) -> CaptionedFigure | LeftOut:
    """Draw `window.csv`. The Oracle rows of `sharing.csv` at the same delay are drawn as its limit."""
    if windows.is_empty():
        return LeftOut(NAME, TITLE, "The config gives no sharing.windows.windows_s.")
    windows = curves.with_range_of_few_days(windows)
    delay_s = windows["delay_s"][0]
    oracle = sharing.filter(model="oracle", k=2, delay_s=delay_s)
    figure = new_figure(PAGE_WIDTH, 2.9)
    for letter, axes, (objective, measure) in zip("AB", figure.subplots(1, 2), MEASURES.items(), strict=True):
        rows = windows.filter(objective=objective).sort("window_s")
        curves.draw_measure(axes, rows, "window_s", measure, MODEL_COLOURS["online"])
        handles: list[Artist] = [
            Line2D([], [], color=MODEL_COLOURS["online"], label=f"Online, Δ = {delay_s} s")
        ]
        for limit in oracle.filter(objective=objective)[measure].drop_nulls():
            handles.append(axes.axhline(limit, color=MODEL_COLOURS["oracle"], linestyle="--", label="Oracle"))
            axes.set_ylim(top=1.08 * limit or None)
        curves.finish(axes, "Window δ (s)", measure, handles, top=102 if objective == "max-trips" else None)
        add_letter(axes, letter)
    caption = (
        f"The Online model for pairs at Δ = {delay_s} s, as the window grows. (A) Shared trips when the most "
        "trips are paired (max-trips). (B) Saved time when the most time is saved (min-time)."
    )
    if not oracle.is_empty():
        caption += " The Oracle model is the limit of an endless window."
    table = pl.concat([windows, oracle], how="vertical_relaxed").select(
        "model", "objective", "delay_s", "window_s", pl.col("^(shared_trips|saved_time)_pct.*$")
    )
    return CaptionedFigure(NAME, TITLE, caption + curves.spread_remark(windows), figure, table)
