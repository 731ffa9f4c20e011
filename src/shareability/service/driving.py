"""What happens on the streets: the cabs drive their plans segment by segment, and write the log.

A leg runs from one row of the log to the next. Its milliseconds are summed from its start and rounded once.
So wherever a turn cuts a leg short, the leg has taken the whole seconds of the fastest route.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int32s, Records
from shareability.common.memory import require_memory
from shareability.kernels.compiled import inner_kernel, kernel
from shareability.service.clock import QUARTER_S
from shareability.service.roads import Streets, way_across, way_on
from shareability.service.routes import NEVER, NONE, PICKED_UP, VISIT, int_record
from shareability.service.traffic import ActualTraffic
from shareability.travel.labels import Labels, drive_ms, drive_s

START, PICKUP, DROPOFF, TURN = range(4)
EVENTS = ("start", "pickup", "dropoff", "turn")
# An empty cab that must be somewhere later sets off with half of the drive, and this much, to spare.
SPARE_S = 60
_GO_ON, _LOG_IS_FULL = -NEVER, -NEVER - 1

CAB = np.dtype(
    [
        # The shift, and the number of the same vehicle's shift before it or NONE.
        ("capacity", np.int32),
        ("depot", np.int32),
        ("begin_s", np.int32),
        ("end_s", np.int32),
        ("previous", np.int32),
        # The plan. It keeps the segment times of `period`, which applied at the moment `planned_s`.
        ("stops", np.int32),
        ("target", np.int32),
        ("period", np.int32),
        ("planned_s", np.int32),
        # The cab stands at `node`, or will next be able to turn there.
        # By the estimates, it can go on from there at `expected_s`.
        ("node", np.int32),
        ("expected_s", np.int32),
        ("load", np.int32),
        ("places", np.int32),
        # A standing cab can leave at `free_s`, and make another stop where it is at `next_stop_s`.
        # Its last row in the log lets it leave at `logged_s`.
        ("free_s", np.int32),
        ("next_stop_s", np.int32),
        ("logged_s", np.int32),
        # A driving cab left at `free_s` for `heading`, which is NONE while the cab stands.
        # If its plan comes true, it arrives at `heading_s`.
        ("heading", np.int32),
        ("heading_s", np.int32),
        ("segments", np.int32),
        ("estimate_ms", np.int64),
        ("driven_ms", np.int64),
        ("driven_m", np.float64),
    ],
    align=True,
)
_ROW_INTEGERS = (
    "cab",
    "event",
    "request",
    "node",
    "time_s",
    "planned_s",
    "drive_s",
    "estimate_s",
    "segments",
)
ROW = np.dtype([*((name, np.int32) for name in _ROW_INTEGERS), ("metres", np.float64)], align=True)
"""A row of the log. The fields after `time_s` describe the leg that ends at the row."""
PASSAGE = int_record("cab", "segment", "entered_s")
"""A cab's drive along one segment. Passages are logged only in actual traffic."""


class FleetState(NamedTuple):
    """The cabs, the stops that each has before it (from column 1), and the newest part of the log."""

    cabs: Records
    plans: Records
    rows: Records
    passages: Records
    written: Int32s
    """How many of `rows` and of `passages` are filled."""


class Conditions(NamedTuple):
    """How long stops and segments take. `actual_ms` is empty if every plan comes true."""

    boarding_s: int
    shares_boarding: bool
    actual_ms: Int32s


def parked_cabs(nodes: Int32s) -> Records:
    """Make cabs that stand at `nodes` and have no shift."""
    cabs = np.zeros(len(nodes), CAB)
    cabs["node"] = cabs["depot"] = nodes
    cabs["heading"] = cabs["target"] = cabs["previous"] = NONE
    cabs["end_s"], cabs["logged_s"] = NEVER, -NEVER
    return cabs


class CabsOnRoad:
    """Cabs that drive their plans, and the log that they have written. Time 0 is the moment `zero_s`."""

    def __init__(
        self,
        cabs: Records,
        requests: Records,
        traffic: ActualTraffic | None,
        *,
        zero_s: int,
        boarding_s: int,
        shares_boarding: bool = False,
    ) -> None:
        self.state = FleetState(
            cabs,
            plans=np.zeros((len(cabs), 8), VISIT),
            rows=np.zeros(4 * len(cabs) + 64, ROW),
            passages=np.zeros(16 * len(cabs) + 1024, PASSAGE),
            written=np.zeros(2, np.int32),
        )
        self._requests, self._traffic = requests, traffic
        self._conditions = Conditions(boarding_s, shares_boarding, np.empty(0, np.int32))
        self._zero_s, self._now_s = zero_s, 0
        self._rows, self._passages = [np.empty(0, ROW)], [np.empty(0, PASSAGE)]

    def make_room(self, width: int) -> None:
        """Let each plan hold at least `width` visits."""
        plans = self.state.plans
        if width <= plans.shape[1]:
            return
        # The dispatcher works on up to three copies of the plans.
        needed_bytes = 4 * len(plans) * width * VISIT.itemsize
        if needed_bytes > 10**8:
            require_memory(needed_bytes, f"The routes of {len(plans):,} cabs", "Use fewer cabs or seats.")
        wider = np.zeros((len(plans), width), VISIT)
        wider[:, : plans.shape[1]] = plans
        self.state = self.state._replace(plans=wider)

    def drive_until(self, until_s: int, periods: Collection[Streets]) -> Records:
        """Make every stop that is due by `until_s`, and return the new rows of the log."""
        first_new = len(self._rows)
        if self._traffic is None:
            self._drive_all(until_s, periods, self._conditions)
        else:
            self._drive_by_quarters(until_s, periods, self._traffic)
        self._now_s = until_s
        return np.concatenate(self._rows[first_new:], dtype=ROW)

    def log(self) -> tuple[Records, Records]:
        """Return all rows and all passages. Those of each cab are in order of time."""
        return np.concatenate(self._rows, dtype=ROW), np.concatenate(self._passages, dtype=PASSAGE)

    def _drive_by_quarters(self, until_s: int, periods: Collection[Streets], traffic: ActualTraffic) -> None:
        """Traffic changes every quarter of an hour. Quarters in which no cab moves are skipped."""
        from_s = self._now_s
        while from_s < NEVER:
            moment_s = self._zero_s + from_s
            to_s = min(from_s + QUARTER_S - moment_s % QUARTER_S, until_s)
            conditions = self._conditions._replace(actual_ms=traffic.segment_times_ms(moment_s))
            next_move_s = self._drive_all(to_s, periods, conditions)
            if to_s == until_s:
                return
            from_s = min(max(to_s, next_move_s), until_s)

    def _drive_all(self, until_s: int, periods: Collection[Streets], conditions: Conditions) -> int:
        next_move_s = NEVER
        for streets in periods:
            result = _LOG_IS_FULL
            while result == _LOG_IS_FULL:
                result = _drive(self.state, self._requests, streets, conditions, until_s)
                self._store_log()
            next_move_s = min(next_move_s, result)
        return next_move_s

    def _store_log(self) -> None:
        rows, passages = self.state.written
        self._rows.append(self.state.rows[:rows].copy())
        if passages:
            self._passages.append(self.state.passages[:passages].copy())
        self.state.written[:] = 0


@inner_kernel
def at_node_s(cab: Records) -> int:
    """Return when a driving cab truly reaches its `node`, or when a standing cab can leave it."""
    return int(cab.free_s + (cab.driven_ms + 500) // 1000)


@inner_kernel
def set_off_by_s(labels: Labels, source: int, target: int, due_s: int) -> int:
    """Return when an empty cab leaves `source` to be at `target` in good time for `due_s`."""
    return due_s - 3 * drive_s(labels, source, target) // 2 - SPARE_S


@inner_kernel
def end_leg(fleet: FleetState, number: int, event: int, request: int, time_s: int) -> None:
    """Write a row of the log at the cab's `node`, and let the cab stand there."""
    cab, row = fleet.cabs[number], fleet.rows[fleet.written[0]]
    fleet.written[0] += 1
    row.cab, row.event, row.request, row.node = number, event, request, cab.node
    row.time_s, row.planned_s = time_s, cab.planned_s
    row.drive_s, row.estimate_s = (cab.driven_ms + 500) // 1000, (cab.estimate_ms + 500) // 1000
    row.segments, row.metres = cab.segments, cab.driven_m
    cab.heading, cab.segments, cab.estimate_ms, cab.driven_ms, cab.driven_m = NONE, 0, 0, 0, 0.0
    cab.free_s = cab.next_stop_s = cab.logged_s = time_s


@kernel
def _drive(
    fleet: FleetState, requests: Records, streets: Streets, conditions: Conditions, until_s: int
) -> int:
    """Move the cabs of one period up to `until_s`. Return when the first of them moves next."""
    next_move_s = NEVER
    for number in range(len(fleet.cabs)):
        cab = fleet.cabs[number]
        if cab.period != streets.period:
            continue
        if len(conditions.actual_ms) and _is_held_by_last_shift(fleet, cab, until_s):
            next_move_s = min(next_move_s, cab.free_s)
            continue
        move_s = _GO_ON
        while move_s == _GO_ON:
            if fleet.written[0] == len(fleet.rows) or fleet.written[1] == len(fleet.passages):
                return _LOG_IS_FULL
            if cab.heading == NONE:
                move_s = _leave_or_stop(fleet, requests, streets.labels, conditions, number, until_s)
            elif cab.node == cab.heading:
                move_s = _arrive(fleet, requests, conditions, number, until_s)
            elif at_node_s(cab) < until_s:
                left_ms = drive_ms(streets.labels, cab.node, cab.heading)
                way = way_on(streets, cab.node, cab.heading, left_ms)
                if way == NONE:
                    way = way_across(streets, cab.node, cab.heading, left_ms)
                _enter_segment(fleet, streets, conditions, number, way)
            else:
                move_s = at_node_s(cab)
        next_move_s = min(next_move_s, move_s)
    return next_move_s


@inner_kernel
def _is_held_by_last_shift(fleet: FleetState, cab: Records, until_s: int) -> bool:
    """Traffic can keep a vehicle out into its next shift, which then begins when the vehicle is back."""
    if cab.previous == NONE:
        return False
    last = fleet.cabs[cab.previous]
    is_out = last.stops > 0 or last.heading != NONE or last.node != last.depot
    back_s = until_s if is_out else last.free_s
    if cab.heading == NONE and back_s > cab.free_s:
        cab.free_s = cab.next_stop_s = back_s
    return bool(is_out)


@inner_kernel
def _leave_or_stop(
    fleet: FleetState, requests: Records, labels: Labels, conditions: Conditions, number: int, until_s: int
) -> int:
    """Let a standing cab do the next thing in its plan. Return _GO_ON, or the later time when that is due."""
    cab, visit = fleet.cabs[number], fleet.plans[number, 1]
    if cab.target == cab.node:
        cab.target = NONE
    leave_s = cab.free_s
    if cab.target != NONE:
        heading = cab.target
    elif cab.stops and visit.node == cab.node:
        stop_s = max(cab.next_stop_s, visit.earliest_s)
        if stop_s > until_s:
            return int(stop_s)
        _make_stop(fleet, requests, conditions, number, stop_s)
        return _GO_ON
    elif cab.stops:
        heading = visit.node
        if cab.load == 0 and visit.earliest_s > leave_s:
            leave_s = max(leave_s, set_off_by_s(labels, cab.node, heading, visit.earliest_s))
    elif cab.end_s != NEVER and cab.node != cab.depot:
        heading = cab.depot
        leave_s = max(leave_s, set_off_by_s(labels, cab.node, heading, cab.end_s))
    else:
        return NEVER

    if leave_s >= until_s:
        return int(leave_s)
    if leave_s > cab.logged_s:
        end_leg(fleet, number, TURN, NONE, leave_s)
    cab.heading, cab.heading_s = heading, leave_s + drive_s(labels, cab.node, heading)
    return _GO_ON


@inner_kernel
def _arrive(fleet: FleetState, requests: Records, conditions: Conditions, number: int, until_s: int) -> int:
    """End a leg at its heading. Return _GO_ON, or the later time when the cab gets there."""
    cab, visit = fleet.cabs[number], fleet.plans[number, 1]
    arrival_s = at_node_s(cab)
    if arrival_s > until_s:
        return arrival_s
    cab.target = NONE
    if cab.stops and visit.node == cab.node and visit.earliest_s <= arrival_s:
        _make_stop(fleet, requests, conditions, number, arrival_s)
    else:
        end_leg(fleet, number, TURN, NONE, arrival_s)
    return _GO_ON


@inner_kernel
def _make_stop(
    fleet: FleetState, requests: Records, conditions: Conditions, number: int, time_s: int
) -> None:
    cab, plan = fleet.cabs[number], fleet.plans[number]
    request = plan[1].stop >> 1
    end_leg(fleet, number, DROPOFF if plan[1].stop & 1 else PICKUP, request, time_s)
    requests[request].cab = PICKED_UP
    cab.free_s = cab.logged_s = cab.expected_s = time_s + conditions.boarding_s
    cab.next_stop_s = time_s if conditions.shares_boarding else cab.free_s
    cab.load, cab.places = plan[1].load, plan[1].places
    cab.stops -= 1
    for position in range(1, cab.stops + 1):
        plan[position] = plan[position + 1]


@inner_kernel
def _enter_segment(
    fleet: FleetState, streets: Streets, conditions: Conditions, number: int, way: int
) -> None:
    cab = fleet.cabs[number]
    estimate_ms = time_ms = streets.time_ms[way]
    if len(conditions.actual_ms):
        passage = fleet.passages[fleet.written[1]]
        fleet.written[1] += 1
        passage.cab, passage.segment, passage.entered_s = number, streets.segment[way], at_node_s(cab)
        time_ms = conditions.actual_ms[passage.segment]
    cab.expected_s = cab.free_s + (cab.driven_ms + estimate_ms + 500) // 1000
    cab.node = streets.head[way]
    cab.segments += 1
    cab.estimate_ms += estimate_ms
    cab.driven_ms += time_ms
    cab.driven_m += streets.length_m[way]
