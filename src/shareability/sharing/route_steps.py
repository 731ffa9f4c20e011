"""The steps of the depth-first search over orders of stops, which serves groups of every size.

A route grows one stop at a time. The cab never waits, so a stop's *offset* from the first pickup is known at
once, and each rider allows an interval for the time of that first pickup, the *departure*. A route is
feasible while these intervals meet. A route's riders are its *members*, numbered in the order of pickup.
"""

from typing import NamedTuple

import numpy as np

from shareability.common.arrays import Int, Int32s, Int64s, Records
from shareability.kernels.compiled import inlined_kernel, lean_kernel
from shareability.sharing.blocks import UNLIMITED, Limits
from shareability.sharing.joins import Joins
from shareability.sharing.pair_routes import pickup_leeway
from shareability.travel.labels import Labels, drive_s

NONE = -1
# Routes of fewer members have so few orders that looking for a better one costs more than it saves.
COMPARED_FROM = 4

RIDER = np.dtype(
    [
        # A random number. Sums of these stand for sets of trips (Zobrist hashing).
        ("key", np.int64),
        # As in `Block`.
        *((name, np.int32) for name in ("start_s", "origin", "destination", "solo_s", "load")),
        *((name, np.int32) for name in ("patience_s", "opens_s", "closes_s")),
        ("trip", np.int32),
        # The trips `window_first:window_stop` start close enough to this one to be in its group.
        ("window_first", np.int32),
        ("window_stop", np.int32),
        ("window_closes_s", np.int32),  # None of those trips starts later.
        ("last_join_s", np.int32),  # No guest can be picked up later while this rider is on board.
        ("pickup_offset_s", np.int32),  # Set while the rider is a member.
    ],
    align=True,
)
# The state of a route after one of its stops.
STOP = np.dtype(
    [
        (name, np.int64)
        for name in (
            "place",  # 2m for the pickup of member m, and 2m + 1 for its drop-off.
            "offset_s",
            "earliest_s",  # The departure lies between these two.
            "latest_s",
            "saving_s",  # The members' solo times, less the driving so far.
            "size",  # The number of members.
            "aboard",  # A bit for each member on board.
            "load",
            "group_key",  # The sum of the members' keys.
            "dropped_key",  # The sum of the keys of those who were dropped off.
            "leader",  # The member's trip that comes first in the block.
            "guests_first",  # The next guest must be among the trips `guests_first:guests_stop`.
            "guests_stop",
            "host",  # The member whose joins are tried, from `next_join` to before `joins_stop`.
            "next_join",
            "joins_stop",
            "next_dropoff",  # The next member whose drop-off is to be tried.
        )
    ]
)
# A route that reached some stops before, with its departures as arrival times at the last of them.
VISIT = np.dtype(
    [("key", np.int64), ("offset_s", np.int32), ("earliest_s", np.int32), ("latest_s", np.int32)], align=True
)
# The quickest route of a group so far.
BEST = np.dtype([("key", np.int64), ("saving_s", np.int32), ("earliest_s", np.int32), ("latest_s", np.int32)])
PROGRESS = np.dtype([(name, np.int64) for name in ("depth", "next_first", "groups", "steps")])


class RouteProblem(NamedTuple):
    """What is searched. It does not change, so threads share it."""

    riders: Records
    joins: Joins
    labels: Labels
    limits: Limits
    least_size: int
    most_size: int


class RouteState(NamedTuple):
    """Where one search stands. It is all here, so that the search can return to Python and go on later."""

    leaders_stop: int
    """Only groups whose leader comes before this trip are wanted."""
    first_pickups: Int64s
    """The trips with which routes may begin."""
    progress: Records
    stops: Records
    """The route at hand. Entry 0 is the empty cab."""
    members: Records
    legs_s: Int32s
    """The time from one place to another, for the members on board together."""
    join_of: Int32s
    """By member and guest, the number of their join. An entry outside that member's joins is stale."""
    indexed_trip: Int32s
    """By member, the trip whose joins were last written to `join_of`."""
    visits: Records
    """A cache of VISIT records, in which a new entry replaces the one in its slot."""


class FoundGroups(NamedTuple):
    """A hash table of the groups found, with a row for each."""

    slots: Int32s
    best: Records
    members: Int32s
    """The trips in ascending order, then NONE."""
    routes: Int32s
    """2t for the pickup of trip t and 2t + 1 for its drop-off. It has no columns if routes are not kept."""


@lean_kernel
def advance(problem: RouteProblem, state: RouteState, found: FoundGroups, most_steps: int) -> bool:
    """Search on for `most_steps`, or until `found` is full. Return whether the search is finished."""
    progress = state.progress[0]
    depth, steps = progress.depth, 0
    while steps < most_steps and progress.groups < len(found.best):
        steps += 1
        here, there = state.stops[depth], state.stops[depth + 1]
        if depth == 0 and progress.next_first == len(state.first_pickups):
            break
        if depth == 0 or here.next_join < here.joins_stop:
            if depth == 0:
                guest, leg_s, latest_s = state.first_pickups[progress.next_first], 0, UNLIMITED
                progress.next_first += 1
            else:
                guest, leg_s, latest_s = _next_guest(problem, state, here)
            if guest == NONE or not _pick_up(problem, state, here, there, guest, leg_s, latest_s):
                continue
        elif here.aboard >> here.next_dropoff:
            if not _drop_off_next(problem, state, here, there):
                continue
        else:
            depth -= 1
            continue
        if not there.aboard:
            _record(problem, state, found, depth + 1)
        elif _is_worth_extending(problem, state, found, there):
            depth += 1
    progress.depth, progress.steps = depth, progress.steps + steps
    return bool(depth == 0 and progress.next_first == len(state.first_pickups))


@inlined_kernel
def _next_guest(problem: RouteProblem, state: RouteState, here: Records) -> tuple[int, int, int]:
    """Return the next trip that can join everyone on board, the drive to it, and its latest pickup."""
    first, joins = problem.joins
    leaving_s = here.earliest_s + here.offset_s + problem.limits.boarding_s
    is_at_host = here.place == 2 * here.host
    for number in range(here.next_join, here.joins_stop):
        join = joins[np.uint64(number)]
        guest, latest_s = int(join.guest), int(join.latest_s)
        if guest >= here.guests_stop:
            break
        leg_s = int(join.to_guest_s) if is_at_host else 0
        if (guest < here.guests_first) | (leaving_s + leg_s > latest_s):
            continue
        for member in range(here.size):
            trip = np.uint32(state.members[member].trip)
            other = number if member == here.host else state.join_of[member, np.uint64(guest)]
            if not here.aboard >> member & 1:
                latest_s = -UNLIMITED if trip == guest else latest_s
            elif first[trip] <= other < first[trip + 1]:
                latest_s = min(latest_s, joins[np.uint32(other)].latest_s)
            else:
                latest_s = -UNLIMITED
                break
        if leaving_s + leg_s > latest_s:
            continue
        if not is_at_host:
            dropped = state.members[here.place >> 1]
            leg_s = drive_s(problem.labels, dropped.destination, problem.riders[guest].origin)
        here.next_join = number + 1
        return guest, leg_s, latest_s
    here.next_join = here.joins_stop
    return NONE, 0, 0


@inlined_kernel
def _pick_up(
    problem: RouteProblem,
    state: RouteState,
    here: Records,
    there: Records,
    guest: Int,
    leg_s: Int,
    latest_s: Int,
) -> bool:
    """Make `there` the pickup of `guest` after `here`. Return whether the route is still feasible."""
    rider, new = problem.riders[guest], here.size
    there.offset_s = here.offset_s + problem.limits.boarding_s + leg_s
    there.earliest_s = max(here.earliest_s, rider.opens_s - there.offset_s)
    there.latest_s = min(here.latest_s, min(latest_s, rider.closes_s) - there.offset_s)
    there.load = here.load + rider.load
    if there.earliest_s > there.latest_s or there.load > problem.limits.seats:
        return False
    there.place, there.size, there.aboard = 2 * new, new + 1, here.aboard | 1 << new
    there.saving_s = here.saving_s + rider.solo_s - leg_s
    there.group_key, there.dropped_key = here.group_key + rider.key, here.dropped_key
    there.leader = min(here.leader, guest)
    there.guests_first = max(here.guests_first, rider.window_first)
    there.guests_stop = min(here.guests_stop, rider.window_stop)
    state.members[new] = rider
    state.members[new].pickup_offset_s = there.offset_s
    state.legs_s[2 * new, 2 * new + 1] = rider.solo_s
    for member in range(new):
        # Identical trips can swap places, so only the routes that pick them up in order are tried.
        if _are_identical(state.members[member], rider) and state.members[member].trip > guest:
            return False
        if here.aboard >> member & 1:
            number = here.next_join - 1 if member == here.host else state.join_of[member, guest]
            join = problem.joins.records[number]
            state.legs_s[2 * new, 2 * member + 1] = join.to_host_end_s
            state.legs_s[2 * member + 1, 2 * new + 1] = join.host_out_first_s
            state.legs_s[2 * new + 1, 2 * member + 1] = join.guest_out_first_s
    return True


@inlined_kernel
def _are_identical(one: Records, other: Records) -> bool:
    if one.start_s != other.start_s or one.origin != other.origin or one.destination != other.destination:
        return False
    return bool(one.load == other.load and one.patience_s == other.patience_s)


@inlined_kernel
def _drop_off_next(problem: RouteProblem, state: RouteState, here: Records, there: Records) -> bool:
    """Make `there` the next untried drop-off after `here`. Return whether the route is still feasible."""
    member = here.next_dropoff
    while not here.aboard >> member & 1:
        member += 1
    here.next_dropoff = member + 1
    if here.size >= COMPARED_FROM and _must_let_another_off_first(problem.limits, state, here, member):
        return False
    rider, leg_s = state.members[member], state.legs_s[here.place, 2 * member + 1]
    there.place, there.size, there.aboard = 2 * member + 1, here.size, here.aboard & ~(1 << member)
    there.offset_s = here.offset_s + problem.limits.boarding_s + leg_s
    there.earliest_s, there.latest_s = here.earliest_s, here.latest_s
    there.saving_s, there.load = here.saving_s - leg_s, here.load - rider.load
    there.group_key, there.dropped_key = here.group_key, here.dropped_key + rider.key
    there.leader, there.guests_first, there.guests_stop = here.leader, here.guests_first, here.guests_stop
    _narrow_departure(problem.limits, there, rider, there.offset_s)
    return bool(there.earliest_s <= there.latest_s)


@inlined_kernel
def _must_let_another_off_first(limits: Limits, state: RouteState, stop: Records, member: int) -> bool:
    """Whether a rider on board has the same destination as `member`, and is at least as much in a hurry.

    Swapping the two drop-offs would do no harm, so only one of their orders is tried.
    """
    rider = state.members[member]
    due_s, if_early_s = _deadlines(limits, rider)
    for number in range(stop.size):
        other = state.members[number]
        if stop.aboard >> number & 1 and other.destination == rider.destination and other.load == rider.load:
            other_due_s, other_if_early_s = _deadlines(limits, other)
            is_tied = other_due_s == due_s and other_if_early_s == if_early_s
            if other_due_s <= due_s and other_if_early_s <= if_early_s and (number < member or not is_tied):
                return True
    return False


@inlined_kernel
def _deadlines(limits: Limits, rider: Records) -> tuple[int, int]:
    """Return a rider's two limits on the drop-off, each less a term that is the same for all riders.

    The second binds only a rider who is picked up early, and who then loses that time as well.
    """
    due_s = rider.start_s + rider.solo_s + min(limits.delay_s, rider.patience_s)
    if_early_s = 2 * rider.pickup_offset_s - rider.start_s + rider.solo_s + rider.patience_s
    return due_s, if_early_s if limits.early_s else 0


@inlined_kernel
def _narrow_departure(limits: Limits, stop: Records, rider: Records, dropoff_offset_s: int) -> None:
    """Keep only the departures that `rider` accepts with a drop-off at that offset."""
    detour_s = dropoff_offset_s - rider.pickup_offset_s - limits.boarding_s - rider.solo_s
    early_s, late_s = pickup_leeway(detour_s, rider.patience_s, limits.delay_s, limits.early_s)
    on_time_s = rider.start_s - rider.pickup_offset_s
    stop.earliest_s = max(stop.earliest_s, on_time_s - early_s)
    stop.latest_s = min(stop.latest_s, on_time_s + late_s)


@inlined_kernel
def _is_worth_extending(problem: RouteProblem, state: RouteState, found: FoundGroups, stop: Records) -> bool:
    """Whether the route up to `stop` may still become a group's quickest. If so, prepare its next steps."""
    limits, farthest_s = problem.limits, 0
    first_join_ends_s, last_join_ends_s = UNLIMITED, -UNLIMITED
    # No rider on board can arrive sooner than by the direct way.
    for member in range(stop.size):
        if stop.aboard >> member & 1:
            rider = state.members[member]
            direct_s = state.legs_s[stop.place, 2 * member + 1]
            # After a pickup, this only means that the new rider must be dropped off before this one.
            if direct_s == UNLIMITED and not stop.place & 1:
                direct_s = 0
            soonest_s = direct_s - limits.tolerance_s
            _narrow_departure(limits, stop, rider, stop.offset_s + limits.boarding_s + soonest_s)
            farthest_s = max(farthest_s, soonest_s)
            first_join_ends_s = min(first_join_ends_s, rider.last_join_s)
            last_join_ends_s = max(last_join_ends_s, rider.last_join_s)
            stop.host = member
    if stop.earliest_s > stop.latest_s:
        return False

    leaving_s = stop.earliest_s + stop.offset_s + limits.boarding_s
    can_grow = stop.size < problem.most_size and leaving_s <= last_join_ends_s
    if stop.leader >= state.leaders_stop:
        # One of the wanted leaders must yet be picked up.
        if not can_grow or leaving_s > problem.riders[state.leaders_stop - 1].start_s + limits.delay_s:
            return False
        if stop.size + 1 == problem.most_size:
            stop.guests_stop = min(stop.guests_stop, state.leaders_stop)
    if not can_grow:
        most_saving_s = stop.saving_s - farthest_s
        if stop.size < problem.least_size or most_saving_s < limits.least_saving_s:
            return False
        row = found.slots[_slot_of(found, stop.group_key)]
        if row != NONE and most_saving_s < found.best[row].saving_s:
            return False
    if stop.size >= COMPARED_FROM and _was_reached_better(problem, state, stop, can_grow):
        return False

    stop.next_dropoff = stop.next_join = stop.joins_stop = 0
    if can_grow and leaving_s <= first_join_ends_s:
        host = state.members[stop.host].trip
        stop.next_join, stop.joins_stop = problem.joins.first[host], problem.joins.first[host + 1]
        _index_joins(problem.joins, state, stop)
    return True


@inlined_kernel
def _index_joins(joins: Joins, state: RouteState, stop: Records) -> None:
    """Bring `join_of` up to date for the members on board, other than the host."""
    for member in range(stop.host):
        trip = state.members[member].trip
        if stop.aboard >> member & 1 and state.indexed_trip[member] != trip:
            state.indexed_trip[member] = trip
            for number in range(np.uint64(joins.first[trip]), np.uint64(joins.first[trip + 1])):
                state.join_of[member, np.uint32(joins.records[number].guest)] = number


@inlined_kernel
def _was_reached_better(problem: RouteProblem, state: RouteState, stop: Records, can_grow: bool) -> bool:
    """Whether an earlier route made the same stops, ended at this one, and can do all that this route can.

    This dominance rule keeps many like trips from being tried in every order.
    """
    key = stop.group_key + 2 * stop.dropped_key + 4 * state.members[stop.place >> 1].key
    earliest_s, latest_s = stop.earliest_s + stop.offset_s, stop.latest_s + stop.offset_s
    if problem.limits.early_s:
        # What a rider who was picked up early still accepts depends on the time on board so far.
        for member in range(stop.size):
            if stop.aboard >> member & 1:
                key += 8 * (stop.offset_s - state.members[member].pickup_offset_s) * state.members[member].key
    else:
        # Being able to arrive later helps only to pick up a trip that has not started yet.
        useful_until_s = problem.riders[stop.leader].window_closes_s if can_grow else -UNLIMITED
        latest_s = min(latest_s, useful_until_s)
    visit = state.visits[(key >> 24) & (len(state.visits) - 1)]
    is_quicker = visit.key == key and visit.offset_s <= stop.offset_s
    if is_quicker and visit.earliest_s <= earliest_s and visit.latest_s >= latest_s:
        return True
    visit.key, visit.offset_s, visit.earliest_s, visit.latest_s = key, stop.offset_s, earliest_s, latest_s
    return False


@inlined_kernel
def _slot_of(found: FoundGroups, key: int) -> int:
    """Return the slot that holds the group with this key, or the empty slot where it belongs."""
    last = len(found.slots) - 1
    slot = (key >> 24) & last
    while found.slots[slot] != NONE and found.best[found.slots[slot]].key != key:
        slot = (slot + 1) & last
    return slot


@inlined_kernel
def _record(problem: RouteProblem, state: RouteState, found: FoundGroups, depth: int) -> None:
    """Keep the finished route of `depth` stops, if its group is wanted and has no better one."""
    end = state.stops[depth]
    is_wanted = end.size >= problem.least_size and end.leader < state.leaders_stop
    if not is_wanted or end.saving_s < problem.limits.least_saving_s:
        return
    slot = _slot_of(found, end.group_key)
    row = found.slots[slot]
    if row == NONE:
        row = found.slots[slot] = state.progress[0].groups
        state.progress[0].groups += 1
        _write_members(state.members, end.size, found.members[row])
    else:
        gain_s = end.saving_s - found.best[row].saving_s
        if gain_s < 0 or (gain_s == 0 and not _sorts_before(state, depth, found.routes[row])):
            return
    best = found.best[row]
    best.key, best.saving_s = end.group_key, end.saving_s
    best.earliest_s, best.latest_s = end.earliest_s, end.latest_s
    for position in range(min(depth, found.routes.shape[1])):
        found.routes[row, position] = _stop_number(state, position)


@inlined_kernel
def _write_members(members: Records, size: int, row: Int32s) -> None:
    """Write the members' trips to `row` by insertion sort."""
    for member in range(size):
        slot = member
        while slot and row[slot - 1] > members[member].trip:
            row[slot] = row[slot - 1]
            slot -= 1
        row[slot] = members[member].trip


@inlined_kernel
def _stop_number(state: RouteState, position: int) -> int:
    place = state.stops[position + 1].place
    return int(2 * state.members[place >> 1].trip + (place & 1))


@inlined_kernel
def _sorts_before(state: RouteState, depth: int, route: Int32s) -> bool:
    """Break a tie between two routes of a group in favour of the one that serves the earlier trips first."""
    for position in range(min(depth, len(route))):
        if _stop_number(state, position) != route[position]:
            return bool(_stop_number(state, position) < route[position])
    return False


@lean_kernel
def index_groups(found: FoundGroups, count: int) -> None:
    """Enter the first `count` rows into `found.slots`, which must be empty."""
    for row in range(count):
        found.slots[_slot_of(found, found.best[row].key)] = row
