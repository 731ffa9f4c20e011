"""A table of text cells, whose columns are found by name and whose faults are named by row."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Floats, Int64s
from shareability.errors import InputError
from shareability.files.numbers import parse_numbers, to_text
from shareability.files.tables import read_table


def squash(name: str) -> str:
    """A name in lower-case letters and digits alone."""
    return re.sub(r"[\W_]", "", name.lower())


class Sheet:
    """The nodes or the links of a map. It notes which columns were taken, so that the rest can be named."""

    def __init__(self, cells: pl.DataFrame, name: str | Path, *, file_rows: Int64s | None = None) -> None:
        self.file_rows = np.arange(cells.height) if file_rows is None else file_rows
        self.cells = cells
        self.name = str(name)
        self.taken: set[str] = set()

    @classmethod
    def read(cls, path: Path, *, may_be_empty: bool = False) -> "Sheet":
        """The table in a file, however it was saved."""
        sheet = cls(read_table(path), path)
        if sheet.cells.is_empty() and not may_be_empty:
            raise InputError(f"{path}: has no rows below its header. Export it again.")
        return sheet

    def __len__(self) -> int:
        return self.cells.height

    def matching(self, spellings: Iterable[str]) -> list[str]:
        """The columns that have one of these squashed names, in the order of `spellings`."""
        squashed = [(squash(column), column) for column in self.cells.columns]
        return [column for spelling in spellings for name, column in squashed if name == spelling]

    def take(self, column: str) -> pl.Series:
        """The cells of one column."""
        self.taken.add(column)
        return self.cells[column]

    def words(self, column: str) -> pl.Series:
        """A column in lower case, with null for each way of writing an empty cell."""
        return self.cells.select(to_text(pl.col(column)).str.to_lowercase().alias(column)).to_series()

    def untaken(self) -> list[str]:
        """The columns that nothing has read, less those that are empty."""
        return [name for name in self.cells.columns if name not in self.taken and self.cells[name].count()]

    def numbers(
        self, column: str, cure: str, *, low: float = 0, high: float = np.inf, required: Bools | bool = True
    ) -> Floats:
        """A column as finite numbers from `low` to `high`. Other cells are NaN, or refused if `required`."""
        values = as_numbers(self.take(column))
        values[~((values >= low) & (values <= high))] = np.nan
        self.refuse_any(np.isnan(values) & required, column, cure)
        return values

    def may_be_thousands(self, column: str) -> Bools:
        """Mark cells like 1,265, which are read as a little over one where no other cell shows otherwise."""
        return self.cells[column].str.contains(r"^[1-9]\d{0,2}[.,]\d{3}$").fill_null(False).to_numpy()

    def refuse_any(self, wrong: Bools | pl.Series, column: str, cure: str) -> None:
        """Stop at the first row that is `wrong`."""
        rows = np.flatnonzero(wrong)
        if len(rows):
            cell = self.cells[column][int(rows[0])]
            value = "empty" if cell is None else repr(cell[:60])
            others = f" (and {len(rows) - 1:,} more like it)" if len(rows) > 1 else ""
            row = self.file_rows[rows[0]] + 1
            raise InputError(f"{self.name}: '{column}' is {value} in data row {row}{others}. {cure}")

    def missing(self, column: str, wanted: str) -> InputError:
        """The error for a column that a network cannot do without."""
        return InputError(f"{self.name}: has no column '{column}'. It must name {wanted}.")


def as_text(name: str, cells: Iterable[object]) -> pl.Series:
    """Values in memory as the cells of a file, so that both are read by the same rules."""
    texts = pl.Series(name, [None if cell is None else str(cell) for cell in cells], pl.String)
    return texts.str.strip_chars().replace(["", "nan"], None)


def as_numbers(cells: pl.Series) -> Floats:
    """Text as numbers, with NaN for whatever is not a finite one."""
    values = cells.cast(pl.Float64, strict=False)
    # Every job reads the network, and patterns are slow, so only a column that needs them meets them.
    if values.null_count() > cells.null_count():
        values = parse_numbers(_ungrouped(cells))
    numbers = values.to_numpy(writable=True)
    numbers[np.isinf(numbers)] = np.nan
    return numbers


def _ungrouped(column: pl.Series) -> pl.Series:
    """1,265 is over a thousand where other cells show that the decimal mark is a point, and vice versa."""
    for group, decimal in (",.", ".,"):
        if column.str.contains(rf"\d[{decimal}](\d{{1,2}}|\d{{4,}})$").any():
            return column.str.replace(rf"^([1-9]\d{{0,2}})[{group}](\d{{3}})$", "${1}${2}")
    return column
