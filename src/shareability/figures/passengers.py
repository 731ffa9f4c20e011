"""Waiting and delay, and sharing by hour and by place."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import BoundaryNorm, Colormap, ListedColormap, LogNorm, Normalize
from matplotlib.ticker import LogLocator

from shareability.figures.captions import FEWEST_TRIPS, in_brackets
from shareability.figures.layout import (
    by_panel,
    charts,
    colour_bar,
    draw_base_map,
    hour_axis,
    legend_below,
    two_maps,
)
from shareability.figures.maps import StreetMap
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.sharing_scale import sharing_scale
from shareability.figures.style import BLUE, GREEN, VERMILION, plain_numbers
from shareability.results import Results

MEASURES = {"wait": ("Wait", BLUE), "arrival_delay": ("Arrival delay", VERMILION)}


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the two figures of a study."""
    delays, hours, squares = map(results.table, ("passenger_delays", "sharing_by_hour", "sharing_by_place"))
    yield delays_figure(delays, hours, setting=results.setting)
    yield places_figure(squares, results.example("streets"), setting=results.setting)


def delays_figure(
    delays: pl.DataFrame, hours: pl.DataFrame, *, setting: str = ""
) -> CaptionedFigure | LeftOut:
    """Draw `passenger_delays.csv` and `sharing_by_hour.csv`."""
    name, title = "passengers", "Waiting, delay and sharing by hour"
    if delays.is_empty():
        return LeftOut(name, title, "No trips are shared.")
    figure, (spread, delay_by_hour, sharing_by_hour) = charts(1, 1, 1)
    draw_delays(spread, delays)
    draw_delay_by_hour(delay_by_hour, hours)
    draw_sharing_by_hour(sharing_by_hour, hours)
    caption = (
        f"What pooling asks of passengers{in_brackets(setting)}. (A) How much later than alone the shared "
        "trips are picked up (wait) and dropped off (arrival delay, which includes the wait). (B) The means "
        "of both, and (C) the share of trips that are shared, by the hour in which a trip starts."
    )
    return CaptionedFigure(name, title, caption, figure, by_panel({"A": delays, "B, C": hours}))


def draw_delays(axes: Axes, delays: pl.DataFrame, *, among: str = "shared trips") -> None:
    """Draw the cumulative distributions of the wait and of the arrival delay."""
    longest_s = max([*delays["seconds"], 1])
    for measure, (label, colour) in MEASURES.items():
        rows = delays.filter(measure=measure)
        if not rows.is_empty():
            seconds = [0, *rows["seconds"], longest_s]
            share_pct = [0, *rows["cumulative_pct"], 100]
            axes.step(seconds, share_pct, where="post", color=colour, label=label, clip_on=False)
    axes.set(xlim=(0, longest_s), ylim=(0, 100))
    axes.set(xlabel="Later than alone by at most (s)", ylabel=f"Share of {among} (%)")
    if len(delays):
        legend_below(axes)


def draw_delay_by_hour(axes: Axes, hours: pl.DataFrame) -> None:
    """Draw the mean wait and the mean arrival delay by hour. An hour with no shared trip is a gap."""
    hours = hours.cast({"hour": pl.Int64})
    day = pl.DataFrame({"hour": range(24)}).join(hours, on="hour", how="left", maintain_order="left")
    for measure, (label, colour) in MEASURES.items():
        axes.plot(day["hour"] + 0.5, day[f"mean_{measure}_s"], "o-", ms=2, color=colour, label=label)
    axes.set(ylabel="Mean over shared trips (s)", ylim=(0, None))
    hour_axis(axes)
    legend_below(axes)


def draw_sharing_by_hour(axes: Axes, hours: pl.DataFrame) -> None:
    """Draw the share of each hour's trips that are shared."""
    axes.bar(hours["hour"].cast(pl.Int64) + 0.5, hours["shared_trips_pct"], width=0.8, color=GREEN)
    axes.set(ylabel="Shared trips (%)", ylim=(0, 100))
    hour_axis(axes)


def places_figure(squares: pl.DataFrame, streets: pl.DataFrame, *, setting: str) -> CaptionedFigure | LeftOut:
    """Draw `sharing_by_place.csv` as two maps over the streets, of the trips and of their sharing."""
    name, title = "places", "Sharing by place"
    if not (squares["trips"] >= FEWEST_TRIPS).any():
        return LeftOut(name, title, f"No square has {FEWEST_TRIPS} trips. Raise passengers.square_m.")
    city = StreetMap.of(streets)
    figure, (in_trips, in_percent) = two_maps(city)
    draw_trips_by_place(in_trips, city, squares)
    draw_sharing_by_place(in_percent, city, squares)
    caption = (
        f"(A) The trips of all days, in squares of {squares['side_m'][0]:,} m by their origin. (B) The share "
        f"of them that are shared{in_brackets(setting)}, in squares with {FEWEST_TRIPS} or more trips."
    )
    return CaptionedFigure(name, title, caption, figure, squares, has_map=True)


def draw_trips_by_place(axes: Axes, city: StreetMap, squares: pl.DataFrame) -> None:
    """Draw a map of where trips start."""
    fewest = min(squares["trips"])
    scale = LogNorm(fewest, max(*squares["trips"], 2 * fewest))
    tiles = _draw_squares(axes, city, squares, "trips", scale, "Purples")
    bar = colour_bar(axes, tiles, "Trips that start in the square")
    bar.long_axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    plain_numbers(bar.long_axis)


def draw_sharing_by_place(axes: Axes, city: StreetMap, squares: pl.DataFrame) -> None:
    """Draw a map of the share of trips that are shared, in the squares that have enough trips."""
    busy = squares.filter(pl.col("trips") >= FEWEST_TRIPS)
    edges, colours = sharing_scale(squares)
    scale = BoundaryNorm(edges, len(colours))
    tiles = _draw_squares(axes, city, busy, "shared_trips_pct", scale, ListedColormap(colours))
    colour_bar(axes, tiles, "Shared trips (%)")


def _draw_squares(
    axes: Axes, city: StreetMap, squares: pl.DataFrame, column: str, scale: Normalize, colours: str | Colormap
) -> PolyCollection:
    # The corners of a square of 1 m as complex numbers, in kilometres and turned like the city.
    turned = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]) * np.exp(1j * city.turn) / 2000
    corners = squares["side_m"].to_numpy()[:, None, None] * np.column_stack((turned.real, turned.imag))
    shapes = list(city.project(squares)[:, None] + corners)
    tiles = PolyCollection(shapes, array=squares[column].to_numpy(), norm=scale, cmap=colours, zorder=-1)
    tiles.set(edgecolor="face", linewidth=0.2)
    axes.add_collection(tiles, autolim=False)
    draw_base_map(axes, city, colour="#99999973")
    return tiles
