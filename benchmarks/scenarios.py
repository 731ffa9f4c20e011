"""What scenarios cost in a study, against their bare matchings in one Python process.

    python -m benchmarks.scenarios [--planning]

Twelve scenarios that differ only in `sharing` run with three seeds on the reference day. Their cost is the
processor time of the study with them, less that of the study without. With --planning, kilometres and delays
are measured too.
"""

import argparse
import itertools
import sys
import tempfile
import time
from pathlib import Path

import polars as pl
import yaml

import shareability
from benchmarks.measuring import measure, reference_folder

GRID = {
    "sharing.willing_share": [1.0, 0.8, 0.6],
    "sharing.online.window_s": [60, 30],
    "sharing.boarding_s": [0, 30],
}
SEEDS = [0, 1, 2]
MOST_RATIO = 1.5


def study_cpu_s(folder: Path, name: str, *, with_planning: bool, scenarios: dict[str, object]) -> float:
    off = ["saturation", "structure", "scaling", "fleet"]
    if not with_planning:
        off += ["traffic", "passengers"]
    keys = {
        "name": name,
        "streets": {"source": str(reference_folder() / "network")},
        "trips": {"files": str(reference_folder() / "trips.csv.gz")},
        "sharing": {
            "oracle": {"delays_s": []},
            "online": {"delays_s": [300], "k": 2},
            "windows": {"windows_s": []},
        },
        "figures": {"paper": False},
        "scenarios": scenarios,
        **{section: {"enabled": False} for section in off},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(keys, sort_keys=False))
    return measure(
        sys.executable, "-m", "shareability", "run", "--configfile", "study.yaml", folder=folder
    ).cpu_s


def match_in_one_process() -> tuple[float, list[int]]:
    """Return the processor time of the matchings alone, and the seconds that each saves."""
    streets = shareability.read_streets(reference_folder() / "network")
    trips = shareability.read_trips(reference_folder() / "trips.csv.gz", streets)
    shareability.choose_rides(shareability.link_trips(trips.head(2000), streets, delay_s=300, window_s=60))
    started_s, saved_s = time.process_time(), []
    for willing_share, window_s, boarding_s, seed in itertools.product(*GRID.values(), SEEDS):
        options = {"window_s": window_s, "willing_share": willing_share, "boarding_s": boarding_s}
        network = shareability.link_trips(trips, streets, delay_s=300, seed=seed, threads=1, **options)
        saved_s.append(shareability.choose_rides(network, seed=seed, threads=1).saved_s)
    return time.process_time() - started_s, saved_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--planning", action="store_true")
    with_planning = parser.parse_args().planning
    bare_s, saved_s = match_in_one_process()
    with tempfile.TemporaryDirectory() as temporary:
        folder, scenarios = Path(temporary), {"grid": GRID, "seeds": SEEDS}
        without_s = study_cpu_s(folder, "without", with_planning=with_planning, scenarios={})
        with_s = study_cpu_s(folder, "with", with_planning=with_planning, scenarios=scenarios)
        if pl.read_csv(folder / "results/with/tables/scenario_runs.csv")["saved_s"].to_list() != saved_s:
            raise SystemExit("The study's runs differ from the matchings in Python.")
    print(f"{len(saved_s)} matchings in one process: {bare_s:.0f} CPU s")
    print(f"The study: {with_s:.0f} CPU s with the scenarios, and {without_s:.0f} CPU s without")
    print(
        f"The scenarios cost {(with_s - without_s) / bare_s:.2f} times their matchings. The aim is "
        f"{MOST_RATIO} or less."
    )


if __name__ == "__main__":
    main()
