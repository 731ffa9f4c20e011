"""A table of text cells, which knows the role of each of its columns."""

import copy
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Floats, Int64s
from shareability.errors import InputError
from shareability.files.cells import cell_text
from shareability.files.numbers import parse_numbers, to_text
from shareability.files.tables import read_table
from shareability.streets.reading import MapColumn


def squash(name: str) -> str:
    """Reduce a name to its letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", name.lower())


class Sheet:
    """The nodes or the links of a map, as text."""

    def __init__(self, cells: pl.DataFrame, name: str | Path) -> None:
        self.cells = cells
        self.name = str(name)
        self.file_rows: Int64s = np.arange(cells.height)
        """For each row, the row of the file that it came from."""
        self.roles: dict[str, list[str]] = {}
        """The columns that have each role. Most roles are keys of `streets.columns`."""
        self.units: dict[str, str] = {}
        """The unit in which each column of measures was read."""
        self.set_aside: set[str] = set()
        """The columns that are neither detected nor reported as unused."""
        self._by_squashed_name: dict[str, list[str]] = {}
        for column in cells.columns:
            self._by_squashed_name.setdefault(squash(column), []).append(column)

    @classmethod
    def read(cls, path: Path, *, may_be_empty: bool = False) -> "Sheet":
        """Read the table in a file, however it was saved."""
        sheet = cls(read_table(path), path)
        if sheet.cells.is_empty() and not may_be_empty:
            raise InputError(f"{path}: has no rows below its header. Export it again.")
        return sheet

    def __len__(self) -> int:
        return self.cells.height

    def take_rows(self, rows: Int64s) -> "Sheet":
        """Return a sheet of these rows, which shares its roles with this one."""
        taken = copy.copy(self)
        taken.cells, taken.file_rows = self.cells[rows], self.file_rows[rows]
        return taken

    def matching(self, spellings: Iterable[str]) -> list[str]:
        """List the columns that have one of these squashed names, in the order of `spellings`."""
        found = (column for spelling in spellings for column in self._by_squashed_name.get(spelling, ()))
        return [column for column in found if column not in self.set_aside]

    def find(self, name: str, key: str) -> str:
        """Find the column that the user named in the setting `key`, in any letter case and punctuation."""
        found = [name] if name in self.cells.columns else self._by_squashed_name.get(squash(name))
        if not found:
            columns = ", ".join(column for column in self.cells.columns[:40] if column.strip())
            raise InputError(f"{self.name}: has no column {name!r}. Set {key} to one of {columns}.")
        return found[0]

    def assign(self, role: str, *columns: str) -> None:
        """Give these columns a role. Without any, the role is left empty."""
        self.roles[role] = list(columns)

    def column(self, role: str) -> str | None:
        """Return the column that has `role`, if any."""
        return next(iter(self.roles.get(role, ())), None)

    def unassigned(self) -> list[str]:
        """List the columns that have values and no role, and that were not set aside."""
        used = self.set_aside.union(*self.roles.values())
        return [name for name in self.cells.columns if name not in used and self.cells[name].count()]

    def describe(self, table: str) -> list[MapColumn]:
        """List every column with its roles and its unit."""
        described = []
        for column in filter(str.strip, self.cells.columns):
            roles = ", ".join(sorted(role for role, columns in self.roles.items() if column in columns))
            described.append(MapColumn(table, column, roles or None, self.units.get(column)))
        return described

    def words(self, column: str) -> pl.Series:
        """Return a column in lower case, with null for each way of writing an empty cell."""
        return self.cells.select(to_text(pl.col(column)).str.to_lowercase().alias(column)).to_series()

    def numbers(self, column: str, cure: str, *, required: Bools | bool = True) -> Floats:
        """Parse a column as numbers of 0 or more. Any other cell is NaN, or is refused where `required`."""
        values = as_numbers(self.cells[column])
        values[values < 0] = np.nan
        self.refuse_any(np.isnan(values) & required, column, cure)
        return values

    def may_be_thousands(self, column: str) -> Bools:
        """Mark cells like 1,265, which are read as a little over one unless other cells show otherwise."""
        return self.cells[column].str.contains(r"^[1-9]\d{0,2}[.,]\d{3}$").fill_null(False).to_numpy()

    def refuse_any(self, wrong: Bools | pl.Series, column: str, cure: str) -> None:
        """Raise an error that quotes the first cell of `column` that is marked as `wrong`."""
        rows = np.flatnonzero(wrong)
        if len(rows):
            cell = self.cells[column][int(rows[0])]
            value = "empty" if cell is None else repr(cell[:60])
            others = f" (and {len(rows) - 1:,} more like it)" if len(rows) > 1 else ""
            row = self.file_rows[rows[0]] + 1
            raise InputError(f"{self.name}: '{column}' is {value} in data row {row}{others}. {cure}")

    def missing(self, column: str, cure: str) -> InputError:
        """Build the error for a column that a network cannot do without."""
        columns = ", ".join(self.cells.columns[:20])
        return InputError(f"{self.name}: has no column '{column}', only {columns}. {cure}")


def as_text(name: str, cells: Iterable[object]) -> pl.Series:
    """Convert values in memory to the cells that a file would have, so that one set of rules reads both."""
    texts = pl.Series(name, [cell_text(cell) for cell in cells], pl.String)
    return texts.str.strip_chars().replace(["", "nan"], None)


def as_numbers(cells: pl.Series) -> Floats:
    """Parse text as numbers, with NaN for every cell that is not a finite number."""
    values = cells.cast(pl.Float64, strict=False)
    # Patterns are slow and every job reads the network, so they are tried only if a plain cast fails.
    if values.null_count() > cells.null_count():
        values = parse_numbers(_ungrouped(cells))
    numbers = values.to_numpy(writable=True)
    numbers[np.isinf(numbers)] = np.nan
    return numbers


def _ungrouped(column: pl.Series) -> pl.Series:
    """Remove the mark in cells like 1,265, if other cells show that it is not the decimal mark."""
    for group, decimal in (",.", ".,"):
        if column.str.contains(rf"\d[{decimal}](\d{{1,2}}|\d{{4,}})$").any():
            return column.str.replace(rf"^([1-9]\d{{0,2}})[{group}](\d{{3}})$", "${1}${2}")
    return column
