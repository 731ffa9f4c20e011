import os
import re
import shutil
from datetime import timedelta

import numpy as np
import polars as pl
import pytest
from playwright.sync_api import expect, sync_playwright

from shareability.files.writing import write_json
from shareability.geo.distances import LocalPlane
from shareability.report.page import render_report
from tests.finished import changed

pytestmark = pytest.mark.xdist_group("finished")

MARKUP = '</script><script>window.ran = true</script><img src="x" onerror="window.ran = true"> {{ 7 * 7 }}'
MEASURES = ("shared_trips_pct", "saved_time_pct", "saved_trips_pct")
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        (pytest.fail if os.environ.get("SHAREABILITY_REQUIRE_DATA") else pytest.skip)(
            "chromium is not on PATH"
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="module")
def study(finished, tmp_path_factory):
    """With markup wherever a user's own words can end up."""
    results = changed(
        finished,
        tmp_path_factory.mktemp("marked-up"),
        {"streets": {"source": MARKUP}},
        checks=lambda table: table.with_columns(message=pl.lit(MARKUP)),
        trip_cleaning=lambda table: table.with_columns(step=pl.lit(MARKUP)),
    )
    write_json(
        results.notes("figures/fleet.json") | {"caption": MARKUP}, results.folder / "figures/fleet.json"
    )
    return results


@pytest.fixture(scope="module")
def open_report(browser, study, tmp_path_factory):
    """Whatever a test does on a page, there must be no error and no request."""
    path = tmp_path_factory.mktemp("alone") / "report.html"
    path.write_text(render_report(study, map_credit=MARKUP), encoding="utf-8")

    def open_page(problems, **device):
        page, own = browser.new_page(**device), (path.as_uri(), "data:", "blob:")
        page.set_default_timeout(120_000)
        page.on("console", lambda message: problems.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on(
            "request", lambda request: None if request.url.startswith(own) else problems.append(request.url)
        )
        page.goto(path.as_uri())
        return page

    expect.set_options(timeout=60_000)
    return open_page


@pytest.fixture(scope="module")
def desktop(open_report):
    problems = []
    return open_report(problems, viewport={"width": 1200, "height": 900}), problems


@pytest.fixture
def page(desktop):
    page, problems = desktop
    page.get_by_label("Traffic", exact=True).check()
    page.click("#zoom-all")
    yield page
    assert problems == []


def choose(page, **setting):
    for control, value in setting.items():
        if page.input_value(f"#{control}") != str(value):
            page.select_option(f"#{control}", str(value))


def zoom(page):
    return float(page.get_attribute("#map", "data-zoom"))


def picture(page):
    return page.evaluate("new Promise((done) => requestAnimationFrame(() => done(map.toDataURL())))")


def middle(page):
    box = page.locator("#map").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def point_at(page, place):
    """Move the mouse to metres east and north, while the whole city shows."""
    nodes, box = (
        page.evaluate("JSON.parse(window['map-data'].textContent).nodes"),
        page.locator("#map").bounding_box(),
    )
    (west, *_, east), (south, *_, north) = sorted(nodes["x"]), sorted(nodes["y"])
    scale, (left, top) = (
        0.94 * min(box["width"] / (east - west), box["height"] / (north - south)),
        middle(page),
    )
    page.mouse.move(
        left + (place[0] - (west + east) / 2) * scale, top - (place[1] - (south + north) / 2) * scale
    )
    return page.inner_text("#map-tip")


def test_the_wheel_the_buttons_and_a_drag_change_the_view(page):
    whole, (left, top) = picture(page), middle(page)
    page.mouse.move(left, top)
    # A wheel that comes right after the page has scrolled belongs to the page.
    page.wait_for_timeout(400)
    page.mouse.wheel(0, -300)
    expect(page.locator("#map")).to_have_attribute("data-zoom", "2.00")
    page.click("#zoom-in")
    closer = picture(page)
    assert zoom(page) == 4 and closer != whole
    page.locator("#map").drag_to(page.locator("#map"), target_position={"x": 250, "y": 200})
    page.mouse.move(0, 0)
    assert picture(page) != closer
    page.click("#zoom-all")
    assert picture(page) == whole


def test_hovering_tells_the_numbers_of_the_street_and_of_the_square(page, study):
    streets = study.table("traffic_by_street")
    busiest = streets.sort("cabs_alone").row(-1, named=True)
    ends = [busiest["source"], busiest["target"]]
    both_ways = streets.filter(pl.col("source").is_in(ends), pl.col("target").is_in(ends))
    plane = LocalPlane.around(streets["source_lat"].to_numpy(), streets["source_lon"].to_numpy())
    place = plane.metres(
        *(np.mean([busiest[f"source_{axis}"], busiest[f"target_{axis}"]]) for axis in ("lat", "lon"))
    )
    told = re.search(r"(\S+) without pooling, (\S+) with it", point_at(page, place)).groups()
    assert list(map(float, told)) == pytest.approx(
        both_ways.select("cabs_alone", "cabs_pooled").sum().row(0), abs=0.5
    )

    page.get_by_label("Sharing", exact=True).check()
    square = study.table("sharing_by_place").sort("trips").row(-1, named=True)
    told = point_at(page, plane.metres(np.array(square["lat"]), np.array(square["lon"])))
    assert f"{square['shared_trips_pct']:.0f}% of {square['trips']} trips are shared" in told


def test_each_layer_has_its_own_picture_and_words(page):
    seen = []
    for layer in page.locator("#layers input").all():
        layer.check()
        seen.append((picture(page), page.inner_text("#map-words"), page.inner_text("#map-legend")))
    assert [len(set(each)) for each in zip(*seen, strict=True)] == [4, 4, 4]


def test_a_chosen_ride_is_drawn_and_told(page, study):
    page.click("#sharing [data-layer]")
    page.select_option("#ride", "0")
    first = picture(page)
    page.select_option("#ride", "1")
    riders = study.example("rides").filter(ride=1)
    assert picture(page) != first
    assert f"{riders['shared_km'][0]:.1f} km in place of {riders['solo_km'].sum():.1f} km" in page.inner_text(
        "#map-words"
    )


def test_the_replay_plays_pauses_and_follows_its_slider(page, study):
    begins = study.example("live_fleet")["begins"][0]
    page.get_by_label("Live fleet", exact=True).check()
    page.wait_for_function("() => moment.value > 0")
    page.get_by_role("button", name="Pause").click()
    page.locator("#moment").press("Home")
    at_first = picture(page)
    assert page.inner_text("#clock") == f"{begins:%H:%M:%S}" and picture(page) == at_first
    page.locator("#moment").fill("125")
    assert (
        page.inner_text("#clock") == f"{begins + timedelta(seconds=125):%H:%M:%S}"
        and picture(page) != at_first
    )


def test_the_keyboard_works_the_map_and_the_controls(page):
    page.get_by_label("Traffic", exact=True).focus()
    for key in ("ArrowRight", "Tab", "+", "ArrowUp"):
        page.keyboard.press(key)
    assert zoom(page) == 2 and "trips are shared" in page.inner_text("#map-tip")
    page.keyboard.press("0")
    assert zoom(page) == 1

    choose(page, model="online", k=2, delay_s=120)
    page.get_by_label("Longest delay").focus()
    for key in ("ArrowDown", "Tab", "ArrowDown"):
        page.keyboard.press(key)
    assert page.inner_text("#setting").startswith("Dispatch, k = 2, Δ = 300 s")


def test_every_setting_shows_its_numbers_and_its_curve(page, study):
    sharing = study.table("sharing")
    for row in sharing.iter_rows(named=True):
        curve = {key: row[key] for key in ("model", "k", "objective")}
        choose(page, **curve, delay_s=row["delay_s"])
        shown = [float(page.inner_text(f"#{measure}").removesuffix("%")) for measure in MEASURES]
        assert shown == pytest.approx([row[measure] for measure in MEASURES], abs=0.051)
        traces = page.evaluate(
            "Object.fromEntries(saved_time_pct_chart.data.map((trace) => [trace.name, trace.y]))"
        )
        assert (
            traces[f"{row['model'].title()}, k = {row['k']}"]
            == sharing.filter(**curve)["saved_time_pct"].to_list()
        )
        assert traces["chosen"] == [row["saved_time_pct"]]


def test_only_computed_settings_are_offered_and_a_choice_returns(page):
    choose(page, model="online", k=3, objective="min-time", delay_s=300)
    assert "Upper bound" in page.inner_text("#saved_time_pct_remark")
    choose(page, model="oracle")
    assert page.locator("#k option").all_inner_texts() == ["Up to 2"]
    assert page.inner_text("#setting").startswith("Oracle, k = 2, Δ = 120 s")
    choose(page, model="online")
    assert page.inner_text("#setting").startswith("Online, k = 3, Δ = 300 s")


def test_hovering_on_a_curve_shows_values(page, study):
    choose(page, objective="min-time")
    area = page.locator("#shared_trips_pct_chart .nsewdrag")
    area.hover(position={"x": area.bounding_box()["width"] * 0.94, "y": 20}, force=True)
    row = (
        study.table("sharing").filter(model="dispatch", objective="min-time", delay_s=300).row(0, named=True)
    )
    expect(page.locator("#shared_trips_pct_chart .hoverlayer .legend")).to_contain_text(
        f"{row['shared_trips_pct']:.1f}%"
    )


def test_a_table_downloads_from_the_page_alone(page, study):
    with page.expect_download() as started:
        page.get_by_role("link", name="fleet_by_day.csv").click()
    assert started.value.path().read_bytes() == (study.folder / "tables/fleet_by_day.csv").read_bytes()


def test_a_phone_fits_the_page_and_pinches_and_taps_the_map(open_report):
    problems = []
    page = open_report(problems, viewport={"width": 360, "height": 700}, is_mobile=True, has_touch=True)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.get_by_label("Sharing", exact=True).tap()
    page.locator("#map").tap()
    expect(page.locator("#map-tip")).to_contain_text("trips are shared")
    (left, top), touches = middle(page), page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 20), ("touchMove", 40), ("touchMove", 60)):
        fingers = [{"x": left + side * apart, "y": top} for side in (-1, 1)]
        touches.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    page.wait_for_function("() => map.dataset.zoom > 2")
    assert problems == []


def test_print_keeps_the_map_and_opens_the_folds_and_drops_the_controls(page):
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    visible = [page.is_visible(each) for each in ("#map", "#figure-fig3d", "#model", "#layers")]
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    page.emulate_media(media="screen")
    assert visible == [True, True, False, False] and not page.is_visible("#figure-fig3d")


def test_users_text_stays_text(page):
    assert page.evaluate("window.ran") is None
    for part in ("#overview", "#map-panel", "#fleet", "#data"):
        assert MARKUP in page.inner_text(part)
    assert "window.ran" in page.text_content("#provenance pre")
