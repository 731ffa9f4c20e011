"""What a live fleet earns and what it costs."""

from dataclasses import replace

import numpy as np

from shareability.checks import Check
from shareability.service.run import Run
from shareability.sharing.checks import check_missing_fares, count_missing_fares
from shareability.sharing.fares import trip_fares
from shareability.sharing.rules import FareRules
from shareability.travel.matrices import TravelTimes


def with_money(run: Run, times: TravelTimes, fares: FareRules) -> Run:
    """Add the revenue, the cost and the profit. A rider gets the discount only if the ride was shared."""
    requests, summary = run.requests(), run.summary()
    is_served, is_shared = requests["served"].to_numpy(), requests["shared"].fill_null(False).to_numpy()
    paid = trip_fares(run.trips, times, fares) * np.where(is_shared, 1 - fares.discount, 1)
    revenue = round(float(paid[is_served].sum()), 2)
    cost = round(fares.operating_cost(3600 * summary["driving_h"], summary["km"]), 2)
    note = Check.note(
        "unused-setting",
        f"In the live fleet's revenue, riders who shared pay {100 * fares.discount:g}% less. They do not "
        "choose by the fare there, so value of time, discomfort and fares.early do not bear on it. Its "
        "cost counts all driving, and not the time that cabs stand.",
    )
    missing = check_missing_fares(count_missing_fares(run.trips, fares), len(run.trips), fares)
    money = {"revenue": revenue, "cost": cost, "profit": round(revenue - cost, 2)}
    return replace(run, money=money, checks=[*run.checks, *missing, note])
