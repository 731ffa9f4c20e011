import itertools

import polars as pl
import pytest

from shareability.analysis.examples.picking import pick_examples
from shareability.analysis.speeds import street_speeds
from shareability.sharing.network import link_trips
from shareability.sharing.rules import SharingRules
from tests.analysis.town import SPEED_M_PER_S, random_trips, town

TIMES = town()
TRIPS = random_trips(TIMES, 450)


def pick(trips, threads=1):
    return pick_examples(trips, TIMES, SharingRules(delay_s=0), window_s=60, threads=threads)


@pytest.fixture(scope="module")
def examples():
    return pick(TRIPS)


def driving_s(paths):
    """The time to drive paths link by link, which fails where a step is not a street."""
    streets = street_speeds(TIMES.network).select(pl.col("^(source|target)_.*$")).rows()
    time_s = dict(zip(streets, TIMES.network.times_s["weekday"][:, 8], strict=True))
    cabs = (cab.select("lat", "lon").rows() for cab in paths.partition_by("cab"))
    return sum(time_s[a + b] for points in cabs for a, b in itertools.pairwise(points) if a != b)


def test_the_objectives_differ_on_the_seven_trips_as_in_the_paper(examples):
    links = examples["seven_links"]
    most, quickest = links.filter("max-trips"), links.filter("min-time")
    assert (len(most), len(quickest)) == (3, 2)
    assert quickest["saving_s"].sum() > most["saving_s"].sum()
    assert len({*links["trip"], *links["other_trip"]}) == 6


@pytest.mark.parametrize("objective", ["max-trips", "min-time"])
def test_the_paths_follow_streets_and_save_what_the_links_say(examples, objective):
    paths = examples["seven_paths"]
    saved_s = driving_s(paths.filter(plan="alone")) - driving_s(paths.filter(plan=objective))
    assert saved_s == examples["seven_links"].filter(objective)["saving_s"].sum()
    assert paths.filter(plan=objective)["stop"].count() == 14


@pytest.mark.parametrize("delay_s", [30, 60])
def test_consecutive_trips_have_the_links_of_the_whole_network(examples, delay_s):
    table = examples["consecutive_trips"].filter(delay_s=delay_s)
    (first,) = (row for row in range(0, 450, 100) if TRIPS["start"][row : row + 100].equals(table["start"]))
    neighbours = link_trips(TRIPS, TIMES, SharingRules(delay_s=delay_s)).to_igraph().get_adjlist()
    for trip, partners, outside in table.select("trip", "partners", "links_outside").rows():
        numbers = [other - first + 1 for other in neighbours[first + trip - 1]]
        assert [int(other) for other in partners.split()] == [other for other in numbers if 1 <= other <= 100]
        assert outside == sum(not 1 <= other <= 100 for other in numbers)
    assert table["links_inside"].sum() and table["links_outside"].sum()


def test_the_distant_pair_shares_but_starts_outside_the_window(examples):
    paths = examples["distant_pair"]
    earlier, later = paths.filter(plan="alone", stop="pickup")["time"].sort()
    assert (later - earlier).total_seconds() == paths["gap_s"][0] > 60
    assert (
        driving_s(paths.filter(plan="alone")) - driving_s(paths.filter(plan="min-time"))
        == paths["saving_s"][0]
        > 0
    )


def test_examples_are_the_same_on_every_run(examples):
    assert all(table.equals(examples[name]) for name, table in pick(TRIPS, threads=2).items())


@pytest.mark.parametrize("count", [0, 1, 9])
def test_trips_that_cannot_share_give_no_examples(count):
    examples = pick(random_trips(TIMES, count, span_s=50_000))
    assert examples["seven_links"].is_empty() and examples["distant_pair"].is_empty()
    assert len(examples["consecutive_trips"]) == 2 * count


def test_speeds_are_in_kilometres_per_hour():
    assert street_speeds(TIMES.network)["kmh_at_08"].to_numpy() == pytest.approx(
        3.6 * SPEED_M_PER_S, rel=0.02
    )
