"""Geometries in a cell, projected coordinates, frames in memory, and the fit to the map."""

import json
from dataclasses import replace

import geopandas
import numpy as np
import polars as pl
import pyproj
import pytest
import shapely

from shareability.errors import InputError
from shareability.geo.crs import gcj_02_shift
from shareability.geo.distances import LocalPlane
from shareability.streets.network import StreetGraph
from tests.trips.town import HEADER, TOWN, as_rows, found, levels, load, make_trips, place, steps, write

TRIPS = make_trips()
ROWS = as_rows(TRIPS)
TO_METRES = pyproj.Transformer.from_crs(4326, 3763, always_xy=True).transform
ENDS = [[place(node)[::-1] for node in trip[2:4]] for trip in TRIPS]
METRES = [[TO_METRES(*end) for end in ends] for ends in ENDS]
POINTS = {
    "wkt": lambda x, y: f"point({x} {y})",
    "wkt with height": lambda x, y: f"POINT Z ({x} {y} 12.5)",
    "wkb": lambda x, y: shapely.Point(x, y).wkb_hex,
    "geojson": lambda x, y: json.dumps({"type": "Point", "coordinates": [x, y]}),
    "list": lambda x, y: f"[{x}, {y}]",
    "latitude first": lambda x, y: f"({y}, {x})",
    "bare": lambda x, y: f"{y},{x}",
    "extended wkt": lambda x, y: "SRID=3763;POINT({} {})".format(*TO_METRES(x, y)),
}
LINES = {
    "wkt": lambda points: shapely.LineString(points).wkt,
    "in parts": lambda points: shapely.MultiLineString([points[:2], points[1:]]).wkt,
    "geojson": lambda points: shapely.to_geojson(shapely.LineString(points)),
    "list": json.dumps,
    "with times": lambda points: json.dumps([[*point, 1627000000.5] for point in points]),
    "tuples": lambda points: str([point[::-1] for point in points]),
}


def table(**places):
    return pl.DataFrame(
        {"pickup_time": [trip[0] for trip in TRIPS], "trip_seconds": [trip[1] for trip in TRIPS]}
        | {"cab": [trip[4] for trip in TRIPS], **places}
    )


def saved(path, frame):
    frame.write_csv(path / "trips.csv")
    return path / "trips.csv"


def projected():
    (x0, y0), (x1, y1) = np.transpose(METRES, (1, 2, 0))
    return table(from_x=x0, from_y=y0, to_x=x1, to_y=y1)


@pytest.mark.parametrize("form", POINTS)
def test_a_point_in_a_cell(tmp_path, form):
    origin, destination = ([POINTS[form](*ends[side]) for ends in ENDS] for side in (0, 1))
    loaded = load(saved(tmp_path, table(destination=destination, origin=origin)))
    assert (found(loaded), loaded.checks) == (TRIPS, [])


@pytest.mark.parametrize("form", LINES)
def test_a_route_in_a_cell(tmp_path, form):
    routes = [LINES[form]([first, (-9.155, 38.725), last]) for first, last in ENDS]
    loaded = load(saved(tmp_path, table(geometry=["[]", routes[1][:-9], *routes[2:]])))
    assert (found(loaded), steps(loaded)["an end has no location"]) == (TRIPS[2:], 2)


def test_projected_coordinates_take_the_setting_or_the_maps_system(tmp_path):
    path = saved(tmp_path, projected())
    assert (found(load(path, crs=3763)), load(path, crs=3763).checks) == (TRIPS, [])
    by_map = load(path, replace(TOWN, crs="EPSG:3763"))
    assert (found(by_map), levels(by_map)) == (TRIPS, {"assumed-crs": "note"})
    for network in (TOWN, replace(TOWN, crs="EPSG:32629")):
        with pytest.raises(InputError, match=r"--crs.*would put the trips on the map.*EPSG:3763"):
            load(path, network)


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
def test_geoparquet_states_its_system(tmp_path, encoding):
    lines = geopandas.GeoDataFrame(
        table().to_dict(as_series=False), geometry=shapely.linestrings(METRES), crs=3763
    )
    lines.to_parquet(tmp_path / "trips.parquet", geometry_encoding=encoding)
    loaded = load(tmp_path / "trips.parquet")
    assert (found(loaded), loaded.checks) == (TRIPS, [])


@pytest.mark.parametrize("name", ["trips.gpkg", "trips.geojson", "trips.json", "trips.shp"])
def test_the_lines_of_a_gis_file_are_trips(tmp_path, name):
    fields = table().rename({"pickup_time": "start_time", "trip_seconds": "duration_s"})
    fields = fields.with_columns(pl.col("start_time").cast(pl.String)).to_dict(as_series=False)
    geopandas.GeoDataFrame(fields, geometry=shapely.linestrings(METRES), crs=3763).to_file(tmp_path / name)
    loaded = load(tmp_path / name)
    assert (found(loaded), loaded.checks) == (TRIPS, [])


@pytest.mark.parametrize("by_line", [False, True])
def test_json_records_are_trips_whatever_keys_each_has(tmp_path, by_line):
    records = [
        row
        | {
            "origin": {"type": "Point", "coordinates": first},
            "destination": {"type": "Point", "coordinates": last},
        }
        for row, (first, last) in zip(table().to_dicts(), ENDS, strict=True)
    ]
    del records[0]["origin"]
    lines = [json.dumps(record, default=str) for record in records]
    text = "\n".join(lines) if by_line else f"[{','.join(lines)}]"
    (tmp_path / "trips.json").write_text(text)
    loaded = load(tmp_path / "trips.json")
    assert (found(loaded), steps(loaded)["an end has no location"]) == (TRIPS[1:], 1)
    (tmp_path / "trips.json").write_text(text[:-30])
    with pytest.raises(InputError, match=r"trips\.json: is damaged or cut short"):
        load(tmp_path / "trips.json")


def test_frames_are_read_like_files_and_left_alone():
    plain = pl.DataFrame(ROWS, HEADER, orient="row")
    origins, destinations = (
        geopandas.GeoSeries(shapely.points(each), crs=3763) for each in np.swapaxes(METRES, 0, 1)
    )
    shaped = geopandas.GeoDataFrame(
        table().to_dict(as_series=False) | {"dropoff": destinations}, geometry=origins
    )
    shaped["pickup_time"] = shaped["pickup_time"].dt.tz_localize("Europe/Lisbon")
    indexed, before = shaped.set_index("pickup_time"), shaped.copy()
    for frame in (
        plain,
        plain.lazy(),
        shaped,
        indexed,
        table(route=[list(map(list, ends)) for ends in ENDS]),
    ):
        loaded = load(frame)
        assert (found(loaded), loaded.checks) == (TRIPS, [])
    assert shaped.equals(before)
    with pytest.raises(InputError, match="the frame: has no column for dropoff_lon"):
        load(plain.drop("dropoff_lon"))


def test_a_node_that_the_map_left_out_is_not_called_unknown(tmp_path):
    rows = [[row[0], 100, end] for row, end in zip(ROWS, [101] * 28 + [7, 8], strict=True)]
    path = write(tmp_path / "trips.csv", rows, ["time", "origin", "destination"])
    counted = steps(load(path, replace(TOWN, left_out_ids=pl.Series(["7"]))))
    assert counted["an end is a node outside the largest component or the study area"] == 1
    assert counted["an end is not a node of the network"] == 1


def city_in_china(draw, side=16):
    """Blocks of uneven size, and 300 trips along their streets with a GPS that is 8 m off."""
    east, north = np.meshgrid(*np.cumsum(draw.uniform(80, 260, (2, side)), axis=1))
    plane, nodes = LocalPlane(30.65, 104.06), np.column_stack((east.ravel(), north.ravel()))
    number = np.arange(side**2, dtype=np.int32).reshape(side, side)
    source = np.concatenate((number[:, :-1].ravel(), number[:-1].ravel()))
    target = np.concatenate((number[:, 1:].ravel(), number[1:].ravel()))
    network = StreetGraph(
        pl.Series(number.ravel()), *plane.degrees(nodes), source, target, np.ones(len(source))
    )
    street, along = draw.integers(len(source), size=600), draw.uniform(0, 0.4, (600, 1))
    ends = nodes[source[street]] * (1 - along) + nodes[target[street]] * along + draw.normal(0, 8, (600, 2))
    return network, *plane.degrees(ends)


def trips_at(lat, lon):
    times = [trip[0] for trip in make_trips(len(lat) // 2)]
    return pl.DataFrame(
        {"time": times, "o_lat": lat[::2], "o_lon": lon[::2], "d_lat": lat[1::2], "d_lon": lon[1::2]}
    )


@pytest.mark.parametrize("seed", range(3))
def test_gcj_02_is_noticed_and_undone(seed):
    network, lat, lon = city_in_china(np.random.default_rng(seed))
    true = load(trips_at(lat, lon), network)
    assert "warning" not in levels(true).values()
    north, east = gcj_02_shift(lat, lon)
    shifted = trips_at(lat + north, lon + east)
    assert any("set --crs GCJ-02" in check.message for check in load(shifted, network).checks)
    assert load(shifted, network, crs="gcj02").trips.equals(true.trips)


@pytest.mark.parametrize("ends", [16, 40, 600])
def test_ends_that_lie_anywhere_are_not_called_shifted(ends):
    draw = np.random.default_rng(ends)
    network, lat, lon = city_in_china(draw)
    anywhere = (draw.uniform(axis.min(), axis.max(), ends) for axis in (lat, lon))
    assert "off-map" not in levels(load(trips_at(*anywhere), network))


def test_trips_that_use_all_intersections_are_no_centroids(tmp_path):
    assert load(write(tmp_path / "trips.csv", as_rows(make_trips(600)))).checks == []
