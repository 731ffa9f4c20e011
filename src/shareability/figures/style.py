"""The one look of all figures: sizes for a journal page, and colours safe for colour-blind readers."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import NullFormatter

from shareability.figures.models import MODEL_STYLES

# Okabe and Ito's palette.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, BLACK = "#CC79A7", "#56B4E9", "#1A1A1A"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK)
GREY, LIGHT_GREY = "#666666", "#CFCFCF"
SEQUENTIAL, DIVERGING = "viridis", "RdBu_r"

MODEL_COLOURS: dict[str, Any] = {name: model.colours[0] for name, model in MODEL_STYLES.items()}
MODEL_NAMES = {name: model.title for name, model in MODEL_STYLES.items()}
OBJECTIVE_NAMES = {"max-trips": "max trips", "min-time": "min time"}

# Widths are in inches, and the size of type is in points.
COLUMN_WIDTH, PAGE_WIDTH = 3.5, 7.2
SMALL_PRINT = 6
# Journals ask for TrueType fonts, which are not matplotlib's default.
_TRUETYPE = 42

_RC: dict[Any, Any] = {
    # Matplotlib ships this font, so a figure is the same on every machine.
    "font.family": "DejaVu Sans",
    "font.size": 8,
    "pdf.fonttype": _TRUETYPE,
    # The PDF backend also reads this setting. If it differs, the font is embedded in several parts.
    "ps.fonttype": _TRUETYPE,
    # The names of studies, scenarios and districts come from users, and may hold a dollar sign.
    "text.parse_math": False,
    "axes.titlesize": 8,
    # No axis has labels on top, and looking for them takes a tenth of the drawing.
    "axes.titley": 1.0,
    "axes.labelsize": 8,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 6.5,
    "legend.frameon": False,
    "legend.labelspacing": 0.3,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#E8E8E8",
    "grid.linewidth": 0.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.3,
    "lines.markersize": 3,
    "image.cmap": SEQUENTIAL,
}


@contextmanager
def styled() -> Iterator[None]:
    """Apply the style to figures that are drawn and saved in this block, ignoring the user's matplotlibrc."""
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_RC)
        yield


def new_figure(width: float = COLUMN_WIDTH, height: float = 2.8) -> Figure:
    """Return an empty figure that lays itself out and needs no display. The size is in inches."""
    return Figure(figsize=(width, height), layout="constrained")


def bold(colour: str = BLACK, size: float = 7) -> dict[str, Any]:
    """Return the keyword arguments for bold text.

    The letters are thickened by an outline, because embedding a second font takes longer than drawing most
    of the figures.
    """
    outline = withStroke(linewidth=size / 18, foreground=colour)
    return {"color": colour, "size": size, "path_effects": [outline]}


def plain_numbers(axis: Axis) -> None:
    """Label the ticks as 0.1, 1 and 1,000.

    Every logarithmic axis needs this. Its default labels are mathematical text, which the style switches off.
    """
    axis.set_major_formatter("{x:,.10g}")
    axis.set_minor_formatter(NullFormatter())
