"""Partial days in tables of results."""

from collections.abc import Collection

import polars as pl


def mark_partial(by_day: pl.DataFrame, partial_dates: Collection[str]) -> pl.DataFrame:
    """Add `partial`: whether a row's `day` is one that figures per day leave out."""
    return by_day.with_columns(partial=pl.col("day").is_in(list(partial_dates)))
