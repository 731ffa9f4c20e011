"""The routes that a dispatcher edits: their timing, and the cheapest way to add a request to one.

A route is a row of visits. Visit 0 is the next intersection at which its cab can turn, and the stops
follow. Invariant: after any change to a row, `retime` runs before the row is read. Each visit then knows how
much later the rest of the route could be (the forward time slack of Savelsbergh, 1992), so one place for a
pickup and a drop-off is judged in constant time.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int32s, Records
from shareability.kernels.compiled import inlined_kernel, inner_kernel, lean_kernel
from shareability.travel.labels import Labels, drive_s

NONE = -1
NEVER = 2**30
# In a request's `cab`, once it can no longer move to another.
PICKED_UP = -2


def _record(*fields: str) -> np.dtype[np.void]:
    return np.dtype([(field, np.int32) for field in fields], align=True)


# Times count seconds from the start of the run. A request takes `seats` of the cab's capacity, and `places`
# of the limit on pooling. A party that must ride alone takes all the places.
REQUEST = _record(
    "start_s", "origin", "destination", "seats", "solo_s", "pickup_by_s", "dropoff_by_s", "places", "cab"
)
# `stop` is twice the request, plus one for its drop-off. `load` is that on leaving, and `dropoffs` counts
# those from this visit on. `time_s` is the arrival; for visit 0, the departure less the boarding time.
VISIT = _record("stop", "node", "time_s", "latest_s", "slack_s", "load", "places", "dropoffs")
# A cab that keeps its `heading` does not turn, and so arrives at `heading_s` whatever rounding would say.
# `target` is where a cab with no stops is sent. `broken` marks a route that breaks a promise.
ROUTE = _record("stops", "heading", "heading_s", "target", "broken", "cost")


class Draft(NamedTuple):
    """All routes, timed by the present hour."""

    routes: Records
    visits: Records
    requests: Records
    labels: Labels
    capacity: int
    places: int
    boarding_s: int


class Weights(NamedTuple):
    """The cost of a route: a second of the cab, a second of a rider, and ending at each node."""

    cab: int
    rider: int
    ending: Int32s


class Insertion(NamedTuple):
    """The pickup and the drop-off follow these visits of the route as it is."""

    cost: int
    pickup_after: int
    dropoff_after: int


@inlined_kernel
def arrival_s(draft: Draft, cab: int, position: int, node: int) -> int:
    """When a cab reaches `node` if it goes there straight from one of its visits."""
    if position == 0 and node == draft.routes[cab].heading:
        return int(draft.routes[cab].heading_s)
    visit = draft.visits[cab, position]
    return int(visit.time_s + draft.boarding_s + drive_s(draft.labels, visit.node, node))


@lean_kernel
def retime(draft: Draft, cab: int) -> None:
    """Fill in all that follows from the order of a cab's stops."""
    route, visits = draft.routes[cab], draft.visits[cab]
    route.broken = False
    for position in range(1, route.stops + 1):
        visit = visits[position]
        request, is_dropoff = draft.requests[visit.stop >> 1], visit.stop & 1
        visit.node = request.destination if is_dropoff else request.origin
        visit.latest_s = request.dropoff_by_s if is_dropoff else request.pickup_by_s
        sign = -1 if is_dropoff else 1
        visit.load = visits[position - 1].load + sign * request.seats
        visit.places = visits[position - 1].places + sign * request.places
        visit.time_s = arrival_s(draft, cab, position - 1, visit.node)
        if visit.time_s > visit.latest_s or visit.load > draft.capacity or visit.places > draft.places:
            route.broken = True
    slack_s, dropoffs = NEVER, 0
    for position in range(route.stops, 0, -1):
        visit = visits[position]
        slack_s, dropoffs = min(slack_s, visit.latest_s - visit.time_s), dropoffs + (visit.stop & 1)
        visit.slack_s, visit.dropoffs = slack_s, dropoffs


@inner_kernel
def cost_of(draft: Draft, weights: Weights, cab: int) -> int:
    """What a route costs, up to a constant for each cab."""
    last = draft.visits[cab, draft.routes[cab].stops]
    cost = weights.cab * (last.time_s - draft.visits[cab, 0].time_s) + weights.ending[last.node]
    for position in range(1, draft.routes[cab].stops + 1):
        visit = draft.visits[cab, position]
        if visit.stop & 1:
            request = draft.requests[visit.stop >> 1]
            cost += weights.rider * (visit.time_s - request.start_s - request.solo_s)
    return int(cost)


@inlined_kernel
def cheapest_insertion(draft: Draft, weights: Weights, cab: int, number: int, limit: int) -> Insertion:
    """The cheapest place for a request that keeps all promises. If none is under `limit`, it costs that."""
    request, visits, stops = draft.requests[number], draft.visits[cab], draft.routes[cab].stops
    best = Insertion(limit, NONE, NONE)
    if draft.routes[cab].broken or stops + 2 >= len(visits):
        return best
    room, due_s = draft.capacity - request.seats, request.start_s + request.solo_s
    free_places = draft.places - request.places
    ending = weights.ending[request.destination] - weights.ending[visits[stops].node]

    for first in range(stops + 1):
        if visits[first].time_s > request.pickup_by_s:
            break
        pickup_s = arrival_s(draft, cab, first, request.origin)
        # By way of more stops the cab comes no sooner, but for a second of rounding at each.
        if pickup_s > request.pickup_by_s + stops + 1:
            break
        if pickup_s > request.pickup_by_s or visits[first].load > room or visits[first].places > free_places:
            continue
        # Where it makes no difference, riders leave before others board, or they would count as sharing.
        is_same_halt = first < stops and visits[first + 1].node == request.origin and draft.boarding_s == 0
        if is_same_halt and visits[first + 1].stop & 1:
            continue
        # The cab leaves `node` at `leave_s`. The stops that the rider sits through are `shift_s` later.
        node, leave_s, shift_s, cost = request.origin, pickup_s + draft.boarding_s, 0, 0
        if first < stops:
            shift_s = leave_s + drive_s(draft.labels, node, visits[first + 1].node) - visits[first + 1].time_s
            # The drop-off can only add to that, but for rounding.
            if shift_s > visits[first + 1].slack_s + 2:
                continue
        for last in range(first, stops + 1):
            if last > first:
                visit = visits[last]
                if visit.load > room or visit.places > free_places:
                    break
                if visit.time_s + shift_s > visit.latest_s:
                    break
                cost += weights.rider * shift_s * (visit.stop & 1)
                node, leave_s = visit.node, visit.time_s + shift_s + draft.boarding_s
            dropoff_s = leave_s + drive_s(draft.labels, node, request.destination)
            if dropoff_s > request.dropoff_by_s + stops:
                break
            if dropoff_s > request.dropoff_by_s:
                continue
            total = cost + weights.rider * (dropoff_s - due_s)
            if last == stops:
                total += weights.cab * (dropoff_s - visits[stops].time_s) + ending
            else:
                after = visits[last + 1]
                late_s = (
                    dropoff_s
                    + draft.boarding_s
                    + drive_s(draft.labels, request.destination, after.node)
                    - after.time_s
                )
                if late_s > after.slack_s:
                    continue
                total += (weights.cab + weights.rider * after.dropoffs) * late_s
            if total < best.cost:
                best = Insertion(total, first, last)
    return best


@lean_kernel
def insert(draft: Draft, cab: int, number: int, place: Insertion) -> None:
    """Add a request to a route."""
    visits, stops = draft.visits[cab], draft.routes[cab].stops
    for position in range(stops, place.pickup_after, -1):
        visits[position + (2 if position > place.dropoff_after else 1)].stop = visits[position].stop
    visits[place.pickup_after + 1].stop = 2 * number
    visits[place.dropoff_after + 2].stop = 2 * number + 1
    draft.routes[cab].stops = stops + 2
    retime(draft, cab)


@inner_kernel
def remove(draft: Draft, cab: int, number: int) -> None:
    """Take the stops of a request out of a route, which is then due for `retime`."""
    visits, kept = draft.visits[cab], 0
    for position in range(1, draft.routes[cab].stops + 1):
        if visits[position].stop >> 1 != number:
            kept += 1
            visits[kept].stop = visits[position].stop
    draft.routes[cab].stops = kept
