"""Would pooling work with fewer trips? This is Fig. 3C of the paper."""

from dataclasses import dataclass
from datetime import date

import polars as pl

from shareability.analysis.saturation import subsample_day
from shareability.analysis.settings import SaturationSettings
from shareability.config import Config
from shareability.pipeline.question import Answer, AnsweredDays, Cost, Day, Question, Section
from shareability.sharing.network import link_trips
from shareability.sharing.rules import SharingRules

_TABLES = ("saturation", "saturation_fit", "saturation_curve")


@dataclass(frozen=True)
class Sampling:
    """The samples to draw, and the setting at which each is matched."""

    sizes: SaturationSettings
    rules: SharingRules


def _settings(config: Config) -> Sampling:
    return Sampling(config.saturation, config.rules(config.saturation.delay_s))


def _answer_day(day: Day, settings: Sampling) -> Answer:
    network = link_trips(day.trips, day.times, settings.rules, seed=day.seed, threads=day.threads)
    samples = subsample_day(
        network, date.fromisoformat(day.date), settings.sizes, seed=day.seed, threads=day.threads
    )
    return Answer({"samples": samples})


def _pool_days(days: AnsweredDays, _: Sampling) -> Answer:
    # Snakemake reads every question when it starts, and lmfit is slow to import.
    from shareability.analysis.hill import fit_saturation

    fitted = fit_saturation(pl.concat(samples for _, samples in days.each("samples")))
    return Answer(dict(zip(_TABLES, fitted, strict=True)))


SATURATION = Question[Sampling](
    name="saturation",
    settings=_settings,
    days="whole",
    answer_day=_answer_day,
    day_tables=("samples",),
    cost=lambda settings: Cost(minutes=30, linking=(settings.rules,)),
    pool_days=_pool_days,
    tables=_TABLES,
    section=Section(
        "Would it work with fewer trips?", words="shareability.report.answers:saturation", figures=("fig3c",)
    ),
)
