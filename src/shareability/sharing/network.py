"""The shareability network: a node per trip, and a link wherever trips can share a cab."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from shareability.common.arrays import Int32s, Int64s
from shareability.files.writing import write_graphml
from shareability.matching.graph import Graph, induced
from shareability.matching.groups import Groups
from shareability.sharing.blocks import Demand
from shareability.sharing.pairs import link_pairs
from shareability.sharing.rules import SharingRules
from shareability.sharing.triples import link_triples, triples_within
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
    triples: Groups | None = None
    """None unless k = 3."""

    @property
    def link_count(self) -> int:
        """The number of pairs, and of triples if k = 3."""
        return self.pairs.edge_count + (0 if self.triples is None else len(self.triples.weight))

    def among(self, rows: Int64s) -> "LinkedTrips":
        """The pairs among some of the trips. `rows` must ascend."""
        pairs = induced(self.pairs, rows)
        return LinkedTrips(self.trips[rows], self.times, self.rules, self.solo_s[rows], pairs)

    def to_igraph(self, *, attributes: bool = True) -> "igraph.Graph":
        """The pairs as an undirected graph, with `saving_s` on its edges and the trips on its vertices.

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
    longer delay, only those are tried. The result is the same.
    """
    demand = Demand(trips, times, rules, seed=seed)
    wider = sorted(
        (each for each in known if each.rules.links_all_of(rules)), key=lambda each: each.link_count
    )
    if same := [each for each in wider if each.rules.for_pairs() == rules.for_pairs()]:
        pairs, solo_s = same[0].pairs, same[0].solo_s
    else:
        pairs, solo_s = link_pairs(demand, within=wider[0].pairs if wider else None, threads=threads)
    triples = None
    if rules.k == 3:
        # Which triples are `linked` depends on the pairs too.
        wider = [each for each in wider if not (each.rules.linked_triples or rules.linked_triples)]
        if within := next((each.triples for each in wider if each.triples is not None), None):
            triples = triples_within(demand, within, threads=threads)
        else:
            triples = link_triples(demand, pairs, threads=threads)
    return LinkedTrips(trips, times, rules, solo_s, pairs, triples)


def link_each(
    trips: pl.DataFrame,
    times: TravelTimes,
    settings: Iterable[SharingRules],
    *,
    seed: int = 0,
    threads: int = 1,
) -> Iterator[LinkedTrips]:
    """The network of each setting. This is quickest with the longest delay first."""
    last: dict[int, LinkedTrips] = {}
    for rules in settings:
        last[rules.k] = link_trips(trips, times, rules, seed=seed, threads=threads, known=last.values())
        yield last[rules.k]
