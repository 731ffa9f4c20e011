"""Runs that can be worked out by hand, on one avenue."""

from datetime import timedelta

import pytest

from shareability.errors import InputError
from tests.service.towns import avenue, log_of, run_in, town

each_dispatcher = pytest.mark.parametrize("dispatcher", ["search", "insertion"])


def checks_of(run):
    return {check.id for check in run.checks}


@each_dispatcher
def test_a_request_waits_for_the_next_step_and_the_measures_add_up(dispatcher):
    place = avenue([(10, 1, 5), (10, 2, 4), (330, 10, 0)])
    run = run_in(place, starts=[0], dispatcher=dispatcher, rebalancing=False, boarding_s=5)
    assert log_of(run) == [
        *[("start", 0, 0), ("turn", 0, 30), ("pickup", 1, 90), ("pickup", 2, 155)],
        *[("dropoff", 4, 280), ("dropoff", 5, 345)],
    ]
    expected = {
        "requests": 3,
        "served": 2,
        "served_solo_pct": 37.5,
        "mean_wait_s": 112.5,
        "mean_delay_s": 122.5,
    }
    expected |= {"shared_pct": 100, "km": 2.5, "empty_km": 0.5, "mean_riders": (240 + 125) / 330}
    expected |= {"saved_time_pct": 100 / 3, "saved_time_with_empty_pct": 100 / 6}
    assert {key: run.summary()[key] for key in expected} == pytest.approx(expected)


@each_dispatcher
def test_a_cab_turns_at_the_next_intersection(dispatcher):
    run = run_in(avenue([(0, 2, 9), (30, 1, 8)]), starts=[2], dispatcher=dispatcher, rebalancing=False)
    assert log_of(run)[1:4] == [("pickup", 2, 0), ("turn", 3, 60), ("pickup", 1, 180)]


@each_dispatcher
def test_a_plan_keeps_its_hour_unless_a_new_one_keeps_all_promises(dispatcher):
    place = avenue([(-60, 0, 10), (0, 2, 3)], later_block_s=100)
    options = {"starts": [0], "dispatcher": dispatcher, "rebalancing": False}
    assert log_of(run_in(place, delay_s=319, **options))[1:] == [("pickup", 0, -60), ("dropoff", 10, 540)]
    assert log_of(run_in(place, delay_s=360, **options))[2:] == [
        *[("turn", 1, 0), ("pickup", 2, 100), ("dropoff", 3, 200), ("dropoff", 10, 900)]
    ]


@each_dispatcher
def test_one_who_boards_as_another_leaves_has_not_shared(dispatcher):
    run = run_in(avenue([(0, 0, 3), (30, 3, 6)]), starts=[0], dispatcher=dispatcher)
    assert (run.summary()["served"], run.summary()["shared_pct"]) == (2, 0)


def test_search_moves_a_waiting_rider_to_make_room_for_another():
    place = avenue([(0, 4, 10), (30, 0, 1)])
    options = {"starts": [2, 8], "capacity": 1, "rebalancing": False}
    assert run_in(place, dispatcher="insertion", **options).requests()["vehicle"].to_list() == [0, None]
    assert run_in(place, **options).requests()["vehicle"].to_list() == [1, 0]


@each_dispatcher
def test_one_cab_takes_forty_at_once(dispatcher):
    run = run_in(avenue([(0, 1, 5)] * 45), starts=[0], capacity=40, dispatcher=dispatcher)
    assert run.summary()["served"] == 40


def test_idle_cabs_move_towards_demand_that_they_cannot_reach():
    place = avenue([(after_s, 28, 29) for after_s in range(0, 3600, 120)], nodes=30)
    assert run_in(place, starts=[0, 0], rebalancing=False).summary()["served"] == 0
    assert run_in(place, starts=[0, 0]).requests()["served"].tail(12).all()


def test_declining_serves_more_of_a_crowd_and_is_off_where_cabs_are_plenty():
    place = town(1, 1200, nodes=60, span_s=2400)
    selective, plain = (
        run_in(place, vehicles=20, capacity=1, selective=on).summary() for on in (True, False)
    )
    assert selective["served"] > plain["served"]
    assert run_in(place, vehicles=150).log.equals(run_in(place, vehicles=150, selective=False).log)


def test_a_party_larger_than_any_cab_is_counted():
    place = avenue([(0, 0, 3, 5), (0, 0, 3, 4), (0, 0, 3, 0)])
    run = run_in(place, starts=[0, 0], count="passengers")
    assert run.requests()["served"].to_list() == [False, True, True]
    assert run.requests()["vehicle"].n_unique() == 3
    assert (run.summary()["too_large"], checks_of(run)) == (1, {"large-parties"})
    assert not run_in(place, starts=[0], count="passengers", capacity=5).checks


def test_other_doubts_are_told():
    place = avenue([(0, 0, 3), (4000, 3, 0)])
    assert not run_in(place, vehicles=20).checks
    assert checks_of(run_in(place, vehicles=21)) == {"few-starts"}
    assert checks_of(run_in(place, vehicles=1, wait_s=29)) == {"long-step"}
    assert checks_of(run_in(place, vehicles=1, count="passengers")) == {"unused-setting"}


def test_starts_are_drawn_from_the_first_hour():
    run = run_in(avenue([(0, 1, 3), (3599, 2, 0), (3600, 7, 0)]), vehicles=4)
    assert sorted(run.log.filter(stop="start")["node"]) == [1, 1, 2, 2]


def test_trips_years_apart_cost_no_more_than_their_own_steps():
    run = run_in(avenue([(0, 0, 3), (int(timedelta(days=3650).total_seconds()), 3, 0)]), starts=[0])
    assert run.summary()["served"] == 2


@pytest.mark.parametrize(
    ("requests", "options", "message"),
    [
        (slice(0), {"vehicles": 1}, "no trips"),
        (slice(2), {"vehicles": 1}, "wrong date"),
        (slice(1), {"starts": [11]}, "node that these streets lack"),
        (slice(1), {"starts": [0], "vehicles": 2}, "1 starts for 2 vehicles"),
    ],
)
def test_bad_input_is_refused(requests, options, message):
    place = avenue([(0, 0, 3), (10**9, 3, 0)])
    with pytest.raises(InputError, match=message):
        run_in(place._replace(trips=place.trips[requests]), **options)
