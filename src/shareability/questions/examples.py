"""Which trips of the busiest day show the method best? They are those of Figs. 1, 2 and 3A."""

from dataclasses import replace

from shareability.pipeline.question import Answer, Cost, Day, Drawing, Question, Section, pass_on
from shareability.sharing.rules import SharingRules

_TABLES = ("seven_links", "seven_paths", "consecutive_trips", "distant_pair")


def _answer_day(day: Day, options: SharingRules) -> Answer:
    # Snakemake reads every question when it starts, and igraph is slow to import.
    from shareability.analysis.examples.picking import pick_examples

    oracle, window_s = replace(options, window_s=None), options.window_s or 0
    return Answer(
        pick_examples(day.trips, day.times, oracle, window_s=window_s, seed=day.seed, threads=day.threads)
    )


EXAMPLES = Question[SharingRules](
    name="examples",
    # Each example has a delay of its own.
    settings=lambda config: config.rules(0, config.sharing.online.window_s),
    is_wanted=lambda config: config.figures.paper,
    days="busiest",
    answer_day=_answer_day,
    day_tables=_TABLES,
    cost=lambda _: Cost(labels=1),
    pool_days=pass_on(*_TABLES),
    files={name: f"examples/{name}.parquet" for name in _TABLES},
    drawings=(
        Drawing("seven_trips", ("fig1",), is_from_paper=True),
        Drawing("consecutive_trips", ("fig2",), is_from_paper=True),
    ),
)

METHOD = Question[None](
    name="method",
    settings=lambda _: None,
    section=Section("Method", words="shareability.report.answers:method", figures=("fig1", "fig2")),
)
