from datetime import timedelta

import pytest

from benchmarks.peers import solve_with_rustworkx
from shareability.matching import packing
from shareability.matching.graph import from_edges
from shareability.sharing import group_guard
from shareability.sharing.network import link_trips
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import choose_rides, share_trips
from tests.sharing.obvious import replay
from tests.sharing.towns import best_packing, links_of, town

SETTINGS = [
    {},
    {"window_s": 60},
    {"window_s": 60, "step_s": 15},
    {"k": 3},
    {"k": 5},
    {"k": 3, "boarding_s": 10},
    {"window_s": 60, "step_s": 15, "boarding_s": 10},
    {"window_s": 60, "k": 3},
    {"window_s": 60, "k": 3, "packing": "greedy"},
]


def achieved(rides):
    return rides.saved_s if rides.objective == "min-time" else rides.shared_trips - rides.ride_count


def optimum_by_milp(network, objective):
    links = links_of(network)
    return best_packing(links if objective == "min-time" else {group: len(group) - 1 for group in links})


def by_row(trips):
    return {trip["row"]: trip for trip in trips.to_dicts()}


@pytest.mark.parametrize("options", SETTINGS, ids=str)
def test_every_ride_passes_the_replay(options):
    trips, times, matrix = town(0, 300, nodes=40, span_s=1500)
    for rides in choose_rides(link_trips(trips, times, SharingRules(delay_s=90, **options))):
        stops = rides.stops()
        limits = {key: options[key] for key in ("window_s", "boarding_s") if key in options}
        saved_s = replay(stops.to_dicts(), by_row(trips), matrix, delay_s=90, **limits)
        assert saved_s == rides.saved_s > 0
        assert (stops["ride"].n_unique(), stops["trip"].n_unique()) == (rides.ride_count, rides.shared_trips)
        assert rides.groups.sizes().max() == options.get("k", 2)


def test_the_replay_notices_a_late_ride():
    trips, times, matrix = town(0, 40)
    stops = share_trips(trips, times, SharingRules(delay_s=60)).stops().to_dicts()
    late = [stop | {"time": stop["time"] + timedelta(seconds=61)} for stop in stops]
    with pytest.raises(AssertionError):
        replay(late, by_row(trips), matrix, delay_s=60)


@pytest.mark.parametrize("seed", range(6))
def test_larger_groups_are_packed_near_the_optimum_and_bounded_above_it(monkeypatch, seed):
    monkeypatch.setattr(packing, "SMALL_COMPONENT", 0)
    monkeypatch.setattr(packing, "LARGER_COMPONENTS", 0)
    trips, times, _ = town(seed, 90, nodes=40, span_s=400)
    rules = {"delay_s": 90, "window_s": 60}
    network = link_trips(trips, times, SharingRules(k=3 + seed % 3, **rules))
    greedy = choose_rides(link_trips(trips, times, SharingRules(k=3 + seed % 3, packing="greedy", **rules)))
    pairs_only = choose_rides(link_trips(trips, times, SharingRules(**rules)))
    for priced, baseline, two in zip(choose_rides(network), greedy, pairs_only, strict=True):
        optimum = optimum_by_milp(network, priced.objective)
        assert achieved(two) <= achieved(baseline) <= optimum <= baseline.upper_bound
        assert max(achieved(two), 0.96 * optimum) <= achieved(priced) <= optimum
        assert optimum <= priced.upper_bound <= 1.05 * optimum
        assert two.certified and not priced.certified


@pytest.mark.parametrize("seed", range(4))
def test_small_components_are_solved_to_proven_optimality(monkeypatch, seed):
    # A dive of one round leaves HiGHS something to improve.
    monkeypatch.setattr(packing, "EFFORTS", [packing.Effort(10**9, dive_rounds=1, rematches=0, attempts=1)])
    trips, times, _ = town(seed, 200, nodes=30, span_s=2000)
    network = link_trips(trips, times, SharingRules(delay_s=90, window_s=60, k=4))
    for rides in choose_rides(network):
        assert achieved(rides) == rides.upper_bound == optimum_by_milp(network, rides.objective)


@pytest.mark.parametrize("objective", ["min-time", "max-trips"])
def test_groups_that_do_not_fit_in_memory_still_give_good_rides_and_a_true_bound(monkeypatch, objective):
    trips, times, matrix = town(0, 150, nodes=30, span_s=400)
    rules = SharingRules(delay_s=120, k=4, willing_share=0.9)
    whole = share_trips(trips, times, rules, objective=objective, seed=1)
    monkeypatch.setattr(group_guard, "GROUPS_PER_TASK", 500)
    monkeypatch.setattr(group_guard, "available_bytes", lambda: 15 * whole.network.link_count)
    rides = share_trips(trips, times, rules, objective=objective, seed=1, threads=2)
    assert rides.network.link_count == whole.network.link_count
    assert rides.network.omitted_links > rides.network.link_count / 2
    assert 0.98 * achieved(whole) <= achieved(rides) <= whole.upper_bound
    assert achieved(whole) <= rides.upper_bound <= 1.1 * whole.upper_bound
    assert replay(rides.stops().to_dicts(), by_row(trips), matrix, delay_s=120) == rides.saved_s


def test_a_crowd_of_like_trips_fills_minibuses_under_a_sensible_bound():
    trips, times, _ = town(0, 5)
    rides = share_trips(trips[[0] * 14], times, SharingRules(delay_s=60, k=10))
    assert (rides.ride_count, rides.shared_trips, len(rides.stops())) == (2, 14, 28)
    assert rides.saved_s <= rides.upper_bound <= 0.9 * rides.solo_s


def test_a_packing_depends_on_its_seed_and_not_on_threads():
    trips, times, _ = town(1, 1500, nodes=60, span_s=5000)
    rules = SharingRules(delay_s=120, window_s=60, k=3)
    one, three, reseeded = (
        share_trips(trips, times, rules, objective="max-trips", seed=seed, threads=threads).table()
        for seed, threads in ((0, 1), (0, 3), (1, 1))
    )
    assert one.equals(three)
    assert not one.equals(reseeded)


@pytest.mark.parametrize("k", [2, 3])
def test_trips_left_single_are_paired_where_that_costs_nothing(k):
    trips, times, _ = town(5, 60, longest_link_s=1, span_s=60)
    rides = share_trips(trips, times, SharingRules(delay_s=2, k=k))
    shared = set(rides.groups.members.ravel().tolist())
    assert (rides.groups.weight == 0).any()
    assert all(shared.intersection(pair) for pair in links_of(rides.network, 2))


@pytest.mark.parametrize("seed", range(8))
def test_as_many_pairs_that_save_nothing_are_added_as_an_obvious_twin_finds(seed):
    trips, times, _ = town(seed, 80, longest_link_s=1, span_s=60)
    rides = share_trips(trips, times, SharingRules(delay_s=2, negative_savings=bool(seed % 2)))
    busy = set(rides.groups.members[rides.groups.weight > 0].ravel().tolist())
    free = [pair for pair, saved in links_of(rides.network, 2).items() if saved >= 0 and not busy & set(pair)]
    most = solve_with_rustworkx(from_edges(len(trips), *zip(*free, strict=True), [1] * len(free)))
    assert (rides.groups.weight == 0).sum() == most > 0
    assert rides.groups.weight.min() == 0


def test_dispatch_with_a_step_of_one_window_matches_each_minute_alone():
    trips, times, _ = town(2, 200, span_s=500)
    rides = share_trips(trips, times, SharingRules(delay_s=60, window_s=60, step_s=60))
    minute = (trips["start_s"] // 60).to_list()
    within = {
        pair: saved
        for pair, saved in links_of(rides.network, 2).items()
        if minute[pair[0]] == minute[pair[1]]
    }
    graph = from_edges(len(trips), *zip(*within, strict=True), list(within.values()))
    assert rides.saved_s == solve_with_rustworkx(graph)


def test_dispatch_does_not_look_ahead():
    trips, times, _ = town(3, 300, span_s=900)
    rules = SharingRules(delay_s=60, window_s=60, step_s=20)
    now_s = trips["start_s"][150] // 20 * 20
    decided = int((trips["start_s"] < now_s + 20).sum())
    known = trips.filter(trips["start_s"] < now_s + 60)
    whole, so_far = (share_trips(part, times, rules).table() for part in (trips, known))
    assert whole.filter(whole["first"] < decided).equals(so_far.filter(so_far["first"] < decided))


@pytest.mark.parametrize("options", SETTINGS, ids=str)
@pytest.mark.parametrize("count", [0, 1])
def test_no_trips_and_no_links_are_results(options, count):
    trips, times, _ = town(0, 5)
    for rides in choose_rides(link_trips(trips.head(count), times, SharingRules(delay_s=60, **options))):
        summary = rides.summary()
        assert (summary["trips"], summary["links"], summary["rides"], summary["saved_s"]) == (count, 0, 0, 0)
        assert summary["shared_trips_pct"] == (0 if count else None)
        assert rides.stops().is_empty()
