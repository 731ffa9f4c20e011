"""Time reading and snapping a month of trips against a bare polars pass over the same CSV.

    python benchmarks/reading.py [--rows 15000000] [--repeats 3]

The file repeats the real day of SHAREABILITY_DATA on successive dates, and takes 160 bytes a row in the
temporary folder. Each measurement runs in a process of its own, so that its peak memory is its own.
"""

import argparse
import datetime
import gzip
import multiprocessing
import os
import resource
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import polars as pl

from shareability.kernels.compiled import available_threads, in_threads
from shareability.streets.formats.prepared import read_network
from shareability.trips.days import split_into_days
from shareability.trips.settings import TripSettings
from shareability.trips.snap import snap_trips

Work = Callable[[Path, Path], int]


def write_month(data: Path, path: Path, rows: int) -> None:
    with gzip.open(data / "formats/yellow_2015-12-01.csv.gz") as day:
        header, *lines = day.readlines()
    with path.open("wb") as month:
        month.write(header)
        for offset, first in enumerate(range(0, rows, len(lines))):
            date = datetime.date(2015, 12, 1) + datetime.timedelta(days=offset)
            month.write(b"".join(lines[: rows - first]).replace(b"2015-12-01", date.isoformat().encode()))


def bare_pass(data: Path, path: Path) -> int:
    """Parse the seven columns that the reader uses, told the format of the times, and do nothing else."""
    times = pl.col("^tpep_.*$").str.to_datetime("%Y-%m-%d %H:%M:%S", cache=False)
    return pl.scan_csv(path).select(times, "^.*itude$", "passenger_count").collect().height


def read_and_snap(data: Path, path: Path) -> int:
    network, settings = read_network(data / "reference/network"), TripSettings()
    with tempfile.TemporaryDirectory() as folder:
        summary = split_into_days(path, folder, settings)

        def snap(day: str) -> int:
            return snap_trips(pl.read_parquet(Path(folder, f"{day}.parquet")), network, settings).trips.height

        # A day to each core, as in the workflow. The bare pass has all the cores too.
        return sum(in_threads(snap, summary.days, threads=available_threads()))


def measure(work: Work, data: Path, path: Path) -> tuple[float, float, float, int]:
    started, cpu_started = time.perf_counter(), time.process_time()
    rows = work(data, path)
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    return time.perf_counter() - started, time.process_time() - cpu_started, peak_gb, rows


def in_new_process(work: Work, data: Path, path: Path) -> tuple[float, float, float, int]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, work, data, path).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rows", type=int, default=15_000_000)
    parser.add_argument("--repeats", type=int, default=3, help="the fastest run of each is reported")
    options = parser.parse_args()
    if "SHAREABILITY_DATA" not in os.environ:
        parser.error("set SHAREABILITY_DATA to the data folder")
    data = Path(os.environ["SHAREABILITY_DATA"])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "month.csv")
        for rows in (options.rows // 10, options.rows):
            write_month(data, path, rows)
            works = (bare_pass, read_and_snap)
            runs = [[in_new_process(work, data, path) for work in works] for _ in range(options.repeats)]
            bare, ours = map(min, zip(*runs, strict=True))
            for work, (wall_s, cpu_s, peak_gb, kept) in zip(works, (bare, ours), strict=True):
                print(
                    f"{rows:>11,} rows  {work.__name__:<14}{wall_s:6.1f} s  {cpu_s:6.1f} s of CPU  "
                    f"{peak_gb:5.2f} GB  {kept:>11,} kept"
                )
            print(f"{'':>18}ratio {ours[0] / bare[0]:14.2f} {ours[1] / bare[1]:9.2f}")


if __name__ == "__main__":
    main()
