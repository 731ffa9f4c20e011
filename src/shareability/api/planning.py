"""What chosen rides mean for the fleet, the streets and the riders. `Rides` has these as methods."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from shareability.analysis.passengers import trip_delays
from shareability.analysis.settings import (
    DistrictSettings,
    FleetSettings,
    PassengerSettings,
    ReliabilitySettings,
    TrafficSettings,
)
from shareability.analysis.speeds import street_ends
from shareability.api.inputs import Inputs, require_trips
from shareability.api.showing import Draw, Result, pct
from shareability.common.progress import busy
from shareability.common.wording import about
from shareability.config import parse_section
from shareability.geo.distances import LocalPlane
from shareability.kernels.compiled import available_threads
from shareability.pipeline.matching import HeadlineRides
from shareability.pipeline.question import Day
from shareability.questions.districts import DISTRICTS
from shareability.questions.fleet import FLEET
from shareability.questions.passengers import PASSENGERS
from shareability.questions.reliability import RELIABILITY
from shareability.questions.traffic import TRAFFIC
from shareability.sharing.driving import with_lead
from shareability.sharing.rides import ChosenRides
from shareability.sharing.stops import ORDINALS, schedule_stops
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
    streets
        The network whose segments are the rows of `traffic_by_street`.
    """

    streets: StreetGraph

    def to_file(self, path: str | Path) -> None:
        """Write `traffic_by_street` as a line per segment, to a path that ends in `.gpkg` or `.geojson`."""
        from shareability.api.exporting import write_segments

        write_segments(self.tables["traffic_by_street"], self.streets, path, layer="traffic")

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


@dataclass(frozen=True, eq=False, repr=False)
class ByDistrict(Result):
    """Pooling by district. Its panels are the maps "shared_trips_pct", "mean_delay_s" and "km_change_pct".

    Attributes
    ----------
    tables
        `districts`.
    """

    _outlines: pl.DataFrame
    _streets: StreetGraph

    def _title(self) -> str:
        return "Pooling by district"

    def _rows(self) -> pl.DataFrame:
        busiest_first = self.table.sort("trips", descending=True, maintain_order=True)
        return busiest_first.select("district", "trips", "shared_trips_pct", "mean_delay_s", "km_change_pct")

    def _figure(self) -> "CaptionedFigure":
        from shareability.figures.districts import districts_figure
        from shareability.figures.maps import StreetMap

        return districts_figure(self.table, self._outlines, StreetMap.of(street_ends(self._streets)))

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.districts import MAPS, draw_districts
        from shareability.figures.maps import StreetMap

        city = StreetMap.of(street_ends(self._streets))
        draw = partial(draw_districts, table=self.table, outlines=self._outlines, city=city)
        return {measure: partial(draw, measure=measure) for measure in MAPS}


def districts_of(
    rides: ChosenRides, *, shapes: str, name_field: str | None, threads: int | None
) -> ByDistrict:
    """See `Rides.districts`."""
    settings = parse_section(DistrictSettings, {"shapes": shapes, "name_field": name_field}, "districts")
    inputs = _inputs(rides, "districts", threads)
    with busy("Counting by district"):
        answer = inputs.ask(DISTRICTS, settings, days=_days(rides, _stops(rides, inputs), inputs))
    tables = {"districts": answer.tables["districts"]}
    return ByDistrict(tables, answer.tables["outlines"], inputs.times.network, checks=answer.checks)


@dataclass(frozen=True, eq=False, repr=False)
class Reliability(Result):
    """The busiest day's shared rides in traffic that differs from the estimates. Its panel is "overruns".

    Attributes
    ----------
    tables
        `reliability`, with a row for each kind of traffic, and `reliability_overruns`.
    """

    def _title(self) -> str:
        return "Riders who would pass the longest delay, on the busiest day"

    def _rows(self) -> pl.DataFrame:
        return self.table

    def _figure(self) -> "CaptionedFigure | LeftOut":
        from shareability.figures.reliability import reliability_figure

        return reliability_figure(self.table, self.tables["reliability_overruns"])

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.reliability import draw_overruns

        return {"overruns": partial(draw_overruns, overruns=self.tables["reliability_overruns"])}


def reliability_of(
    rides: ChosenRides, *, spread: float | None, seed: int, threads: int | None
) -> Reliability:
    """See `Rides.reliability`."""
    settings = parse_section(ReliabilitySettings, {"spread": spread}, "reliability")
    inputs = replace(_inputs(rides, "reliability", threads), seed=seed)
    with busy("Driving the rides"):
        answer = inputs.ask(RELIABILITY, settings.spread, days=_days(rides, _stops(rides, inputs), inputs))
    return Reliability(dict(answer.tables), checks=answer.checks)


def fleet_of(rides: ChosenRides, *, longest_gap_s: int, threads: int | None) -> Fleet:
    """See `Rides.fleet`."""
    settings = parse_section(FleetSettings, {"longest_gap_s": longest_gap_s}, "fleet")
    inputs = _inputs(rides, "fleet", threads)
    with busy("Sizing the fleet"):
        answer = inputs.ask(FLEET, settings, days=_days(rides, _stops(rides, inputs), inputs))
    return Fleet(dict(answer.tables), answer.days.joined("schedule"), checks=answer.checks)


def traffic_of(rides: ChosenRides, *, co2_g_per_km: float, threads: int | None) -> Traffic:
    """See `Rides.traffic`."""
    settings = parse_section(TrafficSettings, {"co2_g_per_km": co2_g_per_km}, "traffic")
    inputs = _inputs(rides, "traffic", threads)
    with busy("Counting traffic"):
        answer = inputs.ask(TRAFFIC, settings.co2_g_per_km, days=_days(rides, _stops(rides, inputs), inputs))
    return Traffic(dict(answer.tables), inputs.times.network, checks=answer.checks)


def delays_of(rides: ChosenRides, *, square_m: int, threads: int | None) -> Delays:
    """See `Rides.delays`."""
    settings = parse_section(PassengerSettings, {"square_m": square_m}, "delays")
    inputs = _inputs(rides, "delays", threads)
    with busy("Timing the riders"):
        stops = _stops(rides, inputs)
        answer = inputs.ask(PASSENGERS, settings, days=_days(rides, stops, inputs))
        riders = trip_delays(inputs.trips, stops, inputs.times, threads=inputs.threads)
    riders = riders.with_columns(trip=inputs.trips["row"].gather(riders["trip"]))
    return Delays(dict(answer.tables), riders, inputs.times.network, checks=answer.checks)


def _inputs(rides: ChosenRides, caller: str, threads: int | None) -> Inputs:
    require_trips(rides.network.trips, caller)
    return Inputs(rides.network.trips, rides.network.times, 0, threads or available_threads())


def _stops(rides: ChosenRides, inputs: Inputs) -> pl.DataFrame:
    return schedule_stops(
        rides.table(), inputs.trips, inputs.times, rides.network.rules, threads=inputs.threads
    )


def _days(rides: ChosenRides, stops: pl.DataFrame, inputs: Inputs) -> list[Day]:
    """Split the trips and their rides by date. A ride across midnight belongs to the earlier date."""
    stops, table = with_lead(stops), rides.table()
    dates = inputs.trips["start"].dt.date().to_numpy().copy()
    dates[stops["trip"].to_numpy()] = dates[stops["lead"].to_numpy()]
    days = []
    for date in np.unique(dates):
        rows = np.flatnonzero(dates == date)
        own = stops.filter(dates[stops["lead"].to_numpy()] == date).drop("lead")
        # Within a day, trips and rides are numbered from 0.
        members = pl.col(name for name in table.columns if name in ORDINALS)
        own_rides = table[own["ride"].unique().sort()].with_columns(
            members.replace_strict(rows, np.arange(len(rows)), default=None, return_dtype=pl.Int32)
        )
        own_stops = own.with_columns(pl.col("ride").rle_id(), trip=np.searchsorted(rows, own["trip"]))
        headline = HeadlineRides(rides.network.rules, own_rides, own_stops.cast(own.schema))
        days.append(Day(str(date), inputs.trips[rows], inputs.times, inputs.seed, inputs.threads, headline))
    return days
