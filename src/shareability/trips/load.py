"""Read, clean and snap trips in memory, for one command or a notebook."""

from dataclasses import dataclass

import polars as pl

from shareability.checks import Check
from shareability.streets.network import StreetGraph
from shareability.trips.adjust import adjust_day
from shareability.trips.checks import check_trips
from shareability.trips.clean import cleaning_table, require_trips_on_map
from shareability.trips.coverage import about_partial_dates, starts_by_date
from shareability.trips.frame import TRIP_ORDER
from shareability.trips.read.reader import read_records
from shareability.trips.read.scan import Sources
from shareability.trips.read.summary import ReadingSummary
from shareability.trips.settings import AdjustSettings, TripSettings
from shareability.trips.snap import require_zone_shapes, snap_trips


@dataclass(frozen=True)
class LoadedTrips:
    """Trips, and the account of how they came from the files."""

    trips: pl.DataFrame
    """In `TRIP_SCHEMA`, sorted by `TRIP_ORDER`."""
    summary: ReadingSummary
    cleaning: pl.DataFrame
    """`step` and `rows`: read, dropped for each reason, and kept."""
    checks: list[Check]


def load_trips(
    paths: Sources, network: StreetGraph, settings: TripSettings | None = None, *, seed: int = 0
) -> LoadedTrips:
    """Read trip files of any layout, or a frame, and put the trips on `network`, as the workflow does."""
    settings = settings or TripSettings()
    records, summary = read_records(paths, settings, network=network, seed=seed)
    if summary.location_kind == "zone":
        require_zone_shapes(settings, summary.files)
    trips, dropped = snap_trips(records, network, settings, seed=seed)
    require_trips_on_map(summary, network, trips.height, [dropped])
    cleaning = cleaning_table(summary, [dropped], trips.height)
    # Only a study's figures per day lose these dates, so here they are no cause for a warning.
    partial = [Check.note(check.id, check.message) for check in about_partial_dates(starts_by_date(trips))]
    checks = [*check_trips(summary, network, [dropped]), *partial]
    if settings.adjust != AdjustSettings():
        days = trips.group_by(pl.col("start").dt.date().alias("day"), maintain_order=True)
        trips = pl.concat(adjust_day(day, settings.adjust, seed=seed) for _, day in days).sort(TRIP_ORDER)
    return LoadedTrips(trips, summary, cleaning, checks)
