"""The dispatch model, which chooses rides over a rolling horizon.

Each trip is known up to δ before it starts, as with a booking, and nothing is known beyond that. This is not
a live service: its riders announce their trips ahead, and a cab is always at hand.
"""

from collections.abc import Callable

import numpy as np

from shareability.common.arrays import Int32s
from shareability.common.progress import track
from shareability.matching.graph import SINGLE, Graph, induced, keep_edges
from shareability.sharing.network import LinkedTrips

Match = Callable[[Graph], Int32s]
"""Returns each node's mate in the best matching of a graph, by the chosen objective."""


def dispatch(network: LinkedTrips, match: Match) -> Int32s:
    """At every step, `match` the free trips of the window, and commit the rides that begin in the step."""
    trips, window_s, step_s = network.trips, network.rules.window_s, network.rules.step_s
    assert window_s and step_s
    mate = np.full(len(trips), SINGLE, np.int32)
    if trips.is_empty():
        return mate
    first_clock_s = trips["start"].dt.epoch("s")[0] % 86_400
    clock_s = trips["start_s"].to_numpy() - trips["start_s"][0] + first_clock_s
    if step_s == window_s:
        # No trip is seen in two steps, so one matching of the links within steps solves all the steps.
        step, pairs = (clock_s // step_s).astype(np.int32), network.pairs
        return match(keep_edges(pairs, step[pairs.lower_nodes()] == step[pairs.neighbour]))
    # A step in which no trip starts has nothing to commit.
    for now_s in track((np.unique(clock_s // step_s) * step_s).tolist(), "Dispatching"):
        first, due, stop = np.searchsorted(clock_s, (now_s, now_s + step_s, now_s + window_s))
        free = first + np.flatnonzero(mate[first:stop] == SINGLE)
        proposed = match(induced(network.pairs, free))
        committed = (proposed > np.arange(len(free))) & (free < due)
        leaders, partners = free[committed], free[proposed[committed]]
        mate[leaders], mate[partners] = partners, leaders
    return mate
