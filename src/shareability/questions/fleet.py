"""How many cabs are needed at the least, with pooling and without?"""

from shareability.analysis.fleet.schedule import FleetDay, size_fleet
from shareability.analysis.fleet.tables import tabulate_fleet
from shareability.analysis.settings import FleetSettings
from shareability.pipeline.question import (
    Answer,
    AnsweredDays,
    Cost,
    Day,
    Drawing,
    Measure,
    Question,
    Section,
)


def _answer_day(day: Day, settings: FleetSettings) -> Answer:
    fleets = size_fleet(
        day.trips,
        day.headline.stops,
        day.times,
        longest_gap_s=settings.longest_gap_s,
        boarding_s=day.headline.rules.boarding_s,
        threads=day.threads,
    )
    alone, pooled = fleets.counts["cabs"]
    measures = {
        "cabs_alone_per_day": Measure(alone),
        "cabs_pooled_per_day": Measure(pooled),
        "saved_cabs_pct": Measure(100 * (alone - pooled), per=alone),
    }
    return Answer(fleets._asdict(), measures=measures)


def _pool_days(days: AnsweredDays, _: FleetSettings) -> Answer:
    return Answer(tabulate_fleet(days.joined("counts"), days.joined("profile"), days.partial_dates))


FLEET = Question[FleetSettings](
    name="fleet",
    settings=lambda config: config.fleet,
    uses_headline=True,
    answer_day=_answer_day,
    day_tables=FleetDay._fields,
    has_measures=True,
    cost=lambda _: Cost(bytes_per_trip=2000, labels=5),
    pool_days=_pool_days,
    tables=("fleet_summary", "fleet", "fleet_by_day", "fleet_by_time"),
    drawings=(Drawing("fleet", ("fleet",)),),
    section=Section("How many cabs are needed?", words="shareability.report.minimum_fleet:words"),
)
