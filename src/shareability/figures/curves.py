"""What the charts of sharing have in common."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import polars as pl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from shareability.common.wording import FEWEST_DAYS_FOR_PERCENTILES
from shareability.figures.models import MODEL_STYLES
from shareability.figures.style import BLACK, GREY, MODEL_NAMES, OBJECTIVE_NAMES

OBJECTIVE_LINES: dict[str, Literal["-", "--"]] = {"max-trips": "-", "min-time": "--"}
PUBLISHED_MARKERS = {"max-trips": "o", "min-time": "^"}
AXIS_NAMES = {
    "shared_trips_pct": "Shared trips (%)",
    "saved_time_pct": "Saved travel time (%)",
    "saved_trips_pct": "Saved trips (%)",
}
THRESHOLD_S = 150
# Markers on an axis are drawn whole. The layout must ignore them, as it misplaces a line with no points.
UNCLIPPED: dict[str, Any] = {"clip_on": False, "in_layout": False}


class PlottedCurve(NamedTuple):
    """The rows of one model, k and objective, by delay."""

    model: str
    k: int
    objective: str
    rows: pl.DataFrame

    @property
    def colour(self) -> str:
        """The colour of this model at this k."""
        return str(MODEL_STYLES[self.model].colours[self.k - 2])

    @property
    def label(self) -> str:
        """The curve's name in a legend."""
        return f"{MODEL_NAMES[self.model]}, k = {self.k}"


def with_range_of_few_days(pooled: pl.DataFrame, by_day: pl.DataFrame | None = None) -> pl.DataFrame:
    """Replace the percentiles `_low` and `_high` of fewer than ten days by the range of those days.

    No day had those percentiles. Without a table `by_day`, they are removed, and the chart has no bands.
    """
    if pooled.is_empty() or _whole_days(pooled) >= FEWEST_DAYS_FOR_PERCENTILES:
        return pooled
    ends = [f"{measure}_{end}" for measure in AXIS_NAMES for end in ("low", "high")]
    if by_day is None:
        return pooled.with_columns(pl.lit(None, pl.Float64).alias(end) for end in ends)
    # Tables of format 1 do not mark partial days.
    whole_days = by_day.filter(partial=False) if "partial" in by_day.columns else by_day
    keys = ["model", "k", "objective", "delay_s"]
    measures = pl.col(list(AXIS_NAMES))
    ranges = whole_days.group_by(keys).agg(
        measures.min().name.suffix("_low"), measures.max().name.suffix("_high")
    )
    return pooled.drop(ends).join(ranges, on=keys, how="left", maintain_order="left")


def _whole_days(table: pl.DataFrame) -> int:
    # Tables of format 1 do not tell whole days from others.
    return int(table["whole_days" if "whole_days" in table.columns else "days"].drop_nulls()[0])


def chart_table(sharing: pl.DataFrame, measure: str, comparison: pl.DataFrame | None) -> pl.DataFrame:
    """Return the columns that a chart of `measure` draws, with the published values where there are any."""
    keys = ["model", "k", "objective", "delay_s"]
    table = sharing.drop_nulls(measure).select(
        *keys,
        # Tables of format 1 have `days`, but not `whole_days`.
        pl.col("^(whole_)?days$"),
        "window_s",
        "step_s",
        measure,
        f"{measure}_low",
        f"{measure}_high",
        # Pairs are matched exactly, and the bound is on the objective's own measure.
        upper_bound_pct=pl.when(pl.col("k") > 2).then("upper_bound_pct"),
    )
    if comparison is None:
        return table.with_columns(published_pct=pl.lit(None, pl.Float64))
    points = comparison.filter(pl.col("source").is_in(["Fig. 3B", "Fig. 3D", "Fig. 3E"]), measure=measure)
    points = points.select(*keys, published_pct="published").join(
        table, on=["model", "k", "objective"], how="semi"
    )
    return table.join(points, on=keys, how="full", coalesce=True)


def curves_of(table: pl.DataFrame) -> list[PlottedCurve]:
    """Split the table into its curves, in the order of their legend."""
    ordered = in_order(table).partition_by("model", "k", "objective", maintain_order=True)
    return [PlottedCurve(rows["model"][0], rows["k"][0], rows["objective"][0], rows) for rows in ordered]


def in_order(table: pl.DataFrame) -> pl.DataFrame:
    """Sort the rows by model, in the paper's order, and then by k, objective and delay."""
    return table.sort(pl.col("model").cast(pl.Enum(list(MODEL_NAMES))), "k", "objective", "delay_s")


def draw_measure(axes: Axes, rows: pl.DataFrame, x: str, measure: str, colour: str, line: str = "-") -> None:
    """Draw a line through the computed points, over a band for the spread between days."""
    rows = rows.drop_nulls(measure)
    band = rows.drop_nulls(f"{measure}_low")
    axes.fill_between(band[x], band[f"{measure}_low"], band[f"{measure}_high"], color=colour, alpha=0.2, lw=0)
    axes.plot(rows[x], rows[measure], color=colour, linestyle=line, marker="o", markersize=1.8, **UNCLIPPED)


def draw_published(axes: Axes, x: pl.Series, percent: pl.Series, colour: str, marker: str = "o") -> None:
    """Draw published points as open markers, through which our own points show."""
    axes.plot(
        x, percent, marker, color=colour, fillstyle="none", markersize=4.2, markeredgewidth=0.6, **UNCLIPPED
    )


def draw_by_k(axes: Axes, table: pl.DataFrame, measure: str) -> list[Artist]:
    """Draw one objective's curves, with upper bounds where k is above 2. Return the legend's entries."""
    handles: list[Artist] = []
    for curve in curves_of(table):
        draw_measure(axes, curve.rows, "delay_s", measure, curve.colour)
        draw_published(axes, curve.rows["delay_s"], curve.rows["published_pct"], curve.colour)
        handles.append(Line2D([], [], color=curve.colour, label=curve.label))
        bounded = curve.rows.drop_nulls("upper_bound_pct")
        if not bounded.is_empty():
            axes.plot(bounded["delay_s"], bounded["upper_bound_pct"], "-._", color=curve.colour, lw=0.7)
    if table["upper_bound_pct"].count():
        handles.append(Line2D([], [], color=GREY, linewidth=0.7, linestyle="-.", label="Upper bound"))
    if table["published_pct"].count():
        handles.append(published_handle("Published"))
    if threshold_remark(table):
        axes.axvline(THRESHOLD_S, color=GREY, linestyle=":", linewidth=0.8)
    return handles


def published_handle(label: str, marker: str = "o") -> Line2D:
    """Return the legend's entry for published points."""
    return Line2D(
        [],
        [],
        linestyle="",
        marker=marker,
        color=BLACK,
        fillstyle="none",
        markersize=4.2,
        mew=0.6,
        label=label,
    )


def published_handles() -> list[Line2D]:
    """Return the legend's entries for the published points of both objectives."""
    return [
        published_handle(f"Published, {OBJECTIVE_NAMES[objective]}", marker)
        for objective, marker in PUBLISHED_MARKERS.items()
    ]


def finish(
    axes: Axes, x_label: str, measure: str, handles: Sequence[Artist], top: float | None = None
) -> None:
    """Label the axes, start them at zero, and put the legend below, where no curve can run into it."""
    # Curves that were on the axes before keep their room and their entries.
    axes.autoscale()
    legend = axes.get_legend()
    earlier = legend.legend_handles if legend else []
    by_label = {handle.get_label(): handle for handle in [*earlier, *handles] if handle}
    axes.set(xlabel=x_label, ylabel=AXIS_NAMES[measure], ylim=(0, top or max(axes.get_ylim()[1], 1)))
    if axes.get_xscale() == "linear":
        axes.set_xlim(0, max(axes.get_xlim()[1], 1))
    axes.grid(True, axis="y")
    axes.legend(
        handles=list(by_label.values()),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.4,
        ncols=2,
        columnspacing=1.2,
    )


def remarks(table: pl.DataFrame, comparison: pl.DataFrame | None) -> str:
    """Return the sentences of a caption that explain the chart's models, bounds, bands and markers."""
    sentences = ""
    models_with_window = table.drop_nulls("window_s").unique("model", keep="first", maintain_order=True)
    for row in models_with_window.iter_rows(named=True):
        style = MODEL_STYLES[row["model"]]
        sentences += f" {style.title} has {style.knows.format(**row)}."
    if table["upper_bound_pct"].count():
        sentences += " For rides of three or more, no choice of rides can pass the dash-dotted upper bound."
    sentences += spread_remark(table)
    if table["published_pct"].count():
        sentences += published_remark(comparison)
    return sentences


def threshold_remark(table: pl.DataFrame) -> str:
    """Explain the dotted line, which is drawn if there are rides of three at delays that reach it."""
    words = f" The dotted line marks {THRESHOLD_S} s, where the paper finds that k = 3 starts to pay."
    return words if ((table["delay_s"] >= THRESHOLD_S) & (table["k"] == 3)).any() else ""


def spread_remark(table: pl.DataFrame) -> str:
    """Explain the bands, which are drawn if there are several days."""
    days = _whole_days(table)
    has_bands = any(column.count() for column in table.select("^.*_low$"))
    if days < 2 or not has_bands:
        return ""
    if days < FEWEST_DAYS_FOR_PERCENTILES:
        return f" Bands span the range of the {days} days."
    return f" Bands span the middle 80% of the {days} days."


def published_remark(comparison: pl.DataFrame | None) -> str:
    """Explain the open markers, and what agreement with the published points is worth."""
    return "" if comparison is None else f" Open markers are the published points. {comparison['basis'][0]}"
