"""How often the promises of a static model would hold, if its rides were driven through actual traffic."""

import numpy as np
import polars as pl

from shareability.service.clock import Clock
from shareability.service.fixed_rides import drive_rides
from shareability.service.settings import LATE_AFTER_S
from shareability.service.traffic import ActualTraffic
from shareability.sharing.driving import with_lead
from shareability.travel.matrices import TravelTimes

RELIABILITY_SCHEMA = pl.Schema(
    {
        "traffic": pl.String(),
        "spread": pl.Float64(),
        "delay_s": pl.Int64(),
        "riders": pl.Int64(),
        "past_delay_pct": pl.Float64(),
        "late_pct": pl.Float64(),
        "mean_late_s": pl.Float64(),
        "alone_past_delay_pct": pl.Float64(),
    }
)


def measure_reliability(
    trips: pl.DataFrame,
    shared: pl.DataFrame,
    times: TravelTimes,
    *,
    delay_s: int,
    boarding_s: int,
    spread: float | None,
    seed: int,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Drive the rides whose stops are `shared` through hourly traffic and, given a spread, random traffic.

    Returns
    -------
    table
        A row for each kind of traffic. Of the `riders` who share, `past_delay_pct` are picked up or dropped
        off later than the model allows, and `late_pct` by more than a minute, on average by `mean_late_s`.
        `alone_past_delay_pct` of the same riders would pass the limit in a cab of their own.
    overruns
        For each kind of traffic, the share of riders who pass the limit by more than so many `seconds`.
    """
    stops = _with_limits(with_lead(shared), trips, times, delay_s, boarding_s)
    spreads = {"hourly": 0.0} if spread is None else {"hourly": 0.0, "random": spread}
    traffics = [ActualTraffic(times, Clock(trips), spread=each, seed=seed) for each in spreads.values()]
    rows, curves = [], []
    all_driven = drive_rides(stops, trips, times, traffics, boarding_s=boarding_s)
    for (name, each), driven in zip(spreads.items(), all_driven, strict=True):
        riders = stops.with_columns(past_s=pl.Series(driven.time_s) - pl.col("limit_s"))
        riders = riders.group_by("is_shared", "trip").agg(pl.max("past_s"))
        past_s, alone_past_s = (riders.filter(is_shared=kind)["past_s"].to_numpy() for kind in (True, False))
        late_s = past_s[past_s > LATE_AFTER_S]
        mean_late_s = round(float(late_s.mean()), 1) if len(late_s) else None
        shares = _pct_past(past_s, 0), _pct_past(past_s, LATE_AFTER_S)
        rows.append((name, each, delay_s, len(past_s), *shares, mean_late_s, _pct_past(alone_past_s, 0)))
        for seconds in range(0, 601, 15):
            curves.append((name, seconds, _pct_past(past_s, seconds), _pct_past(alone_past_s, seconds)))
    schema = {"traffic": pl.String, "seconds": pl.Int64, "shared_pct": pl.Float64, "alone_pct": pl.Float64}
    return pl.DataFrame(rows, RELIABILITY_SCHEMA, orient="row"), pl.DataFrame(curves, schema, orient="row")


def _with_limits(
    shared: pl.DataFrame, trips: pl.DataFrame, times: TravelTimes, delay_s: int, boarding_s: int
) -> pl.DataFrame:
    """Return the stops of the shared rides and of the same riders' solo rides, each with its `limit_s`."""
    shared = shared.select("ride", "trip", "stop", "node", "time_s", "lead")
    # A solo ride has the same two stops, leaves at its start, and is planned in its own hour.
    alone = shared.sort("trip", maintain_order=True).with_columns(ride=-1 - pl.col("trip"), lead="trip")
    stops = pl.concat([shared.with_columns(is_shared=True), alone.with_columns(is_shared=False)])
    stops = stops.with_row_index().with_columns(start_s=trips["start_s"].gather(stops["trip"]))

    # The model takes a rider's solo time from the hour of the ride's earliest trip.
    dropoffs = stops.filter(stop="dropoff").sort("lead")
    ends = trips.select("origin", "destination")[dropoffs["trip"]]
    riding_s = np.zeros(len(stops), np.int64)
    riding_s[dropoffs["index"]] = boarding_s + times.solo_times_s(
        ends.with_columns(trips["start"].gather(dropoffs["lead"]))
    )
    direct_s = pl.col("start_s") + pl.Series(riding_s)
    time_s = pl.when("is_shared").then("time_s").otherwise(direct_s)
    return stops.with_columns(time_s=time_s, limit_s=direct_s + delay_s).drop("index")


def _pct_past(past_s: np.ndarray, seconds: int) -> float | None:
    return round(100 * float(np.mean(past_s > seconds)), 3) if len(past_s) else None
