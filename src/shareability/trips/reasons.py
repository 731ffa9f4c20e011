"""Why a row is dropped. It is counted under the first reason that applies, in this order."""

from collections import Counter
from collections.abc import Mapping

import polars as pl

# In a trace a row is a point. Each trip, kept or lost, is counted at its first one.
BAD_POINT = "point with no readable time, place or cab"
UNKNOWN_FLAG = "point whose flag is not understood"
REPEATED_POINT = "point at the time of the one before"
WILD_POINT = "point that jumps away and back"
EMPTY_POINT = "point of an empty cab"
LATER_POINT = "later point of a trip"
ONE_POINT = "trip of a single point"
TRACE_GAP = "trip with a gap in its trace"
TRACE_JUMP = "trip with a jump in its trace"
STUCK_FLAG = "trip whose flag stays on for hours"

FILTERED = "left out by trips.keep or trips.drop"
OTHER_FLEET = "of another fleet"
OTHER_MODE = "not by car or taxi"
NOT_COMPLETED = "cancelled or not completed"
EMPTY_LEG = "leg without a passenger"
ZERO_COUNT = "row that counts no trip"
BAD_COUNT = "unreadable count of trips"
NO_PICKUP_TIME = "no readable pickup time"
BAD_DROPOFF_TIME = "unreadable drop-off time or duration"
NO_PLACE = "an end has no location"
SKIPPED_HOUR = "starts in the hour that daylight saving skips"
STRAY_DATE = "date far from all the others"
REFUND = "refund of another row's fare"
OUTSIDE_BOUNDARY = "an end is outside the stated boundary"
UNKNOWN_NODE = "an end is not a node of the network"
LEFT_OUT_NODE = "an end is a node outside the largest component or the study area"
UNKNOWN_ZONE = "an end is in a zone that has no shape"
EMPTY_ZONE = "an end is in a zone that has no intersection"
TOO_FAR = "an end is too far from any intersection"
SAME_NODE = "both ends at one intersection"
TOO_SHORT = "shorter than the minimum duration"

OF_POINTS = (BAD_POINT, UNKNOWN_FLAG, REPEATED_POINT, WILD_POINT, EMPTY_POINT, LATER_POINT)
LOST_IN_TRACES = (ONE_POINT, TRACE_GAP, TRACE_JUMP, STUCK_FLAG)
UNWANTED = (OTHER_FLEET, OTHER_MODE, NOT_COMPLETED, EMPTY_LEG, ZERO_COUNT)
UNREADABLE = (BAD_COUNT, NO_PICKUP_TIME, BAD_DROPOFF_TIME, NO_PLACE)
OFF_THE_MAP = (UNKNOWN_NODE, LEFT_OUT_NODE, UNKNOWN_ZONE, EMPTY_ZONE, TOO_FAR)
NO_LOSS = (FILTERED, *OF_POINTS, *UNWANTED, REFUND, OUTSIDE_BOUNDARY)
"""These rows are no trips, or are outside the study's scope. Every other reason is a loss."""
ORDER = (
    FILTERED,
    *OF_POINTS,
    *LOST_IN_TRACES,
    *UNWANTED,
    *UNREADABLE,
    SKIPPED_HOUR,
    STRAY_DATE,
    REFUND,
    OUTSIDE_BOUNDARY,
    *OFF_THE_MAP,
    SAME_NODE,
    TOO_SHORT,
)


def drop_rows(rows: pl.DataFrame, faults: Mapping[str, pl.Expr], dropped: Counter[str]) -> pl.DataFrame:
    """Keep the rows that have none of `faults`, and count each of the others once in `dropped`."""
    found = rows.select(fault.fill_null(False).alias(reason) for reason, fault in faults.items())
    kept = pl.repeat(True, rows.height, eager=True)
    for reason in sorted(faults, key=ORDER.index):
        if count := int((kept & found[reason]).sum()):
            dropped[reason] += count
            kept &= ~found[reason]
    return rows if kept.all() else rows.filter(kept)


def in_order(dropped: Mapping[str, int]) -> dict[str, int]:
    """Return the reasons that occurred, in the order in which they are applied."""
    return {reason: dropped[reason] for reason in ORDER if dropped.get(reason)}
