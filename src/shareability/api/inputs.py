"""What every function does with its trips and streets first: check them, and finish their preparation."""

import dataclasses
import math
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import polars as pl

from shareability.api.options import OPTIONS
from shareability.api.showing import warn_of_checks
from shareability.checks import Check, in_order
from shareability.common.progress import busy
from shareability.config import Config, parse_section
from shareability.errors import InputError
from shareability.kernels.compiled import available_threads
from shareability.pipeline import preparation
from shareability.pipeline.asking import PooledAnswer, ask
from shareability.pipeline.calendar import split_by_date
from shareability.pipeline.question import Chosen, Day, Question
from shareability.sharing.checks import check_missing_fares, count_missing_fares
from shareability.sharing.fare_settings import FareSettings
from shareability.sharing.rules import OBJECTIVES, Objective, SharingRules
from shareability.sharing.settings import SharingSettings
from shareability.sharing.unused import unused_fare_keys, unused_options
from shareability.streets.network import StreetGraph
from shareability.travel.estimating import Estimate
from shareability.travel.matrices import TravelTimes
from shareability.travel.settings import TravelSettings
from shareability.trips.frame import TRIP_ORDER, TRIP_SCHEMA

Kind = TypeVar("Kind")

STREETS_KEY = "streets_key"
"""A column of the trips that tells which streets their ends are positions in."""
NAMED_FARES_KEY = "named_fares"
"""A column of trips whose column of fares the user named, so that those fares go before any tariff."""
RECORDS_KEY = "records_key"
"""A column of trips that were adjusted. It leads to the trips as they were recorded."""

_RECORDED: WeakKeyDictionary[StreetGraph, dict[int, pl.DataFrame]] = WeakKeyDictionary()
# For streets with no times: what they were last timed by, and those times.
_ESTIMATES: WeakKeyDictionary[StreetGraph, tuple[tuple[int, ...], Estimate]] = WeakKeyDictionary()
# For streets from `estimate_times`: how to find the error of their times before any time factor.
_TIMED_BY_REQUEST: WeakKeyDictionary[StreetGraph, Callable[[], float | None]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Inputs:
    """Trips in order of their start, on streets with times."""

    trips: pl.DataFrame
    times: TravelTimes
    seed: int
    threads: int
    checks: tuple[Check, ...] = ()
    """The checks of the travel times."""

    def travel_error(self) -> float | None:
        """Return the mean relative error of the travel times, as a study would find it."""
        network = self.times.network
        if network in _TIMED_BY_REQUEST:
            return _TIMED_BY_REQUEST[network]()
        recorded = _recorded_trips(network, self.trips)
        trips = self.trips if recorded is None else recorded
        return preparation.travel_error(
            network, trips, TravelSettings(), seed=self.seed, threads=self.threads
        )

    def ask(
        self,
        question: Question[Chosen],
        settings: Chosen,
        *,
        days: Sequence[Day] | None = None,
        unused: Sequence[Check] = (),
        objectives: Sequence[Objective] = OBJECTIVES,
    ) -> PooledAnswer:
        """Answer a question as a study would, and warn of its checks.

        Parameters
        ----------
        days
            By default, the trips of each date, with no headline rides.
        unused
            The checks of options that have no effect.
        """
        if days is None:
            dated = split_by_date(self.trips)
            days = [Day(date, trips, self.times, self.seed, self.threads) for date, trips in dated]
        days = [dataclasses.replace(day, travel_error=self.travel_error) for day in days]
        calendar, about_days = preparation.list_days_of(self.trips)
        warn_of_checks([*unused, *about_days])
        answer = ask(question, settings, days, calendar, objectives=objectives)
        warn_of_checks(answer.checks)
        checks = in_order([*self.checks, *unused, *about_days, *answer.checks])
        return dataclasses.replace(answer, checks=checks)


def prepare(
    trips: pl.DataFrame, streets: StreetGraph, caller: str, *, seed: int, threads: int | None
) -> Inputs:
    """Check the trips against the streets and their times. Estimate times if the streets have none."""
    require_fitting(trips, streets, caller)
    trips, threads = trips.sort(TRIP_ORDER), threads or available_threads()
    if streets in _TIMED_BY_REQUEST:
        return Inputs(trips, TravelTimes(streets), seed, threads)
    if streets.times_s:
        timed = timed_streets(streets, trips, TravelSettings(), seed=seed, threads=threads)
    else:
        key = (seed, _key_of_trips(trips))
        if streets not in _ESTIMATES or _ESTIMATES[streets][0] != key:
            timed = timed_streets(streets, trips, TravelSettings(), seed=seed, threads=threads)
            _ESTIMATES[streets] = key, timed
        timed = _ESTIMATES[streets][1]
    warn_of_checks(timed.checks)
    return Inputs(trips, TravelTimes(timed.network), seed, threads, tuple(timed.checks))


def timed_streets(
    streets: StreetGraph, trips: pl.DataFrame, settings: TravelSettings, *, seed: int, threads: int | None
) -> Estimate:
    """Time the streets by the trips as they were recorded, as a study does."""
    recorded, checks = _recorded_trips(streets, trips), []
    if recorded is None:
        recorded = trips
        if not streets.times_s:
            message = (
                "Travel times were estimated from trips that had been selected, scaled or adjusted, because "
                "their records are no longer in memory. Call read_trips again with these streets."
            )
            checks.append(Check.warning("street-times", message))
    with busy("Timing the streets"):
        timed = preparation.time_streets(
            streets, recorded, settings, seed=seed, threads=threads or available_threads()
        )
    return dataclasses.replace(timed, checks=[*timed.checks, *checks])


def _recorded_trips(streets: StreetGraph, trips: pl.DataFrame) -> pl.DataFrame | None:
    """Return the trips as they were recorded, or None if those are no longer in memory."""
    if RECORDS_KEY not in trips.columns or trips.is_empty():
        return trips
    known, keys = _RECORDED.get(streets, {}), trips[RECORDS_KEY].unique().sort()
    if not all(key in known for key in keys):
        return None
    return pl.concat((known[key] for key in keys), how="diagonal")


def note_as_timed(streets: StreetGraph, travel_error: Callable[[], float | None]) -> None:
    """Remember that `estimate_times` has checked these streets' times already."""
    _TIMED_BY_REQUEST[streets] = travel_error


def with_keys(
    trips: pl.DataFrame, streets: StreetGraph, recorded: pl.DataFrame | None = None
) -> pl.DataFrame:
    """Add the columns that tie trips to their streets and, if they differ from them, to their records."""
    trips = trips.with_columns(pl.lit(_key_of_streets(streets), pl.UInt32).alias(STREETS_KEY))
    if recorded is None:
        return trips
    key = _key_of_trips(recorded)
    _RECORDED.setdefault(streets, {})[key] = recorded
    return trips.with_columns(pl.lit(key, pl.UInt64).alias(RECORDS_KEY))


def rules_of(
    trips: pl.DataFrame, options: Mapping[str, Any], caller: str, **setting: Any
) -> tuple[SharingRules, list[Check]]:
    """Return one setting of the model, and the checks of the options that cannot bear on it."""
    for name, value in setting.items():
        is_unset = value is None and name in ("window_s", "step_s")
        if not (is_unset or (isinstance(value, Real) and math.isfinite(value))):
            raise InputError(f"{caller}: {name} is {value!r}. Give a whole number.")
    of_sharing = {name: value for name, value in options.items() if name.lower() != "fares"}
    parsed = parse_section(SharingSettings, of_sharing, caller).model_dump(
        include=set(OPTIONS["SharingOptions"])
    )
    fares = fares_of(options, caller)
    parsed["fares"] = fares.rules(has_named_column=NAMED_FARES_KEY in trips.columns)
    # Only whole numbers become int, so that `SharingRules` still refuses the others.
    whole = {name: int(value) for name, value in setting.items() if value is not None and value % 1 == 0}
    fields: dict[str, Any] = setting | whole | parsed
    rules = SharingRules(**fields)
    checks = unused_options(rules, k=rules.k, has_passengers=trips["passengers"].count() > 0)
    checks += unused_fare_keys(fares)
    checks += check_missing_fares(count_missing_fares(trips, rules.fares), len(trips), rules.fares)
    return rules, checks


def fares_of(options: Mapping[str, Any], caller: str) -> FareSettings:
    """Return the section of the config that the option `fares` stands for."""
    given = {name: value for name, value in options.items() if name.lower() == "fares"}
    return parse_section(Config, given, caller).fares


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
        is_known &= pl.col(STREETS_KEY) == _key_of_streets(streets)
    if not trips.select(is_known.all(ignore_nulls=False)).item():
        raise InputError(
            f"{caller}: the trips were read with other streets. Read them again with these streets."
        )


def require_trips(trips: pl.DataFrame, caller: str) -> None:
    """Refuse a question about no trips."""
    if trips.is_empty():
        raise InputError(f"{caller}: there are no trips. Check how they were filtered.")


def _key_of_streets(streets: StreetGraph) -> int:
    """Return a checksum of the intersections' IDs, in their order."""
    return zlib.crc32(streets.node_id.cast(pl.String).str.join(",").item().encode())


def _key_of_trips(trips: pl.DataFrame) -> int:
    columns = [name for name in (*TRIP_SCHEMA, RECORDS_KEY) if name in trips.columns]
    return int(trips.select(columns).hash_rows().sum()) % 2**64


def recast(value: Any, kind: type[Kind], **changes: Any) -> Kind:
    """Return a stage's result as the public class of Python's interface, which can also print and plot."""
    fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value) if field.init}
    return kind(**fields | changes)
