"""The live fleet obeys the static models' limits on pooling: willingness, and seats for passengers."""

import polars as pl
import pytest

from shareability.service.cabs import draw_starts
from shareability.trips.willingness import willing_riders
from tests.service.towns import avenue, run_in, town


@pytest.mark.parametrize("dispatcher", ["search", "insertion"])
def test_only_willing_riders_share(dispatcher):
    run = run_in(town(0, 80, span_s=900), vehicles=5, dispatcher=dispatcher, willing_share=0.5, seed=3)
    requests = run.requests().with_columns(willing=willing_riders(run.trips, 0.5, seed=3))
    assert requests.filter("willing")["shared"].any()
    assert requests.filter(~pl.col("willing"))["served"].any()
    assert not requests.filter(~pl.col("willing"))["shared"].any()


def test_a_party_larger_than_the_seats_rides_alone():
    run = run_in(avenue([(0, 0, 3, 5), (0, 0, 3, 2), (0, 0, 3, 1)]), starts=[0, 0], seats=3)
    assert run.requests()["shared"].to_list() == [False, True, True]


def test_removing_a_trip_moves_at_most_one_start():
    trips = town(0, 80, nodes=60).trips
    starts, others = draw_starts(trips, 20, 0), draw_starts(trips[1:], 20, 0)
    assert len(set(starts) - set(others)) <= 1
