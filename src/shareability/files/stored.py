"""Read back the tables and notes that a study wrote."""

import json
from pathlib import Path
from typing import Any

import polars as pl

from shareability.errors import InputError

_TEXT = {
    *("day", "hour", "model", "objective", "method", "step", "sampled", "status", "note", "spell"),
    *("quantity", "role", "measure", "unit", "bound", "verdict", "basis", "occupied_source"),
    *("period", "id", "level", "message", "scenario", "district", "interval_over"),
}
_WHOLE = {"k", "delay_s", "window_s", "step_s", "upper_bound"}


def read_stored_table(path: str | Path) -> pl.DataFrame:
    """Read a table of results. Its columns get their usual types even if they are empty."""
    try:
        content = Path(path).read_bytes()
        text = {name: pl.String() for name in _TEXT.intersection(pl.read_csv(content, n_rows=0).columns)}
        table = pl.read_csv(content, infer_schema_length=None, schema_overrides=text)
    except (pl.exceptions.PolarsError, OSError) as error:
        raise unreadable(path, error) from error
    untyped = [column.name for column in table if column.name not in _TEXT and not column.count()]
    return table.with_columns(
        pl.col(name).cast(pl.Int64 if name in _WHOLE else pl.Float64) for name in untyped
    )


def read_json(path: str | Path) -> Any:
    """Read a file that `write_json` wrote."""
    return json.loads(Path(path).read_text(encoding="utf-8"))


def unreadable(path: str | Path, error: Exception) -> InputError:
    """Return the error for a file of results that is not as a study writes it."""
    cause = str(error).partition("\n")[0]
    return InputError(f"{path}: cannot be read ({cause}). Delete it and run the study again.")
