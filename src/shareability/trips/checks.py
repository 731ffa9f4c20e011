"""What is doubtful about the trips once they have met the map."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from shareability.checks import Check
from shareability.common.arrays import Floats
from shareability.geo.crs import GCJ_02, to_degrees
from shareability.streets.network import StreetGraph
from shareability.trips import reasons
from shareability.trips.clean import all_dropped, why_off_map
from shareability.trips.read.summary import ReadingSummary
from shareability.trips.shift import find_shift

# A city's map leaves out its airports and suburbs, so a fifth of the rows may well go.
_NOTABLE_SHARE, _HEAVY_SHARE, _OFF_MAP_SHARE = 0.1, 0.3, 0.5
_CUT_ZONES_SHARE = 0.2
_HEAVY_SHARES = dict.fromkeys((*reasons.UNREADABLE, reasons.UNKNOWN_NODE), 0.05) | {reasons.TOO_SHORT: 0.15}
_COLUMNS = "See with `shareability inspect` which columns were taken, and correct them in trips.columns."
_CURES = {
    reasons.UNKNOWN_NODE: "Use the network that the trips were made for.",
    reasons.LEFT_OUT_NODE: "Use a map whose streets join up and cover the trips.",
    reasons.UNKNOWN_ZONE: "Check that trips.zones and trips.zone_id_field are those of the trips.",
    reasons.EMPTY_ZONE: "If they belong to the study, use a map that covers them.",
    reasons.TOO_FAR: "If they belong to the study, use a map that covers them, or raise trips.snap_radius_m.",
    reasons.SAME_NODE: "Use more exact places, or a finer map.",
    reasons.TOO_SHORT: "If the drop-off times are rounded or wrong, name a duration in trips.columns.",
}
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


def check_trips(
    summary: ReadingSummary, network: StreetGraph | None, dropped_per_day: Iterable[Mapping[str, int]]
) -> list[Check]:
    """The checks of reading, and those that need the map or the count of dropped rows."""
    dropped = all_dropped(summary, dropped_per_day)
    meant = summary.rows_read - sum(dropped.pop(each, 0) for each in (*reasons.OF_POINTS, *reasons.UNWANTED))
    checks = [*summary.checks, *_about_centroids(summary, network), *_about_loss(dropped, meant)]
    if network is not None:
        checks += _about_fit(
            summary, network, sum(dropped.get(each, 0) for each in reasons.OFF_THE_MAP), meant
        )
        checks += _about_cut_zones(summary, network)
    if network is not None and summary.time_zone is None and summary.has_dates:
        message = (
            "The time zone is not known, so trips an hour apart may be joined on a night when the clocks go "
            "back. Set trips.time_zone."
        )
        checks.append(Check.note("clock-change", message))
    return checks


def _about_loss(dropped: Mapping[str, int], meant: int) -> Iterator[Check]:
    if (lost := sum(dropped.values())) < 2:
        return
    suspect = [each for each, share in _HEAVY_SHARES.items() if dropped.get(each, 0) > max(1, share * meant)]
    if not suspect and lost < _NOTABLE_SHARE * meant:
        return
    main, *others = dict.fromkeys([max(dropped, key=dropped.__getitem__), *suspect])
    yield (Check.warning if suspect or lost >= _HEAVY_SHARE * meant else Check.note)(
        "heavy-loss",
        f"{lost:,} of {meant:,} trips ({lost / meant:.0%}) were dropped. The main reason: {main} "
        f"({dropped[main]:,}){''.join(f'; also {each} ({dropped[each]:,})' for each in others)}. The results "
        f"are those of the rest, and fewer trips share less. {_CURES.get(main, _COLUMNS)}",
    )


def _about_centroids(summary: ReadingSummary, network: StreetGraph | None) -> Iterator[Check]:
    if not summary.repeated_points:
        return
    lat, lon = np.transpose(summary.repeated_points)
    # Trips that were put on intersections repeat too, but they use most of those around them.
    if network and 4 * _within(lat, lon, network.lat, network.lon) >= _within(
        network.lat, network.lon, lat, lon
    ):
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
    cut, on_map = (ends[(covered > 0) & (covered < most)].sum() for most in (0.5, np.inf))
    if cut > _CUT_ZONES_SHARE * on_map:
        yield Check.warning(
            "zones",
            f"{cut / on_map:.0%} of the trip ends on the map are in zones of which it covers under half. All "
            "of a zone's ends are put on the part that is covered, which crowds them and overstates sharing. "
            "Use a map that covers whole zones.",
        )


def _within(lat: Floats, lon: Floats, box_lat: Floats, box_lon: Floats) -> int:
    """How many places lie in the box around others, with about 500 m to spare."""
    inside = [
        (each > box.min() - 0.005) & (each < box.max() + 0.005)
        for each, box in ((lat, box_lat), (lon, box_lon))
    ]
    return int(np.sum(inside[0] & inside[1]))


def _about_fit(summary: ReadingSummary, network: StreetGraph, off_map: int, meant: int) -> Iterator[Check]:
    lat, lon = np.reshape(summary.some_ends, (-1, 2)).T
    if len(lat) and not summary.repeated_points and (shift := find_shift(lat, lon, network)):
        towards = _COMPASS[round(np.degrees(np.arctan2(*shift)) / 45) % 8]
        in_china = 18 < np.median(lat) < 54 and 73 < np.median(lon) < 135
        cure = f"Name the trips' system with --crs or trips.crs, such as {GCJ_02}."
        if in_china and not find_shift(*to_degrees(lon, lat, GCJ_02), network):
            cure = f"Undoing that shift puts them on the streets: set --crs {GCJ_02} or trips.crs."
        yield Check.warning(
            "off-map",
            "The trip ends would fit the streets far better if they did not all lie about "
            f"{round(np.hypot(*shift), -1):.0f} m to the {towards}. A shifted datum does that, such as "
            f"China's {GCJ_02}. Trips get the wrong intersections or are dropped. {cure}",
        )
    elif off_map >= max(2, _OFF_MAP_SHARE * meant):
        yield Check.warning(
            "off-map",
            f"{off_map / meant:.0%} of the trips have an end off the map, so the results are of a small part "
            f"of them. {why_off_map(summary, network)}",
        )
