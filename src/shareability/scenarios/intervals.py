"""A measure's value over all days and seeds, its 95% interval, and its change against another scenario.

The whole days are the sample, each averaged over the seeds. With too few of them, the seeds are the sample.
The interval is Student's t. For a ratio of sums it is that of the ratio estimator (Cochran, Sampling
Techniques, 1977, chapter 6). Neither covers the error of the model.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import polars as pl

FEWEST_UNITS = 3
CONFIDENCE = 0.95
SampleUnit = Literal["days", "seeds"]
_COLUMNS: dict[SampleUnit, str] = {"days": "day", "seeds": "seed"}


class Interval(NamedTuple):
    """A number, with its bounds if it has an interval."""

    value: float | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class PooledMeasure:
    """One scenario's value of one measure, and how its days or seeds scatter around that."""

    value: float | None
    unit: SampleUnit | None = None
    """What the interval is over, if there is one."""
    deviations: dict[object, float] | None = None
    """By day or by seed, how far it pulls the value. They sum to zero."""

    def interval(self) -> Interval:
        """Return the value with its interval."""
        if self.value is None or self.deviations is None:
            return Interval(self.value)
        return _around(self.value, [list(self.deviations.values())])

    def change_from(self, first: "PooledMeasure") -> Interval:
        """Return the change against `first`. It is paired by day or by seed if both have the same ones."""
        if self.value is None or first.value is None:
            return Interval()
        change = self.value - first.value
        if self.deviations is None or first.deviations is None or self.unit != first.unit:
            return Interval(change)
        if self.deviations.keys() != first.deviations.keys():
            return _around(change, [list(self.deviations.values()), list(first.deviations.values())])
        return _around(change, [[own - first.deviations[unit] for unit, own in self.deviations.items()]])


def pool_measure(runs: pl.DataFrame) -> PooledMeasure:
    """Pool one scenario's runs. Each is a row with `seed`, `day`, `partial`, `amount` and `per`.

    A run that could not give the measure has no `amount`. Then there is no value, as leaving out just those
    runs would bias it.
    """
    if runs["per"].null_count() == len(runs):
        runs = runs.filter(partial=False).with_columns(per=pl.lit(1.0))
    if runs["amount"].has_nulls() or not runs["per"].sum():
        return PooledMeasure(None)
    value = float(runs["amount"].sum()) / float(runs["per"].sum())
    samples: dict[SampleUnit, pl.DataFrame] = {"days": runs.filter(partial=False), "seeds": runs}
    for unit, rows in samples.items():
        sums = rows.group_by(_COLUMNS[unit], maintain_order=True).agg(pl.col("amount", "per").sum())
        if len(sums) >= FEWEST_UNITS and sums["per"].sum():
            amount, per = pl.col("amount"), pl.col("per")
            deviation = (amount - per * amount.sum() / per.sum()) / per.mean()
            return PooledMeasure(value, unit, dict(sums.select(_COLUMNS[unit], deviation).iter_rows()))
    return PooledMeasure(value)


def _around(value: float, samples: list[list[float]]) -> Interval:
    """Return the interval from independent samples of deviations. For two, it is Welch's."""
    from scipy.special import stdtrit

    variances = [sum(each**2 for each in sample) / (len(sample) - 1) / len(sample) for sample in samples]
    variance = sum(variances)
    if variance < 1e-24:
        return Interval(value, value, value)
    freedom = variance**2 / sum(
        own**2 / (len(sample) - 1) for own, sample in zip(variances, samples, strict=True)
    )
    margin = float(stdtrit(freedom, (1 + CONFIDENCE) / 2)) * math.sqrt(variance)
    return Interval(value, value - margin, value + margin)
