"""How results print, plot and warn, in a terminal and in a notebook."""

import functools
import html
import inspect
import io
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import polars as pl

from shareability.api.options import nearest, public
from shareability.checks import Check, CheckWarning, in_order
from shareability.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from shareability.figures.saving import CaptionedFigure, LeftOut

Draw: TypeAlias = Callable[["Axes"], object]
MOST_ROWS = 12
_PACKAGE = Path(__file__).parents[1]


class Shown:
    """Prints as a title, a few facts and perhaps a few rows, and as a small table in a notebook."""

    def _title(self) -> str:
        raise NotImplementedError

    def _facts(self) -> dict[str, str]:
        return {}

    def _rows(self) -> pl.DataFrame | None:
        return None

    def __repr__(self) -> str:
        facts, rows = self._facts(), self._cells()
        width = max(map(len, facts), default=0)
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [f"  {name:<{width}}  {words}" for name, words in facts.items()]
        lines += ["  " + "  ".join(map(str.rjust, row, widths)) for row in rows]
        return "\n".join([self._title(), *lines])

    def _repr_html_(self) -> str:
        def cells(tag: str, texts: Iterable[str], side: str) -> str:
            return "".join(f'<{tag} style="text-align: {side}">{html.escape(text)}</{tag}>' for text in texts)

        facts = [
            cells("th", [name], "left") + cells("td", [words], "left")
            for name, words in self._facts().items()
        ]
        rows = [cells("td" if number else "th", row, "right") for number, row in enumerate(self._cells())]
        tables = (
            "<table>" + "".join(f"<tr>{row}</tr>" for row in part) + "</table>"
            for part in (facts, rows)
            if part
        )
        return f"<div><b>{html.escape(self._title())}</b>{''.join(tables)}</div>"

    def _cells(self) -> list[list[str]]:
        from shareability.report.tables import cell

        table = self._rows()
        if table is None or table.is_empty():
            return []
        rows = [list(map(cell, table.columns, row)) for row in table.head(MOST_ROWS).iter_rows()]
        if len(table) > MOST_ROWS:
            rows.append(["…"] * table.width)
        return [table.columns, *rows]


@dataclass(frozen=True, eq=False, repr=False)
class Result(Shown):
    """What every answer has.

    Attributes
    ----------
    tables
        All its tables, under the names and with the columns that they have in a study's `tables/`.
    checks
        What to know before quoting it. Each was also raised as a `CheckWarning`.
    """

    tables: dict[str, pl.DataFrame]
    checks: list[Check] = field(default_factory=list, kw_only=True)

    @property
    def table(self) -> pl.DataFrame:
        """The main table, which is the first of `tables`."""
        return next(iter(self.tables.values()))

    @public
    def plot(self, panel: str | None = None, *, ax: "Axes | None" = None) -> "Figure":
        """Draw the study's own figure, or one of its panels.

        Parameters
        ----------
        panel
            The name of one panel. None is the whole figure, or its first panel if `ax` is given.
        ax
            Axes of your own to draw on. They keep your style, and what is on them already.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure, or that of `ax`.
        """
        if panel is None and ax is None:
            return whole_figure(self._figure)
        return one_panel(self._panels(), panel, ax)

    def _figure(self) -> "CaptionedFigure | LeftOut":
        raise NotImplementedError

    def _panels(self) -> Mapping[str, Draw]:
        raise NotImplementedError


def whole_figure(draw: "Callable[[], CaptionedFigure | LeftOut]") -> "Figure":
    """Return the figure that `draw` makes, in the study's style. If it makes none, raise the reason."""
    from shareability.figures.saving import LeftOut
    from shareability.figures.style import styled

    with styled():
        drawn = draw()
        if isinstance(drawn, LeftOut):
            raise InputError(f"{drawn.title}: cannot be drawn. {drawn.reason}")
        # Ticks are made when first drawn, and would then take the user's style.
        drawn.figure.draw_without_rendering()
    return _with_pyplot(drawn.figure)


def one_panel(panels: Mapping[str, Draw], name: str | None, axes: "Axes | None") -> "Figure":
    """Draw the named panel, or else the first, on `axes` or on a figure of its own."""
    if not panels:
        raise InputError("plot: there is nothing to draw, as the result has no rows.")
    if name is not None and name not in panels:
        raise InputError(f"plot: there is no panel {name!r}. {nearest(name, panels)}")
    return on_axes(panels[name or next(iter(panels))], axes)


def on_axes(draw: Draw, axes: "Axes | None", size: tuple[float, float] = (4.5, 3.8)) -> "Figure":
    """Let `draw` fill `axes`, or a new figure of `size` inches."""
    from matplotlib.axes import Axes

    from shareability.figures.style import new_figure, styled

    if axes is None:
        with styled():
            figure = new_figure(*size)
            draw(figure.add_subplot())
            figure.draw_without_rendering()
        return _with_pyplot(figure)
    if not isinstance(axes, Axes):
        raise InputError(f"plot: ax is of type {type(axes).__name__}. Give one Axes, and name its panel.")
    draw(axes)
    return _shown_once(cast("Figure", axes.get_figure(root=True)))


def _with_pyplot(figure: "Figure") -> "Figure":
    """Let `plt.show()` and the end of a notebook's cell show the figure, as if pyplot had made it."""
    from matplotlib import pyplot

    return pyplot.figure(_shown_once(figure))


def _shown_once(figure: "Figure") -> "Figure":
    """Keep a notebook from showing the figure twice: as the value of a cell, and again when the cell ends."""
    if "ipykernel" in sys.modules:
        figure._ipython_display_ = functools.partial(_display, figure)  # type: ignore[attr-defined]
    return figure


def _display(figure: "Figure") -> None:
    from IPython.display import display
    from matplotlib import pyplot
    from PIL import Image

    if "inline" in pyplot.get_backend():
        pyplot.close(figure)
    picture, dpi = io.BytesIO(), 200
    figure.savefig(picture, format="png", dpi=dpi, bbox_inches="tight")
    shown = {"image/png": picture.getvalue(), "text/plain": repr(figure)}
    display(shown, raw=True, metadata={"image/png": {"width": round(Image.open(picture).width * 0.55)}})


def warn_of_checks(checks: Iterable[Check]) -> None:
    """Raise each check as a `CheckWarning`, warnings first."""
    for check in in_order(checks):
        warn_caller(CheckWarning(check))


def warn_caller(warning: str | Warning) -> None:
    """Raise a warning from the line of the user's that led here."""
    frame, level = inspect.currentframe(), 1
    while frame and Path(frame.f_code.co_filename).is_relative_to(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def pct(value: Any) -> str:
    """Write a percentage with one decimal, or a dash where there is none."""
    return "–" if value is None else f"{value:z.1f}%"
