"""Choose the rides that save the most time, or the most cabs."""

from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from shareability.common.arrays import Int32s
from shareability.errors import InputError
from shareability.kernels.compiled import in_threads
from shareability.matching.certificate import check_matching
from shareability.matching.exact import Optimum, maximum_matching, maximum_weight_matching
from shareability.matching.graph import SINGLE, Graph, induced, keep_edges, matched_edges
from shareability.matching.groups import Groups, joined, pairs_of
from shareability.matching.packing import pack
from shareability.matching.thinning import thin_out
from shareability.sharing.dispatch import Match, dispatch
from shareability.sharing.network import LinkedTrips, link_trips
from shareability.sharing.rides import ChosenRides
from shareability.sharing.rules import OBJECTIVES, Objective, SharingRules
from shareability.travel.matrices import TravelTimes

Choose = Callable[[LinkedTrips, Match], Int32s]
STEPWISE_MODELS: dict[str, Choose] = {"dispatch": dispatch}
"""The models that choose each trip's mate in their own way. The others match the whole network at once."""


def share_trips(
    trips: pl.DataFrame,
    times: TravelTimes,
    rules: SharingRules,
    *,
    objective: Objective = "min-time",
    seed: int = 0,
    threads: int = 1,
) -> ChosenRides:
    """Link `trips` and choose their rides."""
    network = link_trips(trips, times, rules, seed=seed, threads=threads)
    return choose_rides(network, [objective], seed=seed, threads=threads)[0]


def choose_rides(
    network: LinkedTrips,
    objectives: Sequence[Objective] = OBJECTIVES,
    *,
    seed: int = 0,
    threads: int = 1,
) -> list[ChosenRides]:
    """The rides for each objective."""
    return choose_each([network], objectives, seed=seed, threads=threads)


def choose_each(
    networks: Sequence[LinkedTrips],
    objectives: Sequence[Objective] = OBJECTIVES,
    *,
    seed: int = 0,
    threads: int = 1,
) -> list[ChosenRides]:
    """The rides for each network and objective. Networks that hold the same pairs share their matchings."""
    for objective in objectives:
        if objective not in OBJECTIVES:
            raise InputError(f"There is no objective {objective!r}. Choose {' or '.join(OBJECTIVES)}.")
    match, chosen = _Matcher(threads), []
    for network in networks:
        if choose := STEPWISE_MODELS.get(network.rules.model):
            chosen += [_by_model(network, objective, choose, threads) for objective in objectives]
        else:
            optima = [(network, objective, match(network.pairs, objective), seed) for objective in objectives]
            chosen += in_threads(lambda optimum: _at_once(*optimum), optima, threads=threads)
    return chosen


class _Matcher:
    """Finds the best matching of a graph by an objective, and remembers those of the last graph."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._graph: Graph | None = None
        self._best: dict[Objective, Optimum] = {}

    def __call__(self, graph: Graph, objective: Objective) -> Optimum:
        if graph is not self._graph:
            self._graph, self._thinned = graph, thin_out(graph, threads=self._threads)
            quickest = maximum_weight_matching(graph, thinned=self._thinned, threads=self._threads)
            self._best = {"min-time": quickest._replace(mate=_pair_for_free(graph, quickest.mate))}
        if objective not in self._best:
            # Many matchings tie for size. Growing the quickest one finds one that also saves much time.
            start = self._best["min-time"].mate
            self._best[objective] = maximum_matching(
                graph, start=start, thinned=self._thinned, threads=self._threads
            )
        return self._best[objective]


def _at_once(network: LinkedTrips, objective: Objective, best: Optimum, seed: int) -> ChosenRides:
    if network.triples is not None and len(network.triples.weight):
        return _packed(network, network.triples, objective, best.mate, seed)
    groups = _matched(network.pairs, best.mate)
    achieved = groups.total() if objective == "min-time" else len(groups.weight)
    return ChosenRides(network, objective, groups, best.proven, certified=achieved == best.proven)


def _by_model(network: LinkedTrips, objective: Objective, choose: Choose, threads: int) -> ChosenRides:
    """The rides of a model that decides part by part. They are certified if it used proven matchings."""
    proven = []

    def match(graph: Graph) -> Int32s:
        best = _Matcher(threads)(graph, objective)
        proven.append(best.proven)
        return best.mate

    mate = choose(network, match)
    check_matching(network.pairs, mate)
    certified = bool(proven) or not network.link_count
    return ChosenRides(network, objective, _matched(network.pairs, mate), None, certified)


def _pair_for_free(pairs: Graph, mate: Int32s) -> Int32s:
    """Pair the trips that are still single over links that cost no time."""
    single = np.flatnonzero(mate == SINGLE)
    links = induced(pairs, single)
    if (links.weight >= 0).any():
        among_single = maximum_matching(keep_edges(links, links.weight >= 0)).mate
        mate[single] = np.where(among_single == SINGLE, SINGLE, single[among_single])
    return mate


def _matched(pairs: Graph, mate: Int32s) -> Groups:
    lower = np.flatnonzero(mate > np.arange(len(mate))).astype(np.int32)
    members = np.column_stack((lower, mate[lower], np.full_like(lower, SINGLE)))
    return Groups(len(mate), members, pairs.weight[matched_edges(pairs, mate)])


def _packed(
    network: LinkedTrips, triples: Groups, objective: Objective, mate: Int32s, seed: int
) -> ChosenRides:
    """The rides of a packing that improves on the best matching. No checker proves it optimal."""
    pairs = network.pairs
    worth = pairs, triples
    if objective == "max-trips":
        worth = (
            pairs._replace(weight=np.ones_like(pairs.weight)),
            triples._replace(weight=np.full_like(triples.weight, 2)),
        )
    packing = pack(*worth, mate, greedy=network.rules.packing == "greedy", seed=seed)
    groups = joined(pairs_of(pairs), triples).take(packing.rows)

    # Marking the packed trips as their own mates leaves them out of the search for free pairs.
    mate = np.full(pairs.node_count, SINGLE, np.int32)
    packed = groups.members[groups.members != SINGLE]
    mate[packed] = packed
    groups = joined(groups, _matched(pairs, _pair_for_free(pairs, mate)))
    return ChosenRides(network, objective, groups.take(np.argsort(groups.members[:, 0])), packing.upper_bound)
