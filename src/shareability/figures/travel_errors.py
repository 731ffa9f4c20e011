"""Table S1: the errors of the travel times, by hour."""

from collections.abc import Iterator

import polars as pl

from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import BLACK, SMALL_PRINT, bold, new_figure
from shareability.results import Results
from shareability.travel.paper import RECONSTRUCTION

NAME, TITLE = "tableS1", "Errors of the travel times"
ROW_INCHES, COLUMN_INCHES = 0.15, 0.72


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    yield travel_errors_table(
        results.table("travel_time_error"), results.notes("network/notes.json")["method"]
    )


def travel_errors_table(errors: pl.DataFrame, method: str) -> CaptionedFigure | LeftOut:
    """Set `travel_time_error.csv` as a picture of a table. The study's `method` is in bold."""
    if errors.is_empty():
        return LeftOut(NAME, TITLE, "No trips with a recorded duration were held out to score the times on.")
    table = errors.pivot("method", index=["hour", "trips"], values="mean_relative_error")
    methods = table.columns[2:]
    headings = ["Hour", "Trips", *("paper*" if name == "paper" else name for name in methods)]
    cells = []
    for hour, trips, *by_method in table.rows():
        when = "All" if hour == "all" else f"{int(hour):02}:00"
        cells.append([when, f"{trips:,}", *(f"{100 * error:.1f}" for error in by_method)])
    figure = new_figure(max(COLUMN_INCHES * table.width, 2.9), ROW_INCHES * (len(cells) + 2) + 0.4)
    axes = figure.add_subplot()
    for line, row in enumerate([headings, *cells]):
        for column, (name, cell) in enumerate(zip(table.columns, row, strict=True)):
            look = bold() if name == method else {"size": 7}
            axes.text(column + 0.85, line, cell, ha="right", va="center_baseline", in_layout=False, **look)
    axes.text(table.width - 0.15, -1.1, "Mean relative error (%)", ha="right", va="center_baseline", size=7)
    rules = [-1.8, 0.5, len(cells) - 0.5, len(cells) + 0.6]
    axes.hlines(rules, 0, table.width, color=BLACK, linewidth=[0.9, 0.5, 0.5, 0.9])
    if "paper" in methods:
        axes.text(
            0, len(cells) + 1, "* Reconstructed from the paper's description.", va="top", size=SMALL_PRINT
        )
    axes.set(xlim=(0, table.width), ylim=(len(cells) + 0.8, -2))
    axes.set_axis_off()
    caption = (
        "How far each method's travel times are from the recorded durations of held-out trips, by the hour "
        f"of their start. The study uses “{method}”."
    )
    if "paper" in methods:
        caption += f" {RECONSTRUCTION}"
    return CaptionedFigure(NAME, TITLE, caption, figure, table)
