from collections import Counter

import numpy as np
import pytest
from scipy.sparse import coo_array, csgraph

from shareability.analysis.structure import measure_structure
from shareability.figures.saving import LeftOut
from shareability.figures.structure import structure_figure
from shareability.figures.style import styled
from shareability.sharing.network import link_trips
from shareability.sharing.rules import SharingRules

SETTINGS = [SharingRules(delay_s=20), SharingRules(delay_s=200), SharingRules(delay_s=200, window_s=60)]


def test_structure_is_that_of_the_adjacency_matrix(day):
    summary, degrees = measure_structure(day.trips, day.times, SETTINGS)
    for rules, row in zip(SETTINGS, summary.iter_rows(named=True), strict=True):
        pairs = link_trips(day.trips, day.times, rules).pairs
        links = coo_array((np.ones(pairs.edge_count), (pairs.lower_nodes(), pairs.neighbour)), (200, 200))
        degree = (links + links.T).sum(axis=0)
        largest = np.bincount(csgraph.connected_components(links, directed=False)[1]).max()
        found = row["mean_degree"], row["isolated_pct"], row["largest_component_pct"]
        assert found == pytest.approx((degree.mean(), 100 * np.mean(degree == 0), largest / 2))
        own = degrees.filter(model=rules.model, delay_s=rules.delay_s)
        assert dict(own.select("degree", "trips").rows()) == Counter(degree)
    with styled():
        assert "200 trips on 2024-03-08" in structure_figure(summary, degrees).caption


def test_a_large_day_is_measured_in_its_busiest_hour(day, monkeypatch):
    monkeypatch.setattr("shareability.analysis.structure.MOST_LINKS", 10)
    summary, _ = measure_structure(day.trips, day.times, SETTINGS)
    assert set(summary.select("period", "trips").rows()) == {
        ("2024-03-08, 23:00 to 24:00", (day.trips["start"].dt.hour() == 23).sum())
    }


def test_no_links_leave_the_figure_out(day):
    assert isinstance(structure_figure(*measure_structure(day.trips[:1], day.times, SETTINGS)), LeftOut)
