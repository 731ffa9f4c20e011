"""Fig. 3A: on the map of the city, two trips that only the Oracle model can share."""

import polars as pl
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from shareability.figures.maps import StreetMap, trip_colour
from shareability.figures.panels import Panel
from shareability.figures.saving import LeftOut

NAME, TITLE = "fig3a", "A pair that only the Oracle model can share"
# The width of the map divided by its height.
MAP_SHAPE, CLOSE_UP_SHAPE = 0.3, 1.0


def distant_pair_panel(paths: pl.DataFrame, city: StreetMap, *, close_up: bool = False) -> Panel | LeftOut:
    """Return the panel of the table of `analysis.examples.distant_pair`, on the whole city or `close_up`."""
    if paths.is_empty():
        return LeftOut(NAME, TITLE, "No two trips of the busiest day that can share start more than δ apart.")
    alone = paths.filter(plan="alone")
    starts = alone.filter(stop="pickup").sort("trip")["time"]
    shape = CLOSE_UP_SHAPE if close_up else max(city.shape(), MAP_SHAPE)

    def draw(axes: Axes) -> None:
        city.frame(axes, shape, around=alone if close_up else None)
        city.draw_streets(axes, width=0.3)
        city.draw_cabs(axes, alone)
        city.draw_scale(axes)
        handles = [
            Line2D([], [], color=trip_colour(trip), label=f"T{trip} starts {start:%H:%M:%S}")
            for trip, start in enumerate(starts, start=1)
        ]
        axes.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), handlelength=1)

    caption = (
        "Two trips, from disc to square. One cab can serve both within Δ = {delay_s} s and save "
        "{saving_s:,} s. The second starts {gap_s:,} s after the first, so the Online model, with "
        "δ = {window_s} s, has no link between them."
    ).format(**paths.row(0, named=True))
    width = 2.2 if shape < 0.45 else 3.5
    return Panel(NAME, TITLE, caption, paths, draw, (width, (width - 0.08) / shape + 0.5), has_map=True)
