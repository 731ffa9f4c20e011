"""The shared rides chosen from a shareability network, and what they save."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from shareability.matching.graph import SINGLE
from shareability.matching.groups import Groups
from shareability.sharing.measures import with_measures
from shareability.sharing.network import LinkedTrips
from shareability.sharing.rules import Objective
from shareability.sharing.stops import MEMBERS, schedule_stops
from shareability.trips.frame import local_times


@dataclass(frozen=True, eq=False)
class ChosenRides:
    """Trips in no ride go alone."""

    network: LinkedTrips
    objective: Objective
    groups: Groups
    """The rides in order of their first trip, weighted by saving."""
    upper_bound: int | None
    """No rides save more seconds (min-time) or cabs (max-trips). None if they were not chosen at once."""
    certified: bool = False
    """Whether the checker proved the rides optimal: for dispatch, each step's. It cannot for triples."""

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

    def summary(self) -> dict[str, Any]:
        """The setting, its counts and its percentages. A percentage of no trips is None."""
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
        return with_measures(pl.DataFrame([counts])).row(0, named=True)

    def table(self) -> pl.DataFrame:
        """A row per ride: its trips as positions in the table of trips, and its saving."""
        members = pl.DataFrame(self.groups.members, schema=MEMBERS, orient="row")
        return members.with_columns(pl.all().replace(SINGLE, None), saving_s=self.groups.weight)

    def stops(self, *, threads: int = 1) -> pl.DataFrame:
        """A row per stop: `ride`, `trip` (the data row of the input), `stop`, `node` and local `time`."""
        trips, times = self.network.trips, self.network.times
        stops = schedule_stops(self.table(), trips, times, self.network.rules, threads=threads)
        return stops.select(
            "ride",
            trip=trips["row"].gather(stops["trip"]),
            stop=pl.col("stop").cast(pl.String),
            node=times.network.node_id.gather(stops["node"]),
            time=local_times(trips, stops["time_s"]),
        )
