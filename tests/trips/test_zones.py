import json
import shutil
from collections import Counter

import numpy as np
import pyproj
import pytest
import shapely
from pyogrio import raw

from shareability.errors import InputError
from shareability.trips import reasons
from shareability.trips.read.reader import read_records
from shareability.trips.settings import TripSettings
from tests.trips.town import SIDE, SOUTH, STEP, WEST, load, make_trips, messages, steps, write

# Zone 1 is the town's first and third rows of nodes, zone 2 its last row, and zone 3 lies outside it.
ROWS_OF_ZONES = [(1, 0), (1, 2), (2, 5), (3, 9)]
TO_METRES = pyproj.Transformer.from_crs(4326, 3763, always_xy=True).transform


def ring(row, project=lambda lon, lat: (lon, lat)):
    south, north, west, east = (
        SOUTH + (row - 0.4) * STEP,
        SOUTH + (row + 0.4) * STEP,
        WEST - STEP,
        WEST + 0.02,
    )
    return [
        project(*xy) for xy in [(west, south), (west, north), (east, north), (east, south), (west, south)]
    ]


def write_geojson(path, field="LocationID", project=lambda lon, lat: (lon, lat), **extra):
    features = [
        {
            "properties": {"OBJECTID": at, field: zone},
            "geometry": {"type": "Polygon", "coordinates": [ring(row, project)]},
        }
        for at, (zone, row) in enumerate(ROWS_OF_ZONES)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features, **extra}))
    return str(path)


def write_shapefile(folder):
    folder.mkdir()
    outlines = shapely.to_wkb([shapely.Polygon(ring(row, TO_METRES)) for _, row in ROWS_OF_ZONES])
    ids = np.array([zone for zone, _ in ROWS_OF_ZONES])
    raw.write(
        str(folder / "zones.shp"), outlines, [ids], ["zone_id"], geometry_type="Polygon", crs="EPSG:3763"
    )
    (folder / "zones.prj").write_text(pyproj.CRS(3763).to_wkt("WKT1_ESRI"))
    return folder


@pytest.fixture
def trips(tmp_path):
    ends = [("01", "2.0")] * 600 + [(1, 3), (264, 2), (1, "")]
    rows = [[trip[0], *zones] for trip, zones in zip(make_trips(603), ends, strict=True)]
    return write(tmp_path / "trips.csv", rows, ["pickup_datetime", "PULocationID", "DOLocationID"])


def test_ends_spread_evenly_over_the_intersections_of_their_zone(tmp_path, trips):
    zones = write_geojson(tmp_path / "zones.geojson")
    loaded = load(trips, zones=zones)
    origins = Counter(loaded.trips["origin"])
    assert set(origins) == {*range(SIDE), *range(2 * SIDE, 3 * SIDE)}
    assert 25 < min(origins.values()) <= max(origins.values()) < 75
    assert set(loaded.trips["destination"]) == set(range(5 * SIDE, 6 * SIDE))
    assert loaded.trips.n_unique(["origin", "destination"]) > 65
    assert [steps(loaded)[each] for each in (reasons.NO_PLACE, reasons.UNKNOWN_ZONE, reasons.EMPTY_ZONE)] == [
        1
    ] * 3
    assert any("approximate" in warning for warning in messages(loaded))
    assert load(trips, zones=zones).trips.equals(loaded.trips)
    assert not load(trips, zones=zones, seed=1).trips.equals(loaded.trips)


def test_shapes_give_the_area_and_the_time_zone(tmp_path, trips):
    _, summary = read_records(trips, TripSettings(zones=write_geojson(tmp_path / "zones.geojson")))
    assert summary.time_zone == "Europe/Lisbon"
    assert summary.area == pytest.approx((WEST - STEP, SOUTH - 0.4 * STEP, WEST + 0.02, SOUTH + 5.4 * STEP))


def test_every_form_of_the_shapes_places_trips_alike(tmp_path, trips):
    expected = load(trips, zones=write_geojson(tmp_path / "zones.geojson")).trips
    folder = write_shapefile(tmp_path / "shapes")
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3763"}}
    for zones in (
        folder,
        folder / "zones.shp",
        shutil.make_archive(tmp_path / "packed", "zip", folder),
        write_geojson(tmp_path / "metres.json", project=TO_METRES, crs=crs),
    ):
        assert load(trips, zones=str(zones)).trips.equals(expected)


def test_an_unclear_id_field_must_be_named(tmp_path, trips):
    zones = write_geojson(tmp_path / "zones.geojson", field="bairro")
    with pytest.raises(InputError, match=r"zone_id_field to one of \['OBJECTID', 'bairro'\]"):
        load(trips, zones=zones)
    assert load(trips, zones=zones, zone_id_field="Bairro").trips.height == 600


@pytest.mark.parametrize(
    ("part", "length", "message"),
    [
        ("prj", 0, "not in degrees"),
        ("prj", 30, "not known"),
        ("shp", 372, "cut short"),
        ("dbf", 70, "not valid"),
    ],
)
def test_a_damaged_shapefile_is_refused(tmp_path, trips, part, length, message):
    path = write_shapefile(tmp_path / "shapes") / f"zones.{part}"
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(InputError, match=message):
        load(trips, zones=str(path.parent))


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"features": [1]}', '{"geometry": {"type": "Polygon"}}'])
def test_other_json_is_refused(tmp_path, trips, text):
    (tmp_path / "zones.json").write_text(text)
    with pytest.raises(InputError, match=r"zones\.json"):
        load(trips, zones=str(tmp_path / "zones.json"))


def test_a_map_that_covers_a_corner_of_the_zones_is_named(tmp_path, trips):
    zones = write_geojson(tmp_path / "zones.geojson")
    assert not any("covers under half" in message for message in messages(load(trips, zones=zones)))
    wide = write_geojson(tmp_path / "wide.geojson", project=lambda lon, lat: (lon + (lon > WEST), lat))
    assert any("covers under half" in message for message in messages(load(trips, zones=wide)))


def test_removing_a_row_moves_no_other_trip_and_identical_rows_are_drawn_apart(tmp_path):
    settings = {"zones": write_geojson(tmp_path / "zones.geojson"), "spread_starts": 3600}
    header = ["pickup_datetime", "PULocationID", "DOLocationID"]
    rows = [["2021-07-23 07:00:00", 2, 1], *[["2021-07-23 08:00:00", 1, 2]] * 40]
    whole, shorter = (
        load(write(tmp_path / "trips.csv", some, header), **settings).trips.drop("row")
        for some in (rows, rows[1:])
    )
    assert whole[1:].equals(shorter)
    assert shorter["start"].n_unique() > 15
    assert shorter.n_unique(["origin", "destination"]) > 20
