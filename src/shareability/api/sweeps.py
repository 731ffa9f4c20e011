"""Sharing against the delay, and against the number of trips."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

import polars as pl

from shareability.analysis.settings import SaturationSettings, ScalingSettings
from shareability.api.inputs import Inputs, prepare, require_trips, rules_of
from shareability.api.options import public
from shareability.api.rides import setting_in_words
from shareability.api.showing import Draw, Result
from shareability.api.typed import SharingOptions
from shareability.common.progress import busy
from shareability.common.wording import about, count
from shareability.config import parse_section
from shareability.errors import InputError
from shareability.questions.sharing import SHARING
from shareability.sharing.rules import Objective, SharingRules
from shareability.streets.network import StreetGraph

if TYPE_CHECKING:
    from shareability.figures.panels import Panel
    from shareability.figures.saving import CaptionedFigure, LeftOut

_SATURATION = SaturationSettings()


@dataclass(frozen=True, eq=False, repr=False)
class Curve(Result):
    """Sharing against the delay: Fig. 3 of the paper. Its panels are those of the following that apply.

    "saved_time" needs the objective min-time, "saved_trips" needs max-trips, and "shared_trips" needs k = 2.

    Attributes
    ----------
    tables
        `sharing`, with a row per delay and objective, and `sharing_by_day`.
    """

    _inputs: Inputs
    _settings: list[SharingRules]

    def structure(self) -> "Structure":
        """Measure how the network of pairs grows denser with these delays.

        It is measured on the busiest day, or on that day's busiest hour if the day has too many links.
        """
        from shareability.questions.structure import STRUCTURE

        settings = [replace(rules, k=2, step_s=None) for rules in self._settings]
        with busy("Measuring the networks"):
            answer = self._inputs.ask(STRUCTURE, settings)
        return Structure(dict(answer.tables), checks=list(answer.checks))

    @public
    def scaling(self, *, area_km2: float | None = None) -> "Scaling":
        """Set the Oracle model against the law of Tachet et al. (2017), along the trip rate and these delays.

        Parameters
        ----------
        area_km2
            The city's area. None is the ground within 200 m of where each day's trips start and end.
        """
        from shareability.questions.scaling import SCALING, LawTest

        area_km2 = parse_section(ScalingSettings, {"area_km2": area_km2}, "scaling").area_km2
        oracle = tuple(replace(rules, k=2, window_s=None, step_s=None) for rules in self._settings)
        answer = self._inputs.ask(SCALING, LawTest(oracle, area_km2), objectives=["max-trips"])
        return Scaling(dict(answer.tables), checks=list(answer.checks))

    def _title(self) -> str:
        return f"Sharing by delay: {setting_in_words(self._settings[0], with_delay=False)}"

    def _facts(self) -> dict[str, str]:
        trips, days = self.table.select("trips", "days").row(0)
        return {"Trips": f"{trips:,} on {count(days, 'day')}"}

    def _rows(self) -> pl.DataFrame:
        return self.table.select(
            "objective", "delay_s", "shared_trips_pct", "saved_time_pct", "saved_trips_pct"
        )

    def _charts(self) -> "dict[str, Panel]":
        from shareability.figures.curves import with_range_of_few_days
        from shareability.figures.panels import Panel
        from shareability.figures.saved_time import saved_time_panel
        from shareability.figures.saved_trips import saved_trips_panel
        from shareability.figures.shared_trips import shared_trips_panel

        makers = {
            "saved_time": saved_time_panel,
            "shared_trips": shared_trips_panel,
            "saved_trips": saved_trips_panel,
        }
        table = with_range_of_few_days(self.table, self.tables.get("sharing_by_day"))
        made = {name: make(table, None) for name, make in makers.items()}
        return {name: panel for name, panel in made.items() if isinstance(panel, Panel)}

    def _figure(self) -> "CaptionedFigure | LeftOut":
        from shareability.figures.panels import side_by_side

        return side_by_side("Sharing against the delay", list(self._charts().values()))

    def _panels(self) -> dict[str, Draw]:
        return {name: panel.draw for name, panel in self._charts().items()}


@dataclass(frozen=True, eq=False, repr=False)
class Saturation(Result):
    """Sharing against the trips in a day: Fig. 3C. Its one panel is "saturation".

    Attributes
    ----------
    tables
        `saturation`, with a row per sample and objective, `saturation_fit` and `saturation_curve`.
    """

    def _title(self) -> str:
        return f"Sharing by trips a day: Oracle model, delay {self.table['delay_s'][0]:,} s"

    def _facts(self) -> dict[str, str]:
        sampled = " or ".join(sorted(set(self.table["sampled"])))
        facts = {"Samples": f"{len(self.table) // 2:,}, of random {sampled}"}
        for fit in self.tables["saturation_fit"].iter_rows(named=True):
            half, error = fit["half_saturation_trips"], fit["half_saturation_trips_se"]
            found = [] if half is None else [f"Half share at {about(half)} ± {about(error, 2)} trips a day."]
            facts[fit["objective"]] = " ".join([*found, fit["note"] or ""]).strip()
        return facts

    def _chart(self) -> "Panel | LeftOut":
        from shareability.figures.saturation import saturation_panel

        return saturation_panel(*self.tables.values(), comparison=None)

    def _figure(self) -> "CaptionedFigure | LeftOut":
        from shareability.figures.panels import alone

        return alone(self._chart())

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.panels import Panel

        chart = self._chart()
        return {"saturation": chart.draw} if isinstance(chart, Panel) else {}


@dataclass(frozen=True, eq=False, repr=False)
class Structure(Result):
    """How the network of pairs densifies with the delay.

    Its panels are "mean_degree", "isolated", "largest_component" and "degrees".

    Attributes
    ----------
    tables
        `structure` and `structure_degrees`.
    """

    def _title(self) -> str:
        return f"Structure of the network of pairs among {self.table['trips'][0]:,} trips"

    def _rows(self) -> pl.DataFrame:
        return self.table.select("delay_s", "links", "mean_degree", "isolated_pct", "largest_component_pct")

    def _figure(self) -> "CaptionedFigure | LeftOut":
        from shareability.figures.structure import structure_figure

        return structure_figure(*self.tables.values())

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.structure import CURVES, draw_curves, draw_degrees

        curves = {
            each.removesuffix("_pct"): partial(draw_curves, summary=self.table, measure=each)
            for each in CURVES
        }
        return {**curves, "degrees": partial(draw_degrees, degrees=self.tables["structure_degrees"])}


@dataclass(frozen=True, eq=False, repr=False)
class Scaling(Result):
    """Sharing against the scaling law. Its panels are "rate", which is its authors' test, and "delay".

    Attributes
    ----------
    tables
        `scaling_by_rate`, `scaling` and `scaling_misfit`.
    """

    def _title(self) -> str:
        return "Shared trips against the scaling law, as the trips are thinned out"

    def _rows(self) -> pl.DataFrame:
        return self.table.select("delay_s", "kept_pct", "l", "shared_trips_pct", "law_pct")

    def _figure(self) -> "CaptionedFigure | LeftOut":
        from shareability.figures.scaling import scaling_figure

        return scaling_figure(self.tables["scaling"], self.table)

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.scaling import draw_along_delay, draw_along_rate

        return {
            "rate": partial(draw_along_rate, by_rate=self.table),
            "delay": partial(draw_along_delay, points=self.tables["scaling"]),
        }


@public
def sweep_delays(
    trips: pl.DataFrame,
    streets: StreetGraph,
    *,
    delays_s: Iterable[int],
    window_s: int | None = None,
    step_s: int | None = None,
    k: int = 2,
    objective: Objective | Sequence[Objective] = "min-time",
    seed: int = 0,
    threads: int | None = None,
    **options: Unpack[SharingOptions],
) -> Curve:
    """Match the trips once for each delay, as in Fig. 3 of Santi et al. (2014).

    As in a study, each day is matched by itself, and the days are added up.

    Parameters
    ----------
    trips, streets
        From `read_trips` and `read_streets`.
    delays_s
        The values of Δ: the most that a rider may be picked up, or arrive, later than alone.
    window_s, step_s, k
        The model, as in `link_trips`. With none of them, every trip is known in advance and two share.
    objective
        "min-time" saves the most driving, and "max-trips" the most cab journeys. A list gives both.
    seed
        Decides who is willing to pool, and the moves that the heuristic for larger rides tries.
    threads
        All cores by default. The result does not depend on it.

    Returns
    -------
    Curve
        A row per delay, and `plot()`.
    """
    inputs = prepare(trips, streets, "sweep_delays", seed=seed, threads=threads)
    require_trips(trips, "sweep_delays")
    model = {"window_s": window_s, "step_s": step_s, "k": k}
    given = [rules_of(trips, options, "sweep_delays", delay_s=each, **model) for each in listed(delays_s)]
    objectives = list(dict.fromkeys(listed(objective)))
    if not given or not objectives:
        raise InputError("sweep_delays: there is nothing to compute. Give at least one delay and objective.")
    settings = sorted({rules for rules, _ in given}, key=lambda rules: rules.delay_s)
    answer = inputs.ask(SHARING, settings, unused=given[0][1], objectives=objectives)
    as_stored = {name: table.cast({"model": pl.String}) for name, table in answer.tables.items()}
    return Curve(as_stored, inputs, settings, checks=list(answer.checks))


@public
def sweep_demand(
    trips: pl.DataFrame,
    streets: StreetGraph,
    *,
    delay_s: int = _SATURATION.delay_s,
    kept_pct: Iterable[float] = _SATURATION.kept_pct,
    repeats: int = _SATURATION.repeats,
    seed: int = 0,
    threads: int | None = None,
    **options: Unpack[SharingOptions],
) -> Saturation:
    """Find how sharing saturates: match ever smaller samples of each whole day, and fit Hill's curve to them.

    This is Fig. 3C of Santi et al. (2014), in the Oracle model with both objectives.

    Parameters
    ----------
    trips, streets
        From `read_trips` and `read_streets`.
    delay_s
        Δ: the most that a rider may be picked up, or arrive, later than alone.
    kept_pct
        The sizes of the samples, in percent of each day's vehicles, or of its trips where IDs are missing.
    repeats
        How many samples are drawn at each size of 10% or less, where chance matters most.
    seed
        Decides the samples.
    threads
        All cores by default. The result does not depend on it.

    Returns
    -------
    Saturation
    """
    from shareability.questions.saturation import SATURATION, Sampling

    inputs = prepare(trips, streets, "sweep_demand", seed=seed, threads=threads)
    require_trips(trips, "sweep_demand")
    sizes = parse_section(
        SaturationSettings, {"kept_pct": listed(kept_pct), "repeats": repeats}, "sweep_demand"
    )
    rules, unused = rules_of(trips, options, "sweep_demand", delay_s=delay_s)
    with busy("Matching samples"):
        answer = inputs.ask(SATURATION, Sampling(sizes, rules), unused=unused)
    return Saturation(dict(answer.tables), checks=list(answer.checks))


def listed(values: Any) -> list[Any]:
    """Return the items of a list, a range or an array. A single value gives a list of one."""
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
