"""A column that changes what a row means is used, or else named in a warning."""

import datetime
import json
from pathlib import Path

import polars as pl
import pytest

from shareability.errors import InputError
from shareability.streets.formats.prepared import read_network
from shareability.trips import reasons
from shareability.trips.read.reader import read_records
from shareability.trips.settings import TripSettings
from tests.trips.test_roles import ROWS, TRIPS, with_column
from tests.trips.town import HEADER, as_rows, found, levels, load, make_trips, messages, steps, write

CASES = Path(__file__).parents[1] / "cases"
GRID = read_network(CASES / "grid")


def warnings(loaded):
    return {check.id for check in loaded.checks if check.level == "warning"}


def later(moment, seconds):
    return moment + datetime.timedelta(seconds=seconds)


@pytest.mark.parametrize(
    ("name", "settings", "compared", "warned"),
    [
        ("booked-ahead.csv", {}, [], set()),
        ("drt_legs.csv", {"crs": 25832}, ["duration_s"], set()),
        ("duration-m-ss.csv", {}, ["start", "duration_s"], set()),
        ("empty-legs.csv", {}, ["start", "duration_s"], set()),
        ("fare-reversals.csv", {}, ["start", "duration_s"], set()),
        ("joined-names.txt", {}, ["start", "duration_s"], set()),
        ("mds-trips.json", {}, ["start", "duration_s"], set()),
        ("microdegrees.csv", {}, ["start", "duration_s"], set()),
        ("zone-column.csv", {}, ["start", "duration_s"], set()),
        ("zero-durations.csv", {}, ["start"], set()),
        ("product-names.csv", {}, ["start", "duration_s"], {"unused-column"}),
        ("already-pooled.csv", {}, ["start"], {"already-pooled"}),
    ],
)
def test_a_case_gives_the_trips_of_the_clean_file(name, settings, compared, warned):
    loaded, clean = load(CASES / name, GRID, **settings), load(CASES / "trips.csv", GRID)
    columns = [pl.col("start").dt.time().alias("time"), "origin", "destination", *compared]
    assert loaded.trips.select(columns).equals(clean.trips.select(columns))
    assert warnings(loaded) == warned


@pytest.mark.parametrize(
    ("name", "trips", "warned", "says"),
    [
        ("2023-05-16_minutes.csv", 60, {"no-date"}, "may be minutes"),
        ("one-date-elsewhere.csv", 24, set(), "no date"),
        ("trip-counts.csv", 84, {"counted-trips"}, "24 rows stand for 84 trips"),
        ("airport-off-map.csv", 120, {"heavy-loss"}, "16 km south"),
        ("outage.csv", 1530, {"outage"}, "2023-05-16 in the hour from 09:00"),
    ],
)
def test_a_case_has_its_check(name, trips, warned, says):
    loaded = load(CASES / name, GRID)
    assert (loaded.trips.height, warnings(loaded)) == (trips, warned)
    assert says in " ".join(messages(loaded))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("spreadsheet-cut-times.csv", r"'started_at' holds '00:59\.0'"),
        ("stop-log.csv", "single stop.*'event'"),
    ],
)
def test_a_refusal_names_the_column_and_a_value(name, cause):
    with pytest.raises(InputError, match=cause):
        load(CASES / name, GRID)


def test_a_stated_unit_reads_minutes():
    loaded = load(CASES / "2023-05-16_minutes.csv", GRID, time_unit="min")
    assert (str(loaded.trips["start"][0]), warnings(loaded)) == ("2023-05-16 06:14:00", {"rounded-times"})


def test_am_and_pm_give_the_half_of_the_day(tmp_path):
    trips = [*TRIPS, (datetime.datetime(2021, 7, 23, 23, 58, 7), 400, 3, 20, "José")]
    rows = as_rows(trips, lambda moment: f"{moment:%Y-%m-%d %I:%M:%S}")
    rows = [[*row, f"{trip[0]:%p}"] for row, trip in zip(rows, trips, strict=True)]
    loaded = load(write(tmp_path / "trips.csv", rows, [*HEADER, "half"]))
    assert (found(loaded), loaded.checks) == (sorted(trips), [])
    assert load(CASES / "am-pm-column.csv", GRID).trips["start"].dt.hour().max() == 20


def test_a_stated_column_of_zones_converts_each_row(tmp_path):
    zones = [("Europe/Berlin", 3600), ("-03:00", -4 * 3600), ("UTC", -3600)] * 10
    rows = [
        [*as_rows([(later(trip[0], shift_s), *trip[1:])])[0], zone]
        for trip, (zone, shift_s) in zip(TRIPS, zones, strict=True)
    ]
    path = write(tmp_path / "trips.csv", rows, [*HEADER, "tz"])
    assert "unused-column" in warnings(load(path))
    assert found(load(path, columns={"time_zone": "tz"})) == TRIPS


def test_a_start_at_the_request_is_named_until_the_wait_is_known(tmp_path):
    rows = [[later(trip[0], -200), *row[1:], 200] for trip, row in zip(TRIPS, ROWS, strict=True)]
    path = write(tmp_path / "trips.csv", rows, ["requested_at", *HEADER[1:], "lag"])
    assert warnings(load(path)) == {"wait-as-driving"}
    loaded = load(path, columns={"wait_s": "lag"})
    assert (found(loaded), loaded.checks) == (TRIPS, [])


def test_a_refusal_of_all_rows_quotes_the_columns_that_caused_it(tmp_path):
    path = write(
        tmp_path / "trips.csv", [[row[0], 0.3, *row[2:]] for row in ROWS], ["start", "minutes", *HEADER[2:]]
    )
    with pytest.raises(InputError, match=r"minimum duration: 30.*The column 'minutes' holds '0\.3'"):
        load(path)


def test_pooled_trips_and_routes_with_gaps_have_no_duration():
    assert load(CASES / "already-pooled.csv", GRID).trips["duration_s"].null_count() == 8
    records, _ = read_records(CASES / "porto-missing-data.csv", TripSettings())
    assert records["duration_s"].is_null().to_list() == [False, True] * 3


def test_chicago_has_the_month_first_and_counts_its_pooled_trips(tmp_path):
    header = [
        "Trip Start Timestamp",
        "Pickup Community Area",
        "Dropoff Community Area",
        "Fare",
        "Trips Pooled",
    ]
    rows = [["03/04/2022 08:15:00 PM", 8, 32, "$12.50", pooled] for pooled in (1, 2, 1)]
    records, summary = read_records(write(tmp_path / "trips.csv", rows, header), TripSettings())
    assert records.select(pl.col("start").cast(pl.String), "fare").row(0) == ("2022-03-04 20:15:00.000", 12.5)
    assert any("1 of 3 trips were in fact pooled" in message for message in messages(summary))


def test_only_a_negative_fare_that_reverses_a_trip_is_a_refund(tmp_path):
    rows = [[*row, 9.5] for row in ROWS[3:]] + [[*row, -1] for row in ROWS[:3]] + [[*ROWS[5], -9.5]]
    loaded = load(write(tmp_path / "trips.csv", rows, [*HEADER, "total_amount"]))
    assert (found(loaded), steps(loaded)[reasons.REFUND]) == (TRIPS, 1)
    assert (loaded.trips["fare"].to_list(), warnings(loaded)) == ([None] * 3 + [9.5] * 27, {"negative-fares"})


def test_bookings_are_on_the_clock_of_the_starts(tmp_path):
    ahead_s = [7200, None, 0, -60, 600] * 6
    booked = [
        "" if each is None else later(trip[0], -each) for trip, each in zip(TRIPS, ahead_s, strict=True)
    ]
    loaded = load(with_column(tmp_path, "booked_at", booked))
    assert (loaded.trips["start_s"] - loaded.trips["booked_s"]).to_list() == [7200, None, None, None, 600] * 6
    assert (levels(loaded), messages(loaded)[0][:8]) == ({"bad-bookings": "warning"}, "6 trips ")
    assert "booked_s" not in load(write(tmp_path / "plain.csv", ROWS)).trips.columns


def test_a_trip_without_a_scheduled_time_starts_at_its_request(tmp_path):
    rows = [
        [later(trip[0], -900), row[0], *row[1:]] if at % 2 else [row[0], "", *row[1:]]
        for at, (trip, row) in enumerate(zip(TRIPS, ROWS, strict=True))
    ]
    loaded = load(write(tmp_path / "trips.csv", rows, ["request_time", "scheduled_time", *HEADER[1:]]))
    assert (found(loaded), loaded.trips["booked_s"].count(), loaded.checks) == (TRIPS, 15, [])


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Leerfahrt", ["ja", "nein"]),
        ("test_run", ["x", ""]),
        ("purpose", ["revenue", "deadhead"]),
        ("remark", ["ok", "cancelled"]),
        ("travelled_by", ["car", "bus"]),
        ("vehicle_type", [1, 2, 3]),
        ("txn", ["sale", "refund"]),
        ("is_utc", [True]),
        ("leg_type", ["P2", "P3"]),
        ("clock", ["EST"]),
        ("sample_weight_final", [3, 40]),
        ("expansion_factor", [12.5, 80]),
        ("booking_ref", [f"B{at // 2}" for at in range(30)]),
        ("utc_offset", [-5]),
        ("actual_boarding", [later(trip[0], 100) for trip in TRIPS]),
    ],
)
def test_an_unused_column_that_could_matter_is_named_until_it_is_ignored(tmp_path, name, values):
    path = with_column(tmp_path, name, values)
    columns = {"pickup_time": "pickup_time"}
    loaded = load(path, columns=columns)
    assert (found(loaded), levels(loaded)) == (TRIPS, {"unused-column": "warning"})
    assert repr(name) in messages(loaded)[0]
    assert load(path, columns=columns | {"ignore": name}).checks == []


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("tip_amount", [0, 1]),
        ("payment_type", [1, 2]),
        ("store_and_fwd_flag", ["N", "Y"]),
        ("is_weekend", [0, 1]),
        ("platform", ["ios", "android"]),
        ("timezone", ["Europe/Lisbon"]),
        ("n_points", [4, 9]),
        ("trip_id", list(range(30))),
        ("wait_sec", [0, 240]),
        ("updated_at", ["2021-08-01 00:00:00", "2021-08-02 00:00:00"]),
    ],
)
def test_a_harmless_column_is_quiet(tmp_path, name, values):
    assert load(with_column(tmp_path, name, values)).checks == []


def test_a_file_that_is_sorted_by_a_flag_cannot_hide_it(tmp_path):
    rows = [[*row[:6], int(at >= 250)] for at, row in enumerate(as_rows(make_trips(300)))]
    assert warnings(load(write(tmp_path / "trips.csv", rows, [*HEADER[:6], "internal"]))) == {"unused-column"}


@pytest.mark.parametrize(
    ("name", "word"),
    [
        ("status", "no_error"),
        ("status", "payment_failed"),
        ("status", "scheduled"),
        ("status", "completed after cancel request"),
        ("mode", "airport shuttle"),
        ("mode", "minibus"),
        ("mode", "horse"),
    ],
)
def test_a_word_that_is_not_understood_drops_no_row(tmp_path, name, word):
    loaded = load(with_column(tmp_path, name, [{"status": "done", "mode": "taxi"}[name], word]))
    assert (found(loaded), levels(loaded)) == (TRIPS, {"unused-column": "warning"})
    assert word in messages(loaded)[0]


def test_rows_are_kept_and_dropped_by_any_column(tmp_path):
    path = with_column(tmp_path, "Shift", ["A", "b", "1.0", "", "yes"])
    assert found(load(path, keep={"shift": "a"})) == TRIPS[::5]
    assert found(load(path, keep={8: [1, None]}, drop={"Shift": [None]})) == TRIPS[2::5]
    dropped = load(path, drop={"shift": [True]})
    assert (steps(dropped)[reasons.FILTERED], dropped.checks) == (6, [])
    assert levels(load(path, drop={"shift": ["c"]})) == {"unused-setting": "warning"}
    with pytest.raises(InputError, match=r"leave no row\. 'shift' holds .*'a' \(6\)"):
        load(path, keep={"shift": "c"})
    with pytest.raises(InputError, match=r"no column 'shoft', which trips\.keep names"):
        load(path, keep={"shoft": "a"})


def test_lists_of_trips_are_found_inside_a_json_object(tmp_path):
    trips = [dict(zip(HEADER, row, strict=True)) for row in ROWS]
    path = tmp_path / "reply.json"
    path.write_text(json.dumps({"data": {"am": trips[:9], "pm": trips[9:]}, "next": None}, indent=1))
    assert (found(load(path)), load(path).checks) == (TRIPS, [])


def test_a_route_may_be_a_collection_of_points_and_a_duration_of_iso_8601(tmp_path):
    def point(lat, lon):
        return {"type": "Feature", "geometry": {"type": "Point", "coordinates": [float(lon), float(lat)]}}

    trips = [
        {
            "start_time": row[0],
            "duration": f"PT{trip[1] // 60}M{trip[1] % 60}S",
            "route": {"type": "FeatureCollection", "features": [point(*row[2:4]), point(*row[4:6])]},
            "cab": row[6],
        }
        for trip, row in zip(TRIPS, ROWS, strict=True)
    ]
    path = tmp_path / "reply.json"
    path.write_text(json.dumps({"data": {"trips": trips}}))
    assert found(load(path)) == TRIPS


def test_a_dropoff_may_be_in_utc_beside_a_local_pickup(tmp_path):
    rows = [[row[0], later(trip[0], trip[1] - 3600), *row[2:]] for trip, row in zip(TRIPS, ROWS, strict=True)]
    assert (
        found(load(write(tmp_path / "trips.csv", rows, ["pickup_time", "dropoff_utc", *HEADER[2:]]))) == TRIPS
    )


def test_a_nul_spoils_only_its_own_cell(tmp_path):
    rows = [[*row, "a\0b"] for row in ROWS]
    rows[0][2] = "38.7\x002"
    loaded = load(write(tmp_path / "trips.csv", rows, [*HEADER, "note"]))
    assert (found(loaded), steps(loaded)[reasons.NO_PLACE]) == (TRIPS[1:], 1)
