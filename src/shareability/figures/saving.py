"""Save a figure with its numbers and its caption, or with the reason why the data cannot support it.

A figure named NAME is four files in `figures/`: NAME.png, NAME.pdf, NAME.csv and the caption file NAME.json,
which the report reads.
"""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import polars as pl
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from shareability.figures.style import GREY, SMALL_PRINT, new_figure
from shareability.files.writing import replacing, write_csv, write_json
from shareability.results import Results

APPROXIMATE = "Approximate: trips located by zone"
SPREAD = "Approximate: rounded starts spread at random"
FOOTER_LINE_INCHES = 0.115
FOOTER_LETTERS_PER_INCH = 21


@dataclass(frozen=True)
class CaptionedFigure:
    """A figure with its title, its caption and the table of the numbers that it draws."""

    name: str
    title: str
    caption: str
    figure: Figure
    table: pl.DataFrame
    has_map: bool = False
    """Whether it shows streets, whose source must then be credited."""


@dataclass(frozen=True)
class LeftOut:
    """A figure that the data cannot support. Its files hold the reason, so a rule's outputs are fixed."""

    name: str
    title: str
    reason: str


@dataclass(frozen=True)
class FigureFolder:
    """A study's `figures/` folder, and the small print under everything in it."""

    folder: Path
    dpi: int = 200
    marks: tuple[str, ...] = ()
    """What a reader of any one figure must know of the data, such as that it is synthetic."""
    map_credit: str = ""

    @classmethod
    def of_study(cls, results: Results, *, marks: Sequence[str], map_credit: str) -> Self:
        """Return the folder of a study. Marks for approximate places and times are added to `marks`."""
        reading = results.notes("trips/reading.json")
        rough = []
        if reading["location_kind"] == "zone":
            rough.append(APPROXIMATE)
        if reading.get("spread_s"):
            rough.append(SPREAD)
        return cls(results.folder / "figures", results.config.figures.dpi, (*marks, *rough), map_credit)

    def save(self, drawn: CaptionedFigure | LeftOut) -> None:
        """Write the four files. The same figure gives the same bytes."""
        words: dict[str, object] = {"name": drawn.name, "title": drawn.title}
        if isinstance(drawn, LeftOut):
            words |= {"caption": None, "reason": drawn.reason}
            figure, table = _notice(drawn), pl.DataFrame({"left_out_because": [drawn.reason]})
        else:
            words |= {"caption": drawn.caption, "reason": None}
            figure, table = drawn.figure, drawn.table
            remarks = [mark for mark in self.marks if mark]
            if drawn.has_map and self.map_credit:
                remarks.append(self.map_credit)
            words["small_print"] = remarks
            add_footer(figure, remarks)
        save_png_and_pdf(figure, self.folder, drawn.name, title=drawn.title, dpi=self.dpi)
        write_csv(table, self.folder / f"{drawn.name}.csv")
        write_json(words, self.folder / f"{drawn.name}.json")


def save_png_and_pdf(figure: Figure, folder: Path, name: str, *, title: str, dpi: int) -> None:
    """Write NAME.png and NAME.pdf. Call this within `styled()`."""
    # With a layout engine, each `savefig` would draw the figure twice. Laying it out once is enough.
    figure.set_dpi(dpi)
    engine = figure.get_layout_engine()
    if engine and figure.axes:
        engine.execute(figure)
    figure.set_layout_engine(None)
    with replacing(folder / f"{name}.png") as scratch:
        figure.savefig(scratch, dpi=dpi, metadata={"Software": None})
    with replacing(folder / f"{name}.pdf") as scratch:
        figure.savefig(scratch, dpi=dpi, metadata={"CreationDate": None, "Title": title})


def add_footer(figure: Figure, remarks: Sequence[str]) -> None:
    """Put small print below the figure."""
    width, height = figure.get_size_inches()
    letters = int(width * FOOTER_LETTERS_PER_INCH)
    if not remarks:
        return
    lines = [" · ".join(remarks)]
    if len(lines[0]) > letters:
        lines = [line for remark in remarks for line in textwrap.wrap(remark, letters)]
    # The footer is added below the figure, which was sized for its own contents.
    height += len(lines) * FOOTER_LINE_INCHES
    figure.set_size_inches(width, height)
    footer = len(lines) * FOOTER_LINE_INCHES / height
    if isinstance(engine := figure.get_layout_engine(), ConstrainedLayoutEngine):
        engine.set(rect=(0, footer, 1, 1 - footer))
    corner = (1 - 0.04 / width, 0.03 / height)
    figure.text(*corner, "\n".join(lines), ha="right", va="bottom", size=SMALL_PRINT, color=GREY)


def _notice(left_out: LeftOut) -> Figure:
    figure = new_figure(height=1.2)
    words = textwrap.fill(left_out.title, 52) + "\n\n" + textwrap.fill(f"Not drawn. {left_out.reason}", 52)
    figure.text(0.5, 0.5, words, ha="center", va="center", color=GREY, parse_math=False)
    return figure
