"""The trips as requests: when each becomes known, where and when it is picked up, and what it is promised."""

import polars as pl

from shareability.service.meeting_points import NO_POINT, Walks
from shareability.service.reasons import REASON
from shareability.service.settings import MOST_SEATS, Terms
from shareability.travel.matrices import TravelTimes
from shareability.trips.willingness import willing_riders


def make_requests(
    trips: pl.DataFrame, times: TravelTimes, terms: Terms, walks: Walks, *, seed: int, threads: int
) -> pl.DataFrame:
    """Add to the trips what the service needs to know of them.

    Returns
    -------
    polars.DataFrame
        The trips, with these further columns. Times are on the clock of `start_s`.

        - `solo_s`, from door to door, and `ride_s`, from `pickup_node` to `dropoff_node`.
        - `seats` and `places`, which the party takes of the capacity and of the limit on pooling.
        - `is_booked`, and `known_s`, when the service hears of the request.
        - `ready_s`, when the rider is at the pickup, and `last_walk_s`, the walk after the drop-off.
        - `pickup_promise_s` and `dropoff_promise_s`.
        - `reason`, where no cab could ever serve the request.
    """
    origin, destination = trips["origin"].to_numpy(), trips["destination"].to_numpy()
    start_s, pickup, dropoff = pl.col("start_s"), pl.col("pickup_node"), pl.col("dropoff_node")
    requests = trips.with_columns(
        *_room_taken(trips, terms, seed),
        solo_s=times.solo_times_s(trips, threads=threads),
        known_s=pl.min_horizontal("booked_s", start_s) if is_booking_used(trips, terms) else start_s,
        pickup_node=walks.point[origin],
        dropoff_node=walks.point[destination],
        ready_s=start_s + pl.Series(walks.walk_s[origin]),
        last_walk_s=walks.walk_s[destination],
    )
    has_no_point = (pickup == NO_POINT) | (dropoff == NO_POINT)
    reason = (
        pl.when(has_no_point)
        .then(pl.lit("no meeting point"))
        .when((pickup == dropoff) & (terms.meeting_points is not None))
        .then(pl.lit("same meeting point"))
        .when(pl.col("seats") > terms.capacity)
        .then(pl.lit("party too large"))
    )
    requests = requests.with_columns(
        is_booked=pl.col("known_s") < start_s,
        pickup_node=pl.when(has_no_point).then("origin").otherwise(pickup),
        dropoff_node=pl.when(has_no_point).then("destination").otherwise(dropoff),
        pickup_promise_s=pl.col("ready_s") + terms.wait_s,
        dropoff_promise_s=start_s + pl.col("solo_s") + terms.delay_s - pl.col("last_walk_s"),
        reason=reason.cast(REASON),
    )
    if terms.meeting_points is None:
        return requests.with_columns(ride_s="solo_s")
    rides = requests.select("start", origin=pickup, destination=dropoff)
    return requests.with_columns(ride_s=times.solo_times_s(rides, threads=threads))


def is_booking_used(trips: pl.DataFrame, terms: Terms) -> bool:
    """Return whether the service knows some trips from their booking times."""
    return terms.bookings and "booked_s" in trips.columns


def _room_taken(trips: pl.DataFrame, terms: Terms, seed: int) -> tuple[pl.Expr, pl.Expr]:
    passengers = pl.col("passengers").fill_null(1).clip(1)
    seats = passengers if terms.count == "passengers" else pl.lit(1)
    # Without a limit on passengers there are so many places that only an unwilling rider fills them.
    places = passengers.clip(upper_bound=terms.seats) if terms.seats else pl.lit(1)
    is_willing = pl.Series(willing_riders(trips, terms.willing_share, seed=seed))
    places = pl.when(is_willing).then(places).otherwise(terms.seats or MOST_SEATS)
    return seats.cast(pl.Int32).alias("seats"), places.cast(pl.Int32).alias("places")
