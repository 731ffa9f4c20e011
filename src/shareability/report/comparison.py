"""The comparison with the paper, in tables narrow enough for a page."""

from typing import Any

import polars as pl

from shareability.analysis.paper.comparison import AT_LEAST, AT_MOST, BOTH, DIFFERS, MISS, summarise
from shareability.report.tables import shown

_SIGNS = {BOTH: "±", AT_LEAST: "−", AT_MOST: "+"}
_COLUMNS = ("quantity", "published", "ours", "difference", "tolerance", "verdict")


def comparison_tables(comparison: pl.DataFrame) -> dict[str, Any]:
    """Split `comparison.csv` into the count of verdicts, the deviations, the claims and the points."""
    unit = pl.when(pl.col("unit") != "%").then(pl.format("({})", "unit"))
    note = pl.concat_str(
        pl.when(role="input").then(pl.lit("An input, not a result.")),
        "note",
        separator=" ",
        ignore_nulls=True,
    )
    table = comparison.with_columns(
        quantity=pl.concat_str("quantity", unit, separator=" ", ignore_nulls=True),
        tolerance=pl.col("bound").replace_strict(_SIGNS) + pl.col("tolerance").cast(pl.String),
        note=note,
    )
    is_claim = pl.col("source") == "Main text"
    return {
        "summary": shown(summarise(comparison)),
        "deviations": shown(table.filter(pl.col("verdict").is_in([MISS, DIFFERS])).select(*_COLUMNS, "note")),
        "claims": shown(table.filter(is_claim).select(*_COLUMNS, "note")),
        "points": shown(table.filter(~is_claim).select("source", *_COLUMNS)),
    }
