"""The fewest cabs that serve a day's rides (Vazifeh et al. 2018), with and without pooling.

A *stint* is a chain of rides with no long gap between them. The rides are first joined into the fewest
stints. A cab may rest after a stint and then drive another, so the stints are joined in the same way into the
fewest cabs.
"""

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
# Longer than any day's rides last.
ANY_GAP_S = 10**8


class FleetDay(NamedTuple):
    """One day's tables. Each has the rows of both fleets, and the column `pooled` tells them apart."""

    counts: pl.DataFrame
    profile: pl.DataFrame
    """The cabs `occupied` and `in_service` at every tenth `minute` of the day."""
    schedule: pl.DataFrame
    """A row per ride, named by the data row of its earliest trip, in the order that each cab drives them."""


def schedule_cabs(
    rides: pl.DataFrame, times: TravelTimes, *, longest_gap_s: int, threads: int = 1
) -> pl.DataFrame:
    """Add to `rides` (see `ride_ends`) the `stint` and `cab` of each, and the `empty_s` to the cab's next."""
    stint, empty_s = _fewest_chains(rides, times, longest_gap_s, threads)
    rides = rides.with_columns(stint=stint)
    # Both the rides and the stints are in order of start, so a stint's number is its row.
    stints = (
        rides.with_row_index()
        .group_by("stint", maintain_order=True)
        .agg(pl.col("origin", "start_s").first(), pl.col("destination", "end_s", "end", "index").last())
    )
    cab, between_s = _fewest_chains(stints, times, ANY_GAP_S, threads)
    empty_s[stints["index"].to_numpy()] = between_s
    return rides.with_columns(cab=cab[stint], empty_s=empty_s)


def _fewest_chains(
    rides: pl.DataFrame, times: TravelTimes, longest_gap_s: int, threads: int
) -> tuple[Int64s, Int64s]:
    """Return the chain of each ride in a minimum path cover, and the empty drive to the chain's next ride.

    Each link in a matching of rides to next rides saves one chain. Only a few connections are matched at
    first. Those that the matching's vertex cover misses are added until there are none, which proves that the
    matching is maximum.
    """
    connections = Connections(rides, times, longest_gap_s=longest_gap_s, threads=threads)
    chains = BipartiteMatching(len(rides))
    while (missed := connections.some_between(*chains.outside_cover())).size:
        chains.add(*missed)
    return _number_chains(chains.of_left), connections.drive_s(chains.of_left)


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
            _named_schedule(schedule, trips, times),
        )
        fleets.append([table.select(pl.lit(bool(pooled)).alias("pooled"), pl.all()) for table in tables])
    return FleetDay(*(pl.concat(both) for both in zip(*fleets, strict=True)))


def _number_chains(following: Int32s) -> Int64s:
    """Number the chains from 0 in the order of their first rides, and return the number of each ride's."""
    head = np.arange(len(following))
    head[following[following != NONE]] = np.flatnonzero(following != NONE)
    # Each pass doubles how far back a ride looks.
    while not np.array_equal(head, further := head[head]):
        head = further
    return np.unique(head, return_inverse=True)[1].astype(np.int64)


def _stints(schedule: pl.DataFrame) -> pl.DataFrame:
    inner_empty_s = pl.col("empty_s").sum() - pl.col("empty_s").last()
    return schedule.group_by("stint").agg(pl.col("start_s").min(), pl.col("end_s").max(), inner_empty_s)


def _under_way(spans: pl.DataFrame, moments_s: Int64s) -> Int64s:
    """Count the spans that have begun and not yet ended at each moment."""
    begun, ended = (
        np.searchsorted(spans[end].sort(), moments_s, side="right") for end in ("start_s", "end_s")
    )
    return begun - ended


def _counts(schedule: pl.DataFrame, stops: pl.DataFrame, trips: pl.DataFrame) -> pl.DataFrame:
    stints, starts_s = _stints(schedule), schedule["start_s"].to_numpy()
    occupied_s, service_s = ((spans["end_s"] - spans["start_s"]).sum() for spans in (schedule, stints))
    counts = {
        "trips": len(trips),
        "shared_trips": len(stops.filter(pl.len().over("ride") > 2)) // 2,
        "rides": len(schedule),
        "cabs": schedule["cab"].n_unique(),
        "peak_in_service": _under_way(stints, starts_s).max(initial=0),
        "peak_occupied": _under_way(schedule, starts_s).max(initial=0),
        "occupied_s": occupied_s,
        "empty_s": schedule["empty_s"].sum(),
        "waiting_s": int(service_s) - int(occupied_s) - int(stints["empty_s"].sum()),
        "stints": len(stints),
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
    occupied, in_service = _under_way(schedule, moments_s), _under_way(_stints(schedule), moments_s)
    return pl.DataFrame({"minute": minute, "occupied": occupied, "in_service": in_service})


def _named_schedule(schedule: pl.DataFrame, trips: pl.DataFrame, times: TravelTimes) -> pl.DataFrame:
    node_id = times.network.node_id
    return schedule.select(
        "cab",
        trip=trips["row"].gather(schedule["lead"]),
        start=local_times(trips, schedule["start_s"]),
        end="end",
        origin=node_id.gather(schedule["origin"]),
        destination=node_id.gather(schedule["destination"]),
        empty_s="empty_s",
        stint="stint",
    ).sort("cab", maintain_order=True)
