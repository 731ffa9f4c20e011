"""Whatever the town and the terms, every promise is kept and nothing depends on the future."""

from datetime import timedelta

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from shareability.service.meeting_points import read_walks
from tests.service.obvious import follow_stops
from tests.service.towns import booked, run_in, town, write_points

TERMS = st.fixed_dictionaries(
    {
        "wait_s": st.sampled_from([0, 45, 120, 300]),
        "delay_s": st.sampled_from([0, 90, 240, 600]),
        "step_s": st.sampled_from([7, 30, 60]),
        "boarding_s": st.sampled_from([0, 0, 10, 45]),
        "count": st.sampled_from(["parties", "passengers"]),
        "dispatcher": st.sampled_from(["search", "insertion"]),
        "rebalancing": st.booleans(),
    }
)
# Segments of under a second round to nothing, and a quarter of them take no time at all.
TOWNS = st.builds(
    town,
    st.integers(0, 1000),
    st.sampled_from([1, 15, 60, 150]),
    nodes=st.sampled_from([2, 12, 30]),
    span_s=st.sampled_from([60, 900]),
    longest_link_s=st.sampled_from([1, 40, 150]),
)
HOUR_S = 3600
SHIFTS = [
    (None, None),
    (0, 24 * HOUR_S),
    (8 * HOUR_S, 9 * HOUR_S + 200),
    (9 * HOUR_S - 100, 9 * HOUR_S + 700),
]
CAB = st.builds(
    lambda node, seats, shift: (node, seats, *shift),
    st.integers(0, 1),
    st.sampled_from([1, 2, 3, 4, 10, 40]),
    st.sampled_from(SHIFTS),
)
OPERATOR = st.fixed_dictionaries(
    {
        "starts": st.lists(CAB, min_size=1, max_size=5),
        "ahead_s": st.sampled_from([[None], [None, 10, 600], [5000, 300]]),
        "point_every": st.sampled_from([None, None, 1, 2]),
        "traffic": st.sampled_from(["planned", "planned", "hourly", "random"]),
        "spread": st.sampled_from([0.3, 1.0]),
        "on_time_pct": st.sampled_from([None, 95]),
        "willing_share": st.sampled_from([1, 1, 0.6]),
        "seats": st.sampled_from([None, None, 3]),
    }
)


def mix(place, terms, operator, folder):
    """Return the town with its bookings, and the options of a run with all of these settings."""
    options = {**terms, **operator, "vehicles": len(operator["starts"])}
    place, every = booked(place, options.pop("ahead_s")), options.pop("point_every")
    if every:
        points = write_points(folder, range(0, place.times.network.node_count, every))
        options |= {"meeting_points": points, "walk_m": 600, "delay_s": 2 * terms["delay_s"]}
    return place, options


@settings(max_examples=80)
@given(TOWNS, TERMS, OPERATOR)
def test_a_stranger_finds_every_rule_kept_and_the_same_measures(tmp_path_factory, place, terms, operator):
    place, options = mix(place, terms, operator, tmp_path_factory.getbasetemp())
    run, walks = run_in(place, **options), None
    if run.terms.meeting_points:
        found = read_walks(run.terms.meeting_points, place.times.network, 600)
        walks = list(zip(found.point, found.walk_s, strict=True))
    outcomes = follow_stops(run.stops(), place, run.terms, cabs=options["starts"], walks=walks)
    served = run.requests().filter("served").select("trip", "wait_s", "shared", "late_s")
    assert {trip: tuple(rest) for trip, *rest in served.iter_rows()} == outcomes
    summary = run.summary()
    assert summary["served_pct"] == pytest.approx(100 * len(outcomes) / len(place.trips))
    assert run.unserved()["requests"].sum() == len(place.trips) - len(outcomes)
    if outcomes:
        wait_s, shared, late_s = np.array(list(outcomes.values())).T
        found = summary["mean_wait_s"], summary["shared_pct"], summary["late_pct"]
        assert found == pytest.approx((wait_s.mean(), 100 * shared.mean(), 100 * (late_s > 60).mean()))


def assert_same_until(cut, place, **options):
    whole = run_in(place, **options).stops()
    known = pl.from_epoch(pl.min_horizontal(pl.col("^(start|booked)_s$")))
    part = run_in(place._replace(trips=place.trips.filter(known < cut)), **options).stops()
    assert_frame_equal(whole.filter(pl.col("time") < cut), part.filter(pl.col("time") < cut))


@settings(max_examples=30)
@given(TOWNS, TERMS, OPERATOR, st.integers(1, 900))
def test_cutting_the_trips_changes_nothing_before_the_cut(tmp_path_factory, place, terms, operator, after_s):
    place, options = mix(place, terms, operator, tmp_path_factory.getbasetemp())
    assert_same_until(place.trips["start"][0] + timedelta(seconds=after_s), place, **options)


def test_declining_and_rebalancing_are_causal_too():
    crowded = town(1, 1200, nodes=60, span_s=2400)
    assert_same_until(crowded.trips["start"][900], crowded, starts=list(range(20)))


def test_a_long_pause_does_not_betray_whether_more_requests_come():
    place = town(2, 6, nodes=30, span_s=12 * 3600)
    for cut in place.trips["start"][1:]:
        assert_same_until(cut, place, starts=[0, 0, 0])


def test_a_run_depends_on_its_seed_and_not_on_threads_or_the_order_of_rows():
    place = town(3, 200, nodes=30, span_s=900)
    log = run_in(place, vehicles=8).log
    assert_frame_equal(log, run_in(place._replace(trips=place.trips.reverse()), vehicles=8, threads=3).log)
    assert not log.equals(run_in(place, vehicles=8, seed=1).log)
