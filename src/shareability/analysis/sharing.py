"""Pool the results of single days by their counts of trips and seconds, never by averaging percentages."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from operator import attrgetter, itemgetter
from typing import Any

import polars as pl

from shareability.analysis.days import mark_partial
from shareability.sharing.measures import MEASURES, with_measures
from shareability.sharing.rules import MODELS, SharingRules

SETTING = ("model", "k", "objective", "delay_s", "window_s", "step_s")
COUNTS = ("trips", "links", "rides", "shared_trips", "saved_s", "solo_s", "upper_bound")
_DAILY = pl.Schema(
    dict.fromkeys(("day", *SETTING, *COUNTS), pl.Int64())
    | {
        "day": pl.String(),
        "model": pl.Enum(MODELS),
        "objective": pl.String(),
        "certified": pl.Boolean(),
    }
)


def by_day(
    summaries: Iterable[Mapping[str, Any]],
    settings: Sequence[SharingRules],
    partial_dates: Collection[str] = (),
) -> pl.DataFrame:
    """Return a row for each day, objective and one of `settings`.

    Each of `summaries` is a `ChosenRides.summary` with its `day` added.
    """
    keys = [key for key in SETTING if key != "objective"]
    wanted = set(map(attrgetter(*keys), settings))
    rows = [row for row in summaries if itemgetter(*keys)(row) in wanted]
    daily = with_measures(pl.DataFrame(rows, schema=_DAILY))
    return mark_partial(daily, partial_dates).sort(*SETTING, "day")


def pool_days(daily: pl.DataFrame) -> pl.DataFrame:
    """Return a row for each setting.

    The columns that end in `_low` and `_high` are the 10th and 90th percentiles of the whole days.
    """
    is_whole = ~pl.col("partial")
    per_day = {
        "whole_days": is_whole.sum(),
        "trips_per_day": pl.col("trips").filter(is_whole).mean().round(1),
    }
    spread = [
        pl.col(measure).filter(is_whole).quantile(share, "linear").round(4).alias(f"{measure}_{end}")
        for measure in MEASURES
        for end, share in (("low", 0.1), ("high", 0.9))
    ]
    sums = [pl.when(pl.col(count).count() > 0).then(pl.col(count).sum()) for count in COUNTS]
    pooled = daily.group_by(SETTING).agg(
        pl.len().alias("days"), *sums, pl.col("certified").all(), *spread, **per_day
    )
    first = (*SETTING, *MEASURES, "upper_bound_pct")
    return with_measures(pooled).select(*first, pl.exclude(first)).sort(SETTING)
