"""Give every segment a time for each hour, and measure the error of those times."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.common.arrays import Floats
from shareability.errors import InputError
from shareability.kernels.compiled import in_threads
from shareability.streets.network import DAY_TYPES, HOURS, StreetGraph
from shareability.travel.matrices import Hour
from shareability.travel.observations import PLAUSIBLE, Observations, hold_out, observe, pool_for
from shareability.travel.own_times import check_own_times
from shareability.travel.paper import RECONSTRUCTION, fit_paper
from shareability.travel.routing import Router
from shareability.travel.sampling import within_bound
from shareability.travel.scoring import score
from shareability.travel.settings import Method, TravelSettings
from shareability.travel.smooth import Tuning, fit_smooth
from shareability.travel.unused import unused_keys

# With fewer recorded durations than this, even a mean speed would be unreliable.
MIN_TRIPS = 10


@dataclass(frozen=True, eq=False)
class Estimate:
    """A network with segment times, and an account of how those times were found."""

    network: StreetGraph
    """The streets, with `times_s` filled in."""
    errors: pl.DataFrame
    """The errors on held-out trips, as in `scoring.ERROR_SCHEMA`. It is empty if no trip was held out."""
    method: Method
    """The method that gave the times. Never "auto"."""
    notes: list[str]
    """Sentences for the report."""
    checks: list[Check]

    @property
    def mean_relative_error(self) -> float | None:
        """The error of the chosen method over all hours, or None if no trip was held out."""
        if self.errors.is_empty():
            return None
        return float(self.errors.filter(method=self.method, hour="all")["mean_relative_error"].item())


def estimate_segment_times(
    network: StreetGraph, trips: pl.DataFrame, settings: TravelSettings, *, seed: int = 0, threads: int = 1
) -> Estimate:
    """Give times to the segments of `network`, using the snapped `trips`.

    The held-out trips are never used for fitting, so the errors are those of the times that are returned.
    """
    router = Router(network)
    trips = within_bound(trips, settings, seed=seed)
    observed = observe(trips, router, threads=threads)
    method = _choose_method(network, settings, usable=len(observed), total=len(trips))
    training, held_out = hold_out(observed, settings.held_out_share, seed=seed)
    others, notes = _methods_to_score(method, network, settings, len(observed), len(held_out))
    timed: dict[str, StreetGraph] = {
        name: _fit(name, router, training, settings, threads)
        for name in get_args(Method)
        if name == method or name in others
    }
    notes = [
        *_describe_times(method, timed[method], training, settings),
        *_describe_trips(trips, observed, held_out),
        *notes,
    ]
    if "paper" in timed:
        notes.append(RECONSTRUCTION)
    checks = unused_keys(settings, method, scored=others)
    if method == "network":
        checks += check_own_times(network, trips, threads=threads)
    return Estimate(timed[method], score(timed, held_out, threads=threads), method, notes, checks)


def hours_to_fit(observed: Observations) -> list[Hour]:
    """List all 24 hours of each type of day on which there are trips."""
    return [Hour(DAY_TYPES[day], hour) for day in np.unique(observed.day_type) for hour in range(HOURS)]


def with_times(network: StreetGraph, hours: Sequence[Hour], columns: Sequence[Floats]) -> StreetGraph:
    """Return `network` with a column of times for each of `hours`.

    The times are rounded to the millisecond, so that a stored network gives the same results.
    """
    times_s = {
        hours[first].day_type: np.column_stack(columns[first : first + HOURS]).round(3)
        for first in range(0, len(hours), HOURS)
    }
    return replace(network, times_s=times_s)


def _choose_method(network: StreetGraph, settings: TravelSettings, *, usable: int, total: int) -> Method:
    choices: tuple[Method, ...] = (
        ("network", "smooth", "constant") if settings.method == "auto" else (settings.method,)
    )
    for method in choices:
        if _is_possible(method, network, settings, usable):
            return method
    if settings.method == "network":
        raise InputError(
            "travel.method is 'network', but the street network has no times of its own. "
            "Add the columns t00 to t23 to its links.csv, or set travel.method to auto."
        )
    cure = "Set travel.speed_kmh to the city's usual speed"
    if settings.method in ("paper", "smooth"):
        cure += " and travel.method to auto"
    raise InputError(
        f"Link times cannot be estimated: {usable:,} of the {total:,} trips have a recorded duration that is "
        f"plausible ({PLAUSIBLE}), and {MIN_TRIPS} are needed. {cure}, or give trips with drop-off times, "
        "or a prepared network with times of its own."
    )


def _is_possible(method: Method, network: StreetGraph, settings: TravelSettings, usable: int) -> bool:
    if method == "network":
        return bool(network.times_s)
    return usable >= MIN_TRIPS or (method == "constant" and settings.speed_kmh is not None)


def _methods_to_score(
    method: Method, network: StreetGraph, settings: TravelSettings, usable: int, held_out: int
) -> tuple[list[Method], list[str]]:
    """Choose the methods that are fitted only for comparison, and explain any that cannot be fitted."""
    if not held_out:
        return [], ["No trips with a duration were held out, so the travel times could not be scored."]
    usual: tuple[Method, ...] = ("constant",) if method == "network" else ("constant", "paper", "smooth")
    wanted = usual if settings.also_score is None else settings.also_score
    possible = [other for other in wanted if _is_possible(other, network, settings, usable)]
    notes = []
    for other in wanted:
        if other == "network" and other not in possible:
            notes.append("The method 'network' was not scored: the network has no times of its own.")
        elif other not in possible:
            notes.append(f"The method '{other}' was not scored: too few trips have a duration.")
    return possible, notes


def _fit(
    method: Method, router: Router, training: Observations, settings: TravelSettings, threads: int
) -> StreetGraph:
    network, hours, min_trips = router.network, hours_to_fit(training), settings.min_trips_per_hour
    if method == "network":
        return network
    if method == "constant" and settings.speed_kmh is not None:
        hours = [Hour("weekday", hour) for hour in range(HOURS)]
        return with_times(network, hours, [network.length_m * 3.6 / settings.speed_kmh] * HOURS)
    if method == "smooth":
        tuning = Tuning().scaled(settings.smoothness)
        columns = fit_smooth(router, training, hours, tuning, min_trips=min_trips, threads=threads)
        return with_times(network, hours, columns)

    def fit_hour(hour: Hour) -> Floats:
        pool = training[pool_for(training, hour, min_trips=min_trips)]
        return fit_paper(router, pool) if method == "paper" else network.length_m / pool.mean_speed_m_s

    return with_times(network, hours, in_threads(fit_hour, hours, threads=router.at_once(threads)))


def _describe_times(
    method: Method, network: StreetGraph, training: Observations, settings: TravelSettings
) -> list[str]:
    if method == "network":
        known = ", ".join(network.times_s)
        others = "" if len(network.times_s) == len(DAY_TYPES) else " Other days take the nearest of these."
        return [f"Travel times are the street network's own ({known}).{others}"]
    if method == "constant" and settings.speed_kmh is not None:
        return [f"Travel times assume the stated speed of {settings.speed_kmh:g} km/h everywhere, all day."]
    how = {
        "constant": "as one speed for each hour",
        "paper": "by a reconstruction of the heuristic of Santi et al. (2014)",
        "smooth": "by least squares with a penalty between adjacent links",
    }
    notes = [f"Travel times were estimated from {len(training):,} trips, {how[method]} ('{method}')."]
    for day_type in network.times_s:
        counts = np.bincount(training.hour[training.day_type == DAY_TYPES.index(day_type)], minlength=HOURS)
        if thin := np.flatnonzero(counts < settings.min_trips_per_hour).tolist():
            listed = "all" if len(thin) == HOURS else ", ".join(map(str, thin))
            notes.append(
                f"With fewer than {settings.min_trips_per_hour:,} trips of their own, these {day_type} hours "
                f"borrowed trips from the nearest hours: {listed}."
            )
    return notes


def _describe_trips(trips: pl.DataFrame, observed: Observations, held_out: Observations) -> list[str]:
    untimed = trips["duration_s"].null_count()
    if untimed == len(trips):
        return ["The trips have no recorded durations."]
    return [
        f"Of {len(trips):,} sampled trips, {untimed:,} had no duration, "
        f"{len(trips) - untimed - len(observed):,} had one outside the plausible range ({PLAUSIBLE}), "
        f"and {len(held_out):,} were held out to score the travel times."
    ]
