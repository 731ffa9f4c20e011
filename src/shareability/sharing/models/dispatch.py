"""A rolling horizon: each trip is known up to δ before it starts, as with a booking, and nothing beyond.

This is not a live service. Its riders announce their trips ahead, and a cab is always at hand.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

from shareability.common.progress import track
from shareability.sharing.models.model import Match, Model

if TYPE_CHECKING:
    from shareability.common.arrays import Int32s
    from shareability.sharing.network import LinkedTrips
    from shareability.sharing.rules import SharingRules
    from shareability.sharing.settings import SharingSettings


def _settings(sharing: "SharingSettings") -> list["SharingRules"]:
    step_s = sharing.dispatch.step_s or sharing.online.window_s
    online = [sharing.rules(delay_s, sharing.online.window_s) for delay_s in sharing.online.delays_s]
    return [replace(rules, step_s=step_s) for rules in online if sharing.dispatch.enabled and step_s]


def dispatch(network: "LinkedTrips", match: Match) -> "Int32s":
    """At every step, `match` the free trips of the window, and commit the rides that begin in the step."""
    import numpy as np

    from shareability.matching.graph import SINGLE, induced, keep_edges

    trips, window_s, step_s = network.trips, network.rules.window_s, network.rules.step_s
    assert window_s and step_s
    mate = np.full(len(trips), SINGLE, np.int32)
    if trips.is_empty():
        return mate
    clock_s = trips["start_s"].to_numpy() - trips["start_s"][0] + trips["start"].dt.epoch("s")[0] % 86_400
    if step_s == window_s:
        # No trip is seen in two steps, so their matchings are those of the parts of one graph.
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


MODEL = Model(
    name="dispatch",
    knows="each trip booked up to {window_s} s ahead, and rides fixed every {step_s} s",
    colours=("#009E73",),
    line="dotted",
    fits=lambda rules: rules.step_s is not None,
    settings=_settings,
    choose=dispatch,
)
