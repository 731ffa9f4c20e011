from types import SimpleNamespace

import pytest

from shareability.sharing.rules import SharingRules
from shareability.sharing.solving import share_trips
from shareability.sharing.stops import schedule_stops
from shareability.travel.matrices import TravelTimes
from tests.analysis.towns import grid_town, random_trips


@pytest.fixture(scope="session")
def day():
    """An evening in a small town on which some trips share and some do not."""
    town, rules = grid_town(1), SharingRules(delay_s=150, window_s=120)
    trips, times = random_trips(2, town, 200), TravelTimes(town)
    rides = share_trips(trips, times, rules).table()
    assert 20 < len(rides) < 90
    shared = schedule_stops(rides, trips, times, rules)
    return SimpleNamespace(town=town, trips=trips, times=times, rules=rules, rides=rides, shared=shared)
