"""Say how trip files are read, and what a study would drop. It runs the preparation's first steps."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from shareability.checks import Check, in_order
from shareability.common.wording import count
from shareability.errors import InputError
from shareability.pipeline.preparation import DayCount, account_for_rows, list_days, reading_seed, snap_day
from shareability.streets.network import StreetGraph
from shareability.trips import reasons
from shareability.trips.clean import TRIPS_KEPT, find_refunds, require_trips_on_map
from shareability.trips.coverage import starts_by_quarter
from shareability.trips.days import split_into_days
from shareability.trips.loss import Loss
from shareability.trips.read.scan import Sources
from shareability.trips.read.summary import FileFormat, ReadingSummary
from shareability.trips.settings import TripSettings
from shareability.trips.snap import require_zone_shapes

_LOCATIONS = {"gps": "coordinates", "node": "node IDs", "zone": "zone IDs"}
_INTERNAL_FIELDS = {"checks", "some_ends", "repeated_points", "zone_boxes", "dropped", "negative_fares"}


@dataclass(frozen=True)
class Inspection:
    """How trip files were read. It prints as the text of `shareability inspect`."""

    summary: ReadingSummary
    cleaning: dict[str, int]
    loss: Loss
    starts: list[str]
    """The first and the last pickup, if there are any."""
    remarks: list[str]
    """What could not be counted, and what would stop a study."""
    checks: list[Check]

    def as_dict(self) -> dict[str, Any]:
        """Return everything but the checks, for JSON."""
        first, last = self.starts or (None, None)
        return {
            **self.summary.model_dump(exclude=_INTERNAL_FIELDS),
            "trips": self.cleaning[TRIPS_KEPT],
            "cleaning": self.cleaning,
            **self.loss.as_notes(),
            "first_start": first,
            "last_start": last,
            "remarks": self.remarks,
        }

    def __str__(self) -> str:
        lines = [line for each in self.summary.formats for line in _describe_format(each)]
        lines += [*_describe_trips(self.summary, self.starts), "", "Rows"]
        lines += [f"  {rows:>11,}  {step}" for step, rows in self.cleaning.items()]
        if notes := [*in_order(self.checks), *self.remarks]:
            lines += ["", "Notes", *(f"  - {note}" for note in notes)]
        # File and column names must not be able to steer the terminal.
        return "\n".join("".join(c if c.isprintable() else repr(c)[1:-1] for c in line) for line in lines)


def inspect_trips(
    paths: Sources, settings: TripSettings | None = None, network: StreetGraph | None = None, *, seed: int = 0
) -> Inspection:
    """Read the trips as a study would, holding one day at a time. What would stop a study is a remark."""
    settings = settings or TripSettings()
    remarks, starts, counts = [], [], {}
    with tempfile.TemporaryDirectory() as folder:
        summary = split_into_days(paths, folder, settings, network=network, seed=reading_seed(settings, seed))
        try:
            if summary.location_kind == "zone":
                require_zone_shapes(settings, summary.files)
        except InputError as lack:
            remarks.append(str(lack))
            network = None
        for date in summary.days:
            records = pl.read_parquet(Path(folder, f"{date}.parquet"))
            starts += [str(records["start"].min()), str(records["start"].max())]
            if network is None:
                counts[date] = _count_without_map(records, settings)
            else:
                _, counts[date] = snap_day(records, network, settings, seed=seed)

    account = account_for_rows(summary, network, counts, needs_trips=False)
    if network is None:
        remarks.append(
            "Without a network, the trips that are off the map or end where they start are not counted."
        )
    else:
        try:
            require_trips_on_map(
                summary, network, account.loss.kept, [day.dropped for day in counts.values()]
            )
        except InputError as failure:
            remarks.append(str(failure))
    _, about_days = list_days({date: day.starts for date, day in counts.items()}, summary.time_zone)
    cleaning = dict(account.cleaning.rows())
    return Inspection(
        summary, cleaning, account.loss, starts[:1] + starts[-1:], remarks, account.checks + about_days
    )


def _count_without_map(records: pl.DataFrame, settings: TripSettings) -> DayCount:
    dropped = Counter[str]()
    faults = {
        reasons.REFUND: pl.lit(find_refunds(records)),
        reasons.TOO_SHORT: pl.col("duration_s") < settings.min_duration_s,
    }
    kept = reasons.drop_rows(records, faults, dropped)
    return DayCount(kept=kept.height, dropped=dropped, starts=starts_by_quarter(kept))


def _describe_format(file_format: FileFormat) -> Iterator[str]:
    yield file_format.files
    yield f"  {'format':<14}{file_format.description}"
    yield f"  {'layout':<14}{file_format.layout or 'none of the known ones; read by general rules'}"
    rows = [("column", "role", "unit", "example")]
    for column in file_format.reading:
        name = f"{column.position} {column.name[:40]}".rstrip()
        rows.append((name, column.role or "not used", column.unit or "", column.example))
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    yield ""
    for row in rows:
        yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()
    if file_format.columns.get("vehicle") == "the file's name":
        yield "  The file's name is the vehicle."
    yield ""


def _describe_trips(summary: ReadingSummary, starts: list[str]) -> Iterator[str]:
    yield "Trips"
    if starts:
        yield f"  {'pickups':<14}{starts[0]} to {starts[-1]}, on {count(len(summary.days), 'day')}"
        yield f"  {'locations':<14}{_LOCATIONS[summary.location_kind]}"
        durations = "given" if summary.has_dropoff_times else "none, so travel times cannot be estimated"
        yield f"  {'durations':<14}{durations}"
    yield f"  {'time zone':<14}{summary.time_zone or 'not known'}"
    if summary.area:
        west, south, east, north = summary.area
        yield f"  {'extent':<14}latitude {south:.4f} to {north:.4f}, longitude {west:.4f} to {east:.4f}"
