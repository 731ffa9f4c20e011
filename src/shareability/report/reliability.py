"""The report's words on whether the promises would hold in real traffic."""

from shareability.common.wording import duration, mean_duration, percent
from shareability.report.answers import SectionText
from shareability.results import Results


def words(results: Results) -> SectionText:
    """Say how many of the riders who share would be within the longest delay."""
    table = results.table("reliability")
    hourly, worst = table.row(0, named=True), table.row(-1, named=True)
    if not worst["riders"]:
        return SectionText(["No trips are shared on the busiest day, so there are no promises to test."])
    has_chance = worst["traffic"] == "random"
    traffic = "varies by chance" if has_chance else "changes by the hour"
    sentences = [
        f"In traffic that {traffic}, the promise of at most {duration(worst['delay_s'])} of delay would hold "
        f"for {percent(100 - worst['past_delay_pct'])} of the riders who share."
    ]
    if worst["mean_late_s"] is not None:
        sentences.append(
            f"{percent(worst['late_pct'])} would pass it by more than a minute, and on average by "
            f"{mean_duration(worst['mean_late_s'])}."
        )
    sentences += [
        f"In cabs of their own, {percent(100 - worst['alone_past_delay_pct'])} of the same riders would be "
        "within that delay.",
        "The rest of this report takes the estimated travel times as true. Here the busiest day's shared "
        "rides are driven as they were planned, with no margin and no change of plan.",
    ]
    if not has_chance:
        sentences.append(
            "Real traffic also varies by chance, which would break more promises. The records have no "
            "durations from which to tell by how much."
        )
        return SectionText(sentences, table.drop("delay_s", "spread"))
    sentences.append(
        f"The change of traffic from hour to hour alone would break {percent(hourly['past_delay_pct'])} of "
        "the promises."
    )
    if results.config.reliability.spread is None and results.config.service.spread is None:
        sentences.append(
            "The variation is set so that trips miss their estimated times by as much as the recorded trips "
            "do. That blames all of the error on traffic, so the broken promises are on the high side."
        )
    return SectionText(sentences, table.drop("delay_s"))
