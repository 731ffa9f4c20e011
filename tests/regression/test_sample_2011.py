"""Real, unadjusted trips of the paper's own year against its Fig. 3C."""

import numpy as np
import polars as pl
import pytest

import shareability
from shareability.analysis import verdict
from shareability.files.datasets import fetch
from tests.commands import shareability_command


def test_max_trips_lies_within_three_points_and_the_min_time_gap_is_shown(data, tmp_path):
    table = "results/sample-2011/tables/comparison.csv"
    fewer = "--set=sharing.online.delays_s=[]", "--set=sharing.oracle.delays_s=60"
    done = shareability_command("run", "--configfile", "config/sample-2011.yaml", *fewer, table, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    compared = pl.read_csv(tmp_path / table)
    most = compared.filter(objective="max-trips")
    assert most["trips_per_day"].to_list() == [4500, 9000, 20_000, 32_763]
    assert most["difference"].abs().max() <= 3
    with_zero, without = compared.filter(objective="min-time")["difference"].to_numpy().reshape(2, 4)
    assert (with_zero > without + 1).all()
    assert verdict.main([str(tmp_path / "results/sample-2011")]) == 0


@pytest.mark.filterwarnings("ignore")
def test_the_sample_snaps_to_the_intersections_that_the_whole_year_counts(data):
    streets = shareability.read_streets("dataset:manhattan-4091")
    trips = shareability.read_trips("dataset:nyc-2011-02-01-sample", streets)
    departures, arrivals, _ = fetch("nyc-2011-totals")
    for end, path, least in (("origin", departures, 0.93), ("destination", arrivals, 0.89)):
        totals = dict(pl.read_csv(path).cast(pl.Int64).rows())
        of_year = [totals.get(int(node), 0) for node in streets.node_id]
        ours = np.bincount(trips[end], minlength=streets.node_count)
        assert np.corrcoef(ours, of_year)[0, 1] > least
        # Were the nodes numbered otherwise by one, the agreement would be gone.
        assert np.corrcoef(np.roll(ours, 1), of_year)[0, 1] < 0.6
