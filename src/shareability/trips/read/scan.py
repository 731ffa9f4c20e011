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
from shareability.trips.read.context import ReadContext
from shareability.trips.read.detect.columns import NotTripsError, find_layout
from shareability.trips.read.detect.parts import with_times_joined
from shareability.trips.read.layout import Layout, name_column

Sources = str | Path | Iterable[str | Path] | Frame
"""Files, folders and patterns, or a polars, pandas or GeoPandas frame."""

BATCH_ROWS = 500_000
"""Blocks and small files are joined up to this size, because each batch has a cost whatever its length."""
_BATCH_BYTES = 2**26
_SUFFIXES = re.compile(r"(\.[A-Za-z]\w{0,6})+$")


@dataclass(frozen=True)
class RowBatch:
    """Consecutive rows of one layout."""

    name: str
    table: Table
    """The first of the tables that the rows come from."""
    layout: Layout
    cells: pl.DataFrame
    """`row`, `file` (a position in the list of paths), and a column for each role.

    The columns of `layout.filters` and `layout.watched` are named by their position.
    """

    def column_of(self, role: str) -> str:
        """Return the column that has a role, as a message names it."""
        return name_column(self.table, self.layout.positions[role])


@dataclass
class ScannedFormat:
    """The tables that share a format and a header, and are read by the same columns."""

    table: Table
    """The one with the most rows in its sample."""
    names_in_file: list[str] | None
    """The header as it is written, before any parts of times were joined."""
    layout: Layout
    description: str
    files: list[str]


class _Piece(NamedTuple):
    name: str
    table: Table
    layout: Layout
    cells: pl.DataFrame
    file: int
    first_row: int


class Scan:
    """One pass over the files. Its attributes are complete once `batches` is exhausted."""

    def __init__(self, sources: Sources, context: ReadContext) -> None:
        self._context = context
        self._sources: list[Path | Frame] = (
            [sources] if is_frame(sources) else [*find_files(cast(Iterable[Path], sources))]
        )
        self.name = name_files([each if isinstance(each, Path) else FRAME_NAME for each in self._sources])
        self.rows = 0
        self.formats: list[ScannedFormat] = []
        self.layouts: dict[str, Layout] = {}
        """The layout of each table, by the table's name."""
        self.guessed: dict[str, str] = {}
        """From each role that was guessed from content to the column that was taken."""
        self.skipped: list[str] = []
        """Empty files, and members and sheets that hold no trips."""
        self._trace_layouts: dict[tuple[int, tuple[str, ...]], Layout] = {}

    def again(self) -> "Scan":
        """Return a new pass over the same files."""
        first = self._sources[0]
        return Scan(first if is_frame(first) else cast(list[Path], self._sources), self._context)

    def batches(self) -> Iterator[RowBatch]:
        """Yield every data row once, in order."""
        held: list[_Piece] = []
        rows = size = 0.0
        for piece in self._pieces():
            is_full = rows >= BATCH_ROWS or size >= _BATCH_BYTES
            if held and (is_full or not _are_alike(piece, held[0])):
                yield _join(held)
                held, rows, size = [], 0, 0
            # The samples of a thousand small files would fill the memory, and only the first is needed.
            held.append(piece._replace(table=held[0].table) if held else piece)
            rows += piece.cells.height
            size += piece.cells.estimated_size()
        if held:
            yield _join(held)
        if not self.rows:
            cause = "is empty" if len(self.skipped) == len(self._sources) else "has no rows of trips"
            raise InputError(f"{self.name}: {cause}. Export or download it again.")

    def _pieces(self) -> Iterator[_Piece]:
        for file, source in enumerate(track(self._sources, "Reading trips")):
            rows_before, has_header = self.rows, False
            refusals: dict[str, NotTripsError] = {}
            for table in self._tables_in(source):
                has_header |= table.names is not None
                if not table.sample:
                    continue
                try:
                    readable, layout = self._lay_out(table)
                except NotTripsError as refusal:
                    refusals[table.name] = refusal
                    continue
                yield from self._pieces_of(readable, layout, file)
                self._remember(readable, layout, table.names)
            has_trips = self.rows > rows_before
            if refusals and not has_trips:
                raise next(iter(refusals.values()))
            self.skipped += refusals if has_header or has_trips else [str(source)]

    def _tables_in(self, source: Path | Frame) -> Iterable[Table]:
        if not isinstance(source, Path):
            return [open_frame(source)]
        settings = self._context.settings
        return open_tables(
            source, header=settings.header, encoding=settings.encoding, separator=settings.separator
        )

    def _lay_out(self, table: Table) -> tuple[Table, Layout]:
        """Find the layout. Times are joined from their parts only if no column holds a whole time."""
        try:
            return table, self._layout_of(table)
        except InputError:
            if not (joined := with_times_joined(table)):
                raise
        return joined, self._layout_of(joined)

    def _layout_of(self, table: Table) -> Layout:
        # The file of a cab that stands all day shows too little to guess from, so it is read like the others.
        shape = table.width, tuple(table.names or ())
        earlier = self._trace_layouts.get(shape)
        if earlier and earlier.guessed and earlier.timing.dated_by == "cells":
            return earlier
        layout = find_layout(table, self._context)
        if layout.is_trace:
            self._trace_layouts[shape] = layout
        return layout

    def _pieces_of(self, table: Table, layout: Layout, file: int) -> Iterator[_Piece]:
        for cells in table.batches(layout.needed, layout.numeric):
            if layout.is_trace and "vehicle" not in layout.positions:
                stem = _SUFFIXES.sub("", table.file_name).removeprefix(layout.publisher.cab_prefix)
                cells = cells.with_columns(vehicle=pl.lit(stem))
            yield _Piece(table.name, table, layout, cells, file, self.rows)
            self.rows += cells.height

    def _remember(self, table: Table, layout: Layout, names_in_file: list[str] | None) -> None:
        self.layouts[table.name] = layout
        for role in layout.guessed:
            self.guessed[layout.shown_as(role)] = name_column(table, layout.positions[role])
        scanned = ScannedFormat(table, names_in_file, layout, table.describe(), [table.name])
        same = next((each for each in self.formats if _format_key(each) == _format_key(scanned)), None)
        if same is None:
            self.formats.append(scanned)
            return
        same.files.append(table.name)
        if len(table.sample) > len(same.table.sample):
            same.table, same.layout = table, layout


def _format_key(scanned: ScannedFormat) -> object:
    return scanned.description, scanned.names_in_file, scanned.layout.publisher, scanned.layout.positions


def _are_alike(one: _Piece, other: _Piece) -> bool:
    same_header = one.table.names == other.table.names
    return same_header and one.layout == other.layout and one.cells.schema == other.cells.schema


def _join(pieces: list[_Piece]) -> RowBatch:
    first, layout = pieces[0], pieces[0].layout
    columns = {role: pl.col(str(at)) for role, at in layout.positions.items()}
    for fleet, positions in layout.by_fleet.items():
        is_of_fleet = columns["fleet"].str.strip_chars().str.to_lowercase() == fleet
        for role, at in positions.items():
            columns[role] = pl.when(is_of_fleet).then(str(at)).otherwise(columns[role])
    if "vehicle" in first.cells.columns:
        columns["vehicle"] = pl.col("vehicle")
    columns |= {str(at): pl.col(str(at)) for at in (*layout.filters.values(), *layout.watched)}
    cells = pl.concat([piece.cells for piece in pieces], rechunk=True)
    row = pl.int_range(pl.len(), dtype=pl.Int64) + first.first_row
    file = np.repeat([piece.file for piece in pieces], [piece.cells.height for piece in pieces])
    name = name_files(list(dict.fromkeys(piece.name for piece in pieces)))
    return RowBatch(name, first.table, layout, cells.select(row=row, file=pl.Series(file), **columns))
