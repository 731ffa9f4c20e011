"""One small town, to be saved as each kind of map and read back."""

from pathlib import Path

import numpy as np
import polars as pl
import pyproj
import pytest
import yaml

from shareability.geo.distances import distance_m
from shareability.streets.build import build_streets
from shareability.streets.settings import StreetSettings

CASES = Path(__file__).parents[1] / "cases"
SIDE = 4
PLACES = {
    1 + SIDE * row + column: (9 + 0.003 * column, 48 + 0.001 * row)
    for row in range(SIDE)
    for column in range(SIDE)
}
"""Longitude and latitude, by node."""
STREETS = [(a, b) for a in PLACES for b in PLACES if b - a == SIDE or (b - a == 1 and a % SIDE)]
ONE_WAY = {(6, 7), (6, 10)}
SEGMENTS = STREETS + [(b, a) for a, b in STREETS if (a, b) not in ONE_WAY]


def metres(a, b):
    return round(float(distance_m(*np.array([*PLACES[a][::-1], *PLACES[b][::-1]]))), 2)


def places(crs=4326):
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    return {node: project(*place) for node, place in PLACES.items()}


def nodes_table(names=("node", "lon", "lat"), crs=4326):
    return pl.DataFrame([(node, *place) for node, place in places(crs).items()], names, orient="row")


def links_table(names=("source", "target"), pairs=SEGMENTS, **columns):
    """Each further column is a value, or a function of a link's two ends."""
    cells = {name: [of(*pair) if callable(of) else of for pair in pairs] for name, of in columns.items()}
    return pl.DataFrame(dict(zip(names, zip(*pairs, strict=True), strict=True)) | cells, strict=False)


def save_tables(folder, **tables):
    for name, table in tables.items():
        table.write_csv(folder / f"{name}.csv")
    return folder


def build(source, **settings):
    """Read a map, and check on the way that its reading, written as config, gives the same network."""
    built = build_streets(source, StreetSettings(**settings))
    if built.network.node_count < 1000:
        config = yaml.safe_load(yaml.safe_dump(built.reading.as_config()))
        again = build_streets(source, StreetSettings(**config))
        assert contents(again.network) == contents(built.network)
        assert again.reading.columns == built.reading.columns
        assert {check.id for check in again.checks} <= {check.id for check in built.checks}
    return built


def contents(network):
    arrays = (network.node_id, network.lat, network.lon, network.source, network.target, network.length_m)
    optional = [None if each is None else each.to_list() for each in (network.street_name, network.bends)]
    times = {day_type: times.tolist() for day_type, times in network.times_s.items()}
    return [array.tolist() if hasattr(array, "tolist") else list(array) for array in arrays], optional, times


def segments_of(built, values=None):
    """By the town's own numbers for its nodes, which are told from where they lie."""
    network = built.network
    names = {place: node for node, place in PLACES.items()}
    names = {(round(lon, 5), round(lat, 5)): node for (lon, lat), node in names.items()}
    node = [
        names[round(lon, 5), round(lat, 5)]
        for lon, lat in zip(network.lon.tolist(), network.lat.tolist(), strict=True)
    ]
    values = network.length_m if values is None else values
    return {
        (node[a], node[b]): value for a, b, value in zip(network.source, network.target, values, strict=True)
    }


def assert_is_the_town(built, *, pairs=SEGMENTS, speed_m_s=None, checks=()):
    """`checks` are like "note street-units"."""
    assert segments_of(built) == pytest.approx({pair: metres(*pair) for pair in pairs}, rel=3e-3)
    if speed_m_s is None:
        assert not built.network.times_s
    else:
        expected = np.tile(built.network.length_m[:, None] / speed_m_s, 24)
        assert built.network.times_s["weekday"] == pytest.approx(expected, rel=3e-3)
    assert checks_of(built) == sorted(checks)


def checks_of(built):
    return sorted(f"{check.level} {check.id}" for check in built.checks)
