"""The same town as each tool saves it."""

import copy
import gzip
import json
import shutil

import geopandas as gpd
import igraph
import networkx as nx
import polars as pl
import pytest
import shapely

from shareability.errors import InputError
from shareability.streets.build import build_streets
from shareability.streets.formats.prepared import read_network, write_prepared
from shareability.streets.settings import StreetSettings
from tests.streets.grids import (
    CASES,
    ONE_WAY,
    SEGMENTS,
    STREETS,
    assert_is_the_town,
    build,
    checks_of,
    contents,
    links_table,
    metres,
    nodes_table,
    places,
    save_tables,
)

FREE_FLOW = "note street-times"
BOTH_WAYS = [*SEGMENTS, (7, 6), (10, 6)]


@pytest.mark.parametrize("name", ["gmns", "gmns/link.csv", "grid.graphml"])
def test_the_grid_is_the_same_in_every_form(name):
    built = build(CASES / name)
    assert (contents(built.network), built.checks) == (contents(build(CASES / "grid").network), [])


@pytest.mark.parametrize(
    ("name", "nodes", "links"),
    [("nodes-edges-xy", 16, 48), ("deleted-way.osm", 12, 38), ("inline-geometry.osm", 12, 40)],
)
def test_the_small_cases(name, nodes, links):
    built = build(CASES / name)
    assert (built.network.node_count, built.network.segment_count, built.checks) == (nodes, links, [])


def save_gmns(folder, crs=4326, **columns):
    links = links_table(("from_node_id", "to_node_id"), STREETS, **columns)
    return save_tables(folder, node=nodes_table(("node_id", "x_coord", "y_coord"), crs), link=links)


def test_gmns_with_its_units_groups_and_undirected_links(tmp_path):
    save_gmns(
        tmp_path,
        2056,
        directed=lambda *ends: ends in ONE_WAY,
        dir_flag=-1,
        free_speed=22.369,
        allowed_uses="Traffic",
        length=lambda a, b: metres(a, b) / 1609.344,
    )
    (tmp_path / "config.csv").write_text(
        "dataset_name,short_length,long_length,speed,crs\nx,foot,mile,mph,2056\n"
    )
    (tmp_path / "use_group.csv").write_text('use_group,uses\ntraffic,"motor, bike"\nmotor,"car, bus"\n')
    assert_is_the_town(build(tmp_path), speed_m_s=10, checks=[FREE_FLOW])
    (tmp_path / "config.csv").write_text("long_length,crs\nfurlong,2056\n")
    with pytest.raises(InputError, match="'furlong' is not a known unit of length"):
        build(tmp_path)


@pytest.mark.parametrize(
    ("unit_m", "checks"), [(1, []), (0.3048, ["note street-units", "warning street-units"])]
)
def test_gmns_without_a_config_has_metric_speeds_only_beside_metric_lengths(tmp_path, unit_m, checks):
    save_gmns(
        tmp_path,
        dir_flag=lambda *ends: int(ends in ONE_WAY),
        length=lambda a, b: metres(a, b) / unit_m,
        free_speed=36,
    )
    assert_is_the_town(build(tmp_path), speed_m_s=10, checks=[FREE_FLOW, *checks])


def test_gmns_in_an_archive_with_gaps_and_tables_that_are_not_read(tmp_path):
    (tmp_path / "net").mkdir()
    save_gmns(tmp_path / "net", directed=0, length=lambda a, b: None if a == 1 else metres(a, b))
    (tmp_path / "net/link_tod.csv").write_text("link_id,free_speed\n1,5\n")
    built = build(shutil.make_archive(tmp_path / "packed", "zip", tmp_path, "net"))
    assert_is_the_town(built, pairs=BOTH_WAYS, checks=["warning straight-streets", "warning unused-column"])
    (tmp_path / "net/node.csv").write_text("node_id,x_coord,y_coord\n1,9,48\n")
    with pytest.raises(InputError, match=r"packed\.zip/link\.csv: 'from_node_id' is '2'"):
        build(shutil.make_archive(tmp_path / "packed", "zip", tmp_path, "net"))


def test_fleetpy_by_its_folder_or_the_one_above(tmp_path):
    (tmp_path / "base").mkdir()
    nodes = nodes_table(("node_index", "pos_x", "pos_y"), 32632).with_columns(is_stop_only=False)
    edges = links_table(
        ("from_node", "to_node"), distance=metres, travel_time=lambda a, b: metres(a, b) / 8, source_edge_id=1
    )
    save_tables(tmp_path / "base", nodes=nodes, edges=edges)
    (tmp_path / "base/crs.info").write_text("epsg:32632\n")
    (tmp_path / "base/edges_all_infos.geojson").write_text("{}")
    assert_is_the_town(build(tmp_path), speed_m_s=8)
    (tmp_path / "3600").mkdir()
    (tmp_path / "3600/edges_td_att.csv").touch()
    assert_is_the_town(build(tmp_path / "base"), speed_m_s=8, checks=["warning unused-column"])


def matsim(system="Atlantis", crs=32632, unit_m=1, doctype='SYSTEM "network_v2.dtd"'):
    nodes = "".join(f'<node id="n_{node}" x="{x}" y="{y}"/>' for node, (x, y) in places(crs).items())
    links = "".join(
        f'<link id="{a}-{b}" from="n_{a}" to="n_{b}" length="{metres(a, b) / unit_m}" '
        f'freespeed="10.0" oneway="1" {modes}/>'
        for (a, b), modes in [
            *((ends, 'modes="bus,car"' * (ends[0] % 2)) for ends in SEGMENTS),
            ((1, 16), 'modes="pt"'),
            ((16, 1), 'modes=""'),
        ]
    )
    return (
        f'<?xml version="1.0"?>\n<!DOCTYPE network {doctype}>\n<!-- <osm> -->\n<network><attributes>'
        f'<attribute name="coordinateReferenceSystem" class="java.lang.String">'
        f"{system}</attribute></attributes>"
        f"<nodes>{nodes}</nodes><links>{links}</links></network>"
    )


@pytest.mark.parametrize(
    ("document", "settings", "checks"),
    [
        (matsim("EPSG:32632"), {}, []),
        (matsim("WGS84_UTM32N"), {}, []),
        (matsim("WGS84", 4326), {}, []),
        (matsim(), {"crs": 32632}, []),
        (matsim("EPSG:32632"), {"crs": 3857}, ["warning unused-setting"]),
        (matsim("EPSG:32632", unit_m=0.3048), {}, ["note street-units"]),
    ],
    ids=range(6),
)
def test_matsim(tmp_path, document, settings, checks):
    (tmp_path / "network.xml.gz").write_bytes(gzip.compress(document.encode()))
    built = build(tmp_path / "network.xml.gz", **settings)
    assert_is_the_town(built, speed_m_s=10, checks=[FREE_FLOW, *checks])
    write_prepared(built.network, tmp_path / "stored")
    assert read_network(tmp_path / "stored").find_nodes(pl.Series(["n_3"])).to_list() == [2]


def test_the_trips_suggest_the_system_of_a_map_that_names_none(tmp_path):
    (tmp_path / "network.xml").write_text(matsim())
    with pytest.raises(InputError, match=r"'Atlantis'.*as in --crs EPSG:32632"):
        build_streets(tmp_path / "network.xml", StreetSettings(), area=lambda: (9, 48, 9.01, 48.01))


def test_without_trips_a_map_is_told_where_web_mercator_would_put_it(tmp_path):
    (tmp_path / "network.xml").write_text(matsim(crs=3857))
    with pytest.raises(InputError, match=r"EPSG:3857.*latitude 48\.00, longitude 9\.00.*Europe/Berlin"):
        build(tmp_path / "network.xml")


def test_a_system_that_is_named_for_the_trips_too_is_theirs_to_report():
    assert build_streets(CASES / "grid", StreetSettings(crs=32632), trips_crs="EPSG:32632").checks == []


def osmnx_graph(crs=4326, name=lambda node: node):
    graph = nx.MultiDiGraph(crs=f"epsg:{crs}")
    graph.add_nodes_from((name(node), {"x": x, "y": y}) for node, (x, y) in places(crs).items())
    for a, b in SEGMENTS:
        # Mixed types make networkx declare the attribute twice.
        length = round(metres(a, b)) if a == 1 else metres(a, b)
        graph.add_edge(name(a), name(b), length=length, oneway=(a, b) in ONE_WAY, highway="residential")
    return graph


def test_no_dtd_is_fetched_and_no_entity_expanded(tmp_path, server):
    nx.write_graphml(osmnx_graph(), tmp_path / "plain")
    graphml = (tmp_path / "plain").read_text().replace("?>", "?><!DOCTYPE graphml {}>", 1)
    for document in (lambda doctype: matsim("EPSG:32632", doctype=doctype), graphml.format):
        (tmp_path / "map").write_text(document(f'SYSTEM "{server.url}"'))
        assert build(tmp_path / "map").network.node_count == 16
        (tmp_path / "map").write_text(document(f'[<!ENTITY far SYSTEM "{server.url}">]'))
        with pytest.raises(InputError, match="declares XML entities"):
            build(tmp_path / "map")
        (tmp_path / "map").write_text(document("")[:-40])
        with pytest.raises(InputError, match="map: is damaged or cut short"):
            build(tmp_path / "map")
    assert server.requests == []


@pytest.mark.parametrize("crs", [4326, 32632])
@pytest.mark.parametrize("name", [int, "é&{}".format])
def test_a_graph_is_read_alike_from_memory_and_from_a_file_and_left_unchanged(tmp_path, crs, name):
    graph = osmnx_graph(crs, name)
    before = copy.deepcopy(graph)
    nx.write_graphml(graph, tmp_path / "city.graphml")
    for source in (graph, igraph.Graph.from_networkx(graph), tmp_path / "city.graphml"):
        built = build(source)
        assert_is_the_town(built)
        assert built.network.node_id.to_list() == list(graph)
    assert nx.utils.graphs_equal(graph, before)


def test_frames_are_read_like_files_and_left_unchanged():
    nodes, links = nodes_table(("osmid", "x", "y"), 32632), links_table(("u", "v"), length=metres, name=None)
    assert_is_the_town(build((nodes, links), crs=32632))
    at = places(32632)
    points = gpd.GeoDataFrame(
        geometry=shapely.points(list(at.values())), index=nodes["osmid"].to_pandas(), crs=32632
    )
    lines = gpd.GeoDataFrame(
        links.to_pandas(), geometry=[shapely.LineString([at[a], at[b]]) for a, b in SEGMENTS], crs=32632
    ).set_index(["u", "v"])
    before = lines.copy()
    for source in ((points, lines), lines):
        built = build(source)
        assert_is_the_town(built)
        assert (sorted(built.network.node_id), built.network.crs) == (list(at), "EPSG:32632")
    assert lines.equals(before)
    with pytest.raises(InputError, match="one table is not a network"):
        build(links)


def test_our_own_graph_reads_back_with_its_ids(tmp_path):
    network = build(osmnx_graph(name=lambda node: node + 2**40)).network
    network.to_igraph().write_graphml(str(tmp_path / "saved.graphml"))
    for source in (network.to_igraph(), tmp_path / "saved.graphml"):
        assert build(source).network.node_id.equals(network.node_id)


def test_an_undirected_graph_is_one_way_only_where_it_says_which_way():
    graph = nx.Graph(osmnx_graph())
    assert_is_the_town(build(graph), pairs=BOTH_WAYS, checks=["warning street-directions"])
    for a, b in STREETS:
        graph.edges[a, b].update({"from": a, "to": b})
    backwards = nx.Graph()
    backwards.add_nodes_from(reversed(list(graph.nodes(data=True))))
    backwards.add_edges_from(graph.edges(data=True))
    assert_is_the_town(build(backwards))
    renamed = nx.relabel_nodes(graph, lambda node: node + 100)
    assert_is_the_town(build(renamed), pairs=BOTH_WAYS, checks=["warning street-directions"])


@pytest.mark.parametrize(
    ("source", "cause"),
    [(7, "is not a map"), (nx.DiGraph(), "no edges"), (nx.path_graph(3), "has no column 'lat'")],
)
def test_what_is_no_graph_of_streets(source, cause):
    with pytest.raises(InputError, match=cause):
        build(source)


def test_a_boundary_cuts_any_map(tmp_path):
    ring = [[8.9, 47.9], [9.1, 47.9], [9.1, 48.0015], [8.9, 48.0015], [8.9, 47.9]]
    (tmp_path / "area.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    network = build_streets(osmnx_graph(), StreetSettings(), boundary=tmp_path / "area.geojson").network
    assert (network.node_id.to_list(), len(network.left_out_ids)) == (list(range(1, 9)), 8)
    write_prepared(network, tmp_path / "stored")
    assert read_network(tmp_path / "stored").boundary.equals(shapely.Polygon(ring))


def test_a_stored_network_only_notes_the_settings_that_built_it(tmp_path):
    write_prepared(build(osmnx_graph()).network, tmp_path)
    assert checks_of(build(tmp_path, merge_within_m=15)) == ["note unused-setting"]
