"""The report's words on the fewest cabs that serve every trip."""

from typing import Any

import polars as pl

from shareability.common.wording import count, duration, in_full, percent
from shareability.report.answers import SectionText
from shareability.report.scope import long_date
from shareability.results import Results


def words(results: Results) -> SectionText:
    """Say how many cabs the day that needs the most takes, and explain the section's other numbers."""
    alone, pooled = largest_fleets(results)
    mean_alone, mean_pooled = results.table("fleet").iter_rows(named=True)
    has_several_days = results.table("fleet_by_day").filter(partial=False)["day"].n_unique() > 1
    when = "On the day that needs the most, the" if has_several_days else "The day's"
    sentences = [
        f"{when} trips take {count(pooled['cabs'], 'cab')} with pooling, in place of {alone['cabs']:,} "
        f"without it: {fewer(alone['cabs'], pooled['cabs'])}."
    ]
    if has_several_days:
        sentences += [
            _which_days(str(alone["day"]), str(pooled["day"])),
            f"The mean day takes {in_full(mean_pooled['cabs'])} with pooling and "
            f"{in_full(mean_alone['cabs'])} without it, but a fleet of that size would fall short on the "
            "busier days.",
        ]
    sentences += [
        "These cabs know all rides in advance and are on time for each. The rides are joined into the fewest "
        f"stints, in which a cab has at most {duration(results.config.fleet.longest_gap_s)} between two. A "
        "cab may then rest and drive another stint, and still counts once.",
        "The paper's rule shrinks the fleet with the number of rides, which here would mean "
        f"{fewer(mean_alone['rides'], mean_pooled['rides'])}. But a shared ride keeps its cab longer than "
        "one trip.",
        f"Cabs are empty for {percent(mean_alone['empty_driving_pct'] or 0)} of their driving time without "
        f"pooling and {percent(mean_pooled['empty_driving_pct'] or 0)} with it. Empty driving is not "
        "minimised.",
    ]
    details = {"The mean day" if has_several_days else "More about the day": results.table("fleet_summary")}
    return SectionText(sentences, _side_by_side(alone, pooled), details)


def largest_fleets(results: Results) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the rows of `fleet_by_day.csv` with the most cabs, without pooling and with it."""
    days = results.table("fleet_by_day").filter(partial=False)
    most_first = days.sort("cabs", "day", descending=[True, False])
    alone = most_first.filter(pooled=False).row(0, named=True)
    return alone, most_first.filter(pooled=True).row(0, named=True)


def fewer(before: float, after: float) -> str:
    """Return the change in a count in words, such as "26% fewer"."""
    if after == before:
        return "no fewer"
    return f"{percent(100 * abs(after - before) / before)} {'more' if after > before else 'fewer'}"


def _which_days(day_alone: str, day_pooled: str) -> str:
    if day_alone == day_pooled:
        return f"That day is {long_date(day_alone)}."
    return f"That day is {long_date(day_pooled)} with pooling, and {long_date(day_alone)} without it."


def _side_by_side(alone: dict[str, Any], pooled: dict[str, Any]) -> pl.DataFrame:
    rows = [(measure, alone[measure], pooled[measure]) for measure in ("cabs", "peak_occupied", "rides")]
    table = pl.DataFrame(rows, ["measure", "alone", "pooled"], orient="row")
    return table.with_columns(change_pct=(100 * (pl.col("pooled") / pl.col("alone") - 1)).fill_nan(None))
