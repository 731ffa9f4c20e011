"""What live fleets of several sizes serve, and how many cabs reach a target."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from shareability.analysis.passengers import with_cumulative
from shareability.checks import Check, in_order
from shareability.kernels.compiled import in_threads
from shareability.service.run import Run
from shareability.service.runner import USUAL_CAPACITY, FleetRunner
from shareability.service.settings import MOST_VEHICLES

# The sizes that draw a curve, as multiples of a first guess.
SIZE_MULTIPLES = (0.6, 0.8, 1.0, 1.3)
# Up to this many more runs narrow down the answer, until it lies between two sizes in this ratio.
REFINEMENTS, CLOSE_ENOUGH = 2, 1.05
# If doubling a fleet gains less than this, something other than its size holds the share down.
LEAST_GAIN_PCT = 0.1
# A long run with fewer requests than this is counted by the hour, since shorter counts would be mostly noise.
LEAST_PER_TEN_MINUTES = 20
MEASURES = (
    "served_pct",
    "served_solo_pct",
    "mean_wait_s",
    "mean_delay_s",
    "mean_walk_s",
    "shared_pct",
    "late_pct",
    "mean_late_s",
    "booked_served_pct",
    "km",
    "empty_km",
    "driving_h",
    "duty_h",
    "mean_riders",
    "saved_time_pct",
    "saved_time_with_empty_pct",
)


class FleetSweep(NamedTuple):
    """The runs of a study."""

    table: pl.DataFrame
    """A row for each fleet, with `Run.summary`. `logged` marks the row of `example`."""
    needed: pl.DataFrame
    """A row for each capacity, as from `cabs_for_target`."""
    unserved: pl.DataFrame
    """For each fleet, the rows of `Run.unserved`."""
    example: Run
    """The run that is nearest to four seats and to the target."""
    checks: list[Check]


class _OneCapacity:
    """The runs at one capacity. Only the log nearest to the target is kept, as each log is large."""

    def __init__(self, runner: FleetRunner, trips: pl.DataFrame, capacity: int) -> None:
        self._runner, self._trips, self._capacity = runner, trips, capacity
        self.summaries: list[dict[str, Any]] = []
        self.unserved: list[pl.DataFrame] = []
        self.checks: list[Check] = []
        self._least_miss = (True, np.inf)

    def run(self, vehicles: int) -> float:
        """Run one fleet, and return the lower of its two shares served."""
        run = self._runner.run(self._trips, vehicles, self._capacity, threads=1)
        self.summaries.append(run.summary())
        unserved = run.unserved().with_columns(vehicles=vehicles, capacity=run.terms.capacity)
        self.unserved.append(unserved.select("vehicles", "capacity", pl.exclude("vehicles", "capacity")))
        self.checks += [check for check in run.checks if check.level == "warning"]
        served_pct, target_pct = _lower_share(self.summaries[-1]), self._runner.service.target_pct
        miss = (served_pct < target_pct, abs(served_pct - target_pct))
        if miss < self._least_miss:
            self.nearest, self._least_miss = run, miss
        return served_pct


def run_fleets(runner: FleetRunner) -> FleetSweep:
    """Run each fleet of the settings over the busiest hours of one day's trips.

    If the settings name no sizes and no cabs, sizes are chosen around the one that serves the target.
    Capacities run side by side on the runner's threads.
    """
    settings = runner.service
    trips, from_hour, to_hour = busiest_hours(runner.trips, settings.busiest_hours)
    sizes, capacities, checks = runner.list_fleets()

    def run_capacity(capacity: int) -> _OneCapacity:
        runs = _OneCapacity(runner, trips, capacity)
        for vehicles in sizes:
            runs.run(vehicles)
        if not sizes:
            solo_by_hour_s = np.bincount(trips["start"].dt.hour(), runner.times.solo_times_s(trips))
            guess = solo_by_hour_s.max() / 3600 * 1.3 / min(capacity, USUAL_CAPACITY) ** 0.5
            search_sizes(runs.run, guess, settings.target_pct, most=min(len(trips), MOST_VEHICLES))
        return runs

    found = in_threads(run_capacity, capacities, threads=runner.threads)
    example = min((runs.nearest for runs in found), key=lambda run: abs(run.terms.capacity - USUAL_CAPACITY))
    is_example = (pl.col("vehicles") == example.terms.vehicles) & (
        pl.col("capacity") == example.terms.capacity
    )
    table = tabulate_runs([summary for runs in found for summary in runs.summaries])
    table = table.with_columns(
        day=trips["start"].dt.date()[0], from_hour=from_hour, to_hour=to_hour, logged=is_example
    )
    table = table.sort("capacity", "vehicles")
    unserved = pl.concat(rows for runs in found for rows in runs.unserved)
    unserved = unserved.sort("capacity", "vehicles", maintain_order=True)
    checks += [check for runs in found for check in (*runs.checks, *runs.nearest.checks)]
    return FleetSweep(table, cabs_for_target(table, settings.target_pct), unserved, example, in_order(checks))


def tabulate_runs(summaries: list[dict[str, Any]]) -> pl.DataFrame:
    """Return a row for each `Run.summary`, with its measures rounded."""
    table = pl.DataFrame(summaries, infer_schema_length=None)
    return table.with_columns(pl.col(MEASURES).cast(pl.Float64).round(3))


def profile_run(run: Run) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Count a run's requests by their start, and its delays as `passenger_delays.csv` does."""
    requests = run.requests()
    span_s = run.trips["start_s"][-1] - run.trips["start_s"][0]
    is_sparse = span_s > 6 * 3600 and len(requests) < LEAST_PER_TEN_MINUTES * span_s / 600
    interval = "1h" if is_sparse else "10m"
    by_time = requests.group_by(since=pl.col("start").dt.truncate(interval)).agg(
        until=pl.col("start").first().dt.truncate(interval).dt.offset_by(interval),
        requests=pl.len(),
        served=pl.sum("served"),
    )
    seconds = requests.filter("served").select(wait="wait_s", arrival_delay=pl.col("delay_s").clip(0))
    delays = seconds.unpivot(variable_name="measure", value_name="seconds").group_by("measure", "seconds")
    return by_time.sort("since"), with_cumulative(delays.agg(trips=pl.len()).sort("measure", "seconds"))


def busiest_hours(trips: pl.DataFrame, hours: int) -> tuple[pl.DataFrame, int, int]:
    """Return the trips of a day's busiest `hours` in a row, and the bounds of those hours."""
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

    for multiple in SIZE_MULTIPLES:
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
    """Return how many cabs of each capacity serve `target_pct` of the requests, and of their solo time.

    Returns
    -------
    polars.DataFrame
        `enough` is the smallest fleet of `table` that did, and `too_few` the next smaller one. Either is null
        if there is none. With both, `vehicles` is interpolated between them. `best_served_pct` and
        `best_served_solo_pct` are the most that any fleet served.
    """
    rows = []
    for (capacity,), fleets in table.group_by("capacity", maintain_order=True):
        found = {run["vehicles"]: _lower_share(run) for run in fleets.iter_rows(named=True)}
        too_few, enough = _bracket(found, target_pct)
        vehicles = _interpolate(found, too_few, enough, target_pct) if too_few and enough else None
        best = fleets.select("served_pct", "served_solo_pct").max().row(0)
        rows.append((capacity, target_pct, 1 if enough == 1 else vehicles, too_few, enough, *best))
    counts = dict.fromkeys(("vehicles", "too_few", "enough"), pl.Int64)
    shares = dict.fromkeys(("best_served_pct", "best_served_solo_pct"), pl.Float64)
    schema = {"capacity": pl.Int64, "target_pct": pl.Float64, **counts, **shares}
    return pl.DataFrame(rows, schema, orient="row")


def _bracket(found: dict[int, float], target_pct: float) -> tuple[int | None, int | None]:
    enough = min((size for size, served_pct in found.items() if served_pct >= target_pct), default=None)
    return max((size for size in found if enough is None or size < enough), default=None), enough


def _interpolate(found: dict[int, float], too_few: int, enough: int, target_pct: float) -> int:
    return int(np.ceil(np.interp(target_pct, (found[too_few], found[enough]), (too_few, enough))))


def _lower_share(run: dict[str, Any]) -> float:
    """A fleet meets a target only if it does so both by requests and by their solo time."""
    return float(min(run[name] for name in ("served_pct", "served_solo_pct") if run[name] is not None))
