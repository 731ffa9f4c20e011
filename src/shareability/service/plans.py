"""Between the cabs and the dispatcher: show the cabs' plans as a draft, and hand the edited draft back."""

from shareability.common.arrays import Int32s, Records
from shareability.kernels.compiled import inner_kernel, lean_kernel
from shareability.service.driving import TURN, FleetState, at_node_s, end_leg, set_off_by_s
from shareability.service.routes import NEVER, NONE, Draft, retime
from shareability.travel.labels import drive_s


@lean_kernel
def open_draft(fleet: FleetState, draft: Draft, period: int, now_s: int, plans_come_true: bool) -> None:
    """Fill `draft` with the cabs' plans, timed as if they were made now.

    The dispatcher sees when a cab is expected at its next intersection, and not when it will truly be there.
    """
    for number in range(len(fleet.cabs)):
        cab, route, visits = fleet.cabs[number], draft.routes[number], draft.visits[number]
        route.stops, route.target = cab.stops, cab.target
        route.capacity, route.depot, route.begin_s = cab.capacity, cab.depot, cab.begin_s
        # A shift is over at its last second, since the vehicle's next one may begin then.
        route.end_s = cab.end_s if now_s < cab.end_s else cab.end_s - 1
        route.heading = cab.heading if plans_come_true and cab.period == period else NONE
        route.heading_s = cab.heading_s

        ready_s = max(cab.expected_s, now_s) if at_node_s(cab) > now_s else now_s
        visits[0].node, visits[0].time_s = cab.node, ready_s - draft.boarding_s
        visits[0].load, visits[0].places = cab.load, cab.places
        for position in range(1, cab.stops + 1):
            visits[position].stop = fleet.plans[number, position].stop
        retime(draft, number)


@lean_kernel
def adopt_draft(fleet: FleetState, draft: Draft, period: int, now_s: int) -> int:
    """Give each cab its route, if that has changed. Return a cab whose new route is broken, or NONE."""
    for number in range(len(fleet.cabs)):
        cab, route = fleet.cabs[number], draft.routes[number]
        has_target = route.target != NONE and _has_time_for_target(draft, number, now_s)
        if _has_same_stops(fleet, draft, number):
            is_sent = has_target and route.target != cab.target
            if route.broken or not (is_sent or _waits_on_old_times(fleet, number, period)):
                continue
        elif route.broken:
            return number

        cab.target, cab.stops = route.target if has_target else NONE, route.stops
        for position in range(1, route.stops + 1):
            fleet.plans[number, position] = draft.visits[number, position]
        if cab.heading != NONE and (cab.period != period or cab.heading != _next_heading(fleet, number)):
            end_leg(fleet, number, TURN, NONE, at_node_s(cab))
        if cab.heading == NONE:
            cab.free_s = cab.next_stop_s = max(cab.free_s, now_s)
        cab.period, cab.planned_s = period, now_s
    return NONE


@inner_kernel
def _has_same_stops(fleet: FleetState, draft: Draft, number: int) -> bool:
    stops = fleet.cabs[number].stops
    position = 1
    while position <= stops and draft.visits[number, position].stop == fleet.plans[number, position].stop:
        position += 1
    return bool(position > stops and draft.routes[number].stops == stops)


@inner_kernel
def _waits_on_old_times(fleet: FleetState, number: int, period: int) -> bool:
    """Return whether a cab waits for a booking or the end of its shift, with a plan of an earlier hour."""
    cab = fleet.cabs[number]
    if cab.period == period or cab.heading != NONE or cab.load:
        return False
    if cab.stops:
        return bool(fleet.plans[number, 1].earliest_s > cab.free_s)
    return bool(cab.end_s != NEVER)


@inner_kernel
def _has_time_for_target(draft: Draft, number: int, now_s: int) -> bool:
    """Return whether a cab can drive to its target and still be in good time for what it must do next."""
    route, here, first_stop = draft.routes[number], draft.visits[number, 0], draft.visits[number, 1]
    if here.load or now_s < route.begin_s:
        return False
    there_s = here.time_s + draft.boarding_s + drive_s(draft.labels, here.node, route.target)
    if route.stops:
        return bool(
            there_s <= set_off_by_s(draft.labels, route.target, first_stop.node, first_stop.earliest_s)
        )
    if route.end_s != NEVER:
        return bool(there_s <= set_off_by_s(draft.labels, route.target, route.depot, route.end_s))
    return True


@inner_kernel
def _next_heading(fleet: FleetState, number: int) -> int:
    cab: Records = fleet.cabs[number]
    if cab.target != NONE:
        return int(cab.target)
    if cab.stops:
        return int(fleet.plans[number, 1].node)
    return NONE if cab.end_s == NEVER else int(cab.depot)


@lean_kernel
def record_cabs(draft: Draft, movable: Int32s) -> int:
    """Note in each waiting request which cab has it now. Return a request that two cabs have, or NONE."""
    for number in movable:
        draft.requests[number].cab = NONE
    for cab in range(len(draft.routes)):
        for position in range(1, draft.routes[cab].stops + 1):
            stop = draft.visits[cab, position].stop
            if not stop & 1:
                if draft.requests[stop >> 1].cab != NONE:
                    return int(stop >> 1)
                draft.requests[stop >> 1].cab = cab
    return NONE
