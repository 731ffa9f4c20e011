"""Maps as other people published them."""

from pathlib import Path

import polars as pl
import pytest

from shareability.config import parse_config, read_config_file
from shareability.files.shapes import read_shapes
from shareability.geo.distances import distance_m
from shareability.streets.build import build_streets
from shareability.streets.formats.prepared import read_network
from shareability.streets.settings import PAPER_ROAD_CLASSES
from tests.streets.grids import build, checks_of


@pytest.mark.parametrize(
    ("name", "settings", "nodes", "links", "centre", "checks"),
    [
        ("osmnx-nootdorp.graphml", {}, 533, 1283, (52.04, 4.39), ["note unused-column"]),
        ("fleetpy-network", {}, 7617, 11_366, (48.10, 11.64), ["note street-junctions"]),
        ("gmns-cambridge", {"crs": 32619}, 1639, 6547, (42.38, -71.12), ["note unused-column"]),
        ("matsim-porto-network.xml.gz", {"crs": 3857}, 44_164, 91_176, (41.16, -8.61), ["note street-times"]),
    ],
)
def test_networks_of_other_tools(data, name, settings, nodes, links, centre, checks):
    built = build(data / "maps" / name, **settings)
    assert built.cleaning.row(0)[:3] == ("read", nodes, links)
    assert built.network.node_count > 0.9 * nodes
    assert (built.network.lat.mean(), built.network.lon.mean()) == pytest.approx(centre, abs=0.03)
    assert checks_of(built) == checks


@pytest.mark.parametrize(
    "name",
    ["reference/network", "downloads/manhattan-4091", "maps/manhattan-2019.osm.pbf", "san-francisco/network"],
)
def test_sound_maps_raise_no_check(data, name):
    assert build(data / name).checks == []


def test_malta_is_told_which_roads_join_it(data):
    (check,) = build(data / "maps/malta.osm.zip").checks
    assert check.id == "lost-streets"
    assert "34% of the 12,239" in check.message
    assert "classes trunk, trunk_link would cut the loss to 1%" in check.message
    assert (
        build(data / "maps/malta.osm.zip", road_classes=(*PAPER_ROAD_CLASSES, "trunk", "trunk_link")).checks
        == []
    )


def test_osm2gmns_speeds_are_in_the_unit_of_their_raw_tag(data):
    network = build(data / "maps/osm2gmns-asu").network
    links = pl.read_csv(data / "maps/osm2gmns-asu/link.csv")
    in_mph = pl.col("free_speed_raw").str.ends_with("mph").fill_null(False)
    seconds = 3.6 * pl.col("length") / (pl.col("free_speed") * pl.when(in_mph).then(1.609344).otherwise(1))
    expected = {
        (a, b): s for a, b, s in links.group_by("from_node_id", "to_node_id").agg(seconds.min()).rows()
    }
    ends = zip(network.node_id.gather(network.source), network.node_id.gather(network.target), strict=True)
    assert network.times_s["weekday"][:, 0] == pytest.approx([expected[each] for each in ends], abs=1e-3)


def test_overture_has_only_roads_and_its_one_way_streets(data):
    built = build(data / "maps/overture-boulder.parquet")
    assert checks_of(built) == ["note unused-column"]
    closed = built.reading.closed
    assert closed["highway=footway"] >= 1901
    assert closed["highway=railway"] == 4
    network = built.network
    ends = set(zip(network.source, network.target, strict=True))
    assert 0.1 < sum((b, a) not in ends for a, b in ends) / len(ends) < 0.2
    assert {"Broadway", "Canyon Boulevard"} < set(network.street_name)


def test_the_centre_of_chicago(data):
    assert build(data / "maps/chicago-loop.osm.pbf").cleaning.row(-1)[1:3] == (370, 816)


@pytest.mark.parametrize(
    ("name", "count"),
    [("taxi-zones-shapefile", 263), ("taxi-zones.geojson", 263), ("chicago-community-areas", 77)],
)
def test_zones(data, name, count):
    assert len(read_shapes(data / "maps" / name).polygons) == count


def test_the_shoreline_is_a_boundary(data):
    whole = build(data / "reference/network")
    settings = parse_config({}).streets
    cut = build_streets(
        data / "reference/network", settings, boundary=data / "maps/manhattan-shoreline.geojson"
    )
    assert 0.9 * whole.network.node_count < cut.network.node_count < whole.network.node_count


def test_san_francisco_from_the_original_equals_its_conversion(data):
    settings = parse_config(read_config_file(Path(__file__).parents[2] / "config/san-francisco.yaml")).streets
    built, converted = build_streets(settings.source, settings), read_network(data / "san-francisco/network")
    assert built.cleaning["links"][:2].to_list() == [44_713, 41_686]
    network = built.network
    there = converted.find_nodes(network.node_id).to_numpy()
    assert distance_m(network.lat, network.lon, converted.lat[there], converted.lon[there]).max() < 0.5
    ours = dict(
        zip(zip(there[network.source], there[network.target], strict=True), network.length_m, strict=True)
    )
    theirs = dict(zip(zip(converted.source, converted.target, strict=True), converted.length_m, strict=True))
    assert ours.keys() == theirs.keys()
    assert max(abs(ours[ends] - theirs[ends]) for ends in ours) < 0.06
    assert (network.times_s, checks_of(built)) == ({}, ["note street-units"])
