"""Where the cabs are: they drive their plans segment by segment, take new ones, and write the log.

A leg runs from one row of the log to the next. Its milliseconds are summed from its start and rounded once,
so wherever a turn cuts it short, it has taken the whole seconds of the fastest route.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int32s, Records
from shareability.common.memory import require_memory
from shareability.kernels.compiled import inner_kernel, kernel, lean_kernel
from shareability.service.roads import Streets, way_across, way_on
from shareability.service.routes import NONE, PICKED_UP, VISIT, Draft, retime
from shareability.travel.labels import drive_ms, drive_s

START, PICKUP, DROPOFF, TURN = range(4)
EVENTS = ("start", "pickup", "dropoff", "turn")

CAB = np.dtype(
    [
        # The next intersection at which the cab can turn, and how far along the leg that is.
        ("node", np.int32),
        ("driven_ms", np.int64),
        ("driven_m", np.float64),
        ("has_left", np.bool_),
        ("leg_start_s", np.int32),
        # Where the leg ends: at the first stop, or else at a place to wait. NONE at rest.
        ("heading", np.int32),
        ("heading_s", np.int32),
        ("stops", np.int32),
        ("load", np.int32),
        ("places", np.int32),
        # The segment times of the plan, and a moment at which they applied.
        ("period", np.int32),
        ("planned_s", np.int32),
    ],
    align=True,
)
# `metres` and `planned_s` are those of the leg that ends at the row.
ROW = np.dtype(
    [(name, np.int32) for name in ("vehicle", "event", "request", "node", "time_s", "planned_s")]
    + [("metres", np.float64)],
    align=True,
)


class FleetState(NamedTuple):
    """The cabs, the stops that each has before it (from column 1), and the log's newest rows."""

    cabs: Records
    plans: Records
    log: Records
    logged: Int32s


def park_fleet(nodes: Int32s, width: int) -> FleetState:
    """Cabs at rest at `nodes`, each with its `start` in the log."""
    cabs, log = np.zeros(len(nodes), CAB), np.zeros(len(nodes) * (width + 1), ROW)
    cabs["node"], cabs["heading"] = nodes, NONE
    starts = log[: len(nodes)]
    starts["vehicle"], starts["request"], starts["node"] = np.arange(len(nodes)), NONE, nodes
    return FleetState(cabs, np.zeros((len(nodes), width), VISIT), log, np.array([len(nodes)], np.int32))


def widen(fleet: FleetState, width: int) -> FleetState:
    """The same fleet with room for longer plans. Its log must have been emptied."""
    # The plans, two drafts of them and the log.
    needed_bytes = 4 * len(fleet.cabs) * width * VISIT.itemsize
    if needed_bytes > 10**8:
        require_memory(needed_bytes, f"The routes of {len(fleet.cabs):,} cabs", "Use fewer cabs or seats.")
    plans = np.zeros((len(fleet.cabs), width), VISIT)
    plans[:, : fleet.plans.shape[1]] = fleet.plans
    return fleet._replace(plans=plans, log=np.zeros(len(plans) * (width + 1), ROW))


def empty_log(fleet: FleetState) -> Records:
    """Take the rows written since the last call."""
    rows = fleet.log[: fleet.logged[0]].copy()
    fleet.logged[0] = 0
    return rows


@inner_kernel
def _at_node_s(cab: Records) -> int:
    return int(cab.leg_start_s + (cab.driven_ms + 500) // 1000)


@inner_kernel
def _end_leg(fleet: FleetState, vehicle: int, event: int, request: int, time_s: int) -> None:
    cab, row = fleet.cabs[vehicle], fleet.log[fleet.logged[0]]
    fleet.logged[0] += 1
    row.vehicle, row.event, row.request, row.node = vehicle, event, request, cab.node
    row.time_s, row.planned_s, row.metres = time_s, cab.planned_s, cab.driven_m
    cab.leg_start_s, cab.driven_ms, cab.driven_m, cab.has_left = time_s, 0, 0.0, False


@inner_kernel
def _arrive(fleet: FleetState, requests: Records, boarding_s: int, vehicle: int) -> None:
    cab, plan = fleet.cabs[vehicle], fleet.plans[vehicle]
    if cab.stops == 0:
        _end_leg(fleet, vehicle, TURN, NONE, cab.heading_s)
    else:
        _end_leg(fleet, vehicle, PICKUP + (plan[1].stop & 1), plan[1].stop >> 1, cab.heading_s)
        requests[plan[1].stop >> 1].cab = PICKED_UP
        cab.leg_start_s += boarding_s
        cab.load, cab.places = plan[1].load, plan[1].places
        cab.stops -= 1
        for position in range(1, cab.stops + 1):
            plan[position] = plan[position + 1]
    cab.heading, cab.heading_s = plan[1].node if cab.stops else NONE, plan[1].time_s


@kernel
def drive(fleet: FleetState, requests: Records, streets: Streets, boarding_s: int, until_s: int) -> None:
    """Let the cabs of one period make every stop due by `until_s`, and go on to where they can next turn."""
    for vehicle in range(len(fleet.cabs)):
        cab = fleet.cabs[vehicle]
        if cab.period != streets.period:
            continue
        while cab.heading != NONE and (cab.heading_s <= until_s or _at_node_s(cab) < until_s):
            if cab.node == cab.heading:
                _arrive(fleet, requests, boarding_s, vehicle)
                continue
            left_ms = drive_ms(streets.labels, cab.node, cab.heading)
            segment = way_on(streets, cab.node, cab.heading, left_ms)
            if segment == NONE:
                segment = way_across(streets, cab.node, cab.heading, left_ms)
            cab.node, cab.has_left = streets.head[segment], True
            cab.driven_ms += streets.time_ms[segment]
            cab.driven_m += streets.length_m[segment]


@lean_kernel
def open_draft(fleet: FleetState, draft: Draft, period: int, now_s: int) -> None:
    """Fill `draft` with the cabs' plans, as they would run if they were made now."""
    for vehicle in range(len(fleet.cabs)):
        cab, route, visits = fleet.cabs[vehicle], draft.routes[vehicle], draft.visits[vehicle]
        route.stops, route.target = cab.stops, NONE if cab.stops else cab.heading
        route.heading = cab.heading if cab.has_left and cab.period == period else NONE
        route.heading_s = cab.heading_s
        visits[0].node, visits[0].load, visits[0].places = cab.node, cab.load, cab.places
        visits[0].time_s = max(_at_node_s(cab), now_s) - draft.boarding_s
        for position in range(1, cab.stops + 1):
            visits[position].stop = fleet.plans[vehicle, position].stop
        retime(draft, vehicle)


@inner_kernel
def _is_unchanged(fleet: FleetState, draft: Draft, vehicle: int) -> bool:
    cab, route = fleet.cabs[vehicle], draft.routes[vehicle]
    if route.stops != cab.stops:
        return False
    for position in range(1, cab.stops + 1):
        if draft.visits[vehicle, position].stop != fleet.plans[vehicle, position].stop:
            return False
    return bool(cab.stops > 0 or route.target == cab.heading)


@lean_kernel
def adopt_draft(fleet: FleetState, draft: Draft, period: int, now_s: int) -> int:
    """Give each cab its route where that has changed. Returns a cab whose new route is broken, or NONE."""
    for vehicle in range(len(fleet.cabs)):
        if _is_unchanged(fleet, draft, vehicle):
            continue
        cab, route, visits = fleet.cabs[vehicle], draft.routes[vehicle], draft.visits[vehicle]
        if route.broken:
            return vehicle
        leave_s = visits[0].time_s + draft.boarding_s
        if route.stops:
            heading, heading_s = visits[1].node, visits[1].time_s
        elif route.target == NONE or route.target == cab.node:
            heading, heading_s = NONE, leave_s
        else:
            heading, heading_s = route.target, leave_s + drive_s(draft.labels, cab.node, route.target)

        if heading == NONE or heading != route.heading:
            sets_off = (
                cab.heading == NONE and cab.leg_start_s <= now_s and heading >= 0 and heading != cab.node
            )
            if cab.has_left or sets_off:
                _end_leg(fleet, vehicle, TURN, NONE, leave_s)
            cab.leg_start_s, cab.heading, cab.heading_s = leave_s, heading, heading_s
        cab.period, cab.planned_s, cab.stops = period, now_s, route.stops
        for position in range(1, route.stops + 1):
            fleet.plans[vehicle, position] = visits[position]
    return NONE


@lean_kernel
def record_cabs(draft: Draft, movable: Int32s) -> int:
    """Note in each waiting request which cab has it now. Returns one that two cabs have, or NONE."""
    for number in movable:
        draft.requests[number].cab = NONE
    for vehicle in range(len(draft.routes)):
        for position in range(1, draft.routes[vehicle].stops + 1):
            stop = draft.visits[vehicle, position].stop
            if not stop & 1:
                if draft.requests[stop >> 1].cab != NONE:
                    return int(stop >> 1)
                draft.requests[stop >> 1].cab = vehicle
    return NONE
