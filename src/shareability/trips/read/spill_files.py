"""Group rows by a key when there are more of them than memory holds."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Generic, TypeVar

import polars as pl

Key = TypeVar("Key", bound=Hashable)
# This is about 60 MB, or two days of New York.
_HELD_ROWS = 1_000_000


class SpillFiles(Generic[Key]):
    """Collects rows in groups. The latest rows stay in memory, and the rest spill to files in `folder`."""

    def __init__(self, folder: Path, join: Callable[[list[pl.DataFrame]], pl.DataFrame] = pl.concat) -> None:
        self._folder, self._join = folder, join
        self._held: dict[Key, list[pl.DataFrame]] = defaultdict(list)
        self._held_rows = 0
        self._pieces: dict[Key, list[Path]] = defaultdict(list)

    def add(self, key: Key, rows: pl.DataFrame) -> None:
        """Add rows to a group. When memory holds too many rows, the oldest groups are written to disk."""
        self._held[key].append(rows)
        self._held_rows += rows.height
        while self._held_rows > _HELD_ROWS:
            oldest = next(iter(self._held))
            parts, pieces = self._held.pop(oldest), self._pieces[oldest]
            pieces.append(self._folder / f"{oldest}.{len(pieces)}")
            _write(self._join(parts), pieces[-1])
            self._held_rows -= sum(map(len, parts))

    def take(self, key: Key) -> pl.DataFrame | None:
        """Remove a group, and return its rows in the order in which they were added."""
        pieces = self._pieces.pop(key, [])
        parts = [pl.read_parquet(piece.read_bytes()) for piece in pieces] + self._held.pop(key, [])
        for piece in pieces:
            piece.unlink()
        return self._join(parts) if parts else None

    def save(self, key: Key, finish: Callable[[pl.DataFrame], pl.DataFrame] | None = None) -> Path:
        """Write a group as one Parquet file in the folder, after passing its rows through any `finish`."""
        path = self._folder / f"{key}.parquet"
        if finish is None and len(self._pieces[key]) == 1 and key not in self._held:
            return self._pieces.pop(key)[0].replace(path)
        rows = self.take(key)
        if rows is None:
            rows = self._join([])
        _write(finish(rows) if finish else rows, path)
        return path


def _write(rows: pl.DataFrame, path: Path) -> None:
    """Write Parquet whose bytes do not depend on where the batches were cut.

    It is not compressed, because coordinates hardly compress.
    """
    try:
        rows.rechunk().write_parquet(path, compression="uncompressed", statistics=False, row_group_size=2**17)
    except pl.exceptions.ComputeError as error:
        # This is how polars reports a full disk.
        raise OSError(str(error).rpartition("IO error: ")[2]) from error
