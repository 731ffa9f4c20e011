from itertools import pairwise

import numpy as np
import polars as pl
import pytest

from shareability.figures.district_names import places_for_names
from shareability.report.layers import map_layers
from shareability.report.street_lines import StreetLines

pytestmark = pytest.mark.xdist_group("finished")


@pytest.fixture(scope="module")
def layers(finished):
    return map_layers(finished)


def assert_follows_streets(route, layers):
    streets = set(map(frozenset, zip(layers["streets"]["a"], layers["streets"]["b"], strict=True)))
    assert all(a == b or {a, b} in streets for a, b in pairwise(route))


def test_traffic_adds_up_both_directions(layers, finished):
    by_street = finished.table("traffic_by_street")
    assert len(layers["traffic"]["alone"]) == len(layers["streets"]["a"]) < len(by_street)
    assert sum(layers["traffic"]["pooled"]) == pytest.approx(by_street["cabs_pooled"].sum())


def test_a_shared_route_passes_the_ends_of_its_riders_own_routes(layers):
    for ride in layers["rides"]["rides"]:
        assert ride["route"][0] == ride["solo"][0][0] and len(ride["solo"]) == 2
        for route in (ride["route"], *ride["solo"]):
            assert_follows_streets(route, layers)
            assert route[-1] in ride["route"][ride["route"].index(route[0]) :]


def test_the_replay_drives_along_streets_through_the_logged_stops(layers, finished):
    assert len(layers["replay"]["cabs"]) == finished.table("service").filter(logged=True)["vehicles"][0]
    for cab in layers["replay"]["cabs"]:
        assert_follows_streets(cab["node"], layers)
        assert cab["seconds"] == sorted(cab["seconds"]) and 0 <= min(cab["riders"]) <= max(cab["riders"]) <= 4
    traced = finished.example("live_fleet")
    second = (pl.col("time") - traced["begins"][0]).dt.total_seconds()
    log = pl.read_parquet(finished.folder / "service/stops.parquet").with_columns(second=second)
    within = log.filter(pl.col("second").is_between(1, 599))
    assert "pickup" in within["stop"]
    assert within.join(traced, on=["vehicle", "node", "second"], how="anti").is_empty()
    waits = traced.select("node", second="until")
    assert within.filter(stop="pickup").join(waits, on=["node", "second"], how="anti").is_empty()


def segments(*rows):
    """A table of streets from rows of a source, a target, a name and the points between their ends."""
    places = {1: (0.0, 0.0), 2: (0.0, 0.002), 3: (0.001, 0.002)}
    table = []
    for source, target, name, between in rows:
        lat, lon = zip(places[source], *between, places[target], strict=True)
        ends = {"source_lat": lat[0], "source_lon": lon[0], "target_lat": lat[-1], "target_lon": lon[-1]}
        table.append(
            {"source": source, "target": target, "name": name, "shape_lat": lat, "shape_lon": lon} | ends
        )
    return pl.DataFrame(table)


def test_two_directions_are_one_line_and_a_crescent_is_another():
    crescent = (2, 1, "Crescent", [(-0.001, 0.001)])
    streets = StreetLines(segments((1, 2, None, []), (2, 3, None, []), (2, 1, "High Street", []), crescent))
    lines = streets.lines(pl.Series([0, 0, 9, 1]))
    assert streets.line_of_segment.to_list() == [0, 1, 0, 3]
    assert lines["names"] == ["High Street", "Crescent"] and lines["name"] == [0, -1, 1]
    assert lines["bends"] == [[], [], [-111, -111]]
    assert streets.describe([0, 2]) == {0: "Crescent & High Street", 2: "0.0010° N 0.0020° E"}


def test_the_streets_of_an_older_study_are_straight_and_unnamed():
    lines = StreetLines(
        segments((1, 2, "Gone", [(0.001, 0.001)])).drop("name", "shape_lat", "shape_lon")
    ).lines()
    assert (lines["names"], lines["name"], lines["bends"]) == ([], [-1], [[]])


def test_a_districts_name_keeps_clear_of_a_district_within_it():
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    places = places_for_names(["Centre", "Ring"], [square, 3 * square])
    assert list(places) == ["Ring", "Centre"]
    assert np.abs(places["Centre"]).max() < 1 < np.abs(places["Ring"]).max() < 3
