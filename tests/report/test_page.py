import html
import re

import polars as pl
import pytest

from shareability import questions as question_list
from shareability.config import parse_config
from shareability.figures.saving import CaptionedFigure, FigureFolder
from shareability.figures.style import new_figure
from shareability.files.stored import read_json
from shareability.files.writing import write_json
from shareability.pipeline.question import PANELS, Drawing, Question, Section
from shareability.questions.sections import report_sections, tables_of
from shareability.report import answers, tables
from shareability.report.page import render_report
from shareability.report.pictures import embedded
from shareability.results import Results
from tests.finished import changed

pytestmark = pytest.mark.xdist_group("finished")

OPTIONAL = ("traffic", "passengers", "fleet", "service", "saturation", "scaling", "structure", "comparison")


@pytest.fixture(scope="module")
def page(finished):
    return (finished.folder / "report.html").read_text(encoding="utf-8")


def words_of(page, section=None):
    start, end = (f'<section id="{section}">', "</section>") if section else ("<body>", "<script")
    part = page.partition(start)[2].partition(end)[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", part)).split())


def first_screen(page):
    return words_of(page.partition('<div id="map-panel"')[0])


def test_the_first_screen_answers_in_plain_words(page, finished):
    words, row = first_screen(page), answers.headline_rows(finished).row(0, named=True)
    alone, pooled = finished.table("fleet")["cabs"]
    assert (
        f"up to 5 minutes later, pooling cuts the driving of occupied cabs by {row['saved_time_pct']:.0f}%"
        in words
    )
    assert f"Cabs needed {pooled:g} for all of a day's trips, in place of {alone:g}" in words
    assert "Note: partial-day." in words and "a live service needs" in words
    assert not re.search("Δ|δ|Oracle|Online|Dispatch|min-time|k =|matching", words)


def test_warnings_come_before_the_result(finished, tmp_path):
    found = pl.DataFrame(
        {"id": ["zones", "off-map"], "level": ["note", "warning"], "message": ["Fine.", "Bad."]}
    )
    words = first_screen(render_report(changed(finished, tmp_path, checks=lambda _: found)))
    assert re.search(r"Warning: off-map. Bad\. If riders .* 1 warning .* Note: zones. Fine\.", words)


def test_each_question_has_its_answer_figures_and_tables_and_method_is_last(page, finished):
    questions = report_sections(finished.config)
    assert re.findall('<section id="(.*?)"', page) == [each.name for each in questions]
    assert questions[-1].name == "method" and set(OPTIONAL) < {each.name for each in questions}
    for question in questions:
        section = page.partition(f'<section id="{question.name}">')[2].partition("</section>")[0]
        assert 'class="answer"' in section
        assert all(f'id="figure-{name}' in section for name in question.figures)
        assert all(f'download="{name}.csv"' in section for name in question.tables)
    drawn = {path.stem for path in finished.folder.glob("figures/*.png")}
    assert set(re.findall('id="figure-(.*?)"', page)) == drawn - set(PANELS)


def test_figures_per_day_leave_out_the_partial_date(page, finished):
    days = finished.table("fleet_by_day").filter(pooled=True)
    assert days["partial"].to_list() == [False, False, True]
    low, high = sorted(days["cabs"][:2])
    assert f"By day: {f'always {low}' if low == high else f'{low} to {high}'} with" in words_of(page, "fleet")


def test_models_and_methods_are_called_what_they_are(page):
    assert "Each trip is known δ before it starts" in words_of(page, "sharing")
    assert "none is a live service" in words_of(page, "sharing")
    assert "As the trips are thinned out here, it is off by" in words_of(page, "scaling")
    assert "'paper' is a reconstruction" in words_of(page, "data")
    assert re.search(r"Deviations .* Saved time, Online, Δ = 5 min 32 \S+ −\S+ ±1.5 miss", words_of(page))


def test_the_page_accounts_for_its_inputs(page, finished):
    checksum = read_json(finished.folder / "inputs/trips.json")[0]["sha256"]
    assert all(words in words_of(page) for words in (checksum, "Seed 0.", "delays_s: [120, 300]"))
    assert not re.search("ynthetic|Adjusted|Approximate", words_of(page))


def test_a_new_question_needs_only_its_line_in_the_list(finished, tmp_path, monkeypatch):
    results = changed(finished, tmp_path)
    new = Question(
        name="new",
        settings=lambda _: None,
        tables=("window",),
        drawings=(Drawing("new", ("new",)),),
        section=Section("A new view"),
    )
    monkeypatch.setattr(question_list, "QUESTIONS", (*question_list.QUESTIONS, new))
    drawn = CaptionedFigure(
        "new", "A new view", "It shows more.", new_figure(7.2, 1), results.table("window")
    )
    FigureFolder(tmp_path / "figures", dpi=300).save(drawn)
    words = words_of(render_report(results), "new")
    assert words.startswith("A new view") and "It shows more." in words and "window.csv" in words
    assert embedded(tmp_path / "figures/new.json")["width"] == 1600


def test_a_study_with_everything_off_reads_only_what_its_rule_asks_for(finished, tmp_path):
    results = changed(finished, tmp_path, {section: {"enabled": False} for section in OPTIONAL})
    for path in tmp_path.glob("tables/*.csv"):
        if path.stem not in tables_of(results.config):
            path.unlink()
    page = render_report(results)
    assert "Cab journeys saved" in first_screen(page) and "at most, for the" in first_screen(page)
    assert not any(f'<section id="{section}">' in page for section in OPTIONAL)


def test_trips_that_are_not_simply_real_are_marked(finished, tmp_path):
    reading = finished.notes("trips/reading.json") | {"location_kind": "zone", "days": {"1970-01-01": 9}}
    results = changed(finished, tmp_path)
    write_json(reading, tmp_path / "trips/reading.json")
    demo = parse_config(
        {"sharing": results.config.sharing.model_dump(), "trips": {"adjust": {"rounded_share": 0.5}}}
    )
    page = render_report(Results(tmp_path, demo))
    assert re.search("trips with no date Synthetic. .* Approximate. .* Adjusted. ", first_screen(page))
    assert words_of(page).endswith("shareability run --configfile config/manhattan.yaml")


def test_a_study_in_which_no_trip_takes_time_has_a_report(finished, tmp_path):
    def without_time(table):
        return table.with_columns(saved_time_pct=None)

    results = changed(
        finished, tmp_path, sharing=without_time, empty_driving=without_time, window=without_time
    )
    assert "nothing to save" in first_screen(render_report(results))


@pytest.mark.parametrize(
    ("sizes", "words"),
    [
        ((1234, 1000, 1500), "about 1,230 cabs"),
        ((None, None, 6), "6 cabs or fewer"),
        ((None, 20, None), "more than the 20"),
    ],
)
def test_a_fleet_that_was_not_found_is_not_claimed(finished, tmp_path, sizes, words):
    found = dict(zip(("vehicles", "too_few", "enough"), sizes, strict=True))
    results = changed(finished, tmp_path, service_target=lambda table: table.with_columns(**found))
    assert words in answers.cabs_for_target(results)


def test_a_large_table_is_linked_and_not_embedded(finished, monkeypatch):
    monkeypatch.setattr(tables, "LARGEST_EMBEDDED_BYTES", 100)
    assert tables.download(finished.folder / "tables/sharing.csv").url == "tables/sharing.csv"
