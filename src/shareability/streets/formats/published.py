"""The layouts in which research groups published their networks of Manhattan."""

from pathlib import Path

import numpy as np
import polars as pl

from shareability.errors import InputError
from shareability.files.tables import read_table, to_number
from shareability.geo.distances import straight_lengths_m
from shareability.streets.clean import CleaningLog
from shareability.streets.context import MapContext
from shareability.streets.network import HOURS, DayType, StreetGraph
from shareability.streets.source import MapSource
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.layout import TIME_COLUMNS
from shareability.streets.tables.sheet import Sheet
from shareability.streets.tables.times import SECONDS_CURE

TIME_FILES: dict[DayType, str] = {"weekday": "week", "saturday": "sat", "sunday": "sun"}
# The first column of times in those files is for 04:00, not for midnight.
HOUR_OF_FIRST_COLUMN = 4
# A street is about as long as the straight line between its ends. A wrong reading of the nodes is not.
MAX_TYPICAL_MISFIT = 0.2
_CONVENTIONS = Conventions("published tables without headers")


def recognises(source: MapSource) -> bool:
    tables = [source.table(name) for name in ("points", "edges", *TIME_FILES.values())]
    return bool((tables[0] and _is_meant(source, tables)) or _find_segments(source))


def _is_meant(source: MapSource, tables: list[Path | None]) -> bool:
    """Whether the user named the folder or one of these tables, and not another file beside them."""
    named = source.links if source.path.is_dir() else source.path
    return named is None or named in tables


def read(source: MapSource, context: MapContext) -> StreetGraph:
    segments = _find_segments(source)
    nodes, links = _nodes_and_segments(source, segments) if segments else _points_and_edges(source)
    context.reading.files = [Path(nodes.name).name, Path(links.name).name]
    if not segments:
        context.reading.files += [source.required_table(name).name for name in TIME_FILES.values()]
    return assemble(nodes, links, _CONVENTIONS, context)


def _points_and_edges(source: MapSource) -> tuple[Sheet, Sheet]:
    """Read `points.csv` and `edges.csv`, and the hourly times in `week.csv`, `sat.csv` and `sun.csv`."""
    points = _read_columns(source.required_table("points"), ["node", "lat", "lon"])
    edges = _read_columns(source.required_table("edges"), ["edge", "source", "target"])
    for day_type, name in TIME_FILES.items():
        columns = TIME_COLUMNS[day_type]
        in_file_order = [columns[(HOUR_OF_FIRST_COLUMN + column) % HOURS] for column in range(HOURS)]
        times = _read_columns(source.required_table(name), ["edge", *in_file_order])
        if not times.cells["edge"].equals(edges.cells["edge"]):
            raise InputError(
                f"{times.name}: does not list the edges of edges.csv in their order. Fetch both again."
            )
        for column in columns:
            times.numbers(column, SECONDS_CURE)
        edges = Sheet(edges.cells.hstack(times.cells.select(columns)), edges.name)
    return points, edges


def _find_segments(source: MapSource) -> Path | None:
    """Find the file `NAME_segments.csv` that has a `NAME_nodes.csv` beside it."""
    for path in source.files:
        nodes = source.table(_nodes_name(path)) if path.name.endswith("_segments.csv") else None
        if nodes and _is_meant(source, [path, nodes]):
            return path
    return None


def _nodes_and_segments(source: MapSource, segments_path: Path) -> tuple[Sheet, Sheet]:
    """Read `NAME_segments.csv` (from, to, metres) and `NAME_nodes.csv` (an ID and two coordinates).

    The layout of the nodes is not documented. Either coordinate may come first and the IDs may be left
    to the row order, so each reading is tried against the lengths of the segments.
    """
    nodes_path = source.required_table(_nodes_name(segments_path))
    segments = _read_columns(segments_path, ["source", "target", "length_m"])
    misfits, failures = {}, []
    for nodes in _readings_of_nodes(nodes_path):
        try:
            trial = MapContext(CleaningLog(source.path), is_stored=True)
            misfits[nodes] = _typical_misfit(
                assemble(nodes, Sheet(segments.cells, segments.name), _CONVENTIONS, trial)
            )
        except InputError as failure:
            failures.append(failure)
    if not misfits:
        raise failures[0]
    best = min(misfits, key=misfits.__getitem__)
    if misfits[best] > MAX_TYPICAL_MISFIT:
        raise InputError(
            f"{nodes_path}: the distances between its nodes do not agree with the lengths in "
            f"{segments_path.name}, so the layout is not the expected one. "
            "Convert both to a prepared network (nodes.csv and links.csv)."
        )
    return best, segments


def _nodes_name(segments_path: Path) -> str:
    return segments_path.name.removesuffix("segments.csv") + "nodes"


def _readings_of_nodes(path: Path) -> list[Sheet]:
    table = _read_numbers(path)
    if table.width == 2:
        row = pl.int_range(pl.len())
        tables = [table.select((row + first).cast(pl.String).alias("id"), pl.all()) for first in (0, 1)]
    else:
        tables = [table]
    orders = (["node", "lat", "lon"], ["node", "lon", "lat"])
    return [_named(table, names, path) for table in tables for names in orders]


def _typical_misfit(network: StreetGraph) -> float:
    straight_m = straight_lengths_m(network.lat, network.lon, network.source, network.target)
    return float(np.median(np.abs(straight_m - network.length_m) / np.maximum(network.length_m, 1)))


def _read_columns(path: Path, names: list[str]) -> Sheet:
    return _named(_read_numbers(path), names, path)


def _read_numbers(path: Path) -> pl.DataFrame:
    """Read a file of numbers, and skip its header if it has one."""
    table = read_table(path, header=False)
    has_header = table.head(1).select(to_number(pl.nth(-1))).to_series().has_nulls()
    return table.slice(1) if has_header else table


def _named(table: pl.DataFrame, names: list[str], path: Path) -> Sheet:
    if table.width != len(names):
        raise InputError(
            f"{path}: has {table.width} columns where {len(names)} were expected ({', '.join(names[:3])}"
            f"{', ...' if len(names) > 3 else ''}). Convert the network to nodes.csv and links.csv."
        )
    return Sheet(table.rename(dict(zip(table.columns, names, strict=True))), path)
