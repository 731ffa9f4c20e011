"""Set a study's numbers beside the published points, and judge each difference."""

from typing import Any

import numpy as np
import polars as pl

from shareability.analysis.paper import published

# For numbers with a tolerance. Only a miss fails the comparison.
WITHIN, MISS = "within", "miss"
# For inputs, and for what the paper states only roughly.
AGREES, DIFFERS = "agrees", "differs"
NOT_COMPUTED, NOT_JUDGED = "not computed", "not judged"

# Which side of the published number a tolerance or a claim limits.
BOTH, AT_LEAST, AT_MOST = "both sides", "at least", "at most"
# In percentage points.
ORACLE_SHARED_TOLERANCE, SATURATION_TOLERANCE, USUAL_TOLERANCE = 3.0, 4.0, 1.5
ROUGHLY = 0.25

ADJUSTED = (
    "The trips were adjusted with the published figure in view, "
    "so agreement shows consistency and is not an independent replication."
)
UNADJUSTED = "The trips were not adjusted."
MEASURE_NAMES = {
    "shared_trips_pct": "Shared trips",
    "saved_time_pct": "Saved time",
    "saved_trips_pct": "Saved trips",
}
COMPARISON_SCHEMA = pl.Schema(
    dict.fromkeys(("source", "quantity", "role"), pl.String())
    | dict.fromkeys(("published", "ours", "difference", "tolerance"), pl.Float64())
    | dict.fromkeys(("bound", "unit", "verdict", "measure", "model"), pl.String())
    | {"k": pl.Int64(), "objective": pl.String(), "delay_s": pl.Int64(), "trips_per_day": pl.Int64()}
    | {"note": pl.String()}
)


def compare_points(sharing_table: pl.DataFrame) -> pl.DataFrame:
    """Return a row for each of the 144 published points.

    A point whose setting the table lacks is marked as "not computed".
    """
    rows = []
    for point in published.sharing_points().iter_rows(named=True):
        setting = {key: point[key] for key in ("measure", "model", "k", "objective", "delay_s")}
        quantity = "{}, {}, k = {k}, {objective}, Δ = {delay_s} s".format(
            MEASURE_NAMES[point["measure"]], point["model"].title(), **setting
        )
        limits = tolerance_of(point["measure"], point["model"], point["k"])
        rows.append(judged(**point, **limits, quantity=quantity, ours=look_up(sharing_table, **setting)))
    return pl.DataFrame(rows, schema=COMPARISON_SCHEMA)


def compare_saturation(samples: pl.DataFrame | None) -> pl.DataFrame:
    """Return a row for each point of Fig. 3C.

    Our value is interpolated between the samples. It is not read from the fitted curve.
    """
    rows = []
    for point in published.saturation_points().iter_rows(named=True):
        trips, shared_pct = saturation_curve(samples, point["objective"])
        # Samples are shares of a day, so they land near the published sizes and not on them.
        is_covered = len(trips) and 0.95 * trips[0] <= point["trips_per_day"] <= 1.05 * trips[-1]
        ours = np.interp(np.log(point["trips_per_day"]), np.log(trips), shared_pct) if is_covered else None
        quantity = "Shared trips, Oracle, {objective}, {trips_per_day:,} trips a day".format(**point)
        setting: dict[str, Any] = {
            "measure": "shared_trips_pct",
            "model": "oracle",
            "k": 2,
            "delay_s": published.SATURATION_DELAY_S,
        }
        rows.append(
            judged(
                **point,
                **setting,
                source="Fig. 3C",
                quantity=quantity,
                ours=ours,
                tolerance=SATURATION_TOLERANCE,
            )
        )
    return pl.DataFrame(rows, schema=COMPARISON_SCHEMA)


def saturation_curve(samples: pl.DataFrame | None, objective: str) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean trips and the mean share of shared trips for each size of sample, the smallest first.

    Only samples at the paper's delay count.
    """
    if samples is None:
        return np.empty(0), np.empty(0)
    alike = samples.filter(objective=objective, delay_s=published.SATURATION_DELAY_S)
    means = (
        alike.group_by("kept_pct").agg(pl.col("trips_per_day", "shared_trips_pct").mean()).sort("kept_pct")
    )
    means = means.sort("trips_per_day", maintain_order=True)
    return means["trips_per_day"].to_numpy(), means["shared_trips_pct"].to_numpy()


def look_up(
    sharing: pl.DataFrame, measure: str, model: str, k: int, objective: str, delay_s: int
) -> float | None:
    """Return one number of a table like `sharing.csv`. An Online row counts only at the paper's window."""
    rows = sharing.filter(pl.col("model").cast(pl.String) == model, k=k, objective=objective, delay_s=delay_s)
    if model == "online":
        rows = rows.filter(pl.col("window_s").cast(pl.Int64) == published.WINDOW_S)
    return next(iter(rows[measure]), None)


def tolerance_of(measure: str, model: str, k: int) -> dict[str, Any]:
    """Return the `tolerance` and the `bound` of a point.

    For k = 3 the paper used a heuristic, so a better result than the paper's is not a miss.
    """
    is_loose = model == "oracle" and measure == "shared_trips_pct"
    return {
        "tolerance": ORACLE_SHARED_TOLERANCE if is_loose else USUAL_TOLERANCE,
        "bound": AT_LEAST if k == 3 else BOTH,
    }


def judged(
    *, published: float, ours: float | None, tolerance: float | None = None, bound: str = BOTH, **labels: Any
) -> dict[str, Any]:
    """Return a row of the comparison.

    Without a tolerance, a bound must hold exactly and any other number must agree roughly.
    """
    row = {
        "role": "result",
        "unit": "%",
        "published": published,
        "tolerance": tolerance,
        "bound": bound,
        **labels,
    }
    if ours is None:
        return row | {"verdict": NOT_COMPUTED}
    difference = round(float(ours) - published, 4)
    excess = {BOTH: abs(difference), AT_LEAST: -difference, AT_MOST: difference}[bound]
    if tolerance is None:
        verdict = AGREES if excess <= (ROUGHLY * published if bound == BOTH else 0) else DIFFERS
    else:
        verdict = WITHIN if excess <= tolerance else MISS
    return row | {"ours": round(float(ours), 4), "difference": difference, "verdict": verdict}


def summarise(comparison: pl.DataFrame) -> pl.DataFrame:
    """Count for each source how many numbers met their tolerance, and give the largest difference."""
    verdict, difference = pl.col("verdict"), pl.col("difference")
    return (
        comparison.drop_nulls("tolerance")
        .group_by("source")
        .agg(
            numbers=pl.len(),
            within=(verdict == WITHIN).sum(),
            missed=(verdict == MISS).sum(),
            not_computed=(verdict == NOT_COMPUTED).sum(),
            largest_difference=difference.sort_by(difference.abs(), nulls_last=False).last(),
        )
        .sort("source")
    )
