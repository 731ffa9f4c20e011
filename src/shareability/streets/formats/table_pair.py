"""A table of nodes and a table of links, such as those that OSMnx's `graph_to_gdfs` gives."""

from shareability.streets.context import MapContext
from shareability.streets.network import StreetGraph
from shareability.streets.source import MapSource
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet

KIND = "tables of nodes and links"


def recognises(source: MapSource) -> bool:
    return bool(source.nodes and source.links)


def read(source: MapSource, context: MapContext) -> StreetGraph:
    is_like_osmnx = source.links == source.table("edges")
    conventions = Conventions(KIND, usual_length_unit="m" if is_like_osmnx else None)
    return assemble(*read_pair(source, context), conventions, context)


def read_pair(source: MapSource, context: MapContext) -> tuple[Sheet, Sheet]:
    """Read the tables of nodes and of links, and record which files they are."""
    nodes = source.nodes or source.table("node") or source.required_table("nodes")
    links = source.links or source.required_table("links")
    stated = context.settings.files
    pairs = ((stated.nodes, nodes), (stated.links, links))
    if all(name is None or source.folder / name == path for name, path in pairs):
        context.used.add("files")
    context.reading.files = [nodes.name, links.name]
    context.reading.settings["files"] = {
        "nodes": stated.nodes or nodes.name,
        "links": stated.links or links.name,
    }
    others = [table.name for table in source.link_tables() if table != links]
    if others and source.path.is_dir() and not stated.links:
        context.warn(
            "skipped-files",
            f"the links were read from {links.name}, and not from {', '.join(others)}. Name the right file "
            "as the map, or in streets.files.links.",
        )
    return Sheet.read(nodes), Sheet.read(links)
