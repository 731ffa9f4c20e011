"""A finished run: its log, what became of each request, and the measures."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import polars as pl

from shareability.checks import Check
from shareability.service.reasons import REASONS
from shareability.service.settings import LATE_AFTER_S, Terms
from shareability.streets.network import StreetGraph
from shareability.trips.frame import local_times

_IS_PICKUP, _IS_DROPOFF = pl.col("stop") == "pickup", pl.col("stop") == "dropoff"
# The parties in the cab as it leaves a row of the log. Every cab ends empty, so one sum serves all cabs.
_ABOARD = (_IS_PICKUP.cast(pl.Int32) - _IS_DROPOFF.cast(pl.Int32)).cum_sum()


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """What a fleet did with some requests. Its log has passed the replay.

    Attributes
    ----------
    terms
        The fleet and its promises.
    trips
        The requests in order of start, as from `make_requests`. Each has its `direct_s` if it was served,
        and its `reason` if it was not.
    shifts
        The cabs' working times, as from `list_shifts`.
    streets
        The map.
    log
        `stops()` in the form for computing. `request` and `node` are positions in `trips` and `streets`, and
        `time_s` is on the clock of `start_s`. The leg that ends at a row is `metres` long and took `drive_s`.
        It was planned with the segment times of the moment `planned_s`, by which it takes `estimate_s`.
    checks
        What to know before quoting the result.
    money
        The `revenue`, the `cost` and the `profit`, if there are fares.
    """

    terms: Terms
    trips: pl.DataFrame
    shifts: pl.DataFrame
    streets: StreetGraph
    log: pl.DataFrame
    checks: list[Check]
    money: dict[str, float] = field(default_factory=dict)

    def summary(self) -> dict[str, Any]:
        """Return the terms and the measures, which the manual's page on the live fleet defines."""
        terms = self.terms.model_dump(include={"vehicles", "capacity"}) | self.terms.model_dump()
        if isinstance(terms["meeting_points"], tuple):
            terms["meeting_points"] = f"{len(terms['meeting_points'])} nodes"
        return (
            terms
            | measure_requests(self.requests())
            | self._measure_driving()
            | self._measure_shifts()
            | {"too_large": (self.trips["seats"] > self.terms.capacity).sum()}
            | self.money
        )

    def requests(self) -> pl.DataFrame:
        """Return what became of each request, in order of start."""
        return self._requests

    def unserved(self) -> pl.DataFrame:
        """Count the unserved `requests` by `reason`, the commonest first, and say what each reason means."""
        counts = self.trips.drop_nulls("reason").group_by("reason").agg(requests=pl.len())
        return counts.sort("requests", "reason", descending=True).select(
            pl.col("reason").cast(pl.String),
            "requests",
            requests_pct=(100 * pl.col("requests") / len(self.trips)).round(3),
            meaning=pl.col("reason").cast(pl.String).replace(REASONS),
        )

    def stops(self) -> pl.DataFrame:
        """Return the whole log. Between two rows a cab either stands or drives the fastest route.

        Returns
        -------
        polars.DataFrame
            In each cab's order: `vehicle`, `stop` (start, pickup, dropoff or turn), `trip` (the data row of
            the input), `node` and the local `time`.
        """
        return self.log.select(
            "vehicle",
            pl.col("stop").cast(pl.String),
            trip=self.trips["row"].gather(self.log["request"]),
            node=self.streets.node_id.gather(self.log["node"]),
            time=local_times(self.trips, self.log["time_s"]),
        )

    def __repr__(self) -> str:
        fleet = f"{self.terms.vehicles:,} cabs for {self.terms.capacity} {self.terms.count}"
        return f"<Run: {fleet} serve {self.requests()['served'].sum():,} of {len(self.trips):,} requests>"

    @cached_property
    def _requests(self) -> pl.DataFrame:
        stops = self.log.filter(_IS_PICKUP | _IS_DROPOFF).with_row_index().with_columns(aboard=_ABOARD)
        has_stop_between = pl.col("index").last() > pl.col("index").first() + 1
        rides = stops.group_by("request").agg(
            pl.col("vehicle").first(),
            pickup_s=pl.col("time_s").first(),
            dropoff_s=pl.col("time_s").last(),
            shared=(pl.col("aboard").first() > 1) | has_stop_between,
        )
        # The trips' own `vehicle` is the cab that served them in the records.
        asked = self.trips.drop("vehicle").with_columns(request=pl.int_range(pl.len(), dtype=pl.Int32))
        pickup_s, dropoff_s, start_s = pl.col("pickup_s"), pl.col("dropoff_s"), pl.col("start_s")
        late_s = pl.max_horizontal(
            pickup_s - pl.col("pickup_promise_s"), dropoff_s - pl.col("dropoff_promise_s")
        )
        is_served = pl.col("vehicle").is_not_null()
        return asked.join(rides, on="request", how="left", maintain_order="left").select(
            pl.col("row").alias("trip"),
            "start",
            "solo_s",
            is_served.alias("served"),
            "vehicle",
            wait_s=pickup_s - pl.col("ready_s"),
            delay_s=dropoff_s + pl.col("last_walk_s") - start_s - pl.col("direct_s"),
            shared="shared",
            reason=pl.col("reason").cast(pl.String),
            booked="is_booked",
            walk_s=pl.when(is_served).then(pl.col("ready_s") - start_s + pl.col("last_walk_s")),
            direct_s="direct_s",
            late_s=late_s.clip(0),
        )

    def _measure_driving(self) -> dict[str, Any]:
        is_empty = _ABOARD.shift(fill_value=0) == 0
        # Whole metres add up the same on any number of threads.
        metres, drive_s = pl.col("metres").round().cast(pl.Int64), pl.col("drive_s").cast(pl.Int64)
        all_m, empty_m, all_s, empty_s = self.log.select(
            all_m=metres.sum(),
            empty_m=metres.filter(is_empty).sum(),
            all_s=drive_s.sum(),
            empty_s=drive_s.filter(is_empty).sum(),
        ).row(0)
        direct_s = self.trips["direct_s"].cast(pl.Int64).sum()
        return {
            "km": all_m / 1000,
            "empty_km": empty_m / 1000,
            "driving_h": all_s / 3600,
            "saved_time_pct": _ratio(100 * (direct_s - all_s + empty_s), direct_s),
            "saved_time_with_empty_pct": _ratio(100 * (direct_s - all_s), direct_s),
        }

    def _measure_shifts(self) -> dict[str, Any]:
        """Measure the time on duty from the decision before the first start until the last start."""
        first_s, last_s = self.trips["start_s"][0], self.trips["start_s"][-1]
        first_s -= (first_s - self.log["time_s"][0]) % self.terms.step_s
        begin_s, end_s = pl.col("begin_s").fill_null(first_s), pl.col("end_s").fill_null(last_s)
        duty_s = self.shifts.select(
            (end_s.clip(first_s, last_s) - begin_s.clip(first_s, last_s)).sum()
        ).item()
        riding_s = _ABOARD.shift(fill_value=0) * pl.col("time_s").clip(upper_bound=last_s).diff()
        back = self.log.group_by("vehicle", "shift_day").agg(back_s=pl.col("time_s").max())
        overtime_s = (pl.col("back_s") - pl.col("end_s")).clip(0)
        return {
            "mean_riders": _ratio(self.log.select(riding_s.sum()).item(), duty_s),
            "duty_h": duty_s / 3600,
            "overtime_s": back.join(self.shifts, on=["vehicle", "shift_day"]).select(overtime_s.sum()).item(),
        }


def measure_requests(requests: pl.DataFrame) -> dict[str, Any]:
    """Return the riders' measures of `Run.summary`, for any rows of `Run.requests`."""
    served = requests.filter("served")
    late_s = served["late_s"].filter(served["late_s"] > LATE_AFTER_S)
    solo_s, served_solo_s = (rows["solo_s"].cast(pl.Int64).sum() for rows in (requests, served))
    return {
        "requests": len(requests),
        "served": len(served),
        "served_pct": _ratio(100 * len(served), len(requests)),
        "served_solo_pct": _ratio(100 * served_solo_s, solo_s),
        "mean_wait_s": _ratio(served["wait_s"].sum(), len(served)),
        "mean_delay_s": _ratio(served["delay_s"].sum(), len(served)),
        "mean_walk_s": _ratio(served["walk_s"].sum(), len(served)),
        "shared_pct": _ratio(100 * served["shared"].sum(), len(served)),
        "late_pct": _ratio(100 * len(late_s), len(served)),
        "mean_late_s": _ratio(late_s.sum(), len(late_s)),
        "max_late_s": served["late_s"].max(),
        "booked": requests["booked"].sum(),
        "booked_served_pct": _ratio(100 * served["booked"].sum(), requests["booked"].sum()),
    }


def _ratio(part: Any, whole: Any) -> float | None:
    return part / whole if whole else None
