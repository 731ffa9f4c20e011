"""Optima that a separate C++ search with HiGHS proved, for rides of up to six, boarding time and fares."""

from pathlib import Path

import polars as pl
import pytest

from benchmarks.cases import rules_of_case, trips_of_case
from shareability.sharing.solving import share_trips
from shareability.travel.matrices import TravelTimes

EXPECTED = pl.read_csv(Path(__file__).with_name("expected-groups.csv")).to_dicts()


@pytest.fixture(scope="module")
def times(streets):
    return TravelTimes(streets)


@pytest.mark.parametrize(
    "case", EXPECTED, ids=lambda case: "{trips}-{boarding_s}-{discount}-{k}".format(**case)
)
def test_links_are_exact_and_rides_reach_the_optimum(trips, times, case):
    rides = share_trips(trips_of_case(trips, case), times, rules_of_case(case))
    assert (rides.trip_count, rides.solo_s) == (case["trips"], case["solo_s"])
    assert rides.network.link_count == case["links"]
    assert 0.99 * case["saved_s"] <= rides.saved_s <= case["saved_s"] <= rides.upper_bound
    if case["k"] == 2 or case["trips"] < 200:
        assert rides.saved_s == rides.upper_bound
    assert rides.certified == (case["k"] == 2)
