"""The settings of the model, as the reader can explore them with `assets/explorer.js`."""

from typing import Any

import polars as pl

from shareability.analysis.sharing import SETTING
from shareability.figures.models import MODEL_STYLES
from shareability.report.answers import headline_rows
from shareability.results import Results
from shareability.sharing.measures import MEASURES


def every_setting(results: Results) -> pl.DataFrame:
    """A row per setting, with the numbers that the page shows."""
    with_empty = results.table("empty_driving").select(*SETTING, "saved_time_with_empty_pct")
    rows = results.table("sharing").join(with_empty, on=SETTING, nulls_equal=True, maintain_order="left")
    spread = (f"{measure}_{end}" for measure in MEASURES for end in ("low", "high"))
    return rows.select(
        *SETTING, *MEASURES, "saved_time_with_empty_pct", "upper_bound_pct", *spread, "whole_days"
    )


def explorer_data(results: Results) -> dict[str, Any]:
    """The rows, the setting to start at, and how each model looks."""
    return {
        "rows": every_setting(results).to_dicts(),
        "start": headline_rows(results).select(SETTING).row(0, named=True),
        "models": {name: style._asdict() for name, style in MODEL_STYLES.items()},
    }
