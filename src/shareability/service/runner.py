"""From the settings of a config to runs. The study, the command and Python all start their fleets here."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from shareability.checks import Check
from shareability.errors import InputError
from shareability.service.cabs import CabTable, read_cabs
from shareability.service.money import with_money
from shareability.service.run import Run
from shareability.service.settings import ServiceSettings, Terms
from shareability.service.simulating import simulate
from shareability.service.spread import choose_spread
from shareability.service.step import Dispatcher
from shareability.sharing.fares import require_fares
from shareability.sharing.rules import FareRules
from shareability.travel.matrices import TravelTimes

USUAL_CAPACITY = 4


@dataclass(frozen=True)
class LiveFleets:
    """The fleets, and the keys of other sections that bear on them."""

    service: ServiceSettings
    willing_share: float = 1.0
    seats: int | None = None
    boarding_s: int = 0
    """The boarding time of the static models. It applies unless `service` has one of its own."""
    fares: FareRules | None = None


class FleetRunner:
    """Runs fleets on one set of trips. What all of those fleets share is worked out once.

    Parameters
    ----------
    travel_error
        Returns the mean relative error of the travel times. It is called only if the spread must be fitted.
    starts
        The cabs, in place of those that `service.starts` names.
    """

    def __init__(
        self,
        trips: pl.DataFrame,
        times: TravelTimes,
        settings: LiveFleets,
        *,
        travel_error: Callable[[], float | None] = lambda: None,
        starts: str | Path | pl.DataFrame | Iterable[int | str] | None = None,
        seed: int = 0,
        threads: int = 1,
    ) -> None:
        self.trips, self.times, self.service, self.threads = trips, times, settings.service, threads
        self._settings, self._seed = settings, seed
        if settings.fares is not None:
            require_fares(trips, settings.fares)
        listed = self.service.starts if starts is None else starts
        self.cabs: CabTable | None = None if listed is None else read_cabs(listed, times.network)
        self._spread, self._checks = self.service.spread, []
        if self.service.traffic == "random" and self._spread is None and len(trips):
            self._spread, check = choose_spread(trips, times, travel_error())
            if self._spread is None:
                raise InputError(check.message)
            self._checks.append(check)

    def list_fleets(self) -> tuple[tuple[int, ...], tuple[int, ...], list[Check]]:
        """Return the sizes and the capacities that a study runs, and the checks of unused keys."""
        service, unused = self.service, []
        if self.cabs is None:
            return service.vehicles, service.capacities, []
        cabs, capacities = self.cabs.cabs, service.capacities
        if service.vehicles not in ((), (len(cabs),)):
            unused.append(f"service.vehicles has no effect, since service.starts lists {len(cabs):,} cabs.")
        if cabs["capacity"].count():
            capacities = capacities[-1:]
            is_used = cabs["capacity"].has_nulls() and len(service.capacities) == 1
            if service.capacities != ServiceSettings().capacities and not is_used:
                unused.append(
                    "The cabs of service.starts have capacities of their own, so service.capacities was not "
                    f"run. A cab without one holds {capacities[0]}."
                )
        return (len(cabs),), capacities, [Check.warning("unused-setting", message) for message in unused]

    def run(
        self,
        trips: pl.DataFrame,
        vehicles: int,
        capacity: int,
        *,
        dispatcher: Dispatcher | None = None,
        threads: int | None = None,
    ) -> Run:
        """Run one fleet over some or all of the runner's trips. `dispatcher` is one of the user's own."""
        settings, operation = self._settings, self.service.operation()
        if operation["boarding_s"] is None:
            operation["boarding_s"] = settings.boarding_s
        operation["spread"] = self._spread
        terms = Terms(
            **operation,
            vehicles=vehicles,
            capacity=capacity,
            willing_share=settings.willing_share,
            seats=settings.seats,
        )
        run = simulate(
            trips,
            self.times,
            terms,
            cabs=self.cabs,
            dispatcher=dispatcher,
            seed=self._seed,
            threads=threads or self.threads,
        )
        if settings.fares is not None:
            run = with_money(run, self.times, settings.fares)
        return replace(run, checks=[*run.checks, *self._checks])
