"""The model as its definition reads, with scipy's shortest paths. It imports nothing from the package."""

import functools
import itertools

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra


def dijkstra_by_hour(source, target, times_s):
    """Return a function from an hour to the whole seconds between all nodes. Links must be distinct."""

    @functools.lru_cache(3)
    def matrix(hour):
        # The trace keeps links of no time, which a sparse matrix would drop.
        return np.floor(dijkstra(csr_array((times_s[:, hour] + 1e-9, (source, target)))) + 0.5)

    return matrix


def is_allowed_order(stops):
    on_board = set()
    for position, (trip, stop) in enumerate(stops):
        if stop == "pickup":
            on_board.add(trip)
        elif trip not in on_board:
            return False
        else:
            on_board.remove(trip)
        if not on_board and position < len(stops) - 1:
            return False
    return not on_board


@functools.cache
def allowed_orders(size):
    """Every allowed order, as a row of stops. Stop 2m picks up member m, and stop 2m + 1 drops m off."""
    orders = [()]
    for _ in range(2 * size):
        orders = [
            (*order, stop)
            for order in orders
            for stop in range(2 * size)
            if stop not in order and (stop % 2 == 0 or stop - 1 in order)
        ]
    names = [(member, stop) for member in range(size) for stop in ("pickup", "dropoff")]
    return np.array([order for order in orders if is_allowed_order([names[stop] for stop in order])])


def full_fare(trip, solo_s, fares):
    return trip.get("fare") or fares["base"] + fares["per_minute"] * solo_s / 60


def gain(trip, solo_s, fares, on_board_s, shift_s):
    """What a trip costs its rider alone, less what it costs in a shared ride."""
    rider = fares["riders"][trip.get("rider_class", 0)]
    fare, value_per_s = full_fare(trip, solo_s, fares), rider["value_of_time"] / 3600
    alone = fare + value_per_s * solo_s
    shared = (1 - fares["discount"]) * fare + value_per_s * rider["discomfort"] * (on_board_s + abs(shift_s))
    return alone - shared


def saving(group, matrix, delay_s, seats=None, boarding_s=0, fares=None):
    """What the best feasible route of some trips saves, or None. It tries every order at every second."""
    seconds = matrix(min(trip["start"] for trip in group).hour)
    solo_s = [seconds[trip["origin"], trip["destination"]] for trip in group]
    orders, early_s = allowed_orders(len(group)), delay_s if fares and fares["early"] else 0
    places = np.array([trip[end] for trip in group for end in ("origin", "destination")])[orders]
    legs_s = seconds[places[:, :-1], places[:, 1:]]
    arrivals_s = np.pad((legs_s + boarding_s).cumsum(axis=1), ((0, 0), (1, 0)))
    offsets_s = np.take_along_axis(arrivals_s, orders.argsort(axis=1), axis=1)
    loads = np.array([(trip["passengers"] or 1) * sign for trip in group for sign in (1, -1)])[orders]
    fits = loads.cumsum(axis=1).max(axis=1) <= (seats or np.inf)
    # Leaving out the orders that keep someone on board for too long only saves time.
    fits &= (offsets_s[:, 1::2] - offsets_s[:, ::2] <= np.array(solo_s) + boarding_s + delay_s + early_s).all(
        1
    )
    if not fits.any():
        return None
    orders, legs_s, offsets_s = orders[fits], legs_s[fits], offsets_s[fits]

    # A row for each order, and a column for each second at which its first rider may be picked up.
    first_start_s = np.array([trip["start_s"] for trip in group])[orders[:, :1] // 2]
    departure_s = first_start_s + np.arange(-early_s, delay_s + 1)
    is_feasible = np.ones(departure_s.shape, bool)
    for member, trip in enumerate(group):
        pickup_s, dropoff_s = (departure_s + offsets_s[:, [2 * member + end]] for end in (0, 1))
        shift_s = pickup_s - trip["start_s"]
        is_feasible &= (shift_s >= -early_s) & (shift_s <= delay_s)
        is_feasible &= dropoff_s <= trip["start_s"] + boarding_s + solo_s[member] + delay_s
        if fares:
            is_feasible &= (
                gain(trip, solo_s[member], fares, dropoff_s - pickup_s - boarding_s, shift_s) > -1e-9
            )
    durations = legs_s.sum(axis=1)[is_feasible.any(axis=1)]
    return int(sum(solo_s) - durations.min()) if len(durations) else None


def links(trips, matrix, size, *, window_s=None, negative_savings=False, **rules):
    """Every group of `size` that is a link, with its saving."""
    found = {}
    for members in itertools.combinations(range(len(trips)), size):
        group = [trips[member] for member in members]
        if window_s is None or group[-1]["start_s"] - group[0]["start_s"] <= window_s:
            saved_s = saving(group, matrix, **rules)
            if saved_s is not None and (saved_s >= 0 or negative_savings):
                found[members] = saved_s
    return found


def replay(stops, trips, matrix, *, delay_s, window_s=None, boarding_s=0, fares=None, gains=None):
    """Drive every ride of a table of stops, assert each rule, and return the seconds saved.

    `trips` maps a trip to its `start`, `origin` and `destination`. Nodes number the matrices. With `fares`,
    each rider's gain is appended to `gains`.
    """
    saved_s, served, early_s = 0, set(), delay_s if fares and fares["early"] else 0
    for _, ride in itertools.groupby(stops, key=lambda stop: stop["ride"]):
        ride = list(ride)
        members = {stop["trip"] for stop in ride}
        assert len(members) >= 2 and len(ride) == 2 * len(members) and not members & served, ride
        served |= members
        assert is_allowed_order([(stop["trip"], stop["stop"]) for stop in ride]), ride
        starts = [trips[member]["start"] for member in members]
        assert window_s is None or (max(starts) - min(starts)).total_seconds() <= window_s, ride
        seconds, ride_saves_s, shift_s = matrix(min(starts).hour), 0, {}
        for before, after in itertools.pairwise(ride):
            leg_s = seconds[before["node"], after["node"]]
            assert (after["time"] - before["time"]).total_seconds() == boarding_s + leg_s, ride
            ride_saves_s -= leg_s
        for stop in ride:
            trip = trips[stop["trip"]]
            since_start_s = (stop["time"] - trip["start"]).total_seconds()
            if stop["stop"] == "pickup":
                assert stop["node"] == trip["origin"] and -early_s <= since_start_s <= delay_s, ride
                shift_s[stop["trip"]] = since_start_s
                continue
            solo_s = seconds[trip["origin"], trip["destination"]]
            assert stop["node"] == trip["destination"], ride
            assert since_start_s <= boarding_s + solo_s + delay_s, ride
            ride_saves_s += solo_s
            if fares:
                on_board_s = since_start_s - shift_s[stop["trip"]] - boarding_s
                gains.append(gain(trip, solo_s, fares, on_board_s, shift_s[stop["trip"]]))
                assert gains[-1] > -1e-9, ride
        assert ride_saves_s >= 0, ride
        saved_s += ride_saves_s
    return saved_s
