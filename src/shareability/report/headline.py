"""The setting that the report leads with, and the days that its numbers vary over."""

from typing import Any

import polars as pl

from shareability.common.wording import fixed, spread
from shareability.results import Results


def headline_rows(results: Results, table: str = "sharing") -> pl.DataFrame:
    """Return the rows of a table of settings that have the headline setting."""
    rules = results.config.headline_rules()
    rows = results.table(table)
    return rows.filter(model=rules.model, k=rules.k, delay_s=rules.delay_s, objective="min-time")


def headline_row(results: Results) -> dict[str, Any]:
    """Return the headline setting's row of `sharing.csv`."""
    return headline_rows(results).row(0, named=True)


def spread_by_day(daily: pl.DataFrame, measure: str) -> str:
    """Say how a measure varies over one setting's rows of `sharing_by_day.csv`.

    The first screen, the section and the settings to try all use this sentence, so they cannot disagree.
    """
    return spread(daily.filter(partial=False)[measure], fixed, "%")
