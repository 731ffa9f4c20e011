"""The stages of a study, with what each depends on. The rules in `workflow/rules/` run them."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from shareability.config import Config
from shareability.errors import InputError
from shareability.pipeline import preparation
from shareability.pipeline.labels import data_marks, has_osm_map, map_credit
from shareability.pipeline.matching import group_by_network, network_name
from shareability.pipeline.question import PREPARED_TABLES, Drawing, Question
from shareability.questions import asked_questions, drawings_of, measured_questions
from shareability.sharing.rules import SharingRules
from shareability.study.inputs import InputFile, find_inputs
from shareability.study.scenario_files import RunFolders
from shareability.study.stage import Stage
from shareability.trips.settings import DEMAND_KEYS, SNAPPING_KEYS, TripSettings

DEMO_FILES = {"trips": "demo/trips.csv", "streets": "demo/city.osm"}


class Plan:
    """The stages that lead from one config to its results."""

    def __init__(self, config: Config, study: "Plan | None" = None, scenario: str = "") -> None:
        """Plan a whole study. For one run of a `scenario` of a `study`, plan only what its measures need."""
        self.config, self.scenario, self._study = config, scenario, study
        self.results = f"results/{config.name}"
        self.questions = measured_questions(config) if study else asked_questions(config)
        self.stages: dict[str, Stage] = {}
        self.runs: dict[str, list[Plan]] = {}
        """For each question that compares scenarios, the plan of every scenario with every seed."""
        self.inputs = find_inputs(config)
        self.is_map_cut_to_trips = has_osm_map(config) and not config.streets.boundary
        self.is_shaped = preparation.is_shaped(config.trips)
        self._refuse_own_results_as_inputs()
        self._add_inputs()
        self._add_preparation()
        self._add_matching()
        for question in self.questions:
            self._add_day_of(question)
        if study is None:
            self._add_results()

    def folder_of(self, stage: str) -> str:
        """Return the folder in which a stage keeps its files.

        A stage of a scenario has a folder named by its digest, unless the study has that very stage. So every
        stage that scenarios share is run once.
        """
        digest = self.stages[stage].digest
        if self._study is None or (
            stage in self._study.stages and self._study.stages[stage].digest == digest
        ):
            return self.results
        return f"{self.results}/scenarios/{digest}"

    def run_folders(self) -> RunFolders:
        """Return where this run of a scenario keeps its results."""
        folders = {stage: self.folder_of(stage) for stage in self.stages}
        days = {question.name: question.days for question in self.questions}
        return RunFolders(self.scenario, self.config.seed, folders, days)

    @property
    def trips_stage(self) -> str:
        """The stage that writes the trips which are studied."""
        return "shape_demand" if self.is_shaped else "snap_trips"

    def networks_of(self, question: Question[Any]) -> list[str]:
        """Return the names of the networks whose matchings a question reads."""
        return list(dict.fromkeys(map(network_name, question.matchings(question.settings(self.config)))))

    def stage_of_table(self, table: str) -> str | None:
        """Return the stage that writes `tables/TABLE.csv`, or None if the study has no such table."""
        owners = [f"pool_{question.name}" for question in self.questions if table in question.tables]
        return owners[0] if owners else PREPARED_TABLES.get(table)

    def read_by(self, question: Question[Any], drawing: Drawing) -> list[Question[Any]]:
        """Return the questions whose tables and files a drawing may read."""
        names = {"data", question.name, *drawing.also_reads}
        return [each for each in self.questions if each.name in names and each.pool_days]

    def _add(
        self,
        name: str,
        settings: object = None,
        *,
        after: Iterable[str | None] = (),
        script: str | None = None,
        modules: Iterable[str] = (),
    ) -> None:
        upstream = tuple(self.stages[each] for each in dict.fromkeys(after) if each)
        self.stages[name] = Stage(name, script or name, settings, upstream, tuple(sorted(set(modules))))

    def _checked(self, *roles: str) -> list[str]:
        return [f"check_inputs/{role}" for role in roles if role in self.inputs]

    def _refuse_own_results_as_inputs(self) -> None:
        rewritten = [Path(self.results, folder).resolve() for folder in ("network", "streets", "trips")]
        for file in (file for files in self.inputs.values() for file in files if not file.dataset):
            if any(Path(file.path).resolve().is_relative_to(folder) for folder in rewritten):
                raise InputError(
                    f"{file.path}: is both an input of this study and a place for its results. "
                    "Give the study another name with --name."
                )

    def _add_inputs(self) -> None:
        generated = DEMO_FILES if self.config.is_synthetic else {}
        if generated:
            self._add("generate_demo", {"demo": self.config.demo, "seed": self.config.seed})
        for role, path in generated.items():
            self.inputs[role] = (InputFile(f"{self.folder_of('generate_demo')}/{path}"),)
        for role, files in self.inputs.items():
            after = ["generate_demo"] if role in generated else []
            self._add(f"check_inputs/{role}", files, after=after, script="check_inputs")

    def _add_preparation(self) -> None:
        config, seed = self.config, self.config.seed
        reading = _reading_settings(config)
        streets = {"streets": config.streets, "trips": reading.only("crs")}
        roles = ["streets", "boundary"]
        if self.is_map_cut_to_trips:
            streets["trips"] = reading
            roles += ["trips", "zones"]
        self._add("build_streets", streets, after=self._checked(*roles))
        self._add(
            "read_trips",
            {"trips": reading, "seed": preparation.reading_seed(reading, seed)},
            after=["build_streets", *self._checked("trips", "zones")],
        )
        self._add(
            "snap_trips", {"trips": config.trips.only(*SNAPPING_KEYS), "seed": seed}, after=["read_trips"]
        )
        self._add("count_trips", after=["snap_trips"])
        travel = config.travel.without("time_factor")
        self._add("estimate_travel_times", {"travel": travel, "seed": seed}, after=["count_trips"])
        demand = config.trips.only(*DEMAND_KEYS)
        if self.is_shaped:
            self._add("shape_demand", {"trips": demand, "seed": seed}, after=["snap_trips"])
        self._add("list_days", demand, after=["count_trips", self.trips_stage])

    def _for_each_day(self, **settings: Any) -> dict[str, Any]:
        """Add the keys that bear on every stage which drives along the streets."""
        return settings | {"seed": self.config.seed, "time_factor": self.config.travel.time_factor}

    def _add_matching(self) -> None:
        config, prepared = self.config, ["estimate_travel_times", self.trips_stage]
        headline = self._for_each_day(rules=config.headline_rules(), with_stops=True)
        self._add("match_headline", headline, after=prepared)
        is_shared = self.folder_of("match_headline") == self.results
        if not is_shared and not any(question.uses_headline for question in self.questions):
            # This scenario has no use for the stops, which take a while to schedule.
            self._add("match_headline", headline | {"with_stops": False}, after=prepared)
        settings: list[SharingRules] = []
        for question in self.questions:
            settings += question.matchings(question.settings(config))
        self.networks = group_by_network(settings)
        for network, rules in self.networks.items():
            given = self._for_each_day(network=network, rules=rules)
            self._add(f"match_trips/{network}", given, after=prepared, script="match_trips")

    def _add_day_of(self, question: Question[Any]) -> None:
        if question.answer_day is None:
            return
        after = ["estimate_travel_times", self.trips_stage, *self._matchings_of(question)]
        given = self._for_each_day(question=question.name, settings=question.settings(self.config))
        if question.uses_headline:
            after.append("match_headline")
            given["headline"] = self.config.headline_rules()
        self._add(
            f"answer_{question.name}",
            given,
            after=after,
            script="answer_day",
            modules=_modules_of(question),
        )

    def _add_results(self) -> None:
        config = self.config
        pooled = [question for question in self.questions if question.pool_days]
        for question in pooled:
            self._add_pooling(question)
        pools = [f"pool_{question.name}" for question in pooled]
        self._add("gather_checks", config.without("name", "figures"), after=pools)
        for question, drawing in drawings_of(config):
            self._add_drawing(question, drawing)
        words = [question.section.words for question in self.questions if question.section]
        self._add(
            "write_report",
            {"config": config, "map_credit": map_credit(config)},
            after=list(self.stages),
            modules=[name.partition(":")[0] for name in words if name],
        )

    def _add_pooling(self, question: Question[Any]) -> None:
        name = f"pool_{question.name}"
        if name in self.stages:
            return
        for other in self.questions:
            if set(other.tables) & set(question.reads_tables):
                self._add_pooling(other)
        after = ["list_days", "estimate_travel_times", *self._matchings_of(question)]
        if question.answer_day:
            after.append(f"answer_{question.name}")
        runs = [
            Plan(config, self, each.name)
            for each in question.scenarios(self.config)
            for config in each.configs
        ]
        self.runs[question.name] = runs
        given = {
            "question": question.name,
            "settings": question.settings(self.config),
            "runs": [run.run_folders() for run in runs],
            # A stage that the study shares has no digest in the name of its folder.
            "digests": [stage.digest for run in runs for stage in run.stages.values()],
        }
        self._add(
            name,
            given,
            after=[*after, *map(self.stage_of_table, question.reads_tables)],
            script="pool_days",
            modules=_modules_of(question),
        )

    def _add_drawing(self, question: Question[Any], drawing: Drawing) -> None:
        config, read = self.config, self.read_by(question, drawing)
        # `sharing` lists every delay. A figure finds the ones that it needs in its tables.
        sections = {"figures", question.name, *drawing.also_reads} - {"sharing"}
        settings = {
            "module": drawing.module,
            "config": config.restricted_to(sections),
            "headline": config.headline_rules() if question.uses_headline else None,
            "marks": data_marks(config),
            "map_credit": map_credit(config),
        }
        self._add(
            f"draw_{drawing.module}",
            settings,
            after=[f"pool_{each.name}" for each in read],
            script="draw_figures",
            modules=[f"shareability.figures.{drawing.module}"],
        )

    def _matchings_of(self, question: Question[Any]) -> list[str]:
        return [f"match_trips/{network}" for network in self.networks_of(question)]


def _reading_settings(config: Config) -> TripSettings:
    return config.trip_settings().without("snap_radius_m", "min_duration_s", *DEMAND_KEYS)


def _modules_of(question: Question[Any]) -> list[str]:
    functions = (question.settings, question.matchings, question.answer_day, question.pool_days)
    return [function.__module__ for function in functions if function is not None]
