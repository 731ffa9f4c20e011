"""Fig. S1: the occupied and the empty time of cabs."""

from collections.abc import Iterator

import polars as pl
from matplotlib.axes import Axes

from shareability.figures.layout import by_panel, lettered
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import BLACK, BLUE, ORANGE, PAGE_WIDTH, new_figure
from shareability.results import Results

NAME, TITLE = "figS1", "Occupied and empty time of cabs"
LONGEST_SHOWN_MIN = 60


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    gap_s = results.config.occupancy.off_service_gap_s
    yield occupancy_figure(results.table("occupancy"), results.table("occupancy_spells"), gap_s)


def occupancy_figure(
    by_hour: pl.DataFrame, spells: pl.DataFrame, off_service_gap_s: int
) -> CaptionedFigure | LeftOut:
    """Draw `occupancy.csv` and `occupancy_spells.csv`."""
    if by_hour.is_empty():
        reason = "The records show no cab's consecutive trips. That takes vehicle IDs and drop-off times."
        return LeftOut(NAME, TITLE, reason)
    overall = by_hour.filter(hour="all")["occupied_pct"][0]
    shown = spells.filter(pl.col("minutes") < LONGEST_SHOWN_MIN)
    figure = new_figure(PAGE_WIDTH, 2.7)
    left, right = lettered(list(figure.subplots(1, 2)))
    _draw_hours(left, by_hour.filter(pl.col("hour") != "all"), overall)
    _draw_spells(right, shown)
    figure.legend(loc="outside upper right", ncols=3)

    caption = (
        f"Cabs carry a passenger for {overall:.1f}% of their time on service. A gap of more than "
        f"{off_service_gap_s / 60:g} minutes between two trips counts as off service. (A) By the hour in "
        "which a spell starts. (B) The lengths of trips and of the gaps between them."
    )
    return CaptionedFigure(NAME, TITLE, caption, figure, by_panel({"A": by_hour, "B": shown}))


def _draw_hours(axes: Axes, hours: pl.DataFrame, overall_pct: float) -> None:
    middle = hours["hour"].cast(pl.Int64) + 0.5
    occupied = hours["occupied_pct"].fill_null(0)
    axes.bar(middle, occupied, 0.88, color=BLUE, label="Occupied")
    axes.bar(middle, 100 - occupied, 0.88, bottom=occupied, color=ORANGE, label="Empty")
    label = f"All hours: {overall_pct:.1f}% occupied"
    axes.axhline(overall_pct, color=BLACK, linestyle="--", linewidth=0.9, label=label)
    axes.set(xlabel="Hour of the day", xlim=(0, 24), xticks=range(0, 25, 6))
    axes.set(ylabel="Time on service (%)", ylim=(0, 100))


def _draw_spells(axes: Axes, spells: pl.DataFrame) -> None:
    longest_min = max(spells["minutes"], default=0)
    for spell, colour in (("occupied", BLUE), ("empty", ORANGE)):
        share_by_length = dict(spells.filter(spell=spell).select("minutes", "spells_pct").rows())
        heights = [share_by_length.get(minutes, 0) for minutes in range(longest_min + 1)]
        axes.stairs(heights, color=colour, linewidth=1.3)
    axes.set(xlabel="Length of a spell (min)", ylabel="Spells of that length (% per min)")
    axes.set_xlim(left=0)
    axes.grid(True, axis="y")
