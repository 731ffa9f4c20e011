"""A table in a file, before its cells have any meaning."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from shareability.files.sniffing import Row


@dataclass(frozen=True)
class Table:
    """A text file, a Parquet file or one sheet of a workbook."""

    name: str
    """For messages: the path, and the member or sheet if there is one."""
    describe: Callable[[], str]
    """The format in words. The encoding is sure only once the batches are read."""
    names: Row | None
    """The header's cells, trimmed, or None where there is no header."""
    sample: list[Row]
    """The first data rows as trimmed text, all of the same width. Empty if the table is."""
    batches: Callable[[Sequence[int], Collection[int]], Iterator[pl.DataFrame]]
    """Call once, with ascending positions, for those columns of every row that is not empty.

    Columns are named "0", "1", ... by their position in the file, and their cells are not trimmed.
    Those in the second argument may come as numbers, which is quicker where they are plainly written.
    """
    is_part: bool = False
    """Whether it is a sheet or a member of an archive, and so may have neighbours that hold other things."""
    crs: Mapping[int, str] = field(default_factory=dict)
    """By position, the coordinate system that the file states for a column of geometries."""
    options: Callable[[], Mapping[str, str | bool]] = dict
    """The options of `open_tables` that were detected. Like `describe`, it is sure only after reading."""

    @property
    def file_name(self) -> str:
        """The last part of `name`, which is the name of the file, the member or the sheet."""
        return re.split(r"[/\\]| \((?=.*\)$)", self.name)[-1].removesuffix(")")

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.sample[0]) if self.sample else len(self.names or ())

    def cells(self, position: int) -> list[str]:
        """Return the sample's cells in one column, leaving out the empty ones."""
        return [row[position] for row in self.sample if row[position]]


def pad(rows: list[Row], width: int) -> list[Row]:
    """Cut or fill rows to one width."""
    return [row[:width] + [""] * (width - len(row)) for row in rows]
