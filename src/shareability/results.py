"""A study's folder of results, as figures, the report and notebooks read it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from shareability.checks import Check, from_dicts
from shareability.config import Config
from shareability.files.stored import read_json, read_stored_table
from shareability.sharing.rules import SharingRules


@dataclass(frozen=True)
class Results:
    """The files in `results/NAME/`, and the config that they came from."""

    folder: Path
    config: Config
    headline: SharingRules | None = None
    """The headline setting, for a figure that is given only some sections of the config."""

    def table(self, name: str) -> pl.DataFrame:
        """Read the table `tables/NAME.csv`."""
        return read_stored_table(self.folder / "tables" / f"{name}.csv")

    def example(self, name: str) -> pl.DataFrame:
        """Read the trips or streets that a figure shows, from `examples/NAME.parquet`."""
        return pl.read_parquet((self.folder / "examples" / f"{name}.parquet").read_bytes())

    def notes(self, path: str) -> Any:
        """Read a JSON file of the study."""
        return read_json(self.folder / path)

    @property
    def setting(self) -> str:
        """In words, the setting whose rides the fleet, the traffic and the passengers are of."""
        return (self.headline or self.config.headline_rules()).in_words()


def stored_checks(folder: Path) -> list[Check]:
    """Return the checks of the study in `folder`, or a warning if it stopped before it had listed them."""
    if (folder / "tables/checks.csv").is_file():
        return from_dicts(read_stored_table(folder / "tables/checks.csv").to_dicts())
    # Version 0.1.0 had neither checks nor records.
    if not (folder / "records").is_dir():
        return []
    message = (
        f"{folder}: the study has not listed its checks yet, so warnings about its data would go unseen. "
        "Finish it with `shareability run`."
    )
    return [Check.warning("unfinished-study", message)]
