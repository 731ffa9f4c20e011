"""Open the tables in any file."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from shareability.errors import InputError
from shareability.files.binary import open_parquet, open_sheets
from shareability.files.delimited import open_delimited
from shareability.files.numbers import to_number
from shareability.files.records import FEATURE_SUFFIXES, is_geojson, is_json, open_features, open_json
from shareability.files.table import Table
from shareability.files.unpacking import open_members, require_fits_in_memory

__all__ = ["open_tables", "read_table", "to_number"]


def open_tables(
    path: str | Path, *, header: bool | None = None, encoding: str | None = None, separator: str | None = None
) -> Iterator[Table]:
    """Yield each table in a file. Read one table before asking for the next.

    An option that is None is detected.
    """
    if Path(path).suffix.lower() in FEATURE_SUFFIXES:
        yield from open_features(Path(path))
        return
    for member in open_members(path):
        if member.kind == "parquet":
            yield open_parquet(member)
        elif member.kind == "workbook":
            yield from open_sheets(member, header=header)
        elif is_geojson(member):
            yield from open_features(Path(path))
        elif is_json(member):
            yield from open_json(member)
        else:
            yield open_delimited(member, header=header, encoding=encoding, separator=separator)


def read_table(path: str | Path, *, header: bool = True) -> pl.DataFrame:
    """Read a small table whole, as trimmed text with null for an empty cell.

    Names are trimmed and in lower case. Columns without one are column_1, column_2, ... by position.
    """
    tables = [_read_whole(table) for table in open_tables(path, header=header) if table.width]
    if not tables:
        raise InputError(f"{path}: the file is empty. Export or download it again.")
    if len(tables) > 1:
        raise InputError(f"{path}: holds {len(tables)} tables, not one. Save the right one by itself.")
    return tables[0]


def _read_whole(table: Table) -> pl.DataFrame:
    batches = [pl.DataFrame(schema=dict.fromkeys(map(str, range(table.width)), pl.String))]
    for batch in table.batches(range(table.width), ()):
        batches.append(batch.select(pl.all().cast(pl.String).str.strip_chars().replace("", None)))
        require_fits_in_memory(table.name, int(sum(batch.estimated_size() for batch in batches)))
    whole = pl.concat(batches)
    names = [name.lower() or f"column_{at}" for at, name in enumerate(table.names or [""] * table.width, 1)]
    if repeated := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"{table.name}: has two columns named {repeated!r}. Rename or remove one.")
    whole.columns = names
    return whole
