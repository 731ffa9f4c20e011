"""Fill the page's template."""

from importlib.resources import files
from pkgutil import resolve_name
from typing import Any

import jinja2

from shareability.checks import from_dicts, in_order
from shareability.common.wording import fixed
from shareability.pipeline.question import PANELS
from shareability.questions.sections import ReportSection, report_sections
from shareability.report import overview, scope
from shareability.report.answers import SectionText, errors_by_hour
from shareability.report.comparison import comparison_tables
from shareability.report.downloads import download
from shareability.report.explorer import explorer_data
from shareability.report.layers import map_layers
from shareability.report.limitations import limitations
from shareability.report.models_compared import compare_models
from shareability.report.pictures import embedded
from shareability.report.provenance import provenance
from shareability.report.tables import shown
from shareability.report.terms import Glossary
from shareability.results import Results

# The page sets this as a real table, which can be read at any size.
_PICTURE_OF_A_TABLE = "tableS1"
_LONG_PARAGRAPH_LETTERS = 450
_TERMS_IN_THE_CONTROLS = "Δ, δ, k = 2, min-time, max-trips, saved trips"


def render_report(results: Results, *, map_credit: str = "") -> str:
    """Return the whole page. Text from the config and the data is escaped, so it stays text."""
    config, glossary = results.config, Glossary()
    checks = in_order(from_dicts(results.table("checks").to_dicts()))
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("shareability.report", "assets"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return templates.get_template("report.html.jinja").render(
        config=config,
        fixed=fixed,
        # The first screen
        scope=scope.what_was_studied(results),
        caveats=scope.caveats(results),
        warnings=[scope.in_plain_words(check) for check in checks if check.level == "warning"],
        headline=overview.headline(results),
        cards=overview.cards(results, checks),
        models=compare_models(results),
        assumptions=overview.assumptions(results),
        ranges_of_scenarios=overview.ranges_of_scenarios(results),
        layers=map_layers(results),
        map_credit=map_credit,
        # The sections
        sections=[_fill_section(results, section, glossary) for section in report_sections(config)],
        explorer=explorer_data(results),
        compared=comparison_tables(results.table("comparison")) if config.comparison.enabled else None,
        checks=checks,
        trip_cleaning=shown(results.table("trip_cleaning")),
        street_cleaning=shown(results.table("street_cleaning")),
        errors_by_hour=shown(errors_by_hour(results)),
        limitations=limitations(results),
        provenance=provenance(results),
        plotly=(files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8"),
    )


def _fill_section(results: Results, section: ReportSection, glossary: Glossary) -> dict[str, Any]:
    # Single panels wrap onto a phone's screen, where the assembled figure would be too small to read.
    names = [name + letter for name in section.figures for letter in PANELS.get(name, [""])]
    figures = [
        embedded(results.folder / "figures" / f"{name}.json") for name in names if name != _PICTURE_OF_A_TABLE
    ]
    answer = resolve_name(section.words)(results) if section.words else SectionText([])
    words = [*answer.sentences, *(figure["caption"] or "" for figure in figures)]
    if section.name == "sharing":
        words.append(_TERMS_IN_THE_CONTROLS)
    return {
        "name": section.name,
        "title": section.title,
        "layer": section.layer,
        "answer": answer.sentences[0] if answer.sentences else "",
        "paragraphs": _in_paragraphs(answer.sentences[1:]),
        "terms": glossary.new_in(" ".join(words)),
        "figures": figures,
        "table": None if answer.table is None else shown(answer.table),
        "folded_tables": {title: shown(table) for title, table in answer.folded_tables.items()},
        "downloads": [download(results.folder / "tables" / f"{name}.csv") for name in section.tables],
    }


def _in_paragraphs(passages: list[str]) -> list[str]:
    """Join an answer's passages, starting a new paragraph wherever one would grow long."""
    paragraphs: list[str] = []
    for passage in passages:
        if paragraphs and len(paragraphs[-1]) + len(passage) < _LONG_PARAGRAPH_LETTERS:
            paragraphs[-1] += f" {passage}"
        else:
            paragraphs.append(passage)
    return paragraphs
