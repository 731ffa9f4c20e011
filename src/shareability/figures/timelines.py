"""Fig. 1G: a diagram of how the trips of one ride can overlap in time."""

import polars as pl
from matplotlib.axes import Axes

from shareability.figures.maps import mark_trip, trip_colour
from shareability.figures.panels import Panel
from shareability.figures.style import GREY, PAGE_WIDTH

# For each case, the pickup and the drop-off of each trip.
CASES = {
    "k = 2: two seats": ((0, 6), (3, 10)),
    "k = 3: two seats are enough": ((0, 4), (2, 8), (6, 10)),
    "k = 3: three seats are needed": ((0, 7), (2, 10), (4, 8.5)),
}
CASE_WIDTH = 13


def timelines_panel() -> Panel:
    """Return the diagram, which is the same for every study."""
    rows = [(case, trip, *span) for case, spans in CASES.items() for trip, span in enumerate(spans, start=1)]
    schema = {"case": pl.String(), "trip": pl.Int64(), "pickup": pl.Float64(), "dropoff": pl.Float64()}
    caption = (
        "A diagram, not data. Each bar runs from a trip's pickup to its drop-off. A ride of k trips needs "
        "as many seats as there are trips on board at once, which can be fewer than k."
    )
    table = pl.DataFrame(rows, schema=schema, orient="row")
    return Panel("fig1g", "Trips per ride, and seats", caption, table, _draw, (PAGE_WIDTH, 1.3))


def _draw(axes: Axes) -> None:
    for position, (case, spans) in enumerate(CASES.items()):
        left = position * CASE_WIDTH
        axes.text(left + 5, 0, case, ha="center", va="center")
        for trip, (pickup, dropoff) in enumerate(spans, start=1):
            axes.plot([left + pickup, left + dropoff], [trip, trip], color=trip_colour(trip), linewidth=3)
            mark_trip(axes, left + pickup, trip, trip)
            mark_trip(axes, left + dropoff, trip, trip, is_pickup=False)
        arrow = {"arrowstyle": "->", "color": GREY, "linewidth": 0.7}
        axes.annotate("", (left + 10.5, 3.9), (left - 0.5, 3.9), arrowprops=arrow)
        axes.text(left + 5, 4.15, "Time", ha="center", va="top", size=7, color=GREY)
    axes.set(xlim=(-1, 2 * CASE_WIDTH + 11), ylim=(5, -0.6))
    axes.set_axis_off()
