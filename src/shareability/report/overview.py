"""The first screen: what is saved, for what delay, with how many cabs, and how far to trust it."""

from typing import NamedTuple

from shareability.checks import Check
from shareability.common.wording import about, count, duration, mass, mean_duration, percent, spread
from shareability.figures.captions import is_dated
from shareability.report.answers import cabs_for_target, fewer, headline_rows, travel_time_error
from shareability.results import Results
from shareability.trips.settings import AdjustSettings

FAR_ABOVE_PEAK = 1.25


class Card(NamedTuple):
    """One number, and the section that accounts for it."""

    section: str
    title: str
    number: str
    words: str


def coverage(results: Results) -> str:
    """How many trips, and of when."""
    trips, days = headline_rows(results)["trips"][0], list(results.notes("trips/reading.json")["days"])
    if not any(map(is_dated, days)):
        return f"{count(trips, 'trip')} with no date"
    when = days[0] if len(days) == 1 else f"{len(days)} days from {days[0]} to {days[-1]}"
    return f"{count(trips, 'trip')} on {when}"


def caveats(results: Results) -> dict[str, str]:
    """By a word for it, each way in which the trips are not simply real."""
    config, found = results.config, {}
    if config.is_synthetic:
        found["Synthetic"] = "This city and its trips are generated. The numbers describe no real place."
    if results.notes("trips/reading.json")["location_kind"] == "zone":
        found["Approximate"] = "Trips are located by zone, so their ends were placed at random intersections."
    if config.trips.adjust != AdjustSettings():
        found["Adjusted"] = (
            "The trips were adjusted to resemble the paper's data, with its figure in view. Agreement with "
            "the paper shows consistency and is not an independent replication."
        )
    return found


def headline(results: Results) -> list[str]:
    """The result in one sentence, then what it assumes."""
    row, rules = headline_rows(results).row(0, named=True), results.config.headline_rules()
    if row["saved_time_pct"] is None:
        return ["The study has no trips that take any time, so there is nothing to save."]
    close = "" if rules.window_s is None else f" that start within {duration(rules.window_s)} of each other"
    willing = (
        "every rider is" if rules.willing_share == 1 else f"{100 * rules.willing_share:g}% of riders are"
    )
    return [
        f"If riders accept arriving up to {duration(rules.delay_s)} later, pooling cuts the "
        f"driving of occupied cabs by {percent(row['saved_time_pct'])}.",
        f"Pooling here puts two trips{close} into one cab. The numbers are hopeful: pairs are chosen with "
        f"hindsight, {willing} willing, and a cab is always at hand.",
        *_live(results),
    ]


def _live(results: Results) -> list[str]:
    if not results.config.service.enabled:
        return []
    late = duration(results.config.service.delay_s)
    return [f"{cabs_for_target(results)} Its riders may wait for their cab, and arrive up to {late} later."]


def cards(results: Results, checks: list[Check]) -> list[Card]:
    """The numbers of the questions that are switched on."""
    if headline_rows(results)["saved_time_pct"][0] is None:
        return [_trust(results, checks)]
    return [_driving(results), _delay(results), _cabs(results), _trust(results, checks)]


def _driving(results: Results) -> Card:
    daily = headline_rows(results, "sharing_by_day").filter(partial=False)["saved_time_pct"]
    words = f"of the time with riders.{spread(daily, percent)}"
    if results.config.traffic.enabled:
        km, co2_kg = results.table("traffic")["saved"]
        words += f" A day saves {about(km, 2)} km and {mass(co2_kg)} of CO₂." if km > 0 else ""
    return Card("sharing", "Driving saved", percent(headline_rows(results)["saved_time_pct"][0]), words)


def _delay(results: Results) -> Card:
    row = headline_rows(results).row(0, named=True)
    sharers = f"the {percent(row['shared_trips_pct'])} of trips that share"
    if results.config.passengers.enabled:
        for mean_s in results.table("passengers").filter(measure="arrival_delay")["mean_s"]:
            words = f"on average, for {sharers}. None is over {duration(row['delay_s'])}."
            return Card("passengers", "Delay", mean_duration(mean_s), words)
    return Card("sharing", "Delay", mean_duration(row["delay_s"]), f"at most, for {sharers}.")


def _cabs(results: Results) -> Card:
    if not results.config.fleet.enabled:
        saved = percent(headline_rows(results)["saved_trips_pct"][0])
        return Card(
            "sharing", "Cab journeys saved", saved, "of all trips. This study does not size the fleet."
        )
    fleet = results.table("fleet")
    alone, pooled = fleet["cabs"]
    words = f"for all of a day's trips, in place of {about(alone)} without pooling: {fewer(alone, pooled)}."
    _, peak = fleet["peak_in_service"]
    if pooled > FAR_ABOVE_PEAK * peak:
        words += f" Only {about(peak)} work at once, as a cab that waits long counts as another."
    return Card("fleet", "Cabs needed", about(pooled), words)


def _trust(results: Results, checks: list[Check]) -> Card:
    warnings = sum(check.level == "warning" for check in checks)
    words = "from the checks of the data" + (". Read them before quoting a number." if warnings else ".")
    if (error := travel_time_error(results)) is not None:
        words += f" A trip's travel time is typically off by {percent(error)}."
    return Card(
        "data", "How far to trust it", count(warnings, "warning") if warnings else "No warnings", words
    )
