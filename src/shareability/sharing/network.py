"""The shareability network: a node per trip, and a link wherever trips can share a cab."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from shareability.common.arrays import Int32s, Int64s
from shareability.files.writing import write_graphml
from shareability.matching.graph import Graph, induced
from shareability.matching.groups import Groups
from shareability.sharing.blocks import Demand
from shareability.sharing.larger_groups import link_larger_groups
from shareability.sharing.pairs import link_pairs
from shareability.sharing.rules import SharingRules
from shareability.travel.matrices import TravelTimes

if TYPE_CHECKING:
    import igraph


@dataclass(frozen=True, eq=False)
class LinkedTrips:
    """Node i is row i of `trips`. A link weighs the seconds that it saves."""

    trips: pl.DataFrame
    times: TravelTimes
    rules: SharingRules
    solo_s: Int32s
    pairs: Graph
    seed: int | None = None
    """The seed that drew the riders. None for a part of a network, whose trips carry their classes."""
    larger_groups: Groups | None = None
    """The links of more than two trips, in order of size. None if k = 2."""
    omitted_links: int = 0
    """The number of further such links, which were not kept for lack of memory."""

    @property
    def triples(self) -> Groups | None:
        """The links of three trips. None if k = 2."""
        return None if self.larger_groups is None else self.larger_groups.up_to(3)

    @property
    def link_count(self) -> int:
        """The number of links of every size."""
        larger = 0 if self.larger_groups is None else len(self.larger_groups.weight)
        return self.pairs.edge_count + larger + self.omitted_links

    def demand(self) -> Demand:
        """Return the trips under the rules, with the riders that were drawn for this network."""
        return Demand(self.trips, self.times, self.rules, seed=self.seed)

    def among(self, rows: Int64s) -> "LinkedTrips":
        """Return the network of pairs among some of the trips. `rows` must ascend."""
        pairs = induced(self.pairs, rows)
        return LinkedTrips(self.trips[rows], self.times, self.rules, self.solo_s[rows], pairs)

    def to_igraph(self, *, attributes: bool = True) -> "igraph.Graph":
        """Return the pairs as an undirected graph, with `saving_s` on its edges and trips on its vertices.

        Without `attributes` it is the bare graph, which is quicker to build.
        """
        import igraph

        # igraph would first turn an array into a list of lists, which takes five times as long.
        graph = igraph.Graph(
            len(self.trips), zip(self.pairs.lower_nodes().data, self.pairs.neighbour.data, strict=True)
        )
        if not attributes:
            return graph
        graph.es["saving_s"] = self.pairs.weight.tolist()
        graph.vs["trip"] = self.trips["row"].to_list()
        graph.vs["start"] = self.trips["start"].dt.to_string("%Y-%m-%d %H:%M:%S").to_list()
        for end in ("origin", "destination"):
            graph.vs[end] = self.times.network.node_id.gather(self.trips[end]).to_list()
        graph.vs["solo_s"] = self.solo_s.tolist()
        return graph

    def write_graphml(self, path: str | Path) -> None:
        """Save `to_igraph()` for Gephi, networkx and the like."""
        write_graphml(self.to_igraph(), path)


def link_trips(
    trips: pl.DataFrame,
    times: TravelTimes,
    rules: SharingRules,
    *,
    seed: int = 0,
    threads: int = 1,
    known: Iterable[LinkedTrips] = (),
) -> LinkedTrips:
    """Link the trips that one cab can serve within `rules`.

    `known` are networks of the same trips, times and seed. Where one has all the links of `rules`, as at a
    longer delay or a larger k, only those are tried. The result is the same.
    """
    demand = Demand(trips, times, rules, seed=seed)
    wider = [each for each in known if each.rules.links_all_of(rules)]
    wider.sort(key=lambda each: each.pairs.edge_count)
    alike = [each for each in wider if each.rules.for_pairs() == rules.for_pairs()]
    if alike:
        pairs, solo_s = alike[0].pairs, alike[0].solo_s
    else:
        pairs, solo_s = link_pairs(demand, within=wider[0].pairs if wider else None, threads=threads)
    network = LinkedTrips(demand.trips, times, rules, solo_s, pairs, seed)
    if rules.k == 2:
        return network
    within = None
    for each in wider:
        has_all = each.rules.k >= rules.k and each.rules.linked_triples == rules.linked_triples
        if has_all and each.larger_groups and not each.omitted_links:
            within = each.larger_groups.up_to(rules.k)
            if each in alike:
                return replace(network, larger_groups=within)
            break
    kept, omitted = link_larger_groups(demand, pairs, within=within, threads=threads)
    return replace(network, larger_groups=kept, omitted_links=omitted)


def link_each(
    trips: pl.DataFrame,
    times: TravelTimes,
    settings: Iterable[SharingRules],
    *,
    seed: int = 0,
    threads: int = 1,
) -> Iterator[LinkedTrips]:
    """Yield the network of each setting. This is quickest with the longest delay first."""
    known: list[LinkedTrips] = []
    for _, consecutive in groupby(settings, SharingRules.for_pairs):
        alike = list(consecutive)
        # The network of the largest k holds those of all smaller k.
        largest = max(alike, key=lambda rules: rules.k)
        known = [link_trips(trips, times, largest, seed=seed, threads=threads, known=known)]
        for rules in alike:
            if rules == largest:
                yield known[0]
            else:
                yield link_trips(trips, times, rules, seed=seed, threads=threads, known=known)
