import bz2

import pytest

from shareability.errors import InputError
from shareability.trips.read.reader import read_records
from shareability.trips.settings import TripSettings
from tests.trips.town import (
    HEADER,
    as_rows,
    found,
    load,
    make_trips,
    messages,
    place,
    steps,
    without_cabs,
    write,
)

TRIPS = make_trips()
ROWS = as_rows(TRIPS)
DAY = 18_831  # 2021-07-23, when Lisbon is an hour ahead of UTC.


def test_settings_override_names_by_name_or_position(tmp_path):
    path = write(tmp_path / "trips.csv", ROWS, ["a", "b", *HEADER[4:6], *HEADER[2:4], "Wagen Nr."])
    columns = {
        "pickup_time": "A",
        "dropoff_time": 2,
        "pickup_lat": 3,
        "pickup_lon": "4",
        "vehicle": "wagen nr",
    }
    assert found(load(path, columns=columns | {"dropoff_lat": 5, "dropoff_lon": 6})) == TRIPS


def test_foreign_names_are_told_by_content_with_a_warning(tmp_path):
    header = ["início", "fim", "lat partida", "lon partida", "lat chegada", "lon chegada", "carro"]
    loaded = load(write(tmp_path / "trips.csv", ROWS, header))
    assert found(loaded) == without_cabs(TRIPS)
    assert "'início' as pickup_time" in messages(loaded)[0]


def test_without_a_header_latitude_is_the_reading_that_is_on_land(tmp_path):
    rows = [[*row[:2], -122.4031, 37.7911, -122.4142, 37.7788] for row in ROWS]
    records, summary = read_records(write(tmp_path / "trips.csv", rows, None), TripSettings())
    assert records.select("pickup_lat", "dropoff_lon").row(0) == (37.7911, -122.4142)
    assert (summary.time_zone, summary.rows_read) == ("America/Los_Angeles", 30)


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        (None, [], "is empty"),
        (HEADER, [], "has no rows of trips"),
        ([*HEADER[:5], "fare", "cab"], ROWS, "no column for dropoff_lon.*'fare'.*trips.columns.dropoff_lon"),
        (HEADER, [[*row[:3], "(9.15)", *row[4:]] for row in ROWS], r"'\(9.15\)', which is not a number"),
        (HEADER[2:], [row[2:] for row in ROWS], "no column of pickup times"),
        (HEADER[:2], [row[:2] for row in ROWS], "where trips start and end"),
        (HEADER, [[row[0][:10], *row[1:]] for row in ROWS], "'2021-07-23', which is not a date with a time"),
        (HEADER, [[42, *row[1:]] for row in ROWS], "'42', which is not a date"),
        (HEADER, [[row[0], "soon", *row[2:]] for row in ROWS], "'soon', which is not a date"),
        ([*HEADER[:6], "start_lat"], ROWS, "both 'pickup_lat' and 'start_lat'"),
        (
            ["time", "duration", *HEADER[2:]],
            [[row[0], 12, *row[2:]] for row in ROWS],
            "does not say its unit",
        ),
        (HEADER, [[*row[:2], 4288000.5, 486000.5, *row[4:]] for row in ROWS], "not in degrees"),
        (HEADER, [[*row[:2], -122.4, 37.7, -122.4, 37.8, "a"] for row in ROWS], "look swapped"),
        (HEADER, [[*row[:2], row[3], row[2], row[5], row[4], "a"] for row in ROWS], "near the map.*swapped"),
        (HEADER, [[*row[:2], 48.1, 11.5, 48.2, 11.6, "a"] for row in ROWS], "near the map.*same city"),
        (HEADER, [[*row[:2], 0, 0, 0, 0, "a"] for row in ROWS], "an end has no location: 30"),
        (HEADER, [[row[1], row[0], *row[2:]] for row in ROWS], "minimum duration: 30"),
        (None, [[*row[:2], 41.0101, 28.9651, 41.0201, 28.9751] for row in ROWS], "which is the latitude"),
        (["time", "origin", "destination"], [[row[0], 1, 2] for row in ROWS], "IDs like 100, 101"),
        (["time", "PULocationID", "DOLocationID"], [[row[0], 1, 2] for row in ROWS], "Set trips.zones"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(tmp_path, header, rows, message):
    with pytest.raises(InputError, match=rf"trips\.csv.*{message}"):
        load(write(tmp_path / "trips.csv", rows, header))


def test_a_stated_column_must_exist(tmp_path):
    with pytest.raises(InputError, match=r"no column 'driver', which trips\.columns\.vehicle names"):
        load(write(tmp_path / "trips.csv", ROWS), columns={"vehicle": "driver"})


def test_an_empty_file_among_others_is_reported(tmp_path):
    loaded = load([write(tmp_path / "a.csv", ROWS), write(tmp_path / "b.csv", [], None)])
    assert found(loaded) == TRIPS
    assert "b.csv" in messages(loaded)[0]


def test_merged_fleets_each_have_their_own_columns(tmp_path):
    rows = []
    for at, (row, trip) in enumerate(zip(ROWS, TRIPS, strict=True)):
        pickup, dropoff = place(trip[2])[::-1], place(trip[3])[::-1]
        yellow = ["yellow", 1, *row[:2], 2, 1.5, *pickup, 1, "N", *dropoff, *[0] * 8]
        green = ["green", 2, *row[:2], "N", 1, *pickup, *dropoff, 5, *[0] * 11]
        rows.append(yellow if at % 3 else green)
    path = write(tmp_path / "part.csv", rows, None)
    assert found(load(path)) == without_cabs(TRIPS)
    assert load(path).trips["passengers"].to_list() == [5, 2, 2] * 10
    assert steps(load(path, fleet="Green")) == {"rows read": 30, "of another fleet": 20, "trips kept": 10}
    with pytest.raises(InputError, match=r"fleet 'black'.*'green', 'yellow'"):
        load(path, fleet="black")


def archive_day(path, reorder=lambda row: row):
    lines = []
    for at, (start, seconds, origin, destination, _) in enumerate(TRIPS):
        unix = DAY * 86_400 + start.hour * 3600 + start.minute * 60 + start.second
        lines.append(
            ",".join(map(str, reorder([at % 4, unix, unix + seconds, origin + 100, destination + 100])))
        )
    path.write_bytes(bz2.compress("\n".join(lines).encode()))
    return path


def test_the_2011_archive_counts_on_the_local_clock_and_begins_with_the_driver(tmp_path):
    loaded = load(archive_day(tmp_path / f"nytrips_{DAY}.bz2"), time_zone="America/New_York")
    assert found(loaded) == [(*trip[:4], str(at % 4)) for at, trip in enumerate(TRIPS)]
    assert loaded.checks == []


def test_another_file_of_that_shape_has_true_unix_times(tmp_path):
    path = archive_day(tmp_path / "trips.bz2")
    assert (found(load(path))[0][0] - TRIPS[0][0]).total_seconds() == 3600
    with pytest.raises(InputError, match=r"Set trips\.time_zone"):
        read_records(path, TripSettings())


@pytest.mark.parametrize(
    ("day", "order"),
    [(DAY, [0, 3, 4, 1, 2]), (DAY, [0, 2, 1, 3, 4]), (DAY, [1, 2, 3, 4]), (14_975, range(5))],
)
def test_an_archive_day_in_another_layout_is_refused(tmp_path, day, order):
    path = archive_day(tmp_path / f"nytrips_{day}.bz2", lambda row: [row[at] for at in order])
    with pytest.raises(InputError, match="should hold driver,start,end,start_node,end_node"):
        load(path)
