"""Scenarios, run in memory."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from shareability.api.options import public
from shareability.api.showing import Draw, Result, warn_of_checks
from shareability.checks import Check, in_order
from shareability.common.progress import track
from shareability.config import Config, parse_config, read_config_file
from shareability.errors import InputError
from shareability.files.finding import find_files
from shareability.kernels.compiled import available_threads
from shareability.pipeline.asking import run_headline
from shareability.pipeline.preparation import Prepared, prepare
from shareability.pipeline.question import AnsweredDays, Question
from shareability.questions import measured_questions
from shareability.questions.scenarios import SCENARIOS, SENSITIVITY, Variations
from shareability.scenarios.checks import label_checks
from shareability.scenarios.measures import describe_intervals, leading_measures
from shareability.scenarios.tables import DayRun

if TYPE_CHECKING:
    from shareability.figures.saving import CaptionedFigure, LeftOut


@dataclass(frozen=True, eq=False, repr=False)
class Scenarios(Result):
    """Scenarios side by side. Its panels are its leading measures, such as "saved_time_pct".

    Attributes
    ----------
    tables
        `scenarios` and `scenario_runs`, and `sensitivity` if the config asks for that.
    """

    def _title(self) -> str:
        return "Driving time saved in each scenario (%)"

    def _facts(self) -> dict[str, str]:
        return {"Intervals": describe_intervals(self.table)}

    def _rows(self) -> pl.DataFrame:
        saved = self.table.filter(measure="saved_time_pct")
        return saved.select("scenario", "value", "low", "high", "change", "change_low", "change_high")

    def _figure(self) -> "CaptionedFigure | LeftOut":
        from shareability.figures.scenarios import scenarios_figure
        from shareability.figures.sensitivity import sensitivity_figure

        return (scenarios_figure if "scenarios" in self.tables else sensitivity_figure)(self.table)

    def _panels(self) -> dict[str, Draw]:
        from shareability.figures.scenarios import draw_measure

        names = dict.fromkeys([*leading_measures(self.table), *self.table["measure"]])
        return {name: partial(draw_measure, table=self.table, measure=name) for name in names}


@public
def compare_scenarios(config: str | Path | Mapping[str, Any], *, threads: int | None = None) -> Scenarios:
    """Run a config's scenarios in memory, and return the table and the figure that its study would have.

    Nothing is stored. For many days or many scenarios, `shareability run` keeps what it has computed.

    Parameters
    ----------
    config
        The path of a study's config, or its keys as a dict. It needs a section `scenarios`.
    threads
        All cores by default. The result does not depend on it.

    Returns
    -------
    Scenarios
    """
    keys = config if isinstance(config, Mapping) else read_config_file(config)
    study = parse_config(keys, "compare_scenarios" if isinstance(config, Mapping) else str(config))
    questions = [question for question in (SCENARIOS, SENSITIVITY) if question.is_asked(study)]
    if not questions:
        raise InputError(
            "compare_scenarios: the config has no scenarios. Set scenarios.named, grid or seeds."
        )
    tables: dict[str, pl.DataFrame] = {}
    checks: list[Check] = []
    for question in questions:
        found, raised = _compare(question, study, threads or available_threads())
        tables |= found
        checks += raised
    warn_of_checks(checks)
    return Scenarios(tables, checks=in_order(checks))


def _compare(
    question: Question[Variations], study: Config, threads: int
) -> tuple[dict[str, pl.DataFrame], list[Check]]:
    scenarios = question.scenarios(study)
    wanted = [(scenario.name, config) for scenario in scenarios for config in scenario.configs]
    runs: dict[tuple[str, int], list[DayRun]] = {}
    checks: dict[tuple[str, int], list[Check]] = {}
    for prepared, name, config in _each_prepared(wanted, threads):
        key = name, config.seed
        runs[key], checks[key] = run_headline(
            name, config, prepared, measured_questions(config), threads=threads
        )
    in_their_order = [(name, config.seed) for name, config in wanted]
    by_scenario = defaultdict[str, list[Check]](list)
    for key in in_their_order:
        by_scenario[key[0]] += checks[key]
    every_run = [run for key in in_their_order for run in runs[key]]
    days = AnsweredDays((), (), prepared.times.network, read=lambda *_: pl.DataFrame(), runs=every_run)
    assert question.pool_days is not None
    answer = question.pool_days(days, question.settings(study))
    return dict(answer.tables), [*label_checks(by_scenario), *answer.checks]


def _each_prepared(runs: list[tuple[str, Config]], threads: int) -> Iterator[tuple[Prepared, str, Config]]:
    """Yield each run with its trips and streets. Runs that have the same ones share one preparation."""
    alike = defaultdict(list)
    for name, config in runs:
        sections = config.model_dump_json(
            include={"seed", "demo", "streets", "trips", "travel"}, exclude_unset=True
        )
        alike[sections].append((name, config))
    for group in track(list(alike.values()), "Preparing"):
        prepared = _prepare(group[0][1], threads)
        for name, config in track(group, "Scenarios"):
            yield prepared, name, config


def _prepare(config: Config, threads: int) -> Prepared:
    if not config.is_synthetic:
        return prepare(find_files(config.trips.files), str(config.streets.source), config, threads=threads)
    from shareability.demo.generating import generate_demo

    with tempfile.TemporaryDirectory() as folder:
        generate_demo(folder, config.demo, seed=config.seed)
        with_clock = config.model_copy(update={"trips": config.trip_settings()})
        return prepare([Path(folder, "trips.csv")], Path(folder, "city.osm"), with_clock, threads=threads)
