"""Checks on the trip files, their columns and the settings that concern them."""

from collections import Counter
from collections.abc import Iterator

from shareability.checks import Check
from shareability.files.finding import name_files
from shareability.trips.read.detect.names import names_a_request
from shareability.trips.read.layout import DURATIONS, name_column
from shareability.trips.read.scan import Scan
from shareability.trips.read.tally import Tally
from shareability.trips.settings import TripSettings

_REPEATED_SHARE, _FEWEST_REPEATED = 0.02, 8
# Below this share of the trips, a finding hardly changes a result and is only a note.
_NOTABLE_SHARE = 0.01


def about_files(scan: Scan) -> Iterator[Check]:
    """Name the files that were skipped, and the columns that were guessed from their content."""
    if scan.skipped:
        message = f"No trips were found in {name_files(scan.skipped)}. Check that none should be there."
        yield Check.warning("skipped-files", message)
    if scan.guessed:
        taken = ", ".join(f"{column} as {role}" for role, column in scan.guessed.items())
        yield Check.warning(
            "guessed-columns",
            f"No name says what they are, so columns were guessed from their content and order: {taken}. "
            "A wrong guess changes every result. Confirm or correct them in trips.columns.",
        )


def about_requests(scan: Scan, settings: TripSettings) -> Iterator[Check]:
    """Warn if durations run from a request to a drop-off, since they then include the wait for the cab."""
    for scanned in scan.formats:
        positions = scanned.layout.positions
        start = name_column(scanned.table, positions["pickup_time"])
        is_to_dropoff = "dropoff_time" in positions and not positions.keys() & {*DURATIONS, "wait_s"}
        if is_to_dropoff and names_a_request(start) and settings.columns.pickup_time is None:
            yield Check.warning(
                "wait-as-driving",
                f"{scanned.table.name}: trips were taken to start at {start}, so the wait for the cab "
                "counts as driving, and estimated travel times are too long. Name a pickup_time, a "
                "duration_s or a wait_s in trips.columns.",
            )


def about_places(tally: Tally) -> Iterator[Check]:
    """Say that results are approximate if trips have zones in place of coordinates."""
    if by_zone := tally.counts["by_zone"]:
        yield Check.warning(
            "zones",
            f"Results are approximate: {by_zone / tally.counts['row']:.0%} of the trips have only zones, and "
            "such an end is placed at a random intersection of its zone. That understates sharing at short "
            "delays. Use exact coordinates if there are any.",
        )


def about_repeats(tally: Tally) -> Iterator[Check]:
    """Warn of trips that were read twice.

    Call it only for exact times or places, since rough ones repeat by chance.
    """
    count, share = tally.repeated()
    if count >= _FEWEST_REPEATED and share >= _REPEATED_SHARE:
        yield Check.warning(
            "repeated-trips",
            f"{share:.0%} of the trips repeat another to the second and the metre. Copies always share, "
            "which overstates the savings. Check that no file is named twice, packed and unpacked, or "
            "overlaps another. If the copies are refunds or updates, leave them out with trips.drop.",
        )


def about_cleared_values(cleared: Counter[str], trips: int) -> Iterator[Check]:
    """Explain what `records.clear_misleading_values` counted."""

    def check(name: str, rows: int, message: str) -> Check:
        return (Check.warning if rows >= _NOTABLE_SHARE * trips else Check.note)(name, message)

    if pooled := cleared["pooled"]:
        yield check(
            "already-pooled",
            pooled,
            f"The records say that {pooled:,} of {trips:,} trips were in fact pooled. The savings are "
            "measured against every trip driving alone, so a part of them is being made already. The "
            "durations of these trips include detours, and were not used. To study only the others, use "
            "trips.drop.",
        )
    if zeros := cleared["placeholder"]:
        yield Check.note(
            "no-durations",
            f"{zeros:,} of {trips:,} trips have the same duration of 0 or less, which was taken to mean "
            "that it is not known. The trips were kept, but travel times cannot be estimated from them.",
        )
    late, unreadable = cleared["late booking"], cleared["unreadable booking"]
    if late or unreadable:
        yield check(
            "bad-bookings",
            late + unreadable,
            f"{late:,} trips were booked after they start, and {unreadable:,} have an unreadable booking "
            "time. They count as not booked ahead. Check trips.columns.booked_time.",
        )


def unused_setting(key: str, why: str, *, harmless: bool = False) -> Check:
    """Return the check for a key of `trips` that had no effect."""
    return (Check.note if harmless else Check.warning)("unused-setting", f"trips.{key} had no effect: {why}")
