"""The sections of a study's report, as its questions describe them."""

from typing import NamedTuple

from shareability.config import Config
from shareability.pipeline.question import PREPARED_TABLES
from shareability.questions import asked_questions, drawings_of


class ReportSection(NamedTuple):
    """A question's `Section`, with only the figures and tables that this study has."""

    name: str
    title: str
    words: str | None
    figures: list[str]
    tables: list[str]
    layer: str | None


def report_sections(config: Config) -> list[ReportSection]:
    """Return the sections in the order of the page."""
    drawn = {name for _, drawing in drawings_of(config) for name in drawing.figures}
    stored = tables_of(config)
    sections = []
    for question in asked_questions(config):
        if (section := question.section) is None:
            continue
        own_figures = [name for drawing in question.drawings for name in drawing.names]
        figures = own_figures if section.figures is None else section.figures
        tables = question.tables if section.tables is None else section.tables
        sections.append(
            ReportSection(
                name=question.name,
                title=section.title,
                words=section.words,
                figures=[name for name in figures if name in drawn],
                tables=[name for name in tables if name in stored],
                layer=section.layer,
            )
        )
    return sections


def tables_of(config: Config) -> list[str]:
    """Return the names of all the tables of a study."""
    return [*PREPARED_TABLES, *(name for question in asked_questions(config) for name in question.tables)]
