"""Write numbers for prose, with no more digits than they deserve and with a true minus sign."""

import math
from collections.abc import Callable, Sequence

import polars as pl

# Percentiles of fewer days would be numbers that no day had, so their range is given instead.
FEWEST_DAYS_FOR_PERCENTILES = 10


def about(value: float, digits: int = 3) -> str:
    """Write an estimate to `digits` significant figures."""
    if not value or not math.isfinite(value):
        return f"{abs(value):g}"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    if decimals > 7:
        return with_minus(f"{value:.{digits - 1}e}")
    written = f"{round(value, decimals):,.{max(decimals, 0)}f}"
    return with_minus(written.rstrip("0").removesuffix(".") if "." in written else written)


def fixed(value: float, decimals: int = 1) -> str:
    """Write a number with this many decimals, and never as a negative zero."""
    return with_minus(f"{value:z,.{decimals}f}")


def percent(value: float) -> str:
    """Write a percentage in whole points, or with a decimal if it is below 10% or would round to 100%."""
    if 99.95 <= value < 100:
        return "over 99.9%"
    needs_no_decimal = value in (0, 100) or 9.5 <= abs(value) < 99.5
    return f"{fixed(value, 0 if needs_no_decimal else 1)}%"


def with_minus(number: str) -> str:
    """Replace the hyphen of a negative number by a minus sign."""
    return number.replace("-", "−")


def count(number: int, noun: str) -> str:
    """Write a count with its noun, such as "1 day" or "1,200 cabs"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(phrases: Sequence[str]) -> str:
    """Join phrases as in "a, b and c"."""
    if len(phrases) < 2:
        return "".join(phrases)
    return f"{', '.join(phrases[:-1])} and {phrases[-1]}"


def duration(seconds: int) -> str:
    """Write an exact duration, in minutes if it is a whole number of them and otherwise in seconds."""
    return count(seconds // 60, "minute") if seconds and seconds % 60 == 0 else count(seconds, "second")


def mean_duration(seconds: float) -> str:
    """Write an estimated duration, in seconds below 90 s and otherwise in minutes."""
    return f"{seconds:.0f} s" if seconds < 90 else f"{about(seconds / 60, 2)} min"


def in_full(amount: float) -> str:
    """Write an amount of money or a mean count with all its whole digits, and with three at the least."""
    return fixed(amount, 0) if abs(amount) >= 100 else about(amount)


def mass(kg: float) -> str:
    """Write a mass of CO₂. It rests on one factor for all cabs, so it gets only two digits."""
    return f"{about(kg / 1000, 2)} t" if abs(kg) >= 1000 else f"{about(kg, 2)} kg"


def spread(daily: pl.Series, written: Callable[[float], str] = about, unit: str = "") -> str:
    """Return a sentence, with a leading space, on how a number varies by day. One day gives an empty text."""
    values = daily.drop_nulls().cast(pl.Float64)
    if len(values) < 2:
        return ""
    if len(values) < FEWEST_DAYS_FOR_PERCENTILES:
        days, quantiles = "By day", (0.0, 1.0)
    else:
        days, quantiles = "On the middle 80% of days", (0.1, 0.9)
    low, high = (written(values.quantile(quantile, "linear") or 0) for quantile in quantiles)
    if low == high:
        return f" {days}: always {low}{unit}."
    return f" {days}: {low} to {high}{unit}."
