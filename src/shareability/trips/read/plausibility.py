"""Hold the trips against what cars can do, to catch a misreading that no column's name gives away."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.common.arrays import Floats

# Speeds are along the straight line, and are those of the median trip.
_FASTEST_KMH, _SLOWEST_KMH = 90, 0.7
# A typical trip of over an hour is believable only at a car's speed.
_SLOWEST_OVER_AN_HOUR_KMH = 8
_IMPOSSIBLE_KMH, _IMPOSSIBLE_SHARE = 160, 0.1
# Over a shorter way, the error of a GPS or the size of a zone decides the speed.
_SHORTEST_KM = 0.3
_FEWEST_TRIPS, _FEWEST_TO_CORRELATE = 5, 300
_WITHOUT_PASSENGERS_SHARE = 0.15
_CURE_OF_DURATIONS = (
    "Travel times that are estimated from them are wrong too. See with `shareability inspect` which columns "
    "and units were taken, and correct them in trips.columns."
)


def about_speeds(straight_km: Floats, duration_s: Floats) -> Iterator[Check]:
    """Warn if the durations do not fit the distances. Unknown values are NaN."""
    is_measured = (straight_km >= _SHORTEST_KM) & (duration_s > 0)
    km, seconds = straight_km[is_measured], duration_s[is_measured]
    if len(km) < _FEWEST_TRIPS:
        return
    speeds_kmh = km / seconds * 3600
    speed_kmh, typical_s = np.median(speeds_kmh), np.median(seconds)
    typical = (
        f"The typical trip covers {np.median(km):.1f} km in {typical_s:,.0f} s, at {speed_kmh:,.1f} km/h"
    )
    if speed_kmh > _FASTEST_KMH:
        finding = f"{typical}, which is too fast for a car. The durations may be in minutes or hours."
    elif speed_kmh < (_SLOWEST_OVER_AN_HOUR_KMH if typical_s > 3600 else _SLOWEST_KMH):
        finding = (
            f"{typical}, which is too slow for a car. The durations may be in another unit, or the "
            "drop-offs on another clock."
        )
    elif (too_fast := np.mean(speeds_kmh > _IMPOSSIBLE_KMH)) > max(_IMPOSSIBLE_SHARE, 2 / len(km)):
        finding = (
            f"{too_fast:.0%} of the trips are faster than {_IMPOSSIBLE_KMH} km/h. The rows may mix units."
        )
    elif _are_unrelated(km, seconds):
        finding = (
            "Long trips take no longer than short ones, so the durations seem not to be those of driving."
        )
    else:
        return
    yield Check.warning("implausible-trips", f"{finding} {_CURE_OF_DURATIONS}")


def about_passengers(sample: pl.DataFrame) -> Iterator[Check]:
    """Warn if many trips have no passenger while others have."""
    passengers = sample.get_column("passengers", default=pl.Series(dtype=pl.Int16)).drop_nulls()
    empty = int((passengers == 0).sum())
    if max(2, _WITHOUT_PASSENGERS_SHARE * len(passengers)) < empty < len(passengers):
        yield Check.warning(
            "empty-legs",
            f"{empty / len(passengers):.0%} of the trips have 0 passengers. They were kept, and if they are "
            "empty legs, sharing is overstated. To leave them out, list 0 for that column in trips.drop.",
        )


def about_vehicles(trips: pl.DataFrame, *, are_known_pooled: bool) -> Iterator[Check]:
    """Warn if the trips of one vehicle follow each other without a break, or overlap."""
    if trips.is_empty():
        return
    trips = trips.sort("vehicle", "start_s")
    gap_s = pl.col("start_s") - (pl.col("start_s") + pl.col("duration_s")).shift()
    starts_at_last_end = [
        _are_near(
            pl.col(f"pickup_{kind}"), pl.col(f"dropoff_{kind}").shift(), exactly=kind in ("node", "zone")
        )
        for kind in ("lat", "lon", "node", "zone")
        if {f"pickup_{kind}", f"dropoff_{kind}"} <= set(trips.columns)
    ]
    pairs = trips.select(
        follows=pl.col("vehicle") == pl.col("vehicle").shift(),
        is_chained=(gap_s.abs() <= 5)
        & pl.all_horizontal(pl.lit(bool(starts_at_last_end)), *starts_at_last_end),
        overlaps=gap_s < -60,
    ).filter("follows")
    chained, overlapping = int(pairs["is_chained"].sum()), int(pairs["overlaps"].sum())
    if chained >= max(10, 0.45 * pairs.height):
        yield Check.warning(
            "empty-legs",
            f"{chained / pairs.height:.0%} of the trips start exactly when and where the vehicle's last one "
            "ended, so the rows seem to be all legs of the vehicles, the empty ones too. That overstates "
            "sharing. Name a flag as trips.columns.occupied, or choose the rows with trips.keep.",
        )
    if (
        overlapping >= max(50, 0.2 * pairs.height)
        and trips["vehicle"].n_unique() >= 10
        and not are_known_pooled
    ):
        yield Check.warning(
            "already-pooled",
            f"{overlapping / pairs.height:.0%} of the trips start before the vehicle's last one has ended. "
            "If they were pooled, their detours enter the travel times, and a part of the savings is being "
            "made already. If the column does not name single vehicles, list it in trips.columns.ignore.",
        )


def _are_unrelated(km: Floats, seconds: Floats) -> bool:
    """Return whether the longest quarter of the trips is far longer than the shortest, yet no slower."""
    if len(km) < _FEWEST_TO_CORRELATE:
        return False
    short_km, long_km = np.quantile(km, [0.25, 0.75])
    if long_km < short_km + 1.5:
        return False
    return bool(np.median(seconds[km >= long_km]) < 1.15 * np.median(seconds[km <= short_km]))


def _are_near(one: pl.Expr, other: pl.Expr, *, exactly: bool) -> pl.Expr:
    # This many degrees are about 30 m.
    return one.eq_missing(other) if exactly else ((one - other).abs() < 0.0003).fill_null(True)
