"""The four routes of a pair, tried for one leader and many later trips at once in vector instructions.

The leader is a, and each other trip is b. `oa_ob` is the time from a's origin to b's origin, `ob_da` the time
from there to a's destination, and so on. Seconds are floats, which are exact at this size and vectorise best.
"""

from typing import NamedTuple, TypeVar

import numpy as np

from shareability.common.arrays import Bytes, Int32s, Single, Singles
from shareability.kernels.compiled import inlined_kernel, inner_kernel, kernel
from shareability.kernels.vectors import MARKS, list_marked
from shareability.matching.graph import Graph
from shareability.sharing.blocks import Block, Limits

# The times of so many candidates stay in the fastest cache.
AT_ONCE = 512
# Where each field of `Candidates.times_s` starts. Each is AT_ONCE long.
FIELDS = 9
GAP, SOLO, PATIENCE, OA_OB, OB_OA, OB_DA, OA_DB, DA_DB, DB_DA = (field * AT_ONCE for field in range(FIELDS))
NEVER = np.float32(2**31)
Seconds = TypeVar("Seconds", int, Single)


class Candidates(NamedTuple):
    """One thread's working arrays for the trips that may share with a leader."""

    trips: Int32s
    times_s: Singles
    """The times of AT_ONCE of the trips."""
    savings_s: Singles
    marks: Bytes
    linked: Int32s


class PairLimits(NamedTuple):
    """The limits that the routes of a pair need, as floats."""

    delay: Single
    early: Single
    boarding: Single
    latest_first_pickup: Single
    """How late the first rider may be picked up. NEVER has the same effect as letting the cab wait."""


@kernel
def allocate_candidates(block: Block) -> Candidates:
    """Allocate enough for any leader of `block`."""
    trips = np.empty(len(block.start_s) + 1, np.int32)
    times_s, savings_s = np.zeros(FIELDS * AT_ONCE, np.float32), np.empty(AT_ONCE, np.float32)
    marks = np.zeros(len(trips) + AT_ONCE + MARKS, np.uint8)
    return Candidates(trips, times_s, savings_s, marks, np.empty(AT_ONCE, np.int32))


@inlined_kernel
def least(one: Seconds, other: Seconds) -> Seconds:
    """Return the smaller number. Unlike `min`, this takes no care of NaN, and so is one instruction."""
    return one if one < other else other


@inlined_kernel
def pickup_leeway(
    detour: Seconds, patience: Seconds, delay: Seconds, early: Seconds
) -> tuple[Seconds, Seconds]:
    """Return how long before its start, and how long after, a trip's rider accepts to be picked up.

    `detour` is how much longer than alone the rider is on board. If the two add up to less than zero, the
    rider accepts no pickup. The caller checks that the pickup itself is no later than the delay.
    """
    return least(early, patience - detour), least(patience, delay) - detour


@inlined_kernel
def _suits_both(
    limits: PairLimits,
    lag: Single,
    detour_a: Single,
    patience_a: Single,
    detour_b: Single,
    patience_b: Single,
) -> bool | np.bool_:
    """Whether some departure suits both riders. If a is picked up at its start, b is picked up `lag` late."""
    early_a, late_a = pickup_leeway(detour_a, patience_a, limits.delay, limits.early)
    early_b, late_b = pickup_leeway(detour_b, patience_b, limits.delay, limits.early)
    late_a, late_b = least(late_a, limits.latest_first_pickup), least(late_b, limits.delay)
    return least(early_a - lag, early_b) + least(late_a + lag, late_b) >= np.float32(0)


@inlined_kernel
def durations_s(
    limits: PairLimits,
    gap: Single,
    a: tuple[Single, Single],
    b: tuple[Single, Single],
    legs: tuple[Single, Single, Single, Single],
) -> tuple[Single, Single]:
    """Return the driving time of the two routes that pick up a and then b: a is dropped off first, or last.

    `a` and `b` are each a solo time and a patience, and b starts `gap` after a. A route that a rider refuses
    takes NEVER. If the cab may wait, shorter legs never make a rider refuse, so lower bounds can be given.
    """
    (solo_a, patience_a), (solo_b, patience_b) = a, b
    oa_ob, ob_da, da_db, db_da = legs
    boarding = limits.boarding
    lag = oa_ob + boarding - gap

    detour_a, detour_b = oa_ob + ob_da + (boarding - solo_a), ob_da + da_db + (boarding - solo_b)
    first_out = _suits_both(limits, lag, detour_a, patience_a, detour_b, patience_b)

    around_b = oa_ob + solo_b + db_da
    detour_a = around_b + (boarding + boarding - solo_a)
    last_out = _suits_both(limits, lag, detour_a, patience_a, np.float32(0), patience_b)
    return oa_ob + ob_da + da_db if first_out else NEVER, around_b if last_out else NEVER


@inner_kernel
def keep_linked(
    block: Block, limits: Limits, leader: int, others: Int32s, candidates: Candidates, links: Int32s
) -> int:
    """Write the trip and the saving of each link among `others`, and return their number.

    `candidates.times_s` must hold the exact times of `others`.
    """
    times, savings, marks = candidates.times_s, candidates.savings_s, candidates.marks
    delay = np.float32(limits.delay_s)
    exact = PairLimits(delay, np.float32(limits.early_s), np.float32(limits.boarding_s), delay)
    a = np.float32(block.solo_s[leader]), np.float32(block.patience_s[leader])
    for at in range(len(others)):
        gap, b = times[GAP + at], (times[SOLO + at], times[PATIENCE + at])
        da_db, db_da = times[DA_DB + at], times[DB_DA + at]
        abab, abba = durations_s(exact, gap, a, b, (times[OA_OB + at], times[OB_DA + at], da_db, db_da))
        baba, baab = durations_s(exact, -gap, b, a, (times[OB_OA + at], times[OA_DB + at], db_da, da_db))
        savings[at] = a[0] + b[0] - least(least(abab, abba), least(baba, baab))
    free_seats, least_saving = limits.seats - block.load[leader], np.float32(limits.least_saving_s)
    for at in range(len(others)):
        marks[at] = (savings[at] >= least_saving) & (block.load[np.uint32(others[at])] <= free_seats)
    count = list_marked(marks, len(others), 0, candidates.linked, 0)
    for link in range(count):
        kept = np.uint32(candidates.linked[link])
        links[link, 0], links[link, 1] = others[kept], savings[kept]
    return count


@inlined_kernel
def stop_of_candidates(block: Block, limits: Limits, leader: int) -> int:
    """Return the first trip that starts too late to share with `leader`."""
    last_pickup_s = block.solo_s[leader] + min(limits.delay_s, block.patience_s[leader])
    longest_gap_s = min(limits.window_s, max(last_pickup_s, 0) + block.most_early_s)
    return int(np.searchsorted(block.start_s, np.int32(block.start_s[leader] + longest_gap_s + 1)))


@inlined_kernel
def known_partners(block: Block, limits: Limits, wider: Graph, leader: int, others: Int32s) -> int:
    """List the leader's partners in `wider` that do not start too late. Return their number."""
    count, stop = 0, stop_of_candidates(block, limits, leader)
    for partner in wider.neighbour[wider.first[leader] : wider.first[leader + 1]]:
        others[np.uint32(count)] = partner
        count += partner < stop
    return count
