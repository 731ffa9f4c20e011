"""Checks: what a user must know of their data before they quote a number.

Each stage returns its checks beside its result. The commands, the study and Python only pass them on.
"""

from collections.abc import Iterable, Mapping
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, field_validator

Level = Literal["note", "warning"]
STRICT_EXIT = 3
"""The exit status of a command that was given `--strict` and has a warning."""

CHECKS = {
    # Reading trips
    "skipped-files": "A file, sheet or member of an archive held no trips, or a map's table was not read.",
    "guessed-columns": "A column was chosen by its content or place, not its name.",
    "guessed-dates": "The order of day, month and a short year was inferred.",
    "not-completed": "Rows were dropped as cancelled or the like.",
    "other-modes": "Rows were dropped as trips by other modes than car or taxi.",
    "empty-legs": "Rows were dropped as legs without a passenger, or seem to be such legs.",
    "counted-trips": "Each row counts several trips, so the results are for forecast demand.",
    "already-pooled": "The records say that trips were shared, or a vehicle's trips overlap.",
    "bad-bookings": "A booking time lies after its trip's start, or is unreadable.",
    "no-durations": "Nearly all durations are one placeholder, such as 0, and were taken as unknown.",
    "wait-as-driving": "Trips start at their request, so their durations include the wait.",
    "negative-fares": "Many rows have a negative fare and reverse no other row.",
    "implausible-trips": "The speeds or the durations of the trips are not those of cars.",
    "repeated-trips": "Many rows are copies of others.",
    "traces": "GPS traces were cut into trips.",
    "occupancy-flag": "A trace's flag has values that are not understood, or seems to mean the opposite.",
    "assumed-crs": "Coordinates that are not degrees were read in the map's system, or as scaled degrees.",
    "no-date": "The times have no date, or are plain numbers that do not span a day as seconds.",
    "spread-starts": "Rounded starts were spread over their intervals.",
    "rounded-times": "Many starts lie on a grid of minutes, quarters or hours.",
    "converted-times": "Times were moved from UTC to the local clock.",
    "clock-change": "Trips start in an hour that the clocks skip or repeat, or the time zone is not known.",
    "twelve-hour-clock": "All hours lie from 1 to 12, and the records show that AM and PM were lost.",
    "duration-mismatch": "A duration and a drop-off time disagree.",
    "centroids": "The coordinates are a few repeated points.",
    "zones": "Trips were placed at random intersections of their zones.",
    # Trips on the map
    "off-map": "The ends lie off the streets in a way that a shifted datum or the wrong map explains.",
    "heavy-loss": "A large share of the trips, or of their kilometres, was dropped.",
    "study-area": "Trips outside the stated boundary were left out.",
    "outage": "An hour has far fewer trips than the same hour of like days.",
    "partial-day": "A date is left out of the figures per day.",
    "short-days": "The trips cover only a part of every day.",
    "scaled-demand": "The trips were thinned or multiplied, to forecast another demand.",
    # Streets
    "lost-streets": "Much of the map fell outside the largest component.",
    "straight-streets": "Links have no length, and are taken as straight lines.",
    "street-units": "The unit of a network's lengths, times or speeds was inferred, or does not fit.",
    "street-times": "A network's own times are those of free flow, have gaps, or are far from the trips' "
    "durations.",
    "street-directions": "A map does not say clearly which streets are one-way.",
    "street-junctions": "Routes may turn or pass where the map's author did not mean them to.",
    "unknown-street-words": "A class of road, a mode or an access value is not known, and the link was kept.",
    "downloaded-map": "The streets were downloaded from OpenStreetMap.",
    # Shared rides
    "missing-fares": "Trips that are to pay their recorded fare have none.",
    "omitted-links": "The links of larger rides did not all fit in memory, so the promising ones were kept.",
    # The scaling law
    "short-delay": "The law is asked about a delay at which it is far too low.",
    # The live service
    "large-parties": "A party has more passengers than any cab has seats.",
    "long-step": "The dispatcher decides less often than a rider will wait.",
    "few-starts": "The cabs start crowded at the origins of a first hour with few trips.",
    "lost-meeting-points": "Some meeting points are not on the map.",
    "late-riders": "Fewer riders were on time than the live fleet aimed for.",
    "traffic-spread": "The spread of random traffic was fitted to the travel times' error, or cannot be.",
    # Stored results
    "unfinished-study": "A study that is opened stopped before it had listed its checks.",
    # Any stage
    "unused-column": "A column or table that bears on the result was not used.",
    "unused-setting": "An option was given and had no effect.",
}
"""By `id`, when each check is raised."""


class Check(BaseModel):
    """A finding about the data. A warning means that a result may be wrong, and a note that it is not."""

    model_config = ConfigDict(frozen=True)

    id: str
    level: Level
    message: str
    """The evidence, the effect on the result, and the cure."""

    @field_validator("id")
    @classmethod
    def _require_listed(cls, name: str) -> str:
        if name not in CHECKS:
            raise ValueError(f"{name!r} is not in CHECKS")
        return name

    @classmethod
    def warning(cls, name: str, message: str) -> Self:
        """Return a check which says that a result may be wrong."""
        return cls(id=name, level="warning", message=message)

    @classmethod
    def note(cls, name: str, message: str) -> Self:
        """Return a check which says what was done or assumed, for a reader of the results."""
        return cls(id=name, level="note", message=message)

    def __str__(self) -> str:
        # File and column names must not be able to steer the terminal.
        message = "".join(c if c.isprintable() else repr(c)[1:-1] for c in self.message)
        return f"{self.level.capitalize()} [{self.id}]: {message}"


class CheckWarning(UserWarning):
    """A `Check`, as Python's `warnings` module delivers it."""

    def __init__(self, check: Check) -> None:
        super().__init__(check)
        self.check = check


def in_order(checks: Iterable[Check]) -> list[Check]:
    """Return each check once, with the warnings first."""
    return sorted(dict.fromkeys(checks), key=lambda check: check.level != "warning")


def warnings_of(checks: Iterable[Check]) -> list[str]:
    """Return the messages of the checks that are warnings."""
    return [check.message for check in checks if check.level == "warning"]


def as_dicts(checks: Iterable[Check]) -> list[dict[str, str]]:
    """Turn checks into plain values, for JSON and tables."""
    return [check.model_dump() for check in checks]


def from_dicts(stored: Iterable[Mapping[str, str]]) -> list[Check]:
    """Turn what `as_dicts` gave back into checks."""
    return [Check.model_validate(each) for each in stored]


def still_relevant(of_streets: Iterable[Check], method: str) -> list[Check]:
    """Return a map's checks, without those about its own times if the travel `method` replaced them."""
    return [check for check in of_streets if method == "network" or check.id != "street-times"]
