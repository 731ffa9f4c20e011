"""How good is the data? The preparation has most of the answer; this adds the streets as a table for maps."""

from shareability.analysis.speeds import street_speeds
from shareability.pipeline.question import Answer, AnsweredDays, Drawing, Question, Section


def _table_streets(days: AnsweredDays, _: None) -> Answer:
    return Answer({"streets": street_speeds(days.network)})


DATA = Question[None](
    name="data",
    settings=lambda _: None,
    pool_days=_table_streets,
    files={"streets": "examples/streets.parquet"},
    drawings=(
        Drawing("speeds", ("figS2",), is_from_paper=True),
        Drawing("travel_errors", ("tableS1",), is_from_paper=True),
    ),
    section=Section(
        "How good is the data?",
        words="shareability.report.answers:data",
        tables=("checks", "trip_cleaning", "street_cleaning", "travel_time_error"),
    ),
)
