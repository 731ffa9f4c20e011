"""The scaling law as Tachet et al. (2017) test it: at one delay, on ever thinner samples of the trips."""

from dataclasses import replace

import numpy as np
import polars as pl

from shareability.analysis.scaling import WHOLE_DAY
from shareability.analysis.scaling_law import TESTED_DELAY_S, predict_shareability
from shareability.matching.exact import maximum_matching
from shareability.matching.graph import SINGLE, induced
from shareability.sharing.measures import shared_trips_pct
from shareability.sharing.network import link_trips
from shareability.sharing.rules import SharingRules
from shareability.travel.matrices import TravelTimes

KEPT_PCT = (100.0, 50.0, 20.0, 10.0, 5.0, 2.0, 1.0, 0.5, 0.2, 0.1)
# Larger samples cost much and lie where both the law and the data have reached 100%.
MOST_TRIPS = 60_000
FEWEST_TRIPS = 50
# Small sizes are drawn several times, without overlap, until this many trips have been tried.
TRIPS_PER_SIZE = 10_000
SCHEMA = pl.Schema({"kept_pct": pl.Float64(), **dict.fromkeys(("trips", "shared_trips"), pl.Int64())})


def thin_day(
    trips: pl.DataFrame, times: TravelTimes, options: SharingRules, *, seed: int = 0, threads: int = 1
) -> pl.DataFrame:
    """Match random samples of a day's trips in the Oracle model, and return a row of `SCHEMA` for each."""
    sizes = {pct: round(len(trips) * pct / 100) for pct in KEPT_PCT}
    sizes = {
        pct: size for pct, size in sizes.items() if (2 if pct == 100 else FEWEST_TRIPS) <= size <= MOST_TRIPS
    }
    if not sizes:
        return SCHEMA.to_frame()
    random = np.random.default_rng([seed, trips["start"].dt.date()[0].toordinal()])
    largest = trips[np.sort(random.permutation(len(trips))[: max(sizes.values())])]
    rules = replace(options, delay_s=TESTED_DELAY_S, window_s=None)
    pairs = link_trips(largest, times, rules, seed=seed, threads=threads).pairs
    rows = []
    for kept_pct, size in sizes.items():
        order = random.permutation(len(largest))
        for first in range(0, min(TRIPS_PER_SIZE, len(order) - size + 1), size):
            mate = maximum_matching(
                induced(pairs, np.sort(order[first : first + size])), threads=threads
            ).mate
            rows.append((kept_pct, size, int((mate != SINGLE).sum())))
    return pl.DataFrame(rows, SCHEMA, orient="row")


def against_law_by_rate(samples: pl.DataFrame, points: pl.DataFrame) -> pl.DataFrame:
    """Return a row for each size of sample, from each day's `thin_day` and the study's `against_law`.

    Days are weighted by their trips.

    A sample has the speed and the area of its whole day.
    """
    days = points.filter(hour=WHOLE_DAY)
    solved = days.filter(model="oracle", delay_s=TESTED_DELAY_S).select(
        "day", pl.lit(100.0).alias("kept_pct"), "trips", "shared_trips"
    )
    samples = pl.concat([samples, solved.join(samples, on=["day", "kept_pct"], how="anti")])
    city = days.unique("day", keep="first").select(
        "day", "area_km2", "speed_kmh", per_trip=pl.col("trips_per_hour") / pl.col("trips")
    )
    samples = samples.join(city, on="day", maintain_order="left")
    given = samples.select("area_km2", "speed_kmh", trips_per_hour=pl.col("per_trip") * pl.col("trips"))
    laws = [tuple(predict_shareability(**row, delay_s=TESTED_DELAY_S)) for row in given.iter_rows(named=True)]
    law = pl.DataFrame(laws, dict.fromkeys(("l", "law_pct"), pl.Float64), orient="row")
    weighted = (pl.col("l", "law_pct") * pl.col("trips")).sum() / pl.col("trips").sum()
    return (
        samples.with_columns(law)
        .group_by("kept_pct")
        .agg(weighted, pl.col("trips", "shared_trips").sum(), samples=pl.len())
        .sort("kept_pct", descending=True)
        .select(
            pl.lit(TESTED_DELAY_S).alias("delay_s"),
            "kept_pct",
            pl.col("l").round_sig_figs(4),
            shared_trips_pct().alias("shared_trips_pct"),
            pl.col("law_pct").round(4),
            "samples",
            trips_per_sample=(pl.col("trips") / pl.col("samples")).round(1),
        )
    )


def describe_by_rate(by_rate: pl.DataFrame) -> list[str]:
    """Say in a sentence how far the law is from the samples."""
    if by_rate.is_empty():
        return []
    gaps = by_rate.with_columns(gap=(pl.col("shared_trips_pct") - pl.col("law_pct")).abs()).sort("gap")
    worst = gaps.row(-1, named=True)
    return [
        f"Its authors test it at Δ = {TESTED_DELAY_S} s, by thinning the trips. Tested so here, it is off by "
        f"{gaps.select(pl.mean('gap')).item():.1f} points on average, and most with "
        f"{worst['kept_pct']:g}% of the trips, where it predicts {worst['law_pct']:.1f}% and "
        f"{worst['shared_trips_pct']:.1f}% are shared."
    ]
