"""How long do cabs drive empty today, and what does that leave of the saved time?"""

import polars as pl

from shareability.analysis.occupancy import count_timed_trips, measure_occupancy, with_empty_driving
from shareability.analysis.settings import OccupancySettings
from shareability.pipeline.question import Answer, AnsweredDays, Day, Drawing, Question, Section


def _pool_occupancy(days: AnsweredDays, settings: OccupancySettings) -> Answer:
    # A cab is occupied also on the trips that leave the map, so this reads the records before snapping.
    occupancy = measure_occupancy((records.lazy() for _, records in days.each("records")), settings)
    return Answer({"occupancy": occupancy.by_hour, "occupancy_spells": occupancy.spells})


def _count_timed_trips(day: Day, _: None) -> Answer:
    return Answer({"timed": pl.DataFrame({"trips": [count_timed_trips(day.trips)]})})


def _restate_saving(days: AnsweredDays, _: None) -> Answer:
    timed_trips = int(days.joined("timed")["trips"].sum())
    restated = with_empty_driving(days.tables["sharing"], days.tables["occupancy"], timed_trips)
    return Answer({"empty_driving": restated})


OCCUPANCY = Question[OccupancySettings](
    name="occupancy",
    settings=lambda config: config.occupancy,
    reads_records=True,
    pool_days=_pool_occupancy,
    tables=("occupancy", "occupancy_spells"),
    drawings=(Drawing("occupancy", ("figS1",), is_from_paper=True),),
    section=Section("How long do cabs drive empty today?", words="shareability.report.answers:occupancy"),
)

EMPTY_DRIVING = Question[None](
    name="empty_driving",
    settings=lambda _: None,
    answer_day=_count_timed_trips,
    day_tables=("timed",),
    reads_tables=("sharing", "occupancy"),
    pool_days=_restate_saving,
    tables=("empty_driving",),
)
