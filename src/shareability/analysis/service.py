"""What live fleets of several sizes serve, and how many cabs reach a target."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from shareability.analysis.passengers import with_cumulative
from shareability.checks import Check, in_order
from shareability.kernels.compiled import in_threads
from shareability.service.run import Run
from shareability.service.settings import MOST_VEHICLES, ServiceSettings, Terms
from shareability.service.simulating import simulate
from shareability.travel.matrices import TravelTimes

# The sizes that draw a curve, as multiples of a first guess.
SPREAD = (0.6, 0.8, 1.0, 1.3)
# Up to so many more runs narrow down the answer, until it lies between two sizes in this ratio.
REFINEMENTS, CLOSE_ENOUGH = 2, 1.05
USUAL_CAPACITY = 4
# Doubling a fleet for less than this shows that something else holds the share down.
LEAST_GAIN_PCT = 0.1
MEASURES = (
    *("served_pct", "served_solo_pct", "mean_wait_s", "mean_delay_s", "shared_pct", "km", "empty_km"),
    *("mean_riders", "saved_time_pct", "saved_time_with_empty_pct"),
)


class FleetSweep(NamedTuple):
    """The runs of a study."""

    table: pl.DataFrame
    """A row per fleet, with `Run.summary`. `logged` marks that of `example`."""
    needed: pl.DataFrame
    """A row per capacity, as from `cabs_for_target`."""
    example: Run
    """The run nearest to four seats and to the target."""
    checks: list[Check]


def run_fleets(
    trips: pl.DataFrame,
    times: TravelTimes,
    settings: ServiceSettings,
    *,
    willing_share: float = 1.0,
    seats: int | None = None,
    seed: int = 0,
    threads: int = 1,
) -> FleetSweep:
    """Run each fleet of `settings` over the busiest hours of one day's trips.

    Parameters
    ----------
    settings
        With no `vehicles`, sizes are chosen around the one that serves `target_pct`.
    willing_share, seats
        The limits on pooling that the static models have too. See `simulate`.
    threads
        Capacities run side by side. The result does not depend on it.
    """
    trips, from_hour, to_hour = busiest_hours(trips, settings.busiest_hours)
    solo_by_hour_s = np.bincount(trips["start"].dt.hour(), times.solo_times_s(trips, threads=threads))

    def run_capacity(capacity: int) -> tuple[list[dict[str, Any]], Run]:
        rows: list[dict[str, Any]] = []
        nearest: list[Run] = []

        def served_pct(vehicles: int) -> float:
            terms = Terms(vehicles=vehicles, capacity=capacity, **settings.operation())
            run = simulate(trips, times, terms, willing_share=willing_share, seats=seats, seed=seed)
            rows.append(run.summary())
            # Only one log is kept, as each is several times the size of the trips.
            nearest[:] = [min([*nearest, run], key=lambda each: _miss(each, settings.target_pct))]
            return float(rows[-1]["served_pct"])

        for vehicles in settings.vehicles:
            served_pct(vehicles)
        if not settings.vehicles:
            guess = solo_by_hour_s.max() / 3600 * 1.3 / min(capacity, USUAL_CAPACITY) ** 0.5
            search_sizes(served_pct, guess, settings.target_pct, most=min(len(trips), MOST_VEHICLES))
        return rows, nearest[0]

    found = in_threads(run_capacity, settings.capacities, threads=threads)
    example = min((run for _, run in found), key=lambda run: abs(run.terms.capacity - USUAL_CAPACITY))
    table = (
        pl.DataFrame([row for rows, _ in found for row in rows], infer_schema_length=None)
        .with_columns(
            pl.col(MEASURES).cast(pl.Float64).round(3),
            day=trips["start"].dt.date()[0],
            from_hour=from_hour,
            to_hour=to_hour,
            logged=(pl.col("vehicles") == example.terms.vehicles)
            & (pl.col("capacity") == example.terms.capacity),
        )
        .sort("capacity", "vehicles")
    )
    checks = in_order(check for _, run in found for check in run.checks)
    return FleetSweep(table, cabs_for_target(table, settings.target_pct), example, checks)


def profile_run(run: Run) -> tuple[pl.DataFrame, pl.DataFrame]:
    """One run's requests and those `served` by ten minutes, and its delays as in `passenger_delays.csv`."""
    requests = run.requests()
    by_time = requests.group_by(since=pl.col("start").dt.truncate("10m")).agg(
        until=pl.col("start").first().dt.truncate("10m").dt.offset_by("10m"),
        requests=pl.len(),
        served=pl.sum("served"),
    )
    seconds = requests.filter("served").select(wait="wait_s", arrival_delay=pl.col("delay_s").clip(0))
    delays = seconds.unpivot(variable_name="measure", value_name="seconds").group_by("measure", "seconds")
    return by_time.sort("since"), with_cumulative(delays.agg(trips=pl.len()).sort("measure", "seconds"))


def busiest_hours(trips: pl.DataFrame, hours: int) -> tuple[pl.DataFrame, int, int]:
    """The trips of the `hours` in a row of their day that have the most, and those hours' bounds."""
    hour = trips["start"].dt.hour()
    counts = np.convolve(np.bincount(hour, minlength=24), np.ones(hours, np.int64), "valid")
    first = int(counts.argmax())
    return trips.filter(hour.is_between(first, first + hours - 1)), first, first + hours


def search_sizes(served_pct: Callable[[int], float], guess: float, target_pct: float, *, most: int) -> None:
    """Call `served_pct` for sizes around `guess`, then on both sides of the target, then closer to it."""
    found: dict[int, float] = {}

    def try_size(size: float) -> float:
        vehicles = min(max(round(size), 1), most)
        if vehicles not in found:
            found[vehicles] = served_pct(vehicles)
        return found[vehicles]

    for multiple in SPREAD:
        try_size(multiple * guess)
    while max(found.values()) < target_pct and max(found) < most:
        largest = max(found)
        # A few cabs can gain nothing by chance.
        if try_size(2 * largest) < found[largest] + LEAST_GAIN_PCT and largest >= 16:
            break
    while min(found) > 1 and found[min(found)] >= target_pct:
        try_size(min(found) // 2)
    for _ in range(REFINEMENTS):
        too_few, enough = _bracket(found, target_pct)
        if too_few and enough and enough > CLOSE_ENOUGH * too_few:
            # The curve is concave, so a straight line between the two overestimates.
            margin = max((enough - too_few) // 5, 1)
            try_size(max(_interpolate(found, too_few, enough, target_pct) - margin, too_few + 1))


def cabs_for_target(table: pl.DataFrame, target_pct: float) -> pl.DataFrame:
    """How many cabs of each capacity serve `target_pct` of the requests.

    Returns
    -------
    polars.DataFrame
        `enough` is the smallest fleet of `table` that did, and `too_few` the next smaller one. Either is null
        if there is none. With both, `vehicles` is interpolated between them. `best_served_pct` is the most
        that any fleet served.
    """
    rows = []
    for (capacity,), fleets in table.group_by("capacity", maintain_order=True):
        found = dict(fleets.select("vehicles", "served_pct").iter_rows())
        too_few, enough = _bracket(found, target_pct)
        vehicles = _interpolate(found, too_few, enough, target_pct) if too_few and enough else None
        rows.append(
            (capacity, target_pct, 1 if enough == 1 else vehicles, too_few, enough, max(found.values()))
        )
    counts = dict.fromkeys(("vehicles", "too_few", "enough"), pl.Int64)
    schema = {"capacity": pl.Int64, "target_pct": pl.Float64, **counts, "best_served_pct": pl.Float64}
    return pl.DataFrame(rows, schema, orient="row")


def _bracket(found: dict[int, float], target_pct: float) -> tuple[int | None, int | None]:
    enough = min((size for size, served_pct in found.items() if served_pct >= target_pct), default=None)
    return max((size for size in found if enough is None or size < enough), default=None), enough


def _interpolate(found: dict[int, float], too_few: int, enough: int, target_pct: float) -> int:
    return int(np.ceil(np.interp(target_pct, (found[too_few], found[enough]), (too_few, enough))))


def _miss(run: Run, target_pct: float) -> tuple[bool, float]:
    served_pct = 100 * len(run.requests().filter("served")) / len(run.trips)
    return served_pct < target_pct, abs(served_pct - target_pct)
