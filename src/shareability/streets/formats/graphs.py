"""Graphs in memory, from networkx, OSMnx or igraph. This module imports none of those libraries."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import polars as pl

from shareability.errors import InputError
from shareability.streets.context import MapContext
from shareability.streets.network import StreetGraph
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet, as_text, squash

# The attributes that may name igraph's vertices, which are otherwise numbered from 0.
_VERTEX_IDS = ("_nx_name", "node", "id", "osmid", "name")
Columns = Mapping[str, Sequence[Any]]


def read_graph(graph: Any, context: MapContext) -> StreetGraph:
    """Read a graph whose nodes have `x` and `y`, or `lat` and `lon`. The graph is not changed."""
    if hasattr(graph, "get_edgelist"):
        return read_igraph(graph, context)
    if not hasattr(graph, "is_multigraph"):
        raise InputError(
            f"A {type(graph).__name__} is not a map. Give the path of one, a pair of frames, or a networkx, "
            "OSMnx or igraph graph."
        )
    edges = list(graph.edges(data=True))
    return assemble_graph(
        list(graph.nodes),
        to_columns(data for _, data in graph.nodes(data=True)),
        [(start, end) for start, end, _ in edges],
        to_columns(data for *_, data in edges),
        kind="a networkx graph",
        crs=graph.graph.get("crs"),
        is_directed=graph.is_directed(),
        context=context,
    )


def read_igraph(
    graph: Any, context: MapContext, *, ids: Sequence[Any] | None = None, kind: str = "an igraph graph"
) -> StreetGraph:
    """Read an igraph graph. Its vertices are named by `ids`, or else by one of their attributes."""
    vertices = {name: graph.vs[name] for name in graph.vs.attributes()}
    if ids is None:
        named = (as_text(name, vertices[name]) for name in _VERTEX_IDS if name in vertices)
        distinct = (each.to_list() for each in named if each.drop_nulls().n_unique() == graph.vcount())
        ids = next(distinct, range(graph.vcount()))
    return assemble_graph(
        ids,
        vertices,
        [(ids[start], ids[end]) for start, end in graph.get_edgelist()],
        {name: graph.es[name] for name in graph.es.attributes()},
        kind=kind,
        crs=graph["crs"] if "crs" in graph.attributes() else None,
        is_directed=graph.is_directed(),
        context=context,
    )


def assemble_graph(
    ids: Sequence[Any],
    of_nodes: Columns,
    ends: Sequence[tuple[Any, Any]],
    of_edges: Columns,
    *,
    kind: str,
    crs: Any,
    is_directed: bool | None,
    context: MapContext,
) -> StreetGraph:
    """Read a graph as two tables. `is_directed` is None if the graph does not say."""
    name = context.log.source
    if not ends:
        raise InputError(f"{name}: has no edges. Give a graph of streets.")
    nodes = _as_table(of_nodes, ("node",))
    edges = _as_table(of_edges, ("source", "target"))
    start, end = as_text("source", (a for a, _ in ends)), as_text("target", (b for _, b in ends))
    set_aside = ["from", "to"]
    if is_directed:
        # If two-way streets have an edge each way, the edges alone say where one may drive.
        if not set(zip(start, end, strict=True)).isdisjoint(
            (b, a) for a, b in zip(start, end, strict=True) if a != b
        ):
            set_aside.append("oneway")
    elif "from" in edges.columns and (edges["from"].eq_missing(start) | edges["from"].eq_missing(end)).all():
        # In an undirected graph, OSMnx keeps the direction of a one-way street in `from` and `to`.
        is_turned = (edges["from"] == end).fill_null(False)
        start, end = end.zip_with(is_turned, start), start.zip_with(is_turned, end)
    elif is_directed is not None and "oneway" in edges.columns:
        set_aside.append("oneway")
        if edges["oneway"].str.to_lowercase().is_in(["true", "yes", "1", "-1"]).any():
            context.warn(
                "street-directions",
                "'oneway' was not used: an undirected graph does not say which way its one-way streets run. "
                "All are driven both ways, which makes routes too short. Give the directed graph.",
            )
    links = Sheet(pl.DataFrame([start.alias("source"), end.alias("target"), *edges]), f"{name} (edges)")
    links.set_aside.update(set_aside)
    conventions = Conventions(
        kind,
        crs=str(crs) if crs else None,
        usual_length_unit="m",
        rows="lines" if is_directed is None else "directed" if is_directed else "undirected",
    )
    return assemble(
        Sheet(pl.DataFrame([as_text("node", ids), *nodes]), f"{name} (nodes)"), links, conventions, context
    )


def to_columns(rows: Iterable[Mapping[Any, Any]]) -> Columns:
    """Turn the attributes of each node or edge into a list for each attribute."""
    listed = list(rows)
    return {
        name: [row.get(name) for row in listed] for name in {name: None for row in listed for name in row}
    }


def _as_table(columns: Columns, reserved: Sequence[str]) -> pl.DataFrame:
    kept = {str(name): cells for name, cells in columns.items() if squash(str(name)) not in reserved}
    return pl.DataFrame([as_text(name, cells) for name, cells in kept.items()])
