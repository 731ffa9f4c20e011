"""Admission control: while cabs are scarce, decline a request that would crowd out better ones.

A loss system serves the most if it turns away its costliest jobs when it is nearly full (Miller, 1969). Here
a request's cost is set against its size, which grows with its solo time. So the requests that are declined
are those that pool badly, and not simply the long ones. The price follows the share of idle cabs, which tells
whether the time that a refusal saves would be used.
"""

import bisect

import numpy as np

from shareability.common.arrays import Bools, Int32s, Int64s
from shareability.service.routes import NEVER, NONE
from shareability.service.step import Step

# With this share of the fleet idle, nothing is declined. A small fleet has more idle by chance alone.
PLENTY_IDLE, IDLE_BY_CHANCE, MOST_IDLE = 0.06, 1.2, 0.15
# With no cab idle, the price is this multiple of the median cost per size.
LOWEST_PRICE = 1.1
# A request of the mean solo time has size 1. This much of that is for its time, and the rest for itself.
SIZE_BY_TIME = 0.35
# The idle share is smoothed twice, which gives its trend (Brown's method).
MEMORY_S, TREND_MEMORY_S = 120, 300
# The share that is declined is at most this multiple of the share that was lately lost.
DECLINED_PER_LOST = 2
# Prices are set from at least, and at most, this many of the latest requests.
LEAST_EVIDENCE, MOST_EVIDENCE = 100, 1000


class Admission:
    """Sets the most that each request may add to the cost of the routes, judged from the past."""

    def __init__(self) -> None:
        self._costs, self._solo_s = np.empty(0, np.int64), np.empty(0, np.int64)
        self._idle, self._idle_before, self._now_s = 1.0, 1.0, 0

    def prices(self, step: Step, numbers: Int32s, least_costs: Int64s, is_new: Bools) -> Int64s:
        """Return a price for each request. One of NEVER admits it at any cost, as for every booking."""
        requests = step.draft.requests
        solo_s, is_live = requests["solo_s"][numbers], requests["is_booked"][numbers] == 0
        is_evidence = is_new & is_live & (least_costs < NEVER)
        self._costs = np.concatenate((self._costs, least_costs[is_evidence]))[-MOST_EVIDENCE:]
        self._solo_s = np.concatenate((self._solo_s, solo_s[is_evidence]))[-MOST_EVIDENCE:]

        spare = self._spare_cabs(step)
        lost = _lost_share(step) if spare < 1 and len(self._costs) >= LEAST_EVIDENCE else 0
        if not lost:
            return np.full(len(numbers), NEVER)
        size_per_s = SIZE_BY_TIME / max(self._solo_s.mean(), 1)
        costs = np.sort(self._costs / (1 - SIZE_BY_TIME + size_per_s * self._solo_s))
        by_idle = LOWEST_PRICE * costs[len(costs) // 2] / (1 - spare)
        by_loss = costs[int((len(costs) - 1) * max(1 - DECLINED_PER_LOST * lost, 0))]
        prices = max(by_idle, by_loss) * (1 - SIZE_BY_TIME + size_per_s * solo_s)
        return np.where(is_live, prices.clip(1, NEVER), NEVER).astype(np.int64)

    def _spare_cabs(self, step: Step) -> float:
        """Predict the idle share about one trip from now, as a part of the share that counts as plenty.

        Without the trend, the price would come late and then overshoot.
        """
        routes, first_stops = step.draft.routes, step.draft.visits[:, 1]
        is_on_duty = (routes["begin_s"] <= step.now_s) & (step.now_s < routes["end_s"])
        is_busy = (routes["stops"] > 0) & (first_stops["earliest_s"] <= step.now_s + 2 * step.terms.wait_s)
        on_duty = max(int(is_on_duty.sum()), 1)
        idle = 1 - np.count_nonzero(is_on_duty & is_busy) / on_duty

        passed_s, self._now_s = step.now_s - self._now_s, step.now_s
        self._idle += (idle - self._idle) * (1 - np.exp(-passed_s / MEMORY_S))
        self._idle_before += (self._idle - self._idle_before) * (1 - np.exp(-passed_s / TREND_MEMORY_S))
        idle_soon = self._idle * (self._idle / max(self._idle_before, 1e-9)) ** 2
        return float(idle_soon / min(PLENTY_IDLE + IDLE_BY_CHANCE / on_duty**0.5, MOST_IDLE))


def _lost_share(step: Step) -> float:
    """Return the share that got no cab, of the latest requests that are older than the longest wait."""
    requests = step.draft.requests
    over = bisect.bisect_left(requests["known_s"], step.now_s - step.terms.wait_s)
    latest = requests["cab"][max(over - MOST_EVIDENCE, 0) : over]
    return float(np.count_nonzero(latest == NONE) / max(len(latest), 1))
