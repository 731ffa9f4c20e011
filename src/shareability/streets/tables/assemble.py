"""Join a table of nodes and a table of links into a network."""

from dataclasses import replace

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Floats, Int64s
from shareability.files.numbers import to_text
from shareability.geo.distances import line_lengths_m, straight_lengths_m
from shareability.streets import selection
from shareability.streets.access import stretches
from shareability.streets.bends import LinePoints, with_lines
from shareability.streets.clean import drop_lone_nodes, keep_segments, refuse_too_many_nodes
from shareability.streets.context import MapContext
from shareability.streets.ids import unguarded
from shareability.streets.network import StreetGraph
from shareability.streets.tables.access import read_access, select_links
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.directions import read_directions
from shareability.streets.tables.drawn import GEOMETRY_NAMES, holds_lines, read_line_points
from shareability.streets.tables.layout import assign_link_columns, record_layout
from shareability.streets.tables.lengths import Spans, read_lengths_m
from shareability.streets.tables.nodes import Junctions, read_junctions
from shareability.streets.tables.sheet import Sheet
from shareability.streets.tables.stops import check_stop_only_nodes
from shareability.streets.tables.times import TimeReader
from shareability.streets.tables.unused import report_repeated_links, report_unused_columns


def assemble(nodes: Sheet, links: Sheet, conventions: Conventions, context: MapContext) -> StreetGraph:
    """Return the streets that a taxi may drive in the study area. They are not cleaned yet."""
    if context.boundary is None:
        refuse_too_many_nodes(len(nodes), nodes.name)
    assign_link_columns(links, conventions, context)
    junctions = read_junctions(nodes, links, conventions.crs, context)
    if context.settings.detect and not links.column("geometry"):
        drawn = [column for column in links.matching(GEOMETRY_NAMES) if holds_lines(links.cells[column])]
        links.assign("geometry", *drawn[:1])
    column = links.column("geometry")
    lines = read_line_points(links.cells[column], junctions.places) if column else None
    network = assemble_links(links, junctions, conventions, context, lines=lines)
    check_stop_only_nodes(nodes, junctions.node_id, network, context)
    record_layout(nodes, context.settings.node_columns, "node_columns", context)
    return network


def assemble_links(
    links: Sheet,
    junctions: Junctions,
    conventions: Conventions,
    context: MapContext,
    *,
    lines: LinePoints | None = None,
    spans: Spans | None = None,
) -> StreetGraph:
    """Turn each row of `links` into a segment for each direction in which a taxi may drive it.

    Parameters
    ----------
    links
        The links, whose columns have their roles.
    junctions
        The nodes, and the two that each row joins.
    conventions
        What the map's format or header says.
    context
        The settings, and where the steps and the checks are recorded.
    lines
        The points of each row's line, if the map draws them.
    spans
        The length of each row by its coordinates. By default it is the straight line between its ends.
    """
    node_id, places, source, target = junctions
    spans = spans or _straight_spans(junctions)
    is_selected = select_links(links, context)
    is_open_forward, is_open_backward = read_access(links, is_selected, conventions, context)
    is_open = (is_open_forward | is_open_backward) & is_selected
    stated_m = read_lengths_m(links, spans, is_open, conventions, context)
    length_m, is_straight = _measure_gaps(stated_m, spans, lines, conventions)
    forward, backward = read_directions(links, source, target, length_m, is_open, conventions, context)

    names = _street_names(links, context)
    by_row = StreetGraph(
        node_id, places.lat, places.lon, source, target, length_m, crs=places.projected_crs, street_name=names
    )
    # A link that is closed both ways still gives one segment, so that it is counted when it is dropped.
    forward_rows, backward_rows = np.flatnonzero(forward | ~backward), np.flatnonzero(backward)
    row = np.concatenate((forward_rows, backward_rows))
    is_backward = np.arange(len(row)) >= len(forward_rows)
    network = _directed_segments(by_row if lines is None else with_lines(by_row, lines), row, is_backward)
    is_allowed = np.where(is_backward, is_open_backward[row], (is_open_forward & forward)[row])
    is_kept = is_allowed & is_selected[row]
    times = TimeReader(links, row, is_backward, is_kept, network, conventions, context)
    network = replace(network, times_s=times.read())

    _warn_of_straight_links(links, is_straight, is_open, context)
    if not conventions.link_columns:
        report_repeated_links(links, keep_segments(network, is_kept), row[is_kept], context)
        is_marked = links.column("direction") or links.column("backward")
        assumes_two_way = bool(backward.any()) and not is_marked
        report_unused_columns(
            links, is_open, context, is_drawn=lines is not None, assumes_two_way=assumes_two_way
        )
    context.reading.kind = conventions.kind
    record_layout(links, context.settings.columns, "columns", context)

    context.log.record("read", network)
    kept = network
    if not is_allowed.all():
        kept = drop_lone_nodes(keep_segments(network, is_allowed))
        context.log.record("keep links open to taxis", kept)
    if not is_selected.all():
        kept = context.log.record(selection.STEP, drop_lone_nodes(keep_segments(network, is_kept)))
    return context.clip(kept, context.boundary)


def _straight_spans(junctions: Junctions) -> Spans:
    _, places, source, target = junctions
    on_map = None if places.plane is None else np.hypot(*(places.plane[source] - places.plane[target]).T)
    return Spans(straight_lengths_m(places.lat, places.lon, source, target), on_map)


def _measure_gaps(
    stated_m: Floats, spans: Spans, lines: LinePoints | None, conventions: Conventions
) -> tuple[Floats, Bools]:
    """Measure the links that state no length, and mark those of them that have no line to measure."""
    is_gap = np.isnan(stated_m)
    if not is_gap.any():
        return stated_m, is_gap
    drawn_m = np.full(len(stated_m), np.nan)
    if conventions.is_drawn:
        drawn_m = spans.metres
    elif lines is not None:
        drawn_m = line_lengths_m(lines.lat, lines.lon, lines.line, len(stated_m))
    is_straight = is_gap & ~(drawn_m >= spans.metres / 2)
    measured_m = np.where(is_straight, spans.metres, drawn_m).round(2)
    return np.where(is_gap, measured_m, stated_m), is_straight


def _street_names(links: Sheet, context: MapContext) -> pl.Series | None:
    column = links.column("name")
    if column is None:
        return None
    if context.is_stored:
        return unguarded(links.cells[column]).alias("name")
    names = links.cells.select(name=to_text(pl.col(column))).to_series()
    # An edge that joins several ways has a list of names. OSMnx lists them in no fixed order.
    lists = names.filter(names.str.starts_with("[")).unique()
    return names.replace({cell: min(stretches(cell)) for cell in lists})


def _directed_segments(by_row: StreetGraph, row: Int64s, is_backward: Bools) -> StreetGraph:
    """Copy the segments `row` of a network, and turn round those that are marked as backward."""
    network = keep_segments(by_row, row)
    if not is_backward.any():
        return network
    bends = network.bends
    return replace(
        network,
        source=np.where(is_backward, network.target, network.source),
        target=np.where(is_backward, network.source, network.target),
        bends=None if bends is None else bends.list.reverse().zip_with(pl.Series(is_backward), bends),
    )


def _warn_of_straight_links(links: Sheet, is_straight: Bools, is_open: Bools, context: MapContext) -> None:
    # A network that has times and no lengths at all is routed by its times.
    has_only_times = (links.column("time") or links.column("hourly_time")) and not links.column("length")
    if (is_straight & is_open).any() and not has_only_times:
        context.warn(
            "straight-streets",
            f"{(is_straight & is_open).sum():,} of {is_open.sum():,} links have no length, and are taken as "
            "straight lines, which makes routes too short. Give them a length_m, or name the column of "
            "lengths in streets.columns.length.",
        )
