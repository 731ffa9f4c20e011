"""Checks on the trips that need the map, or the count of the rows that were dropped."""

from collections.abc import Iterator

import numpy as np

from shareability.checks import Check
from shareability.common.arrays import Floats
from shareability.geo.crs import GCJ_02, to_degrees
from shareability.streets.network import StreetGraph
from shareability.trips import reasons
from shareability.trips.clean import is_in_china, why_off_map
from shareability.trips.loss import Loss, compass_point
from shareability.trips.read.summary import ReadingSummary
from shareability.trips.shift import find_shift

_OFF_MAP_SHARE, _CUT_ZONES_SHARE = 0.5, 0.2


def check_trips(summary: ReadingSummary, network: StreetGraph | None, loss: Loss) -> list[Check]:
    """Return the checks of reading, and those that need the map or the count of dropped rows."""
    checks = [
        *summary.checks,
        *_about_centroids(summary, network),
        *_about_negative_fares(summary.negative_fares, loss.refunds, loss.in_scope),
        *loss.checks(network),
    ]
    if network is None:
        return checks
    checks += _about_fit(summary, network, loss)
    checks += _about_cut_zones(summary, network)
    if summary.time_zone is None and summary.has_dates:
        message = (
            "The time zone is not known, so trips an hour apart may be joined on a night when the clocks go "
            "back. Set trips.time_zone."
        )
        checks.append(Check.note("clock-change", message))
    return checks


def _about_negative_fares(negative: int, refunds: int, trips: int) -> Iterator[Check]:
    # A few are usual in the records of any meter, and the table of dropped rows counts the refunds.
    if (others := negative - refunds) > 0.01 * trips:
        yield Check.warning(
            "negative-fares",
            f"{others:,} rows have a negative fare but repeat no paid trip of their date. They were kept, "
            "with no fare. If they are refunds and not trips, sharing is overstated: remove them, or "
            "choose the rows with trips.drop.",
        )


def _about_centroids(summary: ReadingSummary, network: StreetGraph | None) -> Iterator[Check]:
    if not summary.repeated_points:
        return
    lat, lon = np.transpose(summary.repeated_points)
    if network is not None:
        # Trips that were put on intersections repeat too, but they use many of the intersections around them.
        points_on_map = _count_within(lat, lon, network.lat, network.lon)
        nodes_among_points = _count_within(network.lat, network.lon, lat, lon)
        if points_on_map >= nodes_among_points / 4:
            return
    yield Check.warning(
        "centroids",
        f"Most trip ends lie on only {len(lat):,} points, as the centres of zones do. Trips then seem to "
        "start and end together, which overstates sharing. If the file has zone IDs, give their shapes with "
        "--zones or trips.zones, to spread the ends over each zone.",
    )


def _about_cut_zones(summary: ReadingSummary, network: StreetGraph) -> Iterator[Check]:
    low, high, ends = np.split(np.reshape(summary.zone_boxes, (-1, 5)), [2, 4], axis=1)
    nodes = np.column_stack((network.lon, network.lat))
    # The outermost intersections lie a block or so inside the map's edge.
    inside = np.minimum(high, nodes.max(axis=0) + 0.002) - np.maximum(low, nodes.min(axis=0) - 0.002)
    covered = (inside.clip(0) / (high - low).clip(1e-9)).prod(axis=1)
    on_map = ends[covered > 0].sum()
    cut = ends[(covered > 0) & (covered < 0.5)].sum()
    if cut > _CUT_ZONES_SHARE * on_map:
        yield Check.warning(
            "zones",
            f"{cut / on_map:.0%} of the trip ends on the map are in zones of which it covers under half. All "
            "of a zone's ends are put on the part that is covered, which crowds them and overstates sharing. "
            "Use a map that covers whole zones.",
        )


def _count_within(lat: Floats, lon: Floats, box_lat: Floats, box_lon: Floats) -> int:
    """Count the places that lie in the box around some others, with about 500 m to spare."""
    is_within_lat = (lat > box_lat.min() - 0.005) & (lat < box_lat.max() + 0.005)
    is_within_lon = (lon > box_lon.min() - 0.005) & (lon < box_lon.max() + 0.005)
    return int(np.sum(is_within_lat & is_within_lon))


def _about_fit(summary: ReadingSummary, network: StreetGraph, loss: Loss) -> Iterator[Check]:
    """Warn if the trips lie beside the streets, or mostly off the map."""
    off_map = sum(loss.lost.get(reason, 0) for reason in reasons.OFF_THE_MAP)
    lat, lon = np.reshape(summary.some_ends, (-1, 2)).T
    if len(lat) and not summary.repeated_points and (shift := find_shift(lat, lon, network)):
        towards = compass_point(*shift)
        in_china = is_in_china(np.median(lat), np.median(lon))
        cure = f"Name the trips' system with --crs or trips.crs, such as {GCJ_02}."
        if in_china and not find_shift(*to_degrees(lon, lat, GCJ_02), network):
            cure = f"Undoing that shift puts them on the streets: set --crs {GCJ_02} or trips.crs."
        yield Check.warning(
            "off-map",
            "The trip ends would fit the streets far better if they did not all lie about "
            f"{round(np.hypot(*shift), -1):.0f} m to the {towards}. A shifted datum does that, such as "
            f"China's {GCJ_02}. Trips get the wrong intersections or are dropped. {cure}",
        )
    elif off_map >= max(2, _OFF_MAP_SHARE * loss.in_scope):
        yield Check.warning(
            "off-map",
            f"{off_map / loss.in_scope:.0%} of the trips have an end off the map, so the results are of a "
            f"small part of them. {why_off_map(summary, network)}",
        )
