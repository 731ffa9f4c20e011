"""What only Playwright can drive: touch, downloads and Plotly's own hovering."""

import pytest
from playwright.sync_api import expect

from tests.report.browsers import PATIENCE_S, ChromiumTab, chromium

pytestmark = pytest.mark.xdist_group("finished")

MEASURES = ("shared_trips_pct", "saved_time_pct", "saved_trips_pct")


@pytest.fixture(scope="module")
def phone(mailed_report):
    expect.set_options(timeout=1000 * PATIENCE_S)
    with chromium() as browser:
        tab = ChromiumTab(
            browser.new_page(viewport={"width": 360, "height": 700}, is_mobile=True, has_touch=True)
        )
        tab.open(mailed_report)
        yield tab


@pytest.fixture
def page(phone):
    yield phone.page
    assert phone.problems == []


def choose(page, **setting):
    for control, value in setting.items():
        if page.input_value(f"#{control}") != str(value):
            page.select_option(f"#{control}", str(value))


def test_two_fingers_zoom_the_map_and_one_still_scrolls_the_page(phone, page):
    def touch(kind, *fingers):
        points = [{"x": x, "y": y} for x, y in fingers]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.get_by_label("Sharing", exact=True).tap()
    page.locator("#map").tap()
    expect(page.locator("#map-tip")).to_contain_text("trips are shared")
    (left, top), session = phone.middle("#map"), page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 20), ("touchMove", 40), ("touchMove", 60)):
        touch(kind, (left - apart, top), (left + apart, top))
    touch("touchEnd")
    phone.wait_for("map.dataset.zoom > 2")
    scrolled, north = phone.js("[scrollY, map.dataset.y]")
    for kind, up in (("touchStart", 0), ("touchMove", 40), ("touchMove", 120)):
        touch(kind, (left, top - up))
    touch("touchEnd")
    phone.wait_for(f"scrollY > {scrolled + 40}")
    assert phone.js("map.dataset.y") == north


def test_the_keyboard_works_the_map_and_the_controls(page):
    page.click("#zoom-all")
    page.get_by_label("Traffic", exact=True).check()
    for key in ("ArrowRight", "Tab", "+", "ArrowUp"):
        page.keyboard.press(key)
    assert page.get_attribute("#map", "data-zoom") == "2.00"
    assert "trips are shared" in page.inner_text("#map-tip")
    page.keyboard.press("0")
    assert page.get_attribute("#map", "data-zoom") == "1.00"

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
        traces = dict(page.evaluate("saved_time_pct_chart.data.map((trace) => [trace.name, trace.y])"))
        name = f"{row['model'].title()}, k = {row['k']}"
        assert traces[name] == sharing.filter(**curve)["saved_time_pct"].to_list()
        assert traces["chosen"] == [row["saved_time_pct"]]


def test_hovering_on_a_curve_shows_values(page, study):
    choose(page, objective="min-time")
    area = page.locator("#shared_trips_pct_chart .nsewdrag")
    area.hover(position={"x": area.bounding_box()["width"] * 0.94, "y": 20}, force=True)
    rows = study.table("sharing").filter(model="dispatch", objective="min-time", delay_s=300)
    legend = page.locator("#shared_trips_pct_chart .hoverlayer .legend")
    expect(legend).to_contain_text(f"{rows['shared_trips_pct'][0]:.1f}%")


@pytest.mark.parametrize("place", ["tables/fleet_by_day.csv", "figures/fleet.pdf"])
def test_a_file_downloads_from_the_page_alone(page, study, place):
    with page.expect_download() as started:
        page.get_by_role("link", name=place.partition("/")[2], exact=True).click()
    assert started.value.path().read_bytes() == (study.folder / place).read_bytes()
