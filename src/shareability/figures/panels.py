"""A panel is drawn twice: as a figure of its own, and under a letter in one of the paper's figures."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase

import polars as pl
from matplotlib.axes import Axes

from shareability.figures.layout import add_letter, by_panel
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import COLUMN_WIDTH, GREY, PAGE_WIDTH, new_figure


@dataclass(frozen=True)
class Panel:
    """A figure that can be drawn on any axes."""

    name: str
    title: str
    caption: str
    table: pl.DataFrame
    draw: Callable[[Axes], None]
    size: tuple[float, float] = (COLUMN_WIDTH, 3.2)
    """Its width and height in inches when it is a figure of its own."""
    has_map: bool = False


def alone(panel: Panel | LeftOut) -> CaptionedFigure | LeftOut:
    """Draw the panel as a figure of its own."""
    if isinstance(panel, LeftOut):
        return panel
    figure = new_figure(*panel.size)
    panel.draw(figure.add_subplot())
    return CaptionedFigure(panel.name, panel.title, panel.caption, figure, panel.table, panel.has_map)


def assemble(
    name: str,
    title: str,
    panels: Sequence[Panel | LeftOut],
    mosaic: str,
    height: float,
    ratios: Mapping[str, Sequence[float]] | None = None,
) -> CaptionedFigure | LeftOut:
    """Draw the panels as one page-wide figure. `mosaic` places their letters, with `;` between rows."""
    lettered = {panel.name[-1].upper(): panel for panel in panels}
    drawn = {letter: panel for letter, panel in lettered.items() if isinstance(panel, Panel)}
    if not drawn:
        return LeftOut(name, title, "None of its panels can be drawn.")
    figure = new_figure(PAGE_WIDTH, height)
    captions = []
    for letter, axes in sorted(figure.subplot_mosaic(mosaic, gridspec_kw=dict(ratios or {})).items()):
        panel = lettered[letter]
        if isinstance(panel, Panel):
            panel.draw(axes)
            captions.append(f"({letter}) {panel.caption}")
        else:
            axes.set_axis_off()
            axes.text(0.5, 0.5, "Not drawn;\nsee the caption", ha="center", va="center", color=GREY)
            captions.append(f"({letter}) Not drawn. {panel.reason}")
        add_letter(axes, letter)
    table = by_panel({letter: panel.table for letter, panel in drawn.items()})
    has_map = any(panel.has_map for panel in drawn.values())
    return CaptionedFigure(name, title, " ".join(captions), figure, table, has_map)


def side_by_side(title: str, panels: Sequence[Panel]) -> CaptionedFigure | LeftOut:
    """Draw the panels in one row, lettered from A if there are several."""
    if not panels:
        return LeftOut("", title, "None of its panels can be drawn.")
    if len(panels) == 1:
        return alone(panels[0])
    letters = ascii_uppercase[: len(panels)]
    row = [replace(panel, name=letter) for panel, letter in zip(panels, letters, strict=True)]
    return assemble("", title, row, letters, 3.0)
