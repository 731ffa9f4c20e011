"""Say what the reader makes of trip files, and what it would drop."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from shareability.checks import Check, in_order
from shareability.errors import InputError
from shareability.streets.network import StreetGraph
from shareability.trips import reasons
from shareability.trips.checks import check_trips
from shareability.trips.clean import TRIPS_KEPT, cleaning_table, require_trips_on_map
from shareability.trips.coverage import about_partial_dates, starts_by_quarter
from shareability.trips.days import split_into_days
from shareability.trips.read.scan import Sources
from shareability.trips.read.summary import ReadingSummary
from shareability.trips.settings import TripSettings
from shareability.trips.snap import require_zone_shapes, snap_trips

_LOCATIONS = {"gps": "coordinates", "node": "node IDs", "zone": "zone IDs"}


@dataclass(frozen=True)
class Inspection:
    """How trip files were read. It prints as the text of `shareability inspect`."""

    summary: ReadingSummary
    cleaning: dict[str, int]
    starts: list[str]
    """The first and the last pickup, if there are any."""
    remarks: list[str]
    """What could not be counted, and what would stop a study."""
    checks: list[Check]

    def as_dict(self) -> dict[str, Any]:
        """For JSON, without the checks."""
        found = self.summary.model_dump(
            exclude={"checks", "some_ends", "repeated_points", "zone_boxes", "dropped"}
        )
        first, last = self.starts or (None, None)
        counts = {"trips": self.cleaning[TRIPS_KEPT], "cleaning": self.cleaning}
        return found | counts | {"first_start": first, "last_start": last, "remarks": self.remarks}

    def __str__(self) -> str:
        lines = [*_formats(self.summary), *_contents(self.summary, self.starts), "", "Rows"]
        lines += [f"  {rows:>11,}  {step}" for step, rows in self.cleaning.items()]
        if notes := [*in_order(self.checks), *self.remarks]:
            lines += ["", "Notes", *(f"  - {note}" for note in notes)]
        # File and column names must not be able to steer the terminal.
        return "\n".join("".join(c if c.isprintable() else repr(c)[1:-1] for c in line) for line in lines)


def inspect_trips(
    paths: Sources,
    settings: TripSettings | None = None,
    network: StreetGraph | None = None,
    *,
    seed: int = 0,
) -> Inspection:
    """Read the trips as a study would, holding one day at a time."""
    settings, remarks = settings or TripSettings(), []
    with tempfile.TemporaryDirectory() as folder:
        summary = split_into_days(paths, folder, settings, network=network, seed=seed)
        try:
            if summary.location_kind == "zone":
                require_zone_shapes(settings, summary.files)
        except InputError as lack:
            remarks.append(str(lack))
            network = None
        dropped, span, starts = [], [], {}
        for day in summary.days:
            trips = pl.read_parquet(Path(folder, f"{day}.parquet"))
            span += [str(trips["start"].min()), str(trips["start"].max())]
            if network is None:
                dropped.append(
                    {reasons.TOO_SHORT: int((trips["duration_s"] < settings.min_duration_s).sum())}
                )
            else:
                trips, lost = snap_trips(trips, network, settings, seed=seed)
                dropped.append(lost)
            starts[day] = starts_by_quarter(trips)
    kept = sum(summary.days.values()) - sum(sum(each.values()) for each in dropped)
    if network is None:
        remarks.append(
            "Without a network, the trips that are off the map or end where they start are not counted."
        )
    else:
        try:
            require_trips_on_map(summary, network, kept, dropped)
        except InputError as failure:
            remarks.append(str(failure))
    checks = [*check_trips(summary, network, dropped), *about_partial_dates(starts)]
    return Inspection(
        summary, dict(cleaning_table(summary, dropped, kept).rows()), span[:1] + span[-1:], remarks, checks
    )


def _formats(summary: ReadingSummary) -> Iterator[str]:
    for each in summary.formats:
        yield each.files
        yield f"  {'format':<14}{each.description}"
        yield f"  {'layout':<14}{each.layout or 'none of the known ones; read by general rules'}"
        yield from (f"  {role:<14}{column}" for role, column in each.columns.items())
        yield ""


def _contents(summary: ReadingSummary, starts: list[str]) -> Iterator[str]:
    yield "Trips"
    if starts:
        days = len(summary.days)
        yield f"  {'pickups':<14}{starts[0]} to {starts[-1]}, on {days:,} day{'s' * (days > 1)}"
        yield f"  {'locations':<14}{_LOCATIONS[summary.location_kind]}"
        lengths = "given" if summary.has_dropoff_times else "none, so travel times cannot be estimated"
        yield f"  {'durations':<14}{lengths}"
    yield f"  {'time zone':<14}{summary.time_zone or 'not known'}"
    if summary.area:
        west, south, east, north = summary.area
        yield f"  {'extent':<14}latitude {south:.4f} to {north:.4f}, longitude {west:.4f} to {east:.4f}"
