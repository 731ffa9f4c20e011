"""Generate a metropolis: a square grid with gaps, a fast avenue every eighth street, and a day of trips.

python -m benchmarks.metropolis FOLDER SIDE TRIPS [--untimed]
"""

import argparse
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl

BLOCK_M = 130
AVENUE_EVERY, AVENUE_M_S, STREET_M_S = 8, 12, 6
BUILT_SHARE = 0.75
TRIP_BLOCKS = 30
DEMAND_BY_HOUR = np.array([3, 2, 1, 1, 1, 2, 4, 7, 9, 7, 6, 6, 6, 6, 6, 7, 8, 10, 11, 10, 8, 7, 6, 4])
DAY = datetime(2024, 3, 5)
SEED = 5


def write_metropolis(folder: Path, side: int, trip_count: int, *, untimed: bool = False) -> None:
    """Write `network/` and `trips.csv`. If `untimed`, trips have durations and streets have no times."""
    random = np.random.default_rng(SEED)
    links, trips = _links(side, random), _trips(side, trip_count, random)
    row, column = np.divmod(np.arange(side**2), side)
    places = {"lat": 41.6 + row * BLOCK_M / 111_200, "lon": -88 + column * BLOCK_M / 83_000}
    (folder / "network").mkdir(parents=True, exist_ok=True)
    pl.DataFrame(places).with_row_index("node").write_csv(folder / "network/nodes.csv", float_precision=6)
    hours = {f"t{hour:02}": "time_s" for hour in range(24)}
    links.select("source", "target", **hours).write_csv(folder / "network/links.csv")
    trips.write_csv(folder / "trips.csv", datetime_format="%Y-%m-%d %H:%M:%S")
    if untimed:
        _drive(folder, trips, random).write_csv(folder / "trips.csv", datetime_format="%Y-%m-%d %H:%M:%S")
        links.select("source", "target").write_csv(folder / "network/links.csv")


def _links(side: int, random: np.random.Generator) -> pl.DataFrame:
    grid = np.arange(side**2).reshape(side, side)
    is_avenue = np.arange(side) % AVENUE_EVERY == 0
    across = {
        "source": grid[:, :-1].ravel(),
        "target": grid[:, 1:].ravel(),
        "avenue": is_avenue.repeat(side - 1),
    }
    along = {"source": grid[:-1].ravel(), "target": grid[1:].ravel(), "avenue": np.tile(is_avenue, side - 1)}
    streets = pl.concat([pl.DataFrame(across), pl.DataFrame(along)])
    streets = streets.filter(streets["avenue"] | pl.Series(random.random(len(streets)) < BUILT_SHARE))
    free_s = BLOCK_M / np.where(streets["avenue"], AVENUE_M_S, STREET_M_S)
    streets = streets.with_columns(
        time_s=np.rint(free_s * random.uniform(0.8, 1.3, len(streets))).astype(int)
    )
    return pl.concat([streets, streets.with_columns(source="target", target="source")])


def _trips(side: int, count: int, random: np.random.Generator) -> pl.DataFrame:
    origin = random.normal(side / 2, side / 5, (count, 2)).clip(0, side - 1)
    destination = (origin + random.normal(0, TRIP_BLOCKS, (count, 2))).clip(0, side - 1)
    hour = random.choice(24, count, p=DEMAND_BY_HOUR / DEMAND_BY_HOUR.sum())
    second = pl.Series(np.sort(3600 * hour + random.integers(0, 3600, count)))
    nodes = (np.rint(place).astype(int) for place in (origin, destination))
    ends = {
        name: at[:, 0] + side * at[:, 1] for name, at in zip(("origin", "destination"), nodes, strict=True)
    }
    return pl.DataFrame(ends).select((DAY + pl.duration(seconds=second)).alias("pickup_time"), pl.all())


def _drive(folder: Path, trips: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
    """The trips on the map with their drop-off times: slower in busy hours, and scattered by a fifth."""
    from shareability.pipeline.preparation import load_trips
    from shareability.streets.build import build_streets
    from shareability.streets.settings import StreetSettings
    from shareability.travel.matrices import TravelTimes

    streets = build_streets(folder / "network", StreetSettings()).network
    read = load_trips([folder / "trips.csv"], streets).trips
    slowing = (1 + DEMAND_BY_HOUR / 30)[read["start"].dt.hour()] * random.lognormal(0, 0.2, len(read))
    duration_s = pl.Series(np.rint(TravelTimes(streets).solo_times_s(read) * slowing).astype(int))
    return trips[read["row"]].with_columns(
        dropoff_time=pl.col("pickup_time") + pl.duration(seconds=duration_s)
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("side", type=int)
    parser.add_argument("trip_count", type=int)
    parser.add_argument("--untimed", action="store_true")
    write_metropolis(**vars(parser.parse_args()))
