"""GraphML, as OSMnx, networkx and igraph save it. Specification: http://graphml.graphdrawing.org."""

import html
import itertools
import re
import tempfile
import warnings
from pathlib import Path
from typing import Any

from shareability.files.text import read_text
from shareability.files.unpacking import damaged
from shareability.files.xml import entities_refused, root_name
from shareability.streets.context import MapContext
from shareability.streets.formats.graphs import read_igraph
from shareability.streets.network import StreetGraph
from shareability.streets.source import MapSource


def recognises(source: MapSource) -> bool:
    return root_name(source.head) == "graphml"


def read(source: MapSource, context: MapContext) -> StreetGraph:
    import igraph

    text = read_text(source.path)
    if "<!ENTITY" in text:
        raise entities_refused(str(source.path))
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        copy = Path(folder, "graph.graphml")
        copy.write_text(_for_igraph(text), encoding="utf-8")
        try:
            graph = igraph.Graph.Read_GraphML(str(copy))
        except igraph.InternalError as error:
            raise damaged(str(source.path), re.sub(r"^Error at \S+ ", "", str(error))) from error
    ids = [html.unescape(name) for name in graph.vs["id"]] if graph.vcount() else []
    for name in graph.attributes():
        graph[name.partition(" ")[2]] = graph[name]
    for sequence in (graph.vs, graph.es):
        _join_keys(sequence)
    if ids == [f"n{number}" for number in range(len(ids))]:
        # igraph numbers the nodes that it saves, and keeps their names as attributes.
        return read_igraph(graph, context, kind="GraphML")
    if re.search(rf"<edge\b[^>]*\sdirected=[\"']{str(not graph.is_directed()).lower()}", text):
        context.warn(
            "street-directions",
            "some edges are marked `directed` against the graph's `edgedefault`, which was used for all. "
            "Save a directed graph, with an edge each way for a two-way street.",
        )
    return read_igraph(graph, context, ids=ids, kind="GraphML")


def _for_igraph(text: str) -> str:
    """Rewrite a document so that igraph reads every attribute as text, under a numbered name.

    igraph would read a missing number as 0. It also refuses two keys of one name, which networkx writes when
    an attribute has values of several types.
    """
    numbers = itertools.count()

    def rewrite(key: re.Match[str]) -> str:
        as_text = re.sub(r"""attr\.type=["']\w+["']""", 'attr.type="string"', key[0])
        return re.sub(r"""attr\.name=["']""", rf"\g<0>{next(numbers)} ", as_text)

    # The text has been decoded, so its declared encoding no longer holds. No DTD is to be fetched.
    text = re.sub(r"^\s*<\?xml[^>]*>|<!DOCTYPE[^>]*>", "", text, count=2)
    return re.sub(r"<key\b[^>]*>", rewrite, text)


def _join_keys(sequence: Any) -> None:
    """Give the attributes their own names back, and merge those that share a name."""
    joined: dict[str, list[str]] = {}
    for numbered in sequence.attributes():
        values, name = sequence[numbered], numbered.partition(" ")[2]
        del sequence[numbered]
        if name:
            joined[name] = [a or b for a, b in zip(joined.get(name, values), values, strict=True)]
    for name, values in joined.items():
        sequence[name] = values
