"""From a map and trip files to days of trips on timed streets.

This module owns the order of the steps, and every check on the data comes out of it:

1. `prepare_streets` reads and cleans the map.
2. `read_days` or `read_all` reads the trip records.
3. `snap_day` moves their ends to intersections.
4. `account_for_rows` counts every row, and checks the trips against the map.
5. `time_streets` gives the streets their times, from all the trips as they were recorded.
6. `shape_demand` selects, scales and adjusts the trips that are studied.
7. `account_for_demand` counts what that left out, and says which days are partial.

The workflow runs each step as a rule, one day at a time. `prepare` runs them all in memory.
"""

import contextlib
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import polars as pl
from pydantic import BaseModel

from shareability.checks import Check, in_order, still_relevant
from shareability.config import Config
from shareability.errors import InputError
from shareability.files import datasets
from shareability.pipeline.calendar import Calendar, split_by_date
from shareability.streets.boundary import read_boundary
from shareability.streets.build import build_streets
from shareability.streets.clean import BuiltStreets
from shareability.streets.formats import is_download
from shareability.streets.formats.prepared import is_stored
from shareability.streets.network import StreetGraph
from shareability.streets.settings import StreetSettings
from shareability.travel.estimating import Estimate, estimate_segment_times
from shareability.travel.matrices import TravelTimes
from shareability.travel.own_times import check_own_times
from shareability.travel.sampling import within_bound
from shareability.travel.settings import TravelSettings
from shareability.travel.unused import unused_keys
from shareability.trips import coverage
from shareability.trips.adjust import adjust_day
from shareability.trips.area import find_area
from shareability.trips.checks import check_trips
from shareability.trips.clean import TRIPS_KEPT, all_dropped, cleaning_table, require_trips_on_map
from shareability.trips.days import split_into_days
from shareability.trips.demand import scaling
from shareability.trips.demand.selecting import select_trips
from shareability.trips.frame import TIME_ZONE, TRIP_ORDER
from shareability.trips.loss import Distances, Loss
from shareability.trips.read.reader import read_records
from shareability.trips.read.scan import Sources
from shareability.trips.read.summary import ReadingSummary
from shareability.trips.settings import AdjustSettings, TripSettings
from shareability.trips.snap import require_zone_shapes, snap_trips


class DayCount(BaseModel):
    """What became of one date's records."""

    kept: int
    dropped: dict[str, int]
    """The records that were dropped, by reason."""
    starts: list[int]
    """How many of the kept trips start in each quarter of an hour."""
    distances: Distances = Distances()


@dataclass(frozen=True)
class Account:
    """The account of all rows."""

    cleaning: pl.DataFrame
    """The `rows` at each `step`: read, dropped for each reason, and kept."""
    checks: list[Check]
    loss: Loss


@dataclass(frozen=True)
class LoadedTrips:
    """Trips in memory, with the account of how they came from the files."""

    trips: pl.DataFrame
    """The trips that are studied, in `TRIP_SCHEMA` and sorted by `TRIP_ORDER`."""
    recorded: pl.DataFrame
    """All the trips on the map as they were recorded. Travel times are learnt from these."""
    summary: ReadingSummary
    cleaning: pl.DataFrame
    calendar: Calendar
    checks: list[Check]


@dataclass(frozen=True)
class Prepared:
    """Trips on timed streets, ready for any question."""

    trips: pl.DataFrame
    times: TravelTimes
    calendar: Calendar
    cleaning: pl.DataFrame
    notes: list[str]
    """Sentences that say how the travel times were estimated, if they were."""
    checks: list[Check]
    travel_error: Callable[[], float | None]
    """See `Day.travel_error`."""


def prepare_streets(
    source: str | Path, settings: StreetSettings, trip_files: Sequence[Path], trips: TripSettings
) -> BuiltStreets:
    """Read and clean a map of any kind. Without a boundary, an OSM map is cut to where the trips are."""
    # A study's own network has been cut already, and its config may name a boundary that is no longer there.
    is_cut = is_stored(Path(source)) or is_stored(Path(source, "network"))
    built = build_streets(
        source,
        settings,
        boundary=None if is_cut else settings.boundary,
        area=lambda: find_area(trip_files, trips, is_needed=is_download(source)),
        trips_crs=trips.crs,
    )
    if settings.boundary and is_cut:
        message = "streets.boundary was not applied to a stored network."
        built.checks.append(Check.note("unused-setting", message))
        # Networks of version 0.2.0 did not store their boundary, which says which trips are in scope.
        if built.network.boundary is None:
            with contextlib.suppress(InputError):
                boundary = read_boundary(datasets.resolve(settings.boundary))
                built = replace(built, network=replace(built.network, boundary=boundary))
    return built


def reading_seed(settings: TripSettings, seed: int) -> int:
    """Return the seed for reading. It is 0 unless reading draws at random, so seeds can share a reading."""
    return seed if settings.spread_starts or settings.columns.count else 0


def read_days(
    files: Sources, folder: Path, network: StreetGraph, settings: TripSettings, *, seed: int
) -> ReadingSummary:
    """Read trip files of any size into one file of records for each date in `folder`."""
    summary = split_into_days(files, folder, settings, network=network, seed=reading_seed(settings, seed))
    _require_shapes_of_zones(summary, settings)
    return summary


def read_all(
    files: Sources, network: StreetGraph, settings: TripSettings, *, seed: int
) -> tuple[pl.DataFrame, ReadingSummary]:
    """Read trip files, or a frame, into one frame of records."""
    records, summary = read_records(files, settings, network=network, seed=reading_seed(settings, seed))
    _require_shapes_of_zones(summary, settings)
    return records, summary


def snap_day(
    records: pl.DataFrame, network: StreetGraph, settings: TripSettings, *, seed: int
) -> tuple[pl.DataFrame, DayCount]:
    """Turn one date's records into trips between intersections, and count those that cannot be used."""
    trips, dropped, distances = snap_trips(records, network, settings, seed=seed)
    starts = coverage.starts_by_quarter(trips)
    return trips, DayCount(kept=len(trips), dropped=dropped, starts=starts, distances=distances)


def account_for_rows(
    summary: ReadingSummary,
    network: StreetGraph | None,
    counts: Mapping[str, DayCount],
    *,
    needs_trips: bool = True,
) -> Account:
    """Account for every row that was read, from each date's count.

    With `needs_trips`, refuse trips of which none is left. Only `inspect` has no `network`.
    """
    kept = sum(count.kept for count in counts.values())
    dropped = [count.dropped for count in counts.values()]
    if needs_trips and network is not None:
        require_trips_on_map(summary, network, kept, dropped)
    distances = [count.distances for count in counts.values()]
    loss = Loss.weigh(summary.rows_read, all_dropped(summary, dropped), distances)
    return Account(cleaning_table(summary, dropped, kept), check_trips(summary, network, loss), loss)


def time_streets(
    network: StreetGraph,
    recorded: pl.DataFrame,
    settings: TravelSettings,
    *,
    seed: int,
    threads: int,
    is_scored: bool = False,
) -> Estimate:
    """Give the streets their times. Only a study's report needs them scored against other methods."""
    if not is_scored and network.times_s and settings.method in ("auto", "network"):
        sample = within_bound(recorded, settings, seed=seed)
        checks = unused_keys(settings, "network") + check_own_times(network, sample, threads=threads)
        return Estimate(network, errors=pl.DataFrame(), method="network", notes=[], checks=checks)
    if not is_scored:
        settings = settings.model_copy(update={"also_score": ()})
    return estimate_segment_times(network, recorded, settings, seed=seed, threads=threads)


def travel_error(
    network: StreetGraph, recorded: pl.DataFrame, settings: TravelSettings, *, seed: int, threads: int
) -> float | None:
    """Return the mean relative error of timed streets, on the trips that `time_streets` holds out."""
    scoring = settings.model_copy(update={"method": "network", "also_score": ()})
    timed = time_streets(network, recorded, scoring, seed=seed, threads=threads, is_scored=True)
    return timed.mean_relative_error


def is_shaped(settings: TripSettings) -> bool:
    """Whether the trips that are studied differ from those that were recorded."""
    return not settings.select.selects_all or settings.scale != 1 or settings.adjust != AdjustSettings()


def shape_demand(
    trips: pl.DataFrame, network: StreetGraph, settings: TripSettings, *, seed: int
) -> tuple[pl.DataFrame, DayCount]:
    """Turn one date's recorded trips into the trips that are studied, and count the records that stay."""
    selected, left_out = select_trips(trips, network, settings.select)
    scaled = scaling.scale_day(selected, settings.scale, seed=seed)
    recorded = scaled.filter(pl.col("row") >= 0)
    left_out[scaling.THINNED] = len(selected) - len(recorded)
    count = DayCount(kept=len(recorded), dropped=left_out, starts=coverage.starts_by_quarter(recorded))
    return adjust_day(scaled, settings.adjust, seed=seed), count


def account_for_demand(
    cleaning: pl.DataFrame, counts: Mapping[str, DayCount], settings: TripSettings, time_zone: str | None
) -> tuple[pl.DataFrame, Calendar, list[Check]]:
    """Finish the account of the rows, and list the days.

    `counts` are those of `shape_demand` if the demand `is_shaped`, and otherwise those of `snap_day`.
    """
    kept = sum(count.kept for count in counts.values())
    if is_shaped(settings):
        left_out = Counter[str]()
        for count in counts.values():
            left_out.update(count.dropped)
        steps = {**+left_out, TRIPS_KEPT: kept}
        rows = pl.DataFrame(list(steps.items()), cleaning.schema, orient="row")
        cleaning = pl.concat([cleaning.filter(pl.col("step") != TRIPS_KEPT), rows])
        if not kept:
            reasons = "; ".join(f"{reason}: {trips:,}" for reason, trips in (+left_out).items())
            raise InputError(
                f"No trip is left to study ({reasons}). The trips run from {min(counts)} to {max(counts)}. "
                "Widen trips.select, or raise trips.scale."
            )
    starts = {date: count.starts for date, count in counts.items()}
    calendar, checks = list_days(starts, time_zone)
    return cleaning, calendar, [*checks, *scaling.about_scale(settings.scale, starts.values())]


def with_time_factor(network: StreetGraph, factor: float) -> StreetGraph:
    """Return the streets with every time multiplied by `travel.time_factor`."""
    if factor == 1:
        return network
    times_s = {day_type: (times * factor).round(3) for day_type, times in network.times_s.items()}
    return replace(network, times_s=times_s)


def list_days(starts: Mapping[str, Sequence[int]], time_zone: str | None) -> tuple[Calendar, list[Check]]:
    """Say which dates are partial or lack an hour, from each date's starts by quarter of an hour."""
    starts = {date: quarters for date, quarters in starts.items() if any(quarters)}
    trips_by_date = {date: sum(quarters) for date, quarters in starts.items()}
    calendar = Calendar(trips_by_date, coverage.partial_dates(starts))
    return calendar, [
        *coverage.about_partial_dates(starts),
        *coverage.about_short_days(starts),
        *coverage.about_outages(starts, time_zone),
    ]


def list_days_of(trips: pl.DataFrame) -> tuple[Calendar, list[Check]]:
    """Return the `list_days` of trips in memory. Copies, which have a negative `row`, do not count."""
    recorded = trips.filter(pl.col("row") >= 0)
    time_zone = trips[TIME_ZONE][0] if TIME_ZONE in trips.columns and trips.height else None
    return list_days(coverage.starts_by_date(trips if recorded.is_empty() else recorded), time_zone)


def data_checks(
    of_streets: Sequence[Check], of_trips: Sequence[Check], of_times: Sequence[Check], method: str
) -> list[Check]:
    """Join the steps' checks. Doubts about a map's own times lapse if the `method` replaced those times."""
    return in_order([*still_relevant(of_streets, method), *of_trips, *of_times])


def load_trips(
    files: Sources, network: StreetGraph, settings: TripSettings | None = None, *, seed: int = 0
) -> LoadedTrips:
    """Run the steps that concern the trips alone, in memory."""
    settings = settings or TripSettings()
    records, summary = read_all(files, network, settings, seed=seed)
    days, counts = {}, {}
    for date, records_of_day in split_by_date(records):
        days[date], counts[date] = snap_day(records_of_day, network, settings, seed=seed)
    account = account_for_rows(summary, network, counts)
    trips = recorded = _join_days(list(days.values()))
    if is_shaped(settings):
        for date, day in days.items():
            days[date], counts[date] = shape_demand(day, network, settings, seed=seed)
        trips = _join_days(list(days.values()))
    cleaning, calendar, checks = account_for_demand(account.cleaning, counts, settings, summary.time_zone)
    return LoadedTrips(trips, recorded, summary, cleaning, calendar, account.checks + checks)


def prepare(files: Sequence[Path], map_source: str | Path, config: Config, *, threads: int) -> Prepared:
    """Run all the steps in memory."""
    built = prepare_streets(map_source, config.streets, files, config.trips)
    loaded = load_trips(files, built.network, config.trips, seed=config.seed)
    timed = time_streets(built.network, loaded.recorded, config.travel, seed=config.seed, threads=threads)
    checks = data_checks(built.checks, loaded.checks, timed.checks, timed.method)
    times = TravelTimes(with_time_factor(timed.network, config.travel.time_factor))
    error = cache(
        partial(
            travel_error, timed.network, loaded.recorded, config.travel, seed=config.seed, threads=threads
        )
    )
    return Prepared(loaded.trips, times, loaded.calendar, loaded.cleaning, timed.notes, checks, error)


def _require_shapes_of_zones(summary: ReadingSummary, settings: TripSettings) -> None:
    if summary.location_kind == "zone":
        require_zone_shapes(settings, summary.files)


def _join_days(days: Sequence[pl.DataFrame]) -> pl.DataFrame:
    return days[0] if len(days) == 1 else pl.concat(days).sort(TRIP_ORDER)
