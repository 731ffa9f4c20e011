"""The shared rides chosen from a shareability network, and what they save."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from shareability.errors import InputError
from shareability.matching.graph import SINGLE
from shareability.matching.groups import Groups
from shareability.sharing.measures import with_measures
from shareability.sharing.money import account_for
from shareability.sharing.network import LinkedTrips
from shareability.sharing.rules import Objective
from shareability.sharing.stops import member_columns, schedule_stops
from shareability.trips.frame import local_times


@dataclass(frozen=True, eq=False)
class ChosenRides:
    """The shared rides of some trips. A trip that is in no ride goes alone."""

    network: LinkedTrips
    objective: Objective
    groups: Groups
    """The rides in order of their first trip, weighted by saving."""
    upper_bound: int | None
    """No rides save more seconds (min-time) or cabs (max-trips), or add more cents of profit (max-profit).

    It is None if the rides were not chosen at once.
    """
    certified: bool = False
    """Whether the checker proved the rides optimal: for dispatch, each step's. It checks only pairs."""

    @property
    def trip_count(self) -> int:
        """All trips, shared or not."""
        return len(self.network.trips)

    @property
    def ride_count(self) -> int:
        """The shared rides."""
        return len(self.groups.weight)

    @property
    def shared_trips(self) -> int:
        """The trips in a shared ride."""
        return int(self.groups.sizes().sum())

    @property
    def saved_s(self) -> int:
        """The driving that sharing saves."""
        return self.groups.total()

    @property
    def solo_s(self) -> int:
        """The driving that all trips take alone."""
        return int(self.network.solo_s.sum(dtype=np.int64))

    def summary(self, *, money: bool = True) -> dict[str, Any]:
        """Return the setting, its counts and its percentages. A percentage of no trips is None.

        With fares it also has the entries of `money()`, unless `money` is false. They take time to work out.
        """
        rules = self.network.rules
        counts = {
            "model": rules.model,
            "k": rules.k,
            "objective": self.objective,
            "delay_s": rules.delay_s,
            "window_s": rules.window_s,
            "step_s": rules.step_s,
            "trips": self.trip_count,
            "links": self.network.link_count,
            "rides": self.ride_count,
            "shared_trips": self.shared_trips,
            "saved_s": self.saved_s,
            "solo_s": self.solo_s,
            "upper_bound": self.upper_bound,
            "certified": self.certified,
        }
        summary = with_measures(pl.DataFrame([counts])).row(0, named=True)
        if self.network.omitted_links:
            summary["omitted_links"] = self.network.omitted_links
        return summary | self.money() if money and rules.fares else summary

    def money(self, *, threads: int = 1) -> dict[str, float]:
        """Return the `revenue`, `cost`, `profit` and `riders_gain`, and `profit_alone` with no sharing."""
        if not self.network.rules.fares:
            raise InputError("These rides have no fares. Link the trips with a tariff and a value of time.")
        accounts = account_for(self.network.demand(), self.groups, self.network.solo_s, threads=threads)
        return {name: round(amount, 2) for name, amount in accounts._asdict().items()}

    def table(self) -> pl.DataFrame:
        """Return a row per ride: its trips (`first`, `second` and so on) as positions, and its saving."""
        members = pl.DataFrame(self.groups.members, schema=member_columns(self.network.rules.k), orient="row")
        return members.with_columns(pl.all().replace(SINGLE, None), saving_s=self.groups.weight)

    def stops(self, *, threads: int = 1) -> pl.DataFrame:
        """Return a row per stop: `ride`, `trip` (the input's data row), `stop`, `node` and local `time`."""
        trips, times = self.network.trips, self.network.times
        stops = schedule_stops(self.table(), trips, times, self.network.rules, threads=threads)
        return stops.select(
            "ride",
            trip=trips["row"].gather(stops["trip"]),
            stop=pl.col("stop").cast(pl.String),
            node=times.network.node_id.gather(stops["node"]),
            time=local_times(trips, stops["time_s"]),
        )
