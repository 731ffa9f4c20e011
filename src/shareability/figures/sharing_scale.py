"""The colour scale of every map of shared trips, in the figures and in the report."""

import math
from typing import NamedTuple

import polars as pl

from shareability.figures.captions import FEWEST_TRIPS

# From yellow over green to blue, so that darker means more sharing.
_RAMP = (
    "#ffffd9",
    "#eff9b5",
    "#d0edb3",
    "#97d6b9",
    "#5dc0c0",
    "#31a5c2",
    "#1f80b8",
    "#2355a4",
    "#22318d",
    "#081d58",
)
_STEPS_PCT = (1, 2, 5, 10)
TOO_FEW_COLOUR = "#e6e8ea"


class SharingScale(NamedTuple):
    """Classes of equal width. Class `i` runs from `edges[i]` to `edges[i + 1]` percent."""

    edges: list[int]
    colours: list[str]


def sharing_scale(areas: pl.DataFrame) -> SharingScale:
    """Return the finest round classes that span `shared_trips_pct` of the areas with enough `trips`."""
    shares = areas.filter(pl.col("trips") >= FEWEST_TRIPS)["shared_trips_pct"].drop_nulls()
    lowest, highest = min(shares, default=0), max(shares, default=100)
    for step in _STEPS_PCT:
        first = min(step * math.floor(lowest / step), 100 - step)
        last = min(step * (math.floor(highest / step) + 1), 100)
        edges = list(range(first, last + 1, step))
        if len(edges) - 1 <= len(_RAMP):
            break
    classes = len(edges) - 1
    # The classes are spread over the whole ramp. A single class takes its middle.
    positions = [index / (classes - 1) for index in range(classes)] if classes > 1 else [0.5]
    return SharingScale(edges, [_RAMP[round(position * (len(_RAMP) - 1))] for position in positions])
