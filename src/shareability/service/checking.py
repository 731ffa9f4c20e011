"""The checks of a live fleet: what to know of its settings and its run before quoting a result."""

from collections.abc import Iterator

import polars as pl

from shareability.checks import Check
from shareability.service.cabs import first_hour
from shareability.service.requests import is_booking_used
from shareability.service.run import Run, measure_requests
from shareability.service.settings import Operation, Terms

MOST_CABS_PER_START = 20


def check_settings(terms: Terms) -> Iterator[Check]:
    """Yield the checks that follow from the terms alone."""
    patience_s = min(terms.wait_s, terms.delay_s)
    if patience_s < terms.step_s:
        yield Check.warning(
            "long-step",
            f"Decisions are {terms.step_s} s apart, but a rider accepts only {patience_s} s, "
            "so requests run out before any cab is asked, and fewer are served. Shorten the step.",
        )
    if terms.on_time_pct is not None and terms.traffic == "planned":
        yield Check.warning(
            "unused-setting",
            "service.on_time_pct has no effect, since every plan comes true in planned traffic. "
            "Set service.traffic to hourly or random.",
        )
    if terms.spread is not None and terms.traffic != "random":
        yield Check.note(
            "unused-setting",
            f"service.spread has no effect on the live fleet, whose traffic is {terms.traffic}. "
            "Set service.traffic to random.",
        )
    if terms.walk_m != Operation().walk_m and terms.meeting_points is None:
        yield Check.warning(
            "unused-setting",
            "service.walk_m has no effect, since riders are served from door to door. "
            "Name a table of stops in service.meeting_points.",
        )


def check_requests(requests: pl.DataFrame, terms: Terms, *, are_starts_drawn: bool) -> Iterator[Check]:
    """Yield the checks of the requests, which are as from `make_requests`."""
    if too_large := (requests["seats"] > terms.capacity).sum():
        yield Check.warning(
            "large-parties",
            f"{too_large:,} of {len(requests):,} parties have more passengers than a cab's {terms.capacity} "
            "seats. They count as unserved, however many cabs there are. Add seats, or count parties.",
        )
    if terms.count == "passengers" and requests["passengers"].is_null().all():
        yield Check.warning(
            "unused-setting",
            "Passengers are to be counted, but the trips do not say how many they have, so each takes one "
            "seat. Name their column in trips.columns, or count parties.",
        )
    if is_booking_used(requests, terms) and (late := (requests["booked_s"] > requests["start_s"]).sum()):
        yield Check.warning(
            "bad-bookings",
            f"{late:,} of {len(requests):,} trips were booked after their start. Each was taken as a live "
            "request at its start. See that trips.columns.booked_time names the right column.",
        )
    drawn_from = len(first_hour(requests))
    if are_starts_drawn and drawn_from < len(requests) and terms.vehicles > MOST_CABS_PER_START * drawn_from:
        yield Check.note(
            "few-starts",
            f"The first hour has only {drawn_from:,} trips, so the {terms.vehicles:,} cabs start crowded at "
            "their origins and may serve fewer until they have spread. Give starts to place them yourself.",
        )


def check_lateness(run: Run) -> Iterator[Check]:
    """Warn if fewer riders were on time than the terms ask for."""
    target_pct, late_pct = run.terms.on_time_pct, measure_requests(run.requests())["late_pct"]
    if target_pct is not None and late_pct is not None and 100 - late_pct < target_pct:
        yield Check.warning(
            "late-riders",
            f"With {run.terms.vehicles:,} cabs of capacity {run.terms.capacity}, {100 - late_pct:.1f}% of "
            f"the riders were on time, short of the {target_pct:g}% of service.on_time_pct. The margin is "
            "learnt as the run goes, so a short run can miss. Run more hours, or ask for a higher share.",
        )
