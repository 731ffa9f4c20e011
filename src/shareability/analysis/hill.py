"""Fit the saturation curve f(x) = K xⁿ / (1 + K xⁿ).

K and n are so correlated that a fit in them is unstable. The fit is in n and the half-saturation
point h, where f(x) = 1 / (1 + (h / x)ⁿ), and K = h⁻ⁿ is derived from them.
"""

from typing import Any, NamedTuple

import lmfit
import numpy as np
import polars as pl
from scipy.special import expit

from shareability.common.arrays import Floats
from shareability.sharing.rules import OBJECTIVES

FITTED, NOT_DETERMINED, FAILED = "fitted", "not determined", "failed"
FEWEST_SIZES = 4
LARGEST_RELATIVE_ERROR = 0.5
CURVE_POINTS = 80
_NUMBERS = (
    *("half_saturation_trips", "half_saturation_trips_se", "n", "n_se", "K", "log10_K", "log10_K_se"),
    *("rms_residual_pct", "largest_residual_pct"),
)
FIT_SCHEMA = pl.Schema(
    {"objective": pl.String(), "status": pl.String(), "samples": pl.Int64()}
    | dict.fromkeys(_NUMBERS, pl.Float64())
    | {"note": pl.String()}
)
CURVE_SCHEMA = pl.Schema(
    {"objective": pl.String(), "trips_per_day": pl.Float64(), "fitted_pct": pl.Float64()}
)


class SaturationTables(NamedTuple):
    """The samples with their residuals, a fit per objective, and points along each fitted curve."""

    samples: pl.DataFrame
    fits: pl.DataFrame
    curves: pl.DataFrame


def hill_pct(trips: Floats, half_saturation_trips: float, n: float) -> Floats:
    """Return the Hill curve's share of shared trips, in percent."""
    return np.asarray(100 * expit(n * np.log(trips / half_saturation_trips)))


def fit_saturation(samples: pl.DataFrame) -> SaturationTables:
    """Fit each objective's samples, which `saturation.subsample_day` gave."""
    fits, parts, curves = [], [], [CURVE_SCHEMA.to_frame()]
    for objective in OBJECTIVES:
        part = samples.filter(objective=objective)
        trips = part["trips_per_day"].cast(pl.Float64).to_numpy()
        # Each size counts once, or the small ones would decide the fit by being repeated.
        means = part.group_by("day", "kept_pct", maintain_order=True).agg(
            pl.mean("trips_per_day", "shared_trips_pct")
        )
        fit = fit_hill(means["trips_per_day"].to_numpy(), means["shared_trips_pct"].to_numpy())
        fits.append({"objective": objective, "samples": len(part), **fit})
        fitted = pl.lit(None, pl.Float64)
        if fit["status"] == FITTED:
            shape = fit["half_saturation_trips"], fit["n"]
            fitted = pl.lit(pl.Series(hill_pct(trips, *shape).round(4)))
            along = np.geomspace(trips.min(), trips.max(), CURVE_POINTS).round(2)
            points = {"trips_per_day": along, "fitted_pct": hill_pct(along, *shape).round(4)}
            curves.append(pl.DataFrame({"objective": objective, **points}))
        residual = (pl.col("shared_trips_pct") - fitted).round(4)
        parts.append(part.with_columns(fitted_pct=fitted, residual_pct=residual))
    table = pl.DataFrame(fits, schema=FIT_SCHEMA).with_columns(pl.col(_NUMBERS).round_sig_figs(5))
    return SaturationTables(pl.concat(parts), table, pl.concat(curves))


def fit_hill(trips: Floats, shared_pct: Floats) -> dict[str, Any]:
    """Fit the Hill curve.

    Return the fit's `status`, and either its numbers with their standard errors or a `note` that says why
    there are none.
    """
    if len(np.unique(trips)) < FEWEST_SIZES:
        return _no_fit(NOT_DETERMINED, f"A fit needs samples of at least {FEWEST_SIZES} different sizes.")
    if np.ptp(shared_pct) < 1:
        return _no_fit(NOT_DETERMINED, "Sharing differs by less than one point between the samples.")
    log_trips = np.log(trips)
    start = lmfit.create_params(log_half=log_trips[np.abs(shared_pct - 50).argmin()], n=1.0)
    result = lmfit.minimize(
        lambda guess: 100 * expit(guess["n"].value * (log_trips - guess["log_half"].value)) - shared_pct,
        start,
    )
    if not result.success:
        return _no_fit(FAILED, "The fit did not converge.")
    log_half, n = result.params["log_half"], result.params["n"]
    if n.value <= 0:
        return _no_fit(FAILED, "Sharing does not rise with the number of trips.")
    # The error of a logarithm is the relative error of its number.
    if not result.errorbars or not max(log_half.stderr, n.stderr / n.value) <= LARGEST_RELATIVE_ERROR:
        return _no_fit(
            NOT_DETERMINED, "The half-saturation point or n is uncertain by more than half its value."
        )
    half = float(np.exp(log_half.value))
    log_k_gradient = np.array([n.value, log_half.value])
    is_inside = trips.min() <= half <= trips.max()
    return {
        "status": FITTED,
        "half_saturation_trips": half,
        "half_saturation_trips_se": half * log_half.stderr,
        "n": n.value,
        "n_se": n.stderr,
        "K": half**-n.value,
        "log10_K": -n.value * np.log10(half),
        "log10_K_se": np.sqrt(log_k_gradient @ result.covar @ log_k_gradient) / np.log(10),
        "rms_residual_pct": np.sqrt(np.mean(result.residual**2)),
        "largest_residual_pct": np.abs(result.residual).max(),
        "note": None
        if is_inside
        else "The half-saturation point lies outside the samples, so it is extrapolated.",
    }


def _no_fit(status: str, note: str) -> dict[str, Any]:
    return {"status": status, "note": note}
