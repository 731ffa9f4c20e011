"""What would live fleets of several sizes achieve, which know no trip in advance?"""

from dataclasses import dataclass

from shareability.analysis.examples.live_fleet import trace_fleet
from shareability.analysis.service import run_fleets
from shareability.config import Config
from shareability.pipeline.question import Answer, Cost, Day, Drawing, Question, Section, pass_on
from shareability.service.settings import ServiceSettings

_DAY_TABLES = ("service", "service_target", "stops", "live_fleet")


@dataclass(frozen=True)
class LiveFleets:
    """The fleets, and the keys of other sections that bear on them."""

    service: ServiceSettings
    willing_share: float = 1.0
    seats: int | None = None


def _settings(config: Config) -> LiveFleets:
    return LiveFleets(config.service, config.sharing.willing_share, config.sharing.seats)


def _answer_day(day: Day, settings: LiveFleets) -> Answer:
    fleets = run_fleets(
        day.trips,
        day.times,
        settings.service,
        willing_share=settings.willing_share,
        seats=settings.seats,
        seed=day.seed,
        threads=day.threads,
    )
    tables = {
        "service": fleets.table,
        "service_target": fleets.needed,
        "stops": fleets.example.stops(),
        "live_fleet": trace_fleet(fleets.example, day.times),
    }
    return Answer(tables, fleets.checks)


def _cost(settings: LiveFleets) -> Cost:
    side_by_side = len(settings.service.capacities)
    return Cost(bytes_per_trip=2500 * side_by_side, labels=3, minutes=120, threads=side_by_side)


SERVICE = Question[LiveFleets](
    name="service",
    settings=_settings,
    days="busiest",
    answer_day=_answer_day,
    day_tables=_DAY_TABLES,
    cost=_cost,
    pool_days=pass_on(*_DAY_TABLES),
    tables=("service_target", "service"),
    files={"stops": "service/stops.parquet", "live_fleet": "examples/live_fleet.parquet"},
    notes_file="service/notes.json",
    drawings=(Drawing("service", ("service",)),),
    section=Section(
        "What would a live service achieve?", words="shareability.report.answers:service", layer="replay"
    ),
)
