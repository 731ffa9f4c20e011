"""Two trips that can share a cab, but start too far apart for the Online model to link them."""

import numpy as np
import polars as pl

from shareability.analysis.examples.paths import PATH_SCHEMA, paths_of
from shareability.analysis.examples.spacing import places_of, spacing
from shareability.sharing.network import LinkedTrips
from shareability.sharing.solving import choose_rides

CANDIDATES = 200


def distant_pair(oracle: LinkedTrips, window_s: int) -> pl.DataFrame:
    """Their paths, with the gap between their starts and their saving. Empty if there is no such pair."""
    pairs, start_s = oracle.pairs, oracle.trips["start_s"].to_numpy()
    lower = pairs.lower_nodes()
    gap_s = start_s[pairs.neighbour] - start_s[lower]
    links = np.flatnonzero((gap_s > window_s) & (pairs.weight > 0))
    paths, facts = PATH_SCHEMA.to_frame(), {"gap_s": 0, "saving_s": 0}
    if len(links):
        # A long gap and a long stretch in common both show on a map.
        links = links[np.argsort(-np.minimum(gap_s[links], pairs.weight[links]), kind="stable")[:CANDIDATES]]
        places, candidates = places_of(oracle), np.column_stack((lower[links], pairs.neighbour[links]))
        clearest = np.argmax([spacing(pair, places) for pair in candidates.tolist()])
        link, example = links[clearest], oracle.among(candidates[clearest].astype(np.int64))
        paths = paths_of(example, choose_rides(example, ["min-time"]))
        facts = {"gap_s": int(gap_s[link]), "saving_s": int(pairs.weight[link])}
    facts |= {"delay_s": oracle.rules.delay_s, "window_s": window_s}
    return paths.with_columns(pl.lit(seconds).alias(name) for name, seconds in facts.items())
