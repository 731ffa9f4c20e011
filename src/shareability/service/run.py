"""A finished run: its log, what became of each request, and the measures."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from shareability.checks import Check
from shareability.service.settings import Terms
from shareability.streets.network import StreetGraph
from shareability.trips.frame import local_times

_IS_PICKUP, _IS_DROPOFF = pl.col("stop") == "pickup", pl.col("stop") == "dropoff"
# Each cab ends empty, so one sum serves all.
_ABOARD = (_IS_PICKUP.cast(pl.Int32) - _IS_DROPOFF.cast(pl.Int32)).cum_sum()
"""The parties in the cab as it leaves a row of the log."""


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """What a fleet did with some requests. Its log has passed the replay.

    Attributes
    ----------
    terms
        The fleet and its promises.
    trips
        The requests in order of start, each with its `solo_s` and the `seats` that it takes.
    streets
        The map.
    log
        `stops()` in the form for computing: `request` and `node` are positions in `trips` and `streets`,
        and `time_s` is on the clock of `start_s`. The leg that ends at a row is `metres` long, and takes the
        segment times of the moment `planned_s`.
    checks
        What to know before quoting the result.
    """

    terms: Terms
    trips: pl.DataFrame
    streets: StreetGraph
    log: pl.DataFrame
    checks: list[Check]

    def summary(self) -> dict[str, Any]:
        """The terms and the measures.

        Returns
        -------
        dict
            `served_pct` is of all `requests`, and `served_solo_pct` the same with each weighted by its solo
            time. `mean_wait_s`, `mean_delay_s` and `shared_pct` are of the `served`, and None without any.
            `km` includes `empty_km`. `mean_riders` is the parties in a cab, averaged over all cabs from the
            start of the run to the last request. `saved_time_pct` sets the time driven with riders against
            the solo times of those served, and `saved_time_with_empty_pct` all time driven. `too_large`
            counts the parties that fit in no cab.
        """
        too_large = (self.trips["seats"] > self.terms.capacity).sum()
        return (
            self.terms.model_dump(include={"vehicles", "capacity"})
            | self.terms.model_dump()
            | measure_requests(self.requests())
            | self._driving()
            | {"too_large": too_large}
        )

    def requests(self) -> pl.DataFrame:
        """What became of each request.

        Returns
        -------
        polars.DataFrame
            In order of start: `trip` (the data row of the input), `start`, `solo_s` and `served`. Those that
            were served have `vehicle`, `wait_s`, `delay_s` (drop-off − start − solo) and `shared`, which says
            whether another party was ever in the cab with them.
        """
        return self._requests

    def stops(self) -> pl.DataFrame:
        """The whole log. Between two rows a cab either stands or drives the fastest route.

        Returns
        -------
        polars.DataFrame
            In each cab's order: `vehicle`, `stop` (start, pickup, dropoff or turn), `trip` (the data row of
            the input), `node` and the local `time` of arrival.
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
        rides = stops.group_by("request").agg(
            pl.col("vehicle").first(),
            pickup_s=pl.col("time_s").first(),
            dropoff_s=pl.col("time_s").last(),
            shared=(pl.col("aboard").first() > 1) | (pl.col("index").last() > pl.col("index").first() + 1),
        )
        asked = self.trips.select(
            "row", "start", "start_s", "solo_s", request=pl.int_range(pl.len(), dtype=pl.Int32)
        )
        return asked.join(rides, on="request", how="left", maintain_order="left").select(
            pl.col("row").alias("trip"),
            "start",
            "solo_s",
            pl.col("vehicle").is_not_null().alias("served"),
            "vehicle",
            wait_s=pl.col("pickup_s") - pl.col("start_s"),
            delay_s=pl.col("dropoff_s") - pl.col("start_s") - pl.col("solo_s"),
            shared="shared",
        )

    def _driving(self) -> dict[str, Any]:
        begin_s, end_s = self.log["time_s"][0], self.trips["start_s"][-1]
        aboard, time_s = _ABOARD.shift(fill_value=0), pl.col("time_s")
        has_moved = (pl.col("stop") != "start") & (pl.col("node") != pl.col("node").shift())
        boarding_s = self.terms.boarding_s * (_IS_PICKUP | _IS_DROPOFF).cast(pl.Int64).shift()
        # Whole metres add up the same on any number of threads.
        metres, driven_s = pl.col("metres").round().cast(pl.Int64), time_s.diff() - boarding_s
        sums = self.log.select(
            all_m=metres.sum(),
            empty_m=metres.filter(aboard == 0).sum(),
            all_s=driven_s.filter(has_moved).sum(),
            occupied_s=driven_s.filter(has_moved, aboard > 0).sum(),
            rider_s=(aboard * time_s.clip(upper_bound=end_s).diff()).sum(),
        ).row(0, named=True)
        solo_s = self.requests().filter("served")["solo_s"].cast(pl.Int64).sum()
        return {
            "km": sums["all_m"] / 1000,
            "empty_km": sums["empty_m"] / 1000,
            "mean_riders": _ratio(sums["rider_s"], self.terms.vehicles * (end_s - begin_s)),
            "saved_time_pct": _ratio(100 * (solo_s - sums["occupied_s"]), solo_s),
            "saved_time_with_empty_pct": _ratio(100 * (solo_s - sums["all_s"]), solo_s),
        }


def measure_requests(requests: pl.DataFrame) -> dict[str, Any]:
    """The riders' measures of `Run.summary`, for any rows of `Run.requests`."""
    served, solo_s = requests.filter("served"), requests["solo_s"].cast(pl.Int64).sum()
    return {
        "requests": len(requests),
        "served": len(served),
        "served_pct": _ratio(100 * len(served), len(requests)),
        "served_solo_pct": _ratio(100 * served["solo_s"].cast(pl.Int64).sum(), solo_s),
        "mean_wait_s": _ratio(served["wait_s"].sum(), len(served)),
        "mean_delay_s": _ratio(served["delay_s"].sum(), len(served)),
        "shared_pct": _ratio(100 * served["shared"].sum(), len(served)),
    }


def _ratio(part: Any, whole: Any) -> float | None:
    return part / whole if whole else None
