"""How the shareability network densifies with the delay: degrees, isolated trips and components."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.sharing.blocks import Demand
from shareability.sharing.measures import percent, ratio
from shareability.sharing.network import link_each
from shareability.sharing.pairs import estimate_pairs
from shareability.sharing.rules import SharingRules
from shareability.travel.matrices import TravelTimes, hours_of

# igraph holds about 100 bytes a link while it builds a graph, and takes a second for two million.
MOST_LINKS = 2_000_000
_COUNTS = pl.Schema(
    {"model": pl.String(), "period": pl.String()}
    | dict.fromkeys(("delay_s", "window_s", "trips", "links", "isolated", "largest_component"), pl.Int64())
)
_DEGREES = pl.Schema({"model": pl.String(), **dict.fromkeys(("delay_s", "degree", "trips"), pl.Int64())})


class StructureTables(NamedTuple):
    """The networks of pairs of one period."""

    summary: pl.DataFrame
    """A row per model and delay."""
    degrees: pl.DataFrame
    """How many `trips` have each `degree`."""


def measure_structure(
    trips: pl.DataFrame,
    times: TravelTimes,
    settings: Sequence[SharingRules],
    *,
    seed: int = 0,
    threads: int = 1,
) -> StructureTables:
    """Measure one day's networks, or its busiest hour's if the densest would be too large."""
    period = str(trips["start"].dt.date()[0]) if len(trips) else ""
    networks = {rules.for_pairs() for rules in settings}
    widest = [one for one in networks if not any(other.links_all_of(one) for other in networks - {one})]
    if any(estimate_pairs(Demand(trips, times, rules, seed=seed)) > MOST_LINKS for rules in widest):
        hour, first, stop = max(hours_of(trips["start"]), key=lambda each: each.stop - each.first)
        trips, period = trips[first:stop], f"{period}, {hour.hour:02}:00 to {hour.hour + 1:02}:00"
    counts, degrees = [], []
    # Backwards, as the longest delays come last.
    for network in link_each(trips, times, settings[::-1], seed=seed, threads=threads):
        rules, graph = network.rules, network.to_igraph(attributes=False)
        degree = np.bincount(np.array(graph.degree(), np.int64), minlength=1)
        largest = max(graph.connected_components().sizes(), default=0)
        setting = rules.model, period, rules.delay_s, rules.window_s
        counts.append((*setting, graph.vcount(), graph.ecount(), degree[0], largest))
        degrees += [(rules.model, rules.delay_s, each, degree[each]) for each in np.flatnonzero(degree)[::-1]]
    summary = pl.DataFrame(counts[::-1], _COUNTS, orient="row").select(
        *("model", "delay_s", "trips", "links"),
        mean_degree=ratio(2 * pl.col("links"), pl.col("trips"), 4),
        isolated_pct=percent(pl.col("isolated"), pl.col("trips")),
        largest_component_pct=percent(pl.col("largest_component"), pl.col("trips")),
        window_s="window_s",
        period="period",
    )
    return StructureTables(summary, pl.DataFrame(degrees[::-1], _DEGREES, orient="row"))
