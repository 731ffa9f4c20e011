"""The tables that compare scenarios."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from shareability.scenarios.intervals import PooledMeasure, pool_measure

COUNTS = ("trips", "shared_trips", "rides", "solo_s", "saved_s")
MONEY = ("revenue", "cost", "profit", "riders_gain")
DECIMALS = 4
_RUNS = pl.Schema(
    {
        "seed": pl.Int64(),
        "day": pl.String(),
        "partial": pl.Boolean(),
        "amount": pl.Float64(),
        "per": pl.Float64(),
    }
)
_RESULTS = pl.Schema(
    dict.fromkeys(("scenario", "measure"), pl.String())
    | dict.fromkeys(("value", "low", "high", "change", "change_low", "change_high"), pl.Float64())
    | {"interval_over": pl.String()}
)


@dataclass(frozen=True)
class DayRun:
    """What one scenario gave on one day with one seed."""

    scenario: str
    seed: int
    day: str
    is_partial: bool
    summary: Mapping[str, Any]
    """The `ChosenRides.summary` of its headline rides."""
    measures: Mapping[str, Sequence[float | None]]
    """By name, the amount of each of the questions' measures and what it is taken per."""

    def all_measures(self) -> dict[str, Sequence[float | None]]:
        """Return the measures of sharing, and then those of the questions."""
        trips, shared, rides, solo_s, saved_s = (self.summary[name] for name in COUNTS)
        return {
            "saved_time_pct": (100 * saved_s, solo_s),
            "shared_trips_pct": (100 * shared, trips),
            "saved_trips_pct": (100 * (shared - rides), trips),
            "trips_per_day": (trips, None),
            **{f"{name}_per_day": (self.summary[name], None) for name in MONEY if name in self.summary},
            **self.measures,
        }


def tabulate_runs(runs: Sequence[DayRun], varied: pl.DataFrame) -> pl.DataFrame:
    """Return a row for each scenario, seed and day. `varied` has each `scenario` with its varied keys."""
    rows = [
        {"scenario": run.scenario, "seed": run.seed, "day": run.day}
        | {name: run.summary[name] for name in COUNTS}
        | {"partial": run.is_partial}
        for run in runs
    ]
    return varied.join(pl.DataFrame(rows), on="scenario", maintain_order="right")


def compare_scenarios(runs: Sequence[DayRun], varied: pl.DataFrame) -> pl.DataFrame:
    """Return a row for each scenario and measure, with its interval and its change against the first."""
    pooled = {name: _pool([run for run in runs if run.scenario == name]) for name in varied["scenario"]}
    first, rows = next(iter(pooled.values())), []
    for scenario, measures in pooled.items():
        for name, measure in measures.items():
            change = measure.change_from(first.get(name, PooledMeasure(None)))
            rows.append((scenario, name, *measure.interval(), *change, measure.unit))
    results = pl.DataFrame(rows, _RESULTS, orient="row")
    # Adding zero turns a rounded −0.0 into 0.0.
    results = results.with_columns(pl.col(pl.Float64).round(DECIMALS) + 0.0)
    return varied.join(results, on="scenario", maintain_order="right")


def _pool(runs: Sequence[DayRun]) -> dict[str, PooledMeasure]:
    measured = [run.all_measures() for run in runs]
    pooled = {}
    for name in dict.fromkeys(name for measures in measured for name in measures):
        # Some questions are not asked of partial days, so only a whole day can lack a measure.
        rows = [
            (run.seed, run.day, run.is_partial, *measures.get(name, (None, None)))
            for run, measures in zip(runs, measured, strict=True)
            if name in measures or not run.is_partial
        ]
        pooled[name] = pool_measure(pl.DataFrame(rows, _RUNS, orient="row"))
    return pooled
