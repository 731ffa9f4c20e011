"""The study's fleets: which are run, and what is said of them."""

import polars as pl
import pytest

from shareability.analysis.service import busiest_hours, cabs_for_target, run_fleets, search_sizes
from shareability.config import parse_config
from shareability.errors import InputError
from shareability.figures.service import service_figure
from shareability.service.runner import FleetRunner, LiveFleets
from shareability.service.settings import ServiceSettings
from tests.service.towns import avenue, run_in, town

OWN_DATA = {"trips": {"files": "trips.csv"}, "streets": {"source": "city.osm"}}


def fleets_of(place, error=None, boarding_of_models_s=0, **settings):
    live = LiveFleets(ServiceSettings(**settings), boarding_s=boarding_of_models_s)
    return run_fleets(
        FleetRunner(place.trips, place.times, live, travel_error=lambda: error, seed=4, threads=2)
    )


@pytest.mark.parametrize(
    ("keys", "is_enabled"),
    [
        ({}, True),
        ({"service": {"enabled": False}}, False),
        ({"demo": {"trips_per_day": 500_000}}, False),
        (OWN_DATA, False),
        (OWN_DATA | {"service": {"vehicles": 50}}, True),
        (OWN_DATA | {"service": {"vehicles": 50, "enabled": False}}, False),
    ],
)
def test_only_the_demo_runs_fleets_unasked(keys, is_enabled):
    config = parse_config(keys)
    assert config.service.enabled == is_enabled
    assert parse_config(config.model_dump(mode="json")).service.model_dump() == config.service.model_dump()


def test_each_row_is_the_run_that_it_names():
    place = town(0, 80, nodes=30, span_s=900)
    fleets = fleets_of(place, vehicles=[6, 2], wait_s=200)
    assert fleets.table.select("capacity", "vehicles").rows() == [(1, 2), (1, 6), (4, 2), (4, 6)]
    for row in fleets.table.iter_rows(named=True):
        run = run_in(place, vehicles=row["vehicles"], capacity=row["capacity"], wait_s=200, seed=4)
        assert {key: row[key] for key in run.summary()} == pytest.approx(run.summary(), abs=0.001)
        assert row["logged"] == run.log.equals(fleets.example.log)
    served = service_figure(fleets.table, target_pct=95).figure.axes[0].lines[1]
    assert served.get_ydata().tolist() == fleets.table.filter(capacity=4)["served_pct"].to_list()


def test_fleets_that_serve_nobody_still_have_a_table_and_a_figure():
    place = avenue([(1, 0, 3)])
    fleets = fleets_of(place, wait_s=0)
    assert fleets.needed.select("vehicles", "enough", "best_served_pct").row(0) == (None, None, 0)
    assert {check.id for check in fleets.checks} == {"long-step"}
    service_figure(fleets.table, target_pct=95).figure.draw_without_rendering()


@pytest.mark.parametrize("guess", [3, 400, 1000, 20_000])
def test_the_search_closes_in_on_the_target_from_any_guess(guess):
    found = {}

    def served_pct(vehicles):
        found[vehicles] = 100 * (1 - 0.05 ** (vehicles / 1000))
        return found[vehicles]

    search_sizes(served_pct, guess, 95, most=10**6)
    table = pl.DataFrame({"capacity": 4, "vehicles": list(found), "served_pct": 100.0})
    table = table.with_columns(served_solo_pct=pl.Series(found.values()))
    needed = cabs_for_target(table, 95).row(0, named=True)
    assert needed["too_few"] < 1001
    assert 1000 <= needed["vehicles"] <= min(needed["enough"], 1020)


def test_the_search_gives_up_where_more_cabs_do_not_help():
    tried = []
    search_sizes(lambda vehicles: tried.append(vehicles) or 80, 100, 95, most=10**6)
    assert max(tried) == 260


def test_a_table_of_cabs_is_the_one_fleet_of_a_study():
    cabs = [{"node": 0, "capacity": 8, "shift_start": "08:00", "shift_end": "09:30"}, {"node": 3}]
    fleets = fleets_of(avenue([(0, 1, 3), (4000, 10, 9)]), starts=cabs, vehicles=[5], rebalancing=False)
    assert fleets.table.select("vehicles", "capacity", "served").rows() == [(2, 8, 1)]
    assert fleets.unserved.select("vehicles", "reason").rows() == [(2, "no cab in reach")]
    assert [check.id for check in fleets.checks] == ["unused-setting"]


@pytest.mark.parametrize(("own", "boarding_s"), [({}, 30), ({"boarding_s": 0}, 0)])
def test_the_models_boarding_time_applies_unless_the_service_has_its_own(own, boarding_s):
    fleets = fleets_of(avenue([(0, 1, 3)]), boarding_of_models_s=30, vehicles=1, capacities=1, **own)
    assert fleets.table["mean_delay_s"].item() == boarding_s


def test_the_spread_is_fitted_or_asked_for():
    place, options = town(0, 80, span_s=900), {"vehicles": 2, "capacities": 4, "traffic": "random"}
    assert 0 < fleets_of(place, 0.2, **options).table["spread"].item() < 1
    with pytest.raises(InputError, match=r"Set service\.spread"):
        fleets_of(place, **options)


def test_the_busiest_hours_are_in_a_row():
    trips = avenue([(3600 * hour, 0, 1) for hour in (0, 0, 0, 4, 4, 5, 5)]).trips
    chosen, from_hour, to_hour = busiest_hours(trips, 2)
    assert (chosen["row"].to_list(), from_hour, to_hour) == ([3, 4, 5, 6], 13, 15)
