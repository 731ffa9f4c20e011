"""Measure the minimum fleet and the other planning results on a real day. See docs/planning.md.

python benchmarks/fleet.py fleet --gaps 900 1800   both fleets at each cap, with CPU time and peak memory
python benchmarks/fleet.py rides                   kilometres, waits and arrival delays
python benchmarks/fleet.py options                 sharing with few seats, or few willing riders
"""

import argparse
import resource
import time
from dataclasses import replace
from typing import NamedTuple

import polars as pl
from measuring import reference_folder

from shareability.analysis.fleet.schedule import size_fleet
from shareability.analysis.passengers import count_passengers, summarise_delays
from shareability.analysis.traffic import count_traffic
from shareability.pipeline.preparation import load_trips
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import share_trips
from shareability.sharing.stops import schedule_stops
from shareability.streets.formats.prepared import read_network
from shareability.travel.matrices import TravelTimes

RULES = SharingRules(delay_s=300, window_s=60)


class PooledDay(NamedTuple):
    trips: pl.DataFrame
    shared: pl.DataFrame
    times: TravelTimes


def pool_day(times: TravelTimes) -> PooledDay:
    trips = load_trips([reference_folder() / "trips.csv.gz"], times.network).trips
    return PooledDay(
        trips, schedule_stops(share_trips(trips, times, RULES).table(), trips, times, RULES), times
    )


def measure_rides(day: PooledDay) -> None:
    cabs = count_traffic(*day).select("alone", "pooled").to_numpy()
    print("km alone and pooled:", day.times.network.length_m @ cabs // 1000)
    print(
        "links with less and more traffic:", (cabs[:, 1] < cabs[:, 0]).sum(), (cabs[:, 1] > cabs[:, 0]).sum()
    )
    print(summarise_delays(count_passengers(*day).delays).write_csv())


def measure_fleets(day: PooledDay, gaps_s: list[int]) -> None:
    for gap_s in gaps_s:
        started = time.process_time()
        counts = size_fleet(*day, longest_gap_s=gap_s).counts
        cpu_s, peak_gb = (
            time.process_time() - started,
            resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6,
        )
        print(
            f"Cap {gap_s} s: {cpu_s:.0f} s of CPU, {peak_gb:.2f} GB so far\n{counts.write_csv()}", flush=True
        )


def measure_options(times: TravelTimes) -> None:
    # The reference trips have no passenger counts. These are the records that they came from.
    trips = load_trips([reference_folder().parent / "formats/yellow_2015-12-01.csv.gz"], times.network).trips
    print("option,trips,shared_trips_pct,saved_time_pct")
    for option in ({}, {"seats": 4}, {"seats": 2}, {"willing_share": 0.5}, {"willing_share": 0.25}):
        found = share_trips(trips, times, replace(RULES, **option)).summary()
        print(option, found["trips"], found["shared_trips_pct"], found["saved_time_pct"], sep=",", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("what", choices=["fleet", "rides", "options"], nargs="?", default="fleet")
    parser.add_argument("--gaps", type=int, nargs="+", default=[900], metavar="S")
    arguments = parser.parse_args()
    times = TravelTimes(read_network(reference_folder() / "network"))
    if arguments.what == "fleet":
        measure_fleets(pool_day(times), arguments.gaps)
    elif arguments.what == "rides":
        measure_rides(pool_day(times))
    else:
        measure_options(times)


if __name__ == "__main__":
    main()
