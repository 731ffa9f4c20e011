"""Split trip files of any size into one file per local day."""

import filecmp
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import polars as pl

from shareability.errors import InputError
from shareability.streets.network import StreetGraph
from shareability.trips.read.reader import TripReader, day_name, one_ahead
from shareability.trips.read.records import join_records
from shareability.trips.read.rounding import spread_starts
from shareability.trips.read.scan import Sources
from shareability.trips.read.spill_files import SpillFiles
from shareability.trips.read.summary import ReadingSummary
from shareability.trips.settings import TripSettings

_DAY_FILES = "[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9].parquet"


def split_into_days(
    paths: Sources,
    folder: str | Path,
    settings: TripSettings,
    *,
    network: StreetGraph | None = None,
    seed: int = 0,
) -> ReadingSummary:
    """Write `folder/YYYY-MM-DD.parquet` for each day, and remove the files of other days.

    The folder changes only once every input has been read. A day whose trips are the same keeps its file.
    """
    folder = Path(folder)
    reader = TripReader(paths, settings, network=network, seed=seed)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as scratch:
            days = SpillFiles[str](Path(scratch), join_records)
            for records in one_ahead(reader.records()):
                dated = records.with_columns(day=pl.col("start").dt.date().to_physical())
                for (day,), rows in dated.partition_by("day", as_dict=True, include_key=False).items():
                    days.add(day_name(day), rows)
            summary = reader.summary()
            finish = partial(spread_starts, seed=seed) if reader.has_starts_to_spread else None
            with ThreadPoolExecutor(2) as pool:
                written = list(pool.map(partial(days.save, finish=finish), summary.days))
            _move_in(written, folder)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written ({error.strerror or error}). Free some space, or write elsewhere."
        ) from error
    return summary


def _move_in(written: list[Path], folder: Path) -> None:
    """Move the new files of days into `folder`, and remove those of other days."""
    for outdated in set(folder.glob(_DAY_FILES)) - {folder / path.name for path in written}:
        outdated.unlink()
    for path in written:
        target = folder / path.name
        if not (target.is_file() and filecmp.cmp(path, target, shallow=False)):
            path.replace(target)
