"""The loop of a run: drive, take in requests, let the dispatcher decide, rebalance.

Nothing that is decided at a moment depends on later requests, nor on whether there are any: the service
falls asleep a fixed time after its last request, and the next one wakes it.
"""

import numpy as np
import polars as pl

from shareability.common.arrays import Int32s, Records
from shareability.common.progress import track
from shareability.service import fleet as fleets
from shareability.service.clock import Clock
from shareability.service.demand import RecentDemand
from shareability.service.rebalancing import rebalance
from shareability.service.roads import Roads
from shareability.service.routes import NEVER, NONE, REQUEST, ROUTE, Draft
from shareability.service.settings import Terms
from shareability.service.step import Dispatcher, DispatchError, Step
from shareability.travel.matrices import TravelTimes

AWAKE_S = 1800
PROGRESS_MARKS = 200


class Engine:
    """One run. `requests` has `start_s`, `origin`, `destination`, `seats`, `places` and `solo_s`."""

    def __init__(
        self,
        requests: pl.DataFrame,
        times: TravelTimes,
        terms: Terms,
        clock: Clock,
        starts: Int32s,
        seed: int,
        places: int,
    ) -> None:
        self._places = places
        self._terms, self._clock, self._seed = terms, clock, seed
        self._zero_s = clock.step_before(requests["start_s"][0], terms.step_s)
        self._requests = _as_records(requests, terms, self._zero_s)
        self._start_s = self._requests["start_s"].copy()
        self._roads = Roads(times, clock.hour(self._zero_s))
        self._demand = RecentDemand(self._roads, terms.wait_s)
        self._fleet = fleets.park_fleet(starts, width=8)
        self._log = [fleets.empty_log(self._fleet)]
        self._known = 0
        self._pending = np.empty(0, np.int32)

    def run(self, dispatcher: Dispatcher) -> pl.DataFrame:
        """Serve all requests, and return the log in each cab's order, on the clock of `start_s`."""
        now_s = 0
        marks_s = np.linspace(0, self._start_s[-1], PROGRESS_MARKS).tolist()
        for mark_s in track([*marks_s, NEVER], f"Running {self._terms.vehicles:,} cabs"):
            while now_s < mark_s:
                self._drive(now_s)
                self._decide(now_s, dispatcher)
                now_s = self._next_step_s(now_s)
        self._drive(NEVER)
        rows = np.concatenate(self._log, dtype=fleets.ROW)
        log = pl.DataFrame({name: np.ascontiguousarray(rows[name]) for name in fleets.ROW.names or ()})
        return log.sort("vehicle", maintain_order=True).select(
            "vehicle",
            pl.lit(pl.Series(fleets.EVENTS, dtype=pl.Enum(fleets.EVENTS))).gather("event").alias("stop"),
            pl.col("request").replace(NONE, None),
            "node",
            pl.col("time_s", "planned_s").cast(pl.Int64) + self._zero_s,
            "metres",
        )

    def _next_step_s(self, now_s: int) -> int:
        is_awake = len(self._pending) or not self._known or now_s < self._start_s[self._known - 1] + AWAKE_S
        if not is_awake and self._known == len(self._requests):
            return NEVER
        earliest_s = now_s + 1 if is_awake else int(self._start_s[self._known])
        return self._clock.step_after(self._zero_s + earliest_s, self._terms.step_s) - self._zero_s

    def _drive(self, until_s: int) -> None:
        roads, cabs = self._roads, self._fleet.cabs
        for streets in roads.periods.values():
            fleets.drive(self._fleet, self._requests, streets, self._terms.boarding_s, until_s)
        if len(roads.periods) > 1:
            roads.keep_only(np.unique(cabs["period"][cabs["heading"] != NONE]).tolist())
        self._log.append(fleets.empty_log(self._fleet))

    def _decide(self, now_s: int, dispatcher: Dispatcher) -> None:
        self._roads.enter(self._clock.hour(self._zero_s + now_s))
        step = self._open_step(now_s, *self._take_requests(now_s))
        dispatcher(step)
        if self._terms.rebalancing:
            rebalance(step)
        _record_cabs(step)
        if step.draft.visits.shape[1] > self._fleet.plans.shape[1]:
            self._fleet = fleets.widen(self._fleet, step.draft.visits.shape[1])
        broken = fleets.adopt_draft(self._fleet, step.draft, self._roads.now.period, now_s)
        if broken != NONE:
            raise DispatchError(f"The new route of cab {broken} is late for a rider or overfills the cab.")
        self._log.append(fleets.empty_log(self._fleet))

    def _take_requests(self, now_s: int) -> tuple[Int32s, Int32s]:
        """The requests that wait for a cab, and those that wait for theirs to come."""
        new = np.arange(self._known, np.searchsorted(self._start_s, now_s, "right"), dtype=np.int32)
        self._known += len(new)
        new = new[self._requests["seats"][new] <= self._terms.capacity]
        self._demand.observe(now_s, self._requests["origin"][new])
        pending = np.concatenate((self._pending, new))
        cab, pickup_by_s = self._requests["cab"][pending], self._requests["pickup_by_s"][pending]
        is_unassigned, is_movable = (cab == NONE) & (pickup_by_s >= now_s), cab >= 0
        self._pending = pending[is_unassigned | is_movable]
        return pending[is_unassigned], pending[is_movable]

    def _open_step(self, now_s: int, unassigned: Int32s, movable: Int32s) -> Step:
        terms, roads, stops = self._terms, self._roads, self._fleet.cabs["stops"]
        # Room for a cab to be filled and emptied twice more than the longest plan does.
        width = int(stops.max()) + 2 * min(len(self._pending), 2 * terms.capacity + 4) + 1
        if width > self._fleet.plans.shape[1]:
            self._fleet = fleets.widen(self._fleet, width)
        draft = Draft(
            routes=np.zeros(terms.vehicles, ROUTE),
            visits=np.empty_like(self._fleet.plans),
            requests=self._requests[: self._known],
            labels=roads.now.labels,
            capacity=terms.capacity,
            places=self._places,
            boarding_s=terms.boarding_s,
        )
        fleets.open_draft(self._fleet, draft, roads.now.period, now_s)
        return Step(now_s, terms, self._seed, unassigned, movable, draft, roads, self._demand)


def _as_records(requests: pl.DataFrame, terms: Terms, zero_s: int) -> Records:
    start_s = pl.col("start_s") - zero_s
    columns = requests.with_columns(
        start_s,
        pickup_by_s=start_s + terms.wait_s,
        dropoff_by_s=start_s + pl.col("solo_s") + terms.delay_s,
        cab=NONE,
    )
    records = np.empty(len(requests), REQUEST)
    for name in REQUEST.names or ():
        records[name] = columns[name].to_numpy()
    return records


def _record_cabs(step: Step) -> None:
    if (twice := fleets.record_cabs(step.draft, step.movable)) != NONE:
        raise DispatchError(f"Request {twice} was given to two cabs. Take it from one of them.")
    if len(lost := step.movable[step.draft.requests["cab"][step.movable] == NONE]):
        raise DispatchError(
            f"Request {lost[0]} was accepted and now has no cab. It may be moved, but never dropped."
        )
