"""When and where the cab of each shared ride stops."""

from dataclasses import replace

import numpy as np
import polars as pl

from shareability.matching.graph import SINGLE
from shareability.sharing.blocks import Demand
from shareability.sharing.routes import schedule_routes
from shareability.sharing.rules import SharingRules
from shareability.travel.matrices import TravelTimes

MEMBERS = ["first", "second", "third"]
STOP_KIND = pl.Enum(["pickup", "dropoff"])
STOP_SCHEMA = pl.Schema(
    {"ride": pl.Int64(), "trip": pl.Int64(), "stop": STOP_KIND, "node": pl.Int32(), "time_s": pl.Int64()}
)


def schedule_stops(
    rides: pl.DataFrame, trips: pl.DataFrame, times: TravelTimes, rules: SharingRules, *, threads: int = 1
) -> pl.DataFrame:
    """The stops of `rides` (see `Rides.table`) in the order driven, by the quickest route, set off earliest.

    `ride`, `trip` and `node` are positions in `rides`, `trips` and the street network. `time_s` is on the
    clock of `start_s`. Every leg of a ride is timed by the hour of its `first` trip.
    """
    members = rides.select(pl.col(MEMBERS).fill_null(SINGLE)).to_numpy().astype(np.int32)
    sizes = (members != SINGLE).sum(axis=1)
    # Everyone in a ride was willing to share.
    demand = Demand(trips, times, replace(rules, willing_share=1.0))
    pieces = [STOP_SCHEMA.to_frame()]
    for hour in demand.hours:
        led = (members[:, 0] >= hour.first) & (members[:, 0] < hour.stop)
        if not led.any():
            continue
        block = demand.block(hour, k=rules.k)
        for size in np.unique(sizes[led]).tolist():
            ride = np.flatnonzero(led & (sizes == size))
            groups = np.ascontiguousarray(members[ride, :size])
            order, time_s = schedule_routes(block, demand.limits, groups - hour.first)
            trip, is_dropoff = np.take_along_axis(groups, order // 2, axis=1).ravel(), order.ravel() % 2
            columns = {
                "ride": ride.repeat(2 * size),
                "trip": trip,
                "stop": STOP_KIND.categories.gather(is_dropoff),
                "node": np.where(is_dropoff, demand.destination[trip], demand.origin[trip]),
                "time_s": time_s.ravel(),
            }
            pieces.append(pl.DataFrame(columns).cast(STOP_SCHEMA))
    return pl.concat(pieces).sort("ride", maintain_order=True)
