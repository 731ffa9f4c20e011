"""Fig. S2: maps of the speeds that the study drives at."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from shareability.common.arrays import Floats
from shareability.figures.maps import StreetMap
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import PAGE_WIDTH, new_figure
from shareability.results import Results

NAME, TITLE, PREFIX = "figS2", "Speeds by street and hour", "kmh_at_"
SOURCES = {
    "paper": "times estimated from the trips by a reconstruction of the paper's heuristic",
    "network": "the network's own times",
    "constant": "one speed for all streets",
}


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    streets = results.example("streets")
    yield speeds_figure(streets, StreetMap.of(streets), results.notes("network/notes.json")["method"])


def speeds_figure(streets: pl.DataFrame, city: StreetMap, method: str) -> CaptionedFigure | LeftOut:
    """Draw a map for each hour in the table of `analysis.speeds`. `method` made its travel times."""
    speeds = streets.select(pl.col(f"^{PREFIX}.*$"))
    values = speeds.to_numpy()
    if not np.isfinite(values).any():
        return LeftOut(NAME, TITLE, "No street takes any time.")
    limits = speed_limits(values)
    shape = max(city.shape(), 0.3)
    rows, columns = (1, 4) if shape < 0.6 else (2, 2)
    # The colour bar takes an inch of the width, and each row's titles take 0.3 inches of the height.
    map_height = (PAGE_WIDTH - 1) / columns / shape
    figure = new_figure(PAGE_WIDTH, rows * (map_height + 0.3) + 0.15)
    grid = figure.subplots(rows, columns, squeeze=False).ravel()
    for axes, hour in zip(grid, speeds, strict=True):
        city.frame(axes, shape)
        city.draw_streets(axes, width=0.2)
        lines = city.colour_streets(axes, hour.to_numpy(), limits)
        axes.set_title(f"{hour.name.removeprefix(PREFIX)}:00")
    city.draw_scale(grid[0])
    figure.colorbar(lines, ax=grid, label="Speed (km/h)", extend="both", shrink=0.6, aspect=30, pad=0.02)
    source = SOURCES.get(method, f"times estimated from the trips by the method “{method}”")
    day = streets["day_type"][0]
    caption = (
        f"Speeds in four hours of a {day if day == 'weekday' else day.title()}, from {source}. "
        "A two-way street shows its slower direction."
    )
    return CaptionedFigure(NAME, TITLE, caption, figure, streets.drop("^shape_.*$"), has_map=True)


def speed_limits(speeds_kmh: Floats) -> tuple[float, float]:
    """Return the ends of a colour scale. Percentiles keep a few expressways from stretching it."""
    low, high = np.nanpercentile(speeds_kmh, [5, 90])
    return np.floor(low), max(np.ceil(high), np.floor(low) + 1)
