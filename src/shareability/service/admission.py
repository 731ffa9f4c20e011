"""Admission control: while cabs are scarce, decline a request that would crowd out several others.

A loss system serves the most if it turns away its costliest jobs when nearly full (Miller, 1969). The price
here follows the share of idle cabs, which tells whether the time that a refusal saves would be used.
"""

import bisect

import numpy as np

from shareability.common.arrays import Int64s
from shareability.service.routes import NEVER, NONE
from shareability.service.step import Step

# With this share of the fleet idle, nothing is declined. A small fleet has more idle by chance alone.
PLENTY_IDLE, IDLE_BY_CHANCE, MOST_IDLE = 0.06, 1.2, 0.15
# With none idle, the price is this multiple of the median cost.
LOWEST_PRICE = 0.85
# The idle share is smoothed twice, which gives its trend (Brown's method).
MEMORY_S, TREND_MEMORY_S = 120, 300
# No more is declined than this multiple of the share that was lately lost.
DECLINED_PER_LOST = 2
LEAST_EVIDENCE, MOST_EVIDENCE = 100, 1000


class Admission:
    """The most that one request may add to the cost of the routes, judged from the past."""

    def __init__(self) -> None:
        self._costs = np.empty(0, np.int64)
        self._idle, self._idle_before, self._now_s = 1.0, 1.0, 0

    def price(self, step: Step, new_costs: Int64s) -> int:
        """Take in what the step's new requests would cost at best. A price of NEVER admits all."""
        self._costs = np.concatenate((self._costs, new_costs[new_costs < NEVER]))[-MOST_EVIDENCE:]
        plenty = min(PLENTY_IDLE + IDLE_BY_CHANCE / step.terms.vehicles**0.5, MOST_IDLE)
        spare = self._idle_soon(step) / plenty
        if spare >= 1 or len(self._costs) < LEAST_EVIDENCE or not (lost := _lost_share(step)):
            return NEVER
        costs = np.sort(self._costs)
        by_idle = LOWEST_PRICE * costs[len(costs) // 2] / (1 - spare)
        by_loss = costs[int((len(costs) - 1) * max(1 - DECLINED_PER_LOST * lost, 0))]
        return int(min(max(by_idle, by_loss, 1), NEVER))

    def _idle_soon(self, step: Step) -> float:
        """The idle share about one trip from now. Without the trend, the price comes late and overshoots."""
        idle = 1 - np.count_nonzero(step.draft.routes["stops"]) / step.terms.vehicles
        passed_s, self._now_s = step.now_s - self._now_s, step.now_s
        self._idle += (idle - self._idle) * (1 - np.exp(-passed_s / MEMORY_S))
        self._idle_before += (self._idle - self._idle_before) * (1 - np.exp(-passed_s / TREND_MEMORY_S))
        return float(self._idle * (self._idle / max(self._idle_before, 1e-9)) ** 2)


def _lost_share(step: Step) -> float:
    """Of the latest requests whose wait has run out."""
    requests = step.draft.requests
    over = bisect.bisect_left(requests["pickup_by_s"], step.now_s)
    latest = requests[max(over - MOST_EVIDENCE, 0) : over]
    is_lost = (latest["cab"] == NONE) & (latest["seats"] <= step.terms.capacity)
    return float(np.count_nonzero(is_lost) / max(len(latest), 1))
