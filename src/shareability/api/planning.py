"""What chosen rides mean for the fleet, the streets and the riders. `Rides` has these as methods."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from shareability.analysis.fleet.schedule import size_fleet
from shareability.analysis.fleet.tables import tabulate_fleet
from shareability.analysis.passengers import count_passengers, tabulate_passengers, trip_delays
from shareability.analysis.settings import FleetSettings, PassengerSettings, TrafficSettings
from shareability.analysis.speeds import street_ends
from shareability.analysis.traffic import count_traffic, tabulate_traffic
from shareability.api.inputs import Inputs, require_trips
from shareability.api.showing import Draw, Result, pct, warn_of_checks
from shareability.common.progress import busy, track
from shareability.common.wording import about
from shareability.config import parse_section
from shareability.geo.distances import LocalPlane
from shareability.kernels.compiled import available_threads
from shareability.sharing.driving import with_lead
from shareability.sharing.rides import ChosenRides
from shareability.sharing.stops import schedule_stops
from shareability.streets.network import StreetGraph

if TYPE_CHECKING:
    from shareability.figures.saving import CaptionedFigure, LeftOut


@dataclass(frozen=True, eq=False, repr=False)
class Fleet(Result):
    """The minimum fleet of the mean whole day. Its panels are "cabs" and "day".

    Attributes
    ----------
    tables
        `fleet`, `fleet_summary`, `fleet_by_day` and `fleet_by_time`.
    schedule
        A row per ride, without pooling and with it, in the order that each `cab` drives them on each `day`.
    """

    schedule: pl.DataFrame

    def _title(self) -> str:
        return "Minimum fleet, on the mean whole day"

    def _rows(self) -> pl.DataFrame:
        return self.tables["fleet_summary"]

    def _figure(self) -> "CaptionedFigure":
        from shareability.figures.fleet import fleet_figure

        return fleet_figure(self.table, self.tables["fleet_by_time"])

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.fleet import draw_cabs, draw_day

        return {
            "cabs": partial(draw_cabs, fleet=self.table),
            "day": partial(draw_day, profile=self.tables["fleet_by_time"]),
        }


@dataclass(frozen=True, eq=False, repr=False)
class Traffic(Result):
    """Driving with riders on the mean whole day. Its panels are the maps "cabs" and "percent".

    Attributes
    ----------
    tables
        `traffic`, `traffic_by_day` and `traffic_by_street`.
    """

    def to_file(self, path: str | Path) -> None:
        """Write `traffic_by_street` as a line per segment, to a path that ends in `.gpkg` or `.geojson`."""
        from shareability.api.exporting import write_segments

        write_segments(self.tables["traffic_by_street"], path, layer="traffic")

    def _title(self) -> str:
        return "Driving with riders, on the mean whole day"

    def _rows(self) -> pl.DataFrame:
        return self.table

    def _figure(self) -> "CaptionedFigure | LeftOut":
        from shareability.figures.traffic import traffic_figure

        return traffic_figure(self.tables["traffic_by_street"])

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.traffic import draw_change

        draw = partial(draw_change, by_street=self.tables["traffic_by_street"])
        return {"cabs": draw, "percent": partial(draw, in_percent=True)}


@dataclass(frozen=True, eq=False, repr=False)
class Delays(Result):
    """What sharing costs riders. Its panels are "delays", "delay_by_hour" and "sharing_by_hour".

    The maps "trips_by_place" and "sharing_by_place" are panels too.

    Attributes
    ----------
    tables
        `passengers`, `passenger_delays`, `sharing_by_hour` and `sharing_by_place`.
    riders
        For each shared `trip` (its row in the input), `wait_s` and `arrival_delay_s` against going alone.
    streets
        The map.
    """

    riders: pl.DataFrame
    streets: StreetGraph

    def to_file(self, path: str | Path) -> None:
        """Write `sharing_by_place` as squares, to a path that ends in `.gpkg` or `.geojson`."""
        from shareability.api.exporting import write_squares

        write_squares(
            self.tables["sharing_by_place"], LocalPlane.around(self.streets.lat, self.streets.lon), path
        )

    def _title(self) -> str:
        return "Delays of the riders who share"

    def _facts(self) -> dict[str, str]:
        facts = {"Shared trips": f"{len(self.riders):,}"}
        for row, name in zip(
            self.table.iter_rows(named=True), ("Longer wait", "Later arrival"), strict=False
        ):
            facts[name] = (
                f"mean {about(row['mean_s'])} s, nine in ten within {row['p90_s']} s, "
                f"none for {pct(row['none_pct'])}"
            )
        return facts

    def _figure(self) -> "CaptionedFigure | LeftOut":
        from shareability.figures.passengers import delays_figure

        return delays_figure(self.tables["passenger_delays"], self.tables["sharing_by_hour"])

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures import passengers
        from shareability.figures.maps import StreetMap

        hours, squares = self.tables["sharing_by_hour"], self.tables["sharing_by_place"]
        city = StreetMap.of(street_ends(self.streets))
        return {
            "delays": partial(passengers.draw_delays, delays=self.tables["passenger_delays"]),
            "delay_by_hour": partial(passengers.draw_delay_by_hour, hours=hours),
            "sharing_by_hour": partial(passengers.draw_sharing_by_hour, hours=hours),
            "trips_by_place": partial(passengers.draw_trips_by_place, city=city, squares=squares),
            "sharing_by_place": partial(passengers.draw_sharing_by_place, city=city, squares=squares),
        }


def fleet_of(rides: ChosenRides, *, longest_gap_s: int, threads: int | None) -> Fleet:
    """See `Rides.fleet`."""
    gap_s = parse_section(FleetSettings, {"longest_gap_s": longest_gap_s}, "fleet").longest_gap_s
    inputs, days = _inputs(rides, "fleet", threads), []
    partial_dates, checks = inputs.partial_dates()
    warn_of_checks(checks)
    with busy("Sizing the fleet"):
        for day, trips, shared in _days(rides, inputs):
            tables = size_fleet(trips, shared, inputs.times, longest_gap_s=gap_s, threads=inputs.threads)
            days.append([table.select(pl.lit(day).alias("day"), pl.all()) for table in tables])
    counts, profiles, schedule = (pl.concat(tables) for tables in zip(*days, strict=True))
    return Fleet(tabulate_fleet(counts, profiles, partial_dates), schedule, checks=checks)


def traffic_of(rides: ChosenRides, *, co2_g_per_km: float, threads: int | None) -> Traffic:
    """See `Rides.traffic`."""
    factor = parse_section(TrafficSettings, {"co2_g_per_km": co2_g_per_km}, "traffic").co2_g_per_km
    inputs = _inputs(rides, "traffic", threads)
    partial_dates, checks = inputs.partial_dates()
    warn_of_checks(checks)
    days = (
        (day, count_traffic(trips, shared, inputs.times, threads=inputs.threads))
        for day, trips, shared in _days(rides, inputs)
    )
    with busy("Counting traffic"):
        return Traffic(
            tabulate_traffic(days, inputs.times.network, partial_dates, co2_g_per_km=factor), checks=checks
        )


def delays_of(rides: ChosenRides, *, square_m: int, threads: int | None) -> Delays:
    """See `Rides.delays`."""
    square_m = parse_section(PassengerSettings, {"square_m": square_m}, "delays").square_m
    trips, times, _, threads = inputs = _inputs(rides, "delays", threads)
    with busy("Timing the riders"):
        shared = _stops(rides, inputs)
        counts = count_passengers(trips, shared, times, threads=threads)
        riders = trip_delays(trips, shared, times, threads=threads)
    riders = riders.with_columns(trip=trips["row"].gather(riders["trip"]))
    return Delays(tabulate_passengers(counts, times.network, square_m=square_m), riders, times.network)


def _inputs(rides: ChosenRides, caller: str, threads: int | None) -> Inputs:
    require_trips(rides.network.trips, caller)
    return Inputs(rides.network.trips, rides.network.times, 0, threads or available_threads())


def _stops(rides: ChosenRides, inputs: Inputs) -> pl.DataFrame:
    return schedule_stops(
        rides.table(), inputs.trips, inputs.times, rides.network.rules, threads=inputs.threads
    )


def _days(rides: ChosenRides, inputs: Inputs) -> Iterator[tuple[str, pl.DataFrame, pl.DataFrame]]:
    """Each date with its trips and its shared stops. A ride across midnight is the first date's."""
    stops = with_lead(_stops(rides, inputs))
    dates = inputs.trips["start"].dt.date().to_numpy().copy()
    dates[stops["trip"].to_numpy()] = dates[stops["lead"].to_numpy()]
    for day in track(list(np.unique(dates)), "Days"):
        rows = np.flatnonzero(dates == day)
        own = stops.filter(dates[stops["lead"].to_numpy()] == day).drop("lead")
        renumbered = own.with_columns(pl.col("ride").rle_id(), trip=np.searchsorted(rows, own["trip"]))
        yield str(day), inputs.trips[rows], renumbered.cast(own.schema)
