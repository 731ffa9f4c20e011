"""Seven trips on which the two objectives disagree: the most pairs are not the pairs that save most time."""

import random
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from shareability.analysis.examples.paths import PATH_SCHEMA, paths_of
from shareability.analysis.examples.spacing import places_of, spacing
from shareability.common.arrays import Floats
from shareability.sharing.network import LinkedTrips, link_trips
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import choose_rides
from shareability.travel.matrices import TravelTimes

TRIPS = 7
DELAY_S = 300
SEARCHED_TRIPS, NEARBY_TRIPS, ATTEMPTS = 1500, 200, 4000
# More links than this cannot be told apart in a drawing, nor their labels.
LEGIBLE_LINKS = 8
LINK_SCHEMA = pl.Schema(
    dict.fromkeys(("trip", "other_trip", "saving_s", "delay_s"), pl.Int64())
    | dict.fromkeys(("max-trips", "min-time"), pl.Boolean())
)
# For each trip, the saving with each of its partners.
Partners = list[dict[int, int]]


def seven_trips(
    trips: pl.DataFrame, times: TravelTimes, options: SharingRules, *, seed: int = 0
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Their links, marked by the objectives that choose them, and their paths. Empty if none are found."""
    middle = trips.slice(max(0, (len(trips) - SEARCHED_TRIPS) // 2), SEARCHED_TRIPS)
    network = link_trips(middle, times, replace(options, delay_s=DELAY_S, window_s=None), seed=seed)
    partners = _partners(network)
    found = sorted(set(_disagreements(partners, random.Random(seed))))
    if not found:
        return LINK_SCHEMA.to_frame(), PATH_SCHEMA.to_frame()
    places = places_of(network)
    group = list(max(found, key=lambda group: _clarity(group, partners, places)))
    example = network.among(np.sort(group + _bystanders(group, partners, places)))
    plans = choose_rides(example)
    pairs = list(zip(example.pairs.lower_nodes().tolist(), example.pairs.neighbour.tolist(), strict=True))
    chosen = {rides.objective: set(rides.table().select("first", "second").rows()) for rides in plans}
    links = [
        {"trip": one + 1, "other_trip": other + 1, "saving_s": saving_s, "delay_s": DELAY_S}
        | {objective: (one, other) in taken for objective, taken in chosen.items()}
        for (one, other), saving_s in zip(pairs, example.pairs.weight.tolist(), strict=True)
    ]
    return pl.DataFrame(links, schema=LINK_SCHEMA).sort("trip", "other_trip"), paths_of(example, plans)


def _partners(network: LinkedTrips) -> Partners:
    pairs = network.pairs
    partners: Partners = [{} for _ in range(pairs.node_count)]
    for one, other, saving_s in np.column_stack(
        (pairs.lower_nodes(), pairs.neighbour, pairs.weight)
    ).tolist():
        partners[one][other] = partners[other][one] = saving_s
    return partners


def _disagreements(partners: Partners, chance: random.Random) -> Iterator[tuple[int, ...]]:
    """Connected groups of up to six trips, grown at random, whose quickest matching is not a largest one."""
    for _ in range(ATTEMPTS if len(partners) >= TRIPS else 0):
        group = [chance.randrange(len(partners))]
        for _ in range(2 * TRIPS):
            reachable = list(partners[chance.choice(group)])
            if reachable and len(group) < TRIPS - 1 and (trip := chance.choice(reachable)) not in group:
                group.append(trip)
        matchings = list(_matchings(group, partners))
        if max(saving_s for _, saving_s in matchings) > max(matchings)[1]:
            yield tuple(sorted(group))


def _matchings(group: list[int], partners: Partners) -> Iterator[tuple[int, int]]:
    """List the size and the saving of every matching."""
    if len(group) < 2:
        yield 0, 0
        return
    first, *rest = group
    yield from _matchings(rest, partners)
    for mate in rest:
        if mate in partners[first]:
            for size, saving_s in _matchings([trip for trip in rest if trip != mate], partners):
                yield size + 1, saving_s + partners[first][mate]


def _clarity(group: tuple[int, ...], partners: Partners, places: Floats) -> tuple[int, bool, float]:
    links = sum(other in partners[one] for one in group for other in group) // 2
    return len(group), links <= LEGIBLE_LINKS, spacing(list(group), places)


def _bystanders(group: list[int], partners: Partners, places: Floats) -> list[int]:
    """Choose further trips to make up seven. If possible, they can share with none of the others."""
    added: list[int] = []

    def fitness(trip: int) -> tuple[bool, float]:
        return partners[trip].keys().isdisjoint(group + added), spacing([*group, *added, trip], places)

    # Trips are in order of start, and the seven should be on the road at about the same time.
    nearby = sorted(range(len(partners)), key=lambda trip: abs(trip - group[0]))[:NEARBY_TRIPS]
    while len(group + added) < TRIPS:
        added.append(max((trip for trip in nearby if trip not in group + added), key=fitness))
    return added
