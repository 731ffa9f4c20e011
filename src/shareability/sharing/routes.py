"""The quickest feasible route of each of a batch of pairs or triples.

Stop 2i is the pickup of a group's trip i, and stop 2i + 1 its drop-off. The allowed orders of the stops are
kept as a tree of their common beginnings, and each step along it is taken for the whole batch in vectors.
"""

import functools
from itertools import accumulate, permutations
from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int, Int32s, Int64s, Records, Singles
from shareability.kernels.compiled import inlined_kernel, inner_kernel, kernel
from shareability.sharing.blocks import UNLIMITED, Block, Limits
from shareability.sharing.pair_routes import least
from shareability.travel.labels import drive_s

BATCH = 64
# A tree in the order of a depth-first walk. `order` numbers the whole orders, and is -1 on the way to one.
BRANCH = np.dtype([(name, np.int32) for name in ("depth", "before", "stop", "order")])
# A row of a batch holds BATCH values of one field after another. Those of a stop:
OPENS, CLOSES, BOARDS = 0, BATCH, 2 * BATCH
# Those of the route so far. Its first pickup is between EARLIEST and LATEST, and the offset counts from then.
OFFSET, EARLIEST, LATEST, LOAD = 0, BATCH, 2 * BATCH, 3 * BATCH
# Those of the result:
DURATION, ORDER = 0, BATCH


class RouteBatch(NamedTuple):
    """Up to BATCH groups. Seconds are floats, which are exact at this size and vectorise best."""

    legs_s: Singles
    """`legs_s[a, b, group]` is the time from stop a to stop b."""
    stops: Singles
    steps: Singles
    best: Singles


def stop_orders(size: int) -> list[tuple[int, ...]]:
    """Each pickup precedes its drop-off, and the cab is never empty on the way: 4 orders for 2, 60 for 3."""
    return [
        order
        for order in permutations(range(2 * size))
        if all(order.index(2 * trip) < order.index(2 * trip + 1) for trip in range(size))
        and all(accumulate(-1 if stop % 2 else 1 for stop in order[:-1]))
    ]


@functools.cache
def order_tree(size: int) -> Records:
    """The orders of a group of `size` trips, as BRANCH records."""
    number = {order: number for number, order in enumerate(stop_orders(size))}
    beginnings = sorted({order[:length] for order in number for length in range(1, 2 * size + 1)})
    return np.array([(len(way) - 1, way[-2:][0], way[-1], number.get(way, -1)) for way in beginnings], BRANCH)


@kernel
def empty_batch() -> RouteBatch:
    """Room for groups of up to three trips."""
    steps = np.zeros((7, 4 * BATCH), np.float32)
    steps[0, EARLIEST:LATEST], steps[0, LATEST:LOAD] = -UNLIMITED, UNLIMITED
    legs_s, stops = np.zeros((6, 6, BATCH), np.float32), np.zeros((6, 3 * BATCH), np.float32)
    return RouteBatch(legs_s, stops, steps, np.zeros(2 * BATCH, np.float32))


@inlined_kernel
def set_trip(block: Block, limits: Limits, batch: RouteBatch, group: int, member: int, trip: int) -> None:
    """Make `trip` the trip number `member` of a group."""
    pickup, dropoff, at = batch.stops[2 * member], batch.stops[2 * member + 1], np.uint32(group)
    start_s, solo_s = block.start_s[np.uint32(trip)] - block.start_s[0], block.solo_s[np.uint32(trip)]
    pickup[OPENS + at] = dropoff[OPENS + at] = start_s
    pickup[CLOSES + at], dropoff[CLOSES + at] = start_s + limits.delay_s, start_s + solo_s + limits.delay_s
    pickup[BOARDS + at], dropoff[BOARDS + at] = block.load[np.uint32(trip)], -block.load[np.uint32(trip)]
    batch.legs_s[2 * member, 2 * member + 1, at] = solo_s


@inner_kernel
def time_legs(block: Block, one: Int, other: Int, legs_s: Singles) -> None:
    """The eight legs between two trips. Leg 2i + j is from end i of `one` to end j of `other`. Then back."""
    for leg in range(4):
        here = block.destination[one] if leg & 2 else block.origin[one]
        there = block.destination[other] if leg & 1 else block.origin[other]
        legs_s[leg], legs_s[4 + leg] = drive_s(block.labels, here, there), drive_s(block.labels, there, here)


@inlined_kernel
def set_legs(batch: RouteBatch, group: int, one: Int, other: Int, legs_s: Singles) -> None:
    """Give two members of a group their `time_legs`."""
    for leg in range(4):
        here, there = np.uint32(2 * one + (leg >> 1)), np.uint32(2 * other + (leg & 1))
        batch.legs_s[here, there, np.uint32(group)] = legs_s[leg]
        batch.legs_s[there, here, np.uint32(group)] = legs_s[4 + leg]


@inner_kernel
def find_quickest(batch: RouteBatch, tree: Records, seats: int) -> None:
    """Fill `batch.best` with each group's least duration, or UNLIMITED, and the first order that has it."""
    best, most_load = batch.best, np.float32(seats)
    for group in range(BATCH):
        best[DURATION + group] = UNLIMITED
    for branch in tree:
        last, step = batch.steps[branch.depth], batch.steps[branch.depth + 1]
        stop, leg_s, order = batch.stops[branch.stop], batch.legs_s[branch.before, branch.stop], branch.order
        if order >= 0:
            for group in range(BATCH):
                offset = last[OFFSET + group] + leg_s[group]
                latest = least(last[LATEST + group], stop[CLOSES + group] - offset)
                is_better = (last[EARLIEST + group] <= latest) & (offset < best[DURATION + group])
                best[ORDER + group] = np.float32(order) if is_better else best[ORDER + group]
                best[DURATION + group] = offset if is_better else best[DURATION + group]
        else:
            for group in range(BATCH):
                step[OFFSET + group] = offset = last[OFFSET + group] + leg_s[group]
                step[LOAD + group] = load = last[LOAD + group] + stop[BOARDS + group]
                step[EARLIEST + group] = -least(-last[EARLIEST + group], offset - stop[OPENS + group])
                latest = least(last[LATEST + group], stop[CLOSES + group] - offset)
                step[LATEST + group] = latest if load <= most_load else np.float32(-UNLIMITED)


def schedule_routes(block: Block, limits: Limits, groups: Int32s) -> tuple[Int32s, Int64s]:
    """The stops of each group's quickest route in order, and their times if it sets off as soon as it may."""
    size = groups.shape[1]
    return _schedule(block, limits, order_tree(size), np.array(stop_orders(size), np.int32), groups)


@kernel
def _schedule(
    block: Block, limits: Limits, tree: Records, orders: Int32s, groups: Int32s
) -> tuple[Int32s, Int64s]:
    batch, legs_s, shape = empty_batch(), np.empty(8, np.float32), (len(groups), orders.shape[1])
    stops, times_s = np.empty(shape, np.int32), np.empty(shape, np.int64)
    for first in range(0, len(groups), BATCH):
        some = groups[first : first + BATCH]
        for group, trips in enumerate(some):
            for member in range(len(trips)):
                set_trip(block, limits, batch, group, member, trips[member])
                for earlier in range(member):
                    time_legs(block, trips[earlier], trips[member], legs_s)
                    set_legs(batch, group, earlier, member, legs_s)
        find_quickest(batch, tree, limits.seats)
        for group, trips in enumerate(some):
            order, offset_s, set_off_s = orders[int(batch.best[ORDER + group])], 0, block.start_s[0]
            for place, stop in enumerate(order):
                offset_s += int(batch.legs_s[order[max(place - 1, 0)], stop, group])
                set_off_s = max(set_off_s, block.start_s[trips[stop // 2]] - offset_s)
                stops[first + group, place], times_s[first + group, place] = stop, offset_s
            for place in range(len(order)):
                times_s[first + group, place] += set_off_s
    return stops, times_s
