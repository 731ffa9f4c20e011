"""Small random towns, and slow, obvious shortest times in them."""

import functools
from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl

from shareability.geo.distances import METRES_PER_DEGREE, straight_lengths_m
from shareability.streets.network import StreetGraph
from shareability.trips.frame import TRIP_SCHEMA

# A Friday night, so that rides cross hours, and some end on a Saturday.
EVENING = datetime(2024, 3, 8, 22, 30)


def grid_town(seed, *, side=5, block_m=300, lat=0.0, lon=10.0):
    """A square grid whose links take whole seconds that differ by direction, hour and kind of day."""
    row, column = np.divmod(np.arange(side * side), side)
    apart = np.abs(row[:, None] - row) + np.abs(column[:, None] - column)
    source, target = (ends.astype(np.int32) for ends in np.nonzero(apart == 1))
    degrees = block_m / METRES_PER_DEGREE
    lats, lons = lat + row * degrees, (lon + column * degrees / np.cos(np.radians(lat)) + 180) % 360 - 180
    rng = np.random.default_rng(seed)
    times_s = {day: rng.integers(20, 120, (len(source), 24)).astype(float) for day in ("weekday", "saturday")}
    lengths_m = straight_lengths_m(lats, lons, source, target)
    return StreetGraph(
        pl.Series(np.arange(side * side) + 100), lats, lons, source, target, lengths_m, times_s
    )


def trips_from(rows, *, since=EVENING):
    """From (seconds after `since`, origin, destination)."""
    since_s = int(since.replace(tzinfo=UTC).timestamp())
    records = [
        (
            10 + number,
            since + timedelta(seconds=after_s),
            since_s + after_s,
            None,
            origin,
            destination,
            None,
            None,
        )
        for number, (after_s, origin, destination) in enumerate(sorted(rows))
    ]
    return pl.DataFrame(records, schema=TRIP_SCHEMA, orient="row")


def random_trips(seed, town, count, *, span_s=5400, since=EVENING):
    rng = np.random.default_rng(seed)
    rows = [
        (int(rng.integers(span_s)), *rng.choice(town.node_count, 2, replace=False).tolist())
        for _ in range(count)
    ]
    return trips_from(rows, since=since)


def link_times(town, moment):
    return town.times_s["weekday" if moment.weekday() < 5 else "saturday"][:, moment.hour]


def seconds_at(town, moment):
    """The time from every node to every other in the hour of `moment`, by Floyd and Warshall."""
    return _all_pairs(town, moment.replace(minute=0, second=0))


@functools.cache
def _all_pairs(town, hour):
    seconds = np.full((town.node_count, town.node_count), np.inf)
    np.fill_diagonal(seconds, 0)
    seconds[town.source, town.target] = link_times(town, hour)
    for via in range(town.node_count):
        seconds = np.minimum(seconds, seconds[:, [via]] + seconds[[via]])
    return seconds
