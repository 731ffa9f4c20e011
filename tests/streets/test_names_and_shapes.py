import json

import networkx as nx
import numpy as np
import polars as pl
import pyproj
import pytest
import shapely

import shareability
from shareability.analysis.speeds import street_speeds
from shareability.geo.distances import line_lengths_m
from shareability.streets.bends import whole_lines
from shareability.streets.formats.prepared import read_network, write_prepared
from tests.streets.grids import (
    PLACES,
    SEGMENTS,
    STREETS,
    build,
    contents,
    links_table,
    metres,
    nodes_table,
    save_tables,
    segments_of,
)
from tests.streets.test_formats import matsim, osmnx_graph
from tests.streets.test_lines import save

BENDS = [(9.001, 47.9995), (9.002, 47.9998)]
CURVE = shapely.LineString([PLACES[1], *BENDS, PLACES[2]])
NAME = '=Rue d\'Été; "B", 2'


def name_of(*nodes):
    return NAME if set(nodes) == {1, 2} else None


def as_tables(folder):
    # The line of both directions is drawn from 1 to 2.
    links = links_table(length=metres, name=name_of, geometry=lambda *ends: name_of(*ends) and CURVE.wkt)
    return save_tables(folder, nodes=nodes_table(), links=links)


def as_gmns(folder):
    links = links_table(pairs=STREETS, directed=0, name=name_of, geometry_id=lambda a, b: f"{a}-{b}")
    geometry = pl.DataFrame({"geometry_id": ["1-2"], "geometry": [CURVE.wkt]})
    return save_tables(folder, node=nodes_table(), link=links, geometry=geometry)


def as_graphml(folder):
    graph = osmnx_graph(32632)
    to_utm = pyproj.Transformer.from_crs(4326, 32632, always_xy=True).transform
    curve = shapely.transform(CURVE, to_utm, interleaved=False)
    graph.edges[1, 2, 0].update(name=NAME, geometry=curve.wkt)
    graph.edges[2, 1, 0].update(name=NAME, geometry=curve.reverse().wkt)
    nx.write_graphml(graph, folder / "map.graphml")
    return folder / "map.graphml"


def as_lines(folder):
    paths = [(3, 2, "b", "a", 1), *(pair for pair in STREETS if pair not in ((1, 2), (2, 3)))]
    at = PLACES | dict(zip("ab", BENDS, strict=True))
    return save(folder / "map.gpkg", paths, at=at, name=lambda *nodes: NAME if "a" in nodes else None)


@pytest.mark.parametrize("write", [as_tables, as_gmns, as_graphml, as_lines])
def test_names_and_bends_are_read_and_stored(tmp_path, write):
    built = build(write(tmp_path))
    network = built.network
    names, bends = (segments_of(built, each.to_list()) for each in (network.street_name, network.bends))
    assert (names[1, 2], names[2, 1], names[1, 5]) == (NAME, NAME, None)
    expected = [{"lat": lat, "lon": lon} for lon, lat in BENDS]
    assert {ends: each for ends, each in bends.items() if each} == {(1, 2): expected, (2, 1): expected[::-1]}
    write_prepared(network, tmp_path / "stored")
    assert contents(read_network(tmp_path / "stored")) == contents(network)


def test_names_and_shapes_reach_the_tables_and_the_exports(tmp_path):
    streets = shareability.read_streets(as_tables(tmp_path))
    starts = {
        "pickup_time": ["2024-03-05 08:00:11", "2024-03-05 08:00:23"],
        "pickup_node": 1,
        "dropoff_node": 2,
    }
    trips = shareability.read_trips(pl.DataFrame(starts), streets, time_zone="UTC")
    streets = shareability.estimate_times(streets, trips, speed_kmh=20)
    rides = shareability.choose_rides(shareability.link_trips(trips, streets, delay_s=60))
    assert rides.traffic().tables["traffic_by_street"].filter(pl.col("change") < 0)["name"].to_list() == [
        NAME
    ]
    for result in (streets, rides.traffic(), rides):
        result.to_file(tmp_path / "out.geojson")
        feature = json.loads((tmp_path / "out.geojson").read_text())["features"][0]
        assert np.allclose(feature["geometry"]["coordinates"], CURVE.coords, rtol=0, atol=1e-6)
        assert result is rides or feature["properties"]["name"] == NAME
    drawn = street_speeds(streets).row(0, named=True)
    assert (drawn["name"], list(zip(drawn["shape_lon"], drawn["shape_lat"], strict=True))) == (
        NAME,
        [*CURVE.coords],
    )


def test_matsim_names(tmp_path):
    named = '><attributes><attribute name="osm:way:name">A &amp; B</attribute></attributes></link>'
    document = matsim("EPSG:32632").replace('"bus,car"/>', f'"bus,car"{named}', 1)
    (tmp_path / "network.xml").write_text(document)
    assert build(tmp_path / "network.xml").network.street_name.to_list() == ["A & B"] + [None] * (
        len(SEGMENTS) - 1
    )


def test_an_osm_street_keeps_its_bends_in_order_and_its_longest_name(town):
    zigzag = {20 + step: (0.2 * step, 1 + 0.1 * (step % 2)) for step in (5, 2, 7, 1, 3, 8, 4, 6)}
    town.place(zigzag | {40: (-5, 5)})
    town.way(1, 40, 3, name="The long way round")
    town.way(1, 21, name="Short Street")
    town.way(3, *sorted(zigzag, reverse=True), name="Long Street")
    network = town.build().network
    one, three = network.node_id.index_of(1), network.node_id.index_of(3)
    (segment,) = np.flatnonzero((network.source == one) & (network.target == three))
    assert network.street_name[int(segment)] == "Long Street"
    bends = [(bend["lat"], bend["lon"]) for bend in network.bends[int(segment)]]
    assert np.allclose(bends, [town.nodes[node] for node in sorted(zigzag)], rtol=0, atol=1e-6)


def test_a_line_that_lies_elsewhere_is_no_shape(tmp_path):
    elsewhere = json.dumps({"type": "LineString", "coordinates": [[1, 1], [2, 1], [2, 2]]})
    save_tables(tmp_path, nodes=nodes_table(), links=links_table(length=metres, geometry=elsewhere))
    assert build(tmp_path).network.bends is None


@pytest.mark.parametrize("name", ["chicago-loop.osm.pbf", "osmnx-nootdorp.graphml"])
def test_real_streets_are_as_long_as_their_shapes(data, name):
    network = build(data / "maps" / name).network
    points = whole_lines(network)
    drawn_m = line_lengths_m(points.lat, points.lon, points.line, network.segment_count)
    assert drawn_m == pytest.approx(network.length_m, rel=0.02, abs=1)
    assert network.street_name.count() > 0.7 * network.segment_count
