"""Run a fleet over some trips, and check its log."""

from collections.abc import Callable, Iterator

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.common.arrays import Int32s
from shareability.errors import InputError
from shareability.service.clock import Clock
from shareability.service.engine import Engine
from shareability.service.insertion import insert_cheapest
from shareability.service.replay import replay
from shareability.service.run import Run
from shareability.service.search import LocalSearch
from shareability.service.settings import MOST_SEATS, Terms
from shareability.service.starts import draw_starts, first_hour
from shareability.service.step import Dispatcher
from shareability.travel.matrices import TravelTimes
from shareability.trips.frame import TRIP_ORDER
from shareability.trips.willingness import willing_riders

DISPATCHERS: dict[str, Callable[[], Dispatcher]] = {
    "search": LocalSearch,
    "insertion": lambda: insert_cheapest,
}
"""By the name in `Terms.dispatcher`, what makes a dispatcher for one run."""

# The kernels count seconds in 32 bits.
LONGEST_RUN_S = 30 * 365 * 86_400
MOST_CABS_PER_START = 20


def simulate(
    trips: pl.DataFrame,
    times: TravelTimes,
    terms: Terms,
    *,
    starts: Int32s | None = None,
    dispatcher: Dispatcher | None = None,
    willing_share: float = 1.0,
    seats: int | None = None,
    seed: int = 0,
    threads: int = 1,
) -> Run:
    """Let a fleet answer the trips as live requests, in the setting of Alonso-Mora et al. (PNAS, 2017).

    Parameters
    ----------
    trips
        Clean, snapped trips. Each becomes known at its start.
    times
        The streets that they were snapped to.
    terms
        The fleet and its promises.
    starts
        The position of the node where each cab stands at first. None draws origins of the first hour.
    dispatcher
        One of your own, in place of the one that `terms` names.
    willing_share
        The share of riders who are willing to pool. Each of the others has the cab alone.
    seats
        The most passengers on board at once, by the records' counts. A larger party rides alone.
    seed
        Decides the willing riders, the drawn starts and the moves that the search tries.
    threads
        For solo times and the replay. The result does not depend on it.

    Returns
    -------
    Run
        The log, which has passed an independent replay, and its measures.
    """
    trips = trips.sort(TRIP_ORDER)
    _require_runnable(trips, times, terms, starts)
    passengers = pl.col("passengers").fill_null(1).clip(1).cast(pl.Int32)
    is_willing = pl.Series(willing_riders(trips, willing_share, seed=seed))
    # Without a limit on passengers there are so many places that only an unwilling rider fills them.
    all_places = seats or MOST_SEATS
    places = passengers.clip(upper_bound=seats) if seats else pl.lit(1)
    requests = trips.with_columns(
        seats=passengers if terms.count == "passengers" else pl.lit(1, pl.Int32),
        places=pl.when(is_willing).then(places).otherwise(all_places),
        solo_s=times.solo_times_s(trips, threads=threads),
    )
    checks = list(_check(requests, terms, are_starts_drawn=starts is None))
    if starts is None:
        starts = draw_starts(trips, terms.vehicles, seed)
    engine = Engine(requests, times, terms, Clock(trips), np.asarray(starts, np.int32), seed, all_places)
    log = engine.run(DISPATCHERS[terms.dispatcher]() if dispatcher is None else dispatcher)
    del engine
    replay(log, trips, times, terms, willing_share=willing_share, seats=seats, seed=seed, threads=threads)
    if dispatcher is not None:
        name = getattr(dispatcher, "__name__", type(dispatcher).__name__)
        terms = terms.model_copy(update={"dispatcher": name})
    if dispatcher is not None or terms.dispatcher != "search":
        terms = terms.model_copy(update={"selective": False})
    return Run(terms, requests, times.network, log, checks)


def _require_runnable(trips: pl.DataFrame, times: TravelTimes, terms: Terms, starts: Int32s | None) -> None:
    if trips.is_empty():
        raise InputError("There are no trips for the fleet to serve. Give at least one.")
    times.require_known(trips)
    if trips["start_s"][-1] - trips["start_s"][0] > LONGEST_RUN_S:
        raise InputError(
            f"The trips run from {trips['start'][0]} to {trips['start'][-1]}, which is too long for one "
            "fleet. Remove those with a wrong date."
        )
    if starts is None:
        return
    if len(starts) != terms.vehicles:
        raise InputError(
            f"There are {len(starts):,} starts for {terms.vehicles:,} vehicles. Give one start for each cab."
        )
    if np.min(starts) < 0 or np.max(starts) >= times.network.node_count:
        raise InputError("A cab starts at a node that these streets lack. Find the starts on these streets.")


def _check(requests: pl.DataFrame, terms: Terms, *, are_starts_drawn: bool) -> Iterator[Check]:
    if too_large := (requests["seats"] > terms.capacity).sum():
        yield Check.warning(
            "large-parties",
            f"{too_large:,} of {len(requests):,} parties have more passengers than a cab's {terms.capacity} "
            "seats. They count as unserved, however many cabs there are. Add seats, or count parties.",
        )
    if terms.count == "passengers" and requests["passengers"].is_null().all():
        yield Check.warning(
            "unused-setting",
            "Passengers are to be counted, but the trips do not say how many they have, so each takes one "
            "seat. Name their column in trips.columns, or count parties.",
        )
    if (patience_s := min(terms.wait_s, terms.delay_s)) < terms.step_s:
        yield Check.warning(
            "long-step",
            f"Decisions are {terms.step_s} s apart, but a rider accepts only {patience_s} s, "
            "so requests run out before any cab is asked, and fewer are served. Shorten the step.",
        )
    drawn_from = len(first_hour(requests))
    if are_starts_drawn and drawn_from < len(requests) and terms.vehicles > MOST_CABS_PER_START * drawn_from:
        yield Check.note(
            "few-starts",
            f"The first hour has only {drawn_from:,} trips, so the {terms.vehicles:,} cabs start crowded at "
            "their origins and may serve fewer until they have spread. Give starts to place them yourself.",
        )
