"""A small town in Lisbon's time zone, with trips whose right reading is known."""

import datetime
import random
from dataclasses import replace

import numpy as np
import polars as pl

from shareability.pipeline.preparation import load_trips
from shareability.streets.network import StreetGraph
from shareability.trips.settings import TripSettings

SOUTH, WEST, STEP, SIDE = 38.72, -9.16, 0.002, 6
HEADER = ["pickup_time", "dropoff_time", "pickup_lat", "pickup_lon", "dropoff_lat", "dropoff_lon", "cab"]


def network_at(lat, lon, node_id=None):
    ring = np.arange(len(lat), dtype=np.int32)
    node_id = pl.Series("node", ring.astype(np.int64) + 100 if node_id is None else node_id)
    return StreetGraph(node_id, np.array(lat), np.array(lon), ring, np.roll(ring, 1), np.ones(len(lat)))


def place(node):
    return round(SOUTH + STEP * (node // SIDE), 6), round(WEST + STEP * (node % SIDE), 6)


TOWN = network_at(*zip(*map(place, range(SIDE**2)), strict=True))


def make_trips(count=30, seed=0, day="2021-07-23"):
    """(start, duration, origin, destination, cab), in the order of their starts."""
    draw = random.Random(seed)
    midnight = datetime.datetime.fromisoformat(day)
    return [
        (
            midnight + datetime.timedelta(seconds=second),
            draw.randrange(130, 1500),
            *draw.sample(range(SIDE**2), 2),
            draw.choice(["José", "Müller", "cab 7"]),
        )
        for second in sorted(draw.sample(range(86_400), count))
    ]


def as_rows(trips, spell=str):
    rows = []
    for start, seconds, origin, destination, cab in trips:
        end = start + datetime.timedelta(seconds=seconds)
        degrees = [f"{value + 0.00011:.6f}" for value in (*place(origin), *place(destination))]
        rows.append([spell(start), spell(end), *degrees, cab])
    return rows


def write(path, rows, header=HEADER):
    lines = [header, *rows] if header else rows
    path.write_text("".join(",".join(map(str, line)) + "\n" for line in lines), encoding="utf-8")
    return path


def load(paths, network=TOWN, seed=0, **settings):
    loaded = load_trips(paths, network, TripSettings(**settings), seed=seed)
    # Nearly every test file holds only an hour or two, which is not what its test is about.
    return replace(loaded, checks=[check for check in loaded.checks if check.id != "short-days"])


def found(loaded):
    return loaded.trips.select("start", "duration_s", "origin", "destination", "vehicle").rows()


def without_cabs(trips):
    return [(*trip[:4], None) for trip in trips]


def steps(loaded):
    return dict(loaded.cleaning.iter_rows())


def levels(loaded):
    return {check.id: check.level for check in loaded.checks}


def messages(read):
    return [check.message for check in read.checks]
