"""Ask a question of days that are in memory. The workflow takes the same steps, through files."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from shareability.checks import Check, in_order
from shareability.common.progress import track
from shareability.config import Config
from shareability.pipeline.calendar import Calendar, split_by_date
from shareability.pipeline.matching import about_headline, group_by_network, match_headline, match_networks
from shareability.pipeline.preparation import Prepared
from shareability.pipeline.question import Answer, AnsweredDays, Chosen, Day, Measure, Question, Tables
from shareability.scenarios.tables import DayRun
from shareability.sharing.rules import OBJECTIVES, Objective


@dataclass(frozen=True)
class PooledAnswer:
    """A question's tables and checks, and the answers of the single days that they were pooled from."""

    tables: Tables
    checks: list[Check]
    days: AnsweredDays


def ask(
    question: Question[Chosen],
    settings: Chosen,
    days: Iterable[Day],
    calendar: Calendar,
    *,
    objectives: Sequence[Objective] = OBJECTIVES,
) -> PooledAnswer:
    """Answer the question on those of `days` that it concerns."""
    chosen = list(days)
    if question.days != "each":
        chosen = [day for day in chosen if day.date in calendar.choose(question.days)]
    tables_by_date: dict[str, Tables] = {}
    summaries: list[dict[str, Any]] = []
    checks: list[Check] = []
    for day in track(chosen, "Days"):
        day, summaries_of_day = _with_matchings(day, question, settings, objectives)
        summaries += summaries_of_day
        answer = question.answer_day(day, settings) if question.answer_day else Answer({})
        tables_by_date[day.date] = answer.tables
        checks += answer.checks

    def read(name: str, date: str) -> pl.DataFrame:
        return tables_by_date[date][name]

    network = chosen[0].times.network
    answered = AnsweredDays(list(tables_by_date), calendar.partial_dates, network, read, summaries)
    pooled = question.pool_days(answered, settings) if question.pool_days else Answer({})
    return PooledAnswer(pooled.tables, in_order([*checks, *pooled.checks]), answered)


def run_headline(
    scenario: str, config: Config, prepared: Prepared, questions: Sequence[Question[Any]], *, threads: int
) -> tuple[list[DayRun], list[Check]]:
    """Run one scenario with one seed: match each day at the headline setting, and take the measures."""
    rules, seed, runs, checks = config.headline_rules(), config.seed, [], list(prepared.checks)
    for date, trips in split_by_date(prepared.trips):
        headline, summary = match_headline(trips, prepared.times, rules, seed=seed, threads=threads)
        checks += about_headline(trips, rules, summary)
        day = Day(date, trips, prepared.times, seed, threads, headline, travel_error=prepared.travel_error)
        is_partial = date in prepared.calendar.partial_dates
        measures: dict[str, Measure] = {}
        for question in questions:
            if question.answer_day and (question.days == "each" or not is_partial):
                answer = question.answer_day(day, question.settings(config))
                measures.update(answer.measures)
                checks += answer.checks
        runs.append(DayRun(scenario, seed, date, is_partial, summary, measures))
    return runs, checks


def _with_matchings(
    day: Day, question: Question[Chosen], settings: Chosen, objectives: Sequence[Objective]
) -> tuple[Day, list[dict[str, Any]]]:
    networks = list(group_by_network(question.matchings(settings)).values())
    matchings, summaries = {}, []
    matched = match_networks(day.trips, day.times, networks, objectives, seed=day.seed, threads=day.threads)
    for _ in track(networks, "Delays"):
        for rides in next(matched):
            matchings[rides.network.rules, rides.objective] = rides.table()
            summaries.append({"day": day.date, **rides.summary(money=False)})
    return replace(day, matchings=matchings), summaries
