"""Derive the reference day, on which the optima and the benchmarks are stated, from public downloads."""

import gzip
from pathlib import Path

import polars as pl

from shareability.errors import ShareabilityError
from shareability.files.datasets import REGISTRY, is_intact, resolve
from shareability.files.writing import replacing, write_csv
from shareability.geo.distances import LocalPlane, nearest_points
from shareability.streets.build import build_streets
from shareability.streets.network import StreetGraph
from shareability.streets.settings import StreetSettings
from shareability.trips.read.reader import read_records
from shareability.trips.settings import TripSettings

# The day is defined by distances on this plane. Those on the globe would move 24 borderline trips.
_PLANE = LocalPlane(lat=40.76, lon=-74.0)
_SETTINGS = TripSettings(fleet="yellow", time_zone="America/New_York")


def derive_reference(folder: Path) -> list[Path]:
    """Write the data sets `reference-network` and `reference-trips` under `folder`, and verify them."""
    network = build_streets(resolve("dataset:manhattan-4091"), StreetSettings()).network
    records, _ = read_records(resolve("dataset:nyc-taxi-2015-12-01"), _SETTINGS)
    files = (*REGISTRY["reference-network"].files, *REGISTRY["reference-trips"].files)
    paths = nodes, links, trips = [folder / file.path for file in files]
    write_csv(pl.DataFrame({"node": network.node_id, "lat": network.lat, "lon": network.lon}), nodes)
    write_csv(_weekday_segments(network), links)
    with replacing(trips) as scratch:
        text = _clean_trips(records, network).write_csv(datetime_format="%Y-%m-%d %H:%M:%S")
        scratch.write_bytes(gzip.compress(text.encode(), compresslevel=6, mtime=0))
    for file, path in zip(files, paths, strict=True):
        if not is_intact(file, path):
            raise ShareabilityError(
                f"{path}: is not the file that results are stated on. Please report this."
            )
    return paths


def _weekday_segments(network: StreetGraph) -> pl.DataFrame:
    ends = {
        "source": network.node_id.gather(network.source),
        "target": network.node_id.gather(network.target),
    }
    hours = {f"t{hour:02}": times_s.astype(int) for hour, times_s in enumerate(network.times_s["weekday"].T)}
    return pl.DataFrame(ends | hours)


def _clean_trips(records: pl.DataFrame, network: StreetGraph) -> pl.DataFrame:
    def nearest(end: str) -> pl.Series:
        points = _PLANE.metres(records[f"{end}_lat"].to_numpy(), records[f"{end}_lon"].to_numpy())
        found = nearest_points(
            _PLANE.metres(network.lat, network.lon), points, within=_SETTINGS.snap_radius_m
        )
        return network.node_id.gather(pl.Series(found).replace(-1, None))

    trips = records.select(
        pickup_time="start",
        dropoff_time=pl.col("start") + pl.duration(seconds="duration_s", time_unit="ms"),
        origin=nearest("pickup"),
        destination=nearest("dropoff"),
    )
    is_long = records["duration_s"] >= _SETTINGS.min_duration_s
    kept = trips.filter(is_long, pl.col("origin") != pl.col("destination"))
    return kept.sort("pickup_time", "dropoff_time", maintain_order=True)
