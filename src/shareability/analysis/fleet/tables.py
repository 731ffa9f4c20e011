"""The minimum fleet over all days."""

from collections.abc import Collection

import polars as pl

from shareability.analysis.days import mark_partial
from shareability.sharing.measures import ratio

HOURS = {"occupied_s": "occupied_h", "empty_s": "empty_h", "waiting_s": "waiting_h"}


def tabulate_fleet(
    counts: pl.DataFrame, profiles: pl.DataFrame, partial_dates: Collection[str] = ()
) -> dict[str, pl.DataFrame]:
    """Return the question's tables by name, from the results of `size_fleet` with their `day` added."""
    by_day = mark_partial(counts, partial_dates)
    fleet = pool_fleets(by_day.filter(partial=False))
    return {
        "fleet": fleet,
        "fleet_summary": fleets_in_brief(fleet),
        "fleet_by_day": by_day,
        "fleet_by_time": pool_profiles(mark_partial(profiles, partial_dates).filter(partial=False)),
    }


def pool_fleets(by_day: pl.DataFrame) -> pl.DataFrame:
    """Return a row without pooling and a row with it.

    Each measure is a mean over the days, except `cabs_worst_day`, which is the fleet of the `worst_day`.
    """
    driven_s = (pl.col("occupied_s") + pl.col("empty_s")).sum()
    return (
        by_day.group_by("pooled")
        .agg(
            pl.col("rides", "cabs").mean().round(1),
            pl.col("cabs").max().alias("cabs_worst_day"),
            pl.col("peak_in_service", "peak_occupied").mean().round(1),
            *((pl.col(seconds).mean() / 3600).round(1).alias(hours) for seconds, hours in HOURS.items()),
            empty_driving_pct=ratio(100 * pl.col("empty_s").sum(), driven_s),
            stints=pl.col("stints").mean().round(1),
            worst_day=pl.col("day").filter(pl.col("cabs") == pl.col("cabs").max()).min(),
        )
        .sort("pooled")
        .with_columns(
            cabs_by_papers_rule=ratio(pl.col("cabs").first() * pl.col("rides"), pl.col("rides").first())
        )
    )


def fleets_in_brief(fleet: pl.DataFrame) -> pl.DataFrame:
    """Turn the table of `pool_fleets` into a row for each measure, with the change that pooling makes."""
    measures = fleet.drop("pooled", "cabs_by_papers_rule", "empty_driving_pct", "worst_day").cast(pl.Float64)
    alone, pooled = pl.col("alone"), pl.col("pooled")
    brief = measures.transpose(include_header=True, header_name="measure", column_names=["alone", "pooled"])
    return brief.with_columns(change_pct=ratio(100 * (pooled - alone), alone))


def pool_profiles(profiles: pl.DataFrame) -> pl.DataFrame:
    """Return the mean day's cabs by `minute`."""
    means = pl.col("occupied", "in_service").mean().round(2)
    return profiles.group_by("pooled", "minute").agg(means).sort("pooled", "minute")
