"""Stop a search for larger groups that would take too much memory or time, and do so soon."""

import threading

import numpy as np

from shareability.common.arrays import Int64s
from shareability.common.memory import available_bytes, require_memory
from shareability.errors import TooLargeError
from shareability.matching.column_generation import PASSES
from shareability.sharing.blocks import Demand
from shareability.sharing.budget import DayEstimate, sample_of
from shareability.sharing.route_search import Watch, search_routes
from shareability.sharing.route_steps import RouteProblem
from shareability.travel.matrices import HourOfTrips

SAMPLED_TRIPS = 64
# Where each leader has many groups, a task gets fewer leaders, so that it finds about so many groups.
GROUPS_PER_TASK = 400_000
# Where groups are too many to keep, about this share of them is held for a while.
PICKED_SHARE = 0.05
# This takes one core about half an hour.
MOST_STEPS = 5e10
# A sampled trip that takes more steps than this is in such a crowd that the whole would take too long.
MOST_SAMPLE_STEPS = 2e8
CURE = "Lower the delay or k, set a window (the Online model), or solve fewer trips at once."


class TooManyToKeepError(Exception):
    """All the groups would not fit in memory, but the promising ones might."""


class GroupGuard:
    """Estimates a day's groups and steps from samples of each hour, and counts the real ones as well."""

    def __init__(self, demand: Demand, *, keeps_all: bool) -> None:
        self._k, self._keeps_all, self._available = demand.rules.k, keeps_all, available_bytes()
        # This covers a group's row, and the copies and the lists that the packing works on.
        self._bytes_per_group = 12 * self._k + 24
        self._groups, self._steps = DayEstimate(demand.hours, power=3), DayEstimate(demand.hours, power=3)
        self._groups_found = self._steps_taken = 0
        self._lock = threading.Lock()

    def sample_hour(self, hour: HourOfTrips, problem: RouteProblem) -> int:
        """Search from some of the hour's trips, and return how many leaders a task can take on."""
        leaders = hour.stop - hour.first
        spread = sample_of(leaders, at_most=SAMPLED_TRIPS)
        # Most groups can begin at two or so of their trips, and a sample finds them from either.
        groups, steps = self._sample(hour, problem, spread, leaders / len(spread), starts_per_group=2)

        # A small crowd of like trips can escape that sample and still have more groups than all the rest.
        # Its trips have the most joins, and its groups can begin at any of their trips.
        joins = np.diff(problem.joins.first[: leaders + 1])
        crowd = int(np.count_nonzero(joins >= 0.9 * joins.max()))
        most_joined = np.array([joins.argmax()])
        in_crowd, crowd_steps = self._sample(hour, problem, most_joined, crowd, starts_per_group=self._k)

        self._check_hour(hour, max(groups, in_crowd), max(steps, crowd_steps))
        return int(GROUPS_PER_TASK / (groups / leaders + 1)) + 1

    def watch_task(self) -> Watch:
        """Return the watch for one task of the real search, which catches what the samples missed."""
        held = 0

        def watch(groups: int, steps: int) -> None:
            nonlocal held
            held += groups
            with self._lock:
                self._groups_found += groups
                self._steps_taken += steps
            # While a task's table grows, the old one is in memory too.
            self._check(self._groups_found, self._steps_taken, held=2 * held)

        return watch

    def _sample(
        self,
        hour: HourOfTrips,
        problem: RouteProblem,
        sample: Int64s,
        weight: float,
        *,
        starts_per_group: int,
    ) -> tuple[float, float]:
        """Estimate groups and steps from the routes that begin at `sample`. Each counts `weight` times."""
        groups = steps = 0.0
        held = 0

        def watch(more_groups: int, more_steps: int) -> None:
            nonlocal groups, steps, held
            held += more_groups
            groups += more_groups * weight / starts_per_group
            steps += more_steps * weight
            self._check_hour(hour, groups, steps, held=held)
            if steps / weight > MOST_SAMPLE_STEPS * len(sample):
                raise self._too_slow()

        search_routes(problem, sample, range(hour.stop - hour.first), watch=watch)
        return groups, steps

    def _check_hour(self, hour: HourOfTrips, groups: float, steps: float, *, held: float = 0) -> None:
        self._check(self._groups.update(hour, groups), self._steps.update(hour, steps), held=held)

    def _check(self, groups: float, steps: float, *, held: float) -> None:
        """Raise unless there is room for a day of `groups`, of which `held` are in one search's table."""
        if self._keeps_all:
            if max(groups, held) * self._bytes_per_group > self._available:
                raise TooManyToKeepError
        else:
            steps *= 1 + PASSES
            held = max(held, min(groups, PICKED_SHARE * groups + 2 * GROUPS_PER_TASK))
            what = f"Choosing among at least {groups:,.0f} groups of up to {self._k} trips"
            require_memory(held * self._bytes_per_group, what, CURE, available=self._available)
        if steps > MOST_STEPS:
            raise self._too_slow()

    def _too_slow(self) -> TooLargeError:
        return TooLargeError(
            f"Groups of up to {self._k} of these trips have so many routes that trying them would take too "
            f"long. {CURE}"
        )
