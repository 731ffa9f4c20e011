"""Check a run from its log alone.

Nothing here is shared with the engine or a dispatcher: this module sees the log, the trips, the terms and
the map, and works out every time again.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl

from shareability.errors import CertificateError
from shareability.service.settings import Terms
from shareability.travel.matrices import TravelTimes, hours_of, seconds_of_legs
from shareability.trips.frame import local_times
from shareability.trips.willingness import willing_riders

_STOP, _TIME_S, _PLANNED_S = pl.col("stop"), pl.col("time_s"), pl.col("planned_s")
_IS_PICKUP, _IS_DROPOFF = _STOP == "pickup", _STOP == "dropoff"
_HAS_RIDER = _IS_PICKUP | _IS_DROPOFF


def replay(
    log: pl.DataFrame,
    trips: pl.DataFrame,
    times: TravelTimes,
    terms: Terms,
    *,
    willing_share: float = 1.0,
    seats: int | None = None,
    seed: int = 0,
    threads: int = 1,
) -> None:
    """Raise unless the log could have been driven, and keeps every promise.

    Parameters
    ----------
    log
        As `Run.log`: in each cab's order, `vehicle`, `stop`, `request`, `node`, `time_s` and `planned_s`.
    trips
        The requests, in the order that `request` counts.
    times, terms
        The streets and the promises.
    willing_share, seats, seed
        As for `simulate`.

    Raises
    ------
    CertificateError
        With the first row that breaks a rule.
    """
    passengers = pl.col("passengers").fill_null(1).clip(1) if terms.count == "passengers" else pl.lit(1)
    asked = trips.select(
        "start_s",
        "origin",
        "destination",
        request=pl.int_range(pl.len(), dtype=pl.Int32),
        seats=passengers.cast(pl.Int64),
        passengers=pl.col("passengers").fill_null(1).clip(1).cast(pl.Int64),
        is_unwilling=pl.Series(~willing_riders(trips, willing_share, seed=seed)),
        solo_s=times.solo_times_s(trips, threads=threads),
    )
    rows = log.join(asked, on="request", how="left", maintain_order="left").with_columns(
        is_first=pl.col("vehicle").ne_missing(pl.col("vehicle").shift()),
        from_node=pl.col("node").shift(),
        free_s=(_TIME_S + terms.boarding_s * _HAS_RIDER.cast(pl.Int64)).shift(),
        planned=local_times(trips, log["planned_s"]),
    )
    if rows.filter("is_first")["vehicle"].to_list() != list(range(terms.vehicles)):
        raise CertificateError(_defect(f"it does not list {terms.vehicles:,} cabs, one after the other"))
    rows = rows.with_columns(drive_s=_time_legs(rows, times, threads))
    for fault, is_faulty in _faults(terms, seats):
        if len(found := rows.filter(is_faulty).head(1)):
            where = f"cab {found['vehicle'][0]}, {local_times(trips, found['time_s'])[0]}"
            raise CertificateError(_defect(f"{fault} ({where})"))


def _time_legs(rows: pl.DataFrame, times: TravelTimes, threads: int) -> pl.Series:
    """The fastest time from the row before, in the hour in which the leg was planned."""
    legs = (
        rows.with_row_index()
        .filter(~pl.col("is_first"), pl.col("node") != pl.col("from_node"))
        .sort("planned")
    )
    drive_s = np.zeros(len(rows), np.int64)
    for hour, first, stop in hours_of(legs["planned"]):
        index, source, target = (legs[name][first:stop].to_numpy() for name in ("index", "from_node", "node"))
        drive_s[index] = seconds_of_legs(times.at(hour), source, target, threads=threads)
    return pl.Series(drive_s)


def _faults(terms: Terms, seats: int | None) -> Iterator[tuple[str, pl.Expr]]:
    is_leg, start_s, node = ~pl.col("is_first"), pl.col("start_s"), pl.col("node")
    yield "a cab does not begin with its one start", pl.col("is_first") != (_STOP == "start")
    yield "a stop is for no request", _HAS_RIDER & start_s.is_null()
    yield "a cab leaves before it has arrived and boarded", is_leg & (pl.col("free_s") > _TIME_S)
    is_off_time = pl.col("free_s") + pl.col("drive_s") != _TIME_S
    yield (
        "a drive does not take the fastest route's time",
        is_leg & (node != pl.col("from_node")) & is_off_time,
    )
    yield "a drive is planned after it ends", is_leg & (_PLANNED_S > _TIME_S)
    yield "a stop is planned before its request is made", _HAS_RIDER & (start_s > _PLANNED_S)
    yield "a pickup is not at the origin", _IS_PICKUP & (node != pl.col("origin"))
    yield "a drop-off is not at the destination", _IS_DROPOFF & (node != pl.col("destination"))
    yield "a rider waits too long", _IS_PICKUP & (start_s + terms.wait_s < _TIME_S)
    yield "a rider arrives too late", _IS_DROPOFF & (start_s + pl.col("solo_s") + terms.delay_s < _TIME_S)

    stops, place = pl.len().over("request"), pl.int_range(pl.len()).over("request")
    is_one_cab = pl.col("vehicle").min().over("request") == pl.col("vehicle").max().over("request")
    is_whole = (stops == 2) & ((place == 0) == _IS_PICKUP) & is_one_cab
    yield "a rider is not picked up once and then dropped off by the same cab", _HAS_RIDER & ~is_whole
    # By the rule before, each cab ends empty, so one sum serves all.
    yield "a cab is overfilled", _on_board(pl.col("seats")) > terms.capacity
    is_pooling = _on_board(pl.lit(1)) > 1
    yield "an unwilling rider has company", is_pooling & (_on_board(pl.col("is_unwilling")) > 0)
    if seats is not None:
        yield "too many passengers share a cab", is_pooling & (_on_board(pl.col("passengers")) > seats)


def _on_board(amount: pl.Expr) -> pl.Expr:
    """Sum an amount over the riders who are in the cab as it leaves each row."""
    sign = _IS_PICKUP.cast(pl.Int64) - _IS_DROPOFF.cast(pl.Int64)
    return (sign * amount.cast(pl.Int64).fill_null(0)).cum_sum()


def _defect(fault: str) -> str:
    return f"The fleet's log fails its replay: {fault}. This is a defect in shareability. Please report it."
