"""Stream the cells of all trip files, in large batches whose columns are named by their role."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np
import polars as pl

from shareability.common.progress import track
from shareability.errors import InputError
from shareability.files.finding import find_files, name_files
from shareability.files.frames import FRAME_NAME, Frame, is_frame, open_frame
from shareability.files.table import Table
from shareability.files.tables import open_tables
from shareability.trips.read.columns import NotTripsError, find_layout
from shareability.trips.read.context import ReadContext
from shareability.trips.read.layout import Layout, name_column
from shareability.trips.read.parts import with_times_joined

Sources = str | Path | Iterable[str | Path] | Frame
"""Files, folders and patterns, or a polars, pandas or GeoPandas frame."""

# Blocks and small files are joined up to this size, as each batch has a cost whatever its length.
_BATCH_ROWS, _BATCH_BYTES = 500_000, 2**26
_SUFFIXES = re.compile(r"(\.[A-Za-z]\w{0,6})+$")


@dataclass(frozen=True)
class RowBatch:
    """Consecutive rows of one layout."""

    name: str
    layout: Layout
    columns: dict[str, str]
    """From each role to its column, as a message names it."""
    cells: pl.DataFrame
    """`row`, `file` (a position in the list of paths), and a column for each role."""


class Format(NamedTuple):
    """What several tables may have in common."""

    description: str
    publisher: str
    columns: tuple[tuple[str, str], ...]


class _Piece(NamedTuple):
    name: str
    layout: Layout
    columns: dict[str, str]
    cells: pl.DataFrame
    file: int
    first_row: int


class Scan:
    """One pass over the files. What it found is complete once `batches` is exhausted."""

    def __init__(self, sources: Sources, around: ReadContext) -> None:
        self._around = around
        self._sources: list[Path | Frame] = (
            [sources] if is_frame(sources) else [*find_files(cast(Iterable[Path], sources))]
        )
        self.name = name_files([each if isinstance(each, Path) else FRAME_NAME for each in self._sources])
        self.rows = 0
        self.formats: dict[Format, list[str]] = {}
        """The names of the tables of each format."""
        self.layouts: dict[str, Layout] = {}
        """By the name of the table."""
        self.guessed: dict[str, str] = {}
        """From each role that no name decided to the column that was taken."""
        self.skipped: list[str] = []
        """Empty files, and members and sheets that hold no trips."""
        self._traces: dict[tuple[int, tuple[str, ...]], Layout] = {}

    def again(self) -> "Scan":
        """A new pass over the same files."""
        first = self._sources[0]
        return Scan(first if is_frame(first) else cast(list[Path], self._sources), self._around)

    def batches(self) -> Iterator[RowBatch]:
        """Yield every data row once, in order."""
        held: list[_Piece] = []
        rows = size = 0.0
        for piece in self._pieces():
            if held and (rows >= _BATCH_ROWS or size >= _BATCH_BYTES or not _are_alike(piece, held[0])):
                yield _join(held)
                held, rows, size = [], 0, 0
            held.append(piece)
            rows, size = rows + piece.cells.height, size + piece.cells.estimated_size()
        if held:
            yield _join(held)
        if not self.rows:
            cause = "is empty" if len(self.skipped) == len(self._sources) else "has no rows of trips"
            raise InputError(f"{self.name}: {cause}. Export or download it again.")

    def _pieces(self) -> Iterator[_Piece]:
        for file, source in enumerate(track(self._sources, "Reading trips")):
            rows_before, has_header = self.rows, False
            refusals: dict[str, NotTripsError] = {}
            encoding = self._around.settings.encoding
            for table in (
                open_tables(source, encoding=encoding) if isinstance(source, Path) else [open_frame(source)]
            ):
                has_header |= table.names is not None
                try:
                    laid_out = self._lay_out(table) if table.sample else None
                except NotTripsError as refusal:
                    refusals[table.name] = refusal
                    continue
                if laid_out:
                    yield from self._pieces_of(*laid_out, file)
            if refusals and self.rows == rows_before:
                raise next(iter(refusals.values()))
            self.skipped += refusals if has_header or self.rows > rows_before else [str(source)]

    def _lay_out(self, table: Table) -> tuple[Table, Layout]:
        """A time's parts count only where no column holds a whole one."""
        try:
            return table, self._layout_of(table)
        except InputError:
            if not (joined := with_times_joined(table)):
                raise
        return joined, self._layout_of(joined)

    def _layout_of(self, table: Table) -> Layout:
        """A cab that stands all day shows too little to guess from, so like traces are read alike."""
        shape = table.width, tuple(table.names or ())
        earlier = self._traces.get(shape)
        if earlier and earlier.guessed and earlier.timing.dated_by == "cells":
            return earlier
        layout = find_layout(table, self._around)
        if layout.is_trace:
            self._traces[shape] = layout
        return layout

    def _pieces_of(self, table: Table, layout: Layout, file: int) -> Iterator[_Piece]:
        columns = {role: name_column(table, at) for role, at in layout.positions.items()}
        by_name = layout.is_trace and "vehicle" not in columns
        for cells in table.batches(layout.needed, layout.numeric):
            if by_name:
                stem = _SUFFIXES.sub("", table.file_name).removeprefix(layout.publisher.cab_prefix)
                cells = cells.with_columns(vehicle=pl.lit(stem))
            yield _Piece(table.name, layout, columns, cells, file, self.rows)
            self.rows += cells.height
        shown = {layout.shown_as(role): column for role, column in columns.items()}
        shown |= {"vehicle": "the file's name"} if by_name else {}
        shared = Format(table.describe(), layout.publisher.name, tuple(shown.items()))
        self.formats.setdefault(shared, []).append(table.name)
        self.layouts[table.name] = layout
        self.guessed |= {layout.shown_as(role): columns[role] for role in layout.guessed}


def _are_alike(one: _Piece, other: _Piece) -> bool:
    return (one.layout, one.columns, one.cells.schema) == (other.layout, other.columns, other.cells.schema)


def _join(pieces: list[_Piece]) -> RowBatch:
    layout = pieces[0].layout
    roles = {role: pl.col(str(at)) for role, at in layout.positions.items()}
    for fleet, positions in layout.by_fleet.items():
        is_own = roles["fleet"].str.strip_chars().str.to_lowercase() == fleet
        roles |= {
            role: pl.when(is_own).then(str(at)).otherwise(roles[role]) for role, at in positions.items()
        }
    if "vehicle" in pieces[0].cells.columns:
        roles["vehicle"] = pl.col("vehicle")
    cells = pl.concat([piece.cells for piece in pieces], rechunk=True)
    row = pl.int_range(pl.len(), dtype=pl.Int64) + pieces[0].first_row
    file = np.repeat([piece.file for piece in pieces], [piece.cells.height for piece in pieces])
    name = name_files(list(dict.fromkeys(piece.name for piece in pieces)))
    return RowBatch(name, layout, pieces[0].columns, cells.select(row=row, file=pl.Series(file), **roles))
