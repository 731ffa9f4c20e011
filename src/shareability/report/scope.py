"""What a study is about, and what a reader must know of its data, in words that need no manual."""

import re
from datetime import date
from itertools import takewhile
from pathlib import Path

import polars as pl
from pydantic import BaseModel

from shareability.checks import CHECKS, Check
from shareability.common.wording import about, count, percent
from shareability.config import Config
from shareability.figures.captions import is_dated
from shareability.files.datasets import PREFIX, REGISTRY
from shareability.geo.distances import LocalPlane
from shareability.pipeline.labels import describe_selection
from shareability.report.headline import headline_row
from shareability.results import Results
from shareability.trips.settings import AdjustSettings


def what_was_studied(results: Results) -> list[str]:
    """Return sentences on which trips were studied, where, and what share of the records they are."""
    sentences = [f"{_which_trips(results)}, {_where(results)}."]
    if selection := describe_selection(results.config):
        sentences.append(f"Only trips {selection} were selected.")
    return [*sentences, *_share_of_records(results)]


def caveats(results: Results) -> dict[str, str]:
    """Return each way in which the trips differ from real records, under one word for it."""
    config, found = results.config, {}
    if config.is_synthetic:
        found["Synthetic"] = "This city and its trips are generated. The numbers describe no real place."
    reading = results.notes("trips/reading.json")
    if reading.get("spread_s"):
        found["Rounded times"] = (
            "The recorded starts are rounded, so each was moved at random within its step."
        )
    if reading["location_kind"] == "zone":
        found["Approximate"] = "Trips are located by zone, so their ends were placed at random intersections."
    if config.trips.adjust != AdjustSettings():
        found["Adjusted"] = (
            "The trips were adjusted to resemble the paper's data, with its figure in view. Agreement with "
            "the paper shows consistency and is not an independent replication."
        )
    if config.trips.scale != 1:
        how = "random trips left out" if config.trips.scale < 1 else "copies of trips added at other times"
        found["Forecast"] = f"The demand is {config.trips.scale:g} times the recorded one, with {how}."
    if config.travel.time_factor != 1:
        found["Changed speeds"] = f"Every travel time was multiplied by {config.travel.time_factor:g}."
    return found


def in_plain_words(check: Check) -> str:
    """Return a check's evidence and effect, without the cure, which names keys of the config or options.

    That is its message up to the first such sentence. If that is the very first, it is the check's
    description, and the clauses of that sentence that come before the key.
    """
    sentences = re.split(r"(?<=[.!?])\s+(?=[A-Z`]|[a-z_]+\.[a-z])", check.message)
    if plain := _before_any_setting(sentences):
        return " ".join(plain)
    if clauses := _before_any_setting(sentences[0].split(", ")):
        return f"{CHECKS[check.id]} {', '.join(clauses)}."
    return CHECKS[check.id]


def _before_any_setting(passages: list[str]) -> list[str]:
    return list(takewhile(lambda passage: not _names_a_setting(passage), passages))


def long_date(day: str) -> str:
    """Write a date such as 2015-12-01 as "Tuesday 1 December 2015"."""
    parsed = date.fromisoformat(day)
    return f"{parsed:%A} {parsed.day} {parsed:%B %Y}"


def _names_a_setting(sentence: str) -> bool:
    if re.search(r"`|(?<!\w)--[a-z]", sentence):
        return True
    # The name of a file, such as trips.csv, looks like a key and is none.
    for section, key in re.findall(r"\b([a-z_]+)\.([a-z_]+)", sentence):
        settings = getattr(Config.model_fields.get(section), "default", None)
        if isinstance(settings, BaseModel) and key in type(settings).model_fields:
            return True
    return False


def _which_trips(results: Results) -> str:
    trips = count(headline_row(results)["trips"], "trip")
    if results.config.trips.fleet:
        trips += f" of the {results.config.trips.fleet} fleet"
    days = sorted(set(results.table("sharing_by_day")["day"].cast(pl.String)))
    if not any(map(is_dated, days)):
        return f"{trips} with no date"
    if len(days) == 1:
        return f"{trips} on {long_date(days[0])}"
    return f"{trips} on {len(days)} days from {long_date(days[0])} to {long_date(days[-1])}"


def _where(results: Results) -> str:
    streets = results.example("streets")
    lat, lon = streets["source_lat"].to_numpy(), streets["source_lon"].to_numpy()
    metres = LocalPlane.around(lat, lon).metres(lat, lon)
    width_km, height_km = (metres.max(axis=0) - metres.min(axis=0)) / 1000
    size = f"{about(width_km, 2)} by {about(height_km, 2)} km"
    settings = results.config.streets
    if settings.boundary:
        return f"that start and end within {_name_of(settings.boundary, 'the boundary in')} ({size})"
    if str(settings.source).startswith(PREFIX):
        return f"that start and end on the map “{_title_of(str(settings.source))}” ({size})"
    return f"that start and end on the streets of this page's map ({size})"


def _name_of(source: str, before_file: str) -> str:
    """Return the title of a data set as part of a sentence, or the name of a file."""
    if not source.startswith(PREFIX):
        return f"{before_file} {Path(source).name}"
    title = _title_of(source)
    return title.replace("The ", "the ", 1)


def _title_of(source: str) -> str:
    name = source.removeprefix(PREFIX).strip()
    title = REGISTRY[name].title if name in REGISTRY else name
    # The rest of a title describes the format, as in "San Francisco's streets as a MATSim network".
    return re.split(", | as | in | with ", title)[0]


def _share_of_records(results: Results) -> list[str]:
    notes = results.notes("trips/notes.json")
    if "studied_trips_pct" not in notes:
        # Studies of version 0.2.0 know only the rows.
        read, kept = results.table("trip_cleaning")["rows"].gather([0, -1])
        return [f"They are {percent(100 * kept / read)} of the {count(read, 'row')} in the records."]
    # The shares in the notes are of the trips on the map, before any are selected, thinned or copied.
    trips = results.config.trips
    is_reshaped = trips.scale != 1 or trips.adjust != AdjustSettings()
    if is_reshaped:
        subject = "They were made from"
    elif not trips.select.selects_all:
        subject = f"They are {percent(notes['selected_trips_pct'])} of the trips on the map, which are"
    else:
        subject = "They are"
    share = f"{subject} {percent(notes['studied_trips_pct'])} of the recorded trips"
    if notes["studied_km_pct"] is not None:
        share += f" and {percent(notes['studied_km_pct'])} of their kilometres"
    sentences = [f"{share}."]
    if outside := notes["outside_boundary_trips"]:
        sentences.append(f"Of the recorded trips, {outside:,} start or end outside the boundary.")
    return sentences
