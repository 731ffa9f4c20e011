"""The first screen: what is saved, for what delay, with how many cabs, and how far to trust it."""

from typing import NamedTuple

from shareability.checks import Check
from shareability.common.wording import about, count, duration, fixed, mass, mean_duration, percent
from shareability.questions import asked_questions
from shareability.report.answers import NOTHING_TO_SAVE, travel_time_error
from shareability.report.headline import headline_row, headline_rows, spread_by_day
from shareability.report.minimum_fleet import fewer, largest_fleets
from shareability.results import Results


class Card(NamedTuple):
    """One number of the first screen. It links to the section that explains it."""

    section: str
    title: str
    number: str
    words: str


def headline(results: Results) -> str:
    """Return the result in one sentence."""
    row = headline_row(results)
    if row["saved_time_pct"] is None:
        return NOTHING_TO_SAVE
    return (
        f"If riders accept arriving up to {duration(row['delay_s'])} later, pooling cuts the driving of "
        f"occupied cabs by {fixed(row['saved_time_pct'])}%."
    )


def assumptions(results: Results) -> str:
    """Return what the models that are set side by side have in common."""
    rules = results.config.headline_rules()
    sentences = []
    if rules.willing_share < 1:
        sentences.append(f"{100 * rules.willing_share:g}% of riders are willing to share.")
    if rules.fares:
        sentences.append(
            f"Riders share only if a discount of {100 * rules.fares.discount:g}% is worth it to them."
        )
    if not sentences:
        sentences.append("Every rider is willing to share.")
    models = "The models other than the live fleet" if results.config.service.enabled else "The models"
    stops = f"each stop takes {duration(rules.boarding_s)}" if rules.boarding_s else "stops take no time"
    sentences.append(
        f"{models} put up to {rules.k} trips into a ride, and assume that a cab is always at hand and "
        f"{stops}."
    )
    return " ".join([*sentences, "Driving without riders is not counted."])


def ranges_of_scenarios(results: Results) -> dict[str, str]:
    """Return a sentence on the range of the saving for each section that varies the study's assumptions."""
    varied = {"scenarios": "Across the study's scenarios", "sensitivity": "With one assumption changed"}
    asked = {question.name for question in asked_questions(results.config)}
    sentences = {}
    for section in varied:
        if section not in asked:
            continue
        saved = results.table(section).filter(measure="saved_time_pct")["value"].drop_nulls()
        if saved.round(1).n_unique() > 1:
            sentences[section] = (
                f"{varied[section]}, pooling saves {fixed(min(saved))} to {fixed(max(saved))}%."
            )
    return sentences


def cards(results: Results, checks: list[Check]) -> list[Card]:
    """Return the cards of the questions that the study answers."""
    if headline_row(results)["saved_time_pct"] is None:
        return [_trust(results, checks)]
    return [_driving(results), _delay(results), _cabs(results), _trust(results, checks)]


def _driving(results: Results) -> Card:
    words = "of the time with riders."
    words += spread_by_day(headline_rows(results, "sharing_by_day"), "saved_time_pct")
    if results.config.traffic.enabled:
        km, co2_kg = results.table("traffic")["saved"]
        if km > 0:
            words += f" A day saves {about(km)} km and {mass(co2_kg)} of CO₂."
    return Card("sharing", "Driving saved", f"{fixed(headline_row(results)['saved_time_pct'])}%", words)


def _delay(results: Results) -> Card:
    row = headline_row(results)
    sharers = f"the {percent(row['shared_trips_pct'])} of trips that share"
    if results.config.passengers.enabled:
        delays = results.table("passengers").filter(measure="arrival_delay")
        if not delays.is_empty():
            words = f"on average, for {sharers}. {_promise(results)}"
            return Card("passengers", "Delay", mean_duration(delays["mean_s"][0]), words)
    return Card("sharing", "Delay", mean_duration(row["delay_s"]), f"at most, for {sharers}.")


def _promise(results: Results) -> str:
    """Say that the longest delay is a plan, and how often traffic would break it if that was computed."""
    promise = f"None is planned to be over {duration(results.config.headline_rules().delay_s)}"
    if results.config.reliability.enabled:
        past_delay_pct = results.table("reliability")["past_delay_pct"][-1]
        if past_delay_pct is not None:
            return f"{promise}, but in varying traffic {percent(past_delay_pct)} would be."
    return f"{promise}."


def _cabs(results: Results) -> Card:
    if not results.config.fleet.enabled:
        saved = percent(headline_row(results)["saved_trips_pct"])
        words = "of all trips. This study does not size the fleet."
        return Card("sharing", "Cab journeys saved", saved, words)
    alone, pooled = (day["cabs"] for day in largest_fleets(results))
    when = "on the day that needs the most" if headline_row(results)["whole_days"] > 1 else "of the day"
    words = f"to serve every trip {when}, in place of {alone:,} without pooling: {fewer(alone, pooled)}."
    return Card("fleet", "Cabs needed", f"{pooled:,}", words)


def _trust(results: Results, checks: list[Check]) -> Card:
    warnings = sum(check.level == "warning" for check in checks)
    notes = len(checks) - warnings
    words = f"and {count(notes, 'note')} " if notes else ""
    words += "from the checks of the data."
    if warnings:
        words += " Read them before quoting a number."
    if error := travel_time_error(results):
        words += f" {error}"
    number = count(warnings, "warning") if warnings else "No warnings"
    return Card("data", "How far to trust it", number, words)
