"""Columns whose names are in no list of words are judged by what they hold."""

import datetime
import json
import math
import random

import pytest

from shareability.errors import InputError
from shareability.trips import reasons
from tests.trips.town import HEADER, as_rows, found, load, make_trips, messages, place, steps, write

TRIPS = [
    (start, round(math.dist(place(origin), place(destination)) * 20_000) + 130, origin, destination, None)
    for start, _, origin, destination, _ in make_trips(60)
]
ROWS = [row[:6] for row in as_rows(TRIPS)]
NAMES, PLACES = HEADER[:6], HEADER[2:6]
WAITS_S = random.Random(1).choices(range(60, 600), k=len(TRIPS))


def warnings(tmp_path, rows, header):
    loaded = load(write(tmp_path / "trips.csv", rows, header))
    return " ".join(check.message for check in loaded.checks if check.level == "warning")


def with_cycle(values):
    return [[*row, values[at % len(values)]] for at, row in enumerate(ROWS)]


@pytest.mark.parametrize(
    ("name", "values", "says"),
    [
        ("stan", ["zakończony", "anulowany"], "classes"),
        ("tipo", ["con pasajero", "en vacío"], "classes"),
        ("avbokad", ["", "", "kund"], "classes"),
        ("disposition", [200, 410], "classes"),
        ("aantal", [1, 2, 13], "counts trips"),
        ("liczba", range(1, 21), "how many trips"),
        ("fare_status", ["charged", "cancelled"], "'cancelled'"),
        ("passenger_id", ["", *range(100, 120)], "no passenger"),
        ("product", ["UberX", "UberPool"], "already pooled"),
        ("zona_horaria", ["Coordinated Universal Time"], "time zone"),
    ],
)
def test_a_few_unknown_words_or_codes_are_named(tmp_path, name, values, says):
    said = warnings(tmp_path, with_cycle(values), [*NAMES, name])
    assert name in said
    assert says in said


@pytest.mark.parametrize(
    ("name", "values"),
    [("Zahlungsart", ["bar", "Karte"]), ("how", ["cash", "app"]), ("vehicle_make", ["Kia", "VW"])],
)
def test_a_description_is_quiet(tmp_path, name, values):
    assert not warnings(tmp_path, with_cycle(values), [*NAMES, name])


def test_whole_numbers_that_grow_with_the_distance_are_quiet(tmp_path):
    rows = [[*row, trip[1] // 50] for row, trip in zip(ROWS, TRIPS, strict=True)]
    assert not warnings(tmp_path, rows, [*NAMES, "zloty"])


def test_a_wait_shows_by_what_it_leaves_of_the_duration(tmp_path):
    header = ["start_time", "end_time", *PLACES, "odotus"]
    rows = [[*row, wait_s] for row, wait_s in zip(ROWS, WAITS_S, strict=True)]
    assert not warnings(tmp_path, rows, header)
    for row, trip in zip(rows, TRIPS, strict=True):
        row[0] = trip[0] - datetime.timedelta(seconds=row[-1])
    assert "'odotus' was not used, and may hold a wait" in warnings(tmp_path, rows, header)


def test_plain_numbers_that_run_with_the_clock_are_a_second_time(tmp_path):
    rows = [[1000 * at, *row[2:], 1000 * at + WAITS_S[at]] for at, row in enumerate(ROWS)]
    assert "'ept' was not used, and holds a second time" in warnings(tmp_path, rows, ["time", *PLACES, "ept"])


def test_two_words_beside_a_twelve_hour_clock_are_am_and_pm(tmp_path):
    rows = [
        [f"2021-07-23 {(at % 24 or 12) - 12 * (at % 24 > 12)}:10:{at:02}", *row[2:], "上下"[at % 24 > 11]]
        for at, row in enumerate(ROWS)
    ]
    assert "write these as AM and PM" in warnings(tmp_path, rows, ["pickup_time", *PLACES, "时段"])


def test_amounts_that_reverse_each_other_are_fares(tmp_path):
    rows = [[*row, 9.5] for row in ROWS] + [[*row, -9.5] for row in ROWS[:10]]
    loaded = load(write(tmp_path / "trips.csv", rows, [*NAMES, "kwota"]))
    assert (found(loaded), steps(loaded)[reasons.REFUND]) == (TRIPS, 10)
    assert "repeat another" not in " ".join(messages(loaded))


def test_two_rows_for_each_id_are_a_log_of_stops(tmp_path):
    rows = [[at, row[0], *row[2:4], "Einstieg"] for at, row in enumerate(ROWS)]
    rows += [[at, row[1], *row[4:6], "Ausstieg"] for at, row in enumerate(ROWS)]
    with pytest.raises(InputError, match="each row is a single stop, since 'Halt'"):
        load(write(tmp_path / "trips.csv", rows, ["Auftrag", "time", "lat", "lon", "Halt"]))


@pytest.mark.parametrize("name", ["{}_time (GMT)", "utc_{}_time"])
def test_utc_anywhere_in_a_name_is_converted(tmp_path, name):
    rows = [row[:6] for row in as_rows(TRIPS, lambda moment: moment - datetime.timedelta(hours=1))]
    header = [name.format("pickup"), name.format("dropoff"), *PLACES]
    assert found(load(write(tmp_path / "trips.csv", rows, header))) == TRIPS


@pytest.mark.parametrize(("quiet_hours", "is_warned"), [((2, 3, 4, 5), False), ((10, 11, 12, 13), True)])
def test_a_city_that_sleeps_by_day_is_on_another_clock(tmp_path, quiet_hours, is_warned):
    trips = make_trips(700)
    trips = [trip for at, trip in enumerate(trips) if trip[0].hour not in quiet_hours or at % 8 == 0]
    said = warnings(tmp_path, [row[:6] for row in as_rows(trips)], NAMES)
    assert ("another time zone" in said) == is_warned


@pytest.mark.parametrize(
    "document",
    [
        {"columns": NAMES, "data": ROWS},
        {name: [row[at] for row in ROWS] for at, name in enumerate(NAMES)},
        {name: {number: row[at] for number, row in enumerate(ROWS)} for at, name in enumerate(NAMES)},
        {"ok": 1, "trips": {f"t{at}": dict(zip(NAMES, row, strict=True)) for at, row in enumerate(ROWS)}},
        {"hits": [{"_source": dict(zip(NAMES, row, strict=True))} for row in ROWS]},
    ],
)
def test_json_by_columns_or_by_keys_is_read(tmp_path, document):
    (tmp_path / "trips.json").write_text(json.dumps(document))
    assert found(load(tmp_path / "trips.json")) == TRIPS
