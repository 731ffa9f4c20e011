"""What `match` and the rides say of themselves."""

import json
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from shareability.errors import CertificateError
from shareability.matching import exact
from shareability.sharing.rules import SharingRules
from shareability.sharing.settings import SharingSettings
from shareability.sharing.solving import STEPWISE_MODELS, share_trips
from shareability.sharing.unused import unused_in_study
from shareability.travel.settings import TravelSettings
from shareability.travel.unused import unused_keys
from tests.commands import shareability_command
from tests.sharing.towns import town

CASES = Path(__file__).parents[1] / "cases"


def test_rides_are_certified_only_if_they_reach_what_the_checker_proved(monkeypatch):
    trips, times, _ = town(0, 40)
    assert share_trips(trips, times, SharingRules(delay_s=60)).certified
    monkeypatch.setattr(exact, "check_maximum_weight", lambda *_, **__: 10**6)
    assert not share_trips(trips, times, SharingRules(delay_s=60)).certified


def test_a_model_that_proves_nothing_is_not_certified_and_cannot_invent_links(monkeypatch):
    trips, times, _ = town(0, 40)
    rules, mate = SharingRules(delay_s=60, window_s=60, step_s=20), np.full(40, -1, np.int32)
    assert share_trips(trips, times, rules).certified
    monkeypatch.setitem(STEPWISE_MODELS, "dispatch", lambda *_: mate)
    assert not share_trips(trips, times, rules).certified
    mate[[0, 39]] = 39, 0
    with pytest.raises(CertificateError, match="not linked"):
        share_trips(trips, times, rules)


@pytest.mark.parametrize(("season", "last"), [("spring", "03:08:00"), ("autumn", "01:08:00")])
def test_stops_keep_to_the_clock_when_it_changes(tmp_path, season, last):
    files = CASES / f"clock-change-{season}.csv", "--network", CASES / "clock-change-network"
    done = shareability_command("match", *files, "--delay", 300, "--rides", tmp_path / "rides.csv")
    assert done.returncode == 0, done.stderr
    assert pl.read_csv(tmp_path / "rides.csv")["time"][-1].endswith(last)


def test_match_names_the_options_that_had_no_effect():
    keys = ["sharing.packing=greedy", "sharing.seats=4", "sharing.online.window_s=30", "travel.smoothness=2"]
    files = CASES / "plain-trips.csv", "--network", CASES / "grid", "--speed", 20, "--delay", 300, "--json"
    for given in (keys, []):
        checks = json.loads(shareability_command("match", *files, *(f"--set={key}" for key in given)).stdout)
        named = [check["message"].split()[0] for check in checks["checks"] if check["id"] == "unused-setting"]
        assert sorted(named) == sorted(key.partition("=")[0] for key in given)


@pytest.mark.parametrize(
    ("keys", "unused"),
    [
        ({}, []),
        ({"packing": "greedy", "linked_triples": True, "seats": 2, "dispatch": {"step_s": 5}}, []),
        ({"linked_triples": True, "online": {"k": 2}}, ["linked_triples"]),
        ({"seats": 4}, ["seats"]),
        ({"dispatch": {"step_s": 5, "enabled": False}}, ["dispatch.step_s"]),
        ({"oracle": {"k": 3, "delays_s": []}}, ["oracle.k"]),
        ({"windows": {"delay_s": 30, "windows_s": []}}, ["windows.delay_s"]),
    ],
)
def test_a_study_names_the_keys_of_sharing_that_had_no_effect(keys, unused):
    checks = unused_in_study(SharingSettings(**keys), has_passengers=False)
    assert [check.message.split()[0] for check in checks] == [f"sharing.{key}" for key in unused]


@pytest.mark.parametrize(
    ("keys", "method", "scored", "is_unused"),
    [
        ({"speed_kmh": 20}, "smooth", ["constant"], True),
        ({"speed_kmh": 20}, "constant", [], False),
        ({"smoothness": 2}, "paper", [], True),
        ({"smoothness": 2}, "paper", ["smooth"], False),
        ({"max_trips_per_hour": 500}, "network", [], True),
        ({"max_trips_per_hour": 500}, "network", ["constant"], False),
    ],
)
def test_keys_of_travel_that_had_no_effect_are_named(keys, method, scored, is_unused):
    assert len(unused_keys(TravelSettings(**keys), method, scored=scored)) == is_unused
