"""Why a request went unserved. The engine works this out, so it holds for any dispatcher."""

import numpy as np
import polars as pl

from shareability.common.arrays import Bytes, Int32s
from shareability.kernels.compiled import inner_kernel, lean_kernel
from shareability.service.reach import Reach, find_in_reach, reach_of
from shareability.service.routes import (
    NEVER,
    Draft,
    Weights,
    cheapest_insertion,
    leg_from_s,
    shift_slack_s,
)
from shareability.service.step import Step
from shareability.travel.labels import drive_s

REASONS = {
    "no meeting point": "An end of the trip has no meeting point within a walk. Add meeting points.",
    "same meeting point": "Both ends are nearest to one meeting point, so there is nothing to drive.",
    "party too large": "The party fits in no cab. Add a larger cab.",
    "promise too tight": "Not even a cab that stood at the origin could keep the promise. Allow more time.",
    "outside the shifts": "No shift has room for the trip and the drive back to the depot. Lengthen a shift.",
    "no cab in reach": "Every cab on duty was too far away. Add cabs, or allow a longer wait.",
    "cabs busy": "Cabs were in reach, but would have been late for their other riders. Add cabs.",
    "no seat": "A cab could have been in time, but was full or kept for a rider alone. Add seats or cabs.",
    "declined": "A cab could have taken it, but the dispatcher declined it for its cost.",
}
"""What each reason means, and its cure. A later reason says that the request came closer to being served."""
REASON = pl.Enum(list(REASONS))
(
    NO_MEETING_POINT,
    SAME_MEETING_POINT,
    PARTY_TOO_LARGE,
    PROMISE_TOO_TIGHT,
    OUTSIDE_SHIFTS,
    NO_CAB_IN_REACH,
    CABS_BUSY,
    NO_SEAT,
    DECLINED,
) = range(len(REASONS))


def find_reasons(step: Step, numbers: Int32s) -> Bytes:
    """Return, as positions in REASONS, why the routes of this step have no place for each request."""
    reasons = np.empty(len(numbers), np.uint8)
    any_place = Weights(cab=0, rider=0, ending=np.zeros(step.roads.node_count, np.int32))
    _find_all(step.draft, any_place, reach_of(step.draft, step.roads), numbers, step.now_s, reasons)
    return reasons


@lean_kernel
def _find_all(
    draft: Draft, weights: Weights, reach: Reach, numbers: Int32s, now_s: int, reasons: Bytes
) -> None:
    for index, number in enumerate(numbers):
        request = draft.requests[number]
        ride_s = draft.boarding_s + drive_s(draft.labels, request.origin, request.destination)
        soonest_s = max(now_s, request.start_s)
        if soonest_s > request.pickup_by_s or soonest_s + ride_s > request.dropoff_by_s:
            reasons[index] = PROMISE_TOO_TIGHT
            continue
        latest_s = min(request.pickup_by_s, request.dropoff_by_s - ride_s)
        reason = OUTSIDE_SHIFTS
        for cab in reach.cabs[: find_in_reach(reach, request)]:
            pickup_s = draft.visits[cab, 0].time_s + leg_from_s(draft, cab, 0, request.origin)
            dropoff_s = max(pickup_s, request.start_s) + ride_s
            if pickup_s <= latest_s and shift_slack_s(draft, cab, request.destination, dropoff_s) >= 0:
                reason = max(reason, _reason_of_cab(draft, weights, cab, number))
            if reason == DECLINED:
                break
        if reason == OUTSIDE_SHIFTS and _fits_a_shift(draft, number, soonest_s, latest_s, ride_s):
            reason = NO_CAB_IN_REACH
        reasons[index] = reason


@inner_kernel
def _reason_of_cab(draft: Draft, weights: Weights, cab: int, number: int) -> int:
    """Try the request in a cab that is in reach, first as a party that takes no room and then as it is."""
    request = draft.requests[number]
    seats, places = request.seats, request.places
    request.seats = request.places = 0
    reason = CABS_BUSY
    for closer_reason in (NO_SEAT, DECLINED):
        fits = cheapest_insertion(draft, weights, cab, number, NEVER).cost < NEVER
        request.seats, request.places = seats, places
        if not fits:
            break
        reason = closer_reason
    return reason


@inner_kernel
def _fits_a_shift(draft: Draft, number: int, soonest_s: int, latest_s: int, ride_s: int) -> bool:
    """Return whether some cab would have the time within its shift, if it stood at the origin."""
    destination = draft.requests[number].destination
    for cab in range(len(draft.routes)):
        pickup_s = max(soonest_s, draft.routes[cab].begin_s)
        if pickup_s <= latest_s and shift_slack_s(draft, cab, destination, pickup_s + ride_s) >= 0:
            return True
    return False
