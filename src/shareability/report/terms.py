"""The field's terms. The report explains each in the first section that uses it."""

import re

# Each key is a pattern that finds a term in a text. Its value is the term and what it means.
TERMS = {
    "Δ": ("Delay Δ", "The most that a rider is picked up or arrives later than alone."),
    "δ|[Ww]indow": ("Window δ", "How far apart the starts of two shared trips may be."),
    r"\bk\s=": ("k", "The most trips in one ride."),
    "Oracle": ("Oracle model", "Every trip of the day is known in advance."),
    "Online": (
        "Online model",
        "Only trips that start within δ of each other share. Partners are still chosen with hindsight.",
    ),
    "Dispatch": (
        "Dispatch model",
        "Each trip is known δ before it starts, as with a booking, and nothing beyond. A cab is at hand, so "
        "it is not a live service.",
    ),
    "[Mm]in.time": ("Min time", "Rides are chosen to save the most driving time."),
    "[Mm]ax.trips": ("Max trips", "Rides are chosen to need the fewest cab journeys."),
    "[Mm]ax.profit": ("Max profit", "Rides are chosen to earn the operator the most."),
    "[Ss]aved trips": ("Saved trips", "The cab journeys that are no longer needed, of all trips."),
    "segment": ("Segment", "One direction of a street, from one intersection to the next."),
    r"\blinks?\b": (
        "Link",
        "Two or more trips that could share a cab. Trips and links make the shareability network.",
    ),
    "[Dd]egree": ("Degree", "How many other trips a trip could share with."),
    "component": ("Component", "Trips that are joined by chains of links."),
    "matching": ("Matching", "A choice of links in which no trip is used twice."),
}


class Glossary:
    """Remembers which terms a page has explained so far."""

    def __init__(self) -> None:
        self._unexplained = dict(TERMS)

    def new_in(self, text: str) -> list[tuple[str, str]]:
        """Return the terms that `text` is the first to use, with their meanings."""
        found = [pattern for pattern in self._unexplained if re.search(pattern, text)]
        return [self._unexplained.pop(pattern) for pattern in found]
