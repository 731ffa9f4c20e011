"""Fig. 2: the network of a hundred consecutive trips grows denser with the delay."""

import functools
from collections.abc import Iterator

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle

from shareability.figures.captions import on_date
from shareability.figures.panels import Panel, alone, assemble
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import BLACK, BLUE, GREY, VERMILION
from shareability.results import Results

NAMES = ("fig2a", "fig2b")
# Neighbouring trips are about 1 apart.
STUB_LENGTH, LOOP_RADIUS = 0.36, 0.15


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield each panel as a figure of its own, and then Fig. 2 with both."""
    panels = consecutive_trip_panels(results.example("consecutive_trips"))
    yield from map(alone, panels)
    yield assemble("fig2", "More patience, more links", panels, "AB", 4.15)


def consecutive_trip_panels(table: pl.DataFrame) -> list[Panel | LeftOut]:
    """Return a panel for each delay in the table of `analysis.examples.consecutive_trips`."""
    if table.is_empty():
        return [LeftOut(name, "The network of consecutive trips", "The day has no trips.") for name in NAMES]
    panels: list[Panel | LeftOut] = []
    for name, trips in zip(NAMES, table.partition_by("delay_s", maintain_order=True), strict=True):
        delay_s, starts = trips["delay_s"][0], trips["start"]
        caption = (
            f"The Oracle network at Δ = {delay_s} s of {len(trips)} consecutive trips, which start from "
            f"{starts[0]:%H:%M:%S} to {starts[-1]:%H:%M:%S}{on_date(starts[0])}. Blue lines join two of "
            "them, grey stubs lead to other trips, and a loop marks a trip that can share with none."
        )
        if name == NAMES[-1]:
            caption += " Of the day's runs of trips this one has the most links. Positions carry no meaning."
        draw = functools.partial(_draw, trips=trips)
        panels.append(Panel(name, f"The network at Δ = {delay_s} s", caption, trips, draw, (3.5, 3.9)))
    return panels


def _draw(axes: Axes, trips: pl.DataFrame) -> None:
    places = trips.select("x", "y").to_numpy()
    links, stubs = [], []
    for place, trip in zip(places, trips.iter_rows(named=True), strict=True):
        partners = [int(other) for other in trip["partners"].split()]
        links += [np.array([place, places[other - 1]]) for other in partners if other > trip["trip"]]
        for angle in trip["trip"] + np.linspace(0, 2 * np.pi, trip["links_outside"], endpoint=False):
            stubs.append(np.array([place, place + STUB_LENGTH * np.array([np.cos(angle), np.sin(angle)])]))
        if not partners and not trip["links_outside"]:
            loop = Circle(
                (place[0], place[1] + LOOP_RADIUS), LOOP_RADIUS, fill=False, color=VERMILION, linewidth=0.7
            )
            axes.add_artist(loop)
    axes.add_collection(LineCollection(stubs, color=GREY, linewidth=0.4))
    axes.add_collection(LineCollection(links, color=BLUE, linewidth=1))
    axes.plot(*places.T, "o", color=BLACK, markersize=2.6)
    reach = np.abs(places).max() + 0.5
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", xticks=[], yticks=[])
    axes.set_xlabel(
        f"Δ = {trips['delay_s'][0]} s; links: {len(links):,} inside, {len(stubs):,} to other trips"
    )
    axes.spines[:].set_visible(False)
