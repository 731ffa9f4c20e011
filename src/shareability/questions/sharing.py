"""How much driving is saved at each delay, and does it help to know trips further ahead?"""

from collections.abc import Sequence

from shareability.analysis.sharing import by_day, pool_days
from shareability.pipeline.question import Answer, AnsweredDays, Drawing, Question, Section
from shareability.sharing.checks import check_omitted_links
from shareability.sharing.rules import SharingRules


def _pool_delays(days: AnsweredDays, settings: Sequence[SharingRules]) -> Answer:
    daily = by_day(days.summaries, settings, days.partial_dates)
    return Answer({"sharing": pool_days(daily), "sharing_by_day": daily}, check_omitted_links(days.summaries))


def _pool_windows(days: AnsweredDays, settings: Sequence[SharingRules]) -> Answer:
    return Answer({"window": pool_days(by_day(days.summaries, settings, days.partial_dates))})


SHARING = Question[Sequence[SharingRules]](
    name="sharing",
    settings=lambda config: config.main_rules(),
    matchings=lambda settings: settings,
    pool_days=_pool_delays,
    tables=("sharing", "sharing_by_day"),
    drawings=(
        Drawing(
            "sharing", ("fig3",), also_reads=("saturation", "comparison", "examples"), is_from_paper=True
        ),
    ),
    section=Section(
        "How much driving is saved?",
        words="shareability.report.answers:sharing",
        figures=("fig3d", "fig3b", "fig3e"),
        tables=("sharing", "sharing_by_day", "empty_driving"),
        layer="rides",
    ),
)

WINDOW = Question[Sequence[SharingRules]](
    name="window",
    settings=lambda config: config.sharing.window_rules(config.fares_in_choice()),
    matchings=lambda settings: settings,
    pool_days=_pool_windows,
    tables=("window",),
    drawings=(Drawing("windows", ("figS3",), also_reads=("sharing",), is_from_paper=True),),
    section=Section(
        "Does it help to know trips ahead?",
        words="shareability.report.answers:window",
        figures=("figS3", "fig3a"),
    ),
)
