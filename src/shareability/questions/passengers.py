"""What does pooling cost the riders, and when and where do they share?"""

from shareability.analysis.passengers import PassengerDay, count_passengers, tabulate_passengers
from shareability.analysis.settings import PassengerSettings
from shareability.pipeline.question import Answer, AnsweredDays, Day, Drawing, Question, Section


def _answer_day(day: Day, _: PassengerSettings) -> Answer:
    return Answer(count_passengers(day.trips, day.headline.stops, day.times, threads=day.threads)._asdict())


def _pool_days(days: AnsweredDays, settings: PassengerSettings) -> Answer:
    counts = PassengerDay(*(days.joined(name).drop("day") for name in PassengerDay._fields))
    return Answer(tabulate_passengers(counts, days.network, square_m=settings.square_m))


PASSENGERS = Question[PassengerSettings](
    name="passengers",
    settings=lambda config: config.passengers,
    uses_headline=True,
    answer_day=_answer_day,
    day_tables=PassengerDay._fields,
    pool_days=_pool_days,
    tables=("passengers", "passenger_delays", "sharing_by_hour", "sharing_by_place"),
    drawings=(Drawing("passengers", ("passengers", "places")),),
    section=Section(
        "What does it cost the riders?", words="shareability.report.answers:passengers", layer="places"
    ),
)
