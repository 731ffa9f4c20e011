"""The report's words on fleets that answer the trips as live requests."""

from typing import Any

from shareability.common.wording import count, duration, in_full, mean_duration, percent
from shareability.report.answers import SectionText
from shareability.report.minimum_fleet import largest_fleets
from shareability.results import Results

_SHOWN = (
    "capacity",
    "vehicles",
    "served_pct",
    "served_solo_pct",
    "mean_wait_s",
    "mean_delay_s",
    "shared_pct",
    "km",
    "empty_km",
)


def words(results: Results) -> SectionText:
    """Say how many cabs a live service needs, or what a given fleet achieves, and on what terms."""
    fleets, run = results.table("service"), logged_run(results)
    if results.config.service.starts:
        answer = f"The fleet of {count(run['vehicles'], 'cab')} {what_it_serves(run)}."
    else:
        answer = cabs_for_target(results)
    sentences = [
        answer,
        "Here cabs answer requests as they come, and must drive to their riders. A request is accepted only "
        f"if its rider can be promised a wait of at most {duration(run['wait_s'])} and a delay of at most "
        f"{duration(run['delay_s'])}. The requests are the {count(run['requests'], 'trip')} of the busiest "
        f"day from {run['from_hour']:02}:00 to {run['to_hour']:02}:00. A fleet that is short of cabs tends "
        "to serve the short trips, so the table also weighs trips by their time.",
    ]
    if results.config.fleet.enabled:
        sentences.append(_why_not_the_minimum_fleet(results))
    if run["served"]:
        sentences += _describe_run(results, run)

    shown = list(_SHOWN)
    if run["traffic"] != "planned":
        shown.append("late_pct")
    if run.get("profit") is not None:
        shown.append("profit")
    folded = {}
    if run["served"] < run["requests"]:
        unserved = results.table("service_unserved").filter(
            vehicles=run["vehicles"], capacity=run["capacity"]
        )
        title = f"Why the fleet of {count(run['vehicles'], 'cab')} left requests unserved"
        folded[title] = unserved.select("meaning", "requests", "requests_pct").rename({"meaning": "reason"})
    return SectionText(sentences, fleets.select(shown), folded)


def logged_run(results: Results) -> dict[str, Any]:
    """Return the row of `service.csv` that the first screen and the map show."""
    return results.table("service").filter(logged=True).row(0, named=True)


def what_it_serves(run: dict[str, Any]) -> str:
    """Complete "The fleet ..." with its share of the requests, and of the time that they take alone."""
    served = f"serves {percent(run['served_pct'])} of the requests {_hours(run)}"
    if run["served_solo_pct"] is None:
        return served
    return f"{served}, or {percent(run['served_solo_pct'])} by their length in time"


def cabs_for_target(results: Results) -> str:
    """Say which live fleets serve the target, from the largest capacity to the smallest."""
    rows = results.table("service_target").sort("capacity", descending=True).to_dicts()
    fleets = []
    for row in rows:
        each = "one trip" if row["capacity"] == 1 else f"up to {row['capacity']} trips"
        if results.config.service.count == "passengers":
            each = f"up to {count(row['capacity'], 'passenger')}"
        if row["vehicles"] is not None:
            cabs = f"about {count(row['vehicles'], 'cab')}"
        elif row["enough"] is not None:
            cabs = f"{row['enough']:,} cabs or fewer"
        else:
            cabs = f"more than the {count(row['too_few'], 'cab')} that were tried"
        fleets.append(f"{cabs} with {each} at a time")
    goal = f"To serve {rows[0]['target_pct']:g}% of the requests {_hours(logged_run(results))}"
    return f"{goal}, by number and by length, a live service needs {', or '.join(fleets)}."


def _hours(run: dict[str, Any]) -> str:
    hours = run["to_hour"] - run["from_hour"]
    if hours == 24:
        return "on the busiest day"
    return "in the busiest hour" if hours == 1 else f"in the {hours} busiest hours"


def _why_not_the_minimum_fleet(results: Results) -> str:
    _, pooled = largest_fleets(results)
    rules = results.config.headline_rules()
    return (
        f"The {count(pooled['cabs'], 'cab')} of the first screen answer another question. Those serve every "
        f"trip of a whole day, with at most {rules.k} trips in a ride and a delay of up to "
        f"{duration(rules.delay_s)}. A live fleet may leave some requests unserved, lets every rider wait "
        "for a cab, and can take on new riders without ever being empty."
    )


def _describe_run(results: Results, run: dict[str, Any]) -> list[str]:
    sentences = []
    if not results.config.service.starts:
        sentences.append(
            f"The first screen and the map show the run with {count(run['vehicles'], 'cab')} of capacity "
            f"{run['capacity']}."
        )
    sentences.append(
        f"Its riders wait {mean_duration(run['mean_wait_s'])} and arrive "
        f"{mean_duration(run['mean_delay_s'])} later than by a direct ride, on average. "
        f"Against direct rides for those served, its cabs drive {_less(run['saved_time_pct'])} with "
        f"riders, and {_less(run['saved_time_with_empty_pct'])} once their empty driving is counted."
    )
    if run["traffic"] != "planned":
        sentences.append(
            f"The traffic is not what the dispatcher expects, and {percent(run['late_pct'])} of the riders "
            "are more than a minute later than promised."
        )
    if run["mean_walk_s"]:
        sentences.append(f"Riders walk for {mean_duration(run['mean_walk_s'])} to and from meeting points.")
    if run["booked"]:
        sentences.append(f"It accepts {percent(run['booked_served_pct'])} of the {run['booked']:,} bookings.")
    if run.get("profit") is not None:
        sentences.append(
            f"With the fares and costs that are assumed, it takes {in_full(run['revenue'])} and costs "
            f"{in_full(run['cost'])} in these hours."
        )
    return sentences


def _less(saved_pct: float | None) -> str:
    saved_pct = saved_pct or 0
    return f"{percent(abs(saved_pct))} {'less' if saved_pct >= 0 else 'more'} time"
