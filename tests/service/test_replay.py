"""The replay refuses each kind of false log."""

from unittest.mock import patch

import polars as pl
import pytest

from shareability.errors import CertificateError
from shareability.service.clock import Clock
from shareability.service.replay import replay
from shareability.service.traffic import ActualTraffic
from tests.service.towns import NINE_O_CLOCK_S, avenue, booked, run_in, write_points

PLACE = avenue([(-120, 1, 8, 2), (-120, 2, 6, 1)], later_block_s=90)
TIME_S = pl.col("time_s")
NINE_S = 9 * 3600


def replayed(place, **options):
    """Run a fleet, and return by name what the replay was given."""
    with patch("shareability.service.simulating.replay", wraps=replay) as spy:
        run_in(place, rebalancing=False, **options)
    return dict(zip(("log", "passages", "outcomes", "world"), spy.call_args.args, strict=True))


def refuse(given, fault, **changes):
    with pytest.raises(CertificateError, match=fault):
        replay(**given | {name: change(given[name]) for name, change in changes.items()})


def at_row(row, **values):
    is_row = pl.int_range(pl.len()) == row
    changes = {name: pl.when(is_row).then(value).otherwise(name) for name, value in values.items()}
    return lambda table: table.with_columns(**changes).cast(table.schema)


def with_terms(**terms):
    return lambda world: world._replace(terms=world.terms.model_copy(update=terms))


def with_cabs(**columns):
    return lambda world: world._replace(cabs=world.cabs.with_columns(**columns))


@pytest.fixture(scope="module")
def given():
    given = replayed(PLACE, starts=[0, 10], boarding_s=10, count="passengers")
    assert given["log"]["stop"].to_list() == [
        "start",
        "turn",
        "pickup",
        "pickup",
        "dropoff",
        "dropoff",
        "start",
    ]
    return given


@pytest.mark.parametrize(
    ("falsify", "fault"),
    [
        (lambda log: log.head(-1), "does not list 2 cabs"),
        (lambda log: log.tail(-1), "does not begin with its one start"),
        (at_row(6, node=9), "does not start at its depot"),
        (at_row(2, request=9), "for no request"),
        (at_row(1, time_s=TIME_S - 1), "leaves before it has arrived"),
        (at_row(5, time_s=TIME_S - 1), "fastest route"),
        (at_row(5, time_s=TIME_S + 1), "fastest route"),
        (at_row(1, node=3), "fastest route"),
        (at_row(5, planned_s=NINE_O_CLOCK_S), "fastest route"),
        (at_row(5, drive_s=1), "misstated"),
        (at_row(2, planned_s=NINE_O_CLOCK_S - 1), "planned after it ends"),
        (at_row(2, planned_s=NINE_O_CLOCK_S - 150), "before its request is made"),
        (at_row(2, request=1), "not at the origin"),
        (at_row(5, node=9, time_s=TIME_S + 60, drive_s=180, estimate_s=180), "not at the destination"),
        (lambda log: log[[0, 1, 2, 3, 4, 6]], "not picked up once and then dropped off"),
    ],
)
def test_a_falsified_log_is_refused(given, falsify, fault):
    refuse(given, fault, log=falsify)


@pytest.mark.parametrize(
    ("change", "key", "kept", "fault"),
    [
        (with_terms, "wait_s", 130, "waits too long"),
        (with_terms, "delay_s", 140, "arrives too late"),
        (with_terms, "seats", 3, "too many passengers"),
        (with_cabs, "capacity", 3, "overfilled"),
    ],
)
def test_promises_are_held_to_the_second_and_the_seat(given, change, key, kept, fault):
    replay(**given | {"world": change(**{key: kept})(given["world"])})
    refuse(given, fault, world=change(**{key: kept - 1}))


def test_an_unwilling_rider_must_be_alone(given):
    refuse(given, "unwilling rider has company", world=with_terms(willing_share=0))


def test_shifts_are_checked():
    given = replayed(PLACE, starts=[(0, 4, NINE_S - 100, NINE_S + 2000)])
    refuse(given, "before its shift", world=with_cabs(shift_start_s=NINE_S - 99))
    refuse(given, "works after its shift", world=with_cabs(shift_end_s=NINE_S + 1500))
    refuse(given, "end its shift empty at its depot", log=lambda log: log.head(-1))


def test_bookings_and_reasons_are_checked():
    place = booked(avenue([(0, 1, 3), (0, 10, 9)]), [600, None])
    given = replayed(place, starts=[0])
    later = place.trips.with_columns(pl.col("start_s") + 1)
    refuse(given, "picked up before being there", world=lambda world: world._replace(trips=later))
    refuse(given, "before its request is made", world=with_terms(bookings=False))
    refuse(given, "not answered at once", outcomes=at_row(0, accepted_s=pl.col("accepted_s") + 30))
    refuse(given, "accepted rider is not carried", outcomes=at_row(1, accepted_s=NINE_O_CLOCK_S))
    refuse(given, "has no reason", outcomes=at_row(1, reason=None))
    refuse(given, "is untrue", outcomes=at_row(1, reason=pl.lit("outside the shifts")))


def test_meeting_points_are_checked(tmp_path):
    points = write_points(tmp_path, [1, 5])
    given = replayed(avenue([(0, 0, 5)] * 2), starts=[1], meeting_points=points, walk_m=500, boarding_s=9)
    refuse(given, "before it has arrived and boarded", world=with_terms(meeting_points=None))
    walks = given["world"].walks
    slower = walks._replace(walk_s=walks.walk_s + 1)
    refuse(given, "picked up before being there", world=lambda world: world._replace(walks=slower))


def test_actual_traffic_is_checked():
    given = replayed(PLACE, starts=[0], traffic="random", spread=0.3)
    other = ActualTraffic(PLACE.times, Clock(PLACE.trips), spread=0.3, seed=1)
    refuse(given, "fastest route", world=lambda world: world._replace(traffic=other))
    refuse(given, "fastest route", passages=at_row(3, segment=19))
    refuse(given, "fastest route", log=at_row(5, time_s=TIME_S + 1))
    refuse(given, "segments that were driven", passages=lambda passages: passages.head(-1))
