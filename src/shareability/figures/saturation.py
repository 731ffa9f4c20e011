"""Fig. 3C: shared trips against the number of trips in a day."""

from typing import Any

import polars as pl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import LogLocator, MaxNLocator

from shareability.common.wording import about
from shareability.figures import curves
from shareability.figures.panels import Panel
from shareability.figures.saving import LeftOut
from shareability.figures.style import BLACK, BLUE, OBJECTIVE_NAMES, ORANGE, plain_numbers

NAME, TITLE, MEASURE = "fig3c", "Saturation", "shared_trips_pct"
COLOURS = {"max-trips": BLUE, "min-time": ORANGE}
# Many days give a cloud of samples, which would hide the fits and the other objective.
CROWDED_SAMPLES = 500
SWITCHED_OFF = LeftOut(NAME, TITLE, "The config sets saturation.enabled to false.")


def saturation_panel(
    samples: pl.DataFrame, fits: pl.DataFrame, fitted: pl.DataFrame, *, comparison: pl.DataFrame | None
) -> Panel | LeftOut:
    """Return the panel of `saturation.csv`, `saturation_fit.csv` and `saturation_curve.csv`."""
    if samples.is_empty():
        return LeftOut(NAME, TITLE, "The study has no trips.")
    # The published points say nothing about another delay.
    if (
        comparison is not None
        and comparison.filter(source="Fig. 3C", delay_s=samples["delay_s"][0]).is_empty()
    ):
        comparison = None
    parts = {"sample": samples, "fit": fitted.rename({"fitted_pct": MEASURE})}
    if comparison is not None:
        markers = comparison.filter(source="Fig. 3C").unique(
            ["objective", "trips_per_day"], maintain_order=True
        )
        parts["published"] = markers.rename({"published": MEASURE})
    table = pl.concat(
        part.select(
            pl.lit(kind).alias("kind"), "objective", pl.col("trips_per_day", MEASURE).cast(pl.Float64)
        )
        for kind, part in parts.items()
    )

    def draw(axes: Axes) -> None:
        handles: list[Artist] = [_draw_objective(axes, table, objective) for objective in COLOURS]
        if not fitted.is_empty():
            handles.append(Line2D([], [], color=BLACK, linestyle="--", linewidth=0.9, label="Hill fit"))
        if comparison is not None:
            handles += curves.published_handles()
        _make_logarithmic(axes)
        sampled = " or ".join(sorted(set(samples["sampled"])))
        curves.finish(axes, f"Trips per day (random {sampled} kept)", MEASURE, handles, top=102)

    caption = (
        f"Shared trips in the Oracle model at Δ = {samples['delay_s'][0]} s, on random samples of each day."
    )
    if "trips" in set(samples["sampled"]):
        caption += " Single trips are sampled in place of vehicles where some have no vehicle ID."
    if not fitted.is_empty():
        caption += " Dashed lines are fits of K xⁿ / (1 + K xⁿ), given with standard errors."
    caption += "".join(map(_describe, fits.iter_rows(named=True)))
    return Panel(NAME, TITLE, caption + curves.published_remark(comparison), table, draw)


def _draw_objective(axes: Axes, table: pl.DataFrame, objective: str) -> Line2D:
    """Draw the samples, the fit and the published points of one objective. Return its legend's entry."""
    samples = table.filter(objective=objective, kind="sample")
    fit = table.filter(objective=objective, kind="fit")
    published = table.filter(objective=objective, kind="published")
    colour, is_crowded = COLOURS[objective], len(samples) > CROWDED_SAMPLES

    dots: dict[str, Any] = {"color": colour, "marker": "o", "ls": "", "markersize": 2.4, "mew": 0}
    alpha = 0.2 if is_crowded else 1
    axes.plot(samples["trips_per_day"], samples[MEASURE], alpha=alpha, **dots, **curves.UNCLIPPED)
    halo = [withStroke(linewidth=2.2, foreground="white")] if is_crowded else []
    axes.plot(fit["trips_per_day"], fit[MEASURE], "--", color=colour, lw=0.9, zorder=4, path_effects=halo)
    marker = curves.PUBLISHED_MARKERS[objective]
    curves.draw_published(axes, published["trips_per_day"], published[MEASURE], BLACK, marker)
    return Line2D([], [], label=OBJECTIVE_NAMES[objective].capitalize(), **dots)


def _make_logarithmic(axes: Axes) -> None:
    """Make the x axis logarithmic, with a few labelled ticks however narrow its range is."""
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    if high > 100 * low:
        axes.xaxis.set_major_locator(LogLocator())
    elif high > 10 * low:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    else:
        axes.xaxis.set_major_locator(MaxNLocator(4))
    plain_numbers(axes.xaxis)


def _describe(fit: dict[str, Any]) -> str:
    """Return the caption's sentences on one row of `saturation_fit.csv`."""
    name = OBJECTIVE_NAMES[fit["objective"]].capitalize()
    if fit["n"] is None:
        return f" {name}: no fit ({fit['status']}). {fit['note']}"
    half = f"{about(fit['half_saturation_trips'])} ± {about(fit['half_saturation_trips_se'], 2)}"
    steepness = f"{about(fit['n'])} ± {about(fit['n_se'], 2)}"
    numbers = (
        f"half of the trips share at {half} a day, n = {steepness}, K = {fit['K']:.1e}, "
        f"RMS residual {fit['rms_residual_pct']:.1f} points."
    )
    return f" {name}: {numbers} {fit['note'] or ''}".rstrip()
