"""How many kilometres and how much CO₂ does pooling save, and on which streets?"""

from shareability.analysis.traffic import count_traffic, tabulate_traffic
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


def _answer_day(day: Day, co2_g_per_km: float) -> Answer:
    cabs = count_traffic(day.trips, day.headline.stops, day.times, threads=day.threads)
    alone_km, pooled_km = day.times.network.length_m @ cabs.select("alone", "pooled").to_numpy() / 1000
    saved_km = alone_km - pooled_km
    measures = {
        "saved_km_pct": Measure(100 * saved_km, per=alone_km),
        "km_alone_per_day": Measure(alone_km),
        "km_pooled_per_day": Measure(pooled_km),
        "saved_km_per_day": Measure(saved_km),
        "saved_co2_kg_per_day": Measure(saved_km * co2_g_per_km / 1000),
    }
    return Answer({"cabs": cabs}, measures=measures)


def _pool_days(days: AnsweredDays, co2_g_per_km: float) -> Answer:
    cabs = days.each("cabs")
    return Answer(tabulate_traffic(cabs, days.network, days.partial_dates, co2_g_per_km=co2_g_per_km))


TRAFFIC = Question[float](
    name="traffic",
    settings=lambda config: config.traffic.co2_g_per_km,
    uses_headline=True,
    answer_day=_answer_day,
    day_tables=("cabs",),
    has_measures=True,
    cost=lambda _: Cost(bytes_per_trip=1200, labels=1),
    pool_days=_pool_days,
    tables=("traffic", "traffic_by_day", "traffic_by_street"),
    drawings=(Drawing("traffic", ("traffic",)),),
    section=Section(
        "How many kilometres, and how much CO₂?", words="shareability.report.answers:traffic", layer="traffic"
    ),
)
