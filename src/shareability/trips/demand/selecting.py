"""Choose the trips to study, by their date, weekday, hour and the areas of their ends."""

import polars as pl

from shareability.common.arrays import Bools
from shareability.files import datasets
from shareability.streets.boundary import read_boundary
from shareability.streets.network import StreetGraph
from shareability.trips.demand.settings import WEEKDAYS, SelectSettings

OTHER_DATE = "not selected: another date"
OTHER_WEEKDAY = "not selected: another day of the week"
OTHER_HOUR = "not selected: another hour"
OTHER_ORIGIN = "not selected: starts outside the area"
OTHER_DESTINATION = "not selected: ends outside the area"
REASONS = (OTHER_DATE, OTHER_WEEKDAY, OTHER_HOUR, OTHER_ORIGIN, OTHER_DESTINATION)


def select_trips(
    trips: pl.DataFrame, network: StreetGraph, settings: SelectSettings
) -> tuple[pl.DataFrame, dict[str, int]]:
    """Return the trips that meet every condition, and count the others under the first that they miss."""
    start = pl.col("start")
    conditions = []
    if settings.from_date:
        conditions.append((OTHER_DATE, start.dt.date() >= settings.from_date))
    if settings.to_date:
        conditions.append((OTHER_DATE, start.dt.date() <= settings.to_date))
    if settings.weekdays:
        numbers = [WEEKDAYS.index(weekday) + 1 for weekday in settings.weekdays]
        conditions.append((OTHER_WEEKDAY, start.dt.weekday().is_in(numbers)))
    if settings.hours:
        conditions.append((OTHER_HOUR, start.dt.hour().is_in(settings.hours)))
    if settings.origins:
        conditions.append((OTHER_ORIGIN, _lies_in("origin", settings.origins, network)))
    if settings.destinations:
        conditions.append((OTHER_DESTINATION, _lies_in("destination", settings.destinations, network)))
    left_out = dict.fromkeys(REASONS, 0)
    for reason, condition in conditions:
        selected = trips.filter(condition)
        left_out[reason] += len(trips) - len(selected)
        trips = selected
    return trips, left_out


def _lies_in(end: str, area: str, network: StreetGraph) -> pl.Expr:
    return pl.col(end).is_in(_nodes_inside(area, network).nonzero()[0].tolist())


def _nodes_inside(area: str, network: StreetGraph) -> Bools:
    import shapely

    is_inside: Bools = shapely.intersects_xy(read_boundary(datasets.resolve(area)), network.lon, network.lat)
    return is_inside
