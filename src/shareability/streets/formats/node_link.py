"""A graph as networkx's `node_link_data` writes it to JSON: a list of nodes, and one of edges or links."""

import json
import re

from shareability.errors import InputError
from shareability.files.text import read_text
from shareability.files.unpacking import damaged
from shareability.streets.context import MapContext
from shareability.streets.formats.graphs import assemble_graph, to_columns
from shareability.streets.network import StreetGraph
from shareability.streets.source import MapSource


def recognises(source: MapSource) -> bool:
    return bool(re.match(r'\{\s*"(directed|multigraph|graph|nodes|links|edges)"\s*:', source.head)) and (
        '"Feature' not in source.head
    )


def read(source: MapSource, context: MapContext) -> StreetGraph:
    try:
        document = json.loads(read_text(source.path))
    except (json.JSONDecodeError, RecursionError) as error:
        raise damaged(str(source.path), error) from error
    try:
        nodes = document["nodes"]
        edges = document["edges" if "edges" in document else "links"]
        # Nodes without IDs are referred to by their position.
        ids = [node.get("id", position) for position, node in enumerate(nodes)]
        start, end = ("source", "target") if not edges or "source" in edges[0] else ("from", "to")
        ends = [(edge.pop(start), edge.pop(end)) for edge in edges]
        crs = dict(document.get("graph") or {}).get("crs")
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{source.path}: is not a graph in node-link form ({error!r}). It needs a list `nodes`, and a "
            "list `edges` or `links` whose items have a `source` and a `target`."
        ) from error
    return assemble_graph(
        ids,
        to_columns({name: value for name, value in node.items() if name != "id"} for node in nodes),
        ends,
        to_columns(edges),
        kind="node-link JSON",
        crs=crs,
        is_directed=document.get("directed"),
        context=context,
    )
