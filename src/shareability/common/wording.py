"""Numbers as prose has them: no more digits than they deserve, and a true minus sign."""

import math
from collections.abc import Callable

import polars as pl


def about(value: float, digits: int = 3) -> str:
    """An estimate, to `digits` significant figures."""
    if not value or not math.isfinite(value):
        return f"{abs(value):g}"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    if decimals > 7:
        return with_minus(f"{value:.{digits - 1}e}")
    written = f"{round(value, decimals):,.{max(decimals, 0)}f}"
    return with_minus(written.rstrip("0").removesuffix(".") if "." in written else written)


def fixed(value: float, decimals: int = 1) -> str:
    """With that many decimals, and no sign on a zero."""
    return with_minus(f"{value:z,.{decimals}f}")


def percent(value: float) -> str:
    """In whole points, but never rounded to none or to all."""
    return f"{fixed(value, 0 if value in (0, 100) or 9.5 <= abs(value) < 99.5 else 1)}%"


def with_minus(number: str) -> str:
    """A minus sign in place of the hyphen."""
    return number.replace("-", "−")


def count(number: int, noun: str) -> str:
    """Such as "1 day" or "1,200 cabs"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def duration(seconds: int) -> str:
    """A setting, in minutes where that is exact."""
    return count(seconds // 60, "minute") if seconds and seconds % 60 == 0 else count(seconds, "second")


def mean_duration(seconds: float) -> str:
    """An estimate, in seconds or in tenths of minutes."""
    return f"{seconds:.0f} s" if seconds < 90 else f"{about(seconds / 60, 2)} min"


def mass(kg: float) -> str:
    """An estimate that rests on one factor for all cabs, and so has two digits."""
    return f"{about(kg / 1000, 2)} t" if abs(kg) >= 1000 else f"{about(kg, 2)} kg"


def spread(daily: pl.Series, written: Callable[[float], str] = about, unit: str = "") -> str:
    """How a figure varies from day to day, as a sentence to append. Nothing for a single day."""
    values = daily.drop_nulls().cast(pl.Float64)
    if len(values) < 2:
        return ""
    # Percentiles of a few days would be numbers that no day had.
    shares, days = ((0, 1), "By day") if len(values) < 10 else ((0.1, 0.9), "On the middle 80% of days")
    low, high = (written(values.quantile(share, "linear") or 0) for share in shares)
    return f" {days}: {f'always {low}' if low == high else f'{low} to {high}'}{unit}."
