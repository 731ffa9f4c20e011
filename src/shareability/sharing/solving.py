"""Choose the rides that save the most time or the most cabs, or that earn the most."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import get_args

import numpy as np
import polars as pl

from shareability.common.arrays import Int32s, Int64s
from shareability.errors import InputError
from shareability.kernels.compiled import in_threads
from shareability.matching.certificate import check_matching
from shareability.matching.column_generation import generate_groups
from shareability.matching.exact import Optimum, maximum_matching, maximum_weight_matching
from shareability.matching.graph import SINGLE, Graph, induced, keep_edges, matched_edges
from shareability.matching.groups import Groups, joined, no_groups, pairs_of
from shareability.matching.packing import pack
from shareability.matching.thinning import thin_out
from shareability.sharing.dispatch import Match, dispatch
from shareability.sharing.larger_groups import search_groups
from shareability.sharing.money import profit_cents
from shareability.sharing.network import LinkedTrips, link_trips
from shareability.sharing.rides import ChosenRides
from shareability.sharing.rules import OBJECTIVES, Objective, SharingRules
from shareability.sharing.stops import member_columns, quickest_routes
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
    require_objective(objective, rules)
    network = link_trips(trips, times, rules, seed=seed, threads=threads)
    return choose_rides(network, [objective], seed=seed, threads=threads)[0]


def choose_rides(
    network: LinkedTrips,
    objectives: Sequence[Objective] = OBJECTIVES,
    *,
    seed: int = 0,
    threads: int = 1,
) -> list[ChosenRides]:
    """Return the rides for each objective."""
    return choose_each([network], objectives, seed=seed, threads=threads)


def choose_each(
    networks: Sequence[LinkedTrips],
    objectives: Sequence[Objective] = OBJECTIVES,
    *,
    seed: int = 0,
    threads: int = 1,
) -> list[ChosenRides]:
    """Return the rides for each network and objective. Networks with the same pairs share their matchings."""
    match, chosen = _Matcher(threads), []
    threads_each = max(threads // max(len(objectives), 1), 1)
    for network in networks:
        tasks = []
        for objective in objectives:
            require_objective(objective, network.rules)
            pairs = network.pairs
            if objective == "max-profit":
                pairs = pairs._replace(weight=_worth(network, pairs_of(pairs), objective, threads))
            if choose := STEPWISE_MODELS.get(network.rules.model):
                chosen.append(_choose_stepwise(network, objective, pairs, choose, threads))
            else:
                tasks.append((network, objective, pairs, match(pairs, objective)))
        chosen += in_threads(lambda task: _choose_at_once(*task, seed, threads_each), tasks, threads=threads)
    return chosen


def require_objective(objective: str, rules: SharingRules) -> None:
    """Refuse an objective that does not exist, or that `rules` give no meaning."""
    if objective not in get_args(Objective):
        raise InputError(f"There is no objective {objective!r}. Choose max-trips, min-time or max-profit.")
    if objective == "max-profit" and not (rules.fares and rules.fares.has_costs):
        raise InputError(
            "The objective max-profit weighs the cost that a ride saves against its discounts, so it needs "
            "fares and costs. Set fares.value_of_time, a tariff such as fares.per_minute, and "
            "fares.cost_per_hour or fares.cost_per_km."
        )


class _Matcher:
    """Finds the best matching of a graph by an objective, and remembers those of the last graph."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._graph: Graph | None = None
        self._largest: Optimum | None = None

    def __call__(self, graph: Graph, objective: Objective) -> Optimum:
        if graph is not self._graph:
            self._graph, self._thinned = graph, thin_out(graph, threads=self._threads)
            heaviest = maximum_weight_matching(graph, thinned=self._thinned, threads=self._threads)
            self._heaviest = heaviest._replace(mate=_pair_for_free(graph, heaviest.mate))
            self._largest = None
        if objective != "max-trips":
            return self._heaviest
        if self._largest is None:
            # Many matchings tie for size. Growing the heaviest one finds one that also saves much time.
            self._largest = maximum_matching(
                graph, start=self._heaviest.mate, thinned=self._thinned, threads=self._threads
            )
        return self._largest


def _worth(network: LinkedTrips, links: Groups, objective: Objective, threads: int = 1) -> Int32s:
    """Return what each of `links`, which weigh their saving, adds to the objective."""
    if objective == "max-trips":
        return links.sizes() - 1
    if objective == "max-profit":
        return profit_cents(network.demand(), links, threads=threads)
    return links.weight


def _choose_at_once(
    network: LinkedTrips, objective: Objective, pairs: Graph, best: Optimum, seed: int, threads: int
) -> ChosenRides:
    """Return the rides of the `best` matching of `pairs`, or of a packing that improves on it."""
    if network.larger_groups is not None and network.link_count > pairs.edge_count:
        return _choose_by_packing(network, network.larger_groups, objective, pairs, best.mate, seed, threads)
    weights = pairs.weight[matched_edges(pairs, best.mate)]
    achieved = len(weights) if objective == "max-trips" else int(weights.sum(dtype=np.int64))
    rides = _matched(network, best.mate)
    return ChosenRides(network, objective, rides, best.proven, certified=achieved == best.proven)


def _choose_stepwise(
    network: LinkedTrips, objective: Objective, pairs: Graph, choose: Choose, threads: int
) -> ChosenRides:
    """Return the rides of a model that decides step by step. They are certified if each matching was."""
    proven = []

    def match(graph: Graph) -> Int32s:
        best = _Matcher(threads)(graph, objective)
        proven.append(best.proven)
        return best.mate

    mate = choose(replace(network, pairs=pairs), match)
    check_matching(network.pairs, mate)
    certified = bool(proven) or not network.link_count
    return ChosenRides(network, objective, _matched(network, mate), None, certified)


def _choose_by_packing(
    network: LinkedTrips,
    larger: Groups,
    objective: Objective,
    pairs: Graph,
    mate: Int32s,
    seed: int,
    threads: int,
) -> ChosenRides:
    """Return the rides of a packing that is no worse than the matching `mate`. No checker proves it best."""
    weighed_pairs = pairs._replace(weight=np.ones_like(pairs.weight)) if objective == "max-trips" else pairs
    weighed = larger._replace(weight=_worth(network, larger, objective))
    bound_on_all = None
    if network.omitted_links:
        scan = functools.partial(_scan_groups, network, objective, threads)
        weighed, bound_on_all = generate_groups(pairs_of(weighed_pairs), weighed, scan, seed=seed)
    packing = pack(weighed_pairs, weighed, mate, greedy=network.rules.packing == "greedy", seed=seed)
    is_pair = packing.rows < pairs.edge_count
    rows = packing.rows[~is_pair] - pairs.edge_count
    chosen = _with_savings(network, weighed.take(rows)) if network.omitted_links else larger.take(rows)
    packed = joined(pairs_of(network.pairs).take(packing.rows[is_pair]), chosen)
    # Marking the packed trips as their own mates leaves them out of the search for free pairs.
    mate = np.full(pairs.node_count, SINGLE, np.int32)
    trips = packed.members[packed.members != SINGLE]
    mate[trips] = trips
    rides = joined(packed, _matched(network, _pair_for_free(pairs, mate)))
    bound = packing.upper_bound if bound_on_all is None else bound_on_all
    return ChosenRides(network, objective, rides.take(np.argsort(rides.members[:, 0])), bound)


def _scan_groups(
    network: LinkedTrips, objective: Objective, threads: int, pick: Callable[[Groups], Int64s]
) -> Groups:
    """Search all the larger groups again, and return those that are picked, weighted by their worth."""

    def weigh(groups: Groups) -> Groups:
        return groups._replace(weight=_worth(network, groups, objective))

    demand = network.demand()
    return weigh(search_groups(demand, network.pairs, pick=lambda piece: pick(weigh(piece)), threads=threads))


def _with_savings(network: LinkedTrips, rides: Groups) -> Groups:
    """Weigh rides by their saving."""
    saving_s = np.empty(len(rides.weight), np.int32)
    for routes in quickest_routes(network.demand(), rides.members):
        saving_s[routes.rides] = routes.saving_s
    return rides._replace(weight=saving_s)


def _pair_for_free(pairs: Graph, mate: Int32s) -> Int32s:
    """Pair the trips that are still single over links that lose nothing."""
    single = np.flatnonzero(mate == SINGLE)
    links = induced(pairs, single)
    if (links.weight >= 0).any():
        among_single = maximum_matching(keep_edges(links, links.weight >= 0)).mate
        mate[single] = np.where(among_single == SINGLE, SINGLE, single[among_single])
    return mate


def _matched(network: LinkedTrips, mate: Int32s) -> Groups:
    """Return the pairs of a matching, weighted by saving, in rows as long as those of the table of rides."""
    lower = np.flatnonzero(mate > np.arange(len(mate))).astype(np.int32)
    saving_s = network.pairs.weight[matched_edges(network.pairs, mate)]
    pairs = Groups(len(mate), np.column_stack((lower, mate[lower])), saving_s)
    return joined(no_groups(len(mate), len(member_columns(network.rules.k))), pairs)
