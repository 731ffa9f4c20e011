"""Fill the page's template."""

from importlib.resources import files
from pkgutil import resolve_name
from typing import Any

import jinja2

from shareability.checks import from_dicts, in_order
from shareability.pipeline.question import PANELS
from shareability.questions.sections import ReportSection, report_sections
from shareability.report import overview
from shareability.report.comparison import comparison_tables
from shareability.report.explorer import every_setting, explorer_data
from shareability.report.layers import map_layers
from shareability.report.limitations import limitations
from shareability.report.pictures import embedded
from shareability.report.provenance import provenance
from shareability.report.tables import download, shown
from shareability.report.terms import Glossary
from shareability.results import Results


def render_report(results: Results, *, map_credit: str = "") -> str:
    """The whole page. Text from the config and the data is escaped, so it stays text."""
    config, glossary = results.config, Glossary()
    checks = in_order(from_dicts(results.table("checks").to_dicts()))
    settings = every_setting(results).drop("window_s", "step_s", "whole_days", "^.*_(low|high)$")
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
        coverage=overview.coverage(results),
        caveats=overview.caveats(results),
        checks=checks,
        headline=overview.headline(results),
        cards=overview.cards(results, checks),
        layers=map_layers(results),
        map_credit=map_credit,
        sections=[_section(results, question, glossary) for question in report_sections(config)],
        explorer=explorer_data(results),
        every_setting=shown(settings),
        compared=comparison_tables(results.table("comparison")) if config.comparison.enabled else None,
        trip_cleaning=shown(results.table("trip_cleaning")),
        street_cleaning=shown(results.table("street_cleaning")),
        limitations=limitations(results),
        provenance=provenance(results),
        plotly=(files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8"),
    )


def _section(results: Results, question: ReportSection, glossary: Glossary) -> dict[str, Any]:
    # Panels wrap onto a phone's screen, where the assembled figure would be too small to read.
    names = [name + letter for name in question.figures for letter in PANELS.get(name, [""])]
    figures = [embedded(results.folder / "figures" / f"{name}.json") for name in names]
    answer = resolve_name(question.words) if question.words else None
    sentences, table = answer(results) if answer else ([], None)
    words = [*sentences, *(figure["caption"] or "" for figure in figures)]
    if question.name == "sharing":
        words.append("Δ, δ, k = 2, min-time, max-trips and saved trips are in the controls.")
    return {
        "name": question.name,
        "title": question.title,
        "layer": question.layer,
        "sentences": sentences,
        "terms": glossary.new_in(" ".join(words)),
        "figures": figures,
        "table": None if table is None else shown(table),
        "downloads": [download(results.folder / "tables" / f"{name}.csv") for name in question.tables],
    }
