"""The scaling law of Tachet et al. (2017): the share of trips that can be shared, from four numbers.

This module imports nothing heavy, so that `shareability predict` answers at once.
"""

import math
from typing import NamedTuple

from shareability.checks import Check
from shareability.errors import InputError

# Below this, the law's two factors cancel to rounding noise and its series is the more exact.
SMALL_L = 1e-4
TESTED_DELAY_S = 300
"""The one delay at which the authors tested the law, by varying the trip rate."""
# On a day of Manhattan the law is 6 points too low at two minutes, and 59 at one.
SHORT_DELAY_S = 240


class Prediction(NamedTuple):
    """What the law says of one city at one delay."""

    l: float  # noqa: E741, the name that the law gives it
    """L = λ Δ³ v² / |Ω|, which has no unit."""
    shareable_pct: float


def predict_shareability(
    *, area_km2: float, speed_kmh: float, trips_per_hour: float, delay_s: float
) -> Prediction:
    """Estimate the share of trips that can be paired, for a city with no trip records."""
    for name, value, unit in (("area", area_km2, "km²"), ("speed", speed_kmh, "km/h")):
        if not 0 < value < math.inf:
            raise InputError(f"The {name} is {value:g} {unit}. Give a number above zero.")
    for name, value, unit in (("trip rate", trips_per_hour, "an hour"), ("delay", delay_s, "s")):
        if not 0 <= value < math.inf:
            raise InputError(f"The {name} is {value:g} {unit}. Give a number, zero or more.")
    delay_h = delay_s / 3600
    reach_km = speed_kmh * delay_h
    density = trips_per_hour * delay_h * reach_km * reach_km / area_km2
    if not math.isfinite(density):
        raise InputError(
            "These numbers make L too large to compute. Give km², km/h, trips an hour and seconds."
        )
    return Prediction(density, shareable_pct(density))


def shareable_pct(density: float) -> float:
    """Return the share of trips that the law predicts at L = `density`, in percent."""
    if density < SMALL_L:
        return 100 * density * (11 - 11 * density) / 6
    first = -math.expm1(-density)
    second = -math.expm1(-2 * density) - 2 * (density * math.exp(-2 * density))
    return 100 * (1 - first * second / (2 * density * density * density))


def about_delay(delay_s: float) -> list[Check]:
    """Warn where the law is known to fail."""
    if delay_s >= SHORT_DELAY_S:
        return []
    message = (
        f"The law was made for a delay of {TESTED_DELAY_S} s. At a minute or two it is far too low in real "
        f"cities, by up to 60 points, so at {delay_s:g} s take it as a floor. Measure it with `shareability "
        "match` on trip records."
    )
    return [Check.warning("short-delay", message)]
