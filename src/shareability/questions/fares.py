"""Which discount saves the most driving without losing money?"""

from dataclasses import dataclass

import polars as pl

from shareability.analysis.days import mark_partial
from shareability.config import Config
from shareability.pipeline.question import Answer, AnsweredDays, Cost, Day, Drawing, Question, Section
from shareability.sharing.checks import check_missing_fares, check_omitted_links, count_missing_fares
from shareability.sharing.measures import MEASURES, with_measures
from shareability.sharing.money import Money
from shareability.sharing.network import link_trips
from shareability.sharing.rules import Objective, SharingRules
from shareability.sharing.solving import choose_rides

_KEYS = ("discount", "objective")
_COUNTS = ("trips", "links", "rides", "shared_trips", "saved_s", "solo_s", "upper_bound", "missing_fares")
_DAILY = pl.Schema(
    {"discount": pl.Float64(), "objective": pl.String()}
    | dict.fromkeys(_COUNTS, pl.Int64())
    | dict.fromkeys(Money._fields, pl.Float64())
)


@dataclass(frozen=True)
class DiscountSweep:
    """A setting with fares, and the discounts at which it is solved."""

    rules: SharingRules
    discounts: tuple[float, ...]


def _settings(config: Config) -> DiscountSweep:
    discounts = config.fares.all_discounts()
    return DiscountSweep(config.headline_rules(with_fares=True).with_discount(discounts[0]), discounts)


def _answer_day(day: Day, sweep: DiscountSweep) -> Answer:
    fares = sweep.rules.fares
    assert fares
    # With no costs, no ride makes up for its discounts.
    objectives: list[Objective] = ["min-time", "max-profit"] if fares.has_costs else ["min-time"]
    missing_fares, rows = count_missing_fares(day.trips, fares), []
    for discount in sweep.discounts:
        rules = sweep.rules.with_discount(discount)
        network = link_trips(day.trips, day.times, rules, seed=day.seed, threads=day.threads)
        for rides in choose_rides(network, objectives, seed=day.seed, threads=day.threads):
            rows.append({"discount": discount, "missing_fares": missing_fares, **rides.summary()})
    return Answer({"accounts": pl.DataFrame(rows, schema=_DAILY)}, check_omitted_links(rows))


def _pool_days(days: AnsweredDays, sweep: DiscountSweep) -> Answer:
    """Pool the percentages over all trips, and give the money of the mean whole day."""
    daily = mark_partial(days.joined("accounts"), days.partial_dates)
    is_whole = ~pl.col("partial")
    pooled = daily.group_by(_KEYS, maintain_order=True).agg(
        pl.col(_COUNTS).sum(),
        pl.col(Money._fields).filter(is_whole).mean().round(2),
        whole_days=is_whole.sum(),
    )
    checks = check_missing_fares(pooled["missing_fares"][0], pooled["trips"][0], sweep.rules.fares)
    assert sweep.rules.fares
    pooled = pooled.with_columns(assumptions=pl.lit(sweep.rules.fares.assumptions()))
    return Answer({"fares": _for_readers(pooled), "fares_by_day": _for_readers(daily)}, checks)


def _for_readers(accounts: pl.DataFrame) -> pl.DataFrame:
    table = with_measures(accounts).drop("upper_bound", "upper_bound_pct", "missing_fares")
    table = table.with_columns(profit_change=(pl.col("profit") - pl.col("profit_alone")).round(2))
    first = [name for name in ("day", *_KEYS, *MEASURES, *Money._fields, "profit_change") if name in table]
    return table.select(*first, pl.exclude(first))


FARES = Question[DiscountSweep](
    name="fares",
    settings=_settings,
    answer_day=_answer_day,
    day_tables=("accounts",),
    cost=lambda sweep: Cost(labels=2, minutes=60, linking=(sweep.rules,)),
    pool_days=_pool_days,
    tables=("fares", "fares_by_day"),
    drawings=(Drawing("fares", ("fares",)),),
    section=Section("Which discount pays?", words="shareability.report.fares:discounts"),
)
