"""Account for every row, and explain why if no trip is left."""

from collections import Counter
from collections.abc import Iterable, Mapping

import polars as pl

from shareability.errors import InputError, ShareabilityError
from shareability.streets.network import StreetGraph
from shareability.trips import reasons
from shareability.trips.read.layout import LOCATION_ROLES
from shareability.trips.read.summary import ReadingSummary

ROWS_READ, TRIPS_KEPT = "rows read", "trips kept"
# The checks that can explain why no row is a trip.
_EXPLAINING = ("not-completed", "other-modes", "empty-legs", "occupancy-flag", "implausible-trips")
_PICKUP_PLACES = ("pickup_lat", "pickup_lon", "pickup_point", "pickup_node", "pickup_zone", "route")
_DROPOFF_PLACES = ("dropoff_lat", "dropoff_lon", "dropoff_point", "dropoff_node", "dropoff_zone")
_DURATIONS = ("dropoff_time", "duration_s", "duration_min")
# The columns that an error quotes if all rows are dropped for a reason.
_ROLES_BY_REASON = {
    reasons.BAD_COUNT: ("count",),
    reasons.NO_PICKUP_TIME: ("pickup_time", "pickup_date"),
    reasons.BAD_DROPOFF_TIME: _DURATIONS,
    reasons.TOO_SHORT: ("pickup_time", *_DURATIONS),
    reasons.NO_PLACE: (*_PICKUP_PLACES, *_DROPOFF_PLACES),
    reasons.SAME_NODE: (*_PICKUP_PLACES, *_DROPOFF_PLACES),
}
_Box = tuple[float, float, float, float]


def find_refunds(records: pl.DataFrame) -> pl.Series:
    """Mark the rows that only reverse the fare of another row.

    Such a row has a negative fare, and the ends and the date of a paid trip. It also has either that trip's
    start or the opposite of its fare.
    """
    if "fare" not in records.columns or not (records["fare"] < 0).any():
        return pl.repeat(False, records.height, eager=True)
    places = [role for roles in LOCATION_ROLES.values() for role in roles if role in records.columns]
    rows = records.select(*places, "start", "fare", date=pl.col("start").dt.date()).with_row_index()
    negative, paid = rows.filter(pl.col("fare") < 0), rows.filter(pl.col("fare") >= 0)
    twins = negative.join(paid, on=[*places, "date"], nulls_equal=True, suffix="_paid")
    refunds = twins.filter(
        (pl.col("start") == pl.col("start_paid")) | (pl.col("fare") == -pl.col("fare_paid"))
    )
    return rows["index"].is_in(refunds["index"].implode())


def cleaning_table(
    summary: ReadingSummary, dropped_per_day: Iterable[Mapping[str, int]], kept: int
) -> pl.DataFrame:
    """Return a table of the rows read, those dropped for each reason, and the trips kept.

    The trips are counted as they were recorded, before any are added or selected.
    """
    dropped = all_dropped(summary, dropped_per_day)
    if summary.rows_read != kept + sum(dropped.values()):
        raise ShareabilityError(
            f"{summary.files}: {summary.rows_read:,} rows were read, but {kept:,} were kept and "
            f"{sum(dropped.values()):,} dropped. Some days are missing or out of date; read the trips again."
        )
    steps = {ROWS_READ: summary.rows_read, **dropped, TRIPS_KEPT: kept}
    return pl.DataFrame(list(steps.items()), schema={"step": pl.String, "rows": pl.Int64}, orient="row")


def require_trips_on_map(
    summary: ReadingSummary,
    network: StreetGraph,
    kept: int,
    dropped_per_day: Iterable[Mapping[str, int]] = (),
) -> None:
    """Raise if no trip is kept. With `dropped_per_day`, it can also name causes other than the map."""
    if kept:
        return
    dropped = all_dropped(summary, dropped_per_day)
    if not summary.days or dropped.keys() & {reasons.SAME_NODE, reasons.TOO_SHORT}:
        counts = "; ".join(f"{reason}: {rows:,}" for reason, rows in dropped.items())
        causes = "".join(f"{check.message} " for check in summary.checks if check.id in _EXPLAINING)
        raise InputError(
            f"{summary.files}: none of its {summary.rows_read:,} rows is a usable trip ({counts}). {causes}"
            f"{_quote_columns(summary, _ROLES_BY_REASON.get(max(dropped, key=dropped.__getitem__), ()))}"
            "See which columns were taken with `shareability inspect`, and correct them in trips.columns."
        )
    raise InputError(f"{summary.files}: no trip is near the map. {why_off_map(summary, network)}")


def why_off_map(summary: ReadingSummary, network: StreetGraph) -> str:
    """Return the likely cause and the cure, where the trips do not meet the network."""
    if summary.location_kind == "node":
        examples = ", ".join(repr(node) for node in network.node_id.head(3))
        return (
            f"{_quote_columns(summary, ('pickup_node',))}The network's nodes have IDs like {examples}. Use "
            "the network that the trips were made for."
        )
    if summary.area is None:
        cure = "Check trips.zones and trips.zone_id_field."
        return f"No zone of the trips has a shape. {_quote_columns(summary, ('pickup_zone',))}{cure}"
    west, south, east, north = summary.area
    streets = (network.lon.min(), network.lat.min(), network.lon.max(), network.lat.max())
    if _overlap(summary.area, streets):
        cure = "Use a map that covers them."
        if summary.location_kind == "gps":
            cure = "Use a map that covers them, or raise trips.snap_radius_m."
            if is_in_china(south, west):
                cure += " Data from China is often shifted: try --crs GCJ-02."
    elif _overlap((south, west, north, east), streets):
        cure = "Latitude and longitude look swapped. Name the right columns in trips.columns."
    else:
        cure = "Check that the trips and the map are of the same city."
    return f"The trips lie around {_middle(summary.area)} and the streets around {_middle(streets)}. {cure}"


def all_dropped(summary: ReadingSummary, dropped_per_day: Iterable[Mapping[str, int]]) -> dict[str, int]:
    """Return the number of rows that reading and snapping dropped, by reason."""
    dropped = Counter(summary.dropped)
    for of_day in dropped_per_day:
        dropped.update(of_day)
    return reasons.in_order(dropped)


def is_in_china(lat: float, lon: float) -> bool:
    """Return whether a place lies in the box around China."""
    return 18 < lat < 54 and 73 < lon < 135


def _quote_columns(summary: ReadingSummary, roles: tuple[str, ...]) -> str:
    """Return a sentence for each column that has one of the roles, which quotes its first value."""
    columns = [column for column in summary.formats[0].reading if column.role in roles]
    return "".join(
        f"The column {column.name or column.position!r} holds {column.example!r}. " for column in columns
    )


def _overlap(one: _Box, other: _Box) -> bool:
    return one[0] <= other[2] and other[0] <= one[2] and one[1] <= other[3] and other[1] <= one[3]


def _middle(box: _Box) -> str:
    return f"latitude {(box[1] + box[3]) / 2:.2f}, longitude {(box[0] + box[2]) / 2:.2f}"
