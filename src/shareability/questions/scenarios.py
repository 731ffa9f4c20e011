"""How do the scenarios compare, and which of the doubted assumptions matters most?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from shareability.checks import Check
from shareability.config import Config
from shareability.pipeline.question import Answer, AnsweredDays, Drawing, Question, Section
from shareability.pipeline.scenarios import Scenario, as_text, scenarios_of, sensitivity_scenarios
from shareability.scenarios.tables import compare_scenarios, tabulate_runs


@dataclass(frozen=True)
class Variations:
    """The scenarios, as far as their tables and checks must know them."""

    names: tuple[str, ...]
    seeds: tuple[int, ...]
    values: dict[str, tuple[Any, ...]]
    """For each key that is varied, its value in each scenario."""
    checks: tuple[Check, ...]

    def table(self) -> pl.DataFrame:
        """Return a row for each scenario, with a column for each key that is varied."""
        columns = [_as_column(key, values) for key, values in self.values.items()]
        return pl.DataFrame([pl.Series("scenario", self.names), *columns])


def variations_of(scenarios: Sequence[Scenario]) -> Variations:
    """Describe the scenarios."""
    keys = dict.fromkeys(key for scenario in scenarios for key in scenario.changes)
    values = {key: tuple(scenario.value_of(key) for scenario in scenarios) for key in keys}
    names = tuple(scenario.name for scenario in scenarios)
    seeds = tuple(config.seed for config in scenarios[0].configs)
    return Variations(names, seeds, values, tuple(_about_idle_keys(scenarios, values)))


def _about_idle_keys(scenarios: Sequence[Scenario], values: dict[str, tuple[Any, ...]]) -> list[Check]:
    """Warn of keys in which two scenarios differ, although their runs have the very same settings."""
    settings = [_settings_of_run(scenario.configs[0]) for scenario in scenarios]
    idle = {
        key: None
        for later in range(len(scenarios))
        for key, value in values.items()
        if value[later] != value[settings.index(settings[later])]
    }
    return [
        Check.warning(
            "unused-setting",
            f"The scenarios vary {key}, which has no effect on their measures. They run at the headline "
            f"setting and measure only the sections that are on. To vary the model, the delay or k, use the "
            f"keys of `headline`.",
        )
        for key in idle
    ]


def _settings_of_run(config: Config) -> list[Any]:
    from shareability.questions import measured_questions

    sections = config.model_dump(include={"streets", "trips", "travel"})
    demo = config.demo.model_dump() if config.is_synthetic else None
    asked = {question.name: question.settings(config) for question in measured_questions(config)}
    return [sections, demo, config.headline_rules(), asked]


def _as_column(key: str, values: Sequence[Any]) -> pl.Series:
    kinds = {type(value) for value in values if value is not None}
    if kinds <= {int} or kinds == {bool}:
        return pl.Series(key, values, pl.Boolean if bool in kinds else pl.Int64)
    if kinds <= {int, float}:
        return pl.Series(key, values, pl.Float64)
    # A list of one file is written as that file.
    single = [value[0] if isinstance(value, list) and len(value) == 1 else value for value in values]
    return pl.Series(key, [None if value is None else as_text(value) for value in single], pl.String)


def _pool_scenarios(days: AnsweredDays, variations: Variations) -> Answer:
    varied = variations.table()
    tables = {
        "scenarios": compare_scenarios(days.runs, varied),
        "scenario_runs": tabulate_runs(days.runs, varied),
    }
    return Answer(tables, variations.checks)


def _pool_sensitivity(days: AnsweredDays, variations: Variations) -> Answer:
    return Answer({"sensitivity": compare_scenarios(days.runs, variations.table())})


SCENARIOS = Question[Variations](
    name="scenarios",
    settings=lambda config: variations_of(scenarios_of(config)),
    is_wanted=lambda config: config.scenarios.are_given,
    scenarios=scenarios_of,
    pool_days=_pool_scenarios,
    tables=("scenarios", "scenario_runs"),
    drawings=(Drawing("scenarios", ("scenarios",)),),
    section=Section("How do the scenarios compare?", words="shareability.report.scenarios:scenarios"),
)

SENSITIVITY = Question[Variations](
    name="sensitivity",
    settings=lambda config: variations_of(sensitivity_scenarios(config)),
    is_wanted=lambda config: config.scenarios.sensitivity,
    scenarios=sensitivity_scenarios,
    pool_days=_pool_sensitivity,
    tables=("sensitivity",),
    drawings=(Drawing("sensitivity", ("sensitivity",)),),
    section=Section("How much do the assumptions matter?", words="shareability.report.scenarios:sensitivity"),
)
