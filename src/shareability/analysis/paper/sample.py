"""An independent check: a real sample of a day of 2011 against Fig. 3C, which is itself about samples."""

from typing import Any

import polars as pl

from shareability.analysis.paper import published
from shareability.analysis.paper.comparison import (
    COMPARISON_SCHEMA,
    NOT_JUDGED,
    compare_saturation,
    judged,
    saturation_curve,
)

TOLERANCE = 3.0
BASIS = "The trips are a real sample of a day of the paper's own year, and were not adjusted."
_AS_IT_IS = "The paper does not say whether min-time pairs trips that save nothing, so this is only shown."


def compare_sample(samples: pl.DataFrame) -> pl.DataFrame:
    """Compare a real sample with Fig. 3C.

    `max-trips` is held to its tolerance. `min-time` is only shown, with and without the pairs that save
    nothing.
    """
    with_saving = samples.with_columns(pl.col("shared_trips_pct") - pl.col("saving_nothing_pct"))
    rows = [judged(**point, tolerance=TOLERANCE) for point in _points(samples, "max-trips")]
    for table, variant in ((samples, ""), (with_saving, ", without pairs that save zero")):
        for point in _points(table, "min-time"):
            shown = {"quantity": point["quantity"] + variant, "verdict": NOT_JUDGED, "note": _AS_IT_IS}
            rows.append(judged(**point) | shown)
    return pl.DataFrame(rows, schema=COMPARISON_SCHEMA).with_columns(basis=pl.lit(BASIS))


def _points(samples: pl.DataFrame, objective: str) -> list[dict[str, Any]]:
    """Return the published markers that the sample reaches, and the published curve at its full size."""
    markers = compare_saturation(samples).filter(objective=objective).drop_nulls("ours")
    points = markers.drop("difference", "tolerance", "verdict").to_dicts()
    if points:
        trips, shared_pct = (column[-1] for column in saturation_curve(samples, objective))
        factor, power = published.SATURATION_FITS[objective]
        whole = {
            "source": "Fig. 3C fit",
            "quantity": f"Shared trips, Oracle, {objective}, {trips:,.0f} trips a day",
            "trips_per_day": round(trips),
            "published": round(100 / (1 + trips**-power / factor), 2),
            "ours": shared_pct,
        }
        points.append(points[0] | whole)
    return points
