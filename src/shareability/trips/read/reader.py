"""The one reader of trips, behind the workflow, the commands and Python."""

import datetime
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
import polars as pl

from shareability.checks import Check
from shareability.errors import InputError
from shareability.files.finding import name_files
from shareability.streets.network import StreetGraph
from shareability.trips import reasons
from shareability.trips.frame import TIME_ZONE
from shareability.trips.read import checks, time_checks
from shareability.trips.read.clock import localise, time_zone_at
from shareability.trips.read.context import ReadContext
from shareability.trips.read.date_order import ORDER_NAMES, DateOrders
from shareability.trips.read.places import Places
from shareability.trips.read.records import as_records, join_records, usable_rows
from shareability.trips.read.rounding import INTERVAL_S, Grid, find_grid, spread_starts
from shareability.trips.read.scan import RowBatch, Scan, Sources
from shareability.trips.read.selection import Selection
from shareability.trips.read.summary import FileFormat, ReadingSummary
from shareability.trips.read.tally import Tally, repeated_points, robust_box
from shareability.trips.read.times import open_dates
from shareability.trips.read.timing import parse_times, settle_durations, written_dates
from shareability.trips.read.traces import Traces
from shareability.trips.settings import TraceSettings, TripSettings

Item = TypeVar("Item")
_SOME_ENDS = 1000


def day_name(day: int) -> str:
    """A day counted from 1970, written like 2015-12-01."""
    return (datetime.date(1970, 1, 1) + datetime.timedelta(days=day)).isoformat()


def read_records(
    sources: Sources, settings: TripSettings, *, network: StreetGraph | None = None, seed: int = 0
) -> tuple[pl.DataFrame, ReadingSummary]:
    """Read all the files into memory, as one frame of `RECORD_SCHEMA`."""
    reader = TripReader(sources, settings, network=network)
    batches = list(reader.records())
    summary = reader.summary()
    records = spread_starts(join_records(batches), seed)
    if reasons.STRAY_DATE in summary.dropped:
        days = [datetime.date.fromisoformat(day) for day in summary.days]
        records = records.filter(pl.col("start").dt.date().is_in(days))
    return records, summary


class TripReader:
    """Reads the files once: exhaust `records`, then ask for the `summary`.

    A `network` only says where the city is.
    """

    def __init__(
        self, sources: Sources, settings: TripSettings, *, network: StreetGraph | None = None
    ) -> None:
        self._settings = settings
        self._around = ReadContext(settings, network)
        self._scan = Scan(sources, self._around)
        self._date_orders = DateOrders(settings.date_order, self._open_dates_of_all_files)
        self._places, self._selection = Places(self._around), Selection(settings)
        self._time_zone, self._is_zone_settled = settings.time_zone, settings.time_zone is not None
        self._spread_s: int | None = None
        self._dropped = Counter[str]()
        self._tally = Tally()
        self._about_traces: list[Check] = []

    def records(self) -> Iterator[pl.DataFrame]:
        """Yield batches of `RECORD_SCHEMA`. They include stray dates, which show only at the end."""
        with tempfile.TemporaryDirectory(prefix="shareability-traces-") as folder:
            traces = Traces(self._settings.traces, Path(folder), self._dropped)
            try:
                for batch in one_ahead(self._scan.batches()):
                    if (rows := self._parse(batch)).is_empty():
                        continue
                    if batch.layout.is_trace:
                        traces.add(rows, batch.columns["occupied"])
                    else:
                        yield self._finish(
                            settle_durations(rows, by_duration=batch.layout.timing.by_duration)
                        )
                yield from (self._finish(trips) for trips in traces.trips() if trips.height)
            except OSError as error:
                raise InputError(
                    f"{folder}: cannot hold the traces' points ({error.strerror or error}). Free some "
                    "space, or set TMPDIR to another disk."
                ) from error
            self._about_traces = list(traces.checks())
        if self._dropped[reasons.OTHER_FLEET] == self._scan.rows:
            raise InputError(
                f"{self._scan.name}: no trip is of the fleet {self._settings.fleet!r}. "
                f"Set trips.fleet to one of {sorted(self._selection.fleets)[:5]}, or leave it out."
            )

    def summary(self) -> ReadingSummary:
        """The account of all rows."""
        days, stray = self._tally.rows_by_day()
        dropped = reasons.in_order({**self._dropped, reasons.STRAY_DATE: sum(stray.values())})
        counts, lat, lon = self._tally.counts, self._tally.sampled("lat"), self._tally.sampled("lon")
        stride = len(lat) // _SOME_ENDS + 1
        # Where nearly all ends have zones, the coordinates of the rest say little.
        centres = repeated_points(lat, lon) if 5 * len(lat) >= self._tally.sample.height else []
        return ReadingSummary(
            files=self._scan.name,
            formats=[
                FileFormat(
                    files=name_files(names), description=description, layout=layout, columns=dict(columns)
                )
                for (description, layout, columns), names in self._scan.formats.items()
            ],
            rows_read=self._scan.rows,
            dropped=dropped,
            days={day_name(day): rows for day, rows in days.items()},
            time_zone=self._time_zone,
            has_vehicles=counts["vehicle"] > 0,
            has_passengers=counts["passengers"] > 0,
            has_dropoff_times=counts["duration_s"] > 0,
            location_kind="zone" if counts["by_zone"] else "gps" if counts["pickup_lat"] else "node",
            checks=[*self._about_files(), *self._about_trips(dropped, are_centres=bool(centres))],
            area=self._area(),
            has_dates=all(layout.timing.dated_by for layout in self._scan.layouts.values()),
            spread_s=self._spread_s,
            some_ends=list(zip(lat[::stride].round(6), lon[::stride].round(6), strict=True)),
            repeated_points=centres,
            zone_boxes=zones.boxes(self._tally.sampled("zone")) if (zones := self._around.zones) else [],
        )

    def _parse(self, batch: RowBatch) -> pl.DataFrame:
        times = parse_times(batch, self._settings, partial(self._date_orders.choose, batch.name))
        rows = usable_rows(
            batch, times, self._places.parse(batch), self._selection.faults(batch), self._dropped
        )
        if rows.is_empty():
            return rows
        reason = reasons.BAD_POINT if batch.layout.is_trace else reasons.SKIPPED_HOUR
        return reasons.drop_rows(
            self._localise(batch.name, rows), {reason: pl.col("start_s").is_null()}, self._dropped
        )

    def _finish(self, trips: pl.DataFrame) -> pl.DataFrame:
        if (wanted := self._settings.spread_starts) is not False:
            grid = find_grid(trips["wall"])
            if step_s := ((grid.step_s if grid else self._spread_s) if wanted is True else wanted):
                interval_s = pl.when(pl.col("wall") % step_s == 0).then(pl.lit(step_s, pl.Int32))
                trips = trips.with_columns(interval_s.alias(INTERVAL_S))
                self._spread_s = max(step_s, self._spread_s or 0)
        self._tally.add(trips)
        if self._time_zone:
            trips = trips.with_columns(pl.lit(self._time_zone, pl.Categorical).alias(TIME_ZONE))
        return as_records(trips)

    def _localise(self, name: str, rows: pl.DataFrame) -> pl.DataFrame:
        # A zone that came late would put earlier rows on another clock.
        if not self._is_zone_settled:
            self._time_zone, self._is_zone_settled = self._find_time_zone(rows), True
        if self._time_zone is None and any(
            rows[c].any() for c in ("start_utc", "end_utc") if c in rows.columns
        ):
            raise InputError(
                f"{name}: its times are Unix times or carry an offset, and {_why_no_zone(rows)}. "
                "Set trips.time_zone to the city's, such as Europe/Lisbon."
            )
        try:
            return localise(rows, self._time_zone)
        except pl.exceptions.ComputeError as error:
            raise InputError(
                f"{name}: its times cannot be converted to {self._time_zone}. Set trips.time_zone to another "
                "name for the city's time zone."
            ) from error

    def _find_time_zone(self, rows: pl.DataFrame) -> str | None:
        places = []
        if "pickup_lat" in rows.columns:
            places.append((rows["pickup_lat"].drop_nulls(), rows["pickup_lon"].drop_nulls()))
        if "pickup_zone" in rows.columns and self._around.zones:
            places.append(self._around.zones.corners(rows["pickup_zone"].drop_nulls().head(10_000)))
        middles = [(float(np.median(lat)), float(np.median(lon))) for lat, lon in places if len(lat)]
        zones = (time_zone_at(*middle) for middle in (*middles, self._around.middle) if middle)
        return next(filter(None, zones), None)

    def _area(self) -> tuple[float, float, float, float] | None:
        lat, lon, zone = (self._tally.sampled(what) for what in ("lat", "lon", "zone"))
        if len(zone) and self._around.zones:
            zone_lat, zone_lon = self._around.zones.corners(zone)
            lat, lon = pl.concat([lat, zone_lat]), pl.concat([lon, zone_lon])
        return robust_box(lat, lon)

    def _open_dates_of_all_files(self) -> Iterator[pl.DataFrame]:
        for batch in self._scan.again().batches():
            yield from map(open_dates, written_dates(batch))

    def _about_files(self) -> Iterator[Check]:
        yield from checks.about_files(self._scan)
        yield from (*self._places.checks(), *self._selection.checks(), *self._about_traces)
        if (example := self._date_orders.short_year_example) and (order := self._date_orders.settled):
            message = (
                f"Dates like {example!r} were read {ORDER_NAMES[order]}. If wrongly, set trips.date_order."
            )
            yield Check.warning("guessed-dates", message)

    def _about_trips(self, dropped: dict[str, int], *, are_centres: bool) -> Iterator[Check]:
        if (sample := self._tally.sample).is_empty():
            return
        grid, layouts = find_grid(sample["wall"]), self._scan.layouts
        unspread = sample.filter(pl.col("wall") % self._spread_s != 0) if self._spread_s else sample
        yield from time_checks.about_rounding(find_grid(unspread["wall"]), self._spread_s)
        yield from time_checks.about_clock_changes(self._tally.counts["in_doubt"], dropped, self._time_zone)
        yield from time_checks.about_conversion(sample, self._time_zone, layouts)
        yield from time_checks.about_twelve_hours(sample)
        yield from time_checks.about_durations(sample, Grid(self._spread_s, 1) if self._spread_s else grid)
        yield from time_checks.about_missing_dates(sample, layouts)
        yield from checks.about_places(self._tally)
        if not (grid and (are_centres or not self._tally.counts["pickup_lat"])):
            yield from checks.about_repeats(self._tally)
        yield from self._about_unused_settings()

    def _about_unused_settings(self) -> Iterator[Check]:
        settings, network, layouts = self._settings, self._around.network, self._scan.layouts.values()
        roles = {role for layout in layouts for role in layout.positions}
        for key, role in (
            ("fleet", "fleet"),
            ("modes", "mode"),
            ("completed", "status"),
            ("zones", "pickup_zone"),
        ):
            if getattr(settings, key) and role not in roles:
                why = f"no column was found for it. Name one in trips.columns.{role}, or leave it out."
                yield checks.unused_setting(key, why)
        if settings.zones and "pickup_zone" in roles and not self._tally.counts["by_zone"]:
            why = "every trip has coordinates. To use the zones, name them in trips.columns.pickup_zone."
            yield checks.unused_setting("zones", why)
        if settings.crs and not self._places.used_set_crs and not (network and network.crs == settings.crs):
            why = "the trips are in degrees, name their own system or have no coordinates. Leave it out."
            yield checks.unused_setting("crs", why)
        if settings.traces != TraceSettings() and "occupied" not in roles:
            yield checks.unused_setting(
                "traces", "the rows are trips, and no points of a trace. Leave it out."
            )
        if settings.spread_starts and not self._spread_s:
            yield checks.unused_setting("spread_starts", "the starts are not rounded.", harmless=True)
        if settings.date_order and not self._date_orders.was_asked:
            yield checks.unused_setting("date_order", "every date shows its own order.", harmless=True)


def one_ahead(items: Iterator[Item]) -> Iterator[Item]:
    """Make the next item while this one is used, as no single stage of reading keeps two cores busy."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, items, None)
        while (item := coming.result()) is not None:
            coming = pool.submit(next, items, None)
            yield item


def _why_no_zone(rows: pl.DataFrame) -> str:
    if "pickup_lat" in rows.columns:
        return "its coordinates are at sea or in Antarctica, as if latitude and longitude were swapped"
    return "it has no coordinates to tell the local time from"
