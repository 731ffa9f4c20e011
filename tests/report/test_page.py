import html
import re

import polars as pl
import pytest

from shareability import questions as question_list
from shareability.checks import CHECKS, Check
from shareability.config import merge, parse_config
from shareability.figures.saving import CaptionedFigure, FigureFolder
from shareability.figures.style import new_figure
from shareability.files.stored import read_json
from shareability.files.writing import write_json
from shareability.pipeline.question import PANELS, Drawing, Question, Section
from shareability.questions.sections import report_sections, tables_of
from shareability.report import answers, downloads
from shareability.report.live_fleet import cabs_for_target
from shareability.report.models_compared import compare_models
from shareability.report.page import render_report
from shareability.report.pictures import embedded
from shareability.report.scope import caveats, in_plain_words, what_was_studied
from shareability.results import Results
from shareability.scenarios.measures import leading_measures
from tests.finished import CONFIG, changed

pytestmark = pytest.mark.xdist_group("finished")

OPTIONAL = ("traffic", "passengers", "fleet", "service", "saturation", "scaling", "structure", "comparison")


@pytest.fixture(scope="module")
def page(finished):
    return render_report(finished)


def words_of(page, section=None):
    start, end = (f'<section id="{section}">', "</section>") if section else ("<body>", "<script")
    part = page.partition(start)[2].partition(end)[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", part)).split())


def first_screen(page):
    return words_of(page.partition('<div id="map-panel"')[0])


def test_the_first_screen_answers_in_plain_words(page, finished):
    words, row = first_screen(page), answers.headline_rows(finished).row(0, named=True)
    alone, pooled = finished.table("fleet")["cabs_worst_day"]
    assert (
        f"up to 5 minutes later, pooling cuts the driving of occupied cabs by {row['saved_time_pct']:.1f}%"
        in words
    )
    assert (
        f"Cabs needed {pooled} to serve every trip on the day that needs the most, in place of {alone}"
        in words
    )
    assert f"{row['trips']:,} trips on 3 days from Tuesday 5 March 2024 to Thursday 7 March 2024" in words
    assert len(re.findall(r"\d cabs", words)) == 0 and "hopeful" not in words
    assert not re.search("Δ|δ|min-time|k =|matching|partial-day", words)


def test_the_first_screen_sets_the_models_side_by_side(page, finished):
    words, rows = first_screen(page), finished.table("sharing").filter(k=2, objective="min-time")
    for model, delay_s, assumes in (
        ("oracle", 120, "known in advance. This is for a delay of up to 2 minutes."),
        ("online", 300, "chosen with hindsight."),
        ("dispatch", 300, "nothing later is known."),
    ):
        assert f"{assumes} {rows.filter(model=model, delay_s=delay_s)['saved_time_pct'][0]:.1f}%" in words
    live = finished.table("service").filter(logged=True)["saved_time_pct"][0]
    assert f"by their length in time. {live:.1f}%" in words


def test_the_first_screen_gives_the_share_of_the_records(finished, tmp_path):
    results = changed(finished, tmp_path)
    shares = {
        "kept_trips_pct": 99.0,
        "studied_trips_pct": 76.2,
        "studied_km_pct": 44.4,
        "outside_boundary_trips": 1234,
    }
    write_json(results.notes("trips/notes.json") | shares, tmp_path / "trips/notes.json")
    words = " ".join(what_was_studied(results))
    assert "76% of the recorded trips and 44% of their kilometres" in words and "1,234 start or end" in words


def test_the_first_screen_says_how_the_demand_was_selected_and_scaled(finished, tmp_path):
    trips = {"select": {"weekdays": ["tue"], "hours": [7, 8]}}
    results = changed(finished, tmp_path, {"trips": trips})
    shares = {"studied_trips_pct": 90.0, "studied_km_pct": None, "selected_trips_pct": 12.0}
    notes = results.notes("trips/notes.json") | shares | {"outside_boundary_trips": 0}
    write_json(notes, tmp_path / "trips/notes.json")
    assert what_was_studied(results)[1:] == [
        "Only trips on Tuesdays, from 07:00 to 09:00 were selected.",
        "They are 12% of the trips on the map, which are 90% of the recorded trips.",
    ]
    scaled = Results(
        tmp_path, parse_config(merge(CONFIG, {"trips": {"scale": 2}, "comparison": {"enabled": False}}))
    )
    assert what_was_studied(scaled)[1] == "They were made from 90% of the recorded trips."
    assert "2 times the recorded" in caveats(scaled)["Forecast"]


def test_the_error_of_the_travel_times_is_that_of_table_s1(page, finished):
    method = finished.notes("network/notes.json")["method"]
    row = finished.table("travel_time_error").filter(method=method, hour="all").row(0, named=True)
    error = f"{100 * row['mean_relative_error']:.1f}"
    assert f"mean error of {error}%, and overall run {100 * abs(row['bias']):.1f}% too" in first_screen(page)
    assert re.search(f"Table S1.* All {row['trips']:,}[ .0-9]* {error} ", words_of(page, "data"))


def test_warnings_come_before_the_result_and_their_details_after_it(finished, tmp_path):
    message = "trips.csv: it is bad. Set trips.snap_radius_m."
    found = pl.DataFrame(
        {"id": ["zones", "off-map"], "level": ["note", "warning"], "message": ["Fine.", message]}
    )
    page = render_report(changed(finished, tmp_path, checks=lambda _: found))
    assert re.search(
        r"Warning. trips.csv: it is bad. Details If riders .* 1 warning and 1 note", first_screen(page)
    )
    assert f"Warning: off-map. {message} Note: zones. Fine." in words_of(page, "data")


@pytest.mark.parametrize(
    "message", ["Give --crs.", "Run `shareability inspect`.", "streets.crs is not used."]
)
def test_a_warning_that_has_only_a_cure_is_described(message):
    assert in_plain_words(Check.warning("off-map", message)) == CHECKS["off-map"]


def test_a_warning_keeps_the_evidence_that_comes_before_a_key():
    check = Check.warning("off-map", "In 'a': 5 cabs, 9% late, short of service.on_time_pct. Try again.")
    assert in_plain_words(check) == f"{CHECKS['off-map']} In 'a': 5 cabs, 9% late."


def test_no_description_of_a_check_names_a_setting():
    assert not [words for words in CHECKS.values() if in_plain_words(Check.note("zones", words)) != words]


def test_scenarios_show_the_measures_of_the_fleets():
    measures = ["saved_time_pct", "cabs_pooled_per_day", "live_6x4_served_pct", "live_6x4_km_per_day"]
    titles = leading_measures(pl.DataFrame({"measure": measures, "value": 1.0}))
    assert list(titles) == measures[:3] and titles["live_6x4_served_pct"] == "Served by 6 cabs of 4 (%)"


@pytest.mark.parametrize(
    ("model", "delay_s", "k"), [("oracle", 120, 2), ("dispatch", 120, 2), ("online", 300, 3)]
)
def test_the_first_screen_follows_the_headline(finished, model, delay_s, k):
    config = parse_config(merge(CONFIG, {"headline": {"model": model, "delay_s": delay_s, "k": k}}))
    results = Results(finished.folder, config)
    row = finished.table("sharing").filter(model=model, delay_s=delay_s, k=k, objective="min-time")
    (used,) = (each for each in compare_models(results) if each.is_headline)
    assert (used.title, used.saved_pct) == (model.title(), row["saved_time_pct"].item())
    assert "could share with" in answers.structure(results).sentences[0]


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
    assert f"trips take {days['cabs'].max()} cabs with pooling" in words_of(page, "fleet")
    assert f"The mean day takes {days['cabs'][:2].mean():g} with pooling" in words_of(page, "fleet")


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
    reading = finished.notes("trips/reading.json") | {
        "location_kind": "zone",
    }
    results = changed(
        finished, tmp_path, sharing_by_day=lambda table: table.with_columns(day=pl.lit("1970-01-01"))
    )
    write_json(reading, tmp_path / "trips/reading.json")
    demo = parse_config(
        {"sharing": results.config.sharing.model_dump(), "trips": {"adjust": {"rounded_share": 0.5}}}
    )
    page = render_report(Results(tmp_path, demo))
    assert re.search("trips with no date, .* Synthetic. .* Approximate. .* Adjusted. ", first_screen(page))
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
        ((1234, 1000, 1500), "about 1,234 cabs"),
        ((None, None, 6), "6 cabs or fewer"),
        ((None, 20, None), "more than the 20"),
    ],
)
def test_a_fleet_that_was_not_found_is_not_claimed(finished, tmp_path, sizes, words):
    found = dict(zip(("vehicles", "too_few", "enough"), sizes, strict=True))
    results = changed(finished, tmp_path, service_target=lambda table: table.with_columns(**found))
    assert words in cabs_for_target(results)


def test_a_file_too_large_for_the_page_gets_a_note_and_no_link(finished, monkeypatch):
    monkeypatch.setitem(downloads.LARGEST_BYTES, ".pdf", 100)
    page = render_report(finished)
    assert "figures/fleet.pdf is too large for this page" in words_of(page) and '.pdf"' not in page
