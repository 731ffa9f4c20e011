"""Join a table of nodes and a table of links into a network."""

from dataclasses import replace

import numpy as np

from shareability.common.arrays import Bools, Floats, Int32s
from shareability.geo.distances import straight_lengths_m
from shareability.streets.clean import drop_lone_nodes, keep_segments, refuse_too_many_nodes
from shareability.streets.network import StreetGraph
from shareability.streets.reading import Reading
from shareability.streets.tables.access import directions, open_to_taxis
from shareability.streets.tables.columns import name_unused, set_aside
from shareability.streets.tables.conventions import Conventions, Drawing
from shareability.streets.tables.lengths import length_column, lengths_m
from shareability.streets.tables.nodes import NodePlaces, join_nodes, place_nodes
from shareability.streets.tables.sheet import Sheet, as_numbers
from shareability.streets.tables.stops import check_stop_only_nodes
from shareability.streets.tables.times import own_times_s


def assemble(
    nodes: Sheet,
    links: Sheet,
    conventions: Conventions,
    reading: Reading,
    *,
    places: NodePlaces | None = None,
) -> StreetGraph:
    """The streets that a taxi may drive in the study area, with a segment for each direction.

    Parameters
    ----------
    nodes, links
        Tables of text. Their columns are found by name.
    conventions
        What the format, or the map's header, settles.
    reading
        The settings, and where the steps and the checks are recorded.
    places
        Where the nodes are, if their table does not say.

    Returns
    -------
    StreetGraph
        Not yet cleaned.
    """
    if reading.boundary is None:
        refuse_too_many_nodes(len(nodes), nodes.name)
    links = set_aside(links, reading)
    node_id, source, target = join_nodes(nodes, links)
    places = places or place_nodes(nodes, conventions.crs, reading)
    ground_m, on_map = conventions.drawing or _straight_lines(places, source, target)

    taken = _Roles(links)
    is_open = open_to_taxis(links, conventions, reading)
    taken.by("modes")
    length_m = np.full(len(links), np.nan)
    if column := length_column(links, reading):
        length_m = lengths_m(
            links,
            column,
            ground_m=ground_m,
            on_map=on_map,
            is_open=is_open,
            conventions=conventions,
            reading=reading,
        )
    taken.by("length")
    if conventions.speed_follows_length and column and _is_metric(links, column, length_m):
        conventions = replace(conventions, speed_unit=conventions.speed_unit or "km/h")
    length_m, is_straight = _fill_lengths(length_m, ground_m, links, places, conventions)
    times_s = own_times_s(links, length_m, is_open, conventions, reading)
    taken.by("time", "speed")
    along, against = directions(links, source, target, length_m, conventions, reading)
    taken.by("direction")
    name_unused(links, taken.filled | ({"length"} if conventions.drawing else set()), reading)
    if (is_straight & is_open).any() and (not times_s or column or "speed_unit" in reading.used):
        reading.warn(
            "straight-streets",
            f"{(is_straight & is_open).sum():,} of {is_open.sum():,} links have no length, and are taken as "
            "straight lines, which makes routes too short. Give them a length_m.",
        )

    # A link that is closed both ways still counts as read.
    listed = along | ~against
    rows = np.concatenate((np.flatnonzero(listed), np.flatnonzero(against)))
    network = StreetGraph(
        node_id,
        places.lat,
        places.lon,
        np.concatenate((source[listed], target[against])),
        np.concatenate((target[listed], source[against])),
        length_m[rows],
        {day_type: times[rows] for day_type, times in times_s.items()},
        places.crs,
    )
    reading.log.record("read", network)
    is_open = (is_open & (along | against))[rows]
    if not is_open.all():
        network = reading.log.record(
            "keep links open to taxis", drop_lone_nodes(keep_segments(network, is_open))
        )
    network = reading.clip(network, reading.boundary)
    check_stop_only_nodes(nodes, node_id, network, reading)
    return network


def _is_metric(links: Sheet, column: str, length_m: Floats) -> bool:
    written = np.nansum(as_numbers(links.cells[column]))
    return bool(np.isclose(np.nansum(length_m), (written, 1000 * written), rtol=0.01).any())


def _straight_lines(places: NodePlaces, source: Int32s, target: Int32s) -> Drawing:
    on_map = None if places.plane is None else np.hypot(*(places.plane[source] - places.plane[target]).T)
    return Drawing(straight_lengths_m(places.lat, places.lon, source, target), on_map)


class _Roles:
    """Which roles have a column, judged by whether each step took one."""

    def __init__(self, links: Sheet) -> None:
        self.filled: set[str] = set()
        self._links, self._count = links, len(links.taken)

    def by(self, *roles: str) -> None:
        if len(self._links.taken) > self._count:
            self.filled.update(roles)
        self._count = len(self._links.taken)


def _fill_lengths(
    length_m: Floats, ground_m: Floats, links: Sheet, places: NodePlaces, conventions: Conventions
) -> tuple[Floats, Bools]:
    """Measure the links that state no length. Also returns which of them had no line to measure."""
    gaps = np.isnan(length_m)
    if not gaps.any():
        return length_m, gaps
    drawn_m = ground_m
    if conventions.drawing is None:
        drawn_m = np.full(len(links), np.nan)
        for column in links.matching(("geometry", "wkt", "geom"))[:1]:
            from shareability.streets.tables.drawn import measure_wkt

            drawn_m = measure_wkt(links.take(column), places.crs)
    is_straight = gaps & ~(drawn_m >= ground_m / 2)
    return np.where(gaps, np.where(is_straight, ground_m, drawn_m).round(2), length_m), is_straight
