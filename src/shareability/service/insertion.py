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
        driving_alone = Weights(cab=1, rider=0, ending=np.zeros(step.roads.node_count, np.int32))
        _insert_all(step.draft, driving_alone, reach_of(step.draft, step.roads), step.unassigned)


@lean_kernel
def _insert_all(draft: Draft, weights: Weights, reach: Reach, numbers: Int32s) -> None:
    for number in numbers:
        best, best_cab = Insertion(NEVER, NONE, NONE), NONE
        for cab in reach.cabs[: find_in_reach(reach, draft.requests[number])]:
            place = cheapest_insertion(draft, weights, cab, number, best.cost)
            if place.cost < best.cost:
                best, best_cab = place, cab
        if best_cab != NONE:
            insert(draft, best_cab, number, best)
