"""The reading of a map as data, the settings that state it, and the files that are read."""

import json
import shutil

import geopandas as gpd
import networkx as nx
import polars as pl
import pyproj
import pytest
import shapely

from shareability.errors import InputError
from shareability.geo.crs import spell_crs
from shareability.streets.source import MapSource
from tests.streets.grids import (
    CASES,
    ONE_WAY,
    PLACES,
    SEGMENTS,
    STREETS,
    assert_is_the_town,
    build,
    checks_of,
    links_table,
    metres,
    nodes_table,
    places,
    save_tables,
    segments_of,
)
from tests.streets.test_formats import matsim, osmnx_graph

DIAGONAL = (1, 16)


def line(a, b):
    return shapely.LineString([PLACES[a], PLACES[b]])


def test_every_column_is_listed_with_its_role_and_unit(tmp_path):
    links = links_table(
        pairs=[*SEGMENTS, DIAGONAL],
        length=lambda a, b: metres(a, b) / 0.3048,
        time=lambda a, b: metres(a, b) / 600,
        highway=lambda *ends: "steps" if ends == DIAGONAL else "primary",
        lanes=2,
    )
    reading = build(save_tables(tmp_path, nodes=nodes_table(), links=links)).reading
    assert reading.columns == [
        ("links", "source", "source", None),
        ("links", "target", "target", None),
        ("links", "length", "length", "ft"),
        ("links", "time", "time", "min"),
        ("links", "highway", "road_class", None),
        ("links", "lanes", None, None),
        ("nodes", "node", "id", None),
        ("nodes", "lon", "x", "degrees"),
        ("nodes", "lat", "y", "degrees"),
    ]
    assert (reading.files, reading.closed) == (["nodes.csv", "links.csv"], {"highway=steps": 1})
    assert "length (ft)" in str(reading)
    assert "Not used: lanes" in str(reading)
    assert json.loads(json.dumps(reading.as_dict()))["config"]["length_unit"] == "ft"


def test_an_osm_file_lists_its_tags(town):
    town.way(1, 3, surface="sett", access="no")
    reading = town.build().reading
    roles = {each.column: each.role for each in reading.columns}
    assert roles == {"access": "access", "highway": "road_class", "surface": None}
    assert reading.closed == {"access=no": 1}


def test_a_map_with_no_known_name_can_be_stated_in_full(tmp_path):
    links = links_table(
        ("von", "nach"),
        STREETS,
        weg=lambda a, b: metres(a, b) / 1000,
        zeit=lambda a, b: metres(a, b) / 600,
        sinn=lambda *ends: "hin" if ends in ONE_WAY else "beide",
    )
    save_tables(tmp_path, knoten=nodes_table(("nr", "ost", "nord")), kanten=links)
    with pytest.raises(InputError, match=r"streets\.files\.nodes"):
        build(tmp_path)
    stated = {
        "detect": False,
        "files": {"nodes": "knoten.csv", "links": "kanten.csv"},
        "node_columns": {"id": "nr", "x": "ost", "y": "nord"},
        "columns": {"source": "von", "target": "nach", "length": "weg", "time": "zeit", "direction": "sinn"},
        "directions": {"hin": "forward", "beide": "both"},
        "length_unit": "km",
        "time_unit": "min",
    }
    assert_is_the_town(build(tmp_path, **stated), speed_m_s=10)
    with pytest.raises(InputError, match=r"does not state the unit of 'zeit'.*streets\.time_unit"):
        build(tmp_path, **stated | {"time_unit": None})


def test_without_detection_a_column_is_named_and_not_used(tmp_path):
    save_tables(tmp_path, nodes=nodes_table(), links=links_table(length_m=metres))
    config = build(tmp_path).reading.as_config()
    save_tables(tmp_path, links=links_table(length_m=metres, travel_time=20))
    assert_is_the_town(build(tmp_path, **config), checks=["warning unused-column"])


@pytest.mark.parametrize(
    ("cells", "settings"),
    [
        (("Fluss", "Weg"), {"drop": {"Art": "fluss"}}),
        (("Fluss", None), {"keep": {"art": ["blank"]}}),
        ((7.0, 1.0), {"keep": {"art": [1]}}),
        (("true", "false"), {"drop": {"art": True}}),
    ],
)
def test_links_are_kept_or_dropped_by_any_column(tmp_path, cells, settings):
    links = links_table(
        pairs=[*SEGMENTS, DIAGONAL], length_m=metres, art=lambda *ends: cells[ends != DIAGONAL]
    )
    built = build(save_tables(tmp_path, nodes=nodes_table(), links=links), **settings)
    assert_is_the_town(built)
    assert built.cleaning.row(1) == ("apply streets.keep and streets.drop", 16, len(SEGMENTS), 0, 1)


def test_ways_are_dropped_by_any_tag_and_a_misspelt_value_is_named(town, links_of):
    before = links_of(town.build())
    town.way(1, 3, surface="sand")
    assert links_of(town.build(drop={"surface": "sand"})) == before
    assert checks_of(town.build(drop={"surface": "snad"})) == ["warning unused-setting"]


@pytest.mark.parametrize("name", ["edges", "streets", "links.old", "links_2020"])
def test_the_named_table_is_read_and_not_its_neighbour(tmp_path, name):
    decoy = links_table(pairs=[(1, 2), (2, 1)], length_m=metres)
    save_tables(
        tmp_path, nodes=nodes_table(), links=decoy, trips=decoy, **{name: links_table(length_m=metres)}
    )
    assert_is_the_town(build(tmp_path / f"{name}.csv"))
    assert tmp_path / "trips.csv" not in MapSource.at(tmp_path / f"{name}.csv").all_files()


def test_a_folder_with_two_tables_of_links_says_which_it_read(tmp_path):
    links = links_table(length_m=metres)
    save_tables(tmp_path, nodes=nodes_table(), links=links, edges=links)
    assert_is_the_town(build(tmp_path), checks=["warning skipped-files"])


@pytest.mark.parametrize("given", ["", "city_nodes.csv", "city_edges.csv"])
def test_tables_are_paired_by_their_names(tmp_path, given):
    save_tables(tmp_path, city_nodes=nodes_table(), city_edges=links_table(length_m=metres))
    assert_is_the_town(build(tmp_path / given))


def test_a_table_that_places_nothing_is_refused_by_its_name(tmp_path):
    shutil.copy(CASES / "maps/neighbour/bus_routes.geojson", tmp_path)
    with pytest.raises(InputError, match=r"streets\.csv: is not a map.*streets\.files\.nodes"):
        build(save_tables(tmp_path, streets=links_table()) / "streets.csv")


def test_a_table_with_only_the_coordinates_of_the_ends(tmp_path):
    ends = pl.DataFrame(
        [(*PLACES[a], *PLACES[b]) for a, b in SEGMENTS], ["x1", "y1", "x2", "y2"], orient="row"
    )
    assert_is_the_town(build(save_tables(tmp_path, roads=ends)), checks=["warning straight-streets"])


def test_ends_with_unknown_names_are_found_by_their_values(tmp_path):
    save_tables(tmp_path, nodes=nodes_table(), links=links_table(("von", "nach"), length_m=metres))
    assert_is_the_town(build(tmp_path), checks=["warning guessed-columns"])


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
@pytest.mark.parametrize("crs", [4326, 32632])
def test_geoparquet(tmp_path, encoding, crs):
    fields = {"oneway": [pair in ONE_WAY for pair in STREETS]}
    lines = gpd.GeoDataFrame(fields, geometry=[line(*pair) for pair in STREETS], crs=4326).to_crs(crs)
    lines.to_parquet(tmp_path / "lines.parquet", geometry_encoding=encoding)
    assert_is_the_town(build(tmp_path / "lines.parquet"))
    (tmp_path / "lines.parquet").write_bytes((tmp_path / "lines.parquet").read_bytes()[:-30])
    with pytest.raises(InputError, match=r"lines\.parquet: is damaged"):
        build(tmp_path / "lines.parquet")


def test_lines_as_postgis_exports_them(tmp_path):
    at = places(32632)

    def geom(a, b):
        drawn = shapely.set_srid(shapely.LineString([at[a], at[b]]), 32632)
        return shapely.to_wkb(drawn, hex=True, include_srid=True)

    assert_is_the_town(build(save_tables(tmp_path, ways=links_table(geom=geom))))


@pytest.mark.parametrize("key", ["edges", "links"])
@pytest.mark.parametrize("name", [int, lambda node: (node, "a")])
def test_node_link_json(tmp_path, key, name):
    document = nx.node_link_data(osmnx_graph(32632, name), edges=key)
    (tmp_path / "graph.json").write_text(json.dumps(document))
    assert_is_the_town(build(tmp_path / "graph.json"))
    (tmp_path / "graph.json").write_text(json.dumps({"nodes": document["nodes"]}))
    with pytest.raises(InputError, match="is not a graph in node-link form"):
        build(tmp_path / "graph.json")


def overture_segment(nodes, rules=None, road_class="residential", subtype="road"):
    fields = {"subtype": subtype, "class": road_class, "names": {"primary": "High Street"}, "connectors": []}
    geometry = shapely.LineString([PLACES[node] for node in nodes]).__geo_interface__
    return {"type": "Feature", "properties": fields | {"access_restrictions": rules}, "geometry": geometry}


def test_overture_rules_hold_where_and_for_whom_they_say(tmp_path):
    one_way = {"access_type": "denied", "when": {"heading": "backward"}}
    special = {
        (6, 10): [one_way, {"access_type": "allowed", "when": {"using": ["as_customer"]}}],
        (1, 2): [{"access_type": "denied", "when": {"mode": ["bicycle"]}}],
        (2, 3): [{"access_type": "denied"}, {"access_type": "allowed", "when": {"mode": ["car"]}}],
    }
    features = [overture_segment(pair, special.get(pair)) for pair in STREETS if pair not in ((6, 7), (7, 8))]
    features += [
        overture_segment((6, 7, 8), [one_way | {"between": [0, 0.5]}]),
        overture_segment((1, 6), [{"access_type": "allowed", "when": {"recognized": ["as_private"]}}]),
        overture_segment((6, 11), road_class="footway"),
        overture_segment((11, 16), road_class="unknown", subtype="rail"),
    ]
    (tmp_path / "segments.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    built = build(tmp_path / "segments.geojson")
    assert_is_the_town(built)
    assert set(built.network.street_name) == {"High Street"}


@pytest.mark.parametrize(
    ("name", "code", "lon", "lat", "sign"),
    [
        ("DHDN_SoldnerBerlin", 3068, 13.4, 52.5, 1),
        ("NAD83_UTM17N", 26917, -79.4, 43.7, 1),
        ("WGS84_UTM35S", 32735, 28.0, -26.2, 1),
        ("SA_Lo19", 2048, 18.4, -33.9, -1),
    ],
)
def test_matsim_names_of_systems(name, code, lon, lat, sign):
    ours, official = (
        pyproj.Transformer.from_crs(4326, crs, always_xy=True) for crs in (spell_crs(name), code)
    )
    expected = [sign * value for value in official.transform(lon, lat)]
    assert ours.transform(lon, lat) == pytest.approx(expected, abs=1)


def test_braces_in_a_path_break_no_reader(tmp_path, town):
    folder = tmp_path / "{city} {0} [a]"
    (folder / "{net}").mkdir(parents=True)
    save_tables(folder / "{net}", nodes=nodes_table(), links=links_table(length_m=metres))
    (folder / "{a}.xml").write_text(matsim("EPSG:32632"))
    nx.write_graphml(osmnx_graph(), folder / "{a}.graphml")
    lines = gpd.GeoDataFrame(geometry=[line(*pair) for pair in SEGMENTS], crs=4326)
    lines.to_parquet(folder / "{a}.parquet")
    for suffix in ("gpkg", "shp"):
        lines.to_file(tmp_path / f"plain.{suffix}")
    for path in list(tmp_path.glob("plain.*")):
        path.rename(folder / f"{{a}}{path.suffix}")
    for name in ("{net}", "{a}.xml", "{a}.graphml", "{a}.parquet", "{a}.gpkg", "{a}.shp"):
        assert segments_of(build(folder / name)).keys() == set(SEGMENTS)
    town.folder = folder
    assert town.build().network.node_count == 8
