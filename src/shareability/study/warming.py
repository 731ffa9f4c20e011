"""`python -m shareability.study.warming` compiles the kernels now, so that the first study need not wait."""

import multiprocessing
import tempfile
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import polars as pl

from shareability import api
from shareability.analysis.fleet.schedule import size_fleet
from shareability.demo.generating import generate_demo
from shareability.demo.settings import DemoSettings
from shareability.kernels.compiled import available_threads
from shareability.matching.exact import maximum_matching, maximum_weight_matching
from shareability.matching.graph import from_edges
from shareability.matching.groups import Groups
from shareability.matching.packing import pack
from shareability.service.settings import Terms
from shareability.service.simulating import simulate
from shareability.sharing.network import link_trips
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import share_trips
from shareability.sharing.stops import STOP_SCHEMA
from shareability.travel.matrices import TravelTimes


def compile_kernels() -> None:
    """Take a tiny city through every stage that has kernels. The machine code stays on disk."""
    # A process compiles one kernel at a time. The second wave loads what the first wave compiled.
    with ProcessPoolExecutor(min(available_threads(), 3), multiprocessing.get_context("spawn")) as pool:
        for wave in ((_solvers, _pairs), (_larger_groups, _service, _fleet)):
            list(pool.map(_quietly, wave))


def _quietly(stage: Callable[[], None]) -> None:
    warnings.simplefilter("ignore", UserWarning)
    stage()


def _city() -> tuple[pl.DataFrame, TravelTimes]:
    with tempfile.TemporaryDirectory() as folder:
        generate_demo(folder, DemoSettings(days=1, trips_per_day=1500, avenues=4, streets=20, dirty_share=0))
        streets = api.read_streets(Path(folder, "city.osm"))
        trips = api.read_trips(Path(folder, "trips.csv"), streets)
    return trips, TravelTimes(api.estimate_times(streets, trips, method="constant"))


def _solvers() -> None:
    pairs = from_edges(4, [0, 1, 2], [1, 2, 3], [1, 1, 1])
    maximum_matching(pairs)
    triple = Groups(4, np.array([[0, 1, 2]], np.int32), np.array([3], np.int32))
    pack(pairs, triple, maximum_weight_matching(pairs).mate)


def _pairs() -> None:
    trips, times = _city()
    # There is one search for few trips, one within a known network, and one for a crowd of trips.
    wider = link_trips(trips, times, SharingRules(delay_s=2))
    link_trips(trips, times, SharingRules(delay_s=1), known=[wider])
    link_trips(trips.with_columns(pl.col("start", "start_s").first()), times, SharingRules(delay_s=1))


def _larger_groups() -> None:
    trips, times = _city()
    rides = share_trips(trips, times, SharingRules(delay_s=300, k=3))
    rides.stops()


def _service() -> None:
    trips, times = _city()
    for dispatcher in ("search", "insertion"):
        simulate(trips.head(100), times, Terms(vehicles=20, dispatcher=dispatcher))


def _fleet() -> None:
    trips, times = _city()
    size_fleet(trips, STOP_SCHEMA.to_frame(), times, longest_gap_s=900)


if __name__ == "__main__":
    compile_kernels()
