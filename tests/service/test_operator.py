"""Shifts, bookings, meeting points and reasons, in runs that can be worked out by hand."""

from dataclasses import replace
from datetime import time

import numpy as np
import polars as pl
import pytest

from shareability.errors import InputError
from shareability.service.cabs import read_cabs
from shareability.service.meeting_points import NO_POINT, find_walks, read_walks
from tests.service.obvious import walking_metres
from tests.service.towns import avenue, booked, log_of, run_in, town, write_points

each_dispatcher = pytest.mark.parametrize("dispatcher", ["search", "insertion"])
NINE_S, DAY_S = 9 * 3600, 86_400
NETWORK = avenue([(0, 0, 1)]).times.network


def reasons_of(run):
    return run.requests()["reason"].to_list()


@each_dispatcher
def test_a_cab_works_only_in_its_shift_and_returns_to_its_depot(dispatcher):
    place = avenue([(-1000, 1, 2), (-30, 1, 3), (1500, 3, 9)])
    run = run_in(place, starts=[(0, 4, NINE_S, NINE_S + 1800)], dispatcher=dispatcher, rebalancing=False)
    assert log_of(run)[1:] == [
        *[("turn", 0, 0), ("pickup", 1, 60), ("dropoff", 3, 180), ("turn", 3, 1470), ("turn", 0, 1650)]
    ]
    assert reasons_of(run) == ["outside the shifts", None, "outside the shifts"]


def test_shifts_repeat_every_day_and_may_pass_midnight():
    place = avenue([(after_s + day * DAY_S, 1, 2) for day in range(3) for after_s in (-8 * 3600, 0)])
    run = run_in(place, starts=[(0, 4, 22 * 3600, 30 * 3600), (0, 4, NINE_S, NINE_S + 600)])
    assert run.requests()["vehicle"].to_list() == [0, 1] * 3


def test_a_cab_that_traffic_keeps_out_begins_its_next_shift_late():
    cab = (0, 4, NINE_S, NINE_S + DAY_S)
    slow = avenue([(-640, 0, 5), (0, 0, 1)], block_s=60)
    runs = [run_in(slow, starts=[cab], traffic="random", spread=0.8, seed=seed) for seed in range(6)]
    overtime = [(run.summary()["overtime_s"], run.requests()["wait_s"][1]) for run in runs]
    assert any(overtime_s > 0 for overtime_s, _ in overtime)
    assert all(overtime_s <= wait_s <= overtime_s + 30 for overtime_s, wait_s in overtime)


@each_dispatcher
def test_each_cab_has_its_own_capacity(dispatcher):
    place = avenue([(0, 0, 3, 6), (0, 0, 3, 9)])
    run = run_in(
        place, starts=[(0, None, None, None), (2, 8, None, None)], count="passengers", dispatcher=dispatcher
    )
    assert run.requests().select("vehicle", "reason").rows() == [(1, None), (None, "party too large")]
    assert run.terms.capacity == 8


@each_dispatcher
def test_a_booking_brings_a_cab_from_afar_and_leaves_it_free_until_then(dispatcher):
    place = booked(avenue([(0, 0, 2), (7200, 10, 9)]), [None, 2 * DAY_S])
    options = {"starts": [0], "dispatcher": dispatcher, "rebalancing": False}
    assert log_of(run_in(place, **options))[1:] == [
        *[("pickup", 0, 0), ("dropoff", 2, 120), ("turn", 2, 6420), ("turn", 10, 6900)],
        *[("pickup", 10, 7200), ("dropoff", 9, 7260)],
    ]
    assert reasons_of(run_in(place, bookings=False, **options)) == [None, "no cab in reach"]


def test_a_booking_that_will_overrun_the_shift_does_not_stop_other_work():
    place = booked(avenue([(600, 0, 1), (6600, 0, 4)], later_block_s=100), [None, 9000])
    run = run_in(place, starts=[(0, 4, 0, NINE_S + 7200)], traffic="hourly")
    assert (reasons_of(run), run.summary()["overtime_s"]) == ([None, None], 200)


def test_a_booking_moves_when_a_new_hour_breaks_its_route():
    place = booked(avenue([(6600, 0, 4)], later_block_s=100), [9000])
    cabs = [(0, 4, 0, NINE_S + 7200), (10, 4, None, None)]
    assert run_in(place, starts=cabs, dispatcher="insertion").requests()["vehicle"].item() == 0
    assert run_in(place, starts=cabs).requests()["vehicle"].item() == 1


def test_a_booking_is_answered_once():
    seen = []
    place = booked(avenue([(0, 1, 2)]), [600])
    run = run_in(place, starts=[0], dispatcher=lambda step: seen.extend(map(step.is_booked, step.unassigned)))
    assert (seen, reasons_of(run)) == ([True], ["declined"])


def test_a_whole_day_booked_at_once_fits_into_one_route():
    place = avenue([(300 * turn, turn % 2, 1 - turn % 2) for turn in range(120)])
    place = place._replace(trips=place.trips.with_columns(booked_s=pl.col("start_s").min() - 3600))
    assert run_in(place, starts=[0]).summary()["booked_served_pct"] == 100


def test_a_booking_after_its_trip_is_counted():
    run = run_in(booked(avenue([(0, 1, 2)]), [-5]), starts=[0])
    assert ([check.id for check in run.checks], run.summary()["served"]) == (["bad-bookings"], 1)


@each_dispatcher
def test_riders_walk_to_meeting_points_and_board_together(dispatcher, tmp_path):
    place = avenue([(0, 0, 6), (0, 2, 6), (0, 3, 6), (0, 0, 2)])
    options = {"meeting_points": write_points(tmp_path, [1, 6]), "walk_m": 500, "boarding_s": 20}
    run = run_in(place, starts=[1], dispatcher=dispatcher, rebalancing=False, **options)
    assert log_of(run)[1:] == [("pickup", 1, 417)] * 2 + [("dropoff", 6, 737)] * 2
    assert run.requests().select("wait_s", "walk_s", "delay_s").rows()[:2] == [(0, 417, 377), (0, 417, 497)]
    assert reasons_of(run)[2:] == ["no meeting point", "same meeting point"]


@pytest.mark.parametrize("seed", range(3))
def test_the_nearest_meeting_point_is_that_of_brute_force(seed):
    network = town(seed, 1, nodes=30).times.network
    network = replace(network, length_m=np.random.default_rng(seed).uniform(0, 400, network.segment_count))
    points = np.array([3, 11, 20])
    metres, walks = walking_metres(network)[points], find_walks(points, network, 300)
    is_near = metres.min(axis=0) <= 300
    assert walks.point.tolist() == np.where(is_near, points[metres.argmin(axis=0)], NO_POINT).tolist()
    assert walks.walk_s[is_near] == pytest.approx(metres.min(axis=0)[is_near] / 1.2, abs=0.5)


@each_dispatcher
@pytest.mark.parametrize(
    ("second", "options", "reason"),
    [
        ((30, 10, 9), {}, "no cab in reach"),
        ((30, 2, 9), {"capacity": 1}, "no seat"),
        ((30, 2, 9), {"willing_share": 0}, "no seat"),
        ((30, 1, 0), {"delay_s": 100}, "cabs busy"),
        ((31, 2, 9), {"wait_s": 20}, "promise too tight"),
    ],
)
def test_an_unserved_request_has_its_reason(dispatcher, second, options, reason):
    run = run_in(avenue([(0, 0, 10), second]), starts=[0], dispatcher=dispatcher, **options)
    assert reasons_of(run) == [None, reason]
    assert run.unserved().select("reason", "requests").rows() == [(reason, 1)]


def read(tmp_path, text):
    (tmp_path / "cabs.csv").write_text(text)
    return read_cabs(tmp_path / "cabs.csv", NETWORK)


def test_a_table_of_cabs_is_read_as_people_write_it(tmp_path):
    table = read(tmp_path, "Node,Capacity,shift_start,shift_end\n1,8.0,6:30,2:00 PM\n2,,,\n3,4,22:00:30,\n")
    assert table.cabs.rows() == [(1, 8, 23_400, 50_400), (2, None, None, None), (3, 4, 79_230, DAY_S)]
    assert not table.checks
    assert read(tmp_path, f"lat,lon\n{NETWORK.lat[4]},{NETWORK.lon[4]}\n").cabs["node"].to_list() == [4]
    frame = pl.DataFrame({"node": [1], "shift_start": [time(7)], "shift_end": [time(9)]})
    assert read_cabs(frame, NETWORK).cabs.rows() == [(1, None, 25_200, NINE_S)]


def test_a_column_that_is_not_used_raises_a_check(tmp_path):
    (check,) = read(tmp_path, "node,seats,name\n1,8,a\n").checks
    assert (check.id, check.level, "seats" in check.message) == ("unused-column", "warning", True)
    assert read(tmp_path, "node,name\n1,a\n").checks[0].level == "note"


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1,4,14:00,06:00", "ends at 06:00, which is not after its start"),
        ("1,4,07:00,40:00", "at most 24 hours"),
        ("1,4,morning,12:00", "'morning' as a time"),
        ("1,0,,", "capacity of 0"),
        ("1,2.5,,", "capacity of 2.5"),
    ],
)
def test_a_bad_cab_is_refused(tmp_path, row, message):
    with pytest.raises(InputError, match=f"cabs.csv: cab 0 .*{message}"):
        read(tmp_path, f"node,capacity,shift_start,shift_end\n{row}\n")


def test_meeting_points_off_the_map_are_told(tmp_path):
    assert read_walks(write_points(tmp_path, [1, 99]), NETWORK, 400).checks[0].id == "lost-meeting-points"
    with pytest.raises(InputError, match="none of the meeting points"):
        read_walks(write_points(tmp_path, [99]), NETWORK, 400)
