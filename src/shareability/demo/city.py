"""Lay out the demo's city: a long grid of mostly one-way roads, whose true segment times are known."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Floats
from shareability.demo.settings import DemoSettings
from shareability.geo.distances import METRES_PER_DEGREE, straight_lengths_m
from shareability.streets.network import HOURS, StreetGraph

# In the open Atlantic, so that nobody takes it for a real place.
SOUTH, WEST = 31.0, -42.0
BLOCK_WIDTH_M, BLOCK_HEIGHT_M = 260, 140
PIER_M = 120
FREE_SPEED_M_S = {"primary": 11.0, "secondary": 8.5, "residential": 6.5}
# The standard deviation of log speed between roads of one class, and between the segments of one road.
ROAD_SPREAD, SEGMENT_SPREAD = 0.12, 0.1
# The avenues are named from west to east, in the order of the alphabet.
AVENUE_NAMES = (
    "Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Ginkgo", "Hazel", "Ivy", "Juniper",
    "Kapok", "Linden", "Maple", "Nutmeg", "Oak", "Pine", "Quince", "Rowan", "Spruce", "Teak",
)  # fmt: skip


class Road(NamedTuple):
    """One OSM way."""

    name: str
    highway: str
    oneway: str
    """The value of OSM's tag: "yes", "-1" or "no"."""
    nodes: list[int]
    """The positions of its nodes in the network."""


@dataclass(frozen=True, eq=False)
class City:
    """The roads as a map shows them, and the network that they make."""

    roads: list[Road]
    network: StreetGraph
    """The streets with their true times, which are the same on every day."""


def lay_out_city(settings: DemoSettings, rng: np.random.Generator) -> City:
    """Draw the grid and each segment's speed."""
    grid = np.arange(settings.streets * settings.avenues).reshape(settings.streets, settings.avenues)
    row, column = np.divmod(grid.ravel(), settings.avenues)
    # A corner has only two neighbours, so reading the map would contract it. A pier makes it an intersection.
    corners = grid[[0, 0, -1, -1], [0, -1, 0, -1]]
    piers = [
        Road(f"Pier {number + 1}", "residential", "no", [int(corner), grid.size + number])
        for number, corner in enumerate(corners)
    ]
    north_m = np.append(
        row * BLOCK_HEIGHT_M, row[corners] * BLOCK_HEIGHT_M + PIER_M * np.array([-1, -1, 1, 1])
    )
    lat, lon = moved(SOUTH, WEST, north_m, np.append(column, column[corners]) * BLOCK_WIDTH_M)

    roads = [
        *_parallel_roads(_name_avenue, grid.T.tolist(), main="primary", side="secondary", main_every=4),
        *_parallel_roads(_name_street, grid.tolist(), main="secondary", side="residential", main_every=7),
        *piers,
    ]
    segments = [(*ends, number) for number, road in enumerate(roads) for ends in _segments_of(road)]
    source, target, road_of = np.array(segments, np.int32).T.copy()
    length_m = straight_lengths_m(lat, lon, source, target).round(2)
    speed_m_s = np.array([FREE_SPEED_M_S[road.highway] for road in roads])
    speed_m_s *= rng.lognormal(0, ROAD_SPREAD, len(roads))
    free_s = length_m / speed_m_s[road_of] * rng.lognormal(0, SEGMENT_SPREAD, len(segments))
    along = north_m / north_m.max()
    times_s = free_s[:, None] * _congestion(along[source], along[target])
    node_id = pl.Series("node", np.arange(1, len(lat) + 1))
    return City(
        roads, StreetGraph(node_id, lat, lon, source, target, length_m, {"weekday": times_s.round(3)})
    )


def moved(lat: Floats | float, lon: Floats | float, north_m: Floats, east_m: Floats) -> tuple[Floats, Floats]:
    """Move points north and east by so many metres, and round them to OSM's seven decimals."""
    east = east_m / (METRES_PER_DEGREE * np.cos(np.radians(SOUTH)))
    return np.round(lat + north_m / METRES_PER_DEGREE, 7), np.round(lon + east, 7)


def bump(values: Floats, centre: float, width: float) -> Floats:
    """Evaluate a bell curve of height 1 at `values`."""
    return np.asarray(np.exp(-0.5 * ((values - centre) / width) ** 2))


def _name_avenue(position: int) -> str:
    return f"{AVENUE_NAMES[position]} Avenue"


def _name_street(position: int) -> str:
    """Number the streets from south to north: 1st Street, 2nd Street and so on."""
    number = position + 1
    ending = "th" if 11 <= number % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending} Street"


def _parallel_roads(
    name_of: Callable[[int], str], lines: list[list[int]], *, main: str, side: str, main_every: int
) -> Iterator[Road]:
    """Yield a road for each line of nodes.

    The main roads and the two outermost are two-way, which connects the grid. The others are one-way, in
    alternating directions.
    """
    for number, nodes in enumerate(lines):
        is_main = number % main_every == 0 or number == len(lines) - 1
        oneway = "no" if is_main else "yes" if number % 2 else "-1"
        yield Road(name_of(number), main if is_main else side, oneway, nodes)


def _segments_of(road: Road) -> Iterator[tuple[int, int]]:
    if road.oneway != "-1":
        yield from pairwise(road.nodes)
    if road.oneway != "yes":
        yield from pairwise(reversed(road.nodes))


def _congestion(start: Floats, end: Floats) -> Floats:
    """Return, by segment and hour, how many times longer a segment takes than on empty roads.

    `start` and `end` give the places of each segment's ends, from 0 in the south to 1 in the north.
    """
    hour = np.linspace(0.5, HOURS - 0.5, HOURS)
    morning, midday, evening = bump(hour, 8.7, 1.3), bump(hour, 13.5, 3.5), bump(hour, 18, 1.6)
    downtown = bump((start + end) / 2, 0.35, 0.16)[:, None]
    inbound = np.sign(np.abs(start - 0.35) - np.abs(end - 0.35))[:, None]
    busy = 0.7 * morning + 0.45 * midday + 0.7 * evening
    return np.asarray(np.exp(busy * (0.35 + 0.6 * downtown) + 0.15 * inbound * (morning - evening)))
