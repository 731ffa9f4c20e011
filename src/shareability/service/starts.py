"""Where the cabs stand when a run begins."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from shareability.common.arrays import Int32s
from shareability.common.randomness import trip_draws
from shareability.errors import InputError
from shareability.files.tables import read_table
from shareability.streets.network import StreetGraph

FIRST_HOUR_S = 3600


def read_start_ids(path: str | Path) -> pl.Series:
    """The column `node` of a table that has a row per cab."""
    table = read_table(path)
    if "node" not in table.columns:
        raise InputError(
            f"{path}: has no column `node`, only {', '.join(table.columns[:5])}. "
            "Write node in the first line, and below it one node of the map for each cab."
        )
    if table.is_empty():
        raise InputError(f"{path}: lists no cabs. Below `node`, write one node of the map for each.")
    return table["node"]


def find_starts(
    ids: pl.Series | Sequence[int | str], network: StreetGraph, *, source: str = "starts"
) -> Int32s:
    """The positions of the nodes with these IDs. `source` names them in messages."""
    if not len(ids):
        raise InputError(f"{source}: lists no cabs. Give one node of the map for each.")
    names = pl.Series([None if name is None else str(name) for name in ids], dtype=pl.String)
    positions = network.find_nodes(names)
    if len(unknown := (positions < 0).arg_true()):
        cab = unknown[0]
        raise InputError(
            f"{source}: cab {cab} starts at {names[cab] or 'an empty cell'}, which is no node of the map's "
            f"connected streets ({len(unknown):,} of {len(names):,} starts are not). "
            f"Use the IDs of nodes.csv, such as {network.node_id[0]}."
        )
    return positions.to_numpy().astype(np.int32)


def first_hour(trips: pl.DataFrame) -> pl.DataFrame:
    """The trips that start within an hour of the first."""
    return trips.filter(pl.col("start_s") < pl.col("start_s").min() + FIRST_HOUR_S)


def draw_starts(trips: pl.DataFrame, vehicles: int, seed: int) -> Int32s:
    """Draw the origins of a sample of the first hour's trips. No trip is used twice before all are used."""
    early = first_hour(trips)
    order = np.argsort(trip_draws(early, seed=seed, purpose="cab starts"), kind="stable")
    origins = early["origin"].to_numpy()[order]
    return np.resize(origins, vehicles).astype(np.int32)
