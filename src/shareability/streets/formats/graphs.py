"""Graphs in memory: networkx, as OSMnx builds them, and igraph. Neither library is imported for it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import polars as pl

from shareability.errors import InputError
from shareability.streets.network import StreetGraph
from shareability.streets.reading import Reading
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet, as_text, squash

# The attributes that may name igraph's vertices, which are otherwise numbered from 0.
_VERTEX_IDS = ("_nx_name", "node", "id", "osmid", "name")
Columns = Mapping[str, Sequence[Any]]


def read_graph(graph: Any, reading: Reading) -> StreetGraph:
    """The streets of a graph whose nodes have `x` and `y`, or `lat` and `lon`. The graph is not changed."""
    if hasattr(graph, "get_edgelist"):
        return read_igraph(graph, reading)
    if not hasattr(graph, "is_multigraph"):
        raise InputError(
            f"A {type(graph).__name__} is not a map. Give the path of one, a pair of frames, or a networkx, "
            "OSMnx or igraph graph."
        )
    edges = list(graph.edges(data=True))
    return _assemble(
        list(graph.nodes),
        _as_columns(data for _, data in graph.nodes(data=True)),
        [(start, end) for start, end, _ in edges],
        _as_columns(data for *_, data in edges),
        crs=graph.graph.get("crs"),
        is_directed=graph.is_directed(),
        reading=reading,
    )


def read_igraph(graph: Any, reading: Reading, *, ids: Sequence[Any] | None = None) -> StreetGraph:
    """The streets of an igraph graph. `ids` names its vertices, where their attributes are not to."""
    vertices = {name: graph.vs[name] for name in graph.vs.attributes()}
    if ids is None:
        named = (as_text(name, vertices[name]) for name in _VERTEX_IDS if name in vertices)
        distinct = (each.to_list() for each in named if each.drop_nulls().n_unique() == graph.vcount())
        ids = next(distinct, range(graph.vcount()))
    return _assemble(
        ids,
        vertices,
        [(ids[start], ids[end]) for start, end in graph.get_edgelist()],
        {name: graph.es[name] for name in graph.es.attributes()},
        crs=graph["crs"] if "crs" in graph.attributes() else None,
        is_directed=graph.is_directed(),
        reading=reading,
    )


def _assemble(
    ids: Sequence[Any],
    of_nodes: Columns,
    ends: Sequence[tuple[Any, Any]],
    of_edges: Columns,
    *,
    crs: Any,
    is_directed: bool,
    reading: Reading,
) -> StreetGraph:
    name = reading.log.source
    if not ends:
        raise InputError(f"{name}: has no edges. Give a graph of streets.")
    nodes = _as_table(of_nodes, ("node", "nodeid", "nodeindex", "id", "osmid", "name"))
    edges = _as_table(of_edges, ("source", "target"))
    start, end = (
        as_text(side, each) for side, each in zip(("source", "target"), zip(*ends, strict=True), strict=True)
    )
    if is_directed:
        # Where two-way streets have an edge each way, the edges are what the graph's owner routes on.
        if not set(ends).isdisjoint((b, a) for a, b in ends if a != b):
            edges = edges.drop("oneway", strict=False)
    elif "from" in edges.columns and (edges["from"].eq_missing(start) | edges["from"].eq_missing(end)).all():
        # OSMnx keeps there which way a one-way street of an undirected graph runs.
        is_turned = (edges["from"] == end).fill_null(False)
        start, end = end.zip_with(is_turned, start), start.zip_with(is_turned, end)
    elif "oneway" in edges.columns:
        if edges["oneway"].str.to_lowercase().is_in(["true", "yes", "1", "-1"]).any():
            reading.warn(
                "street-directions",
                "'oneway' was not used: an undirected graph does not say which way its one-way streets run. "
                "All are driven both ways, which makes routes too short. Give the directed graph.",
            )
        edges = edges.drop("oneway")
    return assemble(
        Sheet(pl.DataFrame([as_text("node", ids), *nodes]), f"{name} (nodes)"),
        Sheet(pl.DataFrame([start.alias("source"), end.alias("target"), *edges]), f"{name} (edges)"),
        Conventions(
            crs=str(crs) if crs else None,
            usual_length_unit="m",
            rows="directed" if is_directed else "undirected",
        ),
        reading,
    )


def _as_columns(rows: Iterable[Mapping[Any, Any]]) -> Columns:
    listed = list(rows)
    return {
        name: [row.get(name) for row in listed] for name in {name: None for row in listed for name in row}
    }


def _as_table(columns: Columns, reserved: Sequence[str]) -> pl.DataFrame:
    kept = {str(name): cells for name, cells in columns.items() if squash(str(name)) not in reserved}
    return pl.DataFrame([as_text(name, cells) for name, cells in kept.items()])
