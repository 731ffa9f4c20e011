"""Trip files as their publishers give them."""

import polars as pl
import pytest

from shareability.pipeline.preparation import load_trips
from shareability.streets.formats.prepared import read_network
from shareability.trips.read.reader import read_records
from shareability.trips.settings import TripSettings
from tests.trips.town import messages

GPS = ("pickup_lat", "pickup_lon", "dropoff_lat", "dropoff_lon")
# The data rows of each file, and one of them: its number, start, duration, place and passengers.
PINNED = {
    "chicago_taxi_tfx_sample.csv": (
        15_002,
        28,
        "2016-10-15 20:00:00",
        900,
        (41.952823, -87.653244, 41.920452, -87.679955),
        None,
    ),
    "debs2015_sorted_data_head.csv": (
        10_004,
        0,
        "2013-01-01 00:00:00",
        120,
        (40.716976, -73.956528, 40.715008, -73.96244),
        None,
    ),
    "foil2013_sample_trip_data_1.csv": (
        10_000,
        0,
        "2013-01-01 15:11:48",
        382,
        (40.757977, -73.978165, 40.751171, -73.989838),
        4,
    ),
    "green_tripdata_2015-04.csv": (
        999,
        0,
        "2015-04-01 00:00:00",
        495,
        (40.716824, -73.958817, 40.696007, -73.982971),
        1,
    ),
    "green_tripdata_2024-01.parquet": (56_551, 0, "2024-01-01 00:46:55", 690, ("236", "239"), 1),
    "no-dropoff-time_2016-02-08.csv.gz": (
        64_821,
        1,
        "2016-02-08 08:00:01",
        None,
        (40.767166, -73.962433, 40.760052, -73.969978),
        1,
    ),
    "tlc_2019-03_zone_ids_seaborn_raw.csv": (6_500, 0, "2019-03-23 20:21:09", 375, ("141", "233"), 1),
    "yellow_2015-12-01.csv.gz": (
        370_999,
        0,
        "2015-12-01 00:00:00",
        0,
        (40.762379, -73.972336, 40.745998, -73.993629),
        2,
    ),
    "yellow_tripdata_2009-03.csv": (
        998,
        0,
        "2009-03-26 15:30:14",
        211,
        (40.796382, -73.970709, 40.792058, -73.973602),
        1,
    ),
    "yellow_tripdata_2010-02.csv": (
        998,
        1,
        "2010-02-13 21:50:04",
        252,
        (40.757594, -73.970891, 40.761484, -73.962648),
        2,
    ),
    "yellow_tripdata_2011-03.csv": (
        998,
        0,
        "2011-03-12 23:13:52",
        263,
        (40.744395, -73.99635, 40.736777, -73.990414),
        3,
    ),
    "yellow_tripdata_2011-11.csv": (
        998,
        0,
        "2011-11-29 11:31:00",
        960,
        (40.751753, -73.977753, 40.779033, -73.96097),
        1,
    ),
    "yellow_tripdata_2014-05.csv": (
        998,
        1,
        "2014-05-31 17:07:00",
        720,
        (40.76012, -73.98704, 40.74561, -74.00555),
        2,
    ),
    "yellow_tripdata_2016-03.csv": (
        999,
        2,
        "2016-03-01 00:00:00",
        1866,
        (40.64481, -73.782021, 40.67577, -73.974541),
        2,
    ),
}


def test_every_file_is_pinned(data):
    assert {path.name for path in (data / "formats").iterdir()} == set(PINNED)


@pytest.mark.parametrize("name", PINNED)
def test_a_file_is_read_with_no_settings(data, name):
    rows, row, start, duration_s, place, passengers = PINNED[name]
    records, summary = read_records(data / "formats" / name, TripSettings())
    assert summary.rows_read == rows == records.height + sum(summary.dropped.values())
    assert records.height > 0.95 * rows
    trip = records.row(by_predicate=pl.col("row") == row, named=True)
    assert (str(trip["start"]), trip["duration_s"], trip.get("passengers")) == (start, duration_s, passengers)
    if len(place) == 4:
        assert [trip[role] for role in GPS] == pytest.approx(place, abs=1e-6)
    else:
        assert (trip["pickup_zone"], trip["dropoff_zone"]) == place
    assert summary.has_vehicles == name.startswith(("debs", "foil"))
    assert ("fare" in records.columns) == name.startswith(("chicago", "green", "tlc", "yellow"))
    of_meanings = {"unused-column", "implausible-trips", "empty-legs", "already-pooled"}
    assert not of_meanings & {check.id for check in summary.checks}


def test_chicago_writes_its_local_clock_as_unix_time_and_that_is_noticed(data):
    path = data / "formats/chicago_taxi_tfx_sample.csv"
    _, summary = read_records(path, TripSettings())
    assert summary.time_zone == "America/Chicago"
    assert "quarter hour" in messages(summary)[0]
    assert (summary.checks[1].id, summary.checks[1].level) == ("converted-times", "warning")
    records, summary = read_records(path, TripSettings(times_are_local=True))
    stated_hours = pl.read_csv(path, columns=["trip_start_hour"]).to_series().gather(records["row"])
    assert records["start"].dt.hour().to_list() == stated_hours.to_list()
    assert "converted-times" not in [check.id for check in summary.checks]


def test_the_raw_day_gives_the_reference_trips(data):
    network = read_network(data / "reference/network")
    reference = load_trips(data / "reference/trips.csv.gz", network).trips
    assert reference["row"].to_list() == list(range(283_435))
    ours = load_trips(data / "downloads/nyc-taxi-2015-12-01.tar.gz", network, TripSettings(fleet="yellow"))
    assert ours.cleaning["rows"].to_list() == [417_740, 46_741, 5_921, 97, 79_294, 1_752, 549, 283_386]
    # The reference was snapped on a flat map and not on the globe, which moves a few borderline ends.
    same = ["start", "duration_s", "origin", "destination"]
    assert ours.trips.join(reference, on=same, how="anti").height < 30


def test_the_zones_of_new_york_read_alike_from_both_formats(data):
    network = read_network(data / "reference/network")
    path = data / "formats/tlc_2019-03_zone_ids_seaborn_raw.csv"
    projected, in_degrees = (
        load_trips(path, network, TripSettings(zones=str(data / "maps" / name))).trips
        for name in ("taxi-zones-shapefile/taxi_zones.shp", "taxi-zones.geojson")
    )
    assert projected.height == pytest.approx(in_degrees.height, abs=5)
    assert projected.height == 4_877
    # The first trip of the file goes from Lenox Hill West to Turtle Bay.
    trip = projected.row(by_predicate=pl.col("row") == 0, named=True)
    assert 40.758 < network.lat[trip["origin"]] < 40.775
    assert 40.742 < network.lat[trip["destination"]] < 40.757
