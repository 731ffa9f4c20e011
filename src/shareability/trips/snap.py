"""Move the ends of trips to intersections, and drop the trips that the study cannot use."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import polars as pl

from shareability.common.arrays import Floats, Int32s
from shareability.errors import InputError
from shareability.geo.distances import nearest_points, on_globe
from shareability.streets.network import LEFT_OUT, UNKNOWN, StreetGraph
from shareability.trips import reasons
from shareability.trips.draws import record_draws
from shareability.trips.frame import TIME_ZONE, TRIP_ORDER, TRIP_SCHEMA
from shareability.trips.settings import TripSettings

_ENDS = {"origin": "pickup", "destination": "dropoff"}
_NOWHERE = {reason: -1 - at for at, reason in enumerate(reasons.OFF_THE_MAP)}


class Snapped(NamedTuple):
    """Every record is either among the trips or counted once as dropped."""

    trips: pl.DataFrame
    dropped: dict[str, int]


def snap_trips(
    records: pl.DataFrame, network: StreetGraph, settings: TripSettings, *, seed: int = 0
) -> Snapped:
    """Turn records into trips of `TRIP_SCHEMA`, sorted by `TRIP_ORDER`. Only zones use the seed."""
    rows = records.with_columns(
        pl.Series(name, _place(records, end, network, settings, seed)) for name, end in _ENDS.items()
    )
    faults = {reason: pl.any_horizontal(pl.col(*_ENDS) == code) for reason, code in _NOWHERE.items()}
    faults[reasons.SAME_NODE] = pl.col("origin") == pl.col("destination")
    faults[reasons.TOO_SHORT] = pl.col("duration_s") < settings.min_duration_s
    dropped = Counter[str]()
    rows = rows.select(name for name in (*TRIP_SCHEMA, TIME_ZONE) if name in rows.columns)
    trips = pl.concat([TRIP_SCHEMA.to_frame(), reasons.drop_rows(rows, faults, dropped)], how="diagonal")
    # Records mostly come in the order of their rows, and a stable sort by one key is the quicker.
    keys = TRIP_ORDER[:1] if trips["row"].is_sorted() else TRIP_ORDER
    return Snapped(trips.sort(keys, maintain_order=True).rechunk(), reasons.in_order(dropped))


def require_zone_shapes(settings: TripSettings, files: str) -> str:
    """The path of the shapes, for trips that have only zones."""
    if settings.zones is None:
        raise InputError(
            f"{files}: the trips have zone IDs and no coordinates. Set trips.zones to a GeoJSON file or a "
            "shapefile of the zones, which their publisher usually offers beside the trips."
        )
    return settings.zones


def nearest_nodes(network: StreetGraph, lat: Floats, lon: Floats, *, radius_m: float) -> Int32s:
    """The position of the nearest node to each point, or -1 where none is nearer than `radius_m`."""
    return nearest_points(on_globe(network.lat, network.lon), on_globe(lat, lon), within=radius_m)


def _place(
    records: pl.DataFrame, end: str, network: StreetGraph, settings: TripSettings, seed: int
) -> Int32s:
    """The node of one end of each record, by whichever it has, or a code of `_NOWHERE`."""
    nodes = np.empty(records.height, np.int32)
    for kind in ("lat", "node", "zone"):
        if (role := f"{end}_{kind}") not in records.columns or not records[role].count():
            continue
        own = records.drop_nulls(role) if records[role].has_nulls() else records
        if kind == "lat":
            lat, lon = own[role].to_numpy(), own[f"{end}_lon"].to_numpy()
            found, codes = (
                nearest_nodes(network, lat, lon, radius_m=settings.snap_radius_m),
                {-1: reasons.TOO_FAR},
            )
        elif kind == "node":
            found = network.find_nodes(own[role]).to_numpy()
            codes = {UNKNOWN: reasons.UNKNOWN_NODE, LEFT_OUT: reasons.LEFT_OUT_NODE}
        else:
            from shareability.trips.zones import NO_INTERSECTION, NO_SHAPE, read_zones

            zones = read_zones(require_zone_shapes(settings, "trips.files"), settings.zone_id_field)
            draws = record_draws(own, seed=seed, purpose=f"{end} within its zone")
            found = zones.pick_nodes(own[role], draws, network)
            codes = {NO_SHAPE: reasons.UNKNOWN_ZONE, NO_INTERSECTION: reasons.EMPTY_ZONE}
        coded = np.select(
            [found == code for code in codes], [_NOWHERE[each] for each in codes.values()], found
        )
        nodes[records[role].is_not_null().to_numpy()] = coded
    return nodes
