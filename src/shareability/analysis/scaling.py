"""Measure what the scaling law asks for, and set measured sharing beside what it predicts."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from shareability.analysis.scaling_law import predict_shareability
from shareability.geo.distances import LocalPlane
from shareability.sharing.driving import route_legs, solo_legs
from shareability.sharing.measures import shared_trips_pct
from shareability.streets.network import StreetGraph
from shareability.travel.matrices import TravelTimes

# Wide enough to fill ordinary blocks, and to leave out water and large parks.
SERVED_WITHIN_M = 200
PIXEL_M = 40
SCHEMA = pl.Schema(
    dict.fromkeys(("hour", "delay_s", "trips", "shared_trips"), pl.Int64())
    | dict.fromkeys(("span_s", "solo_m", "solo_s", "area_km2"), pl.Float64())
)
WHOLE_DAY = "all"
TRIPS = pl.col("trips")


def measure_density(
    trips: pl.DataFrame, rides_by_delay: Mapping[int, pl.DataFrame], times: TravelTimes, *, threads: int = 1
) -> pl.DataFrame:
    """Return a row of `SCHEMA` for each hour and delay, from the rides at each delay.

    `span_s` is the part of the hour that the records cover.
    """
    # One moment is no span of time, and so gives no rate.
    if trips["start_s"].n_unique() < 2:
        return SCHEMA.to_frame()
    solo_m, solo_s = np.zeros((2, len(trips)))
    for hour in route_legs(solo_legs(trips), trips, times, threads=threads):
        solo_m[hour.legs] = hour.routes @ times.network.length_m
        solo_s[hour.legs] = hour.routes @ hour.segment_times_s
    driven = trips.select("start", "start_s", hour=pl.col("start").dt.hour(), solo_m=solo_m, solo_s=solo_s)
    hours = []
    for delay_s, rides in rides_by_delay.items():
        members = rides.drop("saving_s").unpivot()["value"].drop_nulls().to_numpy()
        hours.append(
            driven.with_columns(shared_trips=np.bincount(members, minlength=len(trips)))
            .group_by("hour")
            .agg(pl.col("shared_trips", "solo_m", "solo_s").sum(), trips=pl.len(), span_s=_span_s(trips))
            .with_columns(delay_s=delay_s)
        )
    area_km2 = served_area_km2(trips, times.network)
    table = pl.concat(hours).with_columns(pl.col("solo_m", "solo_s").round(3), area_km2=area_km2)
    return table.select(SCHEMA.names()).cast(SCHEMA).sort("delay_s", "hour")


def served_area_km2(trips: pl.DataFrame, network: StreetGraph) -> float:
    """Return the area near the intersections where trips start or end. The map may be much larger."""
    used = np.union1d(trips["origin"], trips["destination"])
    metres = LocalPlane.around(network.lat, network.lon).metres(network.lat[used], network.lon[used])
    steps = np.arange(-(SERVED_WITHIN_M // PIXEL_M), SERVED_WITHIN_M // PIXEL_M + 2)
    # As complex numbers, pixels have one key and a distance.
    place = (metres[:, :1] + 1j * metres[:, 1:]) / PIXEL_M
    near = np.floor(place.real) + 1j * np.floor(place.imag) + (steps[:, None] + 1j * steps).ravel()
    pixels = np.unique(near[np.abs(near - place) <= SERVED_WITHIN_M / PIXEL_M])
    return len(pixels) * PIXEL_M**2 / 1e6


def _span_s(trips: pl.DataFrame) -> pl.Expr:
    """Return the length of a group's hour, without any part before the records begin or after they end."""
    first_s, last_s = trips["start_s"][0], trips["start_s"][-1]
    margin_s = (last_s - first_s) / (len(trips) - 1) / 2
    # An hour that the clocks repeat opens twice.
    opens_s = pl.col("start_s") - (pl.col("start") - pl.col("start").dt.truncate("1h")).dt.total_seconds()
    begins_s = opens_s.min().cast(pl.Float64).clip(lower_bound=first_s - margin_s)
    return (opens_s.max() + 3600).cast(pl.Float64).clip(upper_bound=last_s + margin_s) - begins_s


def against_law(hours: pl.DataFrame, *, model: str, area_km2: float | None = None) -> pl.DataFrame:
    """Return the law's L, its predicted share and the measured share, from `measure_density`.

    There is a row for each day and delay in each `hour`, and one for `all` hours.
    """
    sums = pl.col("trips", "shared_trips", "span_s", "solo_m", "solo_s").sum()
    days = hours.group_by("day", "delay_s").agg(sums, pl.col("area_km2").first())
    points = (
        pl.concat([hours, days], how="diagonal")
        .filter(pl.col("solo_m") > 0, pl.col("solo_s") > 0)
        .sort("delay_s", "day", "hour")
        .select(
            pl.lit(model).alias("model"),
            "day",
            pl.col("hour").cast(pl.String).fill_null(WHOLE_DAY),
            "delay_s",
            "trips",
            "shared_trips",
            trips_per_hour=3600 * TRIPS / pl.col("span_s"),
            speed_kmh=3.6 * pl.col("solo_m") / pl.col("solo_s"),
            area_km2=pl.col("area_km2") if area_km2 is None else pl.lit(area_km2, pl.Float64),
        )
    )
    given = points.select("area_km2", "speed_kmh", "trips_per_hour", "delay_s").iter_rows(named=True)
    schema = dict.fromkeys(("l", "law_pct"), pl.Float64)
    law = pl.DataFrame([tuple(predict_shareability(**row)) for row in given], schema=schema, orient="row")
    return points.with_columns(
        pl.col("trips_per_hour", "speed_kmh", "area_km2").round(3),
        l=law["l"].round_sig_figs(6),
        shared_trips_pct=shared_trips_pct(),
        law_pct=law["law_pct"].round(4),
    )


def misfit(points: pl.DataFrame) -> pl.DataFrame:
    """Return the measured share minus the predicted one, for each delay. Points are weighted by trips."""
    is_day, gap = pl.col("hour") == WHOLE_DAY, pl.col("shared_trips_pct") - pl.col("law_pct")

    def mean(value: pl.Expr, among: pl.Expr) -> pl.Expr:
        return (value * TRIPS).filter(among).sum() / TRIPS.filter(among).sum()

    return (
        points.group_by("delay_s")
        .agg(
            l=mean(pl.col("l"), is_day).round_sig_figs(3),
            shared_trips_pct=mean(pl.col("shared_trips_pct"), is_day).round(2),
            law_pct=mean(pl.col("law_pct"), is_day).round(2),
            misfit=mean(gap, is_day).round(2),
            hourly_absolute_misfit=mean(gap.abs(), ~is_day).round(2),
        )
        .sort("delay_s")
    )


def describe_scaling(points: pl.DataFrame, by_rate: Sequence[str] = ()) -> list[str]:
    """Say in sentences how far the law is from what was measured.

    `by_rate` holds the sentences about the test that the law's authors used.
    """
    if points.is_empty():
        return ["No day has enough trips to measure a trip rate and a speed."]
    city = points.filter(hour=WHOLE_DAY).select("trips_per_hour", "speed_kmh", "area_km2").mean().row(0)
    by_delay, model = misfit(points), points["model"][0]
    worst = by_delay.sort(pl.col("misfit").abs(), "delay_s").row(-1, named=True)
    mean_misfit = by_delay.select(pl.col("misfit").abs().mean()).item()
    caution = ["The law has no window δ, so it describes the Oracle model, which this study leaves out."]
    return [
        "The law of Tachet et al. (2017) predicts the share of trips that can be paired from L = λΔ³v²/|Ω|. "
        f"The mean day here has λ = {city[0]:,.0f} trips an hour, "
        f"v = {city[1]:.1f} km/h and |Ω| = {city[2]:,.1f} km².",
        *by_rate,
        f"Along Δ, where they claim nothing, it misses the {model.capitalize()} model (k = 2, max-trips) "
        f"by {mean_misfit:.1f} points on average, and most at Δ = {worst['delay_s']} s, where it predicts "
        f"{worst['law_pct']:.1f}% and {worst['shared_trips_pct']:.1f}% are shared. Nothing is fitted.",
        *([] if model == "oracle" else caution),
    ]
