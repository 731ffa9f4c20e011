"""Checks on the fares of the trips, and on the rides that were chosen."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.sharing.fares import recorded_fares
from shareability.sharing.rules import FareRules


def count_missing_fares(trips: pl.DataFrame, fares: FareRules | None) -> int:
    """Count the trips that should pay their recorded fare, and have none."""
    return int(np.isnan(recorded_fares(trips)).sum()) if fares and fares.recorded else 0


def check_missing_fares(missing: int, trip_count: int, fares: FareRules | None) -> list[Check]:
    """Say what became of the trips that `count_missing_fares` counted."""
    if not (missing and fares):
        return []
    found = f"{missing:,} of {trip_count:,} trips have no recorded fare above zero"
    if fares.has_tariff:
        return [Check.note("missing-fares", f"{found}, so they pay the tariff.")]
    message = (
        f"{found}. They count as paying nothing, so no discount draws them into sharing and the revenue is "
        "too low. To let them pay a tariff, give one in fares.per_minute, fares.per_km or fares.base, and "
        "name the column of fares in trips.columns.fare."
    )
    is_few = missing < 0.01 * trip_count
    return [Check.note("missing-fares", message) if is_few else Check.warning("missing-fares", message)]


def check_omitted_links(summaries: Iterable[Mapping[str, Any]]) -> list[Check]:
    """Warn of each setting at which, by its `ChosenRides.summary`, the links did not all fit in memory."""
    settings = {(row["model"], row["k"], row["delay_s"]) for row in summaries if row.get("omitted_links")}
    return [
        Check.warning(
            "omitted-links",
            f"In the {model.capitalize()} model at k = {k} and a delay of {delay_s} s, the links did not fit "
            "in memory, so rides were chosen among the promising ones. The count of links and the upper "
            "bound still hold for all of them. With more memory, the rides could save a little more.",
        )
        for model, k, delay_s in sorted(settings)
    ]
