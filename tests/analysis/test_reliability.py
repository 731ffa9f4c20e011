"""The rides of the static models, driven through actual traffic."""

import numpy as np
import pytest

from shareability.analysis.reliability import measure_reliability
from shareability.figures.reliability import reliability_figure
from shareability.figures.saving import LeftOut
from shareability.pipeline.matching import match_headline
from shareability.sharing.rules import SharingRules
from tests.service.towns import avenue


def reliability_of(place, delay_s, spread=None):
    rides, _ = match_headline(place.trips, place.times, SharingRules(delay_s=delay_s), seed=0, threads=1)
    options = {"delay_s": delay_s, "boarding_s": 0, "spread": spread, "seed": 0}
    return measure_reliability(place.trips, rides.stops, place.times, **options)


def test_a_slower_hour_breaks_the_promise_of_the_longer_trip():
    # From nine on each block takes 40 s more. One rider has one such block, and the other has eight.
    table, overruns = reliability_of(avenue([(-120, 0, 3), (-120, 0, 10)], later_block_s=100), 100)
    assert table.drop("spread").rows() == [("hourly", 100, 2, 50, 50, 220, 50)]
    assert overruns.filter(shared_pct=50)["seconds"].max() == 210


def test_promises_hold_in_steady_traffic_and_break_by_chance():
    random = np.random.default_rng(0)
    place = avenue([(20 * turn, *sorted(random.choice(11, 2, replace=False))) for turn in range(300)])
    table, overruns = reliability_of(place, 120, spread=0.4)
    hourly, by_chance = table.to_dicts()
    assert hourly["past_delay_pct"] == hourly["alone_past_delay_pct"] == 0
    assert by_chance["past_delay_pct"] > by_chance["alone_past_delay_pct"] > 0
    line = reliability_figure(table, overruns).figure.axes[0].lines[0]
    assert line.get_ydata()[0] == pytest.approx(by_chance["past_delay_pct"])


def test_a_day_with_no_shared_ride_has_a_table_and_no_figure():
    table, overruns = reliability_of(avenue([(0, 0, 3)]), 60, spread=0.3)
    assert table.select("riders", "past_delay_pct").rows() == [(0, None)] * 2
    assert isinstance(reliability_figure(table, overruns), LeftOut)
