"""Find the intersections that a table of depots or meeting points names, by node or by coordinates."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from shareability.common.arrays import Int32s
from shareability.errors import InputError
from shareability.files.tables import to_number
from shareability.streets.network import StreetGraph
from shareability.trips.snap import nearest_nodes

SNAP_M = 250
# The last pair is that of stops.txt in GTFS.
COORDINATES = (("lat", "lon"), ("lat", "lng"), ("latitude", "longitude"), ("stop_lat", "stop_lon"))


def table_of(rows: Sequence[Mapping[str, object]]) -> pl.DataFrame:
    """Turn rows that were given in a config or in Python into a table of text, as if read from a file."""
    names = dict.fromkeys(name for row in rows for name in row) or {"node": None}
    cells = {
        name.lower(): [None if row.get(name) is None else str(row[name]) for row in rows] for name in names
    }
    return pl.DataFrame(cells, dict.fromkeys(cells, pl.String))


def place_columns(table: pl.DataFrame, source: str) -> tuple[str, ...]:
    """Return the columns that say where each row is."""
    for columns in (("node",), *COORDINATES):
        if set(columns) <= set(table.columns):
            return columns
    raise InputError(
        f"{source}: has no column `node`, only {', '.join(table.columns[:5])}. Write node in the first line, "
        "and below it one node of the map in each row. Or give the columns lat and lon."
    )


def find_places(table: pl.DataFrame, network: StreetGraph, source: str) -> Int32s:
    """Return the position of each row's intersection, or a negative number where there is none."""
    columns = place_columns(table, source)
    if columns == ("node",):
        return network.find_nodes(table["node"]).to_numpy().astype(np.int32)
    lat, lon = (table.select(to_number(pl.col(name))).to_series().to_numpy() for name in columns)
    is_given = np.isfinite(lat) & np.isfinite(lon)
    nodes = np.full(len(table), -1, np.int32)
    nodes[is_given] = nearest_nodes(network, lat[is_given], lon[is_given], radius_m=SNAP_M)
    return nodes


def describe_miss(table: pl.DataFrame, row: int, network: StreetGraph, source: str) -> str:
    """Say where a row is that has no intersection, and how to cure that."""
    columns = place_columns(table, source)
    place = ", ".join(table[name][row] or "an empty cell" for name in columns)
    if columns == ("node",):
        return (
            f"{place}, which is no node of the map's connected streets. "
            f"Use the IDs of nodes.csv, such as {network.node_id[0]}."
        )
    return f"{place}, which is over {SNAP_M} m from any intersection. Give degrees that lie on the map."
