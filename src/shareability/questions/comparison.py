"""Does the study agree with the numbers that the paper published?"""

from dataclasses import dataclass, replace

import polars as pl

from shareability.analysis.occupancy import occupied_pct
from shareability.analysis.paper.claims import Findings, compare_study
from shareability.analysis.paper.published import LINK_COUNT_DELAY_S
from shareability.analysis.paper.sample import compare_sample
from shareability.config import Config
from shareability.pipeline.question import Answer, AnsweredDays, Cost, Day, Question, Section, pass_on
from shareability.sharing.blocks import Demand
from shareability.sharing.pairs import count_pairs
from shareability.sharing.rules import SharingRules
from shareability.trips.settings import AdjustSettings


@dataclass(frozen=True)
class ComparedTrips:
    """How the study's trips relate to the paper's."""

    is_adjusted: bool
    is_sample: bool


def _count_links(day: Day, rules: SharingRules) -> Answer:
    """Count the Oracle links at the paper's longest delay, without keeping them."""
    demand = Demand(day.trips, day.times, replace(rules, negative_savings=True), seed=day.seed)
    feasible, saving = count_pairs(demand, threads=day.threads)
    row = {
        "day": day.date,
        "delay_s": rules.delay_s,
        "trips": len(day.trips),
        "links": feasible if rules.negative_savings else saving,
        "feasible_pairs": feasible,
    }
    return Answer({"link_count": pl.DataFrame([row])})


def _settings(config: Config) -> ComparedTrips:
    return ComparedTrips(config.trips.adjust != AdjustSettings(), config.comparison.is_sample)


def _compare(days: AnsweredDays, trips: ComparedTrips) -> Answer:
    tables = days.tables
    if trips.is_sample:
        return Answer({"comparison": compare_sample(tables["saturation"])})
    findings = Findings(
        sharing=tables["sharing"],
        saturation=tables.get("saturation"),
        link_count=tables["link_count"],
        occupied_pct=occupied_pct(tables["occupancy"]),
        intersections=tables["street_cleaning"]["nodes"][-1],
        street_segments=tables["street_cleaning"]["links"][-1],
        is_adjusted=trips.is_adjusted,
    )
    return Answer({"comparison": compare_study(findings)})


LINK_COUNT = Question[SharingRules](
    name="link_count",
    settings=lambda config: config.rules(LINK_COUNT_DELAY_S),
    is_wanted=lambda config: config.comparison.enabled and not config.comparison.is_sample,
    days="median",
    answer_day=_count_links,
    day_tables=("link_count",),
    cost=lambda _: Cost(minutes=30),
    pool_days=pass_on("link_count"),
    tables=("link_count",),
)

COMPARISON = Question[ComparedTrips](
    name="comparison",
    settings=_settings,
    reads_tables=("sharing", "saturation", "link_count", "occupancy", "street_cleaning"),
    pool_days=_compare,
    tables=("comparison",),
    section=Section("Does it agree with the paper?", words="shareability.report.answers:comparison"),
)
