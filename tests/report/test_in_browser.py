"""The report as a reader uses it, in Chromium and in Firefox."""

import base64
import io
import json
import re
import subprocess
from datetime import timedelta

import numpy as np
import polars as pl
import pytest
from PIL import Image

from shareability.figures.passengers import places_figure
from shareability.figures.style import styled
from shareability.geo.distances import LocalPlane
from tests.report.browsers import chromium_tab, find_program, firefox_tab
from tests.report.markup import MARKUP

pytestmark = pytest.mark.xdist_group("finished")


@pytest.fixture(scope="module", params=[chromium_tab, firefox_tab], ids=["chromium", "firefox"])
def opened(request, mailed_report, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("profile")) as tab:
        tab.resize(1280, 800)
        tab.open(mailed_report)
        yield tab


@pytest.fixture
def tab(opened):
    """The top of the page, with the traffic of the whole city. A test must cause no error on it."""
    opened.js("(scrollTo(0, 0), document.activeElement.blur(), element('zoom-all').click())")
    opened.of("#layers [value=traffic]", "click()")
    yield opened
    assert opened.problems == []


@pytest.fixture(scope="module")
def plane(study):
    streets = study.example("streets")
    return LocalPlane.around(streets["source_lat"].to_numpy(), streets["source_lon"].to_numpy())


def choose(tab, **setting):
    for control, value in setting.items():
        if tab.of(f"#{control}", "value") != str(value):
            tab.select(f"#{control}", value)


def show_layer(tab, name):
    tab.click(f"#layers [value={name}]")


def view(tab):
    return {key: float(tab.of("#map", f"dataset.{key}")) for key in ("x", "y", "scale", "zoom")}


def picture(tab):
    tab.frames()
    return tab.of("#map", "toDataURL()")


def point_at(tab, x, y):
    """Move the mouse to metres east and north, and return the tip."""
    (left, top), now = tab.middle("#map"), view(tab)
    tab.move(left + (x - now["x"]) * now["scale"], top - (y - now["y"]) * now["scale"])
    tab.frames()
    return tab.text("#map-tip")


def middle_of(segment, plane):
    return plane.metres(np.array(segment["shape_lat"][1]), np.array(segment["shape_lon"][1]))


def test_the_wheel_scrolls_the_page_and_zooms_only_with_ctrl(tab):
    tab.key_down("Control")
    tab.wheel(*tab.middle("#map"), -150)
    tab.key_up("Control")
    tab.wait_for("map.dataset.zoom > 1.5")
    closer = view(tab)
    tab.wheel(*tab.middle("#map"), 120)
    tab.wait_for("scrollY >= 100")
    assert view(tab) == closer


def test_the_buttons_the_keys_and_a_drag_change_the_view(tab):
    tab.move(0, 0)
    whole = picture(tab)
    tab.click("#zoom-in")
    tab.of("#map", "focus()")
    tab.key_down("+")
    tab.key_up("+")
    before, (left, top) = view(tab), tab.middle("#map")
    tab.move(left, top)
    tab.mouse_down()
    tab.move(left, top + 50)
    tab.mouse_up()
    assert before["zoom"] == 4
    assert (view(tab)["y"] - before["y"]) * before["scale"] == pytest.approx(50, abs=1)
    tab.click("#zoom-all")
    assert picture(tab) == whole


def test_a_tip_names_the_street_and_the_district_and_gives_their_numbers(tab, study, plane):
    segments = study.example("streets").hstack(study.table("traffic_by_street")["cabs_alone", "cabs_pooled"])
    busiest = segments.filter(name="Avenue 2").sort("cabs_alone").row(-1, named=True)
    ends = [busiest["source"], busiest["target"]]
    both_ways = segments.filter(pl.col("source").is_in(ends), pl.col("target").is_in(ends))
    tip = point_at(tab, *middle_of(busiest, plane))
    assert re.match("Avenue 2, (North|South)side\n", tip)
    told = re.search(r"(\S+) without pooling, (\S+) with it", tip).groups()
    expected = both_ways.select("cabs_alone", "cabs_pooled").sum().row(0)
    assert list(map(float, told)) == pytest.approx(expected, abs=0.5)

    show_layer(tab, "places")
    square = study.table("sharing_by_place").sort("trips").row(-1, named=True)
    tip = point_at(tab, *plane.metres(np.array(square["lat"]), np.array(square["lon"])))
    assert f"{square['shared_trips_pct']:.0f}% of {square['trips']} trips are shared" in tip
    show_layer(tab, "districts")
    assert re.search("Northside\n12% of 1,200 trips", point_at(tab, 0, 300))


def test_a_street_lies_along_its_shape(tab, study, plane):
    bent = study.example("streets").filter(name="Avenue 1").sort("source_lat")
    x, y = middle_of(bent.row(len(bent) // 2, named=True), plane)
    point_at(tab, x, y)
    tab.of("#map", f"dispatchEvent(new MouseEvent('dblclick', {_at(tab, x, y)}))")
    tab.of("#map", f"dispatchEvent(new MouseEvent('dblclick', {_at(tab, x, y)}))")
    # The straight line between its ends is now 40 m away, and out of the pointer's reach.
    assert 40 * view(tab)["scale"] > 20
    assert point_at(tab, x, y).startswith("Avenue 1")


def _at(tab, x, y):
    (left, top), now = tab.middle("#map"), view(tab)
    pixel = {"clientX": left + (x - now["x"]) * now["scale"], "clientY": top - (y - now["y"]) * now["scale"]}
    return json.dumps(pixel)


def test_zooming_in_labels_more_streets_and_shows_a_locator(tab):
    def labels_and_red_pixels():
        drawn = Image.open(io.BytesIO(base64.b64decode(picture(tab).partition(",")[2])))
        corner = np.asarray(drawn.convert("RGB"))[:230, -230:]
        return json.loads(tab.of("#map", "dataset.labels")), (corner == (0xB3, 0x26, 0x1E)).all(axis=2).sum()

    far, far_frame = labels_and_red_pixels()
    tab.click("#zoom-in")
    near, near_frame = labels_and_red_pixels()
    assert {"Northside", "Southside"} < set(far) and any(name.startswith("Avenue") for name in far)
    assert len(near) > len(far) and far_frame == 0 and near_frame > 100


def test_each_layer_has_its_own_picture_and_words_and_keeps_the_zoom(tab):
    tab.click("#zoom-in")
    zoomed, seen = view(tab), []
    for name in ("places", "districts", "rides", "replay", "traffic"):
        show_layer(tab, name)
        seen.append((picture(tab), tab.text("#map-words")))
        assert view(tab) == zoomed
    assert [len(set(each)) for each in zip(*seen, strict=True)] == [5, 5]


def test_a_ride_says_from_where_to_where(tab, study):
    tab.click("#sharing [data-layer]")
    tab.select("#ride", 0)
    first = picture(tab)
    tab.select("#ride", 1)
    riders, words = study.example("rides").filter(ride=1), tab.text("#map-words")
    assert picture(tab) != first
    assert f"{riders['shared_km'][0]:.1f} km in place of {riders['solo_km'].sum():.1f} km" in words
    start = riders["shared_route"][0][0]
    meeting = set(
        study.example("streets").filter((pl.col("source") == start) | (pl.col("target") == start))["name"]
    )
    assert set(re.match(r"From (.+?) & (.+?) to .+? & ", words).groups()) == meeting


def test_both_maps_of_sharing_have_one_colour_scale(tab, study):
    show_layer(tab, "places")
    legend = tab.js(
        "[...document.querySelectorAll('#map-legend li:has(span)')]"
        ".map((entry) => [entry.innerText, entry.firstChild.style.borderTopColor])"
    )
    with styled():
        figure = places_figure(study.table("sharing_by_place"), study.example("streets"), setting="").figure
    tiles = figure.axes[1].collections[0]
    assert len(legend) > 2
    for words, colour in legend[:-1]:
        low, high = map(int, re.findall(r"\d+", words))
        red, green, blue, _ = tiles.to_rgba((low + high) / 2, bytes=True)
        assert colour == f"rgb({red}, {green}, {blue})"


def start_replay(tab, second):
    show_layer(tab, "replay")
    tab.js(f"(moment.value = {second}, moment.dispatchEvent(new Event('input')))")
    assert tab.text("#play") == "Pause"


def test_the_replay_pauses_and_follows_its_slider(tab, study):
    start_replay(tab, 0)
    tab.wait_for("moment.value > 0")
    tab.click("#play")
    paused = picture(tab)
    assert picture(tab) == paused
    tab.js("(moment.value = 125, moment.dispatchEvent(new Event('input')))")
    begins = study.example("live_fleet")["begins"][0]
    assert tab.text("#clock") == f"{begins + timedelta(seconds=125):%H:%M:%S}" and picture(tab) != paused


def test_the_tip_follows_a_cab(tab):
    start_replay(tab, 0)
    tab.js("(play.click(), moment.value = 0, moment.dispatchEvent(new Event('input')))")
    data = json.loads(tab.of("#map-data", "textContent"))
    moving = max(data["replay"]["cabs"], key=lambda cab: len(cab["node"]))
    step = len(moving["node"]) // 4
    tab.js(f"(moment.value = {moving['seconds'][step]}, moment.dispatchEvent(new Event('input')))")
    node = moving["node"][step]
    before = point_at(tab, data["nodes"]["x"][node], data["nodes"]["y"][node])
    place = tab.box("#map-tip")
    tab.js("play.click()")
    tab.wait_for(f"moment.value > {moving['seconds'][step + 2]} && (play.click(), true)")
    tab.frames()
    after = tab.text("#map-tip")
    assert after.split(",")[0] == before.split(",")[0] and after.endswith(tab.text("#clock"))
    assert after != before and tab.box("#map-tip") != place


def test_time_holds_while_the_slider_is_held(tab):
    start_replay(tab, 0)
    tab.hover("#moment")
    tab.mouse_down()
    tab.frames()
    held = tab.text("#clock")
    tab.frames(15)
    still = tab.text("#clock")
    tab.mouse_up()
    assert still == held
    tab.wait_for(f"clock.innerText !== '{held}'")


def test_pausing_twice_quickly_keeps_the_speed(tab):
    start_replay(tab, 0)
    replayed_s, real_s = tab.js(
        """(async () => {
          for (let presses = 0; presses < 4; presses++) play.click();
          await new Promise(requestAnimationFrame);
          const [from, began] = [await new Promise(requestAnimationFrame), moment.valueAsNumber];
          let until = from;
          while (until - from < 500) until = await new Promise(requestAnimationFrame);
          return [moment.valueAsNumber - began, (until - from) / 1000];
        })()"""
    )
    # Both are read off the frames' own times, so a busy machine does not change their ratio.
    assert replayed_s == pytest.approx(20 * real_s, abs=1.5)


def test_a_setting_that_was_not_computed_says_so_and_changes_no_other_control(tab):
    choose(tab, model="online", k=3, objective="min-time", delay_s=300)
    assert "Upper bound" in tab.text("#saved_time_pct_remark")
    choose(tab, model="oracle")
    assert [tab.of(control, "value") for control in ("#k", "#delay_s")] == ["3", "300"]
    assert tab.text("#setting").startswith("This study did not compute Oracle, k = 3, Δ = 300 s")
    assert tab.text("#saved_time_pct") == "–"
    tab.click("#nearest")
    assert tab.text("#setting").startswith("Oracle, k = 2, Δ = 120 s") and tab.of("#k", "value") == "2"


def test_two_days_give_their_range_everywhere(tab, study):
    choose(tab, model="online", k=2, objective="min-time", delay_s=300)
    days = study.table("sharing_by_day").filter(model="online", k=2, objective="min-time", delay_s=300)
    low, high = sorted(days.filter(partial=False)["saved_time_pct"])
    for part in (".cards", "#sharing .answer", "#saved_time_pct_remark"):
        assert f"By day: {low:.1f} to {high:.1f}%." in tab.text(part)
    assert not re.search("middle 80%|percentile", tab.of("main", "textContent"), re.IGNORECASE)


def test_tables_and_figures_have_the_same_counts_and_objective(tab, study):
    cabs = [f"{count:,}" for count in study.table("fleet")["cabs_worst_day"]]
    assert tab.text("#fleet tbody tr").split()[1:3] == cabs
    assert f"{cabs[1]} to serve every trip" in " ".join(tab.text(".cards").split())
    assert all("min-time" in tab.text(f"#window {part}") for part in ("table", "figcaption"))


def test_no_link_needs_the_studys_folder(tab, study):
    links = tab.js("[...document.links].map((link) => [link.getAttribute('href'), link.download])")
    assert all(address.startswith(("#", "data:", "https://doi.org/")) for address, _ in links)
    assert all(
        tab.js(f"Boolean(document.querySelector('{address}'))") for address, _ in links if address[0] == "#"
    )
    address = next(address for address, name in links if name == "fleet.pdf")
    assert base64.b64decode(address.partition(",")[2]) == (study.folder / "figures/fleet.pdf").read_bytes()


def test_on_a_narrow_screen_whatever_is_cut_off_says_that_it_scrolls(tab):
    tab.resize(390, 800)
    tab.of("#sharing details", "open = true")
    tab.frames(3)
    page_width = tab.js("document.documentElement.scrollWidth")
    scrollers = tab.js(
        "[...document.querySelectorAll('.scroller')].filter((each) => each.checkVisibility())"
        ".map((each) => [each.scrollWidth > each.clientWidth + 1, "
        "each.previousElementSibling.checkVisibility()])"
    )
    tab.of("#sharing details", "open = false")
    tab.resize(1280, 800)
    tab.frames(3)
    assert page_width <= 390 and sum(is_cut for is_cut, _ in scrollers) > 5
    assert all(is_cut == has_sign for is_cut, has_sign in scrollers)


def test_print_keeps_the_maps_shape_and_fills_its_pages(tab, tmp_path):
    def run(program, *arguments):
        command = [find_program(program), *arguments]
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout

    on_screen = view(tab)
    (tmp_path / "report.pdf").write_bytes(tab.pdf())
    # The map is the first picture. Its pixels are square if it has the same resolution both ways.
    pictures = [line.split() for line in run("pdfimages", "-list", "report.pdf").splitlines()[2:]]
    x_ppi, y_ppi = map(int, pictures[0][12:14])
    assert x_ppi == pytest.approx(y_ppi, rel=0.01)
    widths_mm = [25.4 * int(picture[3]) / int(picture[12]) for picture in pictures]
    assert min(widths_mm) > 45

    text = run("pdftotext", "report.pdf", "-")
    assert "Table S1" in text and "Fig. 3D" in text and "Try other settings" not in text
    run("pdftoppm", "-r", "12", "-gray", "report.pdf", "page")
    for page in sorted(tmp_path.glob("page-*"))[:-1]:
        has_ink = (np.asarray(Image.open(page)) < 250).any(axis=1)
        assert np.flatnonzero(has_ink)[-1] > 0.5 * len(has_ink), page.name
    tab.wait_for(f"map.dataset.scale == {on_screen['scale']}")
    assert not tab.of("#sharing details", "open")


def test_users_text_stays_text(tab):
    assert tab.js("window.ran") is None
    for part in ("#overview", "#map-panel", "#fleet", "#data"):
        assert MARKUP in tab.text(part)
    assert "window.ran" in tab.of("#provenance pre", "textContent")


def test_controls_and_results_agree_after_going_back(tab, study, tmp_path):
    show_layer(tab, "places")
    choose(tab, model="oracle", k=2, objective="min-time", delay_s=120)
    tab.click("nav a")
    (tmp_path / "elsewhere.html").write_text("<meta charset=utf-8><p>Another page")
    # With this listener the browser does not keep the page in memory, and must build it again.
    tab.js("void addEventListener('unload', () => {})")
    tab.open(tmp_path / "elsewhere.html")
    tab.back()
    tab.wait_for("document.querySelector('#setting')?.innerText")
    tab.frames()
    row = study.table("sharing").filter(model="oracle", objective="min-time").row(0, named=True)
    assert [tab.of(control, "value") for control in ("#model", "#delay_s")] == ["oracle", "120"]
    assert tab.text("#saved_time_pct") == f"{row['saved_time_pct']:.1f}%"
    assert tab.of("#layers :checked", "value") == "places" and "Shared trips" in tab.text("#map-legend")
