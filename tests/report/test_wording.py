import polars as pl
import pytest

from shareability.common.wording import about, percent, spread
from shareability.report.tables import cell, shown
from shareability.report.terms import Glossary


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (31781.6, "31,800"),
        (-25.8049, "−25.8"),
        (180.0, "180"),
        (999.6, "1,000"),
        (0.004567, "0.00457"),
        (-0.0, "0"),
    ],
)
def test_an_estimate_has_three_digits(value, written):
    assert about(value) == written


@pytest.mark.parametrize(
    ("value", "written"),
    [(28.79, "29%"), (0.3, "0.3%"), (99.7, "99.7%"), (99.97, "over 99.9%"), (100, "100%")],
)
def test_a_percentage_is_never_rounded_to_none_or_all(value, written):
    assert percent(value) == written


def test_cells_keep_counts_exact_and_have_no_negative_zero():
    cells = [("trips", 283435), ("change_pct", -25.8), ("change_pct", -0.01), ("n_se", 0.02568), ("n", None)]
    assert cell("cabs", 6194.0) == "6,194" and cell("saved", 2274.0) == about(2274.0)
    by_measure = pl.DataFrame({"measure": ["cabs", "km_per_day"], "alone": 6194.0, "change_pct": -25.81})
    assert shown(by_measure).rows == [["Cabs", "6,194", "−25.8"], ["Kilometres a day", "6,190", "−25.8"]]
    assert [cell(*each) for each in cells] == ["283,435", "−25.8", "0.0", "0.026", ""]


def test_the_spread_is_a_range_of_few_days_and_percentiles_of_many():
    assert spread(pl.Series([5.0, None])) == ""
    assert spread(pl.Series([7, 5]), unit=" km") == " By day: 5 to 7 km."
    assert spread(pl.Series(range(101))) == " On the middle 80% of days: 10 to 90."


def test_a_term_is_explained_once():
    glossary = Glossary()
    assert [term for term, _ in glossary.new_in("Oracle at Δ = 60 s")] == ["Delay Δ", "Oracle model"]
    assert [term for term, _ in glossary.new_in("Oracle and Online")] == ["Online model"]
