import itertools
from dataclasses import asdict, replace

import igraph
import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shareability.errors import InputError, TooLargeError
from shareability.sharing import group_guard, larger_groups, pairs, route_search
from shareability.sharing.blocks import Demand
from shareability.sharing.fare_settings import FareSettings
from shareability.sharing.network import link_trips
from shareability.sharing.pairs import count_pairs, estimate_pairs
from shareability.sharing.rules import SharingRules
from shareability.sharing.stops import quickest_routes
from tests.sharing import obvious
from tests.sharing.towns import CLASSES, links_of, town

SEEDS = st.integers(0, 10**6)
FARES = st.builds(
    FareSettings,
    base=st.sampled_from([0, 0.3]),
    per_minute=st.just(0.72),
    discount=st.sampled_from([0.3, 0.1, 0.6]),
    riders=st.sampled_from([CLASSES, [{"share": 1, "value_of_time": 12.6}]]),
    early=st.booleans(),
).map(lambda fares: fares.rules(has_named_column=True))
OPTIONS = st.fixed_dictionaries(
    {
        "delay_s": st.sampled_from([90, 0, 1, 5, 30, 400]),
        "window_s": st.sampled_from([None, None, 0, 20, 60]),
        "negative_savings": st.booleans(),
        "seats": st.sampled_from([None, None, 2, 4]),
        "boarding_s": st.sampled_from([0, 0, 1, 15]),
        "fares": st.none() | FARES,
    }
)
# With links of a second or two, rounding breaks the triangle inequality all the time.
PACES = st.sampled_from([{}, {"longest_link_s": 2, "span_s": 10}])


def test_there_are_4_orders_for_a_pair_and_60_for_a_triple():
    assert [len(obvious.allowed_orders(size)) for size in (2, 3)] == [4, 60]


def assert_links_are_those_of_the_slow_twin(seed, count, k, options, pace):
    trips, times, matrix = town(seed, count, **pace)
    recorded = np.random.default_rng(seed).choice([np.nan, np.nan, 0.2, 3.0], count)
    trips = trips.with_columns(fare=pl.Series(recorded, nan_to_null=True))
    network = link_trips(trips, times, SharingRules(k=k, **options), seed=seed)
    rules = options | {"fares": options["fares"] and asdict(options["fares"])}
    for size in range(2, k + 1):
        assert links_of(network, size) == obvious.links(network.trips.to_dicts(), matrix, size, **rules)


@settings(max_examples=80)
@given(SEEDS, OPTIONS, PACES, st.sampled_from([0, 10**9]))
def test_pairs_are_those_of_an_enumeration_of_routes(seed, options, pace, cost_of_labels):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pairs, "BY_LABELS_NS", cost_of_labels)
        assert_links_are_those_of_the_slow_twin(seed, 16, 2, options, pace)


@settings(max_examples=60)
@given(SEEDS, OPTIONS, PACES, st.sampled_from([(9, 3), (6, 4)]))
def test_larger_groups_are_those_of_an_enumeration_of_routes(seed, options, pace, count_and_k):
    assert_links_are_those_of_the_slow_twin(seed, *count_and_k, options, {"nodes": 6} | pace)


@pytest.mark.parametrize("early", [False, True])
def test_the_dominance_rule_and_the_size_of_tasks_change_no_link(monkeypatch, early):
    trips, times, _ = town(1, 26, nodes=6, span_s=400)
    fares = FareSettings(per_minute=1, value_of_time=12.6, early=early).rules()
    rules = SharingRules(delay_s=60, boarding_s=2, k=6, fares=fares)
    found = links_of(link_trips(trips, times, rules))
    assert max(map(len, found)) == 6
    # A cache with room for one route hardly ever has one to compare with.
    monkeypatch.setattr(route_search, "FIRST_VISITS", 1)
    monkeypatch.setattr(route_search, "MOST_VISITS", 1)
    monkeypatch.setattr(route_search, "STEPS_PER_CALL", 10_000)
    monkeypatch.setattr(larger_groups, "LEADERS_PER_TASK", 3)
    assert list(links_of(link_trips(trips, times, rules)).items()) == list(found.items())


def test_each_link_searched_alone_has_the_route_that_the_whole_search_found():
    trips, times, _ = town(0, 200, nodes=40, span_s=1000)
    network = link_trips(trips, times, SharingRules(delay_s=90, k=5))
    larger, saving_s = network.larger_groups, np.full(len(network.larger_groups.weight), -1)
    for routes in quickest_routes(network.demand(), larger.members):
        saving_s[routes.rides] = routes.saving_s
    assert saving_s.tolist() == larger.weight.tolist()
    assert larger.sizes().max() == 5


def test_ten_like_trips_fill_one_minibus():
    trips, times, _ = town(0, 5)
    network = link_trips(trips[[0] * 10], times, SharingRules(delay_s=60, k=10))
    assert links_of(network, 10) == {tuple(range(10)): 9 * network.solo_s[0]}
    assert network.link_count == 2**10 - 10 - 1


@settings(max_examples=25)
@given(SEEDS, OPTIONS, OPTIONS, st.booleans(), st.sampled_from(["WITHIN_NS", "WITHIN_MATRIX_NS"]))
def test_a_known_network_changes_no_link(seed, options, known_options, is_alike, search):
    trips, times, _ = town(seed, 24)
    if is_alike:
        known_options = options | {key: known_options[key] for key in ("delay_s", "window_s")}
    known, rules = link_trips(trips, times, SharingRules(k=4, **known_options)), SharingRules(k=3, **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pairs, search, -(10**9))
        narrowed = link_trips(trips, times, rules, known=[known])
    smaller = link_trips(trips, times, replace(known.rules, k=3), known=[known])
    for network in (narrowed, smaller):
        assert list(links_of(network).items()) == list(
            links_of(link_trips(trips, times, network.rules)).items()
        )


@pytest.mark.parametrize(("seed", "count", "k"), [(0, 18, 3), (1, 18, 3), (1, 12, 4)])
def test_linked_groups_are_connected_by_online_pairs(seed, count, k):
    trips, times, matrix = town(seed, count, span_s=120)
    network = link_trips(trips, times, SharingRules(delay_s=90, window_s=40, k=k, linked_triples=True))
    online = igraph.Graph(count, list(links_of(network, 2)))
    expected = {
        members: saving_s
        for members, saving_s in obvious.links(trips.to_dicts(), matrix, k, delay_s=90).items()
        if online.induced_subgraph(members).is_connected()
    }
    assert links_of(network, k) == expected
    assert any(np.ptp(trips["start_s"].gather(members).to_numpy()) > 40 for members in expected)


def test_threads_change_nothing():
    trips, times, _ = town(0, 3000, nodes=80, span_s=7000)
    one, three = (link_trips(trips, times, SharingRules(delay_s=30, k=4), threads=count) for count in (1, 3))
    assert len(links_of(one, 4)) > 10
    assert list(links_of(one).items()) == list(links_of(three).items())
    feasible = SharingRules(delay_s=30, negative_savings=True)
    expected = link_trips(trips, times, feasible).link_count, one.pairs.edge_count
    assert count_pairs(Demand(trips, times, feasible)) == expected


def test_the_network_among_some_trips_is_their_own_network():
    trips, times, _ = town(1, 200)
    rows = np.arange(5, 200, 3)
    part = link_trips(trips, times, SharingRules(delay_s=60)).among(rows)
    assert links_of(part) == links_of(link_trips(trips[rows], times, SharingRules(delay_s=60)))


def test_unwilling_riders_have_no_links():
    trips, times, _ = town(2, 400, nodes=5)
    everyone, half, nobody = (
        links_of(link_trips(trips, times, SharingRules(delay_s=300, willing_share=share)))
        for share in (1, 0.5, 0)
    )
    willing = set(itertools.chain(*half))
    assert 170 < len(willing) < 230
    assert half == {pair: saving_s for pair, saving_s in everyone.items() if willing.issuperset(pair)}
    assert not nobody


def test_a_network_saves_as_graphml(tmp_path):
    trips, times, _ = town(3, 30)
    network = link_trips(trips, times, SharingRules(delay_s=60))
    network.write_graphml(tmp_path / "network.graphml")
    graph = igraph.Graph.Read_GraphML(str(tmp_path / "network.graphml"))
    assert dict(zip(graph.get_edgelist(), graph.es["saving_s"], strict=True)) == links_of(network)
    assert graph.vs["trip"] == trips["row"].to_list()


@pytest.mark.parametrize(
    ("k", "gigabytes", "what"), [(2, "0.0001", "links"), (3, "0.02", "groups of up to 3 trips")]
)
def test_a_network_too_large_for_memory_is_refused_with_an_estimate(monkeypatch, k, gigabytes, what):
    trips, times, _ = town(4, 300)
    monkeypatch.setenv("SHAREABILITY_MEMORY_GB", gigabytes)
    with pytest.raises(TooLargeError, match=rf"[\d,]+ {what} would take about .* Lower the delay"):
        link_trips(trips, times, SharingRules(delay_s=600, k=k))


@pytest.mark.parametrize(("burst", "k", "gigabytes"), [(1000, 2, "0.005"), (150, 3, "0.01")])
def test_a_burst_of_like_trips_outside_the_busiest_hour_is_refused(monkeypatch, burst, k, gigabytes):
    calm, times, _ = town(4, 1200, nodes=60, span_s=3000, within_hour=True)
    later = calm[[0] * burst].with_columns(pl.col("start").dt.offset_by("3h"), pl.col("start_s") + 3 * 3600)
    trips, rules = pl.concat([calm, later]), SharingRules(delay_s=10, window_s=10, k=k)
    assert estimate_pairs(Demand(trips, times, rules)) == pytest.approx(burst**2 / 2, rel=0.1)
    monkeypatch.setenv("SHAREABILITY_MEMORY_GB", gigabytes)
    link_trips(calm, times, rules)
    with pytest.raises(TooLargeError, match="would take about"):
        link_trips(trips, times, rules)


def test_a_small_crowd_that_an_even_sample_misses_is_refused_before_it_is_searched(monkeypatch):
    calm, times, _ = town(4, 6000, nodes=200, span_s=3000, within_hour=True)
    trips = pl.concat([calm[[0] * 40], calm])
    monkeypatch.setenv("SHAREABILITY_MEMORY_GB", "0.02")
    monkeypatch.setattr(larger_groups, "_groups_led_by", None)
    with pytest.raises(TooLargeError, match="groups of up to 5 trips would take about"):
        link_trips(trips, times, SharingRules(delay_s=5, window_s=5, k=5))


def test_a_search_that_would_not_end_is_refused(monkeypatch):
    trips, times, _ = town(0, 5)
    monkeypatch.setattr(group_guard, "MOST_STEPS", 1e6)
    with pytest.raises(TooLargeError, match=r"so many routes.*Lower the delay or k"):
        link_trips(trips[[0] * 24], times, SharingRules(delay_s=60, k=10))


@pytest.mark.parametrize(
    "options",
    [
        {"delay_s": -1},
        {"delay_s": 10**9},
        {"k": 11},
        {"boarding_s": -1},
        {"k": 4, "window_s": 60, "step_s": 10},
        {"step_s": 10},
        {"window_s": 5, "step_s": 10},
        {"seats": 0},
    ],
)
def test_impossible_rules_are_refused(options):
    with pytest.raises(InputError):
        SharingRules(**{"delay_s": 60} | options)
