"""Measure the live service. docs/service.md has the results.

python benchmarks/service.py evening      beside AMoD2, on 99 minutes of the reference day
python benchmarks/service.py operator     the same evening with traffic, bookings and meeting points
python benchmarks/service.py growth       twenty minutes of that evening, and ten times the requests and cabs
python benchmarks/service.py 2016         search beside insertion, on eight mornings of Manhattan
python benchmarks/service.py sf           the same on eight evenings of results/san-francisco
python benchmarks/service.py day          the whole reference day
python benchmarks/service.py published    beside Alonso-Mora et al., on the day of results/paper-density

Options that are not known here, such as --set service.selective=false, go to `shareability simulate` in
`evening`, `day` and `published`.
"""

import argparse
import json
import resource
import sys
import tempfile
from dataclasses import replace
from datetime import time
from pathlib import Path
from time import process_time

import numpy as np
import polars as pl
from measuring import measure, reference_folder

import shareability
from shareability.common.randomness import trip_draws
from shareability.geo.distances import LocalPlane
from shareability.service import simulating
from shareability.service.run import measure_requests
from shareability.service.settings import Terms
from shareability.travel.matrices import TravelTimes

HERE = Path(__file__).parent
CLOCK = pl.col("start").dt.time()
SHOWN = (
    "served_pct",
    "served_solo_pct",
    "mean_wait_s",
    "mean_delay_s",
    "late_pct",
    "km",
    "empty_km",
    "cpu_s",
    "peak_gb",
)


def simulate(trips: Path, network: Path, *options: object) -> dict:
    """Return the result of the whole command on one thread, with what it cost."""
    command = (sys.executable, "-m", "shareability", "simulate", trips, "--network", network)
    before_s = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    measured = measure(*command, "--json", "--threads", 1, *options)
    cpu_s = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before_s
    result = json.loads(next(line for line in measured.printed.splitlines() if line.startswith("{")))
    return result | {"cpu_s": cpu_s, "peak_gb": measured.peak_gb}


def show(name: str, result: dict) -> None:
    cells = (f"{result[key]:.2f}" if result.get(key) is not None else "" for key in SHOWN)
    print(name, result["vehicles"], result.get("capacity", 4), *cells, sep=",", flush=True)


def run_evening(folder: Path, sizes: list[int], options: list[str]) -> None:
    """Run 17:30 to 19:09 at the times of 18:00, and score 18:00 to 18:30."""
    reference, network = reference_folder(), folder / "network"
    network.mkdir()
    links = pl.read_csv(reference / "network/links.csv")
    links.with_columns(pl.col("t18").alias(f"t{hour:02}") for hour in range(24)).write_csv(
        network / "links.csv"
    )
    pl.read_csv(reference / "network/nodes.csv").write_csv(network / "nodes.csv")
    day, clock = (
        pl.read_csv(reference / "trips.csv.gz", try_parse_dates=True),
        pl.col("pickup_time").dt.time(),
    )
    trips, starts, requests = (folder / f"{name}.csv" for name in ("trips", "starts", "requests"))
    day.filter(clock.is_between(time(17, 30), time(19, 9), "left")).write_csv(trips)
    peers = pl.read_csv(HERE / "peers-service.csv")
    for vehicles in sizes:
        day.filter(clock < time(17, 30)).tail(vehicles).select(node="origin").write_csv(starts)
        result = simulate(trips, network, "--starts", starts, "--requests", requests, *options)
        is_scored = pl.col("start").dt.time().is_between(time(18), time(18, 30), "right")
        scored = pl.read_csv(requests, try_parse_dates=True).filter(is_scored)
        assert len(scored) == 8928
        show("ours", result | measure_requests(scored))
        for peer in peers.filter(vehicles=vehicles).iter_rows(named=True):
            show(f"{peer['peer']} ({peer['method']})", peer)


def run_in_memory(name: str, trips: pl.DataFrame, times: TravelTimes, **terms: object) -> float:
    """Show one run over all of `trips`, and return its processor time without any loading."""
    started = process_time()
    result = simulating.simulate(trips, times, Terms(**terms)).summary()
    cpu_s = process_time() - started
    show(name, result | {"cpu_s": cpu_s})
    return cpu_s


def load_evening() -> tuple[pl.DataFrame, TravelTimes]:
    """Return the reference day, and its streets with the times of 18:00 for all hours."""
    streets = shareability.read_streets(reference_folder() / "network")
    trips = shareability.read_trips(reference_folder() / "trips.csv.gz", streets)
    times = TravelTimes(replace(streets, times_s={"weekday": streets.times_s["weekday"][:, [18] * 24]}))
    simulating.simulate(trips.head(50), times, Terms(vehicles=5, traffic="hourly"))
    return trips, times


def run_operator(vehicles: int) -> None:
    day, times = load_evening()
    trips = day.filter(CLOCK.is_between(time(17, 30), time(19, 9), "left"))
    run_in_memory("planned", trips, times, vehicles=vehicles)
    random = {"vehicles": vehicles, "traffic": "random", "spread": 0.35}
    run_in_memory("random", trips, times, **random)
    run_in_memory("random and 95% on time", trips, times, on_time_pct=95, **random)
    for share in (0.3, 1):
        is_booked = pl.Series(trip_draws(trips, seed=0, purpose="bookings") < share)
        booked = trips.with_columns(booked_s=pl.when(is_booked).then(pl.col("start_s") - 900))
        run_in_memory(f"{share:.0%} booked 15 minutes ahead", booked, times, vehicles=vehicles)
    run_in_memory("stops of 30 s", trips, times, vehicles=vehicles, boarding_s=30)
    streets = times.network
    metres = LocalPlane.around(streets.lat, streets.lon).metres(streets.lat, streets.lon)
    # Each square of 250 m gets the intersection in it where the most trips of the day start.
    by_use = np.argsort(-np.bincount(day["origin"], minlength=streets.node_count), kind="stable")
    points = streets.node_id.gather(by_use[np.unique(metres[by_use] // 250, axis=0, return_index=True)[1]])
    name = f"stops of 30 s at {len(points)} meeting points"
    run_in_memory(name, trips, times, vehicles=vehicles, boarding_s=30, meeting_points=points.to_list())


def run_growth(vehicles: int) -> None:
    """The added requests are trips of 16:00 to 21:00, moved to random moments of the twenty minutes."""
    day, times = load_evening()
    trips = day.filter(CLOCK.is_between(time(18), time(18, 20), "left"))
    added = day.filter(CLOCK.is_between(time(16), time(21))).sample(9 * len(trips), seed=0)
    after_s = pl.Series(np.random.default_rng(0).integers(1200, size=len(added)))
    added = added.with_columns(
        start=trips["start"][0] + (1000 * after_s).cast(pl.Duration("ms")),
        start_s=trips["start_s"][0] + after_s,
    )
    once_s = run_in_memory("as recorded", trips, times, vehicles=vehicles)
    tenfold_s = run_in_memory("ten times", pl.concat([trips, added]), times, vehicles=10 * vehicles)
    print(f"Ten times the requests and cabs cost {tenfold_s / once_s:.1f} times as much.")


def run_dispatchers(
    trips: pl.DataFrame, times: TravelTimes, hours: tuple[int, int], sizes: list[int]
) -> None:
    trips = trips.filter(pl.col("start").dt.hour().is_between(*hours, "left"))
    for (date,), day in trips.group_by(pl.col("start").dt.date(), maintain_order=True):
        for vehicles in sizes:
            for dispatcher in ("search", "insertion"):
                run_in_memory(f"{date} {dispatcher}", day, times, vehicles=vehicles, dispatcher=dispatcher)


def run_2016(sizes: list[int]) -> None:
    streets = shareability.read_streets(reference_folder() / "network")
    trips = shareability.read_trips("dataset:nyc-2016-weekdays", streets, spread_starts=60)
    run_dispatchers(trips, TravelTimes(streets), (7, 9), sizes)


def run_san_francisco(study: Path, sizes: list[int]) -> None:
    """Run every third day of the finished study."""
    days = sorted(study.glob("trips/snapped/*.parquet"))[:-1:3]
    times = TravelTimes(shareability.read_streets(study / "network"))
    run_dispatchers(pl.concat(map(pl.read_parquet, days)), times, (17, 20), sizes)


def run_published(folder: Path, study: Path, sizes: list[int], options: list[str]) -> None:
    """Run the adjusted day at the fleets of Alonso-Mora et al. (2017) with capacity 4 and a wait of 300 s."""
    ids = pl.read_csv(study / "network/nodes.csv")["node"]
    day = pl.read_parquet(study / "trips/adjusted/2015-12-01.parquet")
    ends = {end: ids.gather(day[end]) for end in ("origin", "destination")}
    day.select(pickup_time="start", **ends).write_csv(folder / "trips.csv")
    published = pl.read_csv(HERE / "published-alonso-mora.csv").filter(
        pl.col("vehicles").is_in(sizes), rebalancing=1, max_wait_s=300, capacity=4
    )
    for row in published.iter_rows(named=True):
        fleet = ("--vehicles", row["vehicles"], "--capacity", row["capacity"])
        show("ours", simulate(folder / "trips.csv", study / "network", *fleet, *options))
        delay_s, km = row["mean_wait_s"] + row["mean_in_car_delay_s"], row["mean_km"] * row["vehicles"]
        show("published", row | {"served_pct": 100 * row["serviced"], "mean_delay_s": delay_s, "km": km})


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("what", choices=["evening", "operator", "growth", "2016", "sf", "day", "published"])
    parser.add_argument("--study", type=Path, metavar="FOLDER")
    parser.add_argument("--vehicles", type=int, nargs="+", metavar="N")
    arguments, options = parser.parse_known_args()
    print("run,vehicles,capacity", *SHOWN, sep=",")
    with tempfile.TemporaryDirectory() as folder:
        if arguments.what == "evening":
            run_evening(Path(folder), arguments.vehicles or [1000, 1200, 1500, 2000], options)
        elif arguments.what == "operator":
            run_operator((arguments.vehicles or [1200])[0])
        elif arguments.what == "growth":
            run_growth((arguments.vehicles or [1200])[0])
        elif arguments.what == "2016":
            run_2016(arguments.vehicles or [1000])
        elif arguments.what == "sf":
            run_san_francisco(arguments.study or Path("results/san-francisco"), arguments.vehicles or [80])
        elif arguments.what == "published":
            study = arguments.study or Path("results/paper-density")
            run_published(Path(folder), study, arguments.vehicles or [1000, 2000, 3000], options)
        else:
            files = reference_folder() / "trips.csv.gz", reference_folder() / "network"
            for vehicles in arguments.vehicles or [2000]:
                show("ours", simulate(*files, "--vehicles", vehicles, *options))


if __name__ == "__main__":
    main()
