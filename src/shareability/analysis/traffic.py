"""Count the cabs on each street, and their kilometres and CO₂, with and without pooling."""

from collections.abc import Collection, Iterable

import numpy as np
import polars as pl

from shareability.analysis.days import mark_partial
from shareability.analysis.speeds import street_ends
from shareability.sharing.driving import is_shared, legs_of, route_legs, solo_legs, with_lead
from shareability.sharing.measures import ratio
from shareability.streets.network import StreetGraph
from shareability.travel.matrices import TravelTimes

ALONE, POOLED = pl.col("alone"), pl.col("pooled")


def count_traffic(
    trips: pl.DataFrame, shared: pl.DataFrame, times: TravelTimes, *, threads: int = 1
) -> pl.DataFrame:
    """Count the occupied cabs on each segment if all trips go `alone`, and if they are `pooled`.

    `shared` holds the stops of the shared rides.
    """
    solo = solo_legs(trips).with_columns(alone=True, pooled=~is_shared(shared, len(trips)))
    together = legs_of(with_lead(shared)).with_columns(alone=False, pooled=True)
    legs = pl.concat([solo, together.select(solo.columns)])
    is_driven = legs.select("alone", "pooled").to_numpy().astype(float)
    cabs = np.zeros((times.network.segment_count, 2))
    for hour in route_legs(legs, trips, times, threads=threads):
        cabs += hour.routes.T @ is_driven[hour.legs]
    return pl.DataFrame(cabs.astype(np.int64), schema=["alone", "pooled"], orient="row").with_row_index(
        "link"
    )


def tabulate_traffic(
    days: Iterable[tuple[str, pl.DataFrame]],
    network: StreetGraph,
    partial_dates: Collection[str] = (),
    *,
    co2_g_per_km: float,
) -> dict[str, pl.DataFrame]:
    """Return the question's tables by name, given each date with its `count_traffic`."""
    by_day, by_street = pool_traffic(days, network, partial_dates)
    total = total_traffic(by_day, co2_g_per_km=co2_g_per_km)
    return {"traffic": total, "traffic_by_day": by_day, "traffic_by_street": by_street}


def pool_traffic(
    counts: Iterable[tuple[str, pl.DataFrame]], network: StreetGraph, partial_dates: Collection[str] = ()
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Return the kilometres of each day, and the cabs on each segment on the mean whole day."""
    cabs = np.zeros((2, network.segment_count), np.int64)
    days = []
    whole_days = 0
    for day, table in counts:
        counted = table.select(ALONE, POOLED).to_numpy().T
        if day not in partial_dates:
            cabs += counted
            whole_days += 1
        days.append((day, *((counted * network.length_m).sum(axis=1) / 1000).round(3)))
    by_street = (
        street_ends(network)
        .with_columns(
            length_m=network.length_m.round(1), alone=cabs[0] / whole_days, pooled=cabs[1] / whole_days
        )
        .select(
            pl.exclude("alone", "pooled", "name"),
            cabs_alone=ALONE.round(2),
            cabs_pooled=POOLED.round(2),
            change=(POOLED - ALONE).round(2),
            change_pct=ratio(100 * (POOLED - ALONE), ALONE),
            name=pl.col("name"),
        )
    )
    by_day = pl.DataFrame(days, schema=["day", "km_alone", "km_pooled"], orient="row")
    return mark_partial(by_day, partial_dates), by_street


def total_traffic(by_day: pl.DataFrame, *, co2_g_per_km: float) -> pl.DataFrame:
    """Return the kilometres and the CO₂ of the mean whole day."""
    km = by_day.filter(partial=False).select(
        alone=pl.col("km_alone").mean(), pooled=pl.col("km_pooled").mean()
    )
    both = [
        km.select(pl.lit(measure).alias("measure"), ALONE * factor, POOLED * factor)
        for measure, factor in (("km_per_day", 1), ("co2_kg_per_day", co2_g_per_km / 1000))
    ]
    return pl.concat(both).with_columns(
        ALONE.round(1),
        POOLED.round(1),
        saved=(ALONE - POOLED).round(1),
        saved_pct=ratio(100 * (ALONE - POOLED), ALONE, 2),
    )
