"""Tables with typed columns: Parquet, and frames in memory. Geometries become text, as in a CSV file."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Protocol, TypeGuard, cast

import polars as pl

from shareability.errors import InputError
from shareability.files.sniffing import SAMPLE_ROWS, Row
from shareability.files.table import Table

FRAME_NAME = "the frame"
_BATCH_ROWS = 500_000


class Frame(Protocol):
    """A polars, pandas, GeoPandas or Arrow table."""

    @property
    def columns(self) -> Any: ...


def is_frame(source: object) -> TypeGuard[Frame]:
    """Return whether the source is a table in memory, and not one or more paths."""
    return hasattr(type(source), "columns")


def open_frame(frame: Frame) -> Table:
    """Open a frame as a table, without changing the frame."""
    crs: dict[int, str] = {}
    if isinstance(frame, pl.LazyFrame | pl.DataFrame):
        stored = frame.lazy().collect()
    elif hasattr(frame, "iloc"):
        stored, crs = _from_pandas(frame)
    else:
        try:
            stored = pl.DataFrame(cast(Any, frame))
        except (TypeError, ValueError, pl.exceptions.PolarsError) as error:
            raise InputError(
                f"{FRAME_NAME}: is a {type(frame).__name__}. Give a polars or pandas frame."
            ) from error
    return typed_table(FRAME_NAME, stored.lazy(), "in memory", crs=crs)


def typed_table(
    name: str,
    stored: pl.LazyFrame,
    description: str,
    *,
    crs: Mapping[int, str],
    is_part: bool = False,
    reading: Callable[[], AbstractContextManager[None]] = nullcontext,
) -> Table:
    """Make a table of typed columns.

    Numbers, times and text keep their types, and geometries become text. Every read happens inside the
    context manager that `reading` returns, which can explain its errors.
    """
    with reading():
        schema = stored.collect_schema()
        rows = stored.select(
            _as_cells(pl.nth(at), dtype).alias(str(at)) for at, dtype in enumerate(schema.dtypes())
        )
        sample = as_text(rows.head(SAMPLE_ROWS).collect())

    def batches(positions: Sequence[int], _: object) -> Iterator[pl.DataFrame]:
        with reading():
            for first in range(0, stored.select(pl.len()).collect().item(), _BATCH_ROWS):
                yield rows.select(map(str, positions)).slice(first, _BATCH_ROWS).collect()

    names = [name.strip() for name in schema.names()]
    return Table(name, lambda: description, names, sample, batches, is_part, crs)


def as_text(rows: pl.DataFrame) -> list[Row]:
    """Return the rows as trimmed text, with an empty string for null."""
    return [["" if cell is None else str(cell).strip() for cell in row] for row in rows.iter_rows()]


def _as_cells(column: pl.Expr, dtype: Any) -> pl.Expr:
    """Turn a column of geometries or lists into text. Other nested columns become null."""
    if isinstance(dtype, pl.BaseExtension):
        return _as_cells(column.ext.storage(), dtype.ext_storage())
    if dtype == pl.Binary:
        return column.bin.encode("hex")
    if isinstance(dtype, pl.Struct) and {"x", "y"} <= set(dtype.to_schema()):
        return pl.format("POINT ({})", _as_pair(column))
    if isinstance(dtype, pl.List | pl.Array):
        inner, items = dtype.inner, column.cast(pl.List(dtype.inner))
        if isinstance(inner, pl.Struct) and {"x", "y"} <= set(inner.to_schema()):
            return pl.format("LINESTRING ({})", items.list.eval(_as_pair(pl.element())).list.join(","))
        if isinstance(inner, pl.DataType) and (inner.is_float() or isinstance(inner, pl.List | pl.Array)):
            return pl.format(
                "[{}]", items.list.eval(_as_cells(pl.element(), inner).cast(pl.String)).list.join(",")
            )
    if dtype.is_nested() or dtype == pl.Object:
        return pl.when(column.is_null()).then(pl.lit(None, pl.String))
    return column


def _as_pair(point: pl.Expr) -> pl.Expr:
    return pl.format("{} {}", point.struct.field("x"), point.struct.field("y"))


def _from_pandas(frame: Any) -> tuple[pl.DataFrame, dict[int, str]]:
    """Convert a pandas frame, and return it with the coordinate system of each geometry column.

    The columns go through numpy one by one, because the conversion in polars needs pyarrow and cannot handle
    geometries.
    """
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    columns: dict[str, pl.Series] = {}
    crs = {}
    for at, label in enumerate(frame.columns):
        column = frame.iloc[:, at]
        if str(column.dtype) == "geometry" and column.array.crs:
            crs[at] = column.array.crs.to_string()
        # pandas allows two columns of one name and polars does not. The added spaces are trimmed later.
        columns[f"{label}{' ' * at}"] = _from_pandas_column(column)
    return pl.DataFrame(columns), crs


def _from_pandas_column(column: Any) -> pl.Series:
    if zone := getattr(column.dtype, "tz", None):
        moments = pl.Series(column.dt.tz_convert(None).to_numpy("datetime64[us]")).dt.replace_time_zone("UTC")
        return moments.dt.convert_time_zone(
            getattr(zone, "key", None) or getattr(zone, "zone", None) or "UTC"
        )
    if column.dtype.kind in "mM":
        return pl.Series(column.to_numpy(f"{column.dtype.kind}8[us]"))
    if (values := column.to_numpy()).dtype.kind in "biuf":
        return pl.Series(values, nan_to_null=True)
    cells = zip(column.to_numpy(object), column.isna(), strict=True)
    return pl.Series(
        [None if is_empty else getattr(cell, "wkb_hex", None) or str(cell) for cell, is_empty in cells],
        dtype=pl.String,
    )
