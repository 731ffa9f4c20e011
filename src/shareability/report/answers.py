"""The answer to each question of `questions.py` in plain words, from a study's tables."""

from typing import Any, NamedTuple

import polars as pl

from shareability.analysis.occupancy import occupied_pct
from shareability.analysis.paper.comparison import MISS, WITHIN
from shareability.analysis.scaling import describe_scaling
from shareability.analysis.scaling_by_rate import describe_by_rate
from shareability.common.wording import about, count, duration, fixed, mass, mean_duration, percent, spread
from shareability.figures.models import MODEL_STYLES
from shareability.results import Results

_SELECTIVE = (
    "While cabs are scarce it declines some long trips, so the table also weighs trips by their time."
)


class Answer(NamedTuple):
    """What a section says above its figures."""

    sentences: list[str]
    """The first is the answer itself."""
    table: pl.DataFrame | None = None
    """A few rows to show. The question's whole tables are there to download."""


def headline_rows(results: Results, table: str = "sharing") -> pl.DataFrame:
    """The rows of a table of settings that the report leads with."""
    rules = results.config.headline_rules()
    return results.table(table).filter(
        model=rules.model, k=rules.k, delay_s=rules.delay_s, objective="min-time"
    )


def sharing(results: Results) -> Answer:
    """The headline setting, then what other models make of the same delay."""
    row = headline_rows(results).row(0, named=True)
    if row["saved_time_pct"] is None:
        return Answer(["The study has no trips that take any time, so there is nothing to save."])
    daily = headline_rows(results, "sharing_by_day").filter(partial=False)["saved_time_pct"]
    sentences = [
        f"With a delay of up to {duration(row['delay_s'])}, pooling saves {fixed(row['saved_time_pct'])}% of "
        f"the time that cabs drive with riders.{spread(daily, fixed, '%')}",
        f"That is with {_knowing(row)}, and two trips to a cab at most.",
    ]
    alike = results.table("sharing").filter(delay_s=row["delay_s"], objective="min-time")
    for other in alike.filter(pl.col("model") != row["model"], k=2).iter_rows(named=True):
        sentences.append(f"With {_knowing(other)}, it saves {fixed(other['saved_time_pct'])}%.")
    for saved in alike.filter(model=row["model"], k=3)["saved_time_pct"]:
        sentences.append(f"Allowing three trips to a cab saves {fixed(saved)}%.")
    return Answer([*sentences, "All of these assume that a cab is at hand, so none is a live service."])


def _knowing(row: dict[str, Any]) -> str:
    model = MODEL_STYLES[row["model"]]
    return f"{model.knows.format(**row)} (the {model.title} model)"


def traffic(results: Results) -> Answer:
    """What pooling does to the distance driven with riders."""
    total, days = results.table("traffic"), results.table("traffic_by_day").filter(partial=False)
    km, co2 = total.iter_rows(named=True)
    change = results.table("traffic_by_street").filter(pl.col("cabs_alone") + pl.col("cabs_pooled") > 0)
    falls = km["saved"] >= 0
    sentences = [
        f"Cabs drive {about(abs(km['saved']))} km a day {'less' if falls else 'more'} with riders, or "
        f"{percent(abs(km['saved_pct'] or 0))} of {about(km['alone'])} km."
        + spread((days["km_alone"] - days["km_pooled"]) * (1 if falls else -1), unit=" km"),
        f"At {results.config.traffic.co2_g_per_km:g} g/km that {'saves' if falls else 'adds'} about "
        f"{mass(abs(co2['saved']))} of tailpipe CO₂ a day. Empty driving is not counted.",
        f"Of the {len(change):,} street segments that cabs use, traffic falls on "
        f"{(change['change'] < 0).sum():,} and rises on {(change['change'] > 0).sum():,}.",
    ]
    return Answer(sentences, total)


def passengers(results: Results) -> Answer:
    """What pooling costs those who share."""
    summary, hours = results.table("passengers"), results.table("sharing_by_hour")
    if summary.is_empty():
        return Answer(["No trips are shared, so nobody waits."])
    wait, late = summary.iter_rows(named=True)
    # The share of an hour with a handful of trips is chance.
    ranked = hours.filter(pl.col("trips") >= min(20, max(hours["trips"]))).sort("shared_trips_pct", "hour")
    least, most = (
        f"{percent(row['shared_trips_pct'])} of the trips at {int(row['hour']):02}:00"
        for row in (ranked.row(0, named=True), ranked.row(-1, named=True))
    )
    sentences = [
        f"Riders who share arrive {mean_duration(late['mean_s'])} later than they would alone, on average, "
        f"and nine in ten within {mean_duration(late['p90_s'])}.",
        f"Of that delay, {mean_duration(wait['mean_s'])} is a longer wait for the pickup, and "
        f"{percent(wait['none_pct'])} of them do not wait longer at all. The time for a cab to come to a "
        "ride's first stop is not counted.",
        *[f"By hour, sharing runs from {least} to {most}."] * (len(ranked) > 1),
    ]
    return Answer(sentences, summary)


def fleet(results: Results) -> Answer:
    """What pooling does to the minimum fleet, beside what the paper assumes."""
    alone, pooled = results.table("fleet").iter_rows(named=True)
    daily = results.table("fleet_by_day").filter(partial=False, pooled=True)["cabs"]
    sentences = [
        f"A day's trips need {about(alone['cabs'])} cabs without pooling, and {about(pooled['cabs'])} with "
        f"it: {fewer(alone['cabs'], pooled['cabs'])}." + spread(daily, unit=" with pooling"),
        "Each fleet is proven the smallest for its rides, if all are known in advance and a cab has at most "
        f"{duration(results.config.fleet.longest_gap_s)} between two. A cab that would wait longer counts as "
        f"another, so fewer are in service at once: at most {about(alone['peak_in_service'])} without "
        f"pooling and {about(pooled['peak_in_service'])} with it.",
        "The paper's rule shrinks the fleet with the number of rides, which here would mean "
        f"{fewer(alone['rides'], pooled['rides'])}. But a shared ride keeps its cab longer than one trip.",
        f"Cabs are empty for {percent(alone['empty_driving_pct'] or 0)} of their driving time without "
        f"pooling and {percent(pooled['empty_driving_pct'] or 0)} with it. Empty driving is not minimised.",
    ]
    return Answer(sentences, results.table("fleet_summary"))


def fewer(before: float, after: float) -> str:
    """The change in a count, in words."""
    if after == before:
        return "no fewer"
    return f"{percent(100 * abs(after - before) / before)} {'more' if after > before else 'fewer'}"


def service(results: Results) -> Answer:
    """How many cabs reach the target when no trip is known ahead, and what the logged fleet achieves."""
    fleets = results.table("service")
    run = fleets.filter(logged=True).row(0, named=True)
    sentences = [
        cabs_for_target(results),
        f"Here no trip is known ahead, and cabs must drive to their riders. A request is served only if its "
        f"rider waits at most {duration(run['wait_s'])} and arrives at most {duration(run['delay_s'])} late. "
        f"The fleets answer the {count(run['requests'], 'trip')} of the busiest day from "
        f"{run['from_hour']:02}:00 to {run['to_hour']:02}:00.",
    ]
    if run["served"]:
        saved, in_all = (run[f"saved_time{kind}_pct"] or 0 for kind in ("", "_with_empty"))
        sentences += [
            f"With {count(run['vehicles'], 'cab')} of capacity {run['capacity']}, riders wait "
            f"{mean_duration(run['mean_wait_s'])} and arrive {mean_duration(run['mean_delay_s'])} late on "
            f"average. Against direct rides for those served, cabs drive {_less(saved)} with riders, and "
            f"{_less(in_all)} once their empty driving is counted.",
            *[_SELECTIVE] * results.config.service.selective,
            "Its limits on delay and seats are not those of the pairs above, so it can save more or less.",
        ]
    shown = (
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
    return Answer(sentences, fleets.select(shown))


def cabs_for_target(results: Results) -> str:
    """The live fleets that serve the target, from the largest capacity to the smallest."""
    rows = results.table("service_target").sort("capacity", descending=True).to_dicts()
    fleets = []
    for row in rows:
        each = "one trip" if row["capacity"] == 1 else f"up to {row['capacity']} trips"
        if results.config.service.count == "passengers":
            each = f"up to {count(row['capacity'], 'passenger')}"
        if row["vehicles"] is not None:
            cabs = f"about {about(row['vehicles'])} cabs"
        elif row["enough"] is not None:
            cabs = f"{row['enough']:,} cabs or fewer"
        else:
            cabs = f"more than the {count(row['too_few'], 'cab')} that were tried"
        fleets.append(f"{cabs} with {each} at a time")
    run = results.table("service").row(0, named=True)
    hours = run["to_hour"] - run["from_hour"]
    when = {24: "on the busiest day", 1: "in the busiest hour"}.get(hours, f"in the {hours} busiest hours")
    goal = f"To serve {rows[0]['target_pct']:g}% of the requests {when}"
    return f"{goal}, a live service needs {', or '.join(fleets)}."


def _less(saved_pct: float) -> str:
    return f"{percent(abs(saved_pct))} {'less' if saved_pct >= 0 else 'more'} time"


def occupancy(results: Results) -> Answer:
    """What empty driving leaves of the saving."""
    row = headline_rows(results, "empty_driving").row(0, named=True)
    measured = occupied_pct(results.table("occupancy"))
    first = (
        "These records cannot tell, so the paper's figure for New York is assumed: "
        if measured is None
        else "In these records, "
    )
    sentences = [f"{first}cabs are empty for {percent(100 - row['occupied_pct'])} of their time on service."]
    if row["saved_time_pct"] is not None:
        sentences.append(
            f"If they drive empty as much as before, the {fixed(row['saved_time_pct'])}% of driving with "
            f"riders that pooling saves is {fixed(row['saved_time_with_empty_pct'])}% of all time on service."
        )
    return Answer(sentences)


def window(results: Results) -> Answer:
    """Saved time at the narrowest window and at the widest."""
    rows = results.table("window").filter(objective="min-time").drop_nulls("saved_time_pct").sort("window_s")
    if rows.is_empty():
        return Answer(["This study does not vary how far apart the starts of shared trips may be."])
    first, last = rows.row(0, named=True), rows.row(-1, named=True)
    sentence = (
        f"At a delay of up to {duration(first['delay_s'])}, pairing trips that start within "
        f"{duration(first['window_s'])} of each other saves {fixed(first['saved_time_pct'])}% of the driving."
    )
    if len(rows) > 1:
        sentence += f" Within {duration(last['window_s'])}, it saves {fixed(last['saved_time_pct'])}%."
    return Answer([sentence], rows.select("window_s", "shared_trips_pct", "saved_time_pct"))


def saturation(results: Results) -> Answer:
    """The demand at which half of the trips can share."""
    fits, delay = results.table("saturation_fit"), duration(results.config.saturation.delay_s)
    fit = fits.filter(objective="max-trips").row(0, named=True)
    if fit["n"] is None:
        return Answer(["The samples do not tell how sharing falls with fewer trips.", fit["note"]])
    sentences = [
        f"Half of the trips could share in a day of about {about(fit['half_saturation_trips'], 2)} trips, "
        f"with a delay of up to {delay} and every trip known in advance.",
        "That comes from a curve fitted to ever smaller random samples of each whole day. "
        + (fit["note"] or ""),
    ]
    shown = ("half_saturation_trips", "half_saturation_trips_se", "n", "n_se", "rms_residual_pct")
    return Answer(sentences, fits.select("objective", "status", *shown))


def scaling(results: Results) -> Answer:
    """The verdict along the trip rate, which is how the law's authors test it."""
    by_rate = results.table("scaling_by_rate")
    sentences = describe_scaling(results.table("scaling"), describe_by_rate(by_rate))
    if by_rate.is_empty():
        return Answer(sentences)
    gaps = (by_rate["shared_trips_pct"] - by_rate["law_pct"]).abs().to_numpy()
    verdict = (
        "A published law predicts sharing from a city's trips, speed and area alone. As the trips are "
        f"thinned out here, it is off by {about(gaps.mean(), 2)} percentage points on average."
    )
    shown = by_rate.select("kept_pct", "trips_per_sample", "l", "shared_trips_pct", "law_pct")
    return Answer([verdict, *sentences], shown)


def structure(results: Results) -> Answer:
    """The degree of the densest network of the headline's model."""
    table = results.table("structure").drop_nulls("mean_degree")
    rows = table.filter(model=results.config.headline_rules().model).sort("delay_s")
    if rows.is_empty():
        return Answer(["The study has no trips."])
    row = rows.row(-1, named=True)
    sentences = [
        f"With a delay of up to {duration(row['delay_s'])}, a trip could share with "
        f"{about(row['mean_degree'], 2)} others on average, and {percent(row['isolated_pct'])} of trips with "
        "none.",
        f"That is in the {MODEL_STYLES[row['model']].title} model, among {count(row['trips'], 'trip')} of "
        "the busiest day.",
    ]
    shown = ("delay_s", "links", "mean_degree", "isolated_pct", "largest_component_pct")
    return Answer(sentences, rows.select(shown))


def comparison(results: Results) -> Answer:
    """The count of verdicts, and what agreement is worth."""
    table = results.table("comparison")
    within, missed = (len(table.filter(verdict=verdict)) for verdict in (WITHIN, MISS))
    verdict = f"Of {count(within + missed, 'published number')} with a tolerance, {within:,} are met."
    return Answer([verdict, table["basis"][0]])


def data(results: Results) -> Answer:
    """How many rows became trips, and how well the travel times fit."""
    read, kept = results.table("trip_cleaning")["rows"].gather([0, -1])
    sentences = [f"Of {count(read, 'row')} read, {kept:,} ({percent(100 * kept / read)}) are used as trips."]
    if (error := travel_time_error(results)) is not None:
        sentences[0] += f" Travel times are typically off by {percent(error)}."
        sentences.append("That is the median error on trips that were held out from estimating them.")
    return Answer([*sentences, *results.notes("network/notes.json")["notes"]])


def method(results: Results) -> Answer:
    """The same for every study."""
    return Answer(
        [
            "Trips that could share a cab are linked into a network, and the best set of links is chosen.",
            "One cab must be able to serve both trips of a link with neither delayed by more than Δ. "
            "Choosing among the links is a matching problem, which is solved exactly for pairs.",
        ]
    )


def travel_time_error(results: Results) -> float | None:
    """The median error in percent of the times that the study drives at, if they were scored."""
    method = results.notes("network/notes.json")["method"]
    errors = results.table("travel_time_error").filter(method=method, hour="all")["median_relative_error"]
    return next((100 * error for error in errors.drop_nulls()), None)
