"""The answers to a study's questions in plain words, from its tables. A function serves one section."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import polars as pl

from shareability.analysis.occupancy import occupied_pct
from shareability.analysis.paper.comparison import MISS, WITHIN
from shareability.analysis.scaling import describe_scaling
from shareability.analysis.scaling_by_rate import describe_by_rate
from shareability.common.wording import (
    about,
    count,
    duration,
    fixed,
    listed,
    mass,
    mean_duration,
    percent,
    spread,
)
from shareability.figures.captions import FEWEST_TRIPS
from shareability.figures.models import MODEL_STYLES
from shareability.report.explorer import every_setting
from shareability.report.headline import headline_row, headline_rows, spread_by_day
from shareability.results import Results

NOTHING_TO_SAVE = "The study has no trips that take any time, so there is nothing to save."


class SectionText(NamedTuple):
    """What a section says, beside its figures and downloads."""

    sentences: list[str]
    """The first is the answer itself, and is set in bold."""
    table: pl.DataFrame | None = None
    """A few rows to show. The question's whole tables are there to download."""
    folded_tables: Mapping[str, pl.DataFrame] = {}
    """Further tables by their titles, which the reader can open."""


def sharing(results: Results) -> SectionText:
    """Say what the headline setting saves, and what other models and sizes of ride save at its delay."""
    row = headline_row(results)
    if row["saved_time_pct"] is None:
        return SectionText([NOTHING_TO_SAVE])
    by_day = spread_by_day(headline_rows(results, "sharing_by_day"), "saved_time_pct")
    sentences = [
        f"With a delay of up to {duration(row['delay_s'])}, pooling saves {fixed(row['saved_time_pct'])}% of "
        f"the time that cabs drive with riders.{by_day}",
        f"That is with {_knowing(row)}, and at most {row['k']} trips in a ride.",
    ]
    same_delay = results.table("sharing").filter(delay_s=row["delay_s"], objective="min-time")
    for other in same_delay.filter(pl.col("model") != row["model"], k=row["k"]).iter_rows(named=True):
        sentences.append(f"With {_knowing(other)}, it saves {fixed(other['saved_time_pct'])}%.")
    other_sizes = same_delay.filter(pl.col("k") != row["k"], model=row["model"]).sort("k")
    savings = [f"{fixed(saved)}% with up to {k}" for k, saved in other_sizes["k", "saved_time_pct"].rows()]
    if savings:
        sentences.append(
            f"The {MODEL_STYLES[row['model']].title} model saves {listed(savings)} trips in a ride."
        )
    sentences.append("All of these assume that a cab is at hand, so none is a live service.")
    settings = every_setting(results).drop("window_s", "step_s")
    return SectionText(sentences, folded_tables={"Every setting as a table": settings})


def _knowing(row: dict[str, Any]) -> str:
    model = MODEL_STYLES[row["model"]]
    return f"{model.knows.format(**row)} (the {model.title} model)"


def traffic(results: Results) -> SectionText:
    """Say what pooling does to the distance that cabs drive with riders."""
    total = results.table("traffic")
    days = results.table("traffic_by_day").filter(partial=False)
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
        f"{_streets_that_change(-change['change'])} and rises on {_streets_that_change(change['change'])}.",
    ]
    return SectionText(sentences, total)


def _streets_that_change(cabs: pl.Series) -> str:
    """Count the positive changes and give their mean, since many small rises can hide large falls."""
    changes = cabs.filter(cabs > 0).to_numpy()
    if not changes.size:
        return "none"
    return f"{changes.size:,} (by {about(changes.mean(), 2)} cabs a day on average)"


def passengers(results: Results) -> SectionText:
    """Say how much longer the riders who share wait and travel."""
    summary, hours = results.table("passengers"), results.table("sharing_by_hour")
    if summary.is_empty():
        return SectionText(["No trips are shared, so nobody waits."])
    wait, late = summary.iter_rows(named=True)
    sentences = [
        f"Riders who share arrive {mean_duration(late['mean_s'])} later than they would alone, on average, "
        f"and nine in ten within {mean_duration(late['p90_s'])}.",
        f"They are picked up {mean_duration(wait['mean_s'])} later on average, and "
        f"{percent(wait['none_pct'])} of them do not wait longer at all. The time for a cab to come to a "
        "ride's first stop is not counted.",
    ]
    # In an hour with only a few trips, the share is mostly chance.
    enough = min(FEWEST_TRIPS, max(hours["trips"]))
    ranked = hours.filter(pl.col("trips") >= enough).sort("shared_trips_pct", "hour").to_dicts()
    if len(ranked) > 1:
        least, most = _sharing_at(ranked[0]), _sharing_at(ranked[-1])
        sentences.append(f"By hour, sharing runs from {least} to {most}.")
    return SectionText(sentences, summary)


def _sharing_at(hour: dict[str, Any]) -> str:
    return f"{percent(hour['shared_trips_pct'])} of the trips at {int(hour['hour']):02}:00"


def occupancy(results: Results) -> SectionText:
    """Say how long cabs drive empty today, and what that leaves of the saving."""
    row = headline_rows(results, "empty_driving").row(0, named=True)
    empty = f"cabs are empty for {percent(100 - row['occupied_pct'])} of their time on service."
    if occupied_pct(results.table("occupancy")) is None:
        sentences = [f"These records cannot tell, so the paper's figure for New York is assumed: {empty}"]
    else:
        sentences = [f"In these records, {empty}"]
    if row["saved_time_pct"] is None:
        return SectionText(sentences)
    # Tables of version 0.2.0 do not have this column.
    studied_pct = row.get("studied_pct", row["occupied_pct"])
    if percent(studied_pct) != percent(row["occupied_pct"]):
        sentences.append(f"The studied trips fill {percent(studied_pct)} of their time on service.")
    sentences.append(
        f"If cabs drive empty as much as before, the {fixed(row['saved_time_pct'])}% that pooling saves on "
        f"the studied trips is {fixed(row['saved_time_with_empty_pct'])}% of all time on service."
    )
    return SectionText(sentences)


def window(results: Results) -> SectionText:
    """Say what is saved at the narrowest window and at the widest."""
    windows = results.table("window")
    rows = windows.filter(objective="min-time").drop_nulls("saved_time_pct").sort("window_s")
    if rows.is_empty():
        return SectionText(["This study does not vary how far apart the starts of shared trips may be."])
    first, last = rows.row(0, named=True), rows.row(-1, named=True)
    sentence = (
        f"At a delay of up to {duration(first['delay_s'])}, pairing trips that start within "
        f"{duration(first['window_s'])} of each other saves {fixed(first['saved_time_pct'])}% of the driving."
    )
    if len(rows) > 1:
        sentence += f" Within {duration(last['window_s'])}, it saves {fixed(last['saved_time_pct'])}%."
    # The table has both objectives, since each panel of the figure shows one of them.
    shown = windows.sort("objective", "window_s").select(
        "objective", "window_s", "shared_trips_pct", "saved_time_pct"
    )
    return SectionText([sentence, "That is when rides are chosen to save the most time (min-time)."], shown)


def saturation(results: Results) -> SectionText:
    """Say at what demand half of the trips can share."""
    fits, delay = results.table("saturation_fit"), duration(results.config.saturation.delay_s)
    fit = fits.filter(objective="max-trips").row(0, named=True)
    if fit["n"] is None:
        return SectionText(["The samples do not tell how sharing falls with fewer trips.", fit["note"]])
    sentences = [
        f"Half of the trips could share in a day of about {about(fit['half_saturation_trips'], 2)} trips, "
        f"with a delay of up to {delay} and every trip known in advance.",
        "That comes from a curve fitted to ever smaller random samples of each whole day. "
        + (fit["note"] or ""),
    ]
    shown = ("half_saturation_trips", "half_saturation_trips_se", "n", "n_se", "rms_residual_pct")
    return SectionText(sentences, fits.select("objective", "status", *shown))


def scaling(results: Results) -> SectionText:
    """Say how far the scaling law is off as the trips are thinned out, which is how its authors test it."""
    by_rate = results.table("scaling_by_rate")
    sentences = describe_scaling(results.table("scaling"), describe_by_rate(by_rate))
    if by_rate.is_empty():
        return SectionText(sentences)
    gaps = (by_rate["shared_trips_pct"] - by_rate["law_pct"]).abs().to_numpy()
    verdict = (
        "A published law predicts sharing from a city's trips, speed and area alone. As the trips are "
        f"thinned out here, it is off by {about(gaps.mean(), 2)} percentage points on average."
    )
    shown = by_rate.select("kept_pct", "trips_per_sample", "l", "shared_trips_pct", "law_pct")
    return SectionText([verdict, *sentences], shown)


def structure(results: Results) -> SectionText:
    """Say how many partners a trip has in the densest network of the headline's model."""
    table = results.table("structure").drop_nulls("mean_degree")
    if table.is_empty():
        return SectionText(["The study has no trips."])
    # The Dispatch model has no network of its own. It chooses among the links of the Online model.
    model = results.config.headline_rules().model
    rows = table.filter(model=model if model in table["model"] else table["model"][-1]).sort("delay_s")
    row = rows.row(-1, named=True)
    sentences = [
        f"With a delay of up to {duration(row['delay_s'])}, a trip could share with "
        f"{about(row['mean_degree'], 2)} others on average, and {percent(row['isolated_pct'])} of trips with "
        "none.",
        f"That is in the {MODEL_STYLES[row['model']].title} model, among {count(row['trips'], 'trip')} of "
        "the busiest day.",
    ]
    shown = ("model", "delay_s", "links", "mean_degree", "isolated_pct", "largest_component_pct")
    return SectionText(sentences, rows.select(shown))


def comparison(results: Results) -> SectionText:
    """Say how many of the published numbers are met, and what that agreement is worth."""
    table = results.table("comparison")
    within, missed = (len(table.filter(verdict=verdict)) for verdict in (WITHIN, MISS))
    verdict = f"Of {count(within + missed, 'published number')} with a tolerance, {within:,} are met."
    return SectionText([verdict, table["basis"][0]])


def data(results: Results) -> SectionText:
    """Say how many rows became trips, and how well the travel times fit."""
    read, kept = results.table("trip_cleaning")["rows"].gather([0, -1])
    sentences = [f"Of {count(read, 'row')} read, {kept:,} ({percent(100 * kept / read)}) are used as trips."]
    if error := travel_time_error(results):
        sentences[0] += f" {error}"
        sentences.append(
            "Both are measured on trips that were held out from estimating the times. The bias compares the "
            "sum of their estimated times with the sum of their recorded durations."
        )
    return SectionText([*sentences, *results.notes("network/notes.json")["notes"]])


def method(results: Results) -> SectionText:
    """Say how the method works, which is the same for every study."""
    return SectionText(
        [
            "Trips that could share a cab are linked into a network, and the best set of links is chosen.",
            "One cab must be able to serve both trips of a link with neither delayed by more than Δ. "
            "Choosing among the links is a matching problem, which is solved exactly for pairs.",
        ]
    )


def travel_time_error(results: Results) -> str:
    """Return a sentence on the error of the study's travel times, or an empty text if they were not scored.

    It gives the mean relative error, as Table S1 does.
    """
    method = results.notes("network/notes.json")["method"]
    scores = results.table("travel_time_error").filter(method=method, hour="all")
    scores = scores.drop_nulls(["mean_relative_error", "bias"])
    if scores.is_empty():
        return ""
    error_pct, bias_pct = 100 * scores["mean_relative_error"][0], 100 * scores["bias"][0]
    return (
        f"Travel times have a mean error of {fixed(error_pct)}%, and overall run {fixed(abs(bias_pct))}% too "
        f"{'short' if bias_pct < 0 else 'long'} (their bias)."
    )


def errors_by_hour(results: Results) -> pl.DataFrame:
    """Return the numbers of Table S1: the mean relative error of each method of travel times, by hour."""
    used = results.notes("network/notes.json")["method"]
    errors = results.table("travel_time_error")
    if errors.is_empty():
        return errors
    hour = pl.col("hour").cast(pl.String)
    named = errors.select(
        "trips",
        hour=pl.when(hour == "all").then(pl.lit("All")).otherwise(hour.str.zfill(2) + ":00"),
        method=pl.col("method").replace(used, f"{used}, as used") + "_pct",
        error_pct=100 * pl.col("mean_relative_error"),
    )
    return named.pivot("method", index=["hour", "trips"], values="error_pct")
