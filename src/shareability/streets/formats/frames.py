"""Data frames in memory: a GeoDataFrame of lines, or a pair of frames of nodes and links."""

from typing import Any

import polars as pl

from shareability.errors import InputError
from shareability.streets.context import MapContext
from shareability.streets.network import StreetGraph
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet, as_text


def is_frames(source: Any) -> bool:
    """Whether `source` is a polars, pandas or GeoPandas frame, or a pair of them."""
    frames = source if isinstance(source, tuple | list) and len(source) == 2 else [source]
    return all(hasattr(frame, "columns") for frame in frames)


def read_frames(source: Any, context: MapContext) -> StreetGraph:
    """Read a frame of lines, or frames of nodes and links as OSMnx's `graph_to_gdfs` gives them."""
    name = context.log.source
    if isinstance(source, tuple | list):
        nodes, links = (
            Sheet(_cells(frame), f"{name} ({part})")
            for frame, part in zip(source, ("nodes", "links"), strict=True)
        )
        if not (len(nodes) and len(links)):
            raise InputError(f"{name}: has no nodes or no links. Give a frame of each, in that order.")
        return assemble(
            nodes,
            links,
            Conventions("frames of nodes and links", crs=_crs(source[0]), usual_length_unit="m"),
            context,
        )
    if not hasattr(source, "active_geometry_name"):
        raise InputError(
            f"{name}: one table is not a network. Give (nodes, links), or a GeoDataFrame of lines."
        )
    from shareability.files.shapes import Layer
    from shareability.streets.formats.lines import read_lines

    fields = _cells(source.drop(columns=source.active_geometry_name))
    return read_lines([Layer("lines", source.geometry.to_numpy(), fields, _crs(source))], context)


def _cells(frame: Any) -> pl.DataFrame:
    # pandas may keep IDs in the index, and has several kinds of missing value.
    if hasattr(frame, "index"):
        levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
        frame = (frame.reset_index(levels) if levels else frame).astype(object)
        columns = {name: cells.where(cells.notna(), None) for name, cells in frame.items()}
    else:
        columns = frame.to_dict(as_series=False)
    return pl.DataFrame([as_text(str(name), cells) for name, cells in columns.items()])


def _crs(frame: Any) -> str | None:
    crs = frame.crs if getattr(frame, "active_geometry_name", None) else None
    return str(crs) if crs else None
