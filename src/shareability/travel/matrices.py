"""Times between nodes in any hour. They are computed on demand, which is quicker than reading a file."""

from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Int32s
from shareability.errors import InputError
from shareability.streets.network import DAY_TYPES, DayType, StreetGraph
from shareability.travel.hierarchy import hierarchy_of, require_in_reach
from shareability.travel.labels import threads_with_room
from shareability.travel.metric import Metric


class Hour(NamedTuple):
    """An hour of a type of day. Each has its own segment times."""

    day_type: DayType
    hour: int


class HourOfTrips(NamedTuple):
    """The rows `first:stop` of a table sorted by start, all of which start in one hour."""

    hour: Hour
    first: int
    stop: int


def hours_of(start: pl.Series) -> list[HourOfTrips]:
    """Split a sorted column of local start times into runs that lie in one hour."""
    runs = start.dt.truncate("1h").rle().struct.unnest()
    hours, first = [], 0
    for count, moment in runs.iter_rows():
        days_after_friday = max(moment.weekday() - 4, 0)
        hour = Hour(DAY_TYPES[days_after_friday], moment.hour)
        hours.append(HourOfTrips(hour, first, first + count))
        first += count
    return hours


class TravelTimes:
    """Shortest times on a street network whose segment times are known."""

    def __init__(self, network: StreetGraph) -> None:
        if not network.times_s:
            raise InputError("The street network has no link times. Estimate them from trips first.")
        self.network = network
        self.hierarchy = hierarchy_of(network)

    def require_known(self, trips: pl.DataFrame) -> None:
        """Refuse trips that were snapped to another network, because kernels do not check their indices."""
        is_node = pl.col("origin", "destination").is_between(0, self.network.node_count - 1)
        if not trips.select(is_node.fill_null(False)).to_numpy().all():
            raise InputError(
                "The trips have ends that these streets lack. Read them again with these streets."
            )

    def segment_times_s(self, hour: Hour) -> np.ndarray:
        """Return each segment's time in `hour`. A type of day without times uses the nearest type's."""
        known = self.network.times_s
        nearest = min(known, key=lambda other: abs(DAY_TYPES.index(other) - DAY_TYPES.index(hour.day_type)))
        return known[nearest][:, hour.hour]

    def at(self, hour: Hour) -> Metric:
        """Return the shortest-path structure for the times of `hour`."""
        return Metric.customized(self.hierarchy, self.segment_times_s(hour))

    def hours_at_once(self, threads: int, *, nodes: int) -> int:
        """Count the hours that can be worked on at once, if each thread labels this many nodes."""
        return threads_with_room(self.hierarchy.order, threads, nodes=nodes)

    def solo_times_s(self, trips: pl.DataFrame, *, threads: int = 1) -> Int32s:
        """Return the time that each trip takes alone, by the times of the hour in which it starts."""
        origin, destination = trips["origin"].to_numpy(), trips["destination"].to_numpy()
        solo_s = np.empty(len(trips), np.int32)
        for hour, first, stop in hours_of(trips["start"]):
            rows = slice(first, stop)
            solo_s[rows] = seconds_of_legs(self.at(hour), origin[rows], destination[rows], threads=threads)
        return solo_s


def seconds_of_legs(metric: Metric, sources: Int32s, targets: Int32s, *, threads: int = 1) -> Int32s:
    """Return the time from `sources[i]` to `targets[i]` in whole seconds, with halves rounded up."""
    times_ms = metric.legs_ms(sources, targets)
    require_in_reach(times_ms.max(initial=0))
    return (times_ms + 500) // 1000
