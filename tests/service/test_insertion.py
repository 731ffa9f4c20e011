"""Brute force confirms each insertion."""

from dataclasses import replace

import numba
import numpy as np
import pytest

from shareability.service.insertion import insert_cheapest
from shareability.service.routes import NEVER, Weights, cheapest_insertion
from tests.service.obvious import drive, every_insertion
from tests.service.towns import booked, in_whole_seconds, run_in, town, write_points

SETTINGS = [
    {"capacity": 1},
    {"capacity": 2, "boarding_s": 15},
    {"capacity": 4, "count": "passengers"},
    {"capacity": 10, "wait_s": 150, "delay_s": 250},
]


@numba.njit
def least_cost(draft, weights, cab, number):
    return cheapest_insertion(draft, weights, cab, number, NEVER).cost


def cost(step, cab, stops, times_s, weights):
    """Of a route, by the definition."""
    if not stops:
        return weights.ending[cab.node]
    riders = [
        (step.request(stop.request), time_s)
        for stop, time_s in zip(stops, times_s, strict=True)
        if stop.is_dropoff
    ]
    delay_s = sum(time_s - request.start_s - request.solo_s for request, time_s in riders)
    busy_s = times_s[-1] + step.terms.boarding_s - cab.ready_s - waiting_s(step, cab, stops, times_s, weights)
    return weights.cab * busy_s + weights.rider * delay_s + weights.ending[riders[-1][0].destination]


def waiting_s(step, cab, stops, times_s, weights):
    """How long the cab stands for riders who are not there yet, beyond what counts as work."""
    node, free_s, waited_s = cab.node, cab.ready_s, 0
    for index, (stop, time_s) in enumerate(zip(stops, times_s, strict=True)):
        request = step.request(stop.request)
        there = request.destination if stop.is_dropoff else request.origin
        if index and there == node and step.terms.meeting_points:
            free_s -= step.terms.boarding_s
        if time_s == request.start_s:
            waited_s += max(time_s - free_s - step.seconds(node, there) - weights.idle_s, 0)
        node, free_s = there, time_s + step.terms.boarding_s
    return waited_s


def added_cost(step, cab, routes, timing, weights):
    """What the cheapest of `routes` costs more than the cab's own."""
    before = timing(step, cab, cab.stops)
    costs = [
        cost(step, cab, stops, times_s, weights) - cost(step, cab, cab.stops, before, weights)
        for stops in routes
        if before is not None and (times_s := timing(step, cab, stops)) is not None
    ]
    return min(costs, default=NEVER)


def confirm_run(place, timing, terms):
    nodes, placed = place.times.network.node_count, []
    driving = Weights(1, 0, np.zeros(nodes, np.int32))
    mixed = Weights(10, 7, np.random.default_rng(0).integers(500, size=nodes, dtype=np.int32), 200)

    def confirming(step):
        for request in step.waiting():
            cabs = step.cabs()
            routes = [list(every_insertion(cab.stops, request)) for cab in cabs]
            for cab in cabs:
                found = least_cost(step.draft, mixed, cab.number, request.number)
                assert found == added_cost(step, cab, routes[cab.number], timing, mixed)
            least = min(added_cost(step, cab, routes[cab.number], timing, driving) for cab in cabs)
            insert_cheapest(replace(step, unassigned=np.array([request.number], np.int32)))
            changed = [cab for cab in cabs if step.cab(cab.number).stops != cab.stops]
            assert len(changed) == (least < NEVER)
            for cab in changed:
                stops = step.cab(cab.number).stops
                assert stops in routes[cab.number]
                assert added_cost(step, cab, [stops], timing, driving) == least
            placed.append(bool(changed))

    run = run_in(place, vehicles=3, dispatcher=confirming, **terms)
    assert any(placed)
    assert not all(placed)
    assert run.log.equals(run_in(place, vehicles=3, dispatcher="insertion", **terms).log)


@pytest.mark.parametrize("terms", SETTINGS, ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_no_other_place_is_cheaper(seed, terms):
    place = in_whole_seconds(town(seed, 45, nodes=20, span_s=500))
    confirm_run(place, lambda step, cab, stops: drive(step, cab, stops, place.matrix(step.hour.hour)), terms)


@pytest.mark.parametrize("seed", range(3))
def test_nor_with_bookings_shifts_and_meeting_points(seed, tmp_path):
    place = booked(in_whole_seconds(town(seed, 30, nodes=20, span_s=1500)), [None, 900, 200])
    terms = {"boarding_s": 20, "starts": [(0, 1, None, None), (3, 3, 32_000, 33_000), (5, 2, 30_000, 32_400)]}
    if seed:
        terms |= {"meeting_points": write_points(tmp_path, range(0, 20, 2)), "walk_m": 500, "delay_s": 1000}
    confirm_run(place, lambda step, cab, stops: drive(step, cab, stops, place.matrix(step.hour.hour)), terms)


@pytest.mark.parametrize("terms", SETTINGS, ids=str)
def test_nor_where_rounding_breaks_the_triangle_inequality(terms):
    place = town(7, 30, nodes=20, span_s=200, longest_link_s=8)
    tight = terms | {"wait_s": 25, "delay_s": 35, "step_s": 10}
    confirm_run(place, lambda step, cab, stops: step.schedule(cab.number, stops), tight)
