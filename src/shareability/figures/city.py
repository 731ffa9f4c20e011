"""Maps of a city's streets and of shared rides on them, for notebooks."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from shareability.common.arrays import Floats
from shareability.figures.layout import TALLEST_MAP_INCHES, colour_bar, draw_base_map, map_shape
from shareability.figures.maps import StreetMap, mark_trip, trip_colour
from shareability.figures.speeds import speed_limits
from shareability.figures.style import GREY, PALETTE

CAB_COLOUR = "#9A9A9A"


def size_of(city: StreetMap) -> tuple[float, float]:
    """Return the width and height in inches of a figure with one map of the whole city."""
    width = min(5.0, TALLEST_MAP_INCHES * map_shape(city))
    return width + 0.9, width / map_shape(city) + 0.4


def draw_city(axes: Axes, city: StreetMap, speeds_kmh: Floats | None = None) -> None:
    """Draw the streets, coloured by their speed if speeds are given."""
    if speeds_kmh is None or not np.isfinite(speeds_kmh).any():
        city.frame(axes, map_shape(city))
        city.draw_streets(axes, colour=GREY)
        city.draw_scale(axes)
        return
    draw_base_map(axes, city)
    colour_bar(axes, city.colour_streets(axes, speeds_kmh, speed_limits(speeds_kmh)), "Speed (km/h)", "both")


def draw_rides(axes: Axes, city: StreetMap, riders: pl.DataFrame, nodes: pl.DataFrame, *, of: int) -> None:
    """Draw the cab's route of each ride from `trace_rides`. `nodes` has each node's `lat` and `lon`."""
    draw_base_map(axes, city)
    routes = riders.unique("ride", keep="first", maintain_order=True)["shared_route"]
    for number, route in enumerate(routes):
        line = city.project(_places(route, nodes))
        axes.plot(
            *line.T, "o-", color=PALETTE[number % len(PALETTE)], lw=0.9, ms=2.5, markevery=[0], alpha=0.85
        )
    axes.set_xlabel(f"{len(routes):,} of {of:,} shared rides,\neach from its dot")


def draw_ride(axes: Axes, city: StreetMap, riders: pl.DataFrame, nodes: pl.DataFrame) -> None:
    """Draw one ride from `trace_rides`, and the routes that its riders would take alone."""
    shared = _places(riders["shared_route"][0], nodes)
    alone = [_places(route, nodes) for route in riders["solo_route"]]
    city.frame(axes, 0.9, around=pl.concat([shared, *alone]))
    city.draw_streets(axes)
    city.draw_scale(axes)
    label = f"Shared cab, {riders['shared_km'][0]:.1f} km"
    handles = axes.plot(*city.project(shared).T, color=CAB_COLOUR, linewidth=4.5, label=label)
    for number, (route, km) in enumerate(zip(alone, riders["solo_km"], strict=True), start=1):
        line, label = city.project(route), f"Trip {number} alone, {km:.1f} km"
        # Their dashes take turns, so that both show on a street that they have in common.
        dashes = (2 * number, (2, 2 * len(alone) - 2))
        handles += axes.plot(*line.T, color=trip_colour(number), linewidth=1.8, linestyle=dashes, label=label)
        mark_trip(axes, line[0, 0], line[0, 1], number)
        mark_trip(axes, line[-1, 0], line[-1, 1], number, is_pickup=False)
    handles.append(Line2D([], [], linestyle="", marker="o", markersize=5, color=GREY, label="Pickup"))
    axes.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2)


def _places(route: pl.Series, nodes: pl.DataFrame) -> pl.DataFrame:
    return route.to_frame("node").join(nodes, on="node", maintain_order="left")
