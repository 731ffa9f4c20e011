"""One table of links, which places them by a column of lines or by the coordinates of their ends."""

from shareability.errors import InputError
from shareability.files.unpacking import open_members, read_whole
from shareability.streets.clean import refuse_too_many_nodes
from shareability.streets.context import MapContext
from shareability.streets.formats import table_pair
from shareability.streets.network import StreetGraph
from shareability.streets.source import MapSource
from shareability.streets.tables.assemble import assemble_links
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.drawn import holds_lines, parse_geometries, stated_system
from shareability.streets.tables.layout import assign_link_columns
from shareability.streets.tables.nodes import assign_end_coordinates, junctions_from_coordinates
from shareability.streets.tables.sheet import Sheet


def recognises(source: MapSource) -> bool:
    return source.links is not None


def read(source: MapSource, context: MapContext) -> StreetGraph:
    from shareability.files.geoparquet import is_geoparquet
    from shareability.files.shapes import Layer, read_layers
    from shareability.streets.formats.lines import read_lines

    assert source.links is not None
    context.reading.files = [source.links.name]
    if context.settings.files.links and source.folder / context.settings.files.links == source.links:
        context.used.add("files")
    if any(each.kind == "parquet" and is_geoparquet(read_whole(each)) for each in open_members(source.links)):
        return read_lines(read_layers(source.links), context)

    links = Sheet.read(source.links)
    if drawn := _columns_of_lines(links, context):
        cells = links.cells
        layers = [
            Layer(name, parse_geometries(cells[name]), cells, stated_system(cells[name])) for name in drawn
        ]
        return read_lines(layers, context, layers_are_columns=True)
    conventions = Conventions("a table of links with the coordinates of their ends")
    assign_link_columns(links, conventions, context)
    if assign_end_coordinates(links, context):
        junctions = junctions_from_coordinates(links, context)
        if context.boundary is None:
            refuse_too_many_nodes(len(junctions.node_id), links.name)
        return assemble_links(links, junctions, conventions, context)
    if source.links not in (nodes := {source.table("nodes"), source.table("node")}) and any(nodes):
        return table_pair.read(source, context)
    raise InputError(
        f"{source.links}: is not a map of a known kind, because none of its columns "
        f"({', '.join(links.cells.columns[:20])}) is known to place the links. Name a table of nodes in "
        "streets.files.nodes, a column of lines in streets.columns.geometry, or the ends' coordinates in "
        "streets.columns.source_x, source_y, target_x and target_y."
    )


def _columns_of_lines(links: Sheet, context: MapContext) -> list[str]:
    stated = context.settings.columns
    if stated.geometry:
        column = links.find(stated.geometry, "streets.columns.geometry")
        is_empty = links.cells[column].is_null()
        if not holds_lines(links.cells[column]):
            links.refuse_any(
                is_empty if is_empty.all() else ~is_empty, column, "Give lines as WKT, WKB or GeoJSON."
            )
        return [column]
    if stated.source_x or not context.settings.detect:
        return []
    return [cells.name for cells in links.cells if holds_lines(cells)]
