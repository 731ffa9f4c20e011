"""The one look of all figures: sizes for a journal page, and colours safe for colour-blind readers."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure

from shareability.figures.fonts import font_families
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

# In inches.
COLUMN_WIDTH, PAGE_WIDTH = 3.5, 7.2
SMALL_PRINT = 6

_RC: dict[Any, Any] = {
    "font.size": 8,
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
    """Draw and save within this block. The user's own matplotlibrc has no say in it."""
    with mpl.rc_context():
        mpl.rcdefaults()
        # Matplotlib ships the font, so a figure is the same on every machine.
        mpl.rcParams.update(_RC | {"font.family": font_families()})
        yield


def new_figure(width: float = COLUMN_WIDTH, height: float = 2.8) -> Figure:
    """An empty figure of a size in inches, which lays itself out and needs no display."""
    return Figure(figsize=(width, height), layout="constrained")
