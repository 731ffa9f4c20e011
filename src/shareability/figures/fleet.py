"""The minimum fleet, and its day."""

from collections.abc import Iterator

import polars as pl
from matplotlib.axes import Axes

from shareability.common.wording import with_minus
from shareability.figures.captions import in_brackets
from shareability.figures.layout import by_panel, charts, hour_axis, legend_below
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import BLUE, LIGHT_GREY, VERMILION
from shareability.results import Results


def draw(results: Results) -> Iterator[CaptionedFigure | LeftOut]:
    """Yield the figure of a study."""
    yield fleet_figure(results.table("fleet"), results.table("fleet_by_time"), setting=results.setting)


def fleet_figure(fleet: pl.DataFrame, profile: pl.DataFrame, *, setting: str = "") -> CaptionedFigure:
    """Draw `fleet.csv` and `fleet_by_time.csv`."""
    figure, (cabs, day) = charts(2, 3, height=3.0)
    draw_cabs(cabs, fleet)
    draw_day(day, profile)
    caption = (
        f"(A) The fewest cabs that serve the day that needs the most, without pooling and with it"
        f"{in_brackets(setting)}. "
        "The paper's rule shrinks the fleet in proportion to the number of rides. (B) The cabs of the mean "
        "day that are between their first pickup and their last drop-off, and those that carry "
        "passengers. Each day starts with empty streets."
    )
    return CaptionedFigure(
        "fleet", "The minimum fleet", caption, figure, by_panel({"A": fleet, "B": profile})
    )


def draw_cabs(axes: Axes, fleet: pl.DataFrame) -> None:
    """Draw the fleets without and with pooling as bars, beside the paper's estimate."""
    alone, pooled = fleet.iter_rows(named=True)
    by_papers_rule = alone["cabs_worst_day"] * pooled["rides"] / alone["rides"]
    cabs = [alone["cabs_worst_day"], pooled["cabs_worst_day"], by_papers_rule]
    names = ["No pooling", "Pooling", "Pooling, by the\npaper's rule"]
    bars = axes.bar(names, cabs, width=0.65, color=[BLUE, VERMILION, LIGHT_GREY])
    labels = [f"{cabs[0]:,.0f}"]
    for count in cabs[1:]:
        change = with_minus(f"{100 * (count / cabs[0] - 1):+z.0f}%")
        labels.append(f"{count:,.0f}\n{change}")
    axes.bar_label(bars, labels, padding=2, size=7)
    axes.grid(visible=False)
    axes.set(ylabel="Minimum fleet (cabs)", ylim=(0, 1.2 * max(cabs)))
    axes.yaxis.set_major_formatter("{x:,g}")


def draw_day(axes: Axes, profile: pl.DataFrame) -> None:
    """Draw how many cabs are in service, and how many have riders, through the day."""
    for is_pooled, colour, name in ((False, BLUE, "No pooling"), (True, VERMILION, "Pooling")):
        rows = profile.filter(pooled=is_pooled)
        axes.plot(rows["minute"] / 60, rows["in_service"], color=colour, label=f"{name}: in service")
        axes.plot(
            rows["minute"] / 60, rows["occupied"], color=colour, lw=0.7, ls="--", label=f"{name}: occupied"
        )
    hour_axis(axes)
    axes.set(ylabel="Cabs", ylim=(0, None))
    axes.yaxis.set_major_formatter("{x:,g}")
    legend_below(axes)
