"""Run a fleet over some trips, and check its log."""

from collections.abc import Callable
from dataclasses import replace

import polars as pl

from shareability.checks import Check
from shareability.errors import InputError
from shareability.service.cabs import CabTable, cabs_at, draw_starts, list_shifts
from shareability.service.checking import check_lateness, check_requests, check_settings
from shareability.service.clock import Clock
from shareability.service.direct import direct_times_s
from shareability.service.engine import AWAKE_S, Engine
from shareability.service.insertion import insert_cheapest
from shareability.service.meeting_points import door_to_door, read_walks
from shareability.service.replay import World, replay
from shareability.service.requests import is_booking_used, make_requests
from shareability.service.run import Run
from shareability.service.search import LocalSearch
from shareability.service.settings import Terms
from shareability.service.step import Dispatcher
from shareability.service.traffic import ActualTraffic
from shareability.travel.matrices import TravelTimes
from shareability.trips.frame import TRIP_ORDER, local_times

DISPATCHERS: dict[str, Callable[[], Dispatcher]] = {
    "search": LocalSearch,
    "insertion": lambda: insert_cheapest,
}
"""For each name that `Terms.dispatcher` allows, a function that makes the dispatcher of one run."""

# The kernels count seconds in 32 bits.
LONGEST_RUN_S = 30 * 365 * 86_400


def simulate(
    trips: pl.DataFrame,
    times: TravelTimes,
    terms: Terms,
    *,
    cabs: CabTable | None = None,
    dispatcher: Dispatcher | None = None,
    seed: int = 0,
    threads: int = 1,
) -> Run:
    """Let a fleet answer the trips as live requests, in the setting of Alonso-Mora et al. (PNAS, 2017).

    Parameters
    ----------
    trips
        Clean, snapped trips. Each becomes known at its start, or at its booking.
    times
        The streets that they were snapped to.
    terms
        The fleet and its promises. Random traffic needs its `spread` (see `fit_spread`).
    cabs
        Each cab's depot, capacity and shift. Without it, cabs start at origins of the first hour.
    dispatcher
        One of your own, in place of the one that `terms` names.
    seed
        Decides the willing riders, the traffic, the drawn starts and the moves that the search tries.
    threads
        For solo times and the replay. The result does not depend on it.

    Returns
    -------
    Run
        The log, which has passed an independent replay, and its measures.
    """
    trips = trips.sort(TRIP_ORDER)
    _require_runnable(trips, times, terms)
    world, table_checks = _build_world(trips, times, terms, cabs, seed)
    terms, clock = world.terms, Clock(trips)
    requests = make_requests(trips, times, terms, world.walks, seed=seed, threads=threads)
    last_s = int(requests["pickup_promise_s"].to_numpy().max()) + AWAKE_S
    shifts = list_shifts(world.cabs, clock, trips["start_s"][0], last_s)

    engine = Engine(requests, shifts, times, terms, clock, world.traffic, seed)
    record = engine.run(DISPATCHERS[terms.dispatcher]() if dispatcher is None else dispatcher)
    del engine
    replay(*record, world, threads=threads)

    checks = [*table_checks, *check_settings(terms)]
    checks += check_requests(requests, terms, are_starts_drawn=cabs is None)
    requests = requests.with_columns(
        record.outcomes["reason"], direct_times_s(record.log, requests, times, threads=threads)
    )
    run = Run(_as_run(terms, dispatcher), requests, shifts, times.network, record.log, checks)
    return replace(run, checks=[*checks, *check_lateness(run)]) if terms.on_time_pct else run


def _build_world(
    trips: pl.DataFrame, times: TravelTimes, terms: Terms, table: CabTable | None, seed: int
) -> tuple[World, list[Check]]:
    walks = door_to_door(times.network)
    if terms.meeting_points is not None:
        walks = read_walks(terms.meeting_points, times.network, terms.walk_m)
    table = table or cabs_at(draw_starts(trips, terms.vehicles, seed))
    _require_fitting(table.cabs, times, terms)
    cabs = table.cabs.with_columns(pl.col("capacity").fill_null(terms.capacity))
    terms = terms.model_copy(update={"capacity": cabs["capacity"].max()})
    traffic = None
    if terms.traffic != "planned":
        spread = terms.spread if terms.traffic == "random" else 0
        if spread is None:
            raise InputError("Random traffic needs its spread. Set service.spread, for example to 0.3.")
        traffic = ActualTraffic(times, Clock(trips), spread=spread, seed=seed)
    return World(trips, cabs, times, terms, walks, traffic, seed), [*table.checks, *walks.checks]


def _as_run(terms: Terms, own_dispatcher: Dispatcher | None) -> Terms:
    """Make the terms say which dispatcher was used, and whether it could decline requests."""
    if own_dispatcher is not None:
        name = getattr(own_dispatcher, "__name__", type(own_dispatcher).__name__)
        return terms.model_copy(update={"dispatcher": name, "selective": False})
    return terms.model_copy(update={"selective": terms.selective and terms.dispatcher == "search"})


def _require_runnable(trips: pl.DataFrame, times: TravelTimes, terms: Terms) -> None:
    if trips.is_empty():
        raise InputError("There are no trips for the fleet to serve. Give at least one.")
    times.require_known(trips)
    moments_s = (
        trips.select("start_s", "booked_s") if is_booking_used(trips, terms) else trips.select("start_s")
    )
    first_s = moments_s.min_horizontal().sort().head(1)
    if trips["start_s"][-1] - first_s[0] > LONGEST_RUN_S:
        raise InputError(
            f"The trips or bookings run from {local_times(trips, first_s)[0]} to {trips['start'][-1]}, "
            "which is too long for one fleet. Remove those with a wrong date."
        )


def _require_fitting(cabs: pl.DataFrame, times: TravelTimes, terms: Terms) -> None:
    if len(cabs) != terms.vehicles:
        raise InputError(
            f"There are {len(cabs):,} starts for {terms.vehicles:,} vehicles. Give one start for each cab."
        )
    if not cabs["node"].is_between(0, times.network.node_count - 1).all():
        raise InputError("A cab starts at a node that these streets lack. Find the starts on these streets.")
