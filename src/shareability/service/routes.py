"""The routes that a dispatcher edits: their timing, and the cheapest way to add a request to one.

A route is a row of visits. Visit 0 is the next intersection at which the cab can turn, and the stops follow.
After any change to a row, `retime` must run before the row is read. Each visit then knows how much later the
rest of the route could be (the forward time slack of Savelsbergh, 1992), so a place for a pickup and a
drop-off is checked in constant time.

All times count seconds from the start of the run.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int32s, Records
from shareability.kernels.compiled import inlined_kernel, inner_kernel, lean_kernel
from shareability.travel.labels import Labels, drive_s

NONE = -1
NEVER = 2**30
# A request's `cab` holds one of these when the request cannot be given to a cab.
PICKED_UP, UNSERVABLE = -2, -3


def int_record(*fields: str) -> np.dtype[np.void]:
    """Make the type of a record whose fields are all 32-bit integers."""
    return np.dtype([(field, np.int32) for field in fields], align=True)


REQUEST = int_record(
    "start_s",  # The earliest pickup.
    "origin",
    "destination",
    "seats",  # What the party takes of the cab's capacity.
    "solo_s",
    "pickup_by_s",  # The two limits for planning. In traffic they may differ from the promises.
    "dropoff_by_s",
    "places",  # What the party takes of the limit on pooling. One that rides alone takes all the places.
    "cab",
    "known_s",
    "is_booked",
    "pickup_promise_s",
    "dropoff_promise_s",
)
VISIT = int_record(
    "stop",  # Twice the number of the request, plus one for its drop-off.
    "node",
    "time_s",  # When the stop is made. For visit 0, it is the departure less the boarding time.
    "leg_s",  # The boarding and driving since the visit before, without any waiting.
    "earliest_s",
    "latest_s",
    "slack_s",
    "load",  # The seats and places that are taken as the cab leaves.
    "places",
)
ROUTE = int_record(
    "stops",
    "heading",  # A cab that keeps its heading arrives there at `heading_s`, whatever rounding would say.
    "heading_s",
    "target",  # Where the cab is sent while it has nothing to do.
    "broken",  # Whether the route breaks a promise, overfills the cab or overruns the shift.
    "cost",
    "capacity",
    "depot",
    "begin_s",  # The shift. A cab without one has an `end_s` of NEVER.
    "end_s",
)


class Draft(NamedTuple):
    """All routes, timed by the present hour."""

    routes: Records
    visits: Records
    requests: Records
    labels: Labels
    capacity: int
    """The capacity of the largest cab. Each route has its own."""
    places: int
    boarding_s: int
    shares_boarding: bool
    """Whether stops in a row at one node take one boarding time together."""


class Weights(NamedTuple):
    """The cost of a second of a cab's work, of a second of a rider's delay, and of ending at each node."""

    cab: int
    rider: int
    ending: Int32s
    idle_s: int = 0
    """This much of each wait for a rider counts as work, because a short gap is of no use for other rides."""


class Insertion(NamedTuple):
    """A place for a request. Its pickup and its drop-off follow these visits of the present route."""

    cost: int
    pickup_after: int
    dropoff_after: int


@inlined_kernel
def leg_between_s(draft: Draft, source: int, target: int) -> int:
    """Return the least time from a stop at `source` to a stop at `target`."""
    if source == target and draft.shares_boarding:
        return 0
    return draft.boarding_s + drive_s(draft.labels, source, target)


@inlined_kernel
def leg_from_s(draft: Draft, cab: int, position: int, node: int) -> int:
    """Return the least time from one of a cab's visits to a stop at `node`."""
    visit = draft.visits[cab, position]
    if position == 0 and node == draft.routes[cab].heading:
        return int(draft.routes[cab].heading_s - visit.time_s)
    if position > 0 and node == visit.node and draft.shares_boarding:
        return 0
    return draft.boarding_s + drive_s(draft.labels, visit.node, node)


@inner_kernel
def shift_slack_s(draft: Draft, cab: int, node: int, time_s: int) -> int:
    """Return the time that is left of a cab's shift if it makes a last stop and then drives to its depot."""
    route = draft.routes[cab]
    if route.end_s == NEVER:
        return NEVER
    return int(route.end_s - time_s - draft.boarding_s - drive_s(draft.labels, node, route.depot))


@lean_kernel
def retime(draft: Draft, cab: int) -> None:
    """Fill in everything that follows from the order of a cab's stops."""
    route, visits = draft.routes[cab], draft.visits[cab]
    is_overfilled = False
    for position in range(1, route.stops + 1):
        visit, before = visits[position], visits[position - 1]
        request = draft.requests[visit.stop >> 1]
        if visit.stop & 1:
            visit.node, visit.latest_s = request.destination, request.dropoff_by_s
            visit.load, visit.places = before.load - request.seats, before.places - request.places
        else:
            visit.node, visit.latest_s = request.origin, request.pickup_by_s
            visit.load, visit.places = before.load + request.seats, before.places + request.places
        visit.earliest_s = request.start_s
        visit.leg_s = leg_from_s(draft, cab, position - 1, visit.node)
        visit.time_s = max(before.time_s + visit.leg_s, visit.earliest_s)
        is_overfilled |= visit.load > route.capacity or visit.places > draft.places

    last = visits[route.stops]
    slack_s = shift_slack_s(draft, cab, last.node, last.time_s)
    if route.stops == 0 and route.end_s != NEVER and route.heading == route.depot:
        slack_s = route.end_s - route.heading_s
    is_late = slack_s < 0
    for position in range(route.stops, 0, -1):
        visit = visits[position]
        visit.slack_s = min(slack_s, visit.latest_s - visit.time_s)
        is_late |= visit.slack_s < 0
        # The wait for a booked rider absorbs that much of any earlier delay.
        waited_s = visit.time_s - visits[position - 1].time_s - visit.leg_s
        slack_s = visit.slack_s + waited_s
    route.broken = is_overfilled or is_late


@inlined_kernel
def _work_s(weights: Weights, leg_s: int, passed_s: int) -> int:
    """Return how much of the time between two stops counts as work, if `leg_s` of it is not waiting."""
    return min(passed_s, leg_s + weights.idle_s)


@inlined_kernel
def _work_of_visit_s(weights: Weights, visits: Records, position: int) -> int:
    return _work_s(weights, visits[position].leg_s, visits[position].time_s - visits[position - 1].time_s)


@inner_kernel
def cost_of(draft: Draft, weights: Weights, cab: int) -> int:
    """Return the cost of a route, up to a constant for each cab."""
    stops = draft.routes[cab].stops
    cost = np.int64(weights.ending[draft.visits[cab, stops].node])
    for position in range(1, stops + 1):
        visit = draft.visits[cab, position]
        cost += weights.cab * _work_of_visit_s(weights, draft.visits[cab], position)
        if visit.stop & 1:
            request = draft.requests[visit.stop >> 1]
            cost += weights.rider * (visit.time_s - request.start_s - request.solo_s)
    return int(cost)


@inlined_kernel
def cheapest_insertion(draft: Draft, weights: Weights, cab: int, number: int, limit: int) -> Insertion:
    """Find the cheapest place for a request that keeps all promises.

    If no place costs less than `limit`, the result has that cost and no positions. Legs are rounded one by
    one, so a way through more stops can be a second a stop quicker, and the early exits allow for that.
    """
    request, route, visits = draft.requests[number], draft.routes[cab], draft.visits[cab]
    stops, best = route.stops, Insertion(limit, NONE, NONE)
    if route.broken or stops + 2 >= len(visits):
        return best
    most_load, most_places = route.capacity - request.seats, draft.places - request.places

    for first in range(stops + 1):
        before, following = visits[first], visits[first + 1]
        if before.time_s > request.pickup_by_s:
            break
        if before.load > most_load or before.places > most_places:
            continue
        if first < stops and following.time_s + following.slack_s < request.start_s:
            continue
        leg_s = leg_from_s(draft, cab, first, request.origin)
        time_s = max(before.time_s + leg_s, request.start_s)
        if time_s > request.pickup_by_s + stops + 1:
            break
        if time_s > request.pickup_by_s:
            continue
        onward_s = 0
        if first < stops:
            onward_s = leg_between_s(draft, request.origin, following.node)
            if time_s + onward_s > following.time_s + following.slack_s + 2:
                continue
            # Where it makes no difference, riders leave before others board, or they would count as sharing.
            if onward_s == 0 and following.node == request.origin and following.stop & 1:
                continue

        # The cab makes a stop at `node` at `time_s`. Up to there, the route costs `added` more than before.
        node, added = request.origin, weights.cab * _work_s(weights, leg_s, time_s - before.time_s)
        for last in range(first, stops + 1):
            if last > first:
                visit = visits[last]
                leg_s = onward_s if last == first + 1 else visit.leg_s
                added += _added_by_visit(weights, visits, last, time_s, leg_s)
                node, time_s = visit.node, max(time_s + leg_s, visit.earliest_s)
                if visit.load > most_load or visit.places > most_places or time_s > visit.latest_s:
                    break
            to_dropoff_s = leg_between_s(draft, node, request.destination)
            dropoff_s = time_s + to_dropoff_s
            if dropoff_s > request.dropoff_by_s + stops:
                break
            if dropoff_s > request.dropoff_by_s:
                continue
            cost = added + weights.cab * to_dropoff_s
            cost += weights.rider * (dropoff_s - request.start_s - request.solo_s)
            if last == stops:
                if shift_slack_s(draft, cab, request.destination, dropoff_s) < 0:
                    continue
                cost += weights.ending[request.destination] - weights.ending[visits[stops].node]
            else:
                after = visits[last + 1]
                from_dropoff_s = leg_between_s(draft, request.destination, after.node)
                if dropoff_s + from_dropoff_s > after.time_s + after.slack_s:
                    continue
                cost += _added_from(weights, visits, last + 1, stops, dropoff_s, from_dropoff_s)
            if cost < best.cost:
                best = Insertion(cost, first, last)
    return best


@inlined_kernel
def _added_by_visit(weights: Weights, visits: Records, position: int, from_s: int, leg_s: int) -> int:
    """Return what a visit costs more than now, if it follows a stop at `from_s` after a leg of `leg_s`."""
    visit = visits[position]
    time_s = max(from_s + leg_s, visit.earliest_s)
    more_work_s = _work_s(weights, leg_s, time_s - from_s) - _work_of_visit_s(weights, visits, position)
    return int(weights.cab * more_work_s + weights.rider * (time_s - visit.time_s) * (visit.stop & 1))


@inlined_kernel
def _added_from(weights: Weights, visits: Records, first: int, stops: int, from_s: int, leg_s: int) -> int:
    """Sum `_added_by_visit` from visit `first` on, until the route is back on its present times."""
    added = 0
    for position in range(first, stops + 1):
        added += _added_by_visit(weights, visits, position, from_s, leg_s)
        from_s = max(from_s + leg_s, visits[position].earliest_s)
        if from_s == visits[position].time_s:
            break
        leg_s = visits[position + 1].leg_s
    return added


@lean_kernel
def insert(draft: Draft, cab: int, number: int, place: Insertion) -> None:
    """Add a request to a route."""
    visits, stops = draft.visits[cab], draft.routes[cab].stops
    for position in range(stops, place.pickup_after, -1):
        moved_by = 2 if position > place.dropoff_after else 1
        visits[position + moved_by].stop = visits[position].stop
    visits[place.pickup_after + 1].stop = 2 * number
    visits[place.dropoff_after + 2].stop = 2 * number + 1
    draft.routes[cab].stops = stops + 2
    retime(draft, cab)


@inner_kernel
def remove(draft: Draft, cab: int, number: int) -> None:
    """Take the stops of a request out of a route. The caller must then `retime` the route."""
    visits, kept = draft.visits[cab], 0
    for position in range(1, draft.routes[cab].stops + 1):
        if visits[position].stop >> 1 != number:
            kept += 1
            visits[kept].stop = visits[position].stop
    draft.routes[cab].stops = kept
