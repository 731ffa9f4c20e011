"""When and where the cab of each shared ride stops."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Int32s, Int64s
from shareability.errors import InputError
from shareability.kernels.compiled import chunks, in_threads
from shareability.matching.graph import SINGLE
from shareability.sharing.acceptance import RIDER_CLASS, has_rider_classes, with_rider_classes
from shareability.sharing.blocks import UNLIMITED, Demand, rounding_s
from shareability.sharing.joins import joins_among
from shareability.sharing.route_search import route_problem, search_routes
from shareability.sharing.rules import SharingRules
from shareability.travel.labels import drives_ms
from shareability.travel.matrices import Hour, TravelTimes
from shareability.travel.metric import Metric

ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
"""The columns that hold a ride's trips. A table has as many as k, and at least three."""
STOP_KIND = pl.Enum(["pickup", "dropoff"])
STOP_SCHEMA = pl.Schema(
    {
        "ride": pl.Int64(),
        "trip": pl.Int64(),
        "stop": STOP_KIND,
        "node": pl.Int32(),
        "time_s": pl.Int64(),  # The cab arrives.
        "leave_s": pl.Int64(),
    }
)
RIDES_AT_ONCE = 50_000


class Routes(NamedTuple):
    """The quickest routes of some rides of one size and hour. The arrays have a column for each stop."""

    rides: Int64s
    """The position of each among all rides."""
    hour: Hour
    saving_s: Int32s
    """This has one entry for each ride."""
    trip: Int64s
    is_dropoff: Int32s
    node: Int32s
    time_s: Int64s


def member_columns(k: int) -> tuple[str, ...]:
    """Return the columns of trips in a table of rides of up to `k`."""
    return ORDINALS[: max(k, 3)]


def schedule_stops(
    rides: pl.DataFrame,
    trips: pl.DataFrame,
    times: TravelTimes,
    rules: SharingRules,
    *,
    seed: int | None = None,
    threads: int = 1,
) -> pl.DataFrame:
    """Return the stops of `rides` (see `ChosenRides.table`) in the order driven, by the quickest routes.

    `ride`, `trip` and `node` are positions in `rides`, `trips` and the street network. The times are on the
    clock of `start_s`. Every leg of a ride is timed by the hour of its `first` trip. Where riders differ by
    class, give the `seed` with which the trips were linked, unless `trips` are those of the network.
    """
    if has_rider_classes(rules.fares) and RIDER_CLASS not in trips.columns:
        if seed is None:
            raise ValueError("Riders differ by class, so their stops need the seed that drew the classes.")
        trips = with_rider_classes(trips, rules.fares, seed=seed)
    columns = [name for name in ORDINALS if name in rides.columns]
    members = rides.select(pl.col(columns).fill_null(SINGLE)).to_numpy().astype(np.int32)
    pieces = [STOP_SCHEMA.to_frame()]
    for routes in quickest_routes(Demand(trips, times, rules, seed=None), members, threads=threads):
        stops = {
            "ride": routes.rides.repeat(routes.trip.shape[1]),
            "trip": routes.trip.ravel(),
            "stop": STOP_KIND.categories.gather(routes.is_dropoff.ravel()),
            "node": routes.node.ravel(),
            "time_s": routes.time_s.ravel(),
            "leave_s": routes.time_s.ravel() + rules.boarding_s,
        }
        pieces.append(pl.DataFrame(stops).cast(STOP_SCHEMA))
    return pl.concat(pieces).sort("ride", maintain_order=True)


def quickest_routes(demand: Demand, members: Int32s, *, threads: int = 1) -> Iterator[Routes]:
    """Route each row of `members`, which must be a link. Rows may have trips in common."""
    sizes, leaders = (members != SINGLE).sum(axis=1), np.ascontiguousarray(members[:, 0])
    for hour, first, stop in demand.hours:
        led = np.flatnonzero((leaders >= first) & (leaders < stop))
        if not len(led):
            continue
        metric, tasks = demand.times.at(hour), []
        for size in np.unique(sizes[led]).tolist():
            rides = led[sizes[led] == size]
            for task in chunks(len(rides), RIDES_AT_ONCE):
                some = rides[slice(*task)]
                tasks.append((demand, hour, metric, some, members[some, :size]))
        yield from in_threads(lambda task: _route(*task), tasks, threads=threads)


def _route(demand: Demand, hour: Hour, metric: Metric, rides: Int64s, members: Int32s) -> Routes:
    """Search the routes of groups of one size, in a block that has a copy of each group's trips."""
    count, size = members.shape
    rows = members.ravel().astype(np.int64)
    block = demand.block_of(rows, hour, k=size, metric=metric)
    limits = demand.limits._replace(
        window_s=UNLIMITED, least_saving_s=-UNLIMITED, tolerance_s=rounding_s(size)
    )
    # A trip can join only the others of its own group.
    joins = joins_among(block, limits, np.arange(len(rows), dtype=np.int32).reshape(count, size))
    problem = route_problem(block, limits, joins, sizes=range(size, size + 1))
    found = search_routes(problem, np.arange(len(rows)), range(len(rows)), keep_routes=True)
    if len(found.routes) < count:
        raise InputError(
            f"{count - len(found.routes):,} of the rides have no route that keeps to the rules. "
            "Give the trips, the streets and the settings with which the rides were chosen."
        )

    copy, is_dropoff = np.divmod(found.routes, 2)
    node = np.where(is_dropoff, block.destination[copy], block.origin[copy])
    legs_ms = np.empty(count * (2 * size - 1), np.int32)
    drives_ms(block.labels, node[:, :-1].flatten(), node[:, 1:].flatten(), legs_ms)
    offset_s = np.zeros(node.shape, np.int64)
    offset_s[:, 1:] = ((legs_ms.reshape(count, -1) + 500) // 1000 + limits.boarding_s).cumsum(axis=1)
    # The median of the departures that would be on time for each rider shifts the pickups least in all.
    # Unless riders may be picked up early, that means setting off as soon as the route allows.
    on_time_s = (block.start_s[copy] - offset_s)[is_dropoff == 0].reshape(count, size)
    median_s = np.sort(on_time_s, axis=1)[:, size // 2]
    departure_s = median_s.clip(found.best["earliest_s"], found.best["latest_s"])
    time_s = demand.start_s[rows].min() + departure_s[:, None] + offset_s
    return Routes(rides, hour, found.best["saving_s"], rows[copy], is_dropoff, node, time_s)
