"""What must be said of a study's data wherever a figure or an export ends up."""

import itertools
from pathlib import Path

from shareability.config import Config
from shareability.files import datasets
from shareability.streets.formats import is_download, is_osm
from shareability.trips.demand.settings import WEEKDAY_NAMES, WEEKDAYS
from shareability.trips.settings import AdjustSettings


def data_marks(config: Config) -> tuple[str, ...]:
    """Return the small print that says how the trips differ from real records."""
    marks = []
    if config.is_synthetic:
        marks.append("Synthetic city and trips")
    if config.trips.adjust != AdjustSettings():
        marks.append("Trips adjusted with the paper's figure in view: consistency, not replication")
    if selection := describe_selection(config):
        marks.append(f"Only trips {selection}")
    if config.trips.scale != 1:
        marks.append(f"Forecast demand: {config.trips.scale:g} times the recorded trips")
    if config.travel.time_factor != 1:
        marks.append(f"Travel times multiplied by {config.travel.time_factor:g}")
    return tuple(marks)


def describe_selection(config: Config) -> str:
    """Return a phrase that completes "Only trips ...", or nothing if `trips.select` keeps all."""
    select, parts = config.trips.select, []
    if select.from_date or select.to_date:
        dates = {"from": select.from_date, "up to": select.to_date}
        parts.append(" ".join(f"{word} {date}" for word, date in dates.items() if date))
    if select.weekdays:
        parts.append(f"on {_listed([f'{WEEKDAY_NAMES[WEEKDAYS.index(day)]}s' for day in select.weekdays])}")
    if select.hours:
        # Hours in a row have the same difference from their place in the list.
        runs = [
            list(run) for _, run in itertools.groupby(enumerate(select.hours), lambda each: each[1] - each[0])
        ]
        parts.append(_listed([f"from {run[0][1]:02}:00 to {run[-1][1] + 1:02}:00" for run in runs]))
    for verb, area in (("starting", select.origins), ("ending", select.destinations)):
        if area:
            parts.append(f"{verb} in the area of {Path(area).name}")
    return ", ".join(parts)


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def map_credit(config: Config) -> str:
    """Return the credit that a map of the streets must carry."""
    if config.is_synthetic:
        return ""
    if has_osm_map(config) or str(config.streets.source).startswith(datasets.PREFIX):
        return "Streets © OpenStreetMap contributors"
    return "Streets as supplied; any OSM data © OpenStreetMap contributors"


def has_osm_map(config: Config) -> bool:
    """Whether the map is raw OpenStreetMap data."""
    source = config.streets.source
    if source is None or is_download(source):
        return True
    if source.startswith(datasets.PREFIX):
        files = datasets.locate(source.removeprefix(datasets.PREFIX).strip())
        return len(files) == 1 and is_osm(files[0])
    return is_osm(datasets.resolve(source))
