"""Selecting and scaling the trips that are studied."""

import json
from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest

from shareability.errors import InputError
from shareability.pipeline.preparation import load_trips
from shareability.trips.demand.scaling import LEAST_GAP_S
from shareability.trips.settings import TripSettings
from tests.trips.town import TOWN

FRIDAY = datetime(2024, 3, 8)


@pytest.fixture(scope="module")
def records():
    """Trips from Friday to Sunday. Each has a duration of its own, by which its copies are known."""
    random, count = np.random.default_rng(0), 3000
    origin = random.integers(TOWN.node_count, size=count)
    destination = (origin + random.integers(1, TOWN.node_count, size=count)) % TOWN.node_count
    starts = [
        FRIDAY + timedelta(seconds=int(second)) for second in np.sort(random.integers(3 * 86_400, size=count))
    ]
    ends = {"origin": TOWN.node_id.gather(origin), "destination": TOWN.node_id.gather(destination)}
    return pl.DataFrame({"pickup_time": starts, "duration_s": 100 + np.arange(count), **ends})


def load(records, **settings):
    return load_trips(records, TOWN, TripSettings(time_zone="UTC", **settings))


def test_selected_trips_are_counted_raise_no_warning_and_leave_all_to_learn_from(records, tmp_path):
    edge = float(np.median(TOWN.lat))
    ring = [[-10, 38], [-9, 38], [-9, edge], [-10, edge], [-10, 38]]
    (tmp_path / "south.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    select = {
        "to_date": "2024-03-09",
        "weekdays": ["Saturday", "sun"],
        "hours": [7, 8],
        "origins": str(tmp_path / "south.geojson"),
    }
    everything, selected = load(records), load(records, select=select)
    start = pl.col("start")
    is_southern = TOWN.lat[everything.trips["origin"]] < edge
    assert selected.trips.equals(
        everything.trips.filter(is_southern, start.dt.day() == 9, start.dt.hour().is_in([7, 8]))
    )
    assert selected.recorded.equals(everything.trips)
    read, *left_out, kept = selected.cleaning["rows"]
    assert (len(left_out), sum(left_out) + kept, kept) == (4, read, len(selected.trips))
    assert {check for check in selected.checks if check.level == "warning"} <= set(everything.checks)


def test_a_selection_of_nothing_is_refused_with_the_dates_that_there_are(records):
    with pytest.raises(InputError, match=r"another day of the week: 3,000.*2024-03-08 to 2024-03-10"):
        load(records, select={"weekdays": "mon"})


def test_thinning_is_steady_counted_and_labelled(records):
    few, half = load(records, scale=0.2), load(records, scale=0.5)
    assert len(half.trips) == pytest.approx(1500, abs=90) and set(few.trips["row"]) < set(half.trips["row"])
    assert half.cleaning.row(1) == ("thinned out by trips.scale", 3000 - len(half.trips))
    assert "scaled-demand" in {check.id for check in half.checks}
    first = half.trips["duration_s"][0]
    assert (
        load(records.filter(pl.col("duration_s") != first), scale=0.5)
        .trips["duration_s"]
        .equals(half.trips["duration_s"][1:])
    )


@pytest.mark.parametrize("scale", [2, 2.5, 4, 9])
def test_copies_of_one_trip_start_far_apart_within_the_selected_hours(records, scale):
    select = {"hours": [6, 7, 8, 9, 16, 17, 18]}
    recorded, trips = load(records, select=select).trips, load(records, select=select, scale=scale).trips
    assert len(trips) == pytest.approx(scale * len(recorded), rel=0.03) and trips["row"].is_unique().all()
    assert set(trips["start"].dt.hour()) == set(select["hours"]) and trips["start_s"].is_sorted()
    assert trips.select(pl.col("start_s").diff().over("duration_s").min()).item() >= LEAST_GAP_S - 1
    if scale in (2, 4):
        assert (
            np.bincount(trips["start"].dt.hour()) == scale * np.bincount(recorded["start"].dt.hour())
        ).all()


def test_too_few_hours_to_keep_the_copies_apart_are_warned_of(records):
    checks = load(records, select={"hours": 8}, scale=20).checks
    assert ("scaled-demand", "warning") in {(check.id, check.level) for check in checks}
