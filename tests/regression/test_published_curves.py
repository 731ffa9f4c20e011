"""Some points of every curve of the paper's Fig. 3, at the paper's density. `make reproduce` checks all."""

import importlib
from pathlib import Path

import polars as pl
import pytest

from shareability.analysis.paper.comparison import MISS, WITHIN, compare_points, compare_saturation
from shareability.analysis.saturation import subsample_day
from shareability.config import parse_config, read_config_file
from shareability.sharing import by_labels, network, pair_routes, pairs
from shareability.sharing.solving import choose_rides
from shareability.study.bundle import ROOT
from shareability.travel.matrices import TravelTimes
from shareability.trips.adjust import adjust_day

CONFIG = parse_config(read_config_file(ROOT / "config/paper-density.yaml"))


@pytest.fixture(scope="module")
def link(trips, streets):
    day, times = adjust_day(trips, CONFIG.trips.adjust, seed=CONFIG.seed), TravelTimes(streets)
    return lambda *setting, k=2: network.link_trips(
        day, times, CONFIG.sharing.rules(*setting, k=k), threads=2
    )


def computed_points(linked):
    summaries = pl.DataFrame([rides.summary() for rides in choose_rides(linked, threads=2)])
    return compare_points(summaries).drop_nulls("ours")


@pytest.mark.parametrize(
    ("delay_s", "window_s", "k", "points"),
    [
        *((delay_s, None, 2, 3) for delay_s in (5, 30, 60, 181)),
        *((delay_s, 60, 2, 4) for delay_s in (10, 60, 150, 300)),
        *((delay_s, 60, 3, 2) for delay_s in (60, 150, 300)),
    ],
)
def test_published_points_are_met(link, delay_s, window_s, k, points):
    compared = computed_points(link(delay_s, window_s, k=k))
    assert compared["verdict"].to_list() == [WITHIN] * points, compared.select(
        "quantity", "difference"
    ).rows()


def test_saturation_is_met(link):
    linked = link(CONFIG.saturation.delay_s)
    samples = subsample_day(linked, linked.trips["start"][0].date(), CONFIG.saturation, seed=CONFIG.seed)
    compared = compare_saturation(samples)
    assert compared["verdict"].to_list() == [WITHIN] * 14, compared.select("quantity", "difference").rows()


def test_a_model_that_ignores_the_drop_off_deadline_misses(link, tmp_path, monkeypatch):
    changes = {
        pair_routes: {"least(early, patience - detour), least(patience, delay) - detour": "early, delay"},
        by_labels: {"shareability.sharing.pair_routes": "broken_pair_routes"},
        pairs: {
            "shareability.sharing.by_labels": "broken_by_labels",
            "MOST_PLACES = 6000": "MOST_PLACES = 0",
        },
    }
    for module, replacements in changes.items():
        path = Path(module.__file__)
        source = path.read_text(encoding="utf-8")
        for right, wrong in replacements.items():
            assert source.count(right) == 1
            source = source.replace(right, wrong)
        (tmp_path / f"broken_{path.name}").write_text(source, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(network, "link_pairs", importlib.import_module("broken_pairs").link_pairs)
    assert MISS in computed_points(link(60, 60))["verdict"]
