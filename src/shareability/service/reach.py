"""Which cabs may reach a request in time. Lower bounds from landmarks rule out most cabs cheaply."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shareability.common.arrays import Int32s, Int64s, Records
from shareability.kernels.compiled import inner_kernel
from shareability.service.demand import RecentDemand
from shareability.service.roads import Roads
from shareability.service.routes import Draft
from shareability.travel.landmarks import POTENTIALS, SLACK_S, Potentials

# To find the nearest few cabs, this many times as many are bounded.
BOUNDED_PER_WANTED = 4
# Cabs are ranked by their bounds in steps of this length, and all that are farther than the last step tie.
RANK_STEP_S, RANKS = 4, 256


class Reach(NamedTuple):
    """Where and when each cab can next turn. `bound_s` and `cabs` hold the answer for one request."""

    of_node: Potentials
    of_cab: Potentials
    """A row per potential, so that many cabs are bounded at once."""
    ready_s: Int32s
    bound_s: Potentials
    cabs: Int32s


def reach_of(draft: Draft, roads: Roads) -> Reach:
    """Prepare the search for cabs in reach. It holds for a whole step, however the routes change."""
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


class CabsByZone(NamedTuple):
    """The cabs that can take riders, sorted by zone. Those of zone z are `first[z]:first[z + 1]`."""

    first: Int64s
    cab: Int32s
    of_cab: Potentials
    free_in_s: Int32s
    of_node: Potentials
    zone_of: Int32s
    nearest_first: NDArray[np.int16]
    """For each zone, all zones in order of the time from them to it."""
    between_s: NDArray[np.uint16]
    zone_width_s: int
    now_s: int
    found: Int32s
    """The answer for one request. `found_rank` and `rank_count` are room to work it out."""
    found_rank: Int32s
    rank_count: Int32s


def sort_by_zone(draft: Draft, roads: Roads, demand: RecentDemand, now_s: int) -> CabsByZone:
    """Prepare the search for the nearest cabs."""
    ready = draft.visits[:, 0]
    cabs = np.flatnonzero(draft.routes["broken"] == 0).astype(np.int32)
    zones = demand.zone_of[ready["node"][cabs]].astype(np.int16)
    by_zone = np.argsort(zones, kind="stable")
    cabs = cabs[by_zone]
    return CabsByZone(
        first=np.searchsorted(zones[by_zone], np.arange(len(demand.centres) + 1, dtype=np.int16)),
        cab=cabs,
        of_cab=roads.potentials.take(ready["node"][cabs], axis=0),
        free_in_s=ready["time_s"][cabs] + (draft.boarding_s - now_s),
        of_node=roads.potentials,
        zone_of=demand.zone_of,
        nearest_first=demand.nearest_first,
        between_s=demand.between_s,
        zone_width_s=int(2 * demand.radius_s),
        now_s=now_s,
        found=np.empty(len(cabs), np.int32),
        found_rank=np.empty(len(cabs), np.int32),
        rank_count=np.empty(RANKS, np.int32),
    )


@inner_kernel
def find_nearest(cabs: CabsByZone, request: Records, wanted: int) -> int:
    """List in `cabs.found` at most `wanted` cabs that may be in time, the nearest by their bounds.

    Only the zones around the origin are searched, so the work does not grow with the size of the fleet.
    Returns the number of cabs that were listed.
    """
    home, left_s = cabs.zone_of[request.origin], request.pickup_by_s - cabs.now_s
    of_origin, count = cabs.of_node[request.origin], 0
    for rank in range(RANKS):
        cabs.rank_count[rank] = 0
    for zone in cabs.nearest_first[home]:
        if count >= BOUNDED_PER_WANTED * wanted or cabs.between_s[zone, home] > left_s + cabs.zone_width_s:
            break
        for index in range(cabs.first[zone], cabs.first[zone + 1]):
            of_cab, bound_s = cabs.of_cab[index], np.int16(0)
            for number in range(POTENTIALS):
                bound_s = max(bound_s, np.int16(of_cab[number] - of_origin[number]))
            there_s = cabs.free_in_s[index] + bound_s
            if there_s <= left_s + SLACK_S:
                rank = min(there_s // RANK_STEP_S, RANKS - 1)
                cabs.found[count], cabs.found_rank[count] = cabs.cab[index], rank
                cabs.rank_count[rank] += 1
                count += 1
    return count if count <= wanted else _keep_nearest(cabs, count, wanted)


@inner_kernel
def _keep_nearest(cabs: CabsByZone, count: int, wanted: int) -> int:
    last_rank, wanted_of_last = 0, wanted
    while cabs.rank_count[last_rank] < wanted_of_last:
        wanted_of_last -= cabs.rank_count[last_rank]
        last_rank += 1
    kept = 0
    for index in range(count):
        rank = cabs.found_rank[index]
        wanted_of_last -= rank == last_rank
        if rank < last_rank or (rank == last_rank and wanted_of_last >= 0):
            cabs.found[kept] = cabs.found[index]
            kept += 1
    return kept
