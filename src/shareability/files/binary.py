"""Read Parquet files and workbooks."""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import polars as pl

from shareability.files.frames import as_text, typed_table
from shareability.files.sniffing import SAMPLE_ROWS, find_top
from shareability.files.table import Table
from shareability.files.unpacking import Member, damaged, read_whole


def open_parquet(member: Member) -> Table:
    """Open a Parquet or GeoParquet file (geoparquet.org, version 1.1)."""
    with _explaining_damage(member.name, ValueError):
        metadata = pl.read_parquet_metadata(_footer(member))
        geometries = json.loads(metadata.get("geo", "{}")).get("columns", {})
        stored = pl.scan_parquet(member.stream)
        names = stored.collect_schema().names()
    # In GeoParquet a missing crs means degrees, and a null crs means that the system is not known.
    systems = {name: geometries[name].get("crs", "OGC:CRS84") for name in names if name in geometries}
    return typed_table(
        member.name,
        stored,
        ", ".join([*member.packing, "GeoParquet" if geometries else "Parquet"]),
        crs={names.index(name): _spell_system(crs) for name, crs in systems.items() if crs},
        is_part=member.is_in_archive,
        reading=lambda: _explaining_damage(member.name),
    )


def open_sheets(member: Member, *, header: bool | None) -> Iterator[Table]:
    """Yield every visible sheet of an Excel or OpenDocument workbook, with its cells as text."""
    import fastexcel

    with _explaining_damage(member.name, fastexcel.FastExcelError):
        workbook = fastexcel.read_excel(read_whole(member))
        for name in workbook.sheet_names:
            sheet = workbook.load_sheet(name, header_row=None, dtypes="string")
            if sheet.visible == "visible" and sheet.width:
                yield _sheet_table(f"{member.name} (sheet {name})", sheet.to_polars(), header=header)


def _sheet_table(name: str, cells: pl.DataFrame, *, header: bool | None) -> Table:
    cells.columns = [str(at) for at in range(cells.width)]
    cells = cells.filter(pl.any_horizontal(pl.all().str.strip_chars() != ""))
    cells = pl.DataFrame([_without_day_zero(column) for column in cells])
    rows = as_text(cells.head(SAMPLE_ROWS))
    top = find_top(rows, header=header)
    body = cells.slice(top.body_start)
    return Table(
        name=name,
        describe=lambda: "workbook" if top.names else "workbook, no header",
        names=top.names,
        sample=rows[top.body_start :],
        batches=lambda positions, _: iter([body.select(map(str, positions))]),
        is_part=True,
        options=lambda: {"header": top.names is not None},
    )


def _footer(member: Member) -> io.BytesIO:
    """Return the end of a Parquet file, which holds its metadata, their length and a closing mark.

    The footer is copied because polars would otherwise move the position of the stream.
    """
    member.stream.seek(-8, io.SEEK_END)
    member.stream.seek(-8 - int.from_bytes(member.stream.read(4), "little"), io.SEEK_END)
    footer = io.BytesIO(b"PAR1" + member.stream.read())
    member.stream.seek(0)
    return footer


def _without_day_zero(cells: pl.Series) -> pl.Series:
    """Remove the date that a workbook puts before a bare time of day.

    A time such as 08:30 comes out on the day from which the workbook counts, and 25:30 on the day after.
    """
    for day_zero, next_day in (("1899-12-3[01]", "1900-01-01"), ("1904-01-01", "1904-01-02")):
        if cells.str.contains(f"^{day_zero} ").any():
            later = [f"{next_day} {hour:02}" for hour in range(24)]
            cells = cells.str.replace(f"^{day_zero} ", "").str.replace_many(
                later, list(map(str, range(24, 48)))
            )
    return cells


def _spell_system(crs: Any) -> str:
    """Return the code of a PROJJSON coordinate system, or its whole definition if it has no code."""
    if isinstance(crs, str):
        return crs
    return "{authority}:{code}".format(**crs["id"]) if "id" in crs else json.dumps(crs)


@contextmanager
def _explaining_damage(name: str, *others: type[Exception]) -> Iterator[None]:
    failures: tuple[type[Exception], ...] = (pl.exceptions.PolarsError, OSError, OverflowError, *others)
    try:
        yield
    except failures as error:
        raise damaged(name, error) from error
    except BaseException as error:
        # Each Rust library has a class of its own for a panic, and none derives from Exception.
        if type(error).__name__ != "PanicException":
            raise
        raise damaged(name, error) from error
