from datetime import date

import numpy as np
import polars as pl
import pytest

from shareability.analysis.hill import fit_hill, fit_saturation
from shareability.analysis.saturation import draw_rows, sampling_units, subsample_day
from shareability.analysis.settings import SaturationSettings
from shareability.sharing.network import link_trips
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import share_trips
from tests.analysis.town import random_trips, town

TIMES, DAY, RULES = town(), date(2024, 3, 5), SharingRules(delay_s=120)
SIZES = np.geomspace(4000, 400_000, 20)


def subsample(trips, *, seed=0, threads=1, **settings):
    return subsample_day(
        link_trips(trips, TIMES, RULES), DAY, SaturationSettings(**settings), seed=seed, threads=threads
    )


def papers_curve(trips, k=1.46e-6, n=1.389):
    return 100 * k * trips**n / (1 + k * trips**n)


def test_a_sample_keeps_whole_vehicles():
    trips = random_trips(TIMES, 400, vehicles=40)
    sampled, unit = sampling_units(trips)
    kept = trips[draw_rows(unit, 25, np.random.default_rng(0))]
    assert sampled == "vehicles"
    assert kept["vehicle"].value_counts()["count"].to_list() == [10] * 10


def test_one_missing_vehicle_id_makes_it_sample_trips_and_say_so():
    trips = random_trips(TIMES, 400, vehicles=4).with_columns(
        vehicle=pl.when(pl.col("row") > 0).then("vehicle")
    )
    assert subsample(trips, kept_pct=[30]).select("sampled", "trips_per_day").unique().rows() == [
        ("trips", 120)
    ]


def test_the_whole_sample_is_the_oracle_result_and_small_ones_are_repeated():
    trips = random_trips(TIMES, 400)
    samples = subsample(trips, kept_pct=[100, 10], repeats=4).filter(objective="max-trips")
    whole = share_trips(trips, TIMES, RULES, objective="max-trips").summary()["shared_trips_pct"]
    assert samples["kept_pct"].to_list() == [100, 10, 10, 10, 10]
    assert samples["shared_trips_pct"][0] == whole > samples["shared_trips_pct"][1:].max()
    assert samples["saved_time_pct"][1:].n_unique() > 1


def test_a_sample_depends_on_the_seed_and_on_nothing_else():
    trips = random_trips(TIMES, 400)
    alone = subsample(trips, kept_pct=[50])
    assert subsample(trips, kept_pct=[90, 50], threads=2).filter(kept_pct=50).equals(alone)
    assert not subsample(trips, kept_pct=[50], seed=1).equals(alone)


def test_an_empty_day_has_no_samples_and_no_fit():
    saturation = fit_saturation(subsample(random_trips(TIMES, 0)))
    assert saturation.samples.is_empty() and saturation.curves.is_empty()
    assert saturation.fits["status"].to_list() == ["not determined"] * 2


def test_the_fit_recovers_the_papers_parameters():
    fit = fit_hill(SIZES, papers_curve(SIZES) + np.resize([0.001, -0.001], len(SIZES)))
    assert (fit["status"], fit["note"]) == ("fitted", None)
    assert (fit["K"], fit["n"]) == pytest.approx((1.46e-6, 1.389), rel=0.002)


def test_standard_errors_match_the_scatter_of_repeated_fits():
    random = np.random.default_rng(0)
    fits = pl.DataFrame(
        [fit_hill(SIZES, papers_curve(SIZES) + random.normal(size=len(SIZES))) for _ in range(100)]
    )
    for name in ("n", "half_saturation_trips", "log10_K"):
        assert fits[f"{name}_se"].mean() == pytest.approx(fits[name].std(), rel=0.25)


def test_residuals_are_the_samples_less_the_curve():
    shared = papers_curve(SIZES.round())
    shared[10] += 5
    samples = pl.DataFrame(
        {"objective": "max-trips", "trips_per_day": SIZES.round(), "shared_trips_pct": shared}
    ).with_columns(day=pl.lit("2024-03-05"), kept_pct=pl.int_range(pl.len()))
    saturation = fit_saturation(samples)
    repeated = fit_saturation(pl.concat([samples, *[samples[10]] * 30]))
    assert repeated.fits["n"].equals(saturation.fits["n"])
    assert 4 < saturation.samples["residual_pct"][10] < 5
    assert saturation.fits["largest_residual_pct"][0] == pytest.approx(
        saturation.samples["residual_pct"][10], abs=1e-3
    )


@pytest.mark.parametrize(
    ("trips", "shared", "why"),
    [
        (SIZES[:3], papers_curve(SIZES[:3]), "different sizes"),
        (SIZES, np.zeros(20), "less than one point"),
        (SIZES, 100 - papers_curve(SIZES), "does not rise"),
        (SIZES, np.resize([0.0, 6.0], 20) + np.linspace(0, 3, 20), "uncertain"),
    ],
)
def test_a_fit_that_the_data_cannot_give_has_a_reason_and_no_numbers(trips, shared, why):
    fit = fit_hill(trips, shared)
    assert fit["status"] != "fitted" and why in fit["note"] and "K" not in fit
