"""A prepared network, as a study stores it: a folder with `nodes.csv` and `links.csv`."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from shareability.files.stored import read_json, unreadable
from shareability.files.writing import write_csv, write_text
from shareability.streets.bends import to_wkt
from shareability.streets.clean import BuiltStreets, CleaningLog, clean
from shareability.streets.context import MapContext
from shareability.streets.formats import table_pair
from shareability.streets.ids import guarded
from shareability.streets.network import StreetGraph
from shareability.streets.source import MapSource
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.layout import TIME_COLUMNS as TIME_COLUMNS

ORIGIN_FILE = "network.json"
"""The file beside the tables that keeps the map's system, the boundary and the IDs of removed nodes."""


def recognises(source: MapSource) -> bool:
    return bool(source.nodes) and source.links == source.folder / "links.csv" and is_stored(source.folder)


def read(source: MapSource, context: MapContext) -> StreetGraph:
    context.is_stored = True
    network = assemble(*table_pair.read_pair(source, context), Conventions("a stored network"), context)
    return _with_origin(network, source.folder / ORIGIN_FILE)


def is_stored(folder: Path) -> bool:
    """Whether a study wrote the network in `folder`. Version 0.1.0 wrote only `notes.json` beside it."""
    return (folder / "links.csv").is_file() and any(
        (folder / name).is_file() for name in (ORIGIN_FILE, "notes.json")
    )


def read_network(folder: str | Path) -> StreetGraph:
    """Read and clean the prepared network in `folder`."""
    return read_prepared(folder).network


def read_prepared(folder: str | Path) -> BuiltStreets:
    """Read and clean the prepared network in `folder`, with an account of the cleaning."""
    source, context = MapSource.at(Path(folder)), MapContext(CleaningLog(Path(folder)))
    network = read(source, context) if recognises(source) else table_pair.read(source, context)
    return replace(clean(network, context.log), reading=context.reading)


def write_prepared(network: StreetGraph, folder: str | Path) -> None:
    """Write `network` so that reading it gives it back, with times to the millisecond."""
    node_id = guarded(network.node_id)
    links = pl.DataFrame(
        {
            "source": node_id.gather(network.source),
            "target": node_id.gather(network.target),
            "length_m": network.length_m,
        }
    )
    for day_type, columns in TIME_COLUMNS.items():
        if day_type in network.times_s:
            times_s = np.rint(network.times_s[day_type] * 1000.0) / 1000.0
            links = links.hstack(pl.DataFrame(times_s, schema=columns, orient="row"))
    if network.street_name is not None:
        links = links.with_columns(name=guarded(network.street_name))
    if network.bends is not None:
        links = links.with_columns(geometry=to_wkt(network))
    origin = {
        "crs": network.crs,
        "merged_ids": dict(sorted(network.merged_ids.items())),
        "left_out_ids": network.left_out_ids.to_list(),
        "boundary": None if network.boundary is None else network.boundary.wkt,
    }
    write_text(json.dumps(origin) + "\n", Path(folder, ORIGIN_FILE))
    write_csv(links, Path(folder, "links.csv"))
    write_csv(
        pl.DataFrame({"node": node_id, "lat": network.lat, "lon": network.lon}), Path(folder, "nodes.csv")
    )


def _with_origin(network: StreetGraph, path: Path) -> StreetGraph:
    if not path.is_file():
        return network
    try:
        origin = read_json(path)
        if "left_out_ids" not in origin:  # Another tool's file of the same name.
            return network
        # The tables may have been edited since. A node that they list is neither left out nor merged.
        listed = pl.concat([network.node_id.cast(pl.String), network.left_out_ids])
        earlier = pl.Series("node", origin["left_out_ids"], pl.String)
        left_out = pl.concat([earlier.filter(~earlier.is_in(listed.implode())), network.left_out_ids])
        merged = {node: origin["merged_ids"][node] for node in origin["merged_ids"].keys() - set(listed)}
        boundary = _parse_boundary(origin["boundary"]) if origin.get("boundary") else None
        return replace(
            network, crs=origin["crs"], left_out_ids=left_out, merged_ids=merged, boundary=boundary
        )
    except (AttributeError, LookupError, OSError, TypeError, ValueError) as error:
        raise unreadable(path, error) from error


def _parse_boundary(wkt: str) -> Any:
    import shapely

    boundary = shapely.from_wkt(wkt, on_invalid="ignore")
    if boundary is None:
        raise ValueError("its boundary is not WKT")
    return boundary
