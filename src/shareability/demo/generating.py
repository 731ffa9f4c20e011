"""Write the synthetic city as the files that a real study starts from."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from pathlib import Path

import numpy as np
import polars as pl
from scipy import sparse
from scipy.sparse import csgraph

from shareability.common.arrays import Floats
from shareability.demo.city import City, lay_out_city, moved
from shareability.demo.demand import DemoDemand
from shareability.demo.fleet import DemoFleet
from shareability.demo.settings import DemoSettings
from shareability.files.writing import replacing, write_csv, write_text
from shareability.streets.formats.prepared import TIME_COLUMNS
from shareability.streets.network import StreetGraph

DAY_S = 24 * 3600
GPS_ERROR_M = 15
# The standard deviation of log duration between trips on one route, as traffic lights cause it.
DURATION_SPREAD = 0.15
LEAST_NOTICE_S = 1800


def generate_demo(folder: str | Path, settings: DemoSettings, *, seed: int = 0) -> None:
    """Write `city.osm`, `trips.csv` and `true_link_times.csv` into `folder`."""
    rng = np.random.default_rng(seed)
    city = lay_out_city(settings, rng)
    with replacing(Path(folder, "trips.csv")) as scratch, scratch.open("wb") as stream:
        for day, trips in enumerate(_days_of_trips(city.network, settings, rng)):
            _with_bookings(trips, settings.booked_share, day, seed).write_csv(
                stream, include_header=day == 0, datetime_format="%Y-%m-%d %H:%M:%S", float_precision=6
            )
    write_text("\n".join(_osm_lines(city)) + "\n", Path(folder, "city.osm"))
    write_csv(_true_segment_times(city.network), Path(folder, "true_link_times.csv"))


def _days_of_trips(
    network: StreetGraph, settings: DemoSettings, rng: np.random.Generator
) -> Iterator[pl.DataFrame]:
    drive_s = _shortest_times_s(network)
    demand, fleet = DemoDemand(network), DemoFleet(drive_s)
    midnight = datetime.combine(settings.first_day, time())
    for day in range(settings.days):
        start_s, origin, destination, passengers = demand.draw(settings.trips_per_day, rng)
        luck = rng.lognormal(0, DURATION_SPREAD, len(start_s))
        duration_s = np.ceil(drive_s[start_s // 3600, origin, destination] * luck).astype(np.int64)
        start_s = start_s + day * DAY_S
        cab = fleet.serve(start_s, start_s + duration_s, origin, destination)
        columns = {
            "vehicle_id": "cab-" + pl.Series(cab + 1).cast(pl.String).str.zfill(4),
            "pickup_datetime": np.datetime64(midnight, "ms") + 1000 * start_s,
            "dropoff_datetime": np.datetime64(midnight, "ms") + 1000 * (start_s + duration_s),
            "passenger_count": passengers,
        }
        for end, node in (("pickup", origin), ("dropoff", destination)):
            fix = moved(network.lat[node], network.lon[node], *rng.normal(0, GPS_ERROR_M, (2, len(node))))
            columns[f"{end}_latitude"], columns[f"{end}_longitude"] = fix
        yield _spoil(pl.DataFrame(columns), settings.dirty_share, rng)


def _with_bookings(trips: pl.DataFrame, share: float, day: int, seed: int) -> pl.DataFrame:
    """Add `booked_at`. Its draws are apart from the others, so the share changes nothing else."""
    if not share:
        return trips
    lot, notice = np.random.default_rng((seed, day)).random((2, len(trips)))
    # Short notice is more common than long notice.
    notice_s = pl.Series(LEAST_NOTICE_S * (DAY_S / LEAST_NOTICE_S) ** notice).cast(pl.Int64)
    booked_at = pl.col("pickup_datetime") - (1000 * notice_s).cast(pl.Duration("ms"))
    return trips.with_columns(booked_at=pl.when(pl.Series(lot < share)).then(booked_at))


def _shortest_times_s(network: StreetGraph) -> Floats:
    # scipy computes the true times, so that they are independent of the routing that is tested against them.
    ends = (network.source, network.target)
    return np.stack(
        [csgraph.dijkstra(sparse.csr_array((hour, ends))) for hour in network.times_s["weekday"].T]
    )


def _spoil(trips: pl.DataFrame, share: float, rng: np.random.Generator) -> pl.DataFrame:
    """Give a `share` of the trips one of the faults that real records have."""
    faults: list[dict[str, pl.Expr]] = [
        {"pickup_latitude": pl.lit(0.0), "pickup_longitude": pl.lit(0.0)},
        {"dropoff_latitude": pl.lit(None), "dropoff_longitude": pl.lit(None)},
        {"dropoff_longitude": pl.col("dropoff_longitude") + 0.1},
        {"dropoff_latitude": pl.col("pickup_latitude"), "dropoff_longitude": pl.col("pickup_longitude")},
        {"dropoff_datetime": pl.col("pickup_datetime") + timedelta(seconds=5)},
    ]
    fault = np.full(len(trips), -1)
    dirty = rng.choice(len(trips), round(share * len(trips)), replace=False)
    fault[dirty] = np.arange(len(dirty)) % len(faults)
    for number, changes in enumerate(faults):
        hit = pl.when(pl.Series(fault == number))
        trips = trips.with_columns(
            hit.then(wrong).otherwise(name).alias(name) for name, wrong in changes.items()
        )
    return trips


def _osm_lines(city: City) -> Iterator[str]:
    ids = city.network.node_id.to_list()
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<osm version="0.6" generator="shareability demo (a synthetic city)">'
    for node, lat, lon in zip(ids, city.network.lat, city.network.lon, strict=True):
        yield f'  <node id="{node}" version="1" lat="{lat:.7f}" lon="{lon:.7f}"/>'
    for number, road in enumerate(city.roads, 1):
        yield f'  <way id="{number}" version="1">'
        yield from (f'    <nd ref="{ids[node]}"/>' for node in road.nodes)
        yield from (f'    <tag k="{key}" v="{getattr(road, key)}"/>' for key in ("highway", "name", "oneway"))
        yield "  </way>"
    yield "</osm>"


def _true_segment_times(network: StreetGraph) -> pl.DataFrame:
    """Tabulate the true times in the layout of a prepared network's `links.csv`."""
    segments = {
        "source": network.node_id.gather(network.source),
        "target": network.node_id.gather(network.target),
        "length_m": network.length_m,
    }
    return pl.DataFrame(
        segments | dict(zip(TIME_COLUMNS["weekday"], network.times_s["weekday"].T, strict=True))
    )
