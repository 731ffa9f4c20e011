"""What a dispatcher sees and does at one moment of decision."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from shareability.common.arrays import Int32s
from shareability.errors import ShareabilityError
from shareability.service.demand import RecentDemand
from shareability.service.roads import Roads
from shareability.service.routes import NEVER, VISIT, Draft, retime
from shareability.service.settings import Terms
from shareability.travel.labels import drives_ms
from shareability.travel.matrices import Hour


class DispatchError(ShareabilityError):
    """A dispatcher asked for something that the service does not allow."""


class Stop(NamedTuple):
    """The pickup or the drop-off of a request."""

    request: int
    is_dropoff: bool


class Request(NamedTuple):
    """A trip as the service knows it. Times count seconds from the start of the run.

    `start_s` is the earliest pickup. It lies ahead for a booking, and for a rider who is still walking.
    With meeting points, `origin`, `destination` and `solo_s` are those of the ride between the two points.
    """

    number: int
    start_s: int
    origin: int
    destination: int
    seats: int
    solo_s: int
    pickup_by_s: int
    dropoff_by_s: int

    @property
    def pickup(self) -> Stop:
        """The stop at its origin."""
        return Stop(self.number, False)

    @property
    def dropoff(self) -> Stop:
        """The stop at its destination."""
        return Stop(self.number, True)


class Cab(NamedTuple):
    """A cab can next turn at `node`, at `ready_s`, with `load` seats taken and `stops` before it."""

    number: int
    node: int
    ready_s: int
    load: int
    stops: tuple[Stop, ...]


class Shift(NamedTuple):
    """When a cab works, and what it holds. A cab that works all the time has no `end_s`."""

    capacity: int
    depot: int
    begin_s: int
    end_s: int | None


@dataclass(eq=False)
class Step:
    """One moment of decision. It holds no request that is made later.

    Nodes are positions in the street network. Changes show at once, and reach the cabs when the dispatcher
    returns. A cab whose stops are left as they were keeps its plan and that plan's segment times.
    In a run over several days, each day's shift of a vehicle is a cab of its own.
    """

    now_s: int
    """Seconds from the start of the run."""
    terms: Terms
    seed: int
    unassigned: Int32s
    """The numbers of the requests that no cab had when the step began, and that can still wait."""
    movable: Int32s
    """The numbers of the requests that have a cab and are not yet picked up."""
    draft: Draft
    """The routes as arrays, for compiled dispatchers."""
    roads: Roads
    demand: RecentDemand
    sent: set[int] = field(default_factory=set)
    """The cabs that `send` was called for. Rebalancing leaves them alone in this step."""

    @property
    def hour(self) -> Hour:
        """The day type and the local hour, whose segment times apply to new plans."""
        return self.roads.hour

    def waiting(self) -> list[Request]:
        """The requests that no cab had when the step began, oldest first."""
        return [self.request(number) for number in self.unassigned.tolist()]

    def request(self, number: int) -> Request:
        """Any request made so far. They are numbered from 0 in the order in which they were made."""
        _require_among(number, len(self.draft.requests), "request")
        return Request(number, *self.draft.requests[number].item()[: len(Request._fields) - 1])

    def is_booked(self, number: int) -> bool:
        """Whether a request was booked ahead. A booking that gets no cab in this step is declined."""
        _require_among(number, len(self.draft.requests), "request")
        return bool(self.draft.requests["is_booked"][number])

    def shift(self, cab: int) -> Shift:
        """The capacity, the depot and the working time of a cab."""
        _require_among(cab, self.terms.vehicles, "cab")
        capacity, depot, begin_s, end_s = self.draft.routes[list(Shift._fields)][cab].item()
        return Shift(capacity, depot, begin_s, None if end_s == NEVER else end_s)

    def cabs(self) -> list[Cab]:
        """All cabs, with the changes of this step."""
        return [self.cab(number) for number in range(self.terms.vehicles)]

    def cabs_in_reach(self, request: Request) -> list[Cab]:
        """The cabs that would be in time for a pickup if they drove straight there, the soonest first."""
        ready = self.draft.visits[:, 0]
        there_s = ready["time_s"] + self._seconds(ready["node"].copy(), self.request(request.number).origin)
        there_s += self.terms.boarding_s
        is_on_duty = np.maximum(there_s, request.start_s) < self.draft.routes["end_s"]
        in_time = np.flatnonzero(is_on_duty & (there_s <= request.pickup_by_s))
        return [self.cab(number) for number in in_time[np.argsort(there_s[in_time], kind="stable")].tolist()]

    def cab(self, number: int) -> Cab:
        """One cab, with the changes of this step."""
        _require_among(number, self.terms.vehicles, "cab")
        visits = self.draft.visits[number, : self.draft.routes["stops"][number] + 1]
        stops = tuple(Stop(stop >> 1, bool(stop & 1)) for stop in visits["stop"][1:].tolist())
        node, time_s, load = (int(visits[name][0]) for name in ("node", "time_s", "load"))
        return Cab(number, node, time_s + self.terms.boarding_s, load, stops)

    def seconds(self, source: int, target: int) -> int:
        """The time of the fastest route between two nodes in the present hour."""
        for node in (source, target):
            _require_among(node, self.roads.node_count, "node")
        return int(self._seconds(np.array([source], np.int32), target)[0])

    def schedule(self, cab: int, stops: Sequence[Stop]) -> list[int] | None:
        """When `cab` would make each of `stops`, or None if that breaks a promise, its seats or its shift."""
        before = self.cab(cab).stops
        self._require_whole(cab, before, stops)
        self._write(cab, stops)
        times_s: list[int] = self.draft.visits["time_s"][cab, 1 : len(stops) + 1].tolist()
        is_broken = self.draft.routes["broken"][cab]
        self._write(cab, before)
        return None if is_broken else times_s

    def assign(self, cab: int, stops: Sequence[Stop]) -> None:
        """Replace all stops of `cab`. A request that it loses must go to another cab within this step."""
        if tuple(stops) != self.cab(cab).stops and self.schedule(cab, stops) is None:
            raise DispatchError(
                f"The route given to cab {cab} is late for a rider or overfills the cab, or overruns its "
                "shift. Assign only routes for which `schedule` returns times."
            )
        self._write(cab, stops)

    def send(self, cab: int, node: int) -> None:
        """Let a cab with no stops drive to `node` and wait there. It can be given riders on the way.

        A cab stays where it is before its shift, and when it could not be back at its depot in good time.
        """
        if self.cab(cab).stops:
            raise DispatchError(f"Cab {cab} has stops to make. Send only cabs that have none.")
        _require_among(node, self.roads.node_count, "node")
        self.draft.routes["target"][cab] = node
        self.sent.add(cab)

    def _seconds(self, sources: Int32s, target: int) -> Int32s:
        times_ms = np.empty(len(sources), np.int32)
        drives_ms(self.draft.labels, sources, np.full(len(sources), target, np.int32), times_ms)
        return (times_ms + 500) // 1000

    def _write(self, cab: int, stops: Sequence[Stop]) -> None:
        if len(stops) >= self.draft.visits.shape[1]:
            room = np.zeros((self.terms.vehicles, len(stops)), VISIT)
            self.draft = self.draft._replace(visits=np.hstack((self.draft.visits, room), dtype=VISIT))
        self.draft.visits["stop"][cab, 1 : len(stops) + 1] = [2 * number + end for number, end in stops]
        self.draft.routes["stops"][cab] = len(stops)
        retime(self.draft, cab)

    def _require_whole(self, cab: int, before: Sequence[Stop], stops: Sequence[Stop]) -> None:
        aboard = {number for number, _ in before} - {number for number, end in before if not end}
        picked_up = set()
        for number, is_dropoff in stops:
            if is_dropoff and number in aboard:
                aboard.remove(number)
            elif is_dropoff:
                raise DispatchError(f"Cab {cab} would drop off request {number} without having it on board.")
            elif number in picked_up or not (number in self.unassigned or number in self.movable):
                raise DispatchError(f"Cab {cab} would pick up request {number}, which is not waiting.")
            else:
                picked_up.add(number)
                aboard.add(number)
        if aboard:
            raise DispatchError(f"Cab {cab} would never drop off request {min(aboard)}.")


class Dispatcher(Protocol):
    """Any function or object that takes a `Step`, and calls its `assign` and `send`."""

    def __call__(self, step: Step, /) -> None:
        """Decide. A request left without a cab comes again in the next step, until its wait runs out."""


def _require_among(number: int, count: int, kind: str) -> None:
    if not 0 <= number < count:
        raise DispatchError(f"There is no {kind} {number}. They are numbered from 0 to {count - 1}.")
