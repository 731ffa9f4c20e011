"""The numbers that the paper's main text states, beside a study's own."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from shareability.analysis.occupancy import PAPER_OCCUPIED_PCT
from shareability.analysis.paper import published
from shareability.analysis.paper.comparison import (
    ADJUSTED,
    AT_LEAST,
    AT_MOST,
    COMPARISON_SCHEMA,
    UNADJUSTED,
    compare_points,
    compare_saturation,
    judged,
    look_up,
    saturation_curve,
    tolerance_of,
)

DAYS_PER_YEAR = 365
# These two definitions put the published curves at 151 s and 96,000 trips, as the text has them.
NOTICEABLE_GAIN_PCT, SATURATED_SHARE = 1.0, 0.95

_SHARED, _TIME, _TRIPS = "shared_trips_pct", "saved_time_pct", "saved_trips_pct"
# What is claimed, its percentage, and its measure, model, k, objective and delay.
_PERCENTAGES = (
    ("Shared trips, Oracle, Δ = 1 min", 94.5, (_SHARED, "oracle", 2, "max-trips", 60)),
    ("Shared trips, Oracle, Δ = 2 min: nearly all", 99.7, (_SHARED, "oracle", 2, "max-trips", 120)),
    ("Shared trips, Online, Δ = 1 min: under 30%", 30, (_SHARED, "online", 2, "max-trips", 60)),
    ("Shared trips, Online, Δ = 5 min: nearly all", 99.23, (_SHARED, "online", 2, "max-trips", 300)),
    ("Saved time, Oracle, Δ = 5 min", 40, (_TIME, "oracle", 2, "min-time", 300)),
    ("Saved time, Online, Δ = 5 min", 32, (_TIME, "online", 2, "min-time", 300)),
    ("Saved trips, Online, k = 2, Δ = 5 min", 50, (_TRIPS, "online", 2, "max-trips", 300)),
    ("Saved trips, Online, k = 3, Δ = 5 min", 60, (_TRIPS, "online", 3, "max-trips", 300)),
)
_FROM_THE_FIGURE = {"note": "The text gives no number. This is the one of the figure that it cites."}
# On shared trips, by model and delay.
_REMARKS: dict[tuple[str, int], dict[str, Any]] = {
    ("oracle", 60): {"note": "The paper's own figure has 96.5%."},
    ("oracle", 120): _FROM_THE_FIGURE,
    # A bound in words, not a point, so it has no tolerance. The figure's point has one.
    ("online", 60): {"note": "The paper's own figure has 31.3%.", "bound": AT_MOST, "tolerance": None},
    ("online", 300): _FROM_THE_FIGURE,
}


@dataclass(frozen=True, kw_only=True)
class Findings:
    """What a study computed, as far as the paper says something of it."""

    sharing: pl.DataFrame
    saturation: pl.DataFrame | None
    link_count: pl.DataFrame
    """One row: a day's `trips`, their `links`, and their `feasible_pairs` whatever these save."""
    occupied_pct: float | None
    intersections: int
    street_segments: int
    is_adjusted: bool


def compare_study(findings: Findings) -> pl.DataFrame:
    """Judge the claims of the paper's text, and then the points of its figure.

    Every row says what data it rests on.
    """
    rows = [*_percentages(findings.sharing), *_rough_claims(findings), *_inputs(findings)]
    claims = pl.DataFrame([row | {"source": "Main text"} for row in rows], schema=COMPARISON_SCHEMA)
    table = pl.concat([claims, compare_points(findings.sharing), compare_saturation(findings.saturation)])
    return table.with_columns(basis=pl.lit(ADJUSTED if findings.is_adjusted else UNADJUSTED))


def triples_threshold_s(sharing: pl.DataFrame) -> float | None:
    """Return the delay at which k = 3 first saves noticeably more time than k = 2, in the Online model."""
    gains = {}
    for delay_s in sorted(set(sharing["delay_s"])):
        pairs, triples = (look_up(sharing, _TIME, "online", k, "min-time", delay_s) for k in (2, 3))
        if pairs is not None and triples is not None:
            gains[delay_s] = triples - pairs
    return _crossing(np.array(list(gains)), np.array(list(gains.values())), NOTICEABLE_GAIN_PCT)


def saturating_trips(samples: pl.DataFrame | None) -> float | None:
    """Return the number of trips a day at which sharing first comes close to that of the largest sample."""
    trips, shared_pct = saturation_curve(samples, "max-trips")
    log_trips = _crossing(np.log(trips), shared_pct, SATURATED_SHARE * shared_pct[-1]) if len(trips) else None
    return None if log_trips is None else float(np.exp(log_trips).round())


def _crossing(x: np.ndarray, y: np.ndarray, level: float) -> float | None:
    """Interpolate where `y` first rises to `level`. Return None unless points lie on both sides of it."""
    above = np.flatnonzero(y >= level)
    if not len(above) or above[0] == 0:
        return None
    around = slice(above[0] - 1, above[0] + 1)
    return float(np.interp(level, y[around], x[around]))


def _percentages(sharing: pl.DataFrame) -> Iterator[dict[str, Any]]:
    for quantity, claimed, setting in _PERCENTAGES:
        measure, model, _, _, delay_s = setting
        row = _at_setting(sharing, *setting)
        row |= _REMARKS.get((model, delay_s), {}) if measure == _SHARED else {}
        yield judged(**row, quantity=quantity, published=claimed)
    for model, claimed in (("oracle", 30), ("online", 24)):
        row = _at_setting(sharing, _TIME, model, 2, "min-time", 300) | {
            "measure": "saved_time_with_empty_pct"
        }
        row["ours"] = row["ours"] and row["ours"] * PAPER_OCCUPIED_PCT / 100
        quantity = f"Saved time with empty driving, {model.title()}, Δ = 5 min"
        yield judged(
            **row, quantity=quantity, published=claimed, note="With the paper's 75% of time occupied."
        )


def _at_setting(
    sharing: pl.DataFrame, measure: str, model: str, k: int, objective: str, delay_s: int
) -> dict[str, Any]:
    setting: dict[str, Any] = {"measure": measure, "model": model, "k": k, "objective": objective}
    # The figure's Oracle points lie one second past the round delays of the text.
    if look_up(sharing, **setting, delay_s=delay_s) is None and model == "oracle" and delay_s >= 120:
        delay_s += 1
    ours = look_up(sharing, **setting, delay_s=delay_s)
    return setting | tolerance_of(measure, model, k) | {"delay_s": delay_s, "ours": ours}


def _rough_claims(findings: Findings) -> Iterator[dict[str, Any]]:
    yield judged(
        quantity="Delay above which k = 3 pays",
        published=150,
        ours=triples_threshold_s(findings.sharing),
        unit="s",
        note="Where k = 3 first saves one point more of time than k = 2.",
    )
    yield judged(
        quantity="Size of a day at which sharing saturates",
        published=100_000,
        ours=saturating_trips(findings.saturation),
        unit="trips",
        delay_s=published.SATURATION_DELAY_S,
        note="Where shared trips first reach 95% of their share on the whole day.",
    )
    trips, links, feasible = findings.link_count.select("trips", "links", "feasible_pairs").row(0)
    yield judged(
        quantity="Links in a year, Oracle, Δ = 10 min: over 100 billion",
        published=100,
        ours=links * DAYS_PER_YEAR / 1e9,
        bound=AT_LEAST,
        unit="billion links",
        delay_s=published.LINK_COUNT_DELAY_S,
        note=f"Extrapolated from one day of {trips:,} trips. With the pairs that could share but would drive "
        f"longer than apart, it is {feasible * DAYS_PER_YEAR / 1e9:.0f} billion.",
    )


def _inputs(findings: Findings) -> Iterator[dict[str, Any]]:
    trips = findings.sharing["trips_per_day"][0]
    for quantity, claimed, ours, unit in (
        ("Intersections", 4091, findings.intersections, "nodes"),
        ("Street links", 9452, findings.street_segments, "links"),
        ("Trips in a typical day", 400_000, round(trips), "trips"),
        ("Trips in a year, by extrapolation", 150, trips * DAYS_PER_YEAR / 1e6, "million trips"),
        ("Time on service that cabs are occupied", PAPER_OCCUPIED_PCT, findings.occupied_pct, "%"),
    ):
        note = "It takes vehicle IDs and drop-off times." if ours is None else None
        yield judged(quantity=quantity, published=claimed, ours=ours, unit=unit, role="input", note=note)
