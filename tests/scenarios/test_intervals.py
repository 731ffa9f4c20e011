import numpy as np
import polars as pl
import pytest
from scipy import stats

from shareability.scenarios.intervals import pool_measure
from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import share_trips
from shareability.travel.matrices import TravelTimes
from tests.analysis.towns import grid_town, random_trips


def pooled(amounts, per=None, *, partial=(), first_day=0):
    """Pool `amounts`, which has a row for each seed and a column for each day."""
    rows = [
        (seed, str(first_day + day), day in partial, amount, None if per is None else per[seed][day])
        for seed, days in enumerate(amounts)
        for day, amount in enumerate(days)
    ]
    schema = {
        "seed": pl.Int64,
        "day": pl.String,
        "partial": pl.Boolean,
        "amount": pl.Float64,
        "per": pl.Float64,
    }
    return pool_measure(pl.DataFrame(rows, schema, orient="row"))


def test_a_mean_has_students_interval_over_the_whole_days_each_averaged_over_the_seeds():
    measure = pooled([[10, 14, 9, 1], [12, 18, 9, 1]], partial=[3])
    assert measure.unit == "days"
    assert measure.interval() == pytest.approx((12, *stats.ttest_1samp([11, 16, 9], 0).confidence_interval()))


def test_a_percentage_is_a_ratio_of_sums_that_counts_partial_days():
    assert pooled([[10, 30, 20, 5]], [[1, 2, 1, 1]], partial=[3]).value == 13


def test_with_too_few_days_the_seeds_are_the_sample_and_with_too_few_of_those_there_is_none():
    by_seed = pooled([[10, 14], [12, 18], [9, 9]])
    assert by_seed.unit == "seeds"
    assert by_seed.interval()[1:] == pytest.approx(stats.ttest_1samp([12, 15, 9], 0).confidence_interval())
    neither = pooled([[10, 14], [12, 18]])
    assert (neither.unit, neither.interval()) == (None, (13.5, None, None))


def test_a_change_is_paired_on_the_same_days_and_welchs_on_others():
    before, after = [10, 20, 30, 45], [11, 22, 31, 47]
    paired, apart = (pooled([after], first_day=day).change_from(pooled([before])) for day in (0, 4))
    assert paired == pytest.approx((1.5, *stats.ttest_rel(after, before).confidence_interval()))
    assert apart[1:] == pytest.approx(stats.ttest_ind(after, before, equal_var=False).confidence_interval())


def test_a_measure_that_one_day_lacks_has_no_value():
    assert pooled([[10, None, 30]]).interval() == (None, None, None)


def test_the_intervals_cover_the_truth_of_generated_days_about_as_often_as_they_say():
    town, random = grid_town(1), np.random.default_rng(0)
    times = TravelTimes(town)
    days = [random_trips(seed, town, int(random.normal(120, 15))) for seed in range(60)]
    saved_s, solo_s = np.array(
        [
            [
                (rides.saved_s, rides.solo_s)
                for rides in (share_trips(day, times, SharingRules(delay_s=delay_s)) for day in days)
            ]
            for delay_s in (60, 120)
        ]
    ).transpose(2, 0, 1)
    # The sixty days are the population, so its ratios are the truth.
    truth = 100 * saved_s.sum(axis=1) / solo_s.sum(axis=1)
    covered = []
    for sample in random.integers(len(days), size=(400, 5)):
        first, second = (pooled([100 * saved_s[each, sample]], [solo_s[each, sample]]) for each in (0, 1))
        value, change = second.interval(), second.change_from(first)
        covered.append(
            (value.low <= truth[1] <= value.high, change.low <= truth[1] - truth[0] <= change.high)
        )
    # Of 400 samples, the share that is covered has a standard error of 0.011.
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.035)
