"""Time this tree and the last release, one after the other, and check that their exact results agree.

    python -m benchmarks.against_release [CASE ...] [--release FOLDER]

The cases are reference, metro, metro-400, metro-500, demo, paper-density, san-francisco and metro-study.
The demo also runs through plain `snakemake`. All take about half an hour.
The release is installed from this repository into an environment of its own, unless `--release`
names a copy whose dependencies this environment has.
"""

import argparse
import csv
import json
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import Measured, measure, reference_folder

RELEASE, RELEASE_COMMIT = "0.2.0", "2e3bf11"
ROOT = Path(__file__).parents[1]
TRIPS = 300_000
CASES = (
    "reference",
    "metro",
    "metro-400",
    "metro-500",
    "demo",
    "paper-density",
    "san-francisco",
    "metro-study",
)
SETTING = ("model", "k", "objective", "delay_s", "window_s")
TRIPLES_MAY_LOSE_PCT = 0.1

Python = tuple[object, ...]


def install_release(folder: Path) -> Python:
    source, python = folder / "release", folder / "venv/bin/python"
    measure("git", "clone", "--quiet", "--no-checkout", ROOT, source)
    measure("git", "checkout", "--quiet", RELEASE_COMMIT, folder=source)
    measure(sys.executable, "-m", "venv", folder / "venv")
    measure(python, "-m", "pip", "install", "--constraint", source / "requirements.txt", source)
    return "env", "-u", "PYTHONPATH", python


def show(case: str, ours: Measured, release: Measured | None = None) -> None:
    line = f"{case:<14}" + "".join(
        f"{run.seconds:9.1f} s{run.cpu_s:9.1f} s{run.peak_gb:6.2f} GB" for run in (ours, release) if run
    )
    print(line + (f"{release.seconds / ours.seconds:7.1f}×" if release else ""), flush=True)


def metropolis(folder: Path, side: int, *options: str) -> tuple[Path, Path]:
    city = folder / f"metropolis-{side}{''.join(options)}"
    measure(sys.executable, "-m", "benchmarks.metropolis", city, side, TRIPS, *options, folder=ROOT)
    return city / "trips.csv", city / "network"


def match(
    case: str, pythons: list[Python], files: tuple[Path, Path], *options: object, repeats: int = 1
) -> None:
    """The median of `repeats` runs of each, in turn."""
    words = "-m", "shareability", "match", files[0], "--network", files[1], "--delay", 300, "--json", *options
    rounds = [[measure(*python, *words) for python in pythons] for _ in range(repeats)]
    runs = [sorted(each)[repeats // 2] for each in zip(*rounds, strict=True)]
    results = [json.loads(next(line for line in run.printed.splitlines() if line[:1] == "{")) for run in runs]
    if len({(result["links"], result["saved_s"], result["certified"]) for result in results}) > 1:
        raise SystemExit(f"{case}: the answers differ.\n{results}")
    show(case, *runs)


def study(case: str, pythons: list[Python], folder: Path, *options: object) -> list[Path]:
    """Run from nothing to the report, and return each `sharing.csv`."""
    folders = [Path(tempfile.mkdtemp(prefix=f"{case}-", dir=folder)) for _ in pythons]
    words = "-m", "shareability", "run", *options
    show(
        case, *(measure(*python, *words, folder=each) for python, each in zip(pythons, folders, strict=True))
    )
    return [next(each.glob("results/*/tables/sharing.csv")) for each in folders]


def compare_sharing(ours: Path, release: Path) -> None:
    """Pairs must save exactly as much as in the release, and triples nearly."""
    new, old = (
        {tuple(map(row.get, SETTING)): row for row in csv.DictReader(path.read_text().splitlines())}
        for path in (ours, release)
    )
    losses = [0.0]
    for setting, row in old.items():
        exact, share = (
            ("saved_s", "saved_time_pct") if "min-time" in setting else ("rides", "saved_trips_pct")
        )
        if row["links"] != new[setting]["links"] or (row["k"] == "2" and row[exact] != new[setting][exact]):
            raise SystemExit(f"The answers differ.\n{new[setting]}\n{row}")
        losses.append(float(row[share]) - float(new[setting][share]))
    print(f"{'':14}{len(old)} rows agree. Triples lose at most {max(losses):.3f} points.", flush=True)
    if max(losses) > TRIPLES_MAY_LOSE_PCT:
        raise SystemExit("That is too much.")


def run_case(case: str, both: list[Python], folder: Path) -> None:
    if case == "reference":
        match(case, both, (reference_folder() / "trips.csv.gz", reference_folder() / "network"), repeats=3)
    elif case == "metro":
        match(case, both, metropolis(folder, 200), "--window", 60)
    elif case in ("metro-400", "metro-500"):
        match(case, both[:1], metropolis(folder, int(case[-3:])), "--window", 60)
    elif case == "demo":
        study(case, both, folder)
        words = "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--cores", "all"
        show("snakemake", measure(*both[0], *words, folder=Path(tempfile.mkdtemp(dir=folder))))
    elif case in ("paper-density", "san-francisco"):
        # Each takes the config that comes with it.
        compare_sharing(*study(case, both, folder, "--configfile", f"config/{case}.yaml"))
    else:
        trips, network = metropolis(folder, 200, "--untimed")
        study(case, both[:1], folder, "--trips", trips, "--streets", network)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--release", type=Path, metavar="FOLDER")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="Keep the studies in this folder.")
    given = parser.parse_args()
    if unknown := set(given.cases) - set(CASES):
        parser.error(f"there is no case {unknown.pop()}")
    with tempfile.TemporaryDirectory() as temporary:
        folder = (given.keep or Path(temporary)).absolute()
        folder.mkdir(parents=True, exist_ok=True)
        source = given.release and ("env", f"PYTHONPATH={given.release.absolute() / 'src'}", sys.executable)
        both = [(sys.executable,), source or install_release(Path(temporary))]
        for python in both:
            measure(*python, "-m", "shareability.study.warming")
        print(f"{'':14}{'this tree: clock, CPU, memory':>31}{RELEASE:>31}{'ratio':>8}")
        for case in given.cases or CASES:
            run_case(case, both, folder)


if __name__ == "__main__":
    main()
