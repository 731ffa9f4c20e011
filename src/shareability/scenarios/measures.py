"""What the measures of scenarios are called in figures and in the report."""

import re

import polars as pl

LEADING_MEASURES = {
    "saved_time_pct": "Driving time saved (%)",
    "shared_trips_pct": "Trips shared (%)",
    "saved_km_per_day": "Kilometres saved a day",
    "mean_delay_s": "Delay of those who share (s)",
    "cabs_pooled_per_day": "Fewest cabs, mean day",
    "profit_per_day": "Profit a day",
    "live_served_pct": "Live: requests served (%)",
    "live_served_solo_pct": "Live: trip time served (%)",
    "live_late_pct": "Live: riders late (%)",
    "live_profit_per_day": "Live: profit a day",
    r"live_capacity_(\d+)_cabs": r"Live: cabs needed, capacity \1",
    r"live_(\d+)x(\d+)_served_pct": r"Served by \1 cabs of \2 (%)",
    r"live_(\d+)x(\d+)_served_solo_pct": r"Time served by \1 cabs of \2 (%)",
}
"""The titles of the measures that are shown, in their order, by a pattern of their names."""
MOST_LEADING_MEASURES = 12


def leading_measures(table: pl.DataFrame) -> dict[str, str]:
    """Return the title of each leading measure that has a value in a table of scenarios."""
    present = table.drop_nulls("value")["measure"].unique(maintain_order=True)
    titles = {}
    for pattern, title in LEADING_MEASURES.items():
        for name in present:
            if found := re.fullmatch(pattern, name):
                titles[name] = found.expand(title)
    return dict(list(titles.items())[:MOST_LEADING_MEASURES])


def describe_intervals(table: pl.DataFrame) -> str:
    """Say in a sentence what the intervals of a table of scenarios cover."""
    units = table.filter(measure="saved_time_pct")["interval_over"].drop_nulls().unique().sort().to_list()
    if not units:
        return "There are no intervals, because these take at least three whole days or three seeds."
    if units == ["seeds"]:
        return (
            "The 95% intervals are over the seeds, because there are fewer than three whole days. They "
            "cover the random draws, but not how days differ, nor the error of the model."
        )
    over = (
        "the whole days" if units == ["days"] else "the whole days, or over the seeds where days are too few"
    )
    return f"The 95% intervals are over {over}. They cover how days differ, but not the error of the model."


def ranked_changes(table: pl.DataFrame) -> tuple[float | None, pl.DataFrame]:
    """Return the first scenario's saved time, and the other scenarios' rows with the largest change first."""
    saved = table.filter(measure="saved_time_pct")
    ranked = saved.slice(1).sort(
        pl.col("change").abs(), descending=True, nulls_last=True, maintain_order=True
    )
    return saved["value"][0], ranked
