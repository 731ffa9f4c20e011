"""The baseline: each request goes where it adds the least driving, and stays there (Jaw et al., 1986)."""

import numpy as np

from shareability.common.arrays import Int32s
from shareability.kernels.compiled import lean_kernel
from shareability.service.reach import Reach, find_in_reach, reach_of
from shareability.service.routes import NEVER, NONE, Draft, Insertion, Weights, cheapest_insertion, insert
from shareability.service.step import Step


def insert_cheapest(step: Step) -> None:
    """Place the waiting requests one by one, oldest first. A tie goes to the cab with the lowest number."""
    if len(step.unassigned):
        only_driving = Weights(cab=1, rider=0, ending=np.zeros(step.roads.node_count, np.int32))
        insert_in_turn(step, only_driving, step.unassigned)


def insert_in_turn(step: Step, weights: Weights, numbers: Int32s) -> Int32s:
    """Put each request at its cheapest place in any cab. Return the cab of each, or NONE."""
    cabs = np.full(len(numbers), NONE, np.int32)
    _insert_all(step.draft, weights, reach_of(step.draft, step.roads), numbers, cabs)
    return cabs


@lean_kernel
def _insert_all(draft: Draft, weights: Weights, reach: Reach, numbers: Int32s, cabs: Int32s) -> None:
    for index, number in enumerate(numbers):
        best = Insertion(NEVER, NONE, NONE)
        for cab in reach.cabs[: find_in_reach(reach, draft.requests[number])]:
            place = cheapest_insertion(draft, weights, cab, number, best.cost)
            if place.cost < best.cost:
                best, cabs[index] = place, cab
        if cabs[index] != NONE:
            insert(draft, cabs[index], number, best)
