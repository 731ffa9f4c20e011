"""Which cabs may reach a request in time, by the landmarks' lower bounds. Most cannot, and cost no more."""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int32s, Records
from shareability.kernels.compiled import inner_kernel
from shareability.service.roads import Roads
from shareability.service.routes import Draft
from shareability.travel.landmarks import SLACK_S, Potentials


class Reach(NamedTuple):
    """Where and when each cab can next turn. `bound_s` and `cabs` are room for one request's answer."""

    of_node: Potentials
    of_cab: Potentials
    """A row per potential, so that many cabs are bounded at once."""
    ready_s: Int32s
    bound_s: Potentials
    cabs: Int32s


def reach_of(draft: Draft, roads: Roads) -> Reach:
    """For the whole of one step, however the routes change."""
    ready, count = draft.visits[:, 0], len(draft.routes)
    of_cab = np.ascontiguousarray(roads.potentials.take(ready["node"], axis=0).T)
    # Each leg is rounded by itself, so a way through stops can be half a second a stop quicker.
    ready_s = ready["time_s"] + (draft.boarding_s - SLACK_S - draft.visits.shape[1] // 2 - 1)
    return Reach(roads.potentials, of_cab, ready_s, np.empty(count, np.int16), np.empty(count, np.int32))


@inner_kernel
def find_in_reach(reach: Reach, request: Records) -> int:
    """List the cabs that are not certain to be late in `reach.cabs`, ascending, and return their number."""
    bound_s, count = reach.bound_s, 0
    for cab in range(len(bound_s)):
        bound_s[cab] = 0
    for number in range(len(reach.of_cab)):
        of_cab, of_origin = reach.of_cab[number], reach.of_node[request.origin, number]
        for cab in range(len(bound_s)):
            bound_s[cab] = max(bound_s[cab], np.int16(of_cab[cab] - of_origin))
    for cab in range(len(bound_s)):
        reach.cabs[count] = cab
        count += reach.ready_s[cab] + bound_s[cab] <= request.pickup_by_s
    return count
