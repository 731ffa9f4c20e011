"""The questions that a study answers, one module each. docs/contributing.md says how to add one."""

from typing import Any

from shareability.config import Config
from shareability.pipeline.question import Drawing, Question
from shareability.questions import (
    comparison,
    data,
    districts,
    examples,
    fares,
    fleet,
    larger_rides,
    occupancy,
    passengers,
    reliability,
    saturation,
    scaling,
    scenarios,
    service,
    shared_rides,
    sharing,
    structure,
    traffic,
)

QUESTIONS: tuple[Question[Any], ...] = (
    sharing.SHARING,
    scenarios.SCENARIOS,
    scenarios.SENSITIVITY,
    occupancy.EMPTY_DRIVING,
    shared_rides.SHARED_RIDES,
    traffic.TRAFFIC,
    shared_rides.RIDE_EXPORT,
    passengers.PASSENGERS,
    districts.DISTRICTS,
    larger_rides.LARGER_RIDES,
    fares.FARES,
    reliability.RELIABILITY,
    fleet.FLEET,
    service.SERVICE,
    occupancy.OCCUPANCY,
    sharing.WINDOW,
    saturation.SATURATION,
    scaling.SCALING,
    structure.STRUCTURE,
    comparison.LINK_COUNT,
    comparison.COMPARISON,
    data.DATA,
    examples.EXAMPLES,
    examples.METHOD,
)
"""In the order of their sections in the report."""


def question_named(name: str) -> Question[Any]:
    """Return the question of that name."""
    return next(question for question in QUESTIONS if question.name == name)


def asked_questions(config: Config) -> list[Question[Any]]:
    """Return the questions that a study answers."""
    return [question for question in QUESTIONS if question.is_asked(config)]


def measured_questions(config: Config) -> list[Question[Any]]:
    """Return the questions whose measures a scenario takes."""
    return [question for question in asked_questions(config) if question.has_measures]


def drawings_of(config: Config) -> list[tuple[Question[Any], Drawing]]:
    """Return what a study draws, each with its question."""
    return [
        (question, drawing)
        for question in asked_questions(config)
        for drawing in question.drawings
        if config.figures.paper or not drawing.is_from_paper
    ]
