"""Fig. 3C: shared trips against the number of trips in a day."""

from typing import Any

import polars as pl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from shareability.common.wording import about
from shareability.figures import curves
from shareability.figures.panels import Panel
from shareability.figures.saving import LeftOut
from shareability.figures.style import BLACK, BLUE, OBJECTIVE_NAMES, ORANGE

NAME, TITLE, MEASURE = "fig3c", "Saturation", "shared_trips_pct"
COLOURS = {"max-trips": BLUE, "min-time": ORANGE}
# Many days give a cloud of samples, which would hide the fits and the other objective.
CROWDED_SAMPLES = 500
SWITCHED_OFF = LeftOut(NAME, TITLE, "The config sets saturation.enabled to false.")


def saturation_panel(
    samples: pl.DataFrame, fits: pl.DataFrame, fitted: pl.DataFrame, *, comparison: pl.DataFrame | None
) -> Panel | LeftOut:
    """From `saturation.csv`, `saturation_fit.csv` and `saturation_curve.csv`."""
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
        handles: list[Artist] = []
        for objective, colour in COLOURS.items():
            sample, fit, published = (
                table.filter(kind=kind, objective=objective).select("trips_per_day", MEASURE).get_columns()
                for kind in ("sample", "fit", "published")
            )
            label = OBJECTIVE_NAMES[objective].capitalize()
            dots: dict[str, Any] = {"color": colour, "marker": "o", "ls": "", "markersize": 2.4, "mew": 0}
            handles.append(Line2D([], [], label=label, **dots))
            crowded = len(sample[0]) > CROWDED_SAMPLES
            axes.plot(*sample, alpha=0.2 if crowded else 1, **dots, **curves.UNCLIPPED)
            halo = [withStroke(linewidth=2.2, foreground="white")] if crowded else []
            axes.plot(*fit, color=colour, linestyle="--", linewidth=0.9, zorder=4, path_effects=halo)
            curves.draw_published(
                axes, published[0], published[1], BLACK, curves.PUBLISHED_MARKERS[objective]
            )
        if not fitted.is_empty():
            handles.append(Line2D([], [], color=BLACK, linestyle="--", linewidth=0.9, label="Hill fit"))
        for objective, name in OBJECTIVE_NAMES.items() if comparison is not None else ():
            handles.append(curves.published_handle(f"Published, {name}", curves.PUBLISHED_MARKERS[objective]))
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        low, high = axes.get_xlim()
        if high > 4 * low:
            axes.xaxis.set_major_locator(LogLocator(subs=(1,) if high > 100 * low else (1, 3)))
            axes.xaxis.set_minor_formatter(NullFormatter())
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


def _describe(fit: dict[str, Any]) -> str:
    name = OBJECTIVE_NAMES[fit["objective"]].capitalize()
    if fit["n"] is None:
        return f" {name}: no fit ({fit['status']}). {fit['note']}"
    half, n = (f"{about(fit[key])} ± {about(fit[f'{key}_se'], 2)}" for key in ("half_saturation_trips", "n"))
    numbers = (
        f"half of the trips share at {half} a day, n = {n}, K = {fit['K']:.1e}, "
        f"RMS residual {fit['rms_residual_pct']:.1f} points."
    )
    return f" {name}: {numbers} {fit['note'] or ''}".rstrip()
