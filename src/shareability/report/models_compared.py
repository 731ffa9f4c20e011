"""The models side by side, each with what it assumes, so that a reader sees how wide the answer is."""

from typing import Any, NamedTuple

import polars as pl

from shareability.common.wording import count, duration
from shareability.figures.models import MODEL_STYLES
from shareability.report.headline import headline_row
from shareability.report.live_fleet import logged_run, what_it_serves
from shareability.results import Results

LIVE_COLOUR = "#555C61"


class ComparedModel(NamedTuple):
    """One way to run pooling, and the share of the driving time with riders that it saves."""

    title: str
    assumes: str
    saved_pct: float
    colour: str
    is_headline: bool = False


def compare_models(results: Results) -> list[ComparedModel]:
    """Return each model at the setting most like the headline's, and the live fleet. Most saved is first."""
    headline = headline_row(results)
    rows = results.table("sharing").filter(objective="min-time").drop_nulls("saved_time_pct")
    gaps = [(pl.col(key) - headline[key]).abs() for key in ("delay_s", "k")]
    nearest = rows.sort(gaps, maintain_order=True).unique("model", keep="first", maintain_order=True)
    compared = [_of_model(row, headline) for row in nearest.iter_rows(named=True)]
    if compared and results.config.service.enabled:
        run = logged_run(results)
        if run["saved_time_pct"] is not None:
            compared.append(_of_live_fleet(run))
    return sorted(compared, key=lambda model: -model.saved_pct)


def _of_model(row: dict[str, Any], headline: dict[str, Any]) -> ComparedModel:
    style = MODEL_STYLES[row["model"]]
    assumes = style.assumes.format(window=duration(row["window_s"] or 0))
    if row["delay_s"] != headline["delay_s"]:
        assumes += f" This is for a delay of up to {duration(row['delay_s'])}."
    if row["k"] != headline["k"]:
        assumes += f" This is for up to {row['k']} trips in a ride."
    is_headline = row["model"] == headline["model"]
    return ComparedModel(style.title, assumes, row["saved_time_pct"], style.colours[0], is_headline)


def _of_live_fleet(run: dict[str, Any]) -> ComparedModel:
    aboard = count(run["capacity"], "passenger" if run["count"] == "passengers" else "trip")
    assumes = (
        f"Cabs answer requests as they come, with up to {aboard} aboard and a delay of up to "
        f"{duration(run['delay_s'])}. It {what_it_serves(run)}."
    )
    return ComparedModel("Live fleet", assumes, run["saved_time_pct"], LIVE_COLOUR)
