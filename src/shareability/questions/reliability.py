"""How often would the promises of the headline rides hold in traffic that differs from the estimates?"""

from shareability.analysis.reliability import measure_reliability
from shareability.pipeline.question import Answer, Cost, Day, Drawing, Question, Section, pass_on
from shareability.service.spread import choose_spread

_TABLES = ("reliability", "reliability_overruns")


def _answer_day(day: Day, spread: float | None) -> Answer:
    checks = []
    if spread is None:
        spread, check = choose_spread(day.trips, day.times, day.travel_error())
        checks.append(check)
    rules = day.headline.rules
    tables = measure_reliability(
        day.trips,
        day.headline.stops,
        day.times,
        delay_s=rules.delay_s,
        boarding_s=rules.boarding_s,
        spread=spread,
        seed=day.seed,
    )
    return Answer(dict(zip(_TABLES, tables, strict=True)), checks)


RELIABILITY = Question[float | None](
    name="reliability",
    settings=lambda config: (
        config.service.spread if config.reliability.spread is None else config.reliability.spread
    ),
    days="busiest",
    uses_headline=True,
    answer_day=_answer_day,
    day_tables=_TABLES,
    cost=lambda _: Cost(bytes_per_trip=1500, labels=2),
    pool_days=pass_on(*_TABLES),
    tables=_TABLES,
    drawings=(Drawing("reliability", ("reliability",)),),
    section=Section(
        "Would the promises hold in real traffic?", words="shareability.report.reliability:words"
    ),
)
