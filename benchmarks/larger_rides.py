"""Time rides of any size, and riders' choice, against the last release. Then set them beside ExMAS.

    python -m benchmarks.larger_rides [--release FOLDER] [--repeats N]

The release is installed as in `benchmarks.against_release`. Each time is the least of the repeats.
"""

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.against_release import RELEASE, install_release
from benchmarks.measuring import measure, reference_folder

HERE = Path(__file__).parent
ORACLE, ONLINE = {"delay_s": 300}, {"delay_s": 300, "window_s": 60}
FARES = {"per_minute": 0.72, "value_of_time": 12.6, "discomfort": 1.3, "discount": 0.2, "early": True}
# Each has its name, its setting, and the setting of the release that it is held against.
CASES = (
    ("Online, k = 3", ONLINE | {"k": 3}, ONLINE | {"k": 3}),
    ("Online, k = 4", ONLINE | {"k": 4}, ONLINE | {"k": 3}),
    ("Online, k = 6", ONLINE | {"k": 6}, ONLINE | {"k": 3}),
    ("Oracle, k = 2", ORACLE, ORACLE),
    ("Oracle, fares", {"delay_s": 3600, "fares": FARES}, ORACLE),
)


def solve(python, setting):
    run = measure(*python, HERE / "one_setting.py", reference_folder(), json.dumps(setting))
    return json.loads(run.printed.splitlines()[-1]) | {"peak_gb": run.peak_gb}


def against_release(release, repeats):
    print(f"{'':14}{'CPU s':>7}{RELEASE:>7}  ratio    GB  saved %{RELEASE:>7}  bound  certified")
    for name, setting, released_setting in CASES:
        rounds = [
            (solve([sys.executable], setting), solve(release, released_setting)) for _ in range(repeats)
        ]
        new, old = (min(runs, key=lambda run: run["cpu_s"]) for runs in zip(*rounds, strict=True))
        if setting == released_setting and new["links"] != old["links"]:
            raise SystemExit(f"{name}: the links differ.\n{new}\n{old}")
        if setting == ORACLE and new["stops_checksum"] != old["stops_checksum"]:
            raise SystemExit(f"{name}: the stops of the pairs differ.")
        print(
            f"{name:<14}{new['cpu_s']:7.1f}{old['cpu_s']:7.1f}{new['cpu_s'] / old['cpu_s']:7.2f}"
            f"{new['peak_gb']:6.2f}{new['saved_time_pct']:9.2f}{old['saved_time_pct']:7.2f}"
            f"{new['upper_bound_pct']:7.2f}  {new['certified']}",
            flush=True,
        )


def against_exmas():
    """ExMAS's figures are stored ones. Its CPU seconds leave out its shortest paths, and ours do not."""
    # A child's peak memory starts from its parent's, so these are imported after the children have run.
    import polars as pl

    from benchmarks.cases import rules_of_case, trips_of_case
    from benchmarks.tasks import reference_day
    from shareability.sharing.solving import share_trips
    from shareability.travel.matrices import TravelTimes

    trips, streets = reference_day()
    times = TravelTimes(streets)
    optima = pl.read_csv(HERE.parent / "tests/regression/expected-groups.csv").filter(early=True)
    cases = optima.join(pl.read_csv(HERE / "peers-fares.csv"), on=["every", "discount", "k"], suffix="_exmas")
    print("\n trips discount  k  ExMAS %   ours optimum  ExMAS s  ours")
    for case in cases.sort("trips", "k").to_dicts():
        some, rules = trips_of_case(trips, case), rules_of_case(case)
        share_trips(some, times, rules)  # Loads the compiled code.
        started = time.process_time()
        saved_s = share_trips(some, times, rules).saved_s
        cpu_s = time.process_time() - started
        theirs, ours, best = (
            100 * each / case["solo_s"] for each in (case["saved_s_exmas"], saved_s, case["saved_s"])
        )
        print(
            f"{case['trips']:6}{case['discount']:9}{case['k']:3}{theirs:9.1f}{ours:7.1f}{best:8.1f}"
            f"{case['cpu_s']:9.1f}{cpu_s:6.2f}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--release", type=Path, metavar="FOLDER")
    parser.add_argument("--repeats", type=int, default=3)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if given.release:
            release = "env", f"PYTHONPATH={given.release.absolute() / 'src'}", sys.executable
        else:
            release = install_release(Path(folder))
        against_release(release, given.repeats)
    against_exmas()


if __name__ == "__main__":
    main()
