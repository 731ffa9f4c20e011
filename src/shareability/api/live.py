"""Live fleets, which know no trip in advance."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

import polars as pl

from shareability.analysis.service import profile_run, tabulate_runs
from shareability.api.inputs import NAMED_FARES_KEY, fares_of, prepare, require_trips
from shareability.api.options import public
from shareability.api.showing import Draw, Result, pct, warn_of_checks
from shareability.api.sweeps import listed
from shareability.api.typed import FleetOptions, ServiceOptions
from shareability.common.progress import busy
from shareability.common.wording import about
from shareability.config import parse_section
from shareability.errors import InputError
from shareability.questions.service import SERVICE
from shareability.service.run import Run
from shareability.service.runner import FleetRunner, LiveFleets
from shareability.service.settings import ServiceSettings, Terms
from shareability.service.step import Dispatcher
from shareability.sharing.settings import SharingSettings
from shareability.streets.network import StreetGraph

if TYPE_CHECKING:
    from shareability.figures.saving import CaptionedFigure


@dataclass(frozen=True, eq=False, repr=False)
class Service(Result):
    """What one live fleet did, checked by a replay of its log.

    Its panels are "requests", "delays" and "reasons".

    Attributes
    ----------
    tables
        `service`, which is `summary()` as one row. `service_unserved` counts the unserved requests by reason.
        `service_by_time` and `service_delays` are what it draws.
    """

    _run: Run

    def summary(self) -> dict[str, Any]:
        """The terms and the measures.

        Returns
        -------
        dict
            `served_pct` is of all `requests`, and `served_solo_pct` the same with each weighted by its solo
            time. `mean_wait_s`, `mean_delay_s` and `shared_pct` are of the `served`, and None without any.
            `late_pct` of them are more than a minute past a promise. `km` includes `empty_km`.
        """
        return self._run.summary()

    def requests(self) -> pl.DataFrame:
        """A row per `trip`: its `vehicle`, `wait_s` and `delay_s` if it was `served`, or else a `reason`."""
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
                "Wait": f"mean {about(run['mean_wait_s'])} s, against a promise of {run['wait_s']:,} s",
                "Delay": f"mean {about(run['mean_delay_s'])} s, against a promise of {run['delay_s']:,} s",
                "Shared": f"{pct(run['shared_pct'])} of those served",
            }
        if run["served"] and run["traffic"] != "planned":
            facts["Late"] = f"{pct(run['late_pct'])} of those served, by more than a minute"
        if len(unserved := self.tables["service_unserved"]):
            facts["Not served"] = ", ".join(f"{row[0]} ({row[1]:,})" for row in unserved.rows())
        if "revenue" in run:
            facts["Money"] = f"revenue {run['revenue']:,.2f}, cost {run['cost']:,.2f}"
        return facts | {"Driven": f"{about(run['km'])} km, {about(run['empty_km'])} km of it empty"}

    def _figure(self) -> "CaptionedFigure":
        from shareability.figures.one_fleet import one_fleet_figure

        return one_fleet_figure(
            *(self.tables[f"service_{name}"] for name in ("by_time", "delays", "unserved"))
        )

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.one_fleet import draw_reasons, draw_requests, draw_waits

        return {
            "requests": partial(draw_requests, by_time=self.tables["service_by_time"]),
            "delays": partial(draw_waits, delays=self.tables["service_delays"]),
            "reasons": partial(draw_reasons, unserved=self.tables["service_unserved"]),
        }


@dataclass(frozen=True, eq=False, repr=False)
class Fleets(Result):
    """Live fleets of several sizes. Its panels are "served", "wait", "delay" and "driving".

    Attributes
    ----------
    tables
        `service`, with a row per fleet, and `service_target`, with the cabs that serve the target.
        `service_unserved` counts each fleet's unserved requests by reason.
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
    vehicles: int | None = None,
    capacity: int = 4,
    dispatcher: Literal["search", "insertion"] | Dispatcher = "search",
    starts: Iterable[int | str] | pl.DataFrame | str | Path | None = None,
    willing_share: float = 1.0,
    seats: int | None = None,
    fares: Mapping[str, Any] | None = None,
    seed: int = 0,
    threads: int | None = None,
    **options: Unpack[ServiceOptions],
) -> Service:
    """Let a fleet answer the trips as live requests, in the setting of Alonso-Mora et al. (PNAS, 2017).

    Parameters
    ----------
    trips, streets
        From `read_trips` and `read_streets`. Each trip becomes known at its start, or at its booking.
    vehicles
        The number of cabs. With `starts`, it may be left out.
    capacity
        The most parties, or passengers, in a cab at once.
    dispatcher
        "search" keeps improving all routes, and "insertion" places each request once. Or a `Dispatcher` of
        your own: any function of a `Step`.
    starts
        For each cab, the map's ID of the node where it stands at first, or a table or a file with the
        column `node`, and optionally `capacity`, `shift_start` and `shift_end`.
        None draws from the origins of the first hour.
    willing_share, seats
        As in `link_trips`. A rider who is not willing to pool has the cab alone.
    fares
        The keys of the config's `fares`. With them, the result has `revenue`, `cost` and `profit`.
    seed
        Decides who is willing, the traffic, the drawn starts and the moves that the search tries.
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
    settings = parse_section(ServiceSettings, {**named, **options}, "simulate")
    live = _live_fleets(trips, settings, willing_share, seats, fares, "simulate")
    with busy("Simulating"):
        runner = FleetRunner(
            inputs.trips,
            inputs.times,
            live,
            travel_error=inputs.travel_error,
            starts=starts,
            seed=seed,
            threads=inputs.threads,
        )
        if vehicles is None and runner.cabs is None:
            raise InputError(
                "simulate: there are no cabs. Give their number in vehicles, or list them in starts."
            )
        fleet = {"vehicles": len(runner.cabs.cabs) if vehicles is None and runner.cabs else vehicles}
        terms = parse_section(Terms, fleet | {"capacity": capacity}, "simulate")
        run = runner.run(inputs.trips, terms.vehicles, terms.capacity, dispatcher=own)
    warn_of_checks(run.checks)
    by_time, delays = profile_run(run)
    tables = {
        "service": tabulate_runs([run.summary()]),
        "service_unserved": run.unserved(),
        "service_by_time": by_time,
        "service_delays": delays,
    }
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
    fares: Mapping[str, Any] | None = None,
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
    fares
        The keys of the config's `fares`. With them, the result has `revenue`, `cost` and `profit`.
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
    live = _live_fleets(trips, settings, willing_share, seats, fares, "sweep_fleets")
    with busy("Running fleets"):
        answer = inputs.ask(SERVICE, live)
    return Fleets(
        {name: answer.tables[name] for name in ("service", "service_target", "service_unserved")},
        checks=answer.checks,
    )


def _live_fleets(
    trips: pl.DataFrame,
    service: ServiceSettings,
    willing_share: float,
    seats: int | None,
    fares: Mapping[str, Any] | None,
    caller: str,
) -> LiveFleets:
    riders = parse_section(SharingSettings, {"willing_share": willing_share, "seats": seats}, caller)
    rules = fares_of({"fares": fares or {}}, caller).rules(has_named_column=NAMED_FARES_KEY in trips.columns)
    return LiveFleets(service, riders.willing_share, riders.seats, fares=rules)
