import subprocess
import sys
from datetime import datetime
from decimal import Decimal, localcontext
from math import inf, nan, pi

import polars as pl
import pytest

from shareability.analysis.scaling import SCHEMA, against_law, measure_density, misfit, served_area_km2
from shareability.analysis.scaling_by_rate import against_law_by_rate, thin_day
from shareability.analysis.scaling_law import about_delay, predict_shareability, shareable_pct
from shareability.errors import InputError
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import share_trips
from shareability.travel.matrices import TravelTimes
from tests.analysis.towns import grid_town, trips_from

CITY = {"area_km2": 50, "speed_kmh": 20, "trips_per_hour": 1000, "delay_s": 300}
NO_RIDES = pl.DataFrame(schema=dict.fromkeys(("first", "second", "third", "saving_s"), pl.Int32))


@pytest.mark.parametrize(
    ("speed_kmh", "per_km2", "published"),
    [(34, 0.5, 45), (19, 0.5, 17), (19, 2.5, 60), (42, 0.5, 59), (31, 4.5, 97)],
)
def test_the_published_predictions(speed_kmh, per_km2, published):
    law = predict_shareability(area_km2=200, speed_kmh=speed_kmh, trips_per_hour=200 * per_km2, delay_s=300)
    assert round(law.shareable_pct) == published
    assert law.l == pytest.approx(per_km2 * speed_kmh**2 / 12**3)


@pytest.mark.parametrize("density", [1e-14, 1e-8, 9.9e-5, 1e-4, 1e-2, 1, 50, 1e200, 1e308])
def test_the_curve_keeps_its_digits(density):
    with localcontext(prec=80):
        x = Decimal(density)
        exact = 100 * (1 - (1 - (-x).exp()) * (1 - (1 + 2 * x) * (-2 * x).exp()) / (2 * x**3))
    assert shareable_pct(density) == pytest.approx(float(exact), rel=1e-7, abs=0)


@pytest.mark.parametrize("nothing", ["trips_per_hour", "delay_s"])
def test_nothing_is_shared_without_trips_or_patience(nothing):
    assert predict_shareability(**CITY | {nothing: 0}) == (0, 0)


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"area_km2": 0}, "area"),
        ({"speed_kmh": nan}, "speed"),
        ({"trips_per_hour": -1}, "trip rate"),
        ({"delay_s": inf}, "delay"),
        ({"delay_s": 1e300}, "too large"),
    ],
)
def test_bad_numbers_are_named(given, named):
    with pytest.raises(InputError, match=named):
        predict_shareability(**CITY | given)


def test_predicting_imports_nothing_heavy():
    code = "import sys, shareability.analysis.scaling_law; exit(bool({'numpy', 'polars'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_area_is_the_ground_near_trips():
    town = grid_town(0, block_m=1000, lat=55)
    assert served_area_km2(trips_from([(0, 0, 24), (1, 24, 12)]), town) == pytest.approx(
        3 * pi * 0.2**2, rel=0.05
    )


def test_rate_and_speed_are_measured_even_in_part_of_an_hour():
    town = grid_town(0)
    town.times_s["weekday"][:] = 30
    town.times_s["weekday"][:, 23] = 60
    trips = trips_from([(second, 0, 2) for second in range(5, 2400, 10)])
    rides = pl.DataFrame([(0, 1, None, 60), (179, 180, None, 60)], schema=NO_RIDES.schema, orient="row")
    hours = measure_density(trips, {60: rides}, TravelTimes(town)).with_columns(day=pl.lit("2024-03-08"))
    points = against_law(hours, model="oracle", area_km2=2)
    assert points.select("hour", "trips", "shared_trips", "trips_per_hour", "speed_kmh").rows() == [
        ("all", 240, 4, 360, 28.8),
        ("22", 180, 3, 360, 36),
        ("23", 60, 1, 360, 18),
    ]
    assert points["l"][1] == pytest.approx(360 * 36**2 / 60**3 / 2)


def test_an_hour_that_the_clocks_repeat_lasts_two():
    trips = trips_from([(second, 0, 2) for second in range(30, 3 * 3600, 60)], since=datetime(2024, 11, 3))
    set_back = pl.col("start") - pl.duration(
        hours=(pl.col("start").dt.hour() >= 2).cast(pl.Int64), time_unit="ms"
    )
    hours = measure_density(trips.with_columns(set_back), {60: NO_RIDES}, TravelTimes(grid_town(0)))
    assert hours.select("hour", "span_s").rows() == [(0, 3600), (1, 7200)]


def test_the_misfit_weighs_days_by_their_trips():
    rows = [(8, 0, trips, shared, 3600, 1000, 100, 1) for trips, shared in ((10, 10), (90, 10))]
    hours = pl.DataFrame(rows, schema=SCHEMA, orient="row").with_columns(day=pl.Series(["a", "b"]))
    assert misfit(against_law(hours, model="oracle")).rows() == [(0, 0, 20, 0, 20, 20)]


def test_thinning_scales_the_rate_and_keeps_the_days_speed_and_area(day):
    samples = thin_day(day.trips, day.times, SharingRules(delay_s=0)).with_columns(day=pl.lit("a"))
    assert samples.select("kept_pct", "trips").rows() == [(100, 200), (50, 100), (50, 100)]
    rides = share_trips(day.trips, day.times, SharingRules(delay_s=300), objective="max-trips")
    hours = measure_density(day.trips, {300: rides.table()}, day.times).with_columns(day=pl.lit("a"))
    points, ordered = against_law(hours, model="oracle"), samples.select("day", pl.exclude("day"))
    whole, half = against_law_by_rate(ordered, points).iter_rows(named=True)
    assert whole["shared_trips_pct"] == rides.summary()["shared_trips_pct"] > half["shared_trips_pct"]
    assert (whole["l"], 2 * half["l"]) == pytest.approx([points.filter(hour="all")["l"][0]] * 2, rel=1e-3)
    # A day too large to thin at full size takes that point from the study's own matching.
    assert against_law_by_rate(ordered[1:], points).row(0, named=True) == whole


def test_the_law_warns_of_short_delays_only():
    assert [[check.id for check in about_delay(delay_s)] for delay_s in (60, 120, 300, 600)] == [
        *[["short-delay"]] * 2,
        *[[]] * 2,
    ]
