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
from shareability.streets.network import StreetGraph
from shareability.trips import reasons
from shareability.trips.ends import locate_ends
from shareability.trips.frame import TIME_ZONE
from shareability.trips.read import checks, plausibility, time_checks
from shareability.trips.read.clock import localise, time_zone_at
from shareability.trips.read.context import ReadContext
from shareability.trips.read.counts import TripCounts
from shareability.trips.read.date_order import ORDER_NAMES, DateOrders
from shareability.trips.read.describing import describe_format
from shareability.trips.read.detect.unused import WatchedColumns
from shareability.trips.read.places import Places
from shareability.trips.read.records import as_records, clear_misleading_values, join_records, usable_rows
from shareability.trips.read.rounding import INTERVAL_S, Grid, find_grid, spread_starts
from shareability.trips.read.scan import RowBatch, Scan, Sources
from shareability.trips.read.selection import Selection
from shareability.trips.read.summary import ReadingSummary
from shareability.trips.read.tally import Tally, repeated_points, robust_box
from shareability.trips.read.times import open_dates
from shareability.trips.read.timing import parse_times, settle_durations, written_dates
from shareability.trips.read.traces import Traces
from shareability.trips.settings import TraceSettings, TripSettings

Item = TypeVar("Item")
_SOME_ENDS = 1000


def day_name(day: int) -> str:
    """Write a day that is counted from 1970 like 2015-12-01."""
    return (datetime.date(1970, 1, 1) + datetime.timedelta(days=day)).isoformat()


def read_records(
    sources: Sources, settings: TripSettings, *, network: StreetGraph | None = None, seed: int = 0
) -> tuple[pl.DataFrame, ReadingSummary]:
    """Read all the files into memory, as one frame of `RECORD_SCHEMA`."""
    reader = TripReader(sources, settings, network=network, seed=seed)
    batches = list(reader.records())
    summary = reader.summary()
    records = spread_starts(join_records(batches), seed)
    if reasons.STRAY_DATE in summary.dropped:
        days = [datetime.date.fromisoformat(day) for day in summary.days]
        records = records.filter(pl.col("start").dt.date().is_in(days))
    return records, summary


class TripReader:
    """Reads the files once. Exhaust `records` first, and then ask for the `summary`.

    The `network` only shows where the city is. The `seed` rounds counts of trips that are fractions.
    """

    def __init__(
        self, sources: Sources, settings: TripSettings, *, network: StreetGraph | None = None, seed: int = 0
    ) -> None:
        self._settings = settings
        self._context = ReadContext(settings, network)
        self._scan = Scan(sources, self._context)
        self._counts = TripCounts(settings, seed)
        self._date_orders = DateOrders(settings.date_order, self._open_dates_of_all_files)
        self._places = Places(self._context)
        self._selection = Selection(settings)
        self._watched = WatchedColumns()
        self._tally = Tally()
        self._time_zone = settings.time_zone
        self._is_zone_settled = settings.time_zone is not None
        self._spread_s: int | None = None
        self._dropped = Counter[str]()
        self._cleared = Counter[str]()
        self._about_traces: list[Check] = []

    def records(self) -> Iterator[pl.DataFrame]:
        """Yield batches of `RECORD_SCHEMA`.

        They still include stray dates, which show only at the end, and their starts are not yet spread.
        """
        with tempfile.TemporaryDirectory(prefix="shareability-traces-") as folder:
            traces = Traces(self._settings.traces, Path(folder), self._dropped)
            try:
                for batch in self._batches():
                    rows = self._parse(batch)
                    if rows.is_empty():
                        continue
                    if batch.layout.is_trace:
                        traces.add(rows, batch.column_of("occupied"))
                    else:
                        yield self._finish(self._as_trips(rows, batch))
                yield from (self._finish(trips) for trips in traces.trips() if trips.height)
            except OSError as error:
                raise InputError(
                    f"{folder}: cannot hold the traces' points ({error.strerror or error}). Free some "
                    "space, or set TMPDIR to another disk."
                ) from error
            self._about_traces = list(traces.checks())
        self._require_chosen_rows()

    def summary(self) -> ReadingSummary:
        """Return the account of all rows."""
        days, stray = self._tally.rows_by_day()
        dropped = reasons.in_order({**self._dropped, reasons.STRAY_DATE: sum(stray.values())})
        counts, zones = self._tally.counts, self._context.zones
        lat, lon = self._tally.sampled("lat"), self._tally.sampled("lon")
        stride = len(lat) // _SOME_ENDS + 1
        # Where nearly all ends have zones, the coordinates of the rest say little.
        centres = repeated_points(lat, lon) if 5 * len(lat) >= self._tally.sample.height else []
        settled = {
            "date_order": self._date_orders.settled,
            "time_zone": self._time_zone,
            **self._places.assumed,
        }
        return ReadingSummary(
            files=self._scan.name,
            formats=[describe_format(each, self._settings, settled) for each in self._scan.formats],
            rows_read=self._rows_read,
            dropped=dropped,
            days={day_name(day): rows for day, rows in days.items()},
            time_zone=self._time_zone,
            has_vehicles=counts["vehicle"] > 0,
            has_passengers=counts["passengers"] > 0,
            has_dropoff_times=counts["duration_s"] > 0,
            location_kind="zone" if counts["by_zone"] else "gps" if counts["pickup_lat"] else "node",
            checks=[*self._about_files(len(days)), *self._about_trips(dropped, are_centres=bool(centres))],
            area=self._area(),
            has_dates=all(layout.timing.dated_by for layout in self._scan.layouts.values()),
            spread_s=self._spread_s,
            some_ends=list(zip(lat[::stride].round(6), lon[::stride].round(6), strict=True)),
            repeated_points=centres,
            zone_boxes=zones.boxes(self._tally.sampled("zone")) if zones else [],
            negative_fares=counts["negative_fare"],
        )

    @property
    def has_starts_to_spread(self) -> bool:
        """Whether any of the `records` must still go through `spread_starts`."""
        return self._spread_s is not None or self._counts.were_read

    @property
    def _rows_read(self) -> int:
        return self._scan.rows + self._counts.added_rows

    def _batches(self) -> Iterator[RowBatch]:
        for batch in one_ahead(self._scan.batches()):
            yield from self._counts.expand(batch)

    def _parse(self, batch: RowBatch) -> pl.DataFrame:
        date_order = partial(self._date_orders.choose, batch.name, batch.layout.publisher.date_order)
        times = parse_times(batch, self._settings, date_order)
        places = self._places.parse(batch)
        rows = usable_rows(batch, times, places, self._selection.faults(batch), self._dropped)
        if rows.is_empty():
            return rows
        self._watched.add(batch.table, batch.layout, batch.cells, kept=rows["row"])
        reason = reasons.BAD_POINT if batch.layout.is_trace else reasons.SKIPPED_HOUR
        rows = self._localise(batch.name, rows)
        return reasons.drop_rows(rows, {reason: pl.col("start_s").is_null()}, self._dropped)

    def _as_trips(self, rows: pl.DataFrame, batch: RowBatch) -> pl.DataFrame:
        trips = settle_durations(rows, by_duration=batch.layout.timing.by_duration)
        if "count" in batch.layout.positions:
            trips = self._counts.with_intervals(trips, batch)
        return clear_misleading_values(trips, self._cleared)

    def _finish(self, trips: pl.DataFrame) -> pl.DataFrame:
        if INTERVAL_S not in trips.columns and (step_s := self._step_to_spread_over(trips)):
            interval_s = pl.when(pl.col("wall") % step_s == 0).then(pl.lit(step_s, pl.Int32))
            trips = trips.with_columns(interval_s.alias(INTERVAL_S))
            self._spread_s = max(step_s, self._spread_s or 0)
        self._tally.add(trips)
        if self._time_zone:
            trips = trips.with_columns(pl.lit(self._time_zone, pl.Categorical).alias(TIME_ZONE))
        return as_records(trips)

    def _step_to_spread_over(self, trips: pl.DataFrame) -> int | None:
        wanted = self._settings.spread_starts
        if wanted is not True:
            return wanted or None
        grid = find_grid(trips["wall"])
        return grid.step_s if grid else self._spread_s

    def _localise(self, name: str, rows: pl.DataFrame) -> pl.DataFrame:
        # The first rows settle the zone, because a later one would put them on another clock than the rest.
        if not self._is_zone_settled:
            self._time_zone = self._find_time_zone(rows)
            self._is_zone_settled = True
        has_utc = any(rows[column].any() for column in rows.columns if column.endswith("_utc"))
        if has_utc and self._time_zone is None:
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
        """Return the time zone of the coordinates, or else of the zones, or else of the map."""
        places = []
        if "pickup_lat" in rows.columns:
            places.append((rows["pickup_lat"].drop_nulls(), rows["pickup_lon"].drop_nulls()))
        if "pickup_zone" in rows.columns and self._context.zones:
            places.append(self._context.zones.corners(rows["pickup_zone"].drop_nulls().head(10_000)))
        middles = [(float(np.median(lat)), float(np.median(lon))) for lat, lon in places if len(lat)]
        zones = (time_zone_at(*middle) for middle in (*middles, self._context.middle) if middle)
        return next(filter(None, zones), None)

    def _area(self) -> tuple[float, float, float, float] | None:
        lat, lon, zone = (self._tally.sampled(what) for what in ("lat", "lon", "zone"))
        if len(zone) and self._context.zones:
            zone_lat, zone_lon = self._context.zones.corners(zone)
            lat, lon = pl.concat([lat, zone_lat]), pl.concat([lon, zone_lon])
        return robust_box(lat, lon)

    def _open_dates_of_all_files(self) -> Iterator[pl.DataFrame]:
        for batch in self._scan.again().batches():
            yield from map(open_dates, written_dates(batch))

    def _require_chosen_rows(self) -> None:
        if self._dropped[reasons.FILTERED] == self._rows_read:
            raise InputError(
                f"{self._scan.name}: trips.keep and trips.drop leave no row. "
                f"{self._selection.describe_filters()} Correct the values."
            )
        if self._dropped[reasons.OTHER_FLEET] == self._rows_read:
            raise InputError(
                f"{self._scan.name}: no trip is of the fleet {self._settings.fleet!r}. "
                f"Set trips.fleet to one of {sorted(self._selection.fleets)[:5]}, or leave it out."
            )

    def _about_files(self, days: int) -> Iterator[Check]:
        yield from checks.about_files(self._scan)
        yield from checks.about_requests(self._scan, self._settings)
        yield from self._watched.checks(self._settings, self._time_zone, days)
        yield from self._places.checks()
        yield from self._selection.checks()
        yield from self._counts.checks()
        yield from self._about_traces
        if (example := self._date_orders.short_year_example) and (order := self._date_orders.settled):
            message = (
                f"Dates like {example!r} were read {ORDER_NAMES[order]}. If wrongly, set trips.date_order."
            )
            yield Check.warning("guessed-dates", message)

    def _about_trips(self, dropped: dict[str, int], *, are_centres: bool) -> Iterator[Check]:
        tally, sample, layouts = self._tally, self._tally.sample, self._scan.layouts
        if sample.is_empty():
            return
        grid = find_grid(sample["wall"])
        unspread = sample.filter(pl.col(INTERVAL_S).is_null()) if INTERVAL_S in sample.columns else sample
        yield from time_checks.about_rounding(find_grid(unspread["wall"]), self._spread_s)
        yield from time_checks.about_clock_changes(tally.counts["in_doubt"], dropped, self._time_zone)
        yield from time_checks.about_conversion(sample, self._time_zone, layouts)
        yield from time_checks.about_twelve_hours(sample)
        if not any(layout.publisher.name for layout in layouts.values()):
            yield from time_checks.about_daily_rhythm(sample)
        yield from time_checks.about_durations(sample, Grid(self._spread_s, 1) if self._spread_s else grid)
        yield from time_checks.about_missing_dates(layouts)
        yield from time_checks.about_time_unit(sample, layouts)
        yield from checks.about_places(tally)
        yield from checks.about_cleared_values(self._cleared, tally.counts["row"])

        ends = locate_ends(sample, self._context.network, self._context.zones)
        yield from plausibility.about_speeds(
            ends.straight_km(), sample["duration_s"].cast(pl.Float64).to_numpy()
        )
        yield from plausibility.about_passengers(sample)
        # Counted trips, and trips with rough times and places, repeat and overlap by their nature.
        is_rough = grid is not None and (are_centres or not tally.counts["pickup_lat"])
        if not (is_rough or self._counts.were_read):
            yield from checks.about_repeats(tally)
        if not (self._counts.were_read or (grid and grid.step_s > 60)):
            are_known_pooled = self._cleared["pooled"] > 0
            yield from plausibility.about_vehicles(
                tally.first_trips_of_vehicles, are_known_pooled=are_known_pooled
            )
        yield from self._about_unused_settings()

    def _about_unused_settings(self) -> Iterator[Check]:
        settings, network, layouts = self._settings, self._context.network, self._scan.layouts.values()
        roles = {role for layout in layouts for role in layout.positions}
        needed_roles = {"fleet": "fleet", "modes": "mode", "completed": "status", "zones": "pickup_zone"}
        for key, role in needed_roles.items():
            if getattr(settings, key) and role not in roles:
                why = f"no column was found for it. Name one in trips.columns.{role}, or leave it out."
                yield checks.unused_setting(key, why)
        if settings.zones and "pickup_zone" in roles and not self._tally.counts["by_zone"]:
            why = "every trip has coordinates. To use the zones, set trips.prefer_zones to true."
            yield checks.unused_setting("zones", why)
        if settings.crs and not self._places.used_set_crs and not (network and network.crs == settings.crs):
            why = "the trips are in degrees, name their own system or have no coordinates. Leave it out."
            yield checks.unused_setting("crs", why)
        if settings.coordinate_scale and not self._places.used_set_scale:
            yield checks.unused_setting("coordinate_scale", "the trips have no coordinates. Leave it out.")
        if settings.traces != TraceSettings() and "occupied" not in roles:
            yield checks.unused_setting(
                "traces", "the rows are trips, and not points of a trace. Leave it out."
            )
        if settings.date and not any(layout.timing.dated_by == "setting" for layout in layouts):
            yield checks.unused_setting("date", "the times have their own dates. Leave it out.")
        if settings.time_unit and not any(
            set(layout.timing.kinds.values()) - {"clock"} for layout in layouts
        ):
            yield checks.unused_setting("time_unit", "no time is a plain number. Leave it out.")
        if settings.spread_starts and not self.has_starts_to_spread:
            yield checks.unused_setting("spread_starts", "the starts are not rounded.", harmless=True)
        if settings.date_order and not self._date_orders.was_asked:
            yield checks.unused_setting("date_order", "every date shows its own order.", harmless=True)


def one_ahead(items: Iterator[Item]) -> Iterator[Item]:
    """Make the next item while this one is used, because no single stage of reading keeps two cores busy."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, items, None)
        while (item := coming.result()) is not None:
            coming = pool.submit(next, items, None)
            yield item


def _why_no_zone(rows: pl.DataFrame) -> str:
    if "pickup_lat" in rows.columns:
        return "its coordinates are at sea or in Antarctica, as if latitude and longitude were swapped"
    return "it has no coordinates to tell the local time from"
