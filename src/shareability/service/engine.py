"""The loop of a run: drive, take in requests, let the dispatcher decide, and rebalance.

No decision depends on later requests, nor on whether there are any. The service falls asleep a fixed time
after its last request. The next request wakes it, and so does a booking that it has accepted.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Int32s, Records
from shareability.common.progress import track
from shareability.service.clock import Clock
from shareability.service.demand import RecentDemand
from shareability.service.driving import EVENTS, CabsOnRoad, parked_cabs
from shareability.service.margin import Margin, set_limits
from shareability.service.plans import adopt_draft, open_draft, record_cabs
from shareability.service.reasons import PROMISE_TOO_TIGHT, REASON, find_reasons
from shareability.service.rebalancing import rebalance
from shareability.service.roads import Roads
from shareability.service.routes import NEVER, NONE, REQUEST, ROUTE, UNSERVABLE, Draft
from shareability.service.settings import MOST_SEATS, Terms
from shareability.service.step import Dispatcher, DispatchError, Step
from shareability.service.traffic import ActualTraffic
from shareability.travel.matrices import TravelTimes

AWAKE_S = 1800
PROGRESS_MARKS = 200
STOP = pl.Enum(EVENTS)


class RunRecord(NamedTuple):
    """What a run has left behind. Times are on the clock of the trips' `start_s`."""

    log: pl.DataFrame
    """See `Run.log`."""
    passages: pl.DataFrame
    """In actual traffic, each `segment` that a cab drove and its `entered_s`, in the order of the log."""
    outcomes: pl.DataFrame
    """For each request, when it was accepted (`accepted_s`), or else the `reason` why it was not."""


class Engine:
    """One run of the cabs in `shifts` (see `list_shifts`) over `requests` (see `make_requests`).

    Within the engine each shift is a cab of its own, and requests are numbered as they become known.
    """

    def __init__(
        self,
        requests: pl.DataFrame,
        shifts: pl.DataFrame,
        times: TravelTimes,
        terms: Terms,
        clock: Clock,
        traffic: ActualTraffic | None,
        seed: int,
    ) -> None:
        self._shifts, self._clock, self._seed = shifts, clock, seed
        self._vehicles = terms.vehicles
        self._terms = terms.model_copy(update={"vehicles": len(shifts)})
        self._table = requests.with_row_index("request").sort("known_s", maintain_order=True)
        self._zero_s = clock.step_before(self._table["known_s"][0], terms.step_s)
        self._requests = _request_records(self._table, self._zero_s)
        self._known_s = self._requests["known_s"].copy()
        self._accepted_s = np.full(len(requests), NONE, np.int64)
        # This reason stays for a request whose wait runs out before any decision.
        self._reasons = np.full(len(requests), PROMISE_TOO_TIGHT, np.uint8)

        self._roads = Roads(times, clock.hour(self._zero_s))
        self._demand = RecentDemand(self._roads, terms.wait_s)
        self._fleet = CabsOnRoad(
            _cab_records(shifts, self._zero_s),
            self._requests,
            traffic,
            zero_s=self._zero_s,
            boarding_s=terms.boarding_s,
            shares_boarding=terms.meeting_points is not None,
        )
        self._plans_come_true = traffic is None
        self._margin = None
        if traffic is not None and terms.on_time_pct is not None:
            self._margin = Margin(terms.on_time_pct, traffic.spread, self._requests)
        self._known, self._awake_until_s = 0, NEVER
        self._pending = np.empty(0, np.int32)

    def run(self, dispatcher: Dispatcher) -> RunRecord:
        """Serve all requests."""
        now_s = 0
        marks_s = np.linspace(0, self._requests["start_s"].max(), PROGRESS_MARKS).tolist()
        for mark_s in track([*marks_s, NEVER], f"Running {self._vehicles:,} cabs"):
            while now_s < mark_s:
                self._drive(now_s)
                self._decide(now_s, dispatcher)
                now_s = self._next_step_s(now_s)
        self._fleet.drive_until(NEVER, self._roads.periods.values())
        rows, passages = self._fleet.log()
        passed = self._in_vehicle_order(passages).select("segment", self._as_moments("entered_s"))
        return RunRecord(self._log(rows), passed, self._outcomes())

    def _next_step_s(self, now_s: int) -> int:
        starts_s = self._requests["start_s"][self._pending]
        is_near = starts_s <= now_s + AWAKE_S
        if is_near.any():
            self._awake_until_s = max(self._awake_until_s, int(starts_s[is_near].max()) + AWAKE_S)
        if is_near.any() or now_s < self._awake_until_s:
            wake_s = now_s + 1
        else:
            next_known_s = self._known_s[self._known : self._known + 1]
            wake_s = int(np.concatenate((next_known_s, starts_s - AWAKE_S)).min(initial=NEVER))
            # A cab that must still return to its depot should do so by the times of that hour.
            if (self._has_plan() & (self._fleet.state.cabs["end_s"] != NEVER)).any():
                wake_s = min(wake_s, now_s + 3600 - self._clock.local_s(self._zero_s + now_s) % 3600)
        if wake_s == NEVER:
            return NEVER
        return self._clock.step_after(self._zero_s + wake_s, self._terms.step_s) - self._zero_s

    def _drive(self, until_s: int) -> None:
        rows = self._fleet.drive_until(until_s, self._roads.periods.values())
        if self._margin is not None:
            self._margin.observe(until_s, rows)
        if len(self._roads.periods) > 1:
            self._roads.keep_only(np.unique(self._fleet.state.cabs["period"][self._has_plan()]).tolist())

    def _has_plan(self) -> Bools:
        """Mark the cabs that will still move without any new decision."""
        cabs = self._fleet.state.cabs
        must_return = (cabs["end_s"] != NEVER) & (cabs["node"] != cabs["depot"])
        is_under_way = (cabs["target"] != NONE) | (cabs["heading"] != NONE)
        return np.asarray(must_return | is_under_way | (cabs["stops"] > 0))

    def _decide(self, now_s: int, dispatcher: Dispatcher) -> None:
        self._roads.enter(self._clock.hour(self._zero_s + now_s))
        first_new = self._known
        unassigned, movable = self._take_requests(now_s)
        step = self._open_step(now_s, unassigned, movable)
        dispatcher(step)
        if self._terms.rebalancing:
            rebalance(step)
        _record_cabs(step)

        is_accepted = self._requests["cab"][unassigned] != NONE
        self._accepted_s[unassigned[is_accepted]] = now_s
        # A request has its best chance at its first decision, so its reason is found then.
        left = unassigned[~is_accepted & (unassigned >= first_new)]
        if len(left):
            self._reasons[left] = find_reasons(step, left)

        self._fleet.make_room(step.draft.visits.shape[1])
        broken = adopt_draft(self._fleet.state, step.draft, self._roads.now.period, now_s)
        if broken != NONE:
            raise DispatchError(f"The new route of cab {broken} is late for a rider or overfills the cab.")

    def _take_requests(self, now_s: int) -> tuple[Int32s, Int32s]:
        """Return the requests that wait for a cab, and those that wait for their cab to come."""
        requests, first_new = self._requests, self._known
        self._known = int(np.searchsorted(self._known_s, now_s, "right"))
        new = np.arange(first_new, self._known, dtype=np.int32)
        if len(new):
            awake_until_s = int(self._known_s[new[-1]]) + AWAKE_S
            self._awake_until_s = max(self._awake_until_s, awake_until_s) if first_new else awake_until_s
        new = new[requests["cab"][new] != UNSERVABLE]
        # Booked riders have their cabs already, so only live requests should draw idle cabs.
        self._demand.observe(now_s, requests["origin"][new[requests["is_booked"][new] == 0]])

        pending = np.concatenate((self._pending, new))
        cab = requests["cab"][pending]
        has_had_answer = (requests["is_booked"][pending] == 1) & (pending < first_new)
        is_unassigned = (cab == NONE) & (requests["pickup_promise_s"][pending] >= now_s) & ~has_had_answer
        is_movable = cab >= 0
        self._pending = pending[is_unassigned | is_movable]
        return pending[is_unassigned], pending[is_movable]

    def _open_step(self, now_s: int, unassigned: Int32s, movable: Int32s) -> Step:
        terms, roads = self._terms, self._roads
        self._fleet.make_room(self._route_width(unassigned))
        draft = Draft(
            routes=np.zeros(terms.vehicles, ROUTE),
            visits=np.empty_like(self._fleet.state.plans),
            requests=self._requests[: self._known],
            labels=roads.now.labels,
            capacity=terms.capacity,
            places=terms.seats or MOST_SEATS,
            boarding_s=terms.boarding_s,
            shares_boarding=terms.meeting_points is not None,
        )
        open_draft(self._fleet.state, draft, roads.now.period, now_s, self._plans_come_true)
        if not self._plans_come_true:
            scale = 0.0 if self._margin is None else self._margin.scale
            set_limits(draft, unassigned, scale, now_s, terms.wait_s)
        return Step(now_s, terms, self._seed, unassigned, movable, draft, roads, self._demand)

    def _route_width(self, unassigned: Int32s) -> int:
        """Leave room for a cab to fill up twice more, and for far more than its share of the new bookings."""
        bookings = int(self._requests["is_booked"][unassigned].sum())
        booked_riders = min(bookings, 50 + 8 * bookings // self._vehicles)
        riders = min(len(self._pending), 2 * self._terms.capacity + 4 + booked_riders)
        return int(self._fleet.state.cabs["stops"].max()) + 2 * riders + 1

    def _as_moments(self, *columns: str) -> pl.Expr:
        return pl.col(*columns).cast(pl.Int64) + self._zero_s

    def _in_vehicle_order(self, records: Records) -> pl.DataFrame:
        table = pl.DataFrame(
            {name: np.ascontiguousarray(records[name]) for name in records.dtype.names or ()}
        )
        shifts = self._shifts.select("vehicle", "shift_day")[table["cab"]]
        return table.hstack(shifts).sort("vehicle", "shift_day", maintain_order=True)

    def _log(self, rows: Records) -> pl.DataFrame:
        table = self._in_vehicle_order(rows)
        moves = table.select(
            "vehicle",
            STOP.categories.cast(STOP).gather(table["event"]).alias("stop"),
            self._table["request"].cast(pl.Int32).gather(table["request"].replace(NONE, None)),
            "node",
            self._as_moments("time_s", "planned_s"),
            "metres",
            "drive_s",
            "estimate_s",
            "segments",
            "shift_day",
        )
        zero_s = pl.lit(self._zero_s, pl.Int64)
        starts = self._shifts.unique("vehicle").select(
            "vehicle", stop=pl.lit("start", STOP), node="depot", time_s=zero_s, planned_s=zero_s
        )
        log = pl.concat([moves.clear(), starts, moves], how="diagonal").sort("vehicle", maintain_order=True)
        return log.with_columns(pl.col("metres", "drive_s", "estimate_s", "segments").fill_null(0))

    def _outcomes(self) -> pl.DataFrame:
        found = REASON.categories.cast(REASON).gather(self._reasons)
        is_accepted = pl.col("accepted_s") != NONE
        table = self._table.with_columns(
            accepted_s=self._accepted_s, reason=pl.col("reason").fill_null(found)
        )
        return table.sort("request").select(
            accepted_s=pl.when(is_accepted).then(self._as_moments("accepted_s")),
            reason=pl.when(~is_accepted).then("reason"),
        )


def _request_records(requests: pl.DataFrame, zero_s: int) -> Records:
    pickup_s, dropoff_s = pl.col("pickup_promise_s") - zero_s, pl.col("dropoff_promise_s") - zero_s
    columns = requests.with_columns(
        start_s=pl.col("ready_s") - zero_s,
        known_s=pl.col("known_s") - zero_s,
        origin="pickup_node",
        destination="dropoff_node",
        solo_s="ride_s",
        pickup_promise_s=pickup_s,
        pickup_by_s=pickup_s,
        dropoff_promise_s=dropoff_s,
        dropoff_by_s=dropoff_s,
        cab=pl.when(pl.col("reason").is_null()).then(NONE).otherwise(UNSERVABLE),
    )
    records = np.empty(len(requests), REQUEST)
    for name in REQUEST.names or ():
        records[name] = columns[name].to_numpy()
    return records


def _cab_records(shifts: pl.DataFrame, zero_s: int) -> Records:
    cabs = parked_cabs(shifts["depot"].to_numpy())
    cabs["capacity"] = shifts["capacity"].to_numpy()
    cabs["previous"] = shifts["previous"].fill_null(NONE).to_numpy()
    cabs["end_s"] = (shifts["end_s"] - zero_s).fill_null(NEVER).to_numpy()
    begin_s = (shifts["begin_s"] - zero_s).fill_null(0).clip(0).to_numpy()
    for name in ("begin_s", "free_s", "next_stop_s", "expected_s"):
        cabs[name] = begin_s
    return cabs


def _record_cabs(step: Step) -> None:
    twice = record_cabs(step.draft, step.movable)
    if twice != NONE:
        raise DispatchError(f"Request {twice} was given to two cabs. Take it from one of them.")
    lost = step.movable[step.draft.requests["cab"][step.movable] == NONE]
    if len(lost):
        raise DispatchError(
            f"Request {lost[0]} was accepted and now has no cab. It may be moved, but never dropped."
        )
