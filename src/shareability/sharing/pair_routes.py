"""The four routes of a pair, for a leader and many later trips at once, in vectors.

The leader is a, and each other trip b. `oa_ob` is the time from a's origin to b's origin, `ob_da` from there
to a's destination, and so on. Seconds are floats, which are exact at this size and vectorise best.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Bytes, Int32s, Single, Singles
from shareability.kernels.compiled import inlined_kernel, inner_kernel, kernel
from shareability.kernels.vectors import MARKS, list_marked
from shareability.matching.graph import Graph
from shareability.sharing.blocks import Block, Limits

# Few enough that what is known of them stays in the fastest cache.
AT_ONCE = 512
# The fields of `Candidates.times_s`, each AT_ONCE long.
GAP, SOLO, OA_OB, OB_OA, OB_DA, OA_DB, DA_DB, DB_DA = (field * AT_ONCE for field in range(8))
NEVER = np.float32(2**31)


class Candidates(NamedTuple):
    """One thread's room for the trips that may share with a leader."""

    trips: Int32s
    times_s: Singles
    """Of AT_ONCE of them."""
    savings_s: Singles
    marks: Bytes
    linked: Int32s


@kernel
def room_for_candidates(block: Block) -> Candidates:
    """Enough for any leader of `block`."""
    trips = np.empty(len(block.start_s) + 1, np.int32)
    times_s, savings_s = np.zeros(8 * AT_ONCE, np.float32), np.empty(AT_ONCE, np.float32)
    marks = np.zeros(len(trips) + AT_ONCE + MARKS, np.uint8)
    return Candidates(trips, times_s, savings_s, marks, np.empty(AT_ONCE, np.int32))


@inlined_kernel
def least(one: Single, other: Single) -> Single:
    """Unlike `min`, this takes no care of NaN, and so is one instruction."""
    return one if one < other else other


@inlined_kernel
def durations_s(
    gap: Single,
    delay: Single,
    solo_a: Single,
    solo_b: Single,
    oa_ob: Single,
    ob_da: Single,
    da_db: Single,
    db_da: Single,
) -> tuple[Single, Single]:
    """Of the routes that pick up a, then b, who starts `gap` later: with a dropped off first, and last.

    One that misses a deadline takes NEVER. Shorter legs never make a route miss one.
    """
    # All later limits are deadlines, so the earliest first pickup that needs no waiting is the best.
    at_ob, boards, due_a = -least(-oa_ob, -gap), oa_ob <= gap + delay, solo_a + delay
    first_out = boards & (at_ob + ob_da <= due_a) & (at_ob + ob_da + da_db <= gap + solo_b + delay)
    last_out = boards & (at_ob + solo_b + db_da <= due_a)
    return oa_ob + ob_da + da_db if first_out else NEVER, oa_ob + solo_b + db_da if last_out else NEVER


@inner_kernel
def keep_linked(
    block: Block, limits: Limits, leader: int, others: Int32s, candidates: Candidates, links: Int32s
) -> int:
    """Write the trip and the saving of each link, given the exact `candidates.times_s` of `others`."""
    times, savings = candidates.times_s, candidates.savings_s
    delay, solo_a = np.float32(limits.delay_s), np.float32(block.solo_s[leader])
    for at in range(len(others)):
        gap, solo_b, oa_ob = times[GAP + at], times[SOLO + at], times[OA_OB + at]
        da_db, db_da = times[DA_DB + at], times[DB_DA + at]
        a_out, b_out = durations_s(gap, delay, solo_a, solo_b, oa_ob, times[OB_DA + at], da_db, db_da)
        # The cab does not wait, so it can reach b too early even if a is picked up as late as may be.
        a_boards = least(a_out, b_out) if oa_ob + delay >= gap else NEVER
        b_out, a_out = durations_s(
            -gap, delay, solo_b, solo_a, times[OB_OA + at], times[OA_DB + at], db_da, da_db
        )
        savings[at] = solo_a + solo_b - least(a_boards, least(a_out, b_out))
    marks, free_seats, least_saving = (
        candidates.marks,
        limits.seats - block.load[leader],
        np.float32(limits.least_saving_s),
    )
    for at in range(len(others)):
        marks[at] = (savings[at] >= least_saving) & (block.load[np.uint32(others[at])] <= free_seats)
    count = list_marked(marks, len(others), 0, candidates.linked, 0)
    for link in range(count):
        kept = np.uint32(candidates.linked[link])
        links[link, 0], links[link, 1] = others[kept], savings[kept]
    return count


@inlined_kernel
def stop_of_candidates(block: Block, limits: Limits, leader: int) -> int:
    """The first trip that starts too late to share with `leader`."""
    last_start_s = block.start_s[leader] + min(limits.window_s, block.solo_s[leader] + limits.delay_s)
    return int(np.searchsorted(block.start_s, last_start_s + 1))


@inlined_kernel
def known_partners(block: Block, limits: Limits, wider: Graph, leader: int, others: Int32s) -> int:
    """List the leader's partners in `wider` that do not start too late. Return their number."""
    count, stop = 0, stop_of_candidates(block, limits, leader)
    for partner in wider.neighbour[wider.first[leader] : wider.first[leader + 1]]:
        others[np.uint32(count)] = partner
        count += partner < stop
    return count
