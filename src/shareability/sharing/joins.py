"""Which trips can join which: the lists from which the search over routes takes its next pickup.

A trip, the *guest*, can *join* another, the *host*, if it can be picked up while the host is on board. That
needs the two to be servable as a pair by a cab that may wait, whether or not the pair saves anything.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int32s, Int64s, Records
from shareability.common.memory import require_memory
from shareability.kernels.compiled import chunks, in_threads, kernel, lean_kernel
from shareability.matching.graph import SINGLE, counting_order, offsets
from shareability.sharing.blocks import UNLIMITED, Block, Limits
from shareability.sharing.budget import sample_of
from shareability.sharing.by_labels import A_FIRST, B_FIRST, Bounds, allocate_sifting, sift
from shareability.sharing.pair_routes import NEVER, PairLimits, durations_s
from shareability.travel.labels import drive_s

TRIPS_PER_TASK, JOINS_PER_TASK = 2048, 2**16
SAMPLED_TRIPS = 64
# A join's record, and the lists from which it is made.
BYTES_PER_JOIN = 80
JOIN = np.dtype(
    [
        ("guest", np.int32),
        # If the guest is picked up any later, one of the two misses a deadline.
        ("latest_s", np.int32),
        ("to_guest_s", np.int32),  # From the host's origin to the guest's origin.
        ("to_host_end_s", np.int32),  # From the guest's origin to the host's destination.
        ("host_out_first_s", np.int32),  # From the host's destination to the guest's destination.
        ("guest_out_first_s", np.int32),  # From the guest's destination to the host's destination.
    ]
)


class Joins(NamedTuple):
    """The JOIN records of host h are `records[first[h]:first[h + 1]]`, in order of their guests."""

    first: Int64s
    records: Records


def find_joins(block: Block, limits: Limits, bounds: Bounds, *, cure: str, threads: int) -> Joins:
    """Find all joins among the trips of `block`. `cure` is what to advise if they do not fit in memory."""
    trips, any_saving = len(block.start_s), limits._replace(least_saving_s=-UNLIMITED)
    sample = sample_of(trips, at_most=SAMPLED_TRIPS)
    expected = len(_possible_joins(block, any_saving, bounds, sample)) * trips / len(sample)
    what = f"The {expected:,.0f} or so pairs from which one hour's larger groups are built"
    require_memory(expected * BYTES_PER_JOIN, what, cure)
    pieces = in_threads(
        lambda task: _possible_joins(block, any_saving, bounds, np.arange(*task)),
        chunks(trips, TRIPS_PER_TASK),
        threads=threads,
    )
    possible = np.concatenate(pieces)
    by_host = counting_order(np.ascontiguousarray(possible[:, 0]), trips)
    return time_joins(block, limits, possible.take(by_host, axis=0), threads=threads)


def joins_among(block: Block, limits: Limits, groups: Int32s, *, threads: int) -> Joins:
    """Find the joins between trips that are together in a row of `groups`, which is filled with SINGLE."""
    trips, keys = len(block.start_s), [np.empty(0, np.int64)]
    for earlier, later in combinations(groups.T, 2):
        is_in_block = (later != SINGLE) & (later < trips)
        keys.append(earlier[is_in_block].astype(np.int64) * trips + later[is_in_block])
    earlier, later = np.divmod(_distinct(np.concatenate(keys)), trips)
    both_ways = np.sort(np.concatenate((earlier * trips + later, later * trips + earlier)))
    return time_joins(
        block, limits, np.column_stack(np.divmod(both_ways, trips)).astype(np.int32), threads=threads
    )


def _distinct(keys: Int64s) -> Int64s:
    # np.unique hashes integers, which takes many times as long as sorting them.
    keys = np.sort(keys)
    return keys[np.flatnonzero(np.diff(keys, prepend=-1))]


def time_joins(block: Block, limits: Limits, possible: Int32s, *, threads: int = 1) -> Joins:
    """Time the `possible` rows of host and guest, which must ascend, and keep those that are joins."""
    records = np.empty(len(possible), JOIN)
    in_threads(
        lambda task: _time_each(block, limits, possible[slice(*task)], records[slice(*task)]),
        chunks(len(possible), JOINS_PER_TASK),
        threads=threads,
    )
    kept = np.flatnonzero(records["latest_s"] > -UNLIMITED)
    return Joins(offsets(np.bincount(possible[kept, 0], minlength=len(block.start_s))), records.take(kept))


@kernel
def _possible_joins(block: Block, limits: Limits, bounds: Bounds, trips: Int64s) -> Int32s:
    """Return the rows of host and guest that the landmarks do not rule out, of `trips` with later trips."""
    sifting, later = allocate_sifting(block), np.empty(len(block.start_s) + 1, np.int32)
    possible, count = np.empty((4 * len(later), 2), np.int32), 0
    for trip in trips:
        if count + 2 * len(later) > len(possible):
            possible = np.concatenate((possible, np.empty_like(possible)))
        for at in range(sift(block, limits, bounds, trip, sifting, later)):
            # Each row is written, and kept only if the count moves on. A branch would be mispredicted.
            possible[count, 0], possible[count, 1] = trip, later[at]
            count += (sifting.routes[at] & A_FIRST) != 0
            possible[count, 0], possible[count, 1] = later[at], trip
            count += (sifting.routes[at] & B_FIRST) != 0
    return possible[:count].copy()


@lean_kernel
def _time_each(block: Block, limits: Limits, possible: Int32s, records: Records) -> None:
    """Fill in the record of each possible join. One that is no join gets a `latest_s` of -UNLIMITED."""
    boarding_s, tolerance_s, labels = limits.boarding_s, limits.tolerance_s, block.labels
    delay_s = limits.delay_s + tolerance_s
    waiting = PairLimits(np.float32(delay_s), np.float32(limits.early_s), np.float32(boarding_s), NEVER)
    for row in range(len(possible)):
        host, guest, join = np.uint32(possible[row, 0]), np.uint32(possible[row, 1]), records[row]
        join.guest, join.latest_s = guest, -UNLIMITED
        if block.load[host] + block.load[guest] > limits.seats:
            continue
        join.to_guest_s = drive_s(labels, block.origin[host], block.origin[guest])
        if block.opens_s[host] + boarding_s + join.to_guest_s > block.closes_s[guest] + tolerance_s:
            continue
        join.to_host_end_s = drive_s(labels, block.origin[guest], block.destination[host])
        join.host_out_first_s = drive_s(labels, block.destination[host], block.destination[guest])
        join.guest_out_first_s = drive_s(labels, block.destination[guest], block.destination[host])

        host_patience_s = block.patience_s[host] + tolerance_s
        guest_patience_s = block.patience_s[guest] + tolerance_s
        host_out_first, guest_out_first = durations_s(
            waiting,
            np.float32(block.start_s[guest] - block.start_s[host]),
            (np.float32(block.solo_s[host]), np.float32(host_patience_s)),
            (np.float32(block.solo_s[guest]), np.float32(guest_patience_s)),
            (
                np.float32(join.to_guest_s),
                np.float32(join.to_host_end_s),
                np.float32(join.host_out_first_s),
                np.float32(join.guest_out_first_s),
            ),
        )
        # Both deadlines leave out the boarding time at the guest's pickup, as do the drives below.
        host_due_s = block.start_s[host] + block.solo_s[host] + min(delay_s, host_patience_s)
        guest_due_s = block.start_s[guest] + block.solo_s[guest] + min(delay_s, guest_patience_s)
        latest_s = -UNLIMITED
        if host_out_first < NEVER:
            latest_s = min(host_due_s, guest_due_s - boarding_s - join.host_out_first_s) - join.to_host_end_s
        if guest_out_first < NEVER:
            latest_s = max(latest_s, host_due_s - boarding_s - join.guest_out_first_s - block.solo_s[guest])
        join.latest_s = min(latest_s, block.closes_s[guest])
