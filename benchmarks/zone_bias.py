"""Measure what is lost when trips have zone IDs in place of coordinates.

    python benchmarks/zone_bias.py [--seeds 1]

The real day of SHAREABILITY_DATA is studied twice on the reference network: as it is, and with each end
reduced to its taxi zone and then placed at a random intersection there.
"""

import argparse
import os
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
import shapely

from shareability.pipeline.preparation import load_trips
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import share_trips
from shareability.streets.formats.prepared import read_network
from shareability.travel.matrices import TravelTimes
from shareability.trips.read.reader import read_records
from shareability.trips.settings import TripSettings
from shareability.trips.zones import read_zones

# Δ and δ in seconds. No δ is Oracle.
SETTINGS = [(60, 60), (120, 60), (300, 60), (60, None), (120, None), (300, None)]


def reduce_to_zones(day: Path, shapes: Path, target: Path) -> None:
    records, _ = read_records(day, TripSettings())
    zones = read_zones(shapes)
    reduced = records.select(pickup_time="start", duration_s="duration_s")
    for end in ("pickup", "dropoff"):
        points = shapely.points(records[f"{end}_lon"], records[f"{end}_lat"])
        polygon, point = shapely.STRtree(points).query(zones.polygons, predicate="intersects")
        zone = np.full(len(points), None)
        zone[point] = zones.ids.to_numpy()[polygon]
        reduced = reduced.with_columns(pl.Series(f"{end}_zone", zone.tolist(), pl.String))
    reduced.write_parquet(target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=1, help="how many placements to try")
    options = parser.parse_args()
    if "SHAREABILITY_DATA" not in os.environ:
        parser.error("set SHAREABILITY_DATA to the data folder")
    data = Path(os.environ["SHAREABILITY_DATA"])
    day, shapes = data / "formats/yellow_2015-12-01.csv.gz", data / "maps/taxi-zones.geojson"
    network = read_network(data / "reference/network")

    studies = {"coordinates": load_trips(day, network).trips}
    with tempfile.TemporaryDirectory() as folder:
        reduce_to_zones(day, shapes, reduced := Path(folder, "zones.parquet"))
        for seed in range(options.seeds):
            loaded = load_trips(reduced, network, TripSettings(zones=str(shapes)), seed=seed)
            studies[f"zones, seed {seed}"] = loaded.trips

    times = TravelTimes(network)
    print(f"{'model':<8}{'Δ':>5}  {'ends':<15}{'trips':>9}{'mean solo':>11}{'shared':>9}{'time saved':>12}")
    for delay_s, window_s in SETTINGS:
        for name, trips in studies.items():
            rules = SharingRules(delay_s=delay_s, window_s=window_s)
            rides = share_trips(trips, times, rules, objective="min-time", threads=1)
            print(
                f"{'Online' if window_s else 'Oracle':<8}{delay_s:>5}  {name:<15}{rides.trip_count:>9,}"
                f"{rides.solo_s / rides.trip_count:>9.0f} s{rides.shared_trips / rides.trip_count:>9.1%}"
                f"{rides.saved_s / rides.solo_s:>12.1%}",
                flush=True,
            )


if __name__ == "__main__":
    main()
