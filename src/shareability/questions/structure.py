"""How many partners can a trip find, as the delay grows?"""

from collections.abc import Sequence

from shareability.analysis.structure import measure_structure
from shareability.pipeline.question import Answer, Cost, Day, Drawing, Question, Section, pass_on
from shareability.sharing.rules import SharingRules

_TABLES = ("structure", "structure_degrees")


def _answer_day(day: Day, settings: Sequence[SharingRules]) -> Answer:
    found = measure_structure(day.trips, day.times, settings, seed=day.seed, threads=day.threads)
    return Answer({"structure": found.summary, "structure_degrees": found.degrees})


STRUCTURE = Question[Sequence[SharingRules]](
    name="structure",
    settings=lambda config: config.sharing.pair_networks(config.fares_in_choice()),
    days="busiest",
    answer_day=_answer_day,
    day_tables=_TABLES,
    cost=lambda _: Cost(bytes_per_trip=1500),
    pool_days=pass_on(*_TABLES),
    tables=_TABLES,
    drawings=(Drawing("structure", ("structure",)),),
    section=Section("How many partners can a trip find?", words="shareability.report.answers:structure"),
)
