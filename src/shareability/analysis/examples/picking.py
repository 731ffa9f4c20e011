"""Pick all the examples from one day."""

from dataclasses import replace

import polars as pl

from shareability.analysis.examples.consecutive_trips import DELAYS_S, consecutive_trips
from shareability.analysis.examples.distant_pair import distant_pair
from shareability.analysis.examples.seven_trips import seven_trips
from shareability.sharing.network import link_each
from shareability.sharing.rules import SharingRules
from shareability.travel.matrices import TravelTimes


def pick_examples(
    trips: pl.DataFrame,
    times: TravelTimes,
    options: SharingRules,
    *,
    window_s: int,
    seed: int = 0,
    threads: int = 1,
) -> dict[str, pl.DataFrame]:
    """Return the examples' tables by name. Each has its own delay, so that of `options` is not used."""
    settings = [replace(options, delay_s=delay_s, window_s=None) for delay_s in DELAYS_S]
    networks = [*link_each(trips, times, settings[::-1], seed=seed, threads=threads)][::-1]
    seven_links, seven_paths = seven_trips(trips, times, options, seed=seed)
    return {
        "seven_links": seven_links,
        "seven_paths": seven_paths,
        "consecutive_trips": consecutive_trips(networks, seed=seed),
        "distant_pair": distant_pair(networks[-1], window_s),
    }
