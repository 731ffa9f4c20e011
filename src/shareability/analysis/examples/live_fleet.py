"""The busiest ten minutes of a live fleet, intersection by intersection, for a replay on a map."""

import numpy as np
import polars as pl

from shareability.service.run import Run
from shareability.sharing.lines import segments_of_legs
from shareability.travel.matrices import TravelTimes
from shareability.trips.frame import local_times

LENGTH_S = 600
# Only this many cabs are shown, which bounds the size of the report.
MOST_CABS = 6000
_NEXT, _PREVIOUS = (pl.col("second").shift(rows).over("vehicle") for rows in (-1, 1))
# Each cab also needs its last row before the ten minutes, and its first after them.
_IS_NEEDED = (_NEXT.fill_null(1) > 0) & (_PREVIOUS.fill_null(0) < LENGTH_S)


def trace_fleet(run: Run, times: TravelTimes) -> pl.DataFrame:
    """Return where the cabs are, and who waits, at each `second` from the local time `begins`.

    A row with a `vehicle` is a waypoint: the cab is at `node` then, and leaves it with `riders` trips aboard.
    A row with no vehicle is a request. It waits at `node` `until` its pickup or the end of its wait.
    """
    begin_s = int((run.trips["start_s"] // LENGTH_S).mode().sort()[0]) * LENGTH_S
    second = pl.col("time_s") - begin_s
    traced = pl.concat([_waypoints(run, times, second), _waiting(run, second)], how="diagonal_relaxed")
    return traced.with_columns(
        node=run.streets.node_id.gather(traced["node"]),
        begins=local_times(run.trips, pl.Series([begin_s]))[0],
        vehicles=run.terms.vehicles,
        capacity=run.terms.capacity,
    )


def _waypoints(run: Run, times: TravelTimes, second: pl.Expr) -> pl.DataFrame:
    boards = (pl.col("stop") == "pickup").cast(pl.Int64) - (pl.col("stop") == "dropoff").cast(pl.Int64)
    log = run.log.filter(pl.col("vehicle") < MOST_CABS).select(
        "vehicle", "node", "planned_s", second=second, riders=boards.cum_sum().over("vehicle")
    )
    log = log.filter(_IS_NEEDED).with_row_index()
    after = pl.col("node", "second", "planned_s").shift(-1).over("vehicle").name.prefix("next_")
    legs = log.with_columns(after).filter(pl.col("next_node") != pl.col("node"))
    lead = run.trips["start_s"].search_sorted(legs["next_planned_s"], "right").cast(pl.Int64) - 1
    routes = segments_of_legs(
        legs.select(origin="node", destination="next_node", lead=lead.clip(0)), run.trips, times
    )
    passed = []
    for leg, segments in zip(legs.iter_rows(named=True), routes, strict=True):
        # The log times only the ends of a leg, so the cab is shown at an even speed between them.
        metres = np.cumsum(run.streets.length_m[segments] + 1)
        seconds = np.interp(metres, (0, metres[-1]), (leg["second"], leg["next_second"])).round().astype(int)
        for node, at in zip(run.streets.target[segments[:-1]].tolist(), seconds.tolist(), strict=False):
            passed.append((leg["index"], leg["vehicle"], node, at, leg["riders"]))
    log = log.drop("planned_s")
    points = pl.concat([log, pl.DataFrame(passed, log.schema, orient="row")]).sort(
        "index", maintain_order=True
    )
    return points.drop("index").filter(_IS_NEEDED)


def _waiting(run: Run, second: pl.Expr) -> pl.DataFrame:
    waits = run.trips.select(
        node="pickup_node", time_s="ready_s", wait_s=run.requests()["wait_s"].fill_null(run.terms.wait_s)
    )
    waits = waits.select("node", second=second, until=second + pl.col("wait_s"))
    return waits.filter(pl.col("until") > 0, pl.col("second") < LENGTH_S)
