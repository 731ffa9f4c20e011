"""The reading is data: it lists every column, and as config it gives the same trips without a guess."""

import json
import shutil
from pathlib import Path

import pytest
import yaml
from typer.testing import CliRunner

from shareability.cli import app
from shareability.config import Config
from shareability.errors import InputError
from shareability.streets.formats.prepared import read_network
from shareability.trips.read.describing import common_config
from shareability.trips.read.reader import read_records
from shareability.trips.settings import TripSettings
from tests.trips.test_roles import ROWS, TRIPS, with_column
from tests.trips.town import HEADER, TOWN, as_rows, found, load, without_cabs, write

CASES = Path(__file__).parents[1] / "cases"
GRID = read_network(CASES / "grid")
GUESSES = {"guessed-columns", "guessed-dates", "assumed-crs", "unused-setting"}


def assert_reads_alike_when_stated(path, network=None, **settings):
    records, summary = read_records(path, TripSettings(**settings), network=network)
    config = yaml.safe_load(yaml.safe_dump(common_config(summary.formats)))
    assert config["detect"] is False
    again, stated = read_records(path, TripSettings(**config), network=network)
    assert again.equals(records)
    assert not GUESSES & {check.id for check in stated.checks}


@pytest.mark.parametrize(
    "name",
    [
        *("am-pm-column.csv", "booked-ahead.csv", "cancelled.csv", "dates-1904.xlsx", "dotted-date.csv"),
        *("empty-legs.csv", "gps-trace.csv", "hour-rounded-with-duration.csv", "mds-trips.json"),
        *("microdegrees.csv", "porto-missing-data.csv", "serial-dates.csv", "trip-counts.csv"),
        *("twelve-hour-clock.csv", "wkt-points.csv", "zone-column.csv"),
    ],
)
def test_a_case_reads_alike_when_stated(name):
    assert_reads_alike_when_stated(CASES / name, GRID)


def test_zones_periods_parts_and_guesses_read_alike_when_stated(tmp_path):
    assert_reads_alike_when_stated(CASES / "centroids-with-zones.csv", zones=str(CASES / "zones.geojson"))
    short_years = as_rows(TRIPS, lambda moment: f"{moment:%m/%d/%y %H:%M:%S}")
    for rows, header in [
        (short_years, None),
        ([[*row, "done", at % 2] for at, row in enumerate(ROWS)], [*HEADER, "status", "cancelled"]),
        ([["07:00", "09:00", 1, 2, 30]], ["start_time", "end_time", "origin", "destination", "trips"]),
        ([["2021-07-23", 7, 1, 2, 30]], ["date", "hour", "origin", "destination", "trips"]),
    ]:
        assert_reads_alike_when_stated(write(tmp_path / "trips.csv", rows, header), TOWN)


@pytest.mark.parametrize(
    "name",
    [
        *("formats/debs2015_sorted_data_head.csv", "formats/chicago_taxi_tfx_sample.csv"),
        *("formats/green_tripdata_2015-04.csv", "samples/cabspotting"),
    ],
)
def test_a_published_file_reads_alike_when_stated(data, name):
    assert_reads_alike_when_stated(data / name)


def test_a_part_without_trips_is_passed_over_when_stated(tmp_path):
    document = {"cabs": [{"seats": 4}], "trips": [dict(zip(HEADER, row, strict=True)) for row in ROWS]}
    (tmp_path / "trips.json").write_text(json.dumps(document))
    assert_reads_alike_when_stated(tmp_path / "trips.json")


@pytest.mark.parametrize(("detect", "recorded"), [(True, True), (False, False)])
def test_stating_the_reading_does_not_put_recorded_fares_before_a_tariff(detect, recorded):
    trips = {"detect": detect, "columns": {"fare": "fare"}}
    config = Config(trips=trips, fares={"base": 2, "value_of_time": 10})
    assert config.fare_rules().recorded == recorded


def test_with_a_stated_reading_nothing_else_is_read(tmp_path):
    path = with_column(tmp_path, "status", ["cancelled", "done"])
    columns = {role: role for role in HEADER[:6]}
    loaded = load(path, detect=False, columns=columns)
    assert found(loaded) == without_cabs(TRIPS)
    assert ["'status' was not used" in check.message for check in loaded.checks] == [True]
    with pytest.raises(InputError, match="has no column for dropoff_lon"):
        load(path, detect=False, columns=columns | {"dropoff_lon": None})


def test_every_column_is_listed_with_its_role_and_unit(tmp_path):
    rows = [[row[0], 7, *row[2:6], "card"] for row in ROWS]
    path = write(tmp_path / "trips.csv", rows, ["begin", "trip_minutes", *HEADER[2:6], "paid_by"])
    (file_format,) = load(path).summary.formats
    assert [(column.name, column.role, column.unit) for column in file_format.reading] == [
        ("begin", "pickup_time", "date and time"),
        ("trip_minutes", "duration_min", "minutes"),
        *((name, name, "degrees") for name in HEADER[2:6]),
        ("paid_by", None, None),
    ]


def test_files_with_different_columns_are_still_detected(tmp_path):
    paths = [
        write(tmp_path / "a.csv", ROWS[:9]),
        write(tmp_path / "b.csv", ROWS[9:], ["start", "end", *HEADER[2:]]),
    ]
    config = common_config(load(paths).summary.formats)
    assert found(load(paths, **config)) == TRIPS


def test_the_date_the_header_and_the_separator_can_be_stated(tmp_path):
    path = tmp_path / "2020-01-01.txt"
    path.write_text("1;2;3\n08:00:07;100;135\n")
    columns = {"pickup_time": 1, "pickup_node": 2, "dropoff_node": 3}
    loaded = load(path, header=True, separator=";", date="2021-07-23", columns=columns)
    assert (str(loaded.trips["start"].item()), loaded.cleaning["rows"].to_list()) == (
        "2021-07-23 08:00:07",
        [1, 1],
    )


def invoke(*words):
    return CliRunner().invoke(app, list(map(str, words)))


def test_inspect_shows_the_reading_and_writes_it_as_a_config(tmp_path):
    trips, config = shutil.copy(CASES / "empty-legs.csv", tmp_path), tmp_path / "reading.yaml"
    words = ["inspect", trips, "--network", CASES / "grid"]
    shown = " ".join(invoke(*words, "--write-config", config).stdout.split())
    assert ("7 occupied occupied" in shown, "Columns of the links" in shown) == (True, True)
    stated = yaml.safe_load(config.read_text(encoding="utf-8"))
    assert (stated["trips"]["detect"], stated["streets"]["detect"]) == (False, False)
    detected, again = (
        json.loads(invoke(*words, *more, "--json").stdout) for more in ([], ["--configfile", config])
    )
    assert again["cleaning"] == detected["cleaning"]
    assert (again["checks"], again["map"]["columns"]) == (detected["checks"], detected["map"]["columns"])
    assert "is one of the inputs" in str(invoke(*words, "--write-config", trips).exception)
