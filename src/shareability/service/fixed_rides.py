"""Drive rides whose stops are fixed through actual traffic, as the live fleet's cabs would drive them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Records
from shareability.service.driving import TURN, CabsOnRoad, parked_cabs
from shareability.service.roads import Roads
from shareability.service.routes import NEVER, REQUEST
from shareability.service.traffic import ActualTraffic
from shareability.travel.matrices import TravelTimes, hours_of


class DrivenRides(NamedTuple):
    """What one kind of traffic made of some rides."""

    time_s: np.ndarray
    """When each stop was truly made."""
    passages: pl.DataFrame
    """Each `segment` that a `ride` passed, and its `entered_s`. It is empty unless it was asked for."""


def drive_rides(
    stops: pl.DataFrame,
    trips: pl.DataFrame,
    times: TravelTimes,
    traffics: Sequence[ActualTraffic],
    *,
    boarding_s: int = 0,
    keep_passages: bool = False,
) -> list[DrivenRides]:
    """Drive the rides through each of `traffics`.

    `stops` has each ride's stops together and in order, with `ride`, `trip`, `stop`, `node`, the planned
    `time_s`, and the `lead` trip in whose hour the ride was planned. A cab makes its first pickup as planned,
    follows the planned route, and waits for a rider if it comes early.
    """
    is_first = pl.col("ride").ne_missing(pl.col("ride").shift())
    start_s = trips["start_s"].gather(stops["trip"])
    stops = stops.with_row_index().with_columns(
        earliest_s=pl.when(is_first).then("time_s").otherwise(pl.min_horizontal("time_s", start_s))
    )
    true_s = [np.zeros(len(stops), np.int64) for _ in traffics]
    schema = dict.fromkeys(("ride", "segment", "entered_s"), pl.Int64)
    passages = [[pl.DataFrame(schema=schema)] for _ in traffics]
    roads = None
    for hour, first, stop in hours_of(trips["start"]):
        planned = stops.filter(pl.col("lead").is_between(first, stop - 1))
        if planned.is_empty():
            continue
        roads = roads or Roads(times, hour)
        roads.enter(hour)
        roads.keep_only(())
        zero_s = int(planned["earliest_s"].to_numpy().min())
        for index, traffic in enumerate(traffics):
            rows, passed = _drive_hour(planned, roads, traffic, zero_s, boarding_s)
            made = rows[rows["event"] != TURN]
            true_s[index][planned["index"].gather(made["request"])] = made["time_s"].astype(np.int64) + zero_s
            if keep_passages:
                columns = (
                    planned["ride"].unique(maintain_order=True).gather(passed["cab"]),
                    passed["segment"].copy(),
                    passed["entered_s"].astype(np.int64) + zero_s,
                )
                passages[index].append(pl.DataFrame(dict(zip(schema, columns, strict=True)), schema))
    return [DrivenRides(time_s, pl.concat(parts)) for time_s, parts in zip(true_s, passages, strict=True)]


def _drive_hour(
    stops: pl.DataFrame, roads: Roads, traffic: ActualTraffic, zero_s: int, boarding_s: int
) -> tuple[Records, Records]:
    """Give each ride a cab of its own. In the log, a stop's `request` is its row in `stops`."""
    cab = stops["ride"].rle_id().to_numpy()
    first_rows = np.flatnonzero(np.diff(cab.astype(np.int64), prepend=-1))
    position = np.arange(len(stops)) - first_rows[cab] + 1
    nodes, earliest_s = stops["node"].to_numpy(), stops["earliest_s"].to_numpy() - zero_s

    cabs = parked_cabs(nodes[first_rows])
    cabs["stops"], cabs["period"] = np.bincount(cab), roads.now.period
    fleet = CabsOnRoad(cabs, np.zeros(len(stops), REQUEST), traffic, zero_s=zero_s, boarding_s=boarding_s)
    fleet.make_room(int(position.max()) + 1)
    # With a load, a cab never puts off its departure for a later rider.
    for name, values in {
        "stop": 2 * np.arange(len(stops)),
        "node": nodes,
        "earliest_s": earliest_s,
        "load": 1,
    }.items():
        fleet.state.plans[name][cab, position] = values
    fleet.drive_until(NEVER, [roads.now])
    return fleet.log()
