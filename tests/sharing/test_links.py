import itertools

import igraph
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shareability.errors import InputError, TooLargeError
from shareability.sharing import pairs
from shareability.sharing.blocks import Demand
from shareability.sharing.network import link_trips
from shareability.sharing.pairs import count_pairs
from shareability.sharing.routes import stop_orders
from shareability.sharing.rules import SharingRules
from tests.sharing import obvious
from tests.sharing.towns import links_of, town

SEEDS = st.integers(0, 10**6)
OPTIONS = st.fixed_dictionaries(
    {
        "delay_s": st.sampled_from([0, 1, 5, 30, 90, 400]),
        "window_s": st.sampled_from([None, None, 0, 20, 60]),
        "negative_savings": st.booleans(),
        "seats": st.sampled_from([None, None, 2, 4]),
    }
)
# With links of a second or two, rounding breaks the triangle inequality all the time.
PACES = st.sampled_from([{}, {"longest_link_s": 2, "span_s": 10}])


def test_there_are_4_orders_for_a_pair_and_60_for_a_triple():
    assert [len(stop_orders(size)) for size in (2, 3)] == [4, 60]
    assert [len(obvious.allowed_orders(size)) for size in (2, 3)] == [4, 60]


@given(SEEDS, OPTIONS, PACES, st.sampled_from([0, 10**9]))
def test_pairs_are_those_of_an_enumeration_of_routes(seed, options, pace, cost_of_labels):
    trips, times, matrix = town(seed, 40, **pace)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pairs, "BY_LABELS_NS", cost_of_labels)
        found = links_of(link_trips(trips, times, SharingRules(**options)))[0]
    assert found == obvious.links(trips.to_dicts(), matrix, 2, **options)


@given(SEEDS, OPTIONS, OPTIONS, st.booleans(), st.sampled_from(["WITHIN_NS", "WITHIN_MATRIX_NS"]))
def test_a_known_network_changes_no_link(seed, options, known_options, is_alike, search):
    trips, times, _ = town(seed, 60)
    if is_alike:
        known_options = options | {key: known_options[key] for key in ("delay_s", "window_s")}
    known, rules = link_trips(trips, times, SharingRules(k=3, **known_options)), SharingRules(k=3, **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pairs, search, -(10**9))
        narrowed = link_trips(trips, times, rules, known=[known])
    afresh = link_trips(trips, times, rules)
    assert all(map(np.array_equal, (*narrowed.pairs, *narrowed.triples), (*afresh.pairs, *afresh.triples)))


@settings(max_examples=60)
@given(SEEDS, OPTIONS, PACES)
def test_triples_are_those_of_an_enumeration_of_routes(seed, options, pace):
    trips, times, matrix = town(seed, 13, **pace)
    found = links_of(link_trips(trips, times, SharingRules(k=3, **options)))[1]
    assert found == obvious.links(trips.to_dicts(), matrix, 3, **options)


@pytest.mark.parametrize("seed", range(4))
def test_linked_triples_need_two_online_pairs(seed):
    trips, times, matrix = town(seed, 18, span_s=120)
    linked, triples = links_of(
        link_trips(trips, times, SharingRules(delay_s=90, window_s=40, k=3, linked_triples=True))
    )
    expected = {
        members: saving_s
        for members, saving_s in obvious.links(trips.to_dicts(), matrix, 3, delay_s=90).items()
        if sum(pair in linked for pair in itertools.combinations(members, 2)) >= 2
    }
    assert triples == expected
    assert any(np.ptp(trips["start_s"].gather(members).to_numpy()) > 40 for members in triples)


def test_threads_change_nothing():
    trips, times, _ = town(0, 3000, nodes=80, span_s=7000)
    one, three = (link_trips(trips, times, SharingRules(delay_s=30, k=3), threads=count) for count in (1, 3))
    assert len(one.triples.weight) > 100
    assert [list(part.items()) for part in links_of(one)] == [list(part.items()) for part in links_of(three)]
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
        links_of(link_trips(trips, times, SharingRules(delay_s=300, willing_share=share)))[0]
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
    assert dict(zip(graph.get_edgelist(), graph.es["saving_s"], strict=True)) == links_of(network)[0]
    assert graph.vs["trip"] == trips["row"].to_list()


@pytest.mark.parametrize(("k", "gigabytes", "what"), [(2, "0.0001", "links"), (3, "0.01", "triples")])
def test_a_network_too_large_for_memory_is_refused_with_an_estimate(monkeypatch, k, gigabytes, what):
    trips, times, _ = town(4, 300)
    monkeypatch.setenv("SHAREABILITY_MEMORY_GB", gigabytes)
    with pytest.raises(TooLargeError, match=rf"about [\d,]+ {what} would take about .* Lower the delay"):
        link_trips(trips, times, SharingRules(delay_s=600, k=k))


@pytest.mark.parametrize(
    "options",
    [
        {"delay_s": -1},
        {"delay_s": 10**9},
        {"k": 4},
        {"step_s": 10},
        {"window_s": 5, "step_s": 10},
        {"seats": 0},
    ],
)
def test_impossible_rules_are_refused(options):
    with pytest.raises(InputError):
        SharingRules(**{"delay_s": 60} | options)
