"""Names decide what a column is, as they would for a person."""

import datetime

import pytest

from shareability.errors import InputError
from tests.trips.town import HEADER, as_rows, found, levels, load, make_trips, steps, without_cabs, write

TRIPS = make_trips()
ROWS = as_rows(TRIPS)


def earlier(trip, minutes):
    return trip[0] - datetime.timedelta(minutes=minutes)


def with_column(path, name, values):
    rows = [[*row, values[at % len(values)]] for at, row in enumerate(ROWS)]
    return write(path / "trips.csv", rows, [*HEADER, name])


@pytest.mark.parametrize(
    "header",
    [
        "t_start t_end o_lat o_lng d_lat d_lng CarNo",
        "time0 time1 lat0 lon0 lat1 lon1 plate",
        "rides.begin_at rides.finish_at rides.src_lat rides.src_lon rides.dst_lat rides.dst_lon rides.veh_id",
        "start.time end.time start.lat start.lon end.lat end.lon vehicle.id",
        "CustomerPickupTime CustomerDropOffTime RiderPickupLat RiderPickupLng RiderDropoffLat "
        "RiderDropoffLng Taxi",
        "timestamp completed_at lat lon dest_lat dest_lon cab",
        "ON_TIME OFF_TIME ON_LAT ON_LON OFF_LAT OFF_LON CAR_ID",
        "began completed start_lat start_lon end_lat end_lon cab",
        "start end start_y start_x end_y end_x cab",
    ],
)
def test_the_order_of_columns_does_not_matter(tmp_path, header):
    loaded = load(write(tmp_path / "trips.csv", [row[::-1] for row in ROWS], header.split()[::-1]))
    assert (found(loaded), loaded.checks) == (TRIPS, [])


@pytest.mark.parametrize(
    "names",
    [
        "requested_at arrived_at picked_up_at dropped_off_at",
        "request_datetime on_scene_datetime pickup_datetime dropoff_datetime",
        "order_time driver_arrival_time start_time end_time",
        "created_at arrival_time pickup_time finish_time",
        "booking_time start_time boarding_time alighting_time",
    ],
)
def test_of_several_events_the_pickup_and_the_dropoff_are_taken(tmp_path, names):
    rows = [[earlier(trip, 9), earlier(trip, 2), *row] for trip, row in zip(TRIPS, ROWS, strict=True)]
    assert found(load(write(tmp_path / "trips.csv", rows, [*names.split(), *HEADER[2:]]))) == TRIPS


def test_a_drivers_arrival_is_no_dropoff(tmp_path):
    rows = [[row[0], earlier(trip, 2), *row[2:]] for trip, row in zip(TRIPS, ROWS, strict=True)]
    loaded = load(write(tmp_path / "trips.csv", rows, ["pickup_time", "arrived_at", *HEADER[2:]]))
    assert [trip[:2] for trip in found(loaded)] == [(trip[0], None) for trip in TRIPS]


def test_two_times_of_equal_merit_are_asked_about(tmp_path):
    rows = [[earlier(trip, 9), *row] for trip, row in zip(TRIPS, ROWS, strict=True)]
    with pytest.raises(InputError, match="both 'start_time' and 'departure_time' could be pickup_time"):
        load(write(tmp_path / "trips.csv", rows, ["start_time", "departure_time", *HEADER[1:]]))


def test_the_only_times_are_no_pickups_if_named_as_arrivals(tmp_path):
    with pytest.raises(InputError, match="no column of pickup times"):
        load(write(tmp_path / "trips.csv", [row[1:] for row in ROWS], ["llegada", *HEADER[2:]]))


def test_guessed_columns_are_put_in_order_by_their_hints_and_content(tmp_path):
    header = ["b", "a", "Breite Ziel", "Länge Ziel", "Breite Abfahrt", "Länge Abfahrt"]
    loaded = load(write(tmp_path / "trips.csv", [[r[1], r[0], *r[4:6], *r[2:4]] for r in ROWS], header))
    assert (found(loaded), levels(loaded)) == (without_cabs(TRIPS), {"guessed-columns": "warning"})


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Trip Status", ["COMPLETED", "Cancelled by Driver", "No Driver Found"]),
        ("status", ["finished", "rider_canceled", "no-show"]),
        ("is_cancelled", ["0", "1", "1.0"]),
        ("completed", ["True", "False", "false"]),
        ("cancelled_at", ["", "2021-07-23 08:00:00", "2021-07-23 09:00:00"]),
        ("order_state", ["done", "Incomplete", "unfulfilled"]),
    ],
)
def test_trips_that_did_not_take_place_are_counted_out(tmp_path, name, values):
    loaded = load(with_column(tmp_path, name, values))
    assert (found(loaded), levels(loaded)) == (TRIPS[::3], {"not-completed": "note"})
    assert steps(loaded)["cancelled or not completed"] == 20


def test_a_status_in_codes_is_named_until_it_is_explained(tmp_path):
    path = with_column(tmp_path, "status", [4, 7])
    assert (found(load(path)), levels(load(path))) == (TRIPS, {"unused-column": "warning"})
    assert found(load(path, completed=4)) == TRIPS[::2]
    assert load(with_column(tmp_path, "status", ["completed"])).checks == []


def test_cars_and_taxis_are_kept(tmp_path):
    path = with_column(
        tmp_path, "mode", ["Taxi", "walk-pt-walk", "walk-car-walk", "bike", "drt", "school bus"]
    )
    assert (found(load(path)), levels(load(path))) == (TRIPS[::2], {"other-modes": "note"})
    assert found(load(path, modes=["bike"])) == TRIPS[3::6]
    assert levels(load(with_column(tmp_path, "mode", [1, 2]))) == {"unused-column": "warning"}


def test_a_count_of_trips_is_named(tmp_path):
    assert levels(load(with_column(tmp_path, "n_trips", [1, 12]))) == {"unused-column": "warning"}
    assert load(with_column(tmp_path, "n_trips", [1])).checks == []


@pytest.mark.parametrize(
    "setting",
    [{"fleet": "yellow"}, {"modes": "car"}, {"completed": "ok"}, {"crs": 3763}, {"traces": {"max_gap_s": 5}}],
)
def test_a_setting_without_effect_is_named(tmp_path, setting):
    assert levels(load(write(tmp_path / "trips.csv", ROWS), **setting)) == {"unused-setting": "warning"}


def test_a_very_long_line_is_named_as_such(tmp_path, monkeypatch):
    monkeypatch.setattr("shareability.files.text.BLOCK_BYTES", 2**20)
    with pytest.raises(InputError, match="has a line of more than 1 MB"):
        load(write(tmp_path / "trips.csv", [["1" * 3_000_000]]))


def test_every_column_of_statuses_counts_and_a_state_on_the_map_is_none(tmp_path):
    extras = [["0", "done", "TX"], ["1", "done", "TX"], ["0", "no show", "NM"]]
    rows = [[*row, *extras[at % 3]] for at, row in enumerate(ROWS)]
    loaded = load(write(tmp_path / "trips.csv", rows, [*HEADER, "cancelled", "status", "state"]))
    assert (found(loaded), levels(loaded)) == (TRIPS[::3], {"not-completed": "note"})


def test_pickups_in_seconds_are_not_mixed_with_dated_arrivals(tmp_path):
    rows = [[100 * at + 7, *row[1:]] for at, row in enumerate(ROWS)]
    loaded = load(write(tmp_path / "trips.csv", rows, ["treq", "tarr", *HEADER[2:]]))
    assert loaded.trips["start_s"].diff().drop_nulls().to_list() == [100] * 29
    assert levels(loaded) == {"no-date": "note"}
    rows[-1][1] = "2021-07-25 08:00:00"
    loaded = load(write(tmp_path / "trips.csv", rows, ["treq", "tarr", *HEADER[2:]]))
    assert levels(loaded)["unused-column"] == "warning"
