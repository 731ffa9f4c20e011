"""Move the ends of trips to intersections, and drop the trips that the study cannot use."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Floats, Int32s
from shareability.errors import InputError
from shareability.geo.distances import nearest_points, on_globe
from shareability.streets.network import LEFT_OUT, UNKNOWN, StreetGraph
from shareability.trips import reasons
from shareability.trips.clean import find_refunds
from shareability.trips.draws import record_draws
from shareability.trips.ends import Ends, locate_ends
from shareability.trips.frame import OPTIONAL_SCHEMA, TIME_ZONE, TRIP_ORDER, TRIP_SCHEMA
from shareability.trips.loss import Distances, measure_distances
from shareability.trips.settings import TripSettings

if TYPE_CHECKING:
    from shareability.trips.zones import Zones

# In place of a node's position, an end that is off the map has the negative code of its reason.
_CODES = {reason: -number for number, reason in enumerate(reasons.OFF_THE_MAP, 1)}


class Snapped(NamedTuple):
    """Every record is either among the trips or counted once as dropped."""

    trips: pl.DataFrame
    dropped: dict[str, int]
    distances: Distances


def snap_trips(
    records: pl.DataFrame, network: StreetGraph, settings: TripSettings, *, seed: int = 0
) -> Snapped:
    """Turn records into trips of `TRIP_SCHEMA`, sorted by `TRIP_ORDER`. Only zones use the seed."""
    zones = _read_zones(records, settings)
    origin = _find_nodes(records, "pickup", network, zones, settings.snap_radius_m, seed)
    destination = _find_nodes(records, "dropoff", network, zones, settings.snap_radius_m, seed)
    ends = locate_ends(records, network, zones)

    faults = {reason: (origin == code) | (destination == code) for reason, code in _CODES.items()}
    faults[reasons.REFUND] = find_refunds(records).to_numpy()
    faults[reasons.OUTSIDE_BOUNDARY] = _is_outside_boundary(ends, origin, destination, network)
    faults[reasons.SAME_NODE] = origin == destination
    faults[reasons.TOO_SHORT] = (records["duration_s"] < settings.min_duration_s).fill_null(False).to_numpy()
    is_kept = np.ones(records.height, np.bool_)
    dropped_for: dict[str, Bools] = {}
    for reason in sorted(faults, key=reasons.ORDER.index):
        dropped_for[reason] = is_kept & faults[reason]
        is_kept &= ~faults[reason]

    rows = records.with_columns(origin=origin, destination=destination)
    rows = rows.select(name for name in (*TRIP_SCHEMA, *OPTIONAL_SCHEMA, TIME_ZONE) if name in rows.columns)
    trips = pl.concat([TRIP_SCHEMA.to_frame(), rows.filter(is_kept)], how="diagonal")
    if "fare" in trips.columns:
        trips = trips.with_columns(pl.when(pl.col("fare") >= 0).then("fare"))
    # Records mostly come in the order of their rows, and then a stable sort by the start alone is quicker.
    keys = TRIP_ORDER[:1] if trips["row"].is_sorted() else TRIP_ORDER
    return Snapped(
        trips.sort(keys, maintain_order=True).rechunk(),
        reasons.in_order({reason: int(marks.sum()) for reason, marks in dropped_for.items()}),
        measure_distances(ends, is_kept, dropped_for, is_pickup_off_map=origin < 0),
    )


def require_zone_shapes(settings: TripSettings, files: str) -> str:
    """Return the path of the zones' shapes, or raise if the settings have none."""
    if settings.zones is None:
        raise InputError(
            f"{files}: the trips have zone IDs and no coordinates. Set trips.zones to a GeoJSON file or a "
            "shapefile of the zones, which their publisher usually offers beside the trips."
        )
    return settings.zones


def nearest_nodes(network: StreetGraph, lat: Floats, lon: Floats, *, radius_m: float) -> Int32s:
    """Return the position of the nearest node to each point, or -1 where none is nearer than `radius_m`."""
    return nearest_points(on_globe(network.lat, network.lon), on_globe(lat, lon), within=radius_m)


def _read_zones(records: pl.DataFrame, settings: TripSettings) -> "Zones | None":
    if not any(
        records[name].count() for name in records.columns if name.endswith("_zone") and name != TIME_ZONE
    ):
        return None
    from shareability.trips.zones import read_zones

    return read_zones(require_zone_shapes(settings, "trips.files"), settings.zone_id_field)


def _find_nodes(
    records: pl.DataFrame, end: str, network: StreetGraph, zones: "Zones | None", radius_m: float, seed: int
) -> Int32s:
    """Return the node of one end of each record, by its coordinates, its node's ID or its zone."""
    nodes = np.empty(records.height, np.int32)
    for kind in ("lat", "node", "zone"):
        role = f"{end}_{kind}"
        if role not in records.columns or not records[role].count():
            continue
        own = records.drop_nulls(role) if records[role].has_nulls() else records
        if kind == "lat":
            found = nearest_nodes(
                network, own[role].to_numpy(), own[f"{end}_lon"].to_numpy(), radius_m=radius_m
            )
            failures = {-1: reasons.TOO_FAR}
        elif kind == "node":
            found = network.find_nodes(own[role]).to_numpy()
            failures = {UNKNOWN: reasons.UNKNOWN_NODE, LEFT_OUT: reasons.LEFT_OUT_NODE}
        elif zones:
            from shareability.trips.zones import NO_INTERSECTION, NO_SHAPE

            draws = record_draws(own, seed=seed, purpose=f"{end} within its zone")
            found = zones.pick_nodes(own[role], draws, network)
            failures = {NO_SHAPE: reasons.UNKNOWN_ZONE, NO_INTERSECTION: reasons.EMPTY_ZONE}
        has_failed = [found == failure for failure in failures]
        codes = [_CODES[reason] for reason in failures.values()]
        nodes[records[role].is_not_null().to_numpy()] = np.select(has_failed, codes, found)
    return nodes


def _is_outside_boundary(ends: Ends, origin: Int32s, destination: Int32s, network: StreetGraph) -> Bools:
    """Mark the trips with an end that is off the map because it lies outside the user's boundary."""
    is_outside = np.zeros(len(origin), np.bool_)
    boundary = network.boundary
    if boundary is None:
        return is_outside
    import shapely

    shapely.prepare(boundary)
    for nodes, lat, lon in ((origin, *ends[:2]), (destination, *ends[2:])):
        located = np.flatnonzero((nodes < 0) & np.isfinite(lat))
        is_outside[located] |= ~shapely.intersects_xy(boundary, lon[located], lat[located])
        # The place of a node that was cut from the map is not kept. `lost-streets` tells of other causes.
        is_outside |= nodes == _CODES[reasons.LEFT_OUT_NODE]
    return is_outside
