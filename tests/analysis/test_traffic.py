from itertools import pairwise

import numpy as np
import polars as pl
import pytest

from shareability.analysis.traffic import count_traffic, pool_traffic, total_traffic
from shareability.sharing.lines import ride_features
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import share_trips
from shareability.sharing.stops import schedule_stops
from shareability.travel.matrices import TravelTimes
from tests.analysis.towns import grid_town, link_times, seconds_at, trips_from


def test_a_trip_inside_another_takes_one_cab_off_its_streets():
    town, rules = grid_town(0), SharingRules(delay_s=60)
    town.times_s["weekday"][:] = 30
    trips, times = trips_from([(0, 0, 4), (30, 1, 3), (0, 20, 21)]), TravelTimes(town)
    shared = schedule_stops(share_trips(trips, times, rules).table(), trips, times, rules)
    counted = count_traffic(trips, shared, times).filter(pl.col("alone") + pl.col("pooled") > 0)
    cabs = {(town.source[link], town.target[link]): tuple(both) for link, *both in counted.iter_rows()}
    assert cabs == {(0, 1): (1, 1), (1, 2): (2, 1), (2, 3): (2, 1), (3, 4): (1, 1), (20, 21): (1, 1)}


def test_the_counted_routes_save_the_time_that_the_matching_saves(day):
    trips = day.trips.filter(pl.col("start").dt.hour() == 23)
    rides = share_trips(trips, day.times, day.rules)
    counted = count_traffic(trips, schedule_stops(rides.table(), trips, day.times, day.rules), day.times)
    alone_s, pooled_s = link_times(day.town, trips["start"][0]) @ counted.select("alone", "pooled").to_numpy()
    assert (alone_s, alone_s - pooled_s) == (rides.solo_s, rides.saved_s)


def test_days_pool_into_kilometres_and_co2():
    days = [
        (day, pl.DataFrame({"alone": [alone] + [0] * 7, "pooled": [pooled, 2] + [0] * 6}))
        for day, alone, pooled in (("2024-03-01", 10, 10), ("2024-03-02", 30, 20))
    ]
    by_day, by_street = pool_traffic(days, grid_town(0, side=2, block_m=500))
    assert by_day.drop("partial").rows() == [("2024-03-01", 5, 6), ("2024-03-02", 15, 11)]
    assert by_street.select("source", "target", "change", "change_pct").rows()[:2] == [
        (100, 101, -5, -25),
        (100, 102, 2, None),
    ]
    assert total_traffic(by_day, co2_g_per_km=200).rows() == [
        ("km_per_day", 10, 8.5, 1.5, 15),
        ("co2_kg_per_day", 2, 1.7, 0.3, 15),
    ]


def test_a_ride_is_a_line_along_the_streets_that_takes_its_own_time(day):
    node_at = {
        place: node
        for node, place in enumerate(zip(day.town.lon.round(6), day.town.lat.round(6), strict=True))
    }
    link_of = {ends: link for link, ends in enumerate(zip(day.town.source, day.town.target, strict=True))}
    features = ride_features(day.rides, day.trips, day.times, day.rules, at_most=1000)
    for feature, ride in zip(features, day.rides.iter_rows(named=True), strict=True):
        nodes = [node_at[tuple(point)] for point in feature["geometry"]["coordinates"]]
        links, said = [link_of[ends] for ends in pairwise(nodes)], feature["properties"]
        members = day.trips[[ride["first"], ride["second"]]]
        solo_s = seconds_at(day.town, members["start"][0])[members["origin"], members["destination"]].sum()
        took_s = (np.datetime64(said["end"]) - np.datetime64(said["start"])).astype(int)
        assert link_times(day.town, members["start"][0])[links].sum() == took_s == solo_s - said["saving_s"]
        assert said["length_m"] == pytest.approx(300 * len(links), abs=1)
        assert {stop["trip"] for stop in said["stops"]} == set(members["row"])
        assert {node_at[tuple(stop["at"])] for stop in said["stops"]} <= set(nodes)


@pytest.mark.parametrize("at_most", [0, 4])
def test_the_export_is_bounded_and_spread_over_the_day(day, at_most):
    every = ride_features(day.rides, day.trips, day.times, day.rules, at_most=1000)
    some = ride_features(day.rides, day.trips, day.times, day.rules, at_most=at_most)
    assert some == [every[quarter * len(every) // 4] for quarter in range(at_most)]
