"""What does pooling cost the riders, and when and where do they share?"""

from shareability.analysis.passengers import PassengerDay, count_passengers, tabulate_passengers
from shareability.analysis.settings import PassengerSettings
from shareability.pipeline.question import Answer, AnsweredDays, Day, Drawing, Measure, Question, Section


def _answer_day(day: Day, _: PassengerSettings) -> Answer:
    counts = count_passengers(day.trips, day.headline.stops, day.times, threads=day.threads)
    sums = counts.hours.sum().row(0, named=True)
    measures = {
        "mean_wait_s": Measure(sums["wait_s"], per=sums["shared_trips"]),
        "mean_delay_s": Measure(sums["arrival_delay_s"], per=sums["shared_trips"]),
    }
    return Answer(counts._asdict(), measures=measures)


def _pool_days(days: AnsweredDays, settings: PassengerSettings) -> Answer:
    counts = PassengerDay(*(days.joined(name).drop("day") for name in PassengerDay._fields))
    return Answer(tabulate_passengers(counts, days.network, square_m=settings.square_m))


PASSENGERS = Question[PassengerSettings](
    name="passengers",
    settings=lambda config: config.passengers,
    uses_headline=True,
    answer_day=_answer_day,
    day_tables=PassengerDay._fields,
    has_measures=True,
    pool_days=_pool_days,
    tables=("passengers", "passenger_delays", "sharing_by_hour", "sharing_by_place"),
    drawings=(Drawing("passengers", ("passengers", "places")),),
    section=Section(
        "What does it cost the riders?", words="shareability.report.answers:passengers", layer="places"
    ),
)
