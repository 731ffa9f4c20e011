"""Does the scaling law of Tachet et al. (2017) hold in this city?"""

from dataclasses import dataclass

from shareability.analysis.scaling import against_law, measure_density, misfit
from shareability.analysis.scaling_by_rate import against_law_by_rate, thin_day
from shareability.config import Config
from shareability.pipeline.question import Answer, AnsweredDays, Day, Drawing, Question, Section
from shareability.sharing.rules import SharingRules


@dataclass(frozen=True)
class LawTest:
    """The settings that the law is held against, and the city's area if it is stated."""

    rules: tuple[SharingRules, ...]
    area_km2: float | None = None


def _settings(config: Config) -> LawTest:
    # The law knows no window, so it is held against the Oracle model wherever the study has that.
    sharing = config.sharing
    oracle = [config.rules(delay_s) for delay_s in sharing.oracle.delays_s]
    online = [config.rules(delay_s, sharing.online.window_s) for delay_s in sharing.online.delays_s]
    return LawTest(tuple(oracle or online), config.scaling.area_km2)


def _answer_day(day: Day, settings: LawTest) -> Answer:
    rides_by_delay = {rules.delay_s: day.matchings[rules, "max-trips"] for rules in settings.rules}
    hours = measure_density(day.trips, rides_by_delay, day.times, threads=day.threads)
    samples = thin_day(day.trips, day.times, settings.rules[0], seed=day.seed, threads=day.threads)
    return Answer({"hours": hours, "samples": samples})


def _pool_days(days: AnsweredDays, settings: LawTest) -> Answer:
    points = against_law(days.joined("hours"), model=settings.rules[0].model, area_km2=settings.area_km2)
    by_rate = against_law_by_rate(days.joined("samples"), points)
    return Answer({"scaling_by_rate": by_rate, "scaling": points, "scaling_misfit": misfit(points)})


SCALING = Question[LawTest](
    name="scaling",
    settings=_settings,
    days="whole",
    matchings=lambda settings: settings.rules,
    answer_day=_answer_day,
    day_tables=("hours", "samples"),
    pool_days=_pool_days,
    tables=("scaling_by_rate", "scaling", "scaling_misfit"),
    drawings=(Drawing("scaling", ("scaling",)),),
    section=Section("Does the law for other cities hold here?", words="shareability.report.answers:scaling"),
)
