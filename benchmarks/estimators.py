"""Measure the travel-time estimators. The results are in docs/travel-times.md.

python benchmarks/estimators.py accuracy --city manhattan   errors on held-out trips, time and memory
python benchmarks/estimators.py tune --city manhattan       each setting of `smooth`, on training trips
python benchmarks/estimators.py sharing --city manhattan    how much sharing depends on the estimator
python benchmarks/estimators.py recovery                    errors against the demo's true link times
"""

import argparse
import resource
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from shareability.demo.generating import generate_demo
from shareability.demo.settings import DemoSettings
from shareability.files.datasets import fetch
from shareability.pipeline.preparation import load_trips
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import share_trips
from shareability.streets.build import build_streets
from shareability.streets.formats.prepared import TIME_COLUMNS
from shareability.streets.network import HOURS, StreetGraph
from shareability.streets.settings import PAPER_ROAD_CLASSES, StreetSettings
from shareability.travel.estimating import estimate_segment_times, hours_to_fit, with_times
from shareability.travel.matrices import TravelTimes
from shareability.travel.observations import hold_out, observe
from shareability.travel.routing import Router
from shareability.travel.sampling import read_day, sample_trips
from shareability.travel.scoring import score
from shareability.travel.settings import Method, TravelSettings
from shareability.travel.smooth import Tuning, fit_smooth
from shareability.trips.settings import TripSettings

METHODS: tuple[Method, ...] = ("constant", "paper", "smooth")
FAST_ROADS = (
    "motorway",
    "trunk",
    "motorway_link",
    "trunk_link",
    "primary_link",
    "secondary_link",
    "tertiary_link",
)
ALTERNATIVES: dict[str, tuple[Any, Any]] = {
    "pattern_penalty": (0.1, 1),
    "deviation_penalty": (0.1, 1),
    "turn_weight": (0.01, 0.3),
    "pull": (0.002, 0.05),
    "next_hour_weight": (0, 0.5),
    "outlier_from": (0.1, 10),
    "pattern_rounds": (0, 12),
    "deviation_rounds": (0, 6),
}
SHARING_RULES = [SharingRules(delay_s=delay_s, window_s=60) for delay_s in (60, 120, 300)] + [
    SharingRules(delay_s=120)
]


class Study:
    """A city's streets, all its trips, and the sample of them that the workflow would estimate from."""

    def __init__(self, city: str, folder: Path, threads: int) -> None:
        streets, boundary, reading = StreetSettings(), None, TripSettings()
        if city == "demo":
            generate_demo(folder, DemoSettings())
            source, files = folder / "city.osm", [folder / "trips.csv"]
        elif city == "san-francisco":
            source, files = fetch("san-francisco-network")[0], fetch("san-francisco-trips")
        else:
            source, files = fetch("manhattan-osm-2019")[0], fetch("nyc-taxi-2015-12-01")
            boundary, reading = fetch("manhattan-boundary")[0], TripSettings(fleet="yellow")
            if city == "manhattan":
                streets = StreetSettings(road_classes=PAPER_ROAD_CLASSES + FAST_ROADS, merge_within_m=15)
        self.folder, self.threads = folder, threads
        self.network = build_streets(source, streets, boundary=boundary).network
        self.trips = load_trips(files, self.network, reading).trips
        for (day,), trips in self.trips.group_by(pl.col("start").dt.date()):
            trips.write_parquet(folder / f"{day}.parquet")
        self.sample = sample_trips(map(read_day, sorted(folder.glob("*.parquet"))), TravelSettings())
        print(f"{city}: {self.network.node_count:,} nodes, {len(self.trips):,} trips")

    def timed_by(self, method: Method) -> tuple[StreetGraph, pl.DataFrame]:
        """The network with the times of one method, and their errors."""
        settings = TravelSettings(method=method, also_score=())
        estimate = estimate_segment_times(self.network, self.sample, settings, threads=self.threads)
        return estimate.network, estimate.errors

    def true_network(self) -> StreetGraph:
        """The demo's network with the times that its trips were drawn from."""
        ids = self.network.node_id
        links = pl.DataFrame(
            {"source": ids.gather(self.network.source), "target": ids.gather(self.network.target)}
        )
        truth = links.join(
            pl.read_csv(self.folder / "true_link_times.csv"), ["source", "target"], maintain_order="left"
        )
        return replace(self.network, times_s={"weekday": truth.select(TIME_COLUMNS["weekday"]).to_numpy()})


def accuracy(study: Study) -> pl.DataFrame:
    """Errors on held-out trips, with the cost of each method. Peak memory is that of the process so far."""
    _, held_out = hold_out(
        observe(study.sample, Router(study.network)), TravelSettings().held_out_share, seed=0
    )
    tables = []
    for method in METHODS:
        wall_s, cpu_s = time.perf_counter(), time.process_time()
        network, errors = study.timed_by(method)
        tables.append(
            errors.filter(pl.col("hour").is_in(["4", "9", "all"])).with_columns(
                wall_s=round(time.perf_counter() - wall_s),
                cpu_s=round(time.process_time() - cpu_s),
                peak_mb=resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
            )
        )
        # Low estimates flatter the relative error, so score again with the bias scaled away.
        scale = 1 / (1 + errors.filter(hour="all")["bias"].item())
        scaled = replace(network, times_s={day: scale * times for day, times in network.times_s.items()})
        tables.append(score({f"{method} without bias": scaled}, held_out).filter(hour="all"))
    return pl.concat(tables, how="diagonal")


def tune(study: Study) -> pl.DataFrame:
    """Change one setting at a time. The held-out trips are set aside first, and never looked at."""
    router, settings = Router(study.network), TravelSettings()
    training, _ = hold_out(observe(study.sample, router), settings.held_out_share, seed=0)
    fitting, validation = hold_out(training, 0.2, seed=1)
    hours, networks = hours_to_fit(fitting), {}
    for change in [{}, *({name: value} for name, values in ALTERNATIVES.items() for value in values)]:
        tuning = Tuning()._replace(**change)
        columns = fit_smooth(
            router, fitting, hours, tuning, min_trips=settings.min_trips_per_hour, threads=study.threads
        )
        networks[str(change or "defaults")] = with_times(study.network, hours, columns)
    return score(networks, validation, threads=study.threads).filter(hour="all")


def sharing(study: Study) -> pl.DataFrame:
    """The same trips, pooled for least time under each method's link times."""
    networks = {str(method): study.timed_by(method)[0] for method in METHODS}
    if (study.folder / "true_link_times.csv").exists():
        networks["truth"] = study.true_network()
    rows = []
    for rules in SHARING_RULES:
        for method, network in networks.items():
            rides = share_trips(
                study.trips, TravelTimes(network), rules, objective="min-time", threads=study.threads
            )
            shares = (100 * rides.shared_trips / rides.trip_count, 100 * rides.saved_s / rides.solo_s)
            rows.append((rules.delay_s, rules.window_s, method, *shares))
    return pl.DataFrame(
        rows, ["delay_s", "window_s", "method", "shared_trips_pct", "saved_time_pct"], orient="row"
    )


def recovery(study: Study) -> pl.DataFrame:
    """Mean relative errors against the truth: of every link in every hour, and of every trip's solo time."""
    truth = study.true_network()
    true_s, true_solo_s = truth.times_s["weekday"], TravelTimes(truth).solo_times_s(study.trips)
    length_m = np.repeat(study.network.length_m, HOURS)
    rows = []
    for method in METHODS:
        network = study.timed_by(method)[0]
        found_s, solo_s = network.times_s["weekday"], TravelTimes(network).solo_times_s(study.trips)
        alike = np.corrcoef(np.log(length_m / found_s.ravel()), np.log(length_m / true_s.ravel()))[0, 1]
        rows.append(
            (method, np.abs(found_s / true_s - 1).mean(), alike, np.abs(solo_s / true_solo_s - 1).mean())
        )
    return pl.DataFrame(
        rows, ["method", "link_error", "log_speed_correlation", "solo_time_error"], orient="row"
    )


def main() -> None:
    """Run one measurement and print its table."""
    measures = {measure.__name__: measure for measure in (accuracy, tune, sharing, recovery)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measure", choices=measures)
    parser.add_argument(
        "--city", choices=["demo", "manhattan", "manhattan-paper-classes", "san-francisco"], default="demo"
    )
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    if options.measure == "recovery" and options.city != "demo":
        parser.error("only the demo's true link times are known")
    with tempfile.TemporaryDirectory() as folder:
        table = measures[options.measure](Study(options.city, Path(folder), options.threads))
    print(table.write_csv(float_precision=4))


if __name__ == "__main__":
    main()
