"""Live fleets, which know no trip in advance."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

import polars as pl

from shareability.analysis.service import MEASURES, profile_run
from shareability.api.inputs import prepare, require_trips
from shareability.api.options import public
from shareability.api.showing import Draw, Result, pct, warn_of_checks
from shareability.api.sweeps import listed
from shareability.api.typed import FleetOptions, ServiceOptions
from shareability.common.progress import busy
from shareability.common.wording import about
from shareability.config import parse_section
from shareability.errors import InputError
from shareability.questions.service import SERVICE, LiveFleets
from shareability.service import simulating
from shareability.service.run import Run
from shareability.service.settings import ServiceSettings, Terms
from shareability.service.starts import find_starts, read_start_ids
from shareability.service.step import Dispatcher
from shareability.sharing.settings import SharingSettings
from shareability.streets.network import StreetGraph

if TYPE_CHECKING:
    from shareability.figures.saving import CaptionedFigure


@dataclass(frozen=True, eq=False, repr=False)
class Service(Result):
    """What one live fleet did, checked by a replay of its log. Its panels are "requests" and "delays".

    Attributes
    ----------
    tables
        `service`, which is `summary()` as one row. `service_by_time` and `service_delays` are what it draws.
    """

    _run: Run

    def summary(self) -> dict[str, Any]:
        """The terms and the measures.

        Returns
        -------
        dict
            `served_pct` is of all `requests`, and `served_solo_pct` the same with each weighted by its solo
            time. `mean_wait_s`, `mean_delay_s` and `shared_pct` are of the `served`, and None without any.
            `km` includes `empty_km`.
        """
        return self._run.summary()

    def requests(self) -> pl.DataFrame:
        """A row per `trip` of the input: whether it was `served`, its `vehicle`, `wait_s` and `delay_s`."""
        return self._run.requests()

    def stops(self) -> pl.DataFrame:
        """The whole log in each cab's order: `vehicle`, `stop`, `trip`, `node` and local `time`."""
        return self._run.stops()

    def _title(self) -> str:
        return "Live service: {vehicles:,} cabs of capacity {capacity}, dispatcher {dispatcher}".format(
            **self.summary()
        )

    def _facts(self) -> dict[str, str]:
        run = self.summary()
        served = f"{pct(run['served_pct'])} of {run['requests']:,} requests"
        facts = {"Served": f"{served}, which are {pct(run['served_solo_pct'])} of their time alone"}
        if run["served"]:
            facts |= {
                "Wait": f"mean {about(run['mean_wait_s'])} s, of at most {run['wait_s']:,} s",
                "Delay": f"mean {about(run['mean_delay_s'])} s, of at most {run['delay_s']:,} s",
                "Shared": f"{pct(run['shared_pct'])} of those served",
            }
        return facts | {"Driven": f"{about(run['km'])} km, {about(run['empty_km'])} km of it empty"}

    def _figure(self) -> "CaptionedFigure":
        from shareability.figures.one_fleet import one_fleet_figure

        return one_fleet_figure(self.tables["service_by_time"], self.tables["service_delays"])

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.one_fleet import draw_requests, draw_waits

        return {
            "requests": partial(draw_requests, by_time=self.tables["service_by_time"]),
            "delays": partial(draw_waits, delays=self.tables["service_delays"]),
        }


@dataclass(frozen=True, eq=False, repr=False)
class Fleets(Result):
    """Live fleets of several sizes. Its panels are "served", "wait", "delay" and "driving".

    Attributes
    ----------
    tables
        `service`, with a row per fleet, and `service_target`, with the cabs that serve the target.
    """

    def _title(self) -> str:
        hours = "{requests:,} requests from {from_hour:02}:00 to {to_hour:02}:00"
        return f"Live fleets: {hours} of the busiest day".format(**self.table.row(0, named=True))

    def _rows(self) -> pl.DataFrame:
        return self.table.select(
            "capacity", "vehicles", "served_pct", "served_solo_pct", "mean_wait_s", "mean_delay_s"
        )

    def _figure(self) -> "CaptionedFigure":
        from shareability.figures.service import service_figure

        return service_figure(self.table, target_pct=self.tables["service_target"]["target_pct"][0])

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.service import draw_delay, draw_driving, draw_served, draw_wait

        served = partial(draw_served, target_pct=self.tables["service_target"]["target_pct"][0])
        panels: dict[str, Any] = {
            "served": served,
            "wait": draw_wait,
            "delay": draw_delay,
            "driving": draw_driving,
        }
        return {name: partial(draw, table=self.table) for name, draw in panels.items()}


@public
def simulate(
    trips: pl.DataFrame,
    streets: StreetGraph,
    *,
    vehicles: int,
    capacity: int = 4,
    dispatcher: Literal["search", "insertion"] | Dispatcher = "search",
    starts: Iterable[int | str] | str | Path | None = None,
    willing_share: float = 1.0,
    seats: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    **options: Unpack[ServiceOptions],
) -> Service:
    """Let a fleet answer the trips as live requests, in the setting of Alonso-Mora et al. (PNAS, 2017).

    Parameters
    ----------
    trips, streets
        From `read_trips` and `read_streets`. Each trip becomes known at its start.
    vehicles
        The number of cabs.
    capacity
        The most parties, or passengers, in a cab at once.
    dispatcher
        "search" keeps improving all routes, and "insertion" places each request once. Or a `Dispatcher` of
        your own: any function of a `Step`.
    starts
        For each cab, the map's ID of the node where it stands at first, or a file with the column `node`.
        None draws from the origins of the first hour.
    willing_share, seats
        As in `link_trips`. A rider who is not willing to pool has the cab alone.
    seed
        Decides who is willing, the drawn starts and the moves that the search tries.
    threads
        All cores by default. The result does not depend on it.

    Returns
    -------
    Service

    Raises
    ------
    DispatchError
        If your dispatcher breaks a promise to a rider.
    """
    inputs = prepare(trips, streets, "simulate", seed=seed, threads=threads)
    own, named = (dispatcher, {}) if callable(dispatcher) else (None, {"dispatcher": dispatcher})
    if isinstance(own, type):
        raise InputError(f"simulate: dispatcher is a class. Give an object of it, as in {own.__name__}().")
    terms = parse_section(Terms, {"vehicles": vehicles, "capacity": capacity, **named, **options}, "simulate")
    riders = parse_section(SharingSettings, {"willing_share": willing_share, "seats": seats}, "simulate")
    positions = None
    if isinstance(starts, str | Path):
        positions = find_starts(read_start_ids(starts), streets, source=str(starts))
    elif starts is not None:
        positions = find_starts(list(starts), streets)
    with busy("Simulating"):
        run = simulating.simulate(
            inputs.trips,
            inputs.times,
            terms,
            starts=positions,
            dispatcher=own,
            willing_share=riders.willing_share,
            seats=riders.seats,
            seed=seed,
            threads=inputs.threads,
        )
    warn_of_checks(run.checks)
    by_time, delays = profile_run(run)
    row = pl.DataFrame([run.summary()]).with_columns(pl.col(MEASURES).cast(pl.Float64).round(3))
    tables = {"service": row, "service_by_time": by_time, "service_delays": delays}
    return Service(tables, run, checks=[*inputs.checks, *run.checks])


@public
def sweep_fleets(
    trips: pl.DataFrame,
    streets: StreetGraph,
    *,
    vehicles: Iterable[int] = (),
    capacities: Iterable[int] = (1, 4),
    willing_share: float = 1.0,
    seats: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    **options: Unpack[FleetOptions],
) -> Fleets:
    """Run live fleets of several sizes over the busiest day, to find how many cabs serve its requests.

    Parameters
    ----------
    trips, streets
        From `read_trips` and `read_streets`.
    vehicles
        The sizes of the fleets. With none, about six are chosen around the one that serves `target_pct`.
    capacities
        The most parties, or passengers, in a cab at once. Every size is run with each.
    willing_share, seats
        As in `link_trips`. A rider who is not willing to pool has the cab alone.
    seed
        Decides who is willing, the starts and the moves that the search tries.
    threads
        All cores by default. The result does not depend on it.

    Returns
    -------
    Fleets
    """
    inputs = prepare(trips, streets, "sweep_fleets", seed=seed, threads=threads)
    require_trips(trips, "sweep_fleets")
    given = {"vehicles": listed(vehicles), "capacities": listed(capacities), **options}
    settings = parse_section(ServiceSettings, given, "sweep_fleets")
    riders = parse_section(SharingSettings, {"willing_share": willing_share, "seats": seats}, "sweep_fleets")
    with busy("Running fleets"):
        answer = inputs.ask(SERVICE, LiveFleets(settings, riders.willing_share, riders.seats))
    return Fleets({name: answer.tables[name] for name in ("service", "service_target")}, checks=answer.checks)
