"""What every function does with its trips and streets first: check them, time them and split them by day."""

import dataclasses
import math
import zlib
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import polars as pl

from shareability.api.options import OPTIONS
from shareability.api.showing import warn_of_checks
from shareability.checks import Check
from shareability.common.progress import busy
from shareability.config import parse_section
from shareability.errors import InputError
from shareability.kernels.compiled import available_threads
from shareability.sharing.rules import SharingRules
from shareability.sharing.settings import SharingSettings
from shareability.sharing.unused import unused_options
from shareability.streets.network import StreetGraph
from shareability.travel.matrices import TravelTimes
from shareability.travel.settings import TravelSettings
from shareability.trips import coverage
from shareability.trips.frame import TRIP_ORDER, TRIP_SCHEMA

Kind = TypeVar("Kind")

STREETS_KEY = "streets_key"
"""A column of the trips that tells which streets their ends are positions in."""
# For streets with no times: a hash of the trips that they were last timed by, and those times.
_ESTIMATES: WeakKeyDictionary[StreetGraph, tuple[tuple[int, ...], StreetGraph]] = WeakKeyDictionary()


class Inputs(NamedTuple):
    """Trips in order, on streets with times."""

    trips: pl.DataFrame
    times: TravelTimes
    seed: int
    threads: int

    def days(self) -> Iterator[tuple[str, pl.DataFrame]]:
        """Each date, written like 2015-12-01, with its trips."""
        for (day,), trips in self.trips.group_by(pl.col("start").dt.date().alias("day"), maintain_order=True):
            yield str(day), trips

    def busiest_day(self) -> tuple[str, pl.DataFrame]:
        """The date with the most trips, and those trips."""
        return max(self.days(), key=lambda day: (len(day[1]), day[0]))

    def partial_dates(self) -> tuple[list[str], list[Check]]:
        """The dates that figures per day leave out, and the check that says so."""
        starts = coverage.starts_by_date(self.trips)
        return coverage.partial_dates(starts), list(coverage.about_partial_dates(starts))


def prepare(
    trips: pl.DataFrame, streets: StreetGraph, caller: str, *, seed: int, threads: int | None
) -> Inputs:
    """Check the trips against the streets, and estimate times from them if the streets have none."""
    require_fitting(trips, streets, caller)
    trips = trips.sort(TRIP_ORDER)
    if not streets.times_s:
        key = (seed, len(trips), int(trips.select(TRIP_SCHEMA.names()).hash_rows().sum()))
        if streets not in _ESTIMATES or _ESTIMATES[streets][0] != key:
            timed = estimated(streets, trips, TravelSettings(also_score=()), seed=seed, threads=threads)
            _ESTIMATES[streets] = key, timed
        streets = _ESTIMATES[streets][1]
    return Inputs(trips, TravelTimes(streets), seed, threads or available_threads())


def estimated(
    streets: StreetGraph, trips: pl.DataFrame, settings: TravelSettings, *, seed: int, threads: int | None
) -> StreetGraph:
    """`streets` with times, after warning of the estimate's checks."""
    from shareability.travel.estimating import estimate_segment_times

    with busy("Estimating travel times"):
        estimate = estimate_segment_times(
            streets, trips, settings, seed=seed, threads=threads or available_threads()
        )
    warn_of_checks(estimate.checks)
    return estimate.network


def rules_of(
    trips: pl.DataFrame, options: Mapping[str, Any], caller: str, **setting: Any
) -> tuple[SharingRules, list[Check]]:
    """One setting of the model, and the checks of options that cannot bear on it."""
    for name, value in setting.items():
        is_unset = value is None and name in ("window_s", "step_s")
        if not (is_unset or (isinstance(value, Real) and math.isfinite(value))):
            raise InputError(f"{caller}: {name} is {value!r}. Give a whole number.")
    parsed = parse_section(SharingSettings, options, caller).model_dump(
        include=set(OPTIONS["SharingOptions"])
    )
    # Only whole numbers become int, so that `SharingRules` still refuses the others.
    whole = {name: int(value) for name, value in setting.items() if value is not None and value % 1 == 0}
    fields: dict[str, Any] = setting | whole | parsed
    rules = SharingRules(**fields)
    return rules, unused_options(rules, k=rules.k, has_passengers=trips["passengers"].count() > 0)


def require_streets(streets: object, caller: str) -> None:
    """Refuse anything that `read_streets` did not give."""
    if not isinstance(streets, StreetGraph):
        raise InputError(
            f"{caller}: streets is of type {type(streets).__name__}. Give what read_streets returns, and "
            "check the order of the arguments."
        )


def require_fitting(trips: pl.DataFrame, streets: StreetGraph, caller: str) -> None:
    """Refuse trips that `read_trips` did not put on these very streets."""
    require_streets(streets, caller)
    if not isinstance(trips, pl.DataFrame) or not set(TRIP_SCHEMA) <= set(trips.columns):
        raise InputError(
            f"{caller}: these trips are not as read_trips returns them. Call read_trips(trips, streets) "
            "first, and keep all the columns that it gives."
        )
    is_known = pl.all_horizontal(pl.col("origin", "destination").is_between(0, streets.node_count - 1))
    if STREETS_KEY in trips.columns:
        is_known &= pl.col(STREETS_KEY) == key_of(streets)
    if not trips.select(is_known.all(ignore_nulls=False)).item():
        raise InputError(
            f"{caller}: the trips were read with other streets. Read them again with these streets."
        )


def require_trips(trips: pl.DataFrame, caller: str) -> None:
    """Refuse a question about no trips."""
    if trips.is_empty():
        raise InputError(f"{caller}: there are no trips. Check how they were filtered.")


def key_of(streets: StreetGraph) -> int:
    """A checksum of the intersections' IDs, in their order."""
    return zlib.crc32(streets.node_id.cast(pl.String).str.join(",").item().encode())


def recast(value: Any, kind: type[Kind], **changes: Any) -> Kind:
    """The fields of a stage's dataclass, in its subclass that can print and plot."""
    fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value) if field.init}
    return kind(**fields | changes)
