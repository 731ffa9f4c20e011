"""Traffic that differs from the plan, and measures that compare like with like."""

import numpy as np
import pytest

from shareability.service.clock import Clock
from shareability.service.fixed_rides import drive_rides
from shareability.service.spread import fit_spread
from shareability.service.traffic import ActualTraffic
from shareability.sharing.driving import without_pooling
from tests.service.towns import NINE_O_CLOCK_S, avenue, log_of, run_in, town


def traffic_of(place, spread, seed=0):
    return ActualTraffic(place.times, Clock(place.trips), spread=spread, seed=seed)


def test_an_accepted_rider_is_carried_late_when_the_hour_slows():
    place = avenue([(-60, 0, 1), (-31, 1, 0)], block_s=300, later_block_s=900)
    planned, hourly = (
        run_in(place, starts=[0], traffic=kind, rebalancing=False) for kind in ("planned", "hourly")
    )
    assert (log_of(planned)[-1], log_of(hourly)[-1]) == (("dropoff", 0, 540), ("dropoff", 0, 1140))
    assert planned.summary()["late_pct"] == 0
    assert (hourly.summary()["late_pct"], hourly.summary()["mean_late_s"]) == (50, 271)


@pytest.mark.parametrize("traffic", ["planned", "hourly", "random"])
@pytest.mark.parametrize(("block_s", "later_block_s"), [(90, 30), (30, 90)])
def test_who_rides_alone_saves_nothing_and_is_delayed_by_the_wait(traffic, block_s, later_block_s):
    # The second rider makes the cab plan again, under the new hour, while the first is on board.
    for requests in ([(-10, 0, 5)], [(-60, 0, 5), (0, 5, 6)]):
        place = avenue(requests, block_s=block_s, later_block_s=later_block_s)
        run = run_in(place, starts=[0], traffic=traffic, spread=0.4, capacity=1, wait_s=500)
        assert (run.summary()["served"], run.summary()["saved_time_pct"]) == (len(requests), 0)
        assert run.requests()["delay_s"].to_list() == run.requests()["wait_s"].to_list()


def test_random_factors_are_lognormal_with_a_mean_of_one_and_last_a_quarter_hour():
    place = avenue([(0, 0, 1)])
    traffic = traffic_of(place, 0.35)
    factors = np.array([traffic.segment_times_ms(NINE_O_CLOCK_S + 900 * n) for n in range(2000)]) / 60_000
    assert (factors.mean(), np.log(factors).std()) == pytest.approx((1, 0.35), abs=0.02)
    assert np.array_equal(traffic.segment_times_ms(NINE_O_CLOCK_S + 899) / 60_000, factors[0])
    assert 1 < len(set(factors[0])) <= 4, "the map lies in four squares"


def test_the_dispatcher_does_not_see_the_traffic_ahead():
    def first_sight(seed):
        seen = []

        def watch(step):
            step.send(0, 5)
            seen.append(step.cab(0).ready_s)

        run_in(
            avenue([(0, 9, 10)], block_s=600),
            starts=[0],
            dispatcher=watch,
            traffic="random",
            spread=0.3,
            seed=seed,
        )
        return seen[1]

    assert {first_sight(seed) for seed in range(3)} == {600}


def test_a_margin_brings_the_share_on_time_to_its_target():
    place = town(1, 1500, nodes=40, span_s=6 * 3600, longest_link_s=150)
    options = {"vehicles": 14, "traffic": "random", "spread": 0.35}
    plain, careful = (run_in(place, on_time_pct=pct, **options).summary() for pct in (None, 96))
    assert plain["late_pct"] > 4 >= careful["late_pct"] > 1
    assert careful["served"] < plain["served"]


def test_a_missed_target_is_told():
    place = avenue([(-60, 0, 1), (-31, 1, 0)], block_s=300, later_block_s=900)
    assert [check.id for check in run_in(place, starts=[0], traffic="hourly", on_time_pct=95).checks] == [
        "late-riders"
    ]


def test_fixed_rides_take_each_segment_in_the_traffic_of_its_moment():
    place = avenue([(after_s, 0, 10) for after_s in range(-2000, 2000, 370)], later_block_s=100)
    stops = without_pooling(place.trips, place.times.solo_times_s(place.trips))
    traffic = traffic_of(place, 0.5)
    expected = []
    for start_s in place.trips["start_s"]:
        driven_ms = 0
        for segment in range(10):
            driven_ms += int(traffic.segment_times_ms(start_s + (driven_ms + 500) // 1000)[segment])
        expected += [start_s, start_s + (driven_ms + 500) // 1000]
    assert drive_rides(stops, place.trips, place.times, [traffic])[0].time_s.tolist() == expected


def test_the_fitted_spread_gives_solo_trips_the_stated_error():
    place = avenue([(3600 + 40 * turn, turn % 4, 5 + turn % 6) for turn in range(1000)])
    solo_s = place.times.solo_times_s(place.trips)
    traffics = [traffic_of(place, fit_spread(place.trips, place.times, 0.2), seed) for seed in range(20, 26)]
    driven = drive_rides(without_pooling(place.trips, solo_s), place.trips, place.times, traffics)
    duration_s = np.array([np.diff(rides.time_s)[::2] for rides in driven])
    assert np.mean(np.abs(solo_s - duration_s) / duration_s) == pytest.approx(0.2, abs=0.02)
    assert fit_spread(place.trips, place.times, 0) == 0
