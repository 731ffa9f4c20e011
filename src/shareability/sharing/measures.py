"""The measures of sharing, defined once, from counts that add up over days."""

import polars as pl

MEASURES = ("shared_trips_pct", "saved_time_pct", "saved_trips_pct")


def percent(part: pl.Expr, whole: pl.Expr, decimals: int = 4) -> pl.Expr:
    """Return a rounded percentage, which is null where the whole is zero."""
    return ratio(100 * part, whole, decimals)


def ratio(part: pl.Expr, whole: pl.Expr, decimals: int = 1) -> pl.Expr:
    """Return a rounded quotient, which is null where the whole is zero."""
    return pl.when(whole > 0).then(part / whole).round(decimals)


def shared_trips_pct(decimals: int = 4) -> pl.Expr:
    """Return the percentage of all trips that are in a shared ride."""
    return percent(pl.col("shared_trips"), pl.col("trips"), decimals)


def with_measures(counts: pl.DataFrame) -> pl.DataFrame:
    """Add `MEASURES` and `upper_bound_pct` to rows with the counts of `ChosenRides.summary`."""
    trips, solo_s = pl.col("trips"), pl.col("solo_s")
    # A bound on the profit is no share of anything.
    bounded_whole = pl.when(objective="min-time").then(solo_s).when(objective="max-trips").then(trips)
    return counts.with_columns(
        shared_trips_pct=shared_trips_pct(),
        saved_time_pct=percent(pl.col("saved_s"), solo_s),
        saved_trips_pct=percent(pl.col("shared_trips") - pl.col("rides"), trips),
        upper_bound_pct=percent(pl.col("upper_bound"), bounded_whole),
    )
