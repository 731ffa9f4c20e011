"""Fig. 1A to F: seven trips, their network, and what each objective makes of it."""

import functools
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes

from shareability.common.arrays import Floats
from shareability.common.wording import count
from shareability.figures.captions import on_date
from shareability.figures.maps import StreetMap, ink_on, stop_legend, trip_colour
from shareability.figures.panels import Panel, alone, assemble
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import BLACK, GREY, LIGHT_GREY, bold
from shareability.figures.timelines import timelines_panel
from shareability.results import Results

TRIPS = 7
MAP_SHAPE = 0.85
SIZE = (3.0, 3.75)
TITLES = {
    "fig1a": "Seven trips",
    "fig1b": "Their shareability network",
    "fig1c": "The maximum matching",
    "fig1d": "The routes of the maximum matching",
    "fig1e": "The maximum-weight matching",
    "fig1f": "The routes of the maximum-weight matching",
}


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield each panel as a figure of its own, and then Fig. 1 with all of them."""
    links, paths, streets = map(results.example, ("seven_links", "seven_paths", "streets"))
    panels = [*seven_trip_panels(links, paths, StreetMap.of(streets)), timelines_panel()]
    yield from map(alone, panels)
    yield assemble(
        "fig1", "From trips to shared rides", panels, "ABC;DEF;GGG", 7.8, {"height_ratios": (3, 3, 1.1)}
    )


def seven_trip_panels(links: pl.DataFrame, paths: pl.DataFrame, city: StreetMap) -> list[Panel | LeftOut]:
    """Return panels A to F, from the tables of `analysis.examples.seven_trips`."""
    if links.is_empty():
        reason = "The search of the busiest day found no seven trips on which the two objectives differ."
        return [LeftOut(name, title, reason) for name, title in TITLES.items()]
    places = _places_on_a_ring(links)

    def on_map(name: str, plan: str, caption: str) -> Panel:
        draw = functools.partial(_draw_routes, city=city, paths=paths, plan=plan)
        return Panel(name, TITLES[name], caption, paths.filter(plan=plan), draw, SIZE, has_map=True)

    def as_network(name: str, objective: str | None, caption: str) -> Panel:
        table = links.drop("max-trips", "min-time")
        if objective:
            table = table.with_columns(matched=links[objective])
        draw = functools.partial(_draw_network, links=table, places=places)
        return Panel(name, TITLES[name], caption, table, draw, (3.0, 3.0))

    starts = paths.filter(plan="alone", stop="pickup")["time"].sort()
    when = f"between {starts[0]:%H:%M} and {starts[-1]:%H:%M}{on_date(starts[0])}"
    routes = "Thick lines are shared rides; dashed lines are trips that go alone."
    return [
        on_map("fig1a", "alone", f"Seven trips that start {when}, each on its quickest route."),
        as_network(
            "fig1b",
            None,
            f"A link joins two trips that one cab can serve with neither delayed by more than Δ = "
            f"{links['delay_s'][0]} s. Its label is the driving that this saves.",
        ),
        as_network("fig1c", "max-trips", f"The most pairs: {_outcome(links.filter('max-trips'))}."),
        on_map("fig1d", "max-trips", f"The cabs' routes with the most pairs. {routes}"),
        as_network("fig1e", "min-time", f"The most saved time: {_outcome(links.filter('min-time'))}."),
        on_map("fig1f", "min-time", f"The cabs' routes with the most saved time. {routes}"),
    ]


def _outcome(matched: pl.DataFrame) -> str:
    return f"{count(len(matched), 'pair')}, saving {matched['saving_s'].sum():,} s"


def _draw_routes(axes: Axes, city: StreetMap, paths: pl.DataFrame, plan: str) -> None:
    city.frame(axes, MAP_SHAPE, around=paths)
    city.draw_streets(axes)
    city.draw_cabs(axes, paths.filter(plan=plan), alone_dashed=plan != "alone")
    city.draw_scale(axes)
    stop_legend(axes)


def _places_on_a_ring(links: pl.DataFrame) -> Floats:
    """Place the trips on a ring in the order that makes the links shortest, so that few links cross."""
    angle = np.pi / 2 - 2 * np.pi * np.arange(TRIPS) / TRIPS
    ring = np.column_stack((np.cos(angle), np.sin(angle)))
    layouts = ring[[(0, *order) for order in itertools.permutations(range(1, TRIPS))]]
    one, other = links["trip"].to_numpy() - 1, links["other_trip"].to_numpy() - 1
    lengths = np.linalg.norm(layouts[:, one] - layouts[:, other], axis=2).sum(axis=1)
    return np.asarray(layouts[lengths.round(6).argmin()])


def _draw_network(axes: Axes, links: pl.DataFrame, places: Floats) -> None:
    look: dict[str, Any]
    for link in links.iter_rows(named=True):
        ends = places[[link["trip"] - 1, link["other_trip"] - 1]]
        if "matched" not in link:
            colour, width, look = GREY, 1.0, {"size": 6.5}
        elif link["matched"]:
            colour, width, look = BLACK, 2.6, bold(size=6.5)
        else:
            colour, width, look = LIGHT_GREY, 1.0, {"size": 6.5, "color": GREY}
        axes.plot(*ends.T, color=colour, linewidth=width, zorder=1)
        x, y = ends.mean(axis=0)
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        axes.text(x, y, f"{link['saving_s']} s", ha="center", va="center", bbox=backing, **look)
    for trip, (x, y) in enumerate(places, start=1):
        colour = trip_colour(trip)
        axes.plot(x, y, "o", markersize=16, color=colour)
        axes.text(x, y, f"T{trip}", ha="center", va="center_baseline", **bold(ink_on(colour)))
    if "matched" in links.columns:
        axes.text(0, -1.3, _outcome(links.filter("matched")), ha="center", va="center")
    axes.set(xlim=(-1.2, 1.2), ylim=(-1.45, 1.2), aspect="equal", anchor="N")
    axes.set_axis_off()
