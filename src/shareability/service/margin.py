"""The limits that the dispatcher plans with when traffic may differ from the estimates.

A drive crosses many places whose traffic is independent, so its error grows with the square root of its
length. A stop that is t seconds ahead therefore gets a margin of `scale` × √t seconds. The scale starts at
a value that follows from the spread, and an integral controller corrects it by how many riders were late.
"""

import math
from statistics import NormalDist

import numpy as np

from shareability.common.arrays import Int32s, Records
from shareability.kernels.compiled import inner_kernel, lean_kernel
from shareability.service.driving import DROPOFF, PICKUP
from shareability.service.routes import NEVER, Draft, retime, shift_slack_s
from shareability.service.settings import LATE_AFTER_S

# A cab stays under one draw of the traffic for about this long.
SAME_TRAFFIC_S = 360
# The controller aims at this part of the late riders that are allowed, since their number swings by chance.
AIM = 0.75
# The scale moves by GAIN when, for a whole MEMORY_S, twice as many riders are late as is aimed at.
GAIN, MEMORY_S = 3.0, 1800
# With few riders, the scale moves as if at least this many were allowed to be late within MEMORY_S.
LEAST_LATE_RIDERS = 2
LARGEST_SCALE = 60
# The margin before the end of a shift is for a last drive of this length.
LAST_DRIVE_S = 600


class Margin:
    """Keeps `scale` at the value that has `on_time_pct` of the riders on time, judged from the past alone."""

    def __init__(self, on_time_pct: float, spread: float, requests: Records) -> None:
        self._late_share = AIM * (1 - on_time_pct / 100)
        self.scale = max(NormalDist().inv_cdf(on_time_pct / 100), 0) * spread * math.sqrt(SAME_TRAFFIC_S)
        self._least_scale = self.scale / 2
        self._requests, self._is_late = requests, np.zeros(len(requests), np.bool_)
        self._now_s, self._recent_riders = 0, 0.0

    def observe(self, now_s: int, rows: Records) -> None:
        """Take in the rows that the log has gained since the last call."""
        for event, promise in ((PICKUP, "pickup_promise_s"), (DROPOFF, "dropoff_promise_s")):
            stops = rows[rows["event"] == event]
            late_s = stops["time_s"] - self._requests[promise][stops["request"]]
            self._is_late[stops["request"]] |= late_s > LATE_AFTER_S
        arrived = rows["request"][rows["event"] == DROPOFF]
        self._recent_riders = self._recent_riders * math.exp((self._now_s - now_s) / MEMORY_S) + len(arrived)
        self._now_s = now_s
        excess = np.count_nonzero(self._is_late[arrived]) - self._late_share * len(arrived)
        change = GAIN * excess / max(self._late_share * self._recent_riders, LEAST_LATE_RIDERS)
        self.scale = float(min(max(self.scale + change, self._least_scale), LARGEST_SCALE))


@lean_kernel
def set_limits(draft: Draft, unassigned: Int32s, scale: float, now_s: int, wait_s: int) -> None:
    """Set the limits of all open stops to their promises less the margin.

    A stop that is already expected after that limit gets its expected time as its limit. The rider is still
    carried, and the cab can take other riders as long as that makes this rider no later. The same holds
    for the return to the depot.
    """
    for number in unassigned:
        request = draft.requests[number]
        from_s = max(now_s, request.start_s - wait_s)
        request.pickup_by_s = _limit_s(request.pickup_promise_s, from_s, scale)
        request.dropoff_by_s = _limit_s(request.dropoff_promise_s, from_s, scale)
    for cab in range(len(draft.routes)):
        route = draft.routes[cab]
        for position in range(1, route.stops + 1):
            visit = draft.visits[cab, position]
            request = draft.requests[visit.stop >> 1]
            from_s = max(now_s, request.start_s - wait_s)
            if visit.stop & 1:
                request.dropoff_by_s = max(_limit_s(request.dropoff_promise_s, from_s, scale), visit.time_s)
            else:
                request.pickup_by_s = max(_limit_s(request.pickup_promise_s, from_s, scale), visit.time_s)
        if now_s < route.end_s < NEVER:
            route.end_s -= int(scale * math.sqrt(LAST_DRIVE_S))
            last = draft.visits[cab, route.stops]
            # Otherwise one booking at the end of a shift could keep the cab from all work until then.
            if route.stops:
                route.end_s -= min(shift_slack_s(draft, cab, last.node, last.time_s), 0)
        retime(draft, cab)


@inner_kernel
def _limit_s(promise_s: int, from_s: int, scale: float) -> int:
    """Solve t + scale × √t = the time from `from_s` until the rider would count as late."""
    left_s = max(promise_s + LATE_AFTER_S - from_s, 0)
    root = (math.sqrt(scale**2 + 4 * left_s) - scale) / 2
    return min(promise_s, from_s + int(root**2))
