import json
from dataclasses import replace

import matplotlib as mpl
import polars as pl
import pytest
from PIL import Image

from shareability.config import Config
from shareability.figures.layout import charts
from shareability.figures.saving import CaptionedFigure, FigureFolder, LeftOut, save_png_and_pdf
from shareability.figures.studies import comparison_figure
from shareability.figures.style import new_figure, styled
from shareability.files.writing import write_json
from shareability.results import Results


def save(folder, *, has_map=False):
    with styled():
        figure = new_figure(3, 2)
        figure.add_subplot().plot([1, 2])
        folder.save(
            CaptionedFigure("line", "A line", "It rises.", figure, pl.DataFrame({"y": [1, 2]}), has_map)
        )
    return " ".join(text.get_text() for text in figure.texts)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_files_depend_on_neither_the_clock_nor_the_users_style(tmp_path, monkeypatch):
    save(FigureFolder(tmp_path / "a", dpi=50))
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    with mpl.rc_context({"axes.facecolor": "red"}):
        save(FigureFolder(tmp_path / "b", dpi=50))
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert contents(tmp_path / "a").keys() == {"line.png", "line.pdf", "line.csv", "line.json"}
    with Image.open(tmp_path / "a/line.png") as picture:
        assert picture.size == (150, 100)


def test_marks_go_on_every_figure_and_the_credit_on_maps(tmp_path):
    write_json({"location_kind": "zone"}, tmp_path / "trips/reading.json")
    results = Results(tmp_path, Config(figures={"dpi": 30}))
    folder = FigureFolder.of_study(results, marks=["Synthetic"], map_credit="OSM")
    assert save(folder) == "Synthetic · Approximate: trips located by zone"
    assert save(replace(folder, marks=("x" * 40, "y" * 40))) == "x" * 40 + "\n" + "y" * 40
    assert save(folder, has_map=True).endswith("OSM")


def test_a_figure_left_out_replaces_the_earlier_one_with_the_reason(tmp_path):
    folder = FigureFolder(tmp_path, dpi=30)
    save(folder)
    before = contents(tmp_path)
    folder.save(LeftOut("line", "A line", "No $data^$."))
    assert all(content != before[name] for name, content in contents(tmp_path).items())
    assert json.loads((tmp_path / "line.json").read_text())["reason"] == "No $data^$."


def test_a_pdf_embeds_one_truetype_font(tmp_path):
    with styled():
        figure, _ = charts(1, 1)
        figure.suptitle("Δ = −5 s")
        save_png_and_pdf(figure, tmp_path, "two", title="Two", dpi=30)
    pdf = (tmp_path / "two.pdf").read_bytes()
    assert pdf.count(b"/FontFile2") == 1 and b"/Type3" not in pdf


@pytest.mark.parametrize("name", ["fares $5^ to $9", "_old"])
def test_a_studys_name_is_drawn_as_it_is_written(tmp_path, name):
    setting = {"study": name, "model": "oracle", "k": 2, "delay_s": 60, "window_s": 0}
    numbers = {"shared_trips_pct": 50.0, "saved_time_pct": 9.0}
    sharing = pl.DataFrame(setting | numbers | {"objective": ["max-trips", "min-time"]})
    scaling = pl.DataFrame(setting | numbers | {"hour": ["all"], "trips": 99, "l": 1.0})
    with styled():
        figure, _ = comparison_figure(sharing, scaling)
        save_png_and_pdf(figure, tmp_path, "compared", title=name, dpi=30)
    assert figure.legends[0].get_texts()[0].get_text() == name
