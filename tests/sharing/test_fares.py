"""Fares, riders' choice and money, against accounts that are kept by hand."""

from dataclasses import asdict

import numpy as np
import polars as pl
import pytest
from pydantic import ValidationError

from shareability.errors import InputError
from shareability.sharing import acceptance
from shareability.sharing.fare_settings import FareSettings
from shareability.sharing.fares import trip_fares
from shareability.sharing.network import link_trips
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import choose_rides, share_trips
from shareability.sharing.stops import schedule_stops
from tests.sharing import obvious
from tests.sharing.towns import CLASSES, best_packing, links_of, town

TARIFF = {"base": 0.5, "per_minute": 0.72, "value_of_time": 12.6}


def fares(**keys):
    return FareSettings(**TARIFF | keys).rules()


def town_in_one_hour(seed, count, **options):
    """A town whose segments are 10 m long for each second, so that kilometres follow from times."""
    return town(seed, count, within_hour=True, metres_per_s=10, **options)


@pytest.mark.parametrize("early", [False, True])
@pytest.mark.parametrize("objective", ["min-time", "max-profit"])
def test_the_accounts_are_those_of_a_replay(objective, early):
    trips, times, matrix = town_in_one_hour(1, 80, nodes=25)
    priced = fares(per_km=0.4, discount=0.15, riders=CLASSES, early=early, cost_per_hour=30, cost_per_km=2)
    rules = SharingRules(delay_s=120, boarding_s=5, k=4, fares=priced)
    rides = share_trips(trips, times, rules, objective=objective, seed=3)
    assert rides.groups.sizes().max() > 2

    solo_s = rides.network.solo_s
    paid = rides.network.trips.with_columns(fare=0.5 + 0.72 * solo_s / 60 + 0.4 * solo_s / 100)
    assert trip_fares(trips, times, priced) == pytest.approx(paid["fare"].to_numpy())
    stops, by_row, gains = rides.stops(), {trip["row"]: trip for trip in paid.to_dicts()}, []
    saved_s = obvious.replay(
        stops.to_dicts(), by_row, matrix, delay_s=120, boarding_s=5, fares=asdict(priced), gains=gains
    )
    revenue = paid["fare"].sum() - 0.15 * sum(by_row[trip]["fare"] for trip in set(stops["trip"]))
    cost_per_s = 30 / 3600 + 2 / 100
    cost = cost_per_s * (solo_s.sum() - saved_s)
    expected = {"revenue": revenue, "cost": cost, "profit": revenue - cost, "riders_gain": sum(gains)}
    expected["profit_alone"] = paid["fare"].sum() - cost_per_s * solo_s.sum()
    assert rides.money() == pytest.approx(expected, abs=0.006)
    assert rides.summary()["profit"] == rides.money()["profit"]


@pytest.mark.parametrize("options", [{}, {"k": 4}, {"window_s": 60, "step_s": 20}], ids=str)
def test_max_profit_earns_what_an_integer_program_earns(options):
    trips, times, _ = town_in_one_hour(2, 40, nodes=25)
    priced = fares(discount=0.2, cost_per_hour=20, cost_per_km=1)
    network = link_trips(trips, times, SharingRules(delay_s=120, fares=priced, **options))
    quickest, richest = choose_rides(network, ["min-time", "max-profit"])
    discount = 0.2 * (0.5 + 0.72 * network.solo_s / 60)
    cents = {
        group: round(100 * ((20 / 3600 + 1 / 100) * saved_s - discount[list(group)].sum()))
        for group, saved_s in links_of(network).items()
    }
    earned = sum(cents[tuple(row[row >= 0])] for row in richest.groups.members)
    assert richest.money()["profit"] > quickest.money()["profit"]
    assert earned > 0 and richest.summary()["upper_bound_pct"] is None
    if "step_s" not in options:
        assert earned == best_packing(cents) == richest.upper_bound


def test_max_profit_asks_for_fares_and_costs():
    trips, times, _ = town(0, 5)
    for priced in (None, fares()):
        with pytest.raises(InputError, match=r"fares\.cost_per_hour"):
            share_trips(trips, times, SharingRules(delay_s=60, fares=priced), objective="max-profit")


def test_recorded_fares_count_where_there_is_no_tariff_or_their_column_was_named():
    trips, times, _ = town(0, 4)
    recorded = trips.with_columns(fare=pl.Series([7.0, None, -3.0, 9.0]))
    tariff, none = FareSettings(base=2, value_of_time=10), FareSettings(value_of_time=10)
    assert trip_fares(recorded, times, tariff.rules()).tolist() == [2, 2, 2, 2]
    assert trip_fares(recorded, times, tariff.rules(has_named_column=True)).tolist() == [7, 2, 2, 9]
    assert trip_fares(recorded, times, none.rules()).tolist() == [7, 0, 0, 9]
    with pytest.raises(InputError, match=r"no fares.*trips\.columns\.fare"):
        link_trips(trips, times, SharingRules(delay_s=60, fares=none.rules()))


def test_classes_are_drawn_steadily_in_their_shares():
    trips, priced = town(0, 4000, span_s=3000).trips, fares(riders=CLASSES)
    drawn, reseeded = (acceptance.with_rider_classes(trips, priced, seed=seed) for seed in (0, 1))
    shares = np.bincount(drawn["rider_class"]) / len(trips)
    assert shares == pytest.approx([each["share"] for each in CLASSES], abs=0.03)
    assert not drawn.equals(reseeded)
    assert acceptance.with_rider_classes(trips[:2000], priced, seed=0).equals(drawn[:2000])


def test_stored_rides_get_their_stops_back_only_with_the_seed_of_the_classes():
    trips, times, _ = town(0, 100)
    rules = SharingRules(delay_s=120, k=3, fares=fares(riders=CLASSES, early=True))
    rides = share_trips(trips, times, rules, seed=5)
    stops = schedule_stops(rides.table(), rides.network.trips, times, rules)
    assert schedule_stops(rides.table(), trips, times, rules, seed=5).equals(stops)
    with pytest.raises(ValueError, match="seed"):
        schedule_stops(rides.table(), trips, times, rules)


def test_another_rule_of_acceptance_is_one_function(monkeypatch):
    trips, times, _ = town(0, 30)
    monkeypatch.setattr(acceptance, "patience_s", lambda offers: np.full(len(offers.fare), 40.0))
    patient = link_trips(trips, times, SharingRules(delay_s=900, k=3, fares=fares()))
    # Only rounding lets a rider be picked up later than the patience and still arrive within it.
    by_delay = links_of(link_trips(trips, times, SharingRules(delay_s=40, k=3)))
    assert by_delay.keys() <= links_of(patient).keys()
    assert len(by_delay) <= patient.link_count < 1.05 * len(by_delay)


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"discount": 0.3}, "no universal default"),
        ({"value_of_time": 10, "discount": 30}, "less than or equal to 1"),
        ({"riders": [{"share": 0.5, "value_of_time": 10}]}, "add up to 0.5"),
    ],
)
def test_fares_that_lack_a_meaning_are_refused(keys, complaint):
    with pytest.raises(ValidationError, match=complaint):
        FareSettings(**keys)
