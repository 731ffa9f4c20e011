"""The fewest cabs that serve a day's rides (Vazifeh et al. 2018), with and without pooling."""

from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.analysis.fleet.connections import Connections
from shareability.analysis.fleet.replay import replay
from shareability.common.arrays import Int32s, Int64s
from shareability.matching.bipartite import NONE, BipartiteMatching
from shareability.sharing.driving import ride_ends, with_solo_rides, without_pooling
from shareability.travel.matrices import TravelTimes
from shareability.trips.frame import local_times

PROFILE_STEP_MIN = 10


class FleetDay(NamedTuple):
    """One day's tables. In each, `pooled` tells the two fleets apart."""

    counts: pl.DataFrame
    profile: pl.DataFrame
    """The cabs `occupied` and `in_service` at every tenth `minute` of the day."""
    schedule: pl.DataFrame
    """A row per ride, named by the data row of its earliest trip, in the order that each cab drives them."""


def schedule_cabs(
    rides: pl.DataFrame, times: TravelTimes, *, longest_gap_s: int, threads: int = 1
) -> pl.DataFrame:
    """`rides` (see `ride_ends`) with the `cab` of each and the `empty_s` that it then drives to its next.

    Each link of a matching of rides to next rides saves one cab. A thin set of connections is matched, and
    connections that its vertex cover misses are added until there are none, which proves the fleet smallest.
    """
    connections = Connections(rides, times, longest_gap_s=longest_gap_s, threads=threads)
    chains = BipartiteMatching(len(rides))
    while (missed := connections.some_between(*chains.outside_cover())).size:
        chains.add(*missed)
    return rides.with_columns(cab=_number_chains(chains.of_left), empty_s=connections.drive_s(chains.of_left))


def size_fleet(
    trips: pl.DataFrame,
    shared: pl.DataFrame,
    times: TravelTimes,
    *,
    longest_gap_s: int,
    boarding_s: int = 0,
    threads: int = 1,
) -> FleetDay:
    """Schedule one day's trips alone, then pooled into the rides whose stops are `shared`."""
    solo_s = times.solo_times_s(trips, threads=threads)
    fleets = []
    alone = without_pooling(trips, solo_s, boarding_s=boarding_s)
    for pooled, stops in enumerate((alone, with_solo_rides(shared, trips, solo_s, boarding_s=boarding_s))):
        schedule = schedule_cabs(ride_ends(stops, trips), times, longest_gap_s=longest_gap_s, threads=threads)
        replay(schedule, times, longest_gap_s=longest_gap_s, threads=threads)
        tables = (
            _counts(schedule, stops, trips),
            _profile(schedule, trips),
            _for_people(schedule, trips, times),
        )
        fleets.append([table.select(pl.lit(bool(pooled)).alias("pooled"), pl.all()) for table in tables])
    return FleetDay(*(pl.concat(both) for both in zip(*fleets, strict=True)))


def _number_chains(following: Int32s) -> Int64s:
    head = np.arange(len(following))
    head[following[following != NONE]] = np.flatnonzero(following != NONE)
    # Each pass doubles how far back a ride looks.
    while not np.array_equal(head, further := head[head]):
        head = further
    return np.unique(head, return_inverse=True)[1].astype(np.int64)


def _shifts(schedule: pl.DataFrame) -> pl.DataFrame:
    return schedule.group_by("cab").agg(pl.col("start_s").min(), pl.col("end_s").max())


def _under_way(spans: pl.DataFrame, moments_s: Int64s) -> Int64s:
    begun, ended = (
        np.searchsorted(spans[end].sort(), moments_s, side="right") for end in ("start_s", "end_s")
    )
    return begun - ended


def _counts(schedule: pl.DataFrame, stops: pl.DataFrame, trips: pl.DataFrame) -> pl.DataFrame:
    shifts, starts_s = _shifts(schedule), schedule["start_s"].to_numpy()
    occupied_s, service_s = ((spans["end_s"] - spans["start_s"]).sum() for spans in (schedule, shifts))
    empty_s = schedule["empty_s"].sum()
    counts = {
        "trips": len(trips),
        "shared_trips": len(stops.filter(pl.len().over("ride") > 2)) // 2,
        "rides": len(schedule),
        "cabs": len(shifts),
        "peak_in_service": _under_way(shifts, starts_s).max(initial=0),
        "peak_occupied": _under_way(schedule, starts_s).max(initial=0),
        "occupied_s": occupied_s,
        "empty_s": empty_s,
        "waiting_s": int(service_s) - int(occupied_s) - int(empty_s),
    }
    return pl.DataFrame([{name: int(count) for name, count in counts.items()}])


def _profile(schedule: pl.DataFrame, trips: pl.DataFrame) -> pl.DataFrame:
    minute = np.arange(0, 24 * 60, PROFILE_STEP_MIN)
    moments_s = minute * 60
    if len(trips):
        # When the clocks change, they do so at night, so the day's middle trip has most of the day's offset.
        middle = trips.row(len(trips) // 2, named=True)
        clock = middle["start"]
        moments_s += middle["start_s"] - (3600 * clock.hour + 60 * clock.minute + clock.second)
    occupied, in_service = _under_way(schedule, moments_s), _under_way(_shifts(schedule), moments_s)
    return pl.DataFrame({"minute": minute, "occupied": occupied, "in_service": in_service})


def _for_people(schedule: pl.DataFrame, trips: pl.DataFrame, times: TravelTimes) -> pl.DataFrame:
    node_id = times.network.node_id
    return schedule.select(
        "cab",
        trip=trips["row"].gather(schedule["lead"]),
        start=local_times(trips, schedule["start_s"]),
        end="end",
        origin=node_id.gather(schedule["origin"]),
        destination=node_id.gather(schedule["destination"]),
        empty_s="empty_s",
    ).sort("cab", maintain_order=True)
