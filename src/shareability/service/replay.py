"""Check a run from what it has written down.

No code here is shared with the engine or a dispatcher. This module sees the log, the trips, the cabs and the
terms. It shares only the world with them: the map's times, the traffic, the walks and who is willing to pool.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.errors import CertificateError
from shareability.service.meeting_points import NO_POINT, Walks
from shareability.service.settings import Terms
from shareability.service.traffic import ActualTraffic
from shareability.travel.matrices import TravelTimes, hours_of
from shareability.trips.frame import local_times
from shareability.trips.willingness import willing_riders

Fault = tuple[str, pl.Expr]
"""What is wrong, and the rows of which it is true."""

_STOP, _NODE, _TIME_S, _PLANNED_S = pl.col("stop"), pl.col("node"), pl.col("time_s"), pl.col("planned_s")
_IS_PICKUP, _IS_DROPOFF = _STOP == "pickup", _STOP == "dropoff"
_HAS_RIDER = _IS_PICKUP | _IS_DROPOFF
_IS_LEG = ~pl.col("is_first")


class World(NamedTuple):
    """All that a run was given."""

    trips: pl.DataFrame
    """In the order that the log's `request` counts."""
    cabs: pl.DataFrame
    """A row for each cab, as in `CabTable`, with its capacity filled in."""
    times: TravelTimes
    terms: Terms
    walks: Walks
    traffic: ActualTraffic | None
    seed: int


def replay(
    log: pl.DataFrame, passages: pl.DataFrame, outcomes: pl.DataFrame, world: World, *, threads: int = 1
) -> None:
    """Raise unless the log could have been driven, and keeps every rule. See `RunRecord` for the tables.

    In actual traffic riders may be late and shifts may overrun. Every other rule holds there too.

    Raises
    ------
    CertificateError
        With the first row that breaks a rule.
    """
    asked = _list_requests(world, threads).hstack(outcomes)
    rows = _describe_rows(log, asked, world)
    if rows.filter("is_first")["vehicle"].to_list() != list(range(len(world.cabs))):
        raise _defect(f"it does not list {len(world.cabs):,} cabs, one after the other")
    rows = rows.with_columns(fastest_ms=_fastest_times_ms(rows, world.times))
    rows = _with_true_times(rows, passages, world)
    faults = [*_driving_faults(world), *_rider_faults(world), *_seat_faults(world), *_shift_faults(world)]
    for fault, is_faulty in faults:
        if len(found := rows.filter(is_faulty).head(1)):
            raise _defect(
                f"{fault} (cab {found['vehicle'][0]}, {local_times(world.trips, found['time_s'])[0]})"
            )
    asked = asked.with_columns(is_served=pl.col("request").is_in(log["request"].implode()))
    for fault, is_faulty in _outcome_faults(world):
        if len(found := asked.filter(is_faulty).head(1)):
            raise _defect(f"{fault} (the trip in row {found['row'][0]})")


def _list_requests(world: World, threads: int) -> pl.DataFrame:
    trips, terms, walks = world.trips, world.terms, world.walks
    origin, destination = trips["origin"].to_numpy(), trips["destination"].to_numpy()
    passengers, start_s = pl.col("passengers").fill_null(1).clip(1).cast(pl.Int64), pl.col("start_s")
    solo_s = pl.Series(world.times.solo_times_s(trips, threads=threads))
    has_bookings = terms.bookings and "booked_s" in trips.columns
    return trips.select(
        "row",
        "start_s",
        request=pl.int_range(pl.len(), dtype=pl.Int32),
        known_s=pl.min_horizontal("booked_s", start_s) if has_bookings else start_s,
        pickup_node=walks.point[origin],
        dropoff_node=walks.point[destination],
        ready_s=start_s + pl.Series(walks.walk_s[origin]),
        due_s=start_s + solo_s + terms.delay_s - pl.Series(walks.walk_s[destination]),
        passengers=passengers,
        seats=passengers if terms.count == "passengers" else pl.lit(1),
        is_unwilling=~willing_riders(trips, terms.willing_share, seed=world.seed),
    )


def _describe_rows(log: pl.DataFrame, asked: pl.DataFrame, world: World) -> pl.DataFrame:
    cabs = world.cabs.rename({"node": "depot"}).with_columns(vehicle=pl.int_range(pl.len(), dtype=pl.Int32))
    rows = log.join(asked, on="request", how="left", maintain_order="left")
    rows = rows.join(cabs, on="vehicle", how="left", maintain_order="left")
    return rows.with_columns(
        is_first=pl.col("vehicle").ne_missing(pl.col("vehicle").shift()),
        from_node=_NODE.shift(),
        free_s=(_TIME_S + world.terms.boarding_s * _HAS_RIDER.cast(pl.Int64)).shift(),
        local=local_times(world.trips, log["time_s"]),
        planned=local_times(world.trips, log["planned_s"]),
    )


def _fastest_times_ms(rows: pl.DataFrame, times: TravelTimes) -> pl.Series:
    """Return the fastest time from the row before, in the hour in which each leg was planned."""
    legs = rows.with_row_index().filter(_IS_LEG, pl.col("from_node") != _NODE).sort("planned")
    fastest_ms = np.zeros(len(rows), np.int64)
    for hour, first, stop in hours_of(legs["planned"]):
        index, source, target = (legs[name][first:stop].to_numpy() for name in ("index", "from_node", "node"))
        fastest_ms[index] = times.at(hour).legs_ms(source, target)
    return pl.Series(fastest_ms)


def _with_true_times(rows: pl.DataFrame, passages: pl.DataFrame, world: World) -> pl.DataFrame:
    """Add `true_ms`, how long each leg must have taken, and `is_astray`, whether its passages are false."""
    if world.traffic is None:
        return rows.with_columns(true_ms="fastest_ms", is_astray=False)
    if rows["segments"].sum() != len(passages):
        raise _defect("its legs do not have the segments that were driven")
    network, segment, entered_s = world.times.network, passages["segment"].to_numpy(), passages["entered_s"]
    leg = np.repeat(np.arange(len(rows)), rows["segments"])
    true_ms, estimate_ms = np.zeros((2, len(passages)), np.int64)
    for group in _groups(entered_s // 900):
        true_ms[group] = world.traffic.segment_times_ms(entered_s[int(group[0])])[segment[group]]
    planned = rows["planned"].dt.truncate("1h").gather(leg)
    for group in _groups(planned):
        hour = hours_of(planned[group[:1]])[0].hour
        estimate_ms[group] = np.rint(world.times.segment_times_s(hour)[segment[group]] * 1000.0)

    def sum_by_leg(values: np.ndarray) -> np.ndarray:
        return np.bincount(leg, values, len(rows)).astype(np.int64)

    is_first, is_last = np.diff(leg, prepend=-1) > 0, np.diff(leg, append=len(rows)) > 0
    leg_ms = sum_by_leg(true_ms)
    before_ms = (true_ms.cumsum() - true_ms) - (leg_ms.cumsum() - leg_ms)[leg]
    from_node, node, free_s = (
        rows[name].fill_null(0).to_numpy()[leg] for name in ("from_node", "node", "free_s")
    )
    source, target = network.source[segment], network.target[segment]
    is_false = source != np.where(is_first, from_node, np.roll(target, 1))
    is_false |= is_last & (target != node)
    is_false |= entered_s.to_numpy() != free_s + (before_ms + 500) // 1000
    is_detour = sum_by_leg(estimate_ms) != rows["fastest_ms"].to_numpy()
    return rows.with_columns(true_ms=leg_ms, is_astray=is_detour | (sum_by_leg(is_false) > 0))


def _groups(keys: pl.Series) -> Iterator[np.ndarray]:
    """Yield the positions of each distinct key."""
    for positions in keys.to_frame("key").with_row_index().group_by("key").agg("index")["index"]:
        yield positions.to_numpy()


def _driving_faults(world: World) -> Iterator[Fault]:
    true_s, fastest_s = ((pl.col(name) + 500) // 1000 for name in ("true_ms", "fastest_ms"))
    has_moved = _IS_LEG & (pl.col("from_node") != _NODE)
    yield "a cab does not begin with its one start", pl.col("is_first") != (_STOP == "start")
    yield "a cab does not start at its depot", pl.col("is_first") & (pl.col("depot") != _NODE)
    yield "a stop is for no request", _HAS_RIDER & pl.col("start_s").is_null()
    earliest_s = pl.col("free_s")
    if world.terms.meeting_points is not None:
        earliest_s = pl.when(_HAS_RIDER & ~has_moved).then(_TIME_S.shift()).otherwise(earliest_s)
    yield "a cab leaves before it has arrived and boarded", _IS_LEG & (earliest_s > _TIME_S)
    yield "a drive does not follow the fastest route", pl.col("is_astray")
    yield "a drive does not take the fastest route's time", has_moved & (pl.col("free_s") + true_s != _TIME_S)
    is_misstated = (pl.col("drive_s") != true_s) | (pl.col("estimate_s") != fastest_s)
    yield "the length of a drive is misstated", is_misstated
    yield "a drive is planned after it ends", _IS_LEG & (_PLANNED_S > _TIME_S)


def _rider_faults(world: World) -> Iterator[Fault]:
    yield "a stop is planned before its request is made", _HAS_RIDER & (pl.col("known_s") > _PLANNED_S)
    yield "a pickup is not at the origin", _IS_PICKUP & (pl.col("pickup_node") != _NODE)
    yield "a drop-off is not at the destination", _IS_DROPOFF & (pl.col("dropoff_node") != _NODE)
    yield "a rider is picked up before being there", _IS_PICKUP & (pl.col("ready_s") > _TIME_S)
    if world.traffic is None:
        yield "a rider waits too long", _IS_PICKUP & (pl.col("ready_s") + world.terms.wait_s < _TIME_S)
        yield "a rider arrives too late", _IS_DROPOFF & (pl.col("due_s") < _TIME_S)
    stops, place = pl.len().over("request"), pl.int_range(pl.len()).over("request")
    is_one_cab = pl.col("vehicle").min().over("request") == pl.col("vehicle").max().over("request")
    is_whole = (stops == 2) & ((place == 0) == _IS_PICKUP) & is_one_cab
    yield "a rider is not picked up once and then dropped off by the same cab", _HAS_RIDER & ~is_whole


def _seat_faults(world: World) -> Iterator[Fault]:
    yield "a cab is overfilled", _on_board(pl.col("seats")) > pl.col("capacity")
    is_pooling = _on_board(pl.lit(1)) > 1
    yield "an unwilling rider has company", is_pooling & (_on_board(pl.col("is_unwilling")) > 0)
    if world.terms.seats is not None:
        is_crowded = _on_board(pl.col("passengers")) > world.terms.seats
        yield "too many passengers share a cab", is_pooling & is_crowded


def _on_board(amount: pl.Expr) -> pl.Expr:
    """Sum an amount over the riders in the cab as it leaves each row. Every cab ends empty."""
    sign = _IS_PICKUP.cast(pl.Int64) - _IS_DROPOFF.cast(pl.Int64)
    return (sign * amount.cast(pl.Int64).fill_null(0)).cum_sum()


def _shift_faults(world: World) -> Iterator[Fault]:
    is_in_shift = _IS_LEG & pl.col("shift_end_s").is_not_null()
    midnight_s = pl.col("shift_day") * 86_400
    second, planned_second = (pl.col(name).dt.epoch("s") - midnight_s for name in ("local", "planned"))
    begins_shift = pl.col("shift_day").ne_missing(pl.col("shift_day").shift())
    ends_shift = pl.col("shift_day").ne_missing(pl.col("shift_day").shift(-1))
    yield "a cab works in no shift", is_in_shift & pl.col("shift_day").is_null()
    has_left_early = (second < pl.col("shift_start_s")) | (begins_shift & (pl.col("depot") != _NODE))
    yield "a cab works before its shift", is_in_shift & has_left_early
    is_away = (pl.col("depot") != _NODE) | (_on_board(pl.lit(1)) > 0)
    yield "a cab does not end its shift empty at its depot", is_in_shift & ends_shift & is_away
    yield "a cab is given work after its shift", is_in_shift & (planned_second > pl.col("shift_end_s"))
    if world.traffic is None:
        done_second = second + world.terms.boarding_s * _HAS_RIDER.cast(pl.Int64)
        yield "a cab works after its shift", is_in_shift & (done_second > pl.col("shift_end_s"))


def _outcome_faults(world: World) -> Iterator[Fault]:
    is_served, reason, accepted_s = pl.col("is_served"), pl.col("reason"), pl.col("accepted_s")
    yield "an accepted rider is not carried, or another one is", is_served != accepted_s.is_not_null()
    yield "an unserved request has no reason, or a served one has", is_served != reason.is_null()
    yield "a request is accepted before it is made", accepted_s < pl.col("known_s")
    is_slow = accepted_s >= pl.col("known_s") + world.terms.step_s
    yield "a booking is not answered at once", (pl.col("known_s") < pl.col("start_s")) & is_slow
    has_no_point = pl.any_horizontal(pl.col("pickup_node", "dropoff_node") == NO_POINT)
    is_too_large = pl.col("seats") > world.cabs["capacity"].max()
    for name, is_true in (
        ("no meeting point", has_no_point),
        ("same meeting point", pl.col("pickup_node") == pl.col("dropoff_node")),
        ("party too large", is_too_large),
        ("outside the shifts", pl.lit(not world.cabs["shift_end_s"].has_nulls())),
    ):
        yield f"the reason {name!r} is untrue", (reason == name) & ~is_true


def _defect(fault: str) -> CertificateError:
    return CertificateError(
        f"The fleet's log fails its replay: {fault}. This is a defect in shareability. Please report it."
    )
