"""The parts of `benchmarks.speed` that run in processes of their own. Each prints one JSON object."""

import json
import sys
import time
from pathlib import Path

import numpy as np
import polars as pl

import shareability
from benchmarks import peers
from benchmarks.measuring import reference_folder
from shareability.kernels.compiled import available_threads
from shareability.matching.exact import maximum_weight_matching
from shareability.matching.graph import Graph, induced, matched_edges
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import share_trips
from shareability.travel.matrices import Hour, TravelTimes


def reference_day() -> tuple[pl.DataFrame, shareability.StreetNetwork]:
    streets = shareability.read_streets(reference_folder() / "network")
    return shareability.read_trips(reference_folder() / "trips.csv.gz", streets), streets


def solve_with_shareability(graph: Graph) -> int:
    mate = maximum_weight_matching(graph, threads=available_threads()).mate
    return int(graph.weight[matched_edges(graph, mate)].sum())


def prepare(folder: str) -> dict[str, float]:
    """Write the baseline's trips and matrices, and the graph that the solvers get."""
    trips, streets = reference_day()
    columns = pl.col("start_s") - pl.col("start_s").min(), pl.col("start").dt.hour(), "origin", "destination"
    np.ascontiguousarray(trips.select(columns).to_numpy(), np.int32).tofile(Path(folder, "trips.bin"))
    times, nodes = TravelTimes(streets), np.arange(streets.node_count)
    with Path(folder, "matrices.bin").open("wb") as file:
        for hour in range(24):
            times.at(Hour("weekday", hour)).seconds_between(nodes, nodes).astype(np.int32).tofile(file)
    np.savez(Path(folder, "graph.npz"), *shareability.link_trips(trips, streets, delay_s=300).pairs)
    return {}


def solve(folder: str, solver: str, trips: str) -> dict[str, float]:
    """One solver on the whole graph, or on its `trips` middle trips."""
    graph = Graph(*np.load(Path(folder, "graph.npz")).values())
    if trips != "all":
        graph = induced(graph, graph.node_count // 2 + np.arange(int(trips)))
    run = solve_with_shareability if solver == "shareability" else getattr(peers, f"solve_with_{solver}")
    run(induced(graph, np.arange(300)))  # Loads the compiled code.
    started = time.perf_counter()
    return {"saved_s": run(graph), "solve_s": time.perf_counter() - started, "links": graph.edge_count}


def dispatch_step() -> dict[str, float]:
    """Link and match the busiest minute's trips, customization included. The median of 21 times."""
    trips, streets = reference_day()
    minute = trips["start_s"] // 60
    trips, times, seconds = trips.filter(minute == minute.mode().min()), TravelTimes(streets), []
    for _ in range(21):
        started = time.perf_counter()
        share_trips(trips, times, SharingRules(delay_s=300, window_s=60))
        seconds.append(time.perf_counter() - started)
    return {"trips": len(trips), "step_s": float(np.median(seconds))}


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
