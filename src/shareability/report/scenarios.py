"""What the report says of the scenarios, and of how much the assumptions matter."""

from collections.abc import Callable
from typing import Any

import polars as pl

from shareability.common.wording import about, count, fixed, in_full
from shareability.report.answers import SectionText
from shareability.results import Results
from shareability.scenarios.measures import describe_intervals, leading_measures, ranked_changes

CHANGE_HEADING = "Change in time saved (points)"


def scenarios(results: Results) -> SectionText:
    """Name the scenarios that save the most and the least, and table the leading measures of all."""
    table, runs = results.table("scenarios"), results.table("scenario_runs")
    saved = table.filter(measure="saved_time_pct").drop_nulls("value")
    if saved.is_empty():
        return SectionText(["The trips take no time, so none can be saved."])
    least, most = (saved.sort("value", maintain_order=True).row(place, named=True) for place in (0, -1))
    if len(saved) == 1:
        sentences = [f"Over all seeds, pooling saves {_with_interval(most)} percent of the driving time."]
    elif least["value"] == most["value"]:
        sentences = [
            f"Every scenario saves {fixed(most['value'])}% of the driving time.{_what_differs(table)}"
        ]
    else:
        sentences = [
            f"The scenario “{most['scenario']}” saves the most driving time, {fixed(most['value'])}%, and "
            f"“{least['scenario']}” the least, {fixed(least['value'])}%.",
            f"Changes are measured against “{table['scenario'][0]}”. Where the days are the same they are "
            f"compared day by day and seed by seed, so a change can be certain even if two intervals "
            f"overlap.",
        ]
    sentences.append(
        f"The runs cover {count(runs['day'].n_unique(), 'day')} with "
        f"{count(runs['seed'].n_unique(), 'seed')}. {describe_intervals(table)}"
    )
    return SectionText(sentences, _side_by_side(table))


def sensitivity(results: Results) -> SectionText:
    """Name the assumption that moves the saving most, and table all of them in that order."""
    table = results.table("sensitivity")
    as_configured, ranked = ranked_changes(table)
    if as_configured is None:
        return SectionText(["The trips take no time, so none can be saved."])
    largest, values = ranked.row(0, named=True), [as_configured, *ranked["value"]]
    sentences = [
        f"When one assumption at a time is changed, pooling saves between {fixed(min(values))}% and "
        f"{fixed(max(values))}% of the driving time, against {fixed(as_configured)}% as configured.",
        f"“{largest['scenario']}” matters most: the saving becomes {fixed(largest['value'])}%.",
    ]
    order = pl.DataFrame({"scenario": [table["scenario"][0], *ranked["scenario"]]})
    return SectionText(
        sentences, _side_by_side(order.join(table, on="scenario", maintain_order="left_right"))
    )


def _what_differs(table: pl.DataFrame) -> str:
    """Give the range of the first leading measure in which the scenarios differ, if there is one."""
    for measure, title in leading_measures(table).items():
        rows = table.filter(measure=measure).drop_nulls("value").sort("value", maintain_order=True)
        least, most = rows.row(0, named=True), rows.row(-1, named=True)
        if least["value"] != most["value"]:
            write = _writer_of(measure)
            return (
                f" “{title}” runs from {write(least['value'])} in “{least['scenario']}” to "
                f"{write(most['value'])} in “{most['scenario']}”."
            )
    return ""


def _writer_of(measure: str) -> Callable[[float], str]:
    if measure.endswith("_pct"):
        return fixed
    return in_full if "profit" in measure or "cabs" in measure else about


def _side_by_side(table: pl.DataFrame) -> pl.DataFrame:
    """Return a row for each scenario, and a column for each leading measure with its interval."""
    measures, rows = leading_measures(table), []
    for place, ((scenario,), own) in enumerate(table.group_by("scenario", maintain_order=True)):
        by_name = {row["measure"]: row for row in own.iter_rows(named=True)}
        cells = {"scenario": scenario}
        for name, title in measures.items():
            cells[title] = _with_interval(by_name[name]) if name in by_name else ""
            if name == "saved_time_pct":
                cells[CHANGE_HEADING] = _with_interval(by_name[name], "change") if place else ""
        rows.append(cells)
    return pl.DataFrame(rows)


def _with_interval(row: dict[str, Any], column: str = "value") -> str:
    """Write a number, and its interval in brackets."""
    prefix = "" if column == "value" else f"{column}_"
    value, low, high = row[column], row[f"{prefix}low"], row[f"{prefix}high"]
    write = _writer_of(row["measure"])
    if value is None:
        return ""
    return write(value) if low is None else f"{write(value)} ({write(low)} to {write(high)})"
