from datetime import timedelta
from itertools import pairwise

import igraph
import numpy as np
import polars as pl
import pytest

from shareability.analysis.fleet.replay import replay
from shareability.analysis.fleet.schedule import schedule_cabs, size_fleet
from shareability.errors import CertificateError, TooLargeError
from shareability.matching.bipartite import NONE, BipartiteMatching
from shareability.pipeline.preparation import load_trips
from shareability.sharing.driving import ride_ends, without_pooling
from shareability.streets.formats.prepared import read_network
from shareability.travel.matrices import TravelTimes, hours_of
from tests.analysis.towns import grid_town, random_trips, seconds_at, trips_from


def solo_rides(trips, times):
    return ride_ends(without_pooling(trips, times.solo_times_s(trips)), trips)


def can_follow(town, first, second, longest_gap_s):
    gap_s = (second["start"] - first["end"]).total_seconds()
    return seconds_at(town, first["end"])[first["destination"], second["origin"]] <= gap_s <= longest_gap_s


def timed(town, trips):
    rides = trips.to_dicts()
    for ride in rides:
        solo_s = seconds_at(town, ride["start"])[ride["origin"], ride["destination"]]
        ride["end"] = ride["start"] + timedelta(seconds=solo_s)
    return rides


def fewest_cabs(town, rides, longest_gap_s, last_rides=()):
    """Try every cab for every ride."""
    if not rides:
        return len(last_rides)
    ride, others = rides[0], rides[1:]
    choices = [(*last_rides, ride)] + [
        (*last_rides[:cab], ride, *last_rides[cab + 1 :])
        for cab, last in enumerate(last_rides)
        if can_follow(town, last, ride, longest_gap_s)
    ]
    return min(fewest_cabs(town, others, longest_gap_s, choice) for choice in choices)


def matching_size(links):
    size = len(links)
    graph = igraph.Graph(2 * size, np.argwhere(links) + np.array([0, size]))
    return len(graph.maximum_bipartite_matching([False] * size + [True] * size))


@pytest.mark.parametrize("seed", range(30))
def test_fleet_equals_brute_force(seed):
    town, longest_gap_s = grid_town(seed, side=3), (120, 400, 7200)[seed % 3]
    trips, times = random_trips(seed, town, 9, span_s=1200 + 50 * seed), TravelTimes(town)
    schedule = schedule_cabs(solo_rides(trips, times), times, longest_gap_s=longest_gap_s)
    assert schedule["stint"].n_unique() == fewest_cabs(town, timed(town, trips), longest_gap_s)
    assert fewest_cabs(town, timed(town, trips), 86_400) <= schedule["cab"].n_unique()


@pytest.mark.parametrize("longest_gap_s", [0, 200, 900, 86_400])
def test_both_fleets_equal_a_matching_on_all_connections_and_can_be_driven(day, longest_gap_s):
    fleets = size_fleet(day.trips, day.shared, day.times, longest_gap_s=longest_gap_s)
    for counts in fleets.counts.iter_rows(named=True):
        schedule = fleets.schedule.filter(pooled=counts["pooled"]).with_columns(
            pl.col("origin", "destination") - 100
        )
        rides = schedule.to_dicts()
        links = np.array([[can_follow(day.town, a, b, longest_gap_s) for b in rides] for a in rides])
        assert counts["stints"] == schedule["stint"].n_unique() == len(rides) - matching_size(links)
        stints = (
            schedule.group_by("stint")
            .agg(pl.col("start", "origin").first(), pl.col("end", "destination").last())
            .to_dicts()
        )
        links = np.array([[can_follow(day.town, a, b, np.inf) for b in stints] for a in stints])
        assert counts["cabs"] == schedule["cab"].n_unique() == len(stints) - matching_size(links)

        connections = [(a, b) for a, b in pairwise(rides) if a["cab"] == b["cab"]]
        assert all(can_follow(day.town, a, b, np.inf) for a, b in connections)
        empty_s = sum(seconds_at(day.town, a["end"])[a["destination"], b["origin"]] for a, b in connections)
        assert counts["empty_s"] == empty_s
        within = [(a, b) for a, b in connections if a["stint"] == b["stint"]]
        assert all(can_follow(day.town, a, b, longest_gap_s) for a, b in within)
        assert counts["waiting_s"] == sum(
            (b["start"] - a["end"]).total_seconds() - a["empty_s"] for a, b in within
        )
        assert counts["peak_occupied"] == max(
            sum(b["start"] <= a["start"] < b["end"] for b in rides) for a in rides
        )
        assert counts["peak_occupied"] <= counts["peak_in_service"] <= counts["cabs"]


def test_the_schedules_hold_every_ride_once(day):
    fleets = size_fleet(day.trips, day.shared, day.times, longest_gap_s=900)
    alone, pooled = fleets.counts.to_dicts()
    assert (alone["shared_trips"], pooled["shared_trips"]) == (0, 2 * len(day.rides))
    assert alone["occupied_s"] == day.times.solo_times_s(day.trips).sum()
    rows = day.trips["row"]
    assert sorted(fleets.schedule.filter(pooled=False)["trip"]) == rows.to_list()
    assert sorted(fleets.schedule.filter(pooled=True)["trip"]) == sorted(
        {*rows} - {*rows.gather(day.rides["second"])}
    )
    at_23 = day.trips["start"][0].replace(hour=23, minute=0, second=0)
    under_way = sum(ride["start"] <= at_23 < ride["end"] for ride in timed(day.town, day.trips))
    assert fleets.profile.filter(pooled=False, minute=23 * 60)["occupied"].item() == under_way > 0


def test_threads_do_not_change_the_schedule(day):
    one, three = (size_fleet(day.trips, day.shared, day.times, longest_gap_s=900, threads=n) for n in (1, 3))
    assert one.schedule.equals(three.schedule)


def test_a_long_gap_ends_a_stint_but_needs_no_second_cab():
    town = grid_town(0)
    times = TravelTimes(town)
    seconds = seconds_at(town, trips_from([(0, 0, 1)])["start"][0]).astype(int).tolist()
    end_s, drive_s = seconds[0][1], seconds[1][2]
    for gap_s, stints, cabs in ((drive_s - 1, 2, 2), (drive_s, 1, 1), (500, 1, 1), (501, 2, 1), (3600, 2, 1)):
        rides = solo_rides(trips_from([(0, 0, 1), (end_s + gap_s, 2, 3)]), times)
        schedule = schedule_cabs(rides, times, longest_gap_s=500)
        assert (schedule["stint"].n_unique(), schedule["cab"].n_unique()) == (stints, cabs)


def test_rides_that_take_no_time_still_need_cabs():
    town = grid_town(0)
    town.times_s["weekday"][:] = 0
    times = TravelTimes(town)
    rides = solo_rides(trips_from([(0, 0, 1), (0, 1, 0), (1, 0, 1)]), times)
    assert schedule_cabs(rides, times, longest_gap_s=900)["cab"].n_unique() == 2


def test_a_crowd_of_identical_rides():
    times = TravelTimes(grid_town(0))
    rides = solo_rides(trips_from([(0, 0, 1), (400, 1, 0)] * 500), times)
    assert schedule_cabs(rides, times, longest_gap_s=900)["cab"].n_unique() == 500


@pytest.mark.parametrize(
    ("spoilt", "longest_gap_s", "fault"),
    [({"cab": 0}, 900, "too late"), ({}, 100, "more than 100 s"), ({"empty_s": 1}, 900, "wrong length")],
)
def test_replay_refuses_a_wrong_schedule(day, spoilt, longest_gap_s, fault):
    schedule = schedule_cabs(solo_rides(day.trips, day.times), day.times, longest_gap_s=900)
    with pytest.raises(CertificateError, match=fault):
        replay(schedule.with_columns(**spoilt), day.times, longest_gap_s=longest_gap_s)


def test_too_little_memory_is_refused_with_the_cure(day, monkeypatch):
    monkeypatch.setenv("SHAREABILITY_MEMORY_GB", "0")
    with pytest.raises(TooLargeError, match=r"fleet\.enabled"):
        size_fleet(day.trips, day.shared, day.times, longest_gap_s=900)


@pytest.mark.parametrize("seed", range(10))
def test_chains_stay_maximum_and_covered_as_links_are_added(seed):
    rng, chains, links = np.random.default_rng(seed), BipartiteMatching(150), np.zeros((150, 150), bool)
    for _ in range(5):
        new = (rng.random(links.shape) < 0.006) & ~links
        links |= new
        chains.add(*np.array([*np.nonzero(new), rng.integers(0, 3, new.sum())], np.int32))
        matched = np.flatnonzero(chains.of_left != NONE)
        assert links[matched, chains.of_left[matched]].all()
        assert len(set(chains.of_left[matched])) == matching_size(links) == len(matched)
        earlier, later = chains.outside_cover()
        assert not links[np.ix_(earlier, later)].any()
        assert (~earlier).sum() + (~later).sum() == len(matched)


def test_real_rides_equal_a_matching_on_all_connections(data):
    times = TravelTimes(read_network(data / "reference/network"))
    trips = load_trips([data / "reference/trips.csv.gz"], times.network).trips
    rides = solo_rides(trips.filter(pl.col("start").dt.hour().is_between(3, 4)), times).sort("end")
    links = np.zeros((len(rides), len(rides)), bool)
    for hour, first, stop in hours_of(rides["end"]):
        ending = rides[first:stop]
        drive_s = times.at(hour).seconds_between(ending["destination"].to_numpy(), rides["origin"].to_numpy())
        gap_s = rides["start_s"].to_numpy() - ending["end_s"].to_numpy()[:, None]
        links[first:stop] = (drive_s <= gap_s) & (gap_s <= 900)
    schedule = schedule_cabs(rides.sort("start_s"), times, longest_gap_s=900)
    replay(schedule, times, longest_gap_s=900)
    assert len(rides) > 2000
    assert schedule["stint"].n_unique() == len(rides) - matching_size(links)
