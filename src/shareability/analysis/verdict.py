"""`python -m shareability.analysis.verdict results/NAME` prints how a study compares with the paper.

It exits 1 if a number misses its tolerance, and 2 if there is nothing to judge.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from shareability.analysis.paper.comparison import DIFFERS, MISS, NOT_JUDGED, WITHIN, summarise
from shareability.files.stored import read_stored_table


def describe(comparison: pl.DataFrame) -> str:
    """Return a text that counts the verdicts by source, and then lists every deviation."""
    lines = [comparison["basis"][0], ""]
    for row in summarise(comparison).iter_rows(named=True):
        line = "{source:<11} {within:>3} of {numbers:>3} within tolerance".format(**row)
        if row["not_computed"]:
            line += f", {row['not_computed']} not computed"
        if row["largest_difference"] is not None:
            line += f"; largest difference {row['largest_difference']:+.2f} points"
        lines.append(line)
    for verdict, heading in (
        (DIFFERS, "Different, with no tolerance to meet"),
        (NOT_JUDGED, "Shown as it is"),
        (MISS, "Missed"),
    ):
        if rows := comparison.filter(verdict=verdict).to_dicts():
            lines += ["", f"{heading}:"]
            lines += [
                "  {source}: {quantity}: {ours:g}, published {published:g} ({unit})".format(**row)
                for row in rows
            ]
    return "\n".join(lines)


def main(arguments: Sequence[str] | None = None) -> int:
    """Print the summary and return the exit status."""
    parser = argparse.ArgumentParser(prog="python -m shareability.analysis.verdict", description=__doc__)
    parser.add_argument("results", type=Path, help="a study's folder, such as results/paper-density")
    path = parser.parse_args(arguments).results / "tables" / "comparison.csv"
    if not path.is_file():
        print(f"{path}: no such file. Run the study with comparison.enabled set to true.", file=sys.stderr)
        return 2
    comparison = read_stored_table(path)
    print(describe(comparison))
    verdicts = set(comparison["verdict"])
    if not verdicts & {WITHIN, MISS}:
        print(f"{path}: no published point was computed. Set the paper's delays in sharing.", file=sys.stderr)
        return 2
    return int(MISS in verdicts)


if __name__ == "__main__":
    sys.exit(main())
