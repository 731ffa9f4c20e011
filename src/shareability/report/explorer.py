"""The settings of the model, which the reader can explore with `assets/explorer.js`."""

from typing import Any

import polars as pl

from shareability.analysis.sharing import SETTING
from shareability.common.wording import fixed
from shareability.figures.models import MODEL_STYLES
from shareability.report.headline import headline_rows, spread_by_day
from shareability.results import Results
from shareability.sharing.measures import MEASURES

# The label of each objective in its control.
OBJECTIVES = {"min-time": "Save most time", "max-trips": "Use fewest cabs"}
# An upper bound is on the measure that the objective optimises.
_OPTIMISED = {"min-time": "saved_time_pct", "max-trips": "saved_trips_pct"}


def every_setting(results: Results) -> pl.DataFrame:
    """Return a row for each computed setting, with its measures."""
    with_empty = results.table("empty_driving").select(*SETTING, "saved_time_with_empty_pct")
    rows = results.table("sharing").join(with_empty, on=SETTING, nulls_equal=True, maintain_order="left")
    return rows.select(*SETTING, *MEASURES, "saved_time_with_empty_pct", "upper_bound_pct")


def explorer_data(results: Results) -> dict[str, Any]:
    """Return the settings with their words, the one to start at, and how each model looks."""
    by_day = results.table("sharing_by_day")
    rows = every_setting(results).to_dicts()
    for row in rows:
        daily = by_day.filter(pl.col(key).eq_missing(row[key]) for key in SETTING)
        row["knows"] = MODEL_STYLES[row["model"]].knows.format(**row)
        row["remarks"] = {measure: _remark(row, daily, measure) for measure in MEASURES}
    return {
        "rows": rows,
        "start": headline_rows(results).select("model", "k", "objective", "delay_s").row(0, named=True),
        "models": {name: style._asdict() for name, style in MODEL_STYLES.items()},
        "objectives": OBJECTIVES,
    }


def _remark(row: dict[str, Any], daily: pl.DataFrame, measure: str) -> str:
    remark = spread_by_day(daily, measure)
    is_bounded = row["k"] > 2 and row["upper_bound_pct"] is not None
    if is_bounded and _OPTIMISED.get(row["objective"]) == measure:
        remark += f" Upper bound: {fixed(row['upper_bound_pct'])}%."
    return remark.strip()
