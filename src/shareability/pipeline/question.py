"""What a question consists of. The workflow, the commands and Python call these parts and add nothing."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

import polars as pl

from shareability.checks import Check
from shareability.config import Config
from shareability.pipeline.calendar import DayChoice
from shareability.pipeline.matching import HeadlineRides
from shareability.pipeline.scenarios import Scenario
from shareability.scenarios.tables import DayRun
from shareability.sharing.rules import Objective, SharingRules
from shareability.streets.network import StreetGraph
from shareability.travel.matrices import TravelTimes

Chosen = TypeVar("Chosen")
"""The settings that one question depends on."""
Tables = Mapping[str, pl.DataFrame]

PANELS = {"fig1": "abcdefg", "fig2": "ab", "fig3": "abcde"}
"""The figures that are also saved panel by panel."""
PREPARED_TABLES = {
    "street_cleaning": "build_streets",
    "trip_cleaning": "list_days",
    "travel_time_error": "estimate_travel_times",
    "checks": "gather_checks",
}
"""The tables that belong to no question, each with the stage that writes it."""


@dataclass(frozen=True)
class Day:
    """One day's trips on timed streets, and the rides that a question asked for."""

    date: str
    trips: pl.DataFrame
    times: TravelTimes
    seed: int = 0
    threads: int = 1
    headline_rides: HeadlineRides | None = None
    matchings: Mapping[tuple[SharingRules, Objective], pl.DataFrame] = field(default_factory=dict)
    """The `ChosenRides.table` at each setting of `Question.matchings`, for each objective."""
    travel_error: Callable[[], float | None] = lambda: None
    """Returns the mean relative error of the travel times on held-out trips, if any were held out."""

    @property
    def headline(self) -> HeadlineRides:
        """The rides at the headline setting."""
        if self.headline_rides is None:
            raise LookupError("A question that reads the headline rides must set uses_headline.")
        return self.headline_rides


class Measure(NamedTuple):
    """One day's part of a number that scenarios compare.

    With `per`, the number is the sum of all days' amounts over the sum of their `per`. So a percentage has a
    hundred times the part as its amount. Without `per`, the number is the mean amount of the whole days.
    """

    amount: float
    per: float | None = None


@dataclass(frozen=True)
class Answer:
    """What a question found, on one day or on all."""

    tables: Tables
    checks: Sequence[Check] = ()
    texts: Mapping[str, str] = field(default_factory=dict)
    """The content of those of `Question.files` that are not tables."""
    measures: Mapping[str, Measure] = field(default_factory=dict)
    """By name, one day's headline measures. A name ends in its unit, as a column's does."""


@dataclass(frozen=True)
class AnsweredDays:
    """The answers of single days, which a question pools."""

    dates: Sequence[str]
    partial_dates: Sequence[str]
    network: StreetGraph
    read: Callable[[str, str], pl.DataFrame]
    """Returns one of the day's tables, given its name and the date."""
    summaries: Sequence[Mapping[str, Any]] = ()
    """The `ChosenRides.summary` at each setting of `Question.matchings`, each with its `day`."""
    tables: Tables = field(default_factory=dict)
    """The tables that `Question.reads_tables` names, as far as the study has them."""
    runs: Sequence[DayRun] = ()
    """Every day and seed of `Question.scenarios`."""

    def each(self, name: str) -> Iterator[tuple[str, pl.DataFrame]]:
        """Yield each date with its table of that name. Only one is in memory at a time."""
        for date in self.dates:
            yield date, self.read(name, date)

    def joined(self, name: str) -> pl.DataFrame:
        """Return the rows of all days' tables of that name, with their `day` in front."""
        return pl.concat(table.select(pl.lit(date).alias("day"), pl.all()) for date, table in self.each(name))

    def only(self, name: str) -> pl.DataFrame:
        """Return the table of a question that is answered on a single day."""
        (date,) = self.dates
        return self.read(name, date)


@dataclass(frozen=True)
class Drawing:
    """A module of `shareability.figures`, whose `draw(results)` yields figures.

    It is named and not imported, so that a change to a figure computes nothing again.
    """

    module: str
    names: tuple[str, ...]
    """The figures that it yields."""
    also_reads: tuple[str, ...] = ()
    """The other questions whose tables, files and sections of the config it reads."""
    is_from_paper: bool = False
    """Whether `figures.paper` switches it off."""

    @property
    def figures(self) -> list[str]:
        """The names of its files in `figures/`, single panels included."""
        return [name + letter for name in self.names for letter in (*PANELS.get(name, ""), "")]


@dataclass(frozen=True)
class Section:
    """A question's place in the report."""

    title: str
    words: str | None = None
    """The function that turns results into its sentences, written as "module:function"."""
    figures: tuple[str, ...] | None = None
    """The figures that it shows. By default, those that the question draws."""
    tables: tuple[str, ...] | None = None
    """The tables that a reader can download there. By default, those of the question."""
    layer: str | None = None
    """The layer of the map that belongs to it."""


@dataclass(frozen=True)
class Cost:
    """What answering one day takes, for the scheduler."""

    bytes_per_trip: int = 1000
    labels: float = 0.5
    """How many times each thread holds the hub labels of the whole map."""
    linking: tuple[SharingRules, ...] = ()
    """The settings whose shareability networks it holds, one at a time."""
    minutes: int = 20
    threads: int = 1


@dataclass(frozen=True, kw_only=True)
class Question(Generic[Chosen]):
    """One thing that a study finds out."""

    name: str
    """If the config has a section of this name with the key `enabled`, that key switches the question."""
    settings: Callable[[Config], Chosen]
    """Picks the settings that it depends on. Its functions get these and no others, so none can be missed."""
    is_wanted: Callable[[Config], bool] = lambda _: True
    """Any further condition for asking it."""

    days: DayChoice = "each"
    uses_headline: bool = False
    """Whether `answer_day` reads `Day.headline`."""
    matchings: Callable[[Chosen], Sequence[SharingRules]] = lambda _: ()
    """The settings whose rides it reads, in `Day.matchings` and `AnsweredDays.summaries`."""
    answer_day: Callable[[Day, Chosen], Answer] | None = None
    day_tables: tuple[str, ...] = ()
    """The names of the tables that `answer_day` returns."""
    has_measures: bool = False
    """Whether `answer_day` returns `Answer.measures`. Every scenario then runs it, on every day."""
    cost: Callable[[Chosen], Cost] = lambda _: Cost()

    reads_tables: tuple[str, ...] = ()
    """The tables of other questions, or of the preparation, that `pool_days` reads."""
    reads_records: bool = False
    """Whether `pool_days` reads each day's "records" as they were read, and its "trips" on the map."""
    scenarios: Callable[[Config], Sequence[Scenario]] = lambda _: ()
    """The scenarios whose runs `pool_days` reads."""
    pool_days: Callable[[AnsweredDays, Chosen], Answer] | None = None
    tables: tuple[str, ...] = ()
    """The tables of `pool_days` that a study stores as `tables/NAME.csv`."""
    files: Mapping[str, str] = field(default_factory=dict)
    """Where in its folder a study stores the other tables, as Parquet, and the texts of `pool_days`."""

    notes_file: str | None = None
    """Where a study stores the question's checks. By default, that is `planning/NAME/notes.json`."""

    drawings: tuple[Drawing, ...] = ()
    section: Section | None = None

    def is_asked(self, config: Config) -> bool:
        """Whether a study with this config answers the question."""
        is_enabled = getattr(getattr(config, self.name, None), "enabled", True)
        return is_enabled and self.is_wanted(config)


def pass_on(*names: str) -> Callable[[AnsweredDays, Any], Answer]:
    """Return the `pool_days` of a question that is answered on a single day: it keeps that day's tables."""
    return lambda days, _: Answer({name: days.only(name) for name in names})
