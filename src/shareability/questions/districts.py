"""Who shares, who bears the delay, and where does traffic fall or rise?"""

import numpy as np

from shareability.analysis.districts import read_districts, tabulate_districts
from shareability.analysis.passengers import count_passengers
from shareability.analysis.settings import DistrictSettings
from shareability.analysis.traffic import count_traffic
from shareability.pipeline.question import Answer, AnsweredDays, Cost, Day, Drawing, Question, Section


def _answer_day(day: Day, _: DistrictSettings) -> Answer:
    stops = day.headline.stops
    places = count_passengers(day.trips, stops, day.times, threads=day.threads).places
    return Answer({"places": places, "cabs": count_traffic(day.trips, stops, day.times, threads=day.threads)})


def _pool_days(days: AnsweredDays, settings: DistrictSettings) -> Answer:
    districts = read_districts(str(settings.shapes), settings.name_field, days.network)
    whole_dates = [date for date in days.dates if date not in days.partial_dates]
    cabs = np.zeros((days.network.segment_count, 2))
    for date in whole_dates:
        cabs += days.read("cabs", date).select("alone", "pooled").to_numpy()
    table = tabulate_districts(districts, days.network, days.joined("places"), cabs / len(whole_dates))
    return Answer({"districts": table, "outlines": districts.outlines(days.network)})


DISTRICTS = Question[DistrictSettings](
    name="districts",
    settings=lambda config: config.districts,
    is_wanted=lambda config: config.districts.shapes is not None,
    uses_headline=True,
    answer_day=_answer_day,
    day_tables=("places", "cabs"),
    cost=lambda _: Cost(bytes_per_trip=1200, labels=1),
    pool_days=_pool_days,
    tables=("districts",),
    files={"outlines": "examples/districts.parquet"},
    drawings=(Drawing("districts", ("districts",)),),
    section=Section(
        "How does it differ between districts?",
        words="shareability.report.districts:districts",
        layer="districts",
    ),
)
