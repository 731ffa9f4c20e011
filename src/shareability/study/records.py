"""The records by which a results folder describes itself.

Each job leaves one in `records/`, with its stage's digest, what went into that, and the files that it wrote.
Whether a result is up to date is read from there, so a copy of the folder needs no `.snakemake/`.
"""

import contextlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from shareability.files.writing import write_json

RECORDS = "records"


@dataclass(frozen=True)
class Task:
    """What one job is told: a stage, on one day if the stage runs day by day."""

    results: str
    """The folder of the study."""
    folder: str
    """The folder of the stage: the study's, or one below it that only scenarios use."""
    scenario: str
    """A scenario that needs the stage, or nothing if the study itself does."""
    stage: str
    day: str | None
    digest: str
    settings: Any
    description: dict[str, Any]

    @property
    def record(self) -> Path:
        """The path of its record."""
        name = f"{self.stage}/{self.day}" if self.day else self.stage
        return Path(self.folder, RECORDS, f"{name}.json")

    def is_done(self) -> bool:
        """Whether the folder holds the results of this very task."""
        record = read_record(self.record)
        return record.get("digest") == self.digest and record.get("finished") is True


@contextlib.contextmanager
def recording(task: Task, files: Iterable[str | Path]) -> Iterator[None]:
    """Record the task before its work, so that even a killed job's files are known, and again after it."""
    paths = [Path(file) for file in files]
    _write_record(task, paths, is_finished=False)
    yield
    _write_record(task, paths, is_finished=True)


def read_record(path: Path) -> dict[str, Any]:
    """Return a record, or an empty one if it is missing or damaged."""
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def _write_record(task: Task, paths: list[Path], *, is_finished: bool) -> None:
    files = []
    for path in paths:
        # The one folder that is an output holds a file for each day, and Snakemake's own stamp.
        inside = [*path.glob("????-??-??.parquet"), path / ".snakemake_timestamp"]
        files += sorted(inside) if path.is_dir() else [path]
    names = [file.relative_to(task.folder).as_posix() for file in files]
    write_json(
        {"digest": task.digest, "finished": is_finished, "files": names} | task.description, task.record
    )
