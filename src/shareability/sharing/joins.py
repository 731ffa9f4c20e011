"""Which trips can join which: the lists from which the search over routes takes its next pickup.

A trip, the *guest*, can *join* another, the *host*, if it can be picked up while the host is on board. That
needs the two to be servable as a pair by a cab that may wait, whether or not the pair saves anything.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int, Int32s, Int64s, Records, Single
from shareability.common.memory import require_memory
from shareability.kernels.compiled import chunks, in_threads, inlined_kernel, kernel, lean_kernel
from shareability.matching.graph import SINGLE, counting_order, offsets
from shareability.sharing.blocks import UNLIMITED, Block, Limits
from shareability.sharing.budget import sample_of
from shareability.sharing.by_labels import (
    A_FIRST,
    ABAB,
    ABBA,
    B_FIRST,
    BAAB,
    BABA,
    Bounds,
    allocate_sifting,
    leg_s,
    sift,
)
from shareability.sharing.pair_routes import NEVER, PairLimits, durations_s

TRIPS_PER_TASK, PAIRS_PER_TASK = 2048, 2**16
SAMPLED_TRIPS = 64
# The records of a pair's two joins, and their copies.
BYTES_PER_PAIR = 120
# A leg takes UNLIMITED if the two trips cannot be dropped off in the order that has that leg.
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
    expected = len(_sift_pairs(block, any_saving, bounds, sample)) * trips / len(sample)
    what = f"The {expected:,.0f} or so pairs from which one hour's larger groups are built"
    require_memory(expected * BYTES_PER_PAIR, what, cure)

    def find(task: tuple[int, int]) -> tuple[Int32s, Records]:
        return _time_pairs(block, limits, _sift_pairs(block, any_saving, bounds, np.arange(*task)))

    return _by_host(block, in_threads(find, chunks(trips, TRIPS_PER_TASK), threads=threads))


def joins_among(block: Block, limits: Limits, groups: Int32s, *, threads: int = 1) -> Joins:
    """Find the joins between trips that are together in a row of `groups`, which is filled with SINGLE."""
    trips, parts = len(block.start_s), []
    for earlier, later in combinations(groups.T, 2):
        is_in_block = (later != SINGLE) & (later < trips)
        parts.append(earlier[is_in_block].astype(np.int64) * trips + later[is_in_block])
    # np.unique hashes integers, which takes many times as long as sorting them.
    keys = np.sort(np.concatenate(parts))
    keys = keys[np.diff(keys, prepend=-1) != 0]
    pairs = np.column_stack((*np.divmod(keys, trips), np.full(len(keys), A_FIRST | B_FIRST))).astype(np.int32)
    tasks = chunks(len(pairs), PAIRS_PER_TASK) or [(0, 0)]
    pieces = in_threads(lambda task: _time_pairs(block, limits, pairs[slice(*task)]), tasks, threads=threads)
    return _by_host(block, pieces)


def _by_host(block: Block, pieces: list[tuple[Int32s, Records]]) -> Joins:
    """Sort joins by host. They come in order of their pairs, so each host's guests then ascend."""
    trips = len(block.start_s)
    hosts = np.concatenate([hosts for hosts, _ in pieces])
    # numpy copies plain rows many times as fast as records.
    rows = np.concatenate([records.view(np.int32) for _, records in pieces]).reshape(-1, JOIN.itemsize // 4)
    records = rows.take(counting_order(hosts, trips), axis=0).reshape(-1).view(JOIN)
    return Joins(offsets(np.bincount(hosts, minlength=trips)), records)


@kernel
def _sift_pairs(block: Block, limits: Limits, bounds: Bounds, trips: Int64s) -> Int32s:
    """Return a row of trip, later trip and possible routes for each pair that the landmarks leave open."""
    sifting, later = allocate_sifting(block), np.empty(len(block.start_s) + 1, np.int32)
    pairs, count = np.empty((2 * len(later), 3), np.int32), 0
    for trip in trips:
        if count + len(later) > len(pairs):
            pairs = np.concatenate((pairs, np.empty_like(pairs)))
        for at in range(sift(block, limits, bounds, trip, sifting, later)):
            pairs[count, 0], pairs[count, 1], pairs[count, 2] = trip, later[at], sifting.routes[at]
            count += 1
    return pairs[:count]


def _time_pairs(block: Block, limits: Limits, pairs: Int32s) -> tuple[Int32s, Records]:
    """Return the hosts and the records of the joins among rows like those of `_sift_pairs`."""
    hosts, records = np.empty(2 * len(pairs), np.int32), np.empty(2 * len(pairs), JOIN)
    count = _write_joins(block, limits, pairs, hosts, records)
    return hosts[:count], records[:count]


@lean_kernel
def _write_joins(block: Block, limits: Limits, pairs: Int32s, hosts: Int32s, records: Records) -> int:
    count, labels, origin, destination = 0, block.labels, block.origin, block.destination
    for row in range(len(pairs)):
        a, b, routes = np.uint32(pairs[row, 0]), np.uint32(pairs[row, 1]), pairs[row, 2]
        if block.load[a] + block.load[b] > limits.seats:
            continue
        oa_ob = leg_s(labels, origin[a], origin[b], routes & A_FIRST)
        ob_oa = leg_s(labels, origin[b], origin[a], routes & B_FIRST)
        # Routes that miss the second pickup need no more legs.
        spare_s = limits.tolerance_s - limits.boarding_s
        a_first = block.opens_s[a] + oa_ob <= block.closes_s[b] + spare_s
        b_first = block.opens_s[b] + ob_oa <= block.closes_s[a] + spare_s
        routes &= a_first * A_FIRST | b_first * B_FIRST
        da_db = leg_s(labels, destination[a], destination[b], routes & (ABAB | BAAB))
        db_da = leg_s(labels, destination[b], destination[a], routes & (ABBA | BABA))
        if routes & A_FIRST:
            ob_da = leg_s(labels, origin[b], destination[a], routes & ABAB)
            hosts[count] = a
            count += _write_join(block, limits, a, b, (oa_ob, ob_da, da_db, db_da), records[count])
        if routes & B_FIRST:
            oa_db = leg_s(labels, origin[a], destination[b], routes & BABA)
            hosts[count] = b
            count += _write_join(block, limits, b, a, (ob_oa, oa_db, db_da, da_db), records[count])
    return count


@inlined_kernel
def _write_join(
    block: Block,
    limits: Limits,
    host: Int,
    guest: Int,
    legs: tuple[Single, Single, Single, Single],
    join: Records,
) -> bool:
    """Fill in `join` from the `legs` that `durations_s` takes. Return whether `guest` can join `host`."""
    boarding_s, delay_s = limits.boarding_s, limits.delay_s + limits.tolerance_s
    host_patience_s = block.patience_s[host] + limits.tolerance_s
    guest_patience_s = block.patience_s[guest] + limits.tolerance_s
    host_out_first, guest_out_first = durations_s(
        PairLimits(np.float32(delay_s), np.float32(limits.early_s), np.float32(boarding_s), NEVER),
        np.float32(block.start_s[guest] - block.start_s[host]),
        (np.float32(block.solo_s[host]), np.float32(host_patience_s)),
        (np.float32(block.solo_s[guest]), np.float32(guest_patience_s)),
        legs,
    )
    join.guest, join.to_guest_s = guest, legs[0]
    join.to_host_end_s = int(legs[1]) if host_out_first < NEVER else UNLIMITED
    join.host_out_first_s = int(legs[2]) if host_out_first < NEVER else UNLIMITED
    join.guest_out_first_s = int(legs[3]) if guest_out_first < NEVER else UNLIMITED
    # Both deadlines leave out the boarding time at the guest's pickup, as do the drives below.
    host_due_s = block.start_s[host] + block.solo_s[host] + min(delay_s, host_patience_s)
    guest_due_s = block.start_s[guest] + block.solo_s[guest] + min(delay_s, guest_patience_s)
    if_host_first_s = min(host_due_s, guest_due_s - boarding_s - join.host_out_first_s) - join.to_host_end_s
    if_guest_first_s = host_due_s - boarding_s - join.guest_out_first_s - block.solo_s[guest]
    join.latest_s = min(max(if_host_first_s, if_guest_first_s), block.closes_s[guest])
    return bool((host_out_first < NEVER) | (guest_out_first < NEVER))
