"""Choose one day's shared rides, at many settings or at the headline setting alone."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import polars as pl

from shareability.checks import Check
from shareability.sharing.checks import check_missing_fares, check_omitted_links, count_missing_fares
from shareability.sharing.network import link_each
from shareability.sharing.rides import ChosenRides
from shareability.sharing.rules import OBJECTIVES, Objective, SharingRules
from shareability.sharing.solving import choose_each, share_trips
from shareability.sharing.stops import schedule_stops
from shareability.sharing.unused import unused_options
from shareability.travel.matrices import TravelTimes


@dataclass(frozen=True)
class HeadlineRides:
    """One day's rides at the headline setting, which the questions of planning describe further."""

    rules: SharingRules
    rides: pl.DataFrame
    """A row for each ride, as from `ChosenRides.table`."""
    stops: pl.DataFrame
    """A row for each stop of those rides, as from `schedule_stops`."""


def network_name(rules: SharingRules) -> str:
    """Return the name that all settings with the same delay and window share."""
    if rules.window_s is None:
        return f"oracle-delay{rules.delay_s}"
    return f"online-delay{rules.delay_s}-window{rules.window_s}"


def group_by_network(settings: Iterable[SharingRules]) -> dict[str, tuple[SharingRules, ...]]:
    """Group settings by `network_name`, the widest network first."""

    def narrowness(rules: SharingRules) -> tuple[bool, int, int]:
        return rules.window_s is not None, -rules.delay_s, -(rules.window_s or 0)

    groups: dict[str, tuple[SharingRules, ...]] = {}
    for rules in sorted(dict.fromkeys(settings), key=narrowness):
        name = network_name(rules)
        groups[name] = (*groups.get(name, ()), rules)
    return groups


def match_networks(
    trips: pl.DataFrame,
    times: TravelTimes,
    networks: Sequence[Sequence[SharingRules]],
    objectives: Sequence[Objective] = OBJECTIVES,
    *,
    seed: int,
    threads: int,
) -> Iterator[list[ChosenRides]]:
    """Yield the rides of each group of `group_by_network`, for each of its settings and each objective.

    The links at a shorter delay are among those at a longer one, so most links are searched for only once.
    """
    settings = [rules for network in networks for rules in network]
    linked = link_each(trips, times, settings, seed=seed, threads=threads)
    for network in networks:
        yield choose_each(list(islice(linked, len(network))), objectives, seed=seed, threads=threads)


def match_headline(
    trips: pl.DataFrame,
    times: TravelTimes,
    rules: SharingRules,
    *,
    seed: int,
    threads: int,
    with_stops: bool = True,
) -> tuple[HeadlineRides, dict[str, Any]]:
    """Return the rides that save the most time under `rules`, and their `ChosenRides.summary`.

    Without `with_stops`, their table of stops is left empty.
    """
    chosen = share_trips(trips, times, rules, seed=seed, threads=threads)
    rides = chosen.table()
    stops = schedule_stops(
        rides if with_stops else rides.clear(), trips, times, rules, seed=seed, threads=threads
    )
    return HeadlineRides(rules, rides, stops), chosen.summary()


def about_headline(trips: pl.DataFrame, rules: SharingRules, summary: Mapping[str, Any]) -> list[Check]:
    """Return the checks of one day's headline rides, which a scenario reports."""
    return [
        *unused_options(rules, k=rules.k, has_passengers=trips["passengers"].count() > 0),
        *check_missing_fares(count_missing_fares(trips, rules.fares), len(trips), rules.fares),
        *check_omitted_links([summary]),
    ]
