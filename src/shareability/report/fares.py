"""Which discount pays, in plain words, with the assumptions behind the answer."""

from typing import Any

import polars as pl

from shareability.common.wording import fixed, in_full
from shareability.report.answers import SectionText
from shareability.results import Results

_RIDES = {
    "min-time": "the rides that save the most driving",
    "max-profit": "only the rides that earn the most",
}


def discounts(results: Results) -> SectionText:
    """Name the discount that saves the most driving and earns no less than going without pooling."""
    table, rules = results.table("fares"), results.config.headline_rules(with_fares=True)
    assert rules.fares
    saving = table.filter(pl.col("saved_time_pct") > 0).sort("saved_time_pct", "profit", descending=True)
    paying = saving.filter(pl.col("profit_change") >= 0)
    if saving.is_empty():
        sentences = ["At none of the discounts that were tried do riders accept a ride that saves driving."]
    elif paying.is_empty():
        sentences = ["Every discount that was tried and saves driving earns less than going without pooling."]
    else:
        best = paying.row(0, named=True)
        sentences = [
            f"A discount of {_discount(best)} saves the most driving without losing money: "
            f"{fixed(best['saved_time_pct'])}%, if the operator offers {_RIDES[best['objective']]}.",
            f"The profit is then {in_full(best['profit'])} a day, against {in_full(best['profit_alone'])} "
            f"without pooling, and the riders gain {in_full(best['riders_gain'])}.",
            "Losing money here means earning less than without pooling.",
        ]
    if len(saving) and saving["profit_change"][0] < 0:
        most = saving.row(0, named=True)
        sentences.append(
            f"The most that any of them saves is {fixed(most['saved_time_pct'])}%, at {_discount(most)} "
            f"with {_RIDES[most['objective']]}. "
            f"That lowers the profit by {in_full(-most['profit_change'])} a day, "
            f"to {in_full(most['profit'])}."
        )
    if not rules.fares.has_costs:
        sentences.append(
            "With no costs, saved driving earns nothing. Set fares.cost_per_hour or fares.cost_per_km."
        )
    sentences += [
        f"The setting is {rules.in_words(with_choice=False)}. {rules.fares.assumptions()}",
        "These are assumptions, not measurements of these riders. Demand stays as recorded, and empty "
        "driving costs nothing.",
    ]
    if results.config.fares.sweep_only:
        sentences.append("The other sections leave fares out of the riders' choice.")
    shown = table.select(
        pl.format("{}%", (100 * pl.col("discount")).round(1)).str.replace(r"\.0%", "%").alias("discount"),
        *("objective", "shared_trips_pct", "saved_time_pct", "revenue", "cost", "profit", "riders_gain"),
    )
    return SectionText(sentences, shown)


def _discount(row: dict[str, Any]) -> str:
    return f"{100 * row['discount']:g}%"
