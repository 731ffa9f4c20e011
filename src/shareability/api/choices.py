"""Sharing against the size of rides, and against the discount."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Unpack

import polars as pl

from shareability.api.inputs import fares_of, prepare, require_trips, rules_of
from shareability.api.options import public
from shareability.api.showing import Draw, Result
from shareability.api.sweeps import listed
from shareability.api.typed import SharingOptions
from shareability.config import parse_section
from shareability.errors import InputError
from shareability.questions.fares import FARES, DiscountSweep
from shareability.questions.larger_rides import LARGER_RIDES, settings_by_k
from shareability.sharing.settings import LargerRideSettings
from shareability.streets.network import StreetGraph

if TYPE_CHECKING:
    from shareability.figures.saving import CaptionedFigure, LeftOut

_USUAL = LargerRideSettings()


@dataclass(frozen=True, eq=False, repr=False)
class SavingByK(Result):
    """The saving against the most trips in a ride. Its panels are "saving" and "links".

    Attributes
    ----------
    tables
        `larger_rides`, with a row for each boarding time and k.
    """

    def _title(self) -> str:
        return f"Saving by the size of rides: delay {self.table['delay_s'][0]:,} s"

    def _rows(self) -> pl.DataFrame:
        return self.table.select("boarding_s", "k", "saved_time_pct", "upper_bound_pct", "links")

    def _figure(self) -> "CaptionedFigure | LeftOut":
        from shareability.figures.larger_rides import larger_rides_figure

        return larger_rides_figure(self.table)

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.larger_rides import draw_links, draw_saving

        return {
            "saving": partial(draw_saving, table=self.table),
            "links": partial(draw_links, table=self.table),
        }


@dataclass(frozen=True, eq=False, repr=False)
class MoneyByDiscount(Result):
    """Sharing and money against the discount. Its panels are "saved_time", "profit_change" and "riders_gain".

    Attributes
    ----------
    tables
        `fares`, with a row for each discount and objective, and `fares_by_day`.
    """

    def _title(self) -> str:
        return "Sharing and money a day, by discount"

    def _facts(self) -> dict[str, str]:
        return {"Assumptions": self.table["assumptions"][0]}

    def _rows(self) -> pl.DataFrame:
        return self.table.select("discount", "objective", "saved_time_pct", "profit_change", "riders_gain")

    def _figure(self) -> "CaptionedFigure | LeftOut":
        from shareability.figures.fares import fares_figure

        return fares_figure(self.table)

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.fares import PANELS, draw_against_discount

        return {
            measure.removesuffix("_pct"): partial(draw_against_discount, table=self.table, measure=measure)
            for measure in PANELS
        }


@public
def sweep_sizes(
    trips: pl.DataFrame,
    streets: StreetGraph,
    *,
    delay_s: int,
    window_s: int | None = None,
    k: int = _USUAL.k,
    boarding_times_s: Iterable[int] = _USUAL.boarding_s,
    seed: int = 0,
    threads: int | None = None,
    **options: Unpack[SharingOptions],
) -> SavingByK:
    """Find what rides of up to 2, 3 and so on to k trips save, with and without boarding time.

    Parameters
    ----------
    trips, streets
        From `read_trips` and `read_streets`.
    delay_s, window_s
        The model, as in `link_trips`.
    k
        The largest size of ride, from 3 to 10.
    boarding_times_s
        The times for a stop that are compared, beside the option `boarding_s`.
    seed
        Decides the riders' willingness and classes, and the moves that the heuristic tries.
    threads
        All cores by default. The result does not depend on it.

    Returns
    -------
    SavingByK
    """
    sizes = parse_section(LargerRideSettings, {"k": k, "boarding_s": listed(boarding_times_s)}, "sweep_sizes")
    inputs = prepare(trips, streets, "sweep_sizes", seed=seed, threads=threads)
    require_trips(trips, "sweep_sizes")
    largest, unused = rules_of(trips, options, "sweep_sizes", delay_s=delay_s, window_s=window_s, k=sizes.k)
    answer = inputs.ask(LARGER_RIDES, settings_by_k(largest, sizes.boarding_s), unused=unused)
    return SavingByK(dict(answer.tables), checks=list(answer.checks))


@public
def sweep_discounts(
    trips: pl.DataFrame,
    streets: StreetGraph,
    *,
    delay_s: int,
    window_s: int | None = None,
    step_s: int | None = None,
    k: int = 2,
    seed: int = 0,
    threads: int | None = None,
    **options: Unpack[SharingOptions],
) -> MoneyByDiscount:
    """Find what each discount saves and earns, when riders share only if that leaves them better off.

    The option `fares` is needed, such as `fares={"per_minute": 0.72, "value_of_time": 12.6,
    "cost_per_hour": 30}`. Its key `discounts` lists the discounts.

    Parameters
    ----------
    trips, streets
        From `read_trips` and `read_streets`.
    delay_s, window_s, step_s, k
        The model, as in `link_trips`.
    seed
        Decides the riders' willingness and classes, and the moves that the heuristic tries.
    threads
        All cores by default. The result does not depend on it.

    Returns
    -------
    MoneyByDiscount
    """
    inputs = prepare(trips, streets, "sweep_discounts", seed=seed, threads=threads)
    require_trips(trips, "sweep_discounts")
    setting = {"delay_s": delay_s, "window_s": window_s, "step_s": step_s, "k": k}
    rules, unused = rules_of(trips, options, "sweep_discounts", **setting)
    if not rules.fares:
        raise InputError("sweep_discounts: there are no fares. Give fares={...} with a value_of_time.")
    sweep = DiscountSweep(rules, fares_of(options, "sweep_discounts").all_discounts())
    answer = inputs.ask(FARES, sweep, unused=unused)
    return MoneyByDiscount(dict(answer.tables), checks=list(answer.checks))
