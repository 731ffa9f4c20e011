"""Rides in money: the revenue, the operator's cost and profit, and what the riders gain.

As with saved time, a total counts each trip in its own hour, and what a ride changes is counted in the hour
of the ride's earliest trip. Only driving with riders has a cost. Stops and empty driving have none.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Floats, Int32s, Int64s
from shareability.errors import TooLargeError
from shareability.matching.graph import SINGLE
from shareability.matching.groups import Groups
from shareability.sharing.acceptance import Offers, riders_gain
from shareability.sharing.blocks import Demand
from shareability.sharing.fares import km_of_legs, trip_fares
from shareability.sharing.stops import Routes, quickest_routes
from shareability.travel.matrices import Hour, seconds_of_legs

MOST_CENTS = 2**30


class Money(NamedTuple):
    """The accounts of some trips, in the currency of the fares."""

    revenue: float
    cost: float
    profit: float
    riders_gain: float
    """The discounts, less what the longer and less comfortable rides are worth to their riders."""
    profit_alone: float
    """The profit if no trip were shared."""


def account_for(demand: Demand, rides: Groups, solo_s: Int32s, *, threads: int = 1) -> Money:
    """Draw up the accounts of all trips, of which those in `rides` share. Rides weigh their saving."""
    fares = demand.rules.fares
    assert fares
    revenue_alone = float(trip_fares(demand.trips, demand.times, fares, threads=threads).sum())
    km_alone = 0.0
    for hour, first, stop in demand.hours if fares.cost_per_km else ():
        km_alone += float(_solo_km(demand, hour, np.arange(first, stop)).sum())
    cost_alone = fares.operating_cost(float(solo_s.sum(dtype=np.int64)), km_alone)

    discounts = saved_km = gain = 0.0
    for routes in quickest_routes(demand, rides.members, threads=threads):
        # Sorted by trip, a ride's stops are each rider's pickup and then drop-off.
        by_trip = np.argsort(routes.trip, axis=1, kind="stable")
        pickup_s, dropoff_s = np.take_along_axis(routes.time_s, by_trip, axis=1).reshape(-1, 2).T
        riders = np.take_along_axis(routes.trip, by_trip, axis=1).ravel()[::2]
        offers = _offers(demand, routes.hour, riders)
        detour_s = dropoff_s - pickup_s - demand.rules.boarding_s - offers.solo_s
        gain += float(riders_gain(offers, detour_s + np.abs(pickup_s - demand.start_s[riders])).sum())
        discounts += float(offers.discount.sum())
        saved_km += float(_saved_km(demand, routes).sum()) if fares.cost_per_km else 0
    revenue = revenue_alone - discounts
    cost = cost_alone - fares.operating_cost(float(rides.total()), saved_km)
    return Money(revenue, cost, revenue - cost, gain, revenue_alone - cost_alone)


def profit_cents(demand: Demand, links: Groups, *, threads: int = 1) -> Int32s:
    """Return what each link adds to the profit: its saved cost less its discounts, in whole cents."""
    fares = demand.rules.fares
    assert fares
    saved_km = np.zeros(len(links.weight))
    if fares.cost_per_km:
        for routes in quickest_routes(demand, links.members, threads=threads):
            saved_km[routes.rides] = _saved_km(demand, routes)
    profit = fares.operating_cost(links.weight.astype(float), saved_km)
    leaders = np.ascontiguousarray(links.members[:, 0])
    for hour, first, stop in demand.hours:
        led = np.flatnonzero((leaders >= first) & (leaders < stop))
        if len(led):
            members = links.members.take(led, axis=0)
            discount = _offers(demand, hour, np.arange(first, members.max() + 1)).discount
            for column in members.T:
                profit[led] -= np.where(column == SINGLE, 0, discount[np.maximum(column - first, 0)])
    cents = np.rint(100 * profit)
    if cents.max(initial=0) > MOST_CENTS:
        raise TooLargeError(
            f"A ride would add {profit.max():,.0f} to the profit, which is too much to weigh in hundredths. "
            "Give the fares and the costs in a larger unit of money."
        )
    return cents.clip(-MOST_CENTS).astype(np.int32)


def _offers(demand: Demand, hour: Hour, trips: Int64s) -> Offers:
    solo_s = seconds_of_legs(demand.times.at(hour), demand.origin[trips], demand.destination[trips])
    return demand.offers(trips, solo_s, hour)


def _solo_km(demand: Demand, hour: Hour, trips: Int64s) -> Floats:
    return km_of_legs(demand.times, hour, demand.origin[trips], demand.destination[trips])


def _saved_km(demand: Demand, routes: Routes) -> Floats:
    """Return how much shorter each route is than those of its riders alone."""
    count = len(routes.rides)
    riders = routes.trip[routes.is_dropoff == 0].reshape(count, -1)
    origins = np.hstack((demand.origin[riders], routes.node[:, :-1]))
    destinations = np.hstack((demand.destination[riders], routes.node[:, 1:]))
    km = km_of_legs(demand.times, routes.hour, origins.ravel(), destinations.ravel()).reshape(count, -1)
    alone, shared = np.hsplit(km, [riders.shape[1]])
    return np.asarray(alone.sum(axis=1) - shared.sum(axis=1))
