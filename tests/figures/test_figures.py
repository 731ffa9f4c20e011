from datetime import date
from importlib import import_module

import numpy as np
import polars as pl
import pytest
from matplotlib.text import Text

from shareability.analysis.examples.picking import pick_examples
from shareability.analysis.hill import fit_saturation
from shareability.analysis.occupancy import measure_occupancy
from shareability.analysis.paper.comparison import ADJUSTED, compare_points, compare_saturation
from shareability.analysis.saturation import subsample_day
from shareability.analysis.settings import OccupancySettings, SaturationSettings
from shareability.analysis.speeds import street_speeds
from shareability.config import Config
from shareability.figures.maps import StreetMap
from shareability.figures.saving import CaptionedFigure, LeftOut
from shareability.figures.style import styled
from shareability.files.writing import write_csv, write_json, write_parquet
from shareability.questions import drawings_of
from shareability.results import Results
from shareability.sharing.network import link_trips
from shareability.sharing.rules import SharingRules
from shareability.sharing.settings import SharingSettings
from shareability.travel.scoring import ERROR_SCHEMA
from tests.analysis.town import random_trips, sharing_table, town

OF_THE_PAPER = [drawing for _, drawing in drawings_of(Config()) if drawing.is_from_paper]
TIMES = town()
STREETS = street_speeds(TIMES.network)
CITY = StreetMap.of(STREETS)
ERRORS = pl.DataFrame(
    [("smooth", hour, 9, 0.2, 0.1, 30, 0) for hour in ("8", "all")], ERROR_SCHEMA, orient="row"
)


def draw_study(folder, days, settings, errors, *, compare):
    """Every drawn by name, and the sharing table. Tables pass through CSV files, as between rules."""
    sharing, windows = (
        sharing_table(TIMES, days, rules) for rules in (settings.main_rules(), settings.window_rules())
    )
    by_day = pl.concat(sharing_table(TIMES, [day], settings.main_rules()) for day in days)
    network = link_trips(days[0], TIMES, SharingRules(delay_s=120))
    saturation = fit_saturation(subsample_day(network, date(2024, 3, 5), SaturationSettings(repeats=1)))
    occupancy = measure_occupancy([days[0].lazy().with_columns(duration_s=60)], OccupancySettings())
    comparison = pl.concat([compare_points(sharing), compare_saturation(saturation.samples)])
    tables = {
        "sharing": sharing,
        "sharing_by_day": by_day,
        "window": windows,
        "comparison": comparison.with_columns(basis=pl.lit(ADJUSTED)),
        "travel_time_error": errors,
        **dict(zip(("saturation", "saturation_fit", "saturation_curve"), saturation, strict=True)),
        **dict(zip(("occupancy", "occupancy_spells"), occupancy, strict=True)),
    }
    for name, table in tables.items():
        write_csv(table, folder / f"tables/{name}.csv")
    examples = pick_examples(days[0], TIMES, SharingRules(delay_s=0), window_s=60) | {"streets": STREETS}
    for name, table in examples.items():
        write_parquet(table, folder / f"examples/{name}.parquet")
    write_json({"method": "smooth"}, folder / "network/notes.json")
    results = Results(folder, Config(comparison={"enabled": compare}))
    with styled():
        figures = [
            figure
            for entry in OF_THE_PAPER
            for figure in import_module(f"shareability.figures.{entry.module}").draw(results)
        ]
    return {figure.name: figure for figure in figures}, results.table("sharing")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    days = [random_trips(TIMES, count, vehicles=60, seed=count) for count in (450, 250)]
    settings = SharingSettings(
        oracle={"delays_s": [60, 120]}, online={"delays_s": [60, 300]}, windows={"windows_s": [15, 60]}
    )
    return draw_study(tmp_path_factory.mktemp("study"), days, settings, ERRORS, compare=True)


def has_line(drawn, x, y):
    drawn = (line.get_xydata() for axes in drawn.figure.axes for line in axes.lines)
    return any(np.array_equal(points[~np.isnan(points[:, 1])], np.column_stack((x, y))) for points in drawn)


def assert_nothing_is_clipped(drawn):
    with styled():
        drawn.figure.draw_without_rendering()
        left, bottom, right, top = drawn.figure.get_tightbbox().extents
    # The style switches mathematical text off, so a label that needs it would show as its source.
    assert not [text for text in drawn.figure.findobj(Text) if "$" in text.get_text()]
    width, height = drawn.figure.get_size_inches()
    assert min(left, bottom, width - right, height - top) > -0.005
    # A layout that has failed leaves the axes tiny.
    assert sum(axes.get_position().width * axes.get_position().height for axes in drawn.figure.axes) > 0.35


def test_a_full_study_draws_every_figure_that_the_workflow_names(study):
    drawn = {
        name for name, drawn in study[0].items() if isinstance(drawn, CaptionedFigure) and len(drawn.table)
    }
    assert drawn == {name for entry in OF_THE_PAPER for name in entry.figures}
    assert {name for name in drawn if study[0][name].has_map} == {
        "fig1a",
        "fig1d",
        "fig1f",
        "fig1",
        "fig3a",
        "fig3",
        "figS2",
    }


@pytest.mark.parametrize(
    "name", ["fig1", "fig2", "fig3", "fig3a", "fig3b", "figS1", "figS2", "figS3", "tableS1"]
)
def test_nothing_is_clipped(study, name):
    assert_nothing_is_clipped(study[0][name])


@pytest.mark.parametrize(
    ("name", "column", "model", "k", "objective"),
    [
        ("fig3b", "shared_trips_pct", "oracle", 2, "max-trips"),
        ("fig3b", "shared_trips_pct", "dispatch", 2, "min-time"),
        ("fig3d", "saved_time_pct", "online", 3, "min-time"),
        ("fig3d", "upper_bound_pct", "online", 3, "min-time"),
        ("fig3e", "saved_trips_pct", "online", 2, "max-trips"),
        ("fig3e", "upper_bound_pct", "online", 3, "max-trips"),
    ],
)
def test_curves_and_their_csv_files_hold_the_numbers_of_the_table(study, name, column, model, k, objective):
    figures, sharing = study
    rows = sharing.filter(model=model, k=k, objective=objective).select("delay_s", column)
    assert has_line(figures[name], *rows) and has_line(figures["fig3"], *rows)
    assert (
        figures[name]
        .table.filter(model=model, k=k, objective=objective)
        .select(rows.columns)
        .drop_nulls()
        .equals(rows)
    )


def test_the_band_of_few_days_spans_their_range(study):
    figures, sharing = study
    band = figures["fig3d"].figure.axes[0].collections[0].get_paths()[0].vertices
    rows = sharing.filter(model="oracle", objective="min-time")
    # The table has the 10th and 90th percentiles of the two days, which lie a tenth inside their range.
    low, high = rows["saved_time_pct_low"], rows["saved_time_pct_high"]
    expected = sorted([*(low - (high - low) / 8), *(high + (high - low) / 8)])
    assert sorted(set(band[:, 1])) == pytest.approx(expected, abs=0.001)
    assert "the range of the 2 days" in figures["fig3d"].caption and "Bands" not in figures["figS3"].caption


def test_published_points_are_drawn_with_their_caveat(study):
    points = compare_points(study[1]).filter(source="Fig. 3E", k=3)
    assert has_line(study[0]["fig3e"], points["delay_s"], points["published"])
    assert all(ADJUSTED in study[0][f"fig3{letter}"].caption for letter in "bcde")


@pytest.mark.parametrize(
    ("count", "also_left_out"),
    [(1, set()), (0, {"fig2a", "fig2b", "fig2", "fig3", *(f"fig3{x}" for x in "bcde")})],
)
def test_a_bare_study_gives_reasons_for_what_it_cannot_draw(tmp_path, count, also_left_out):
    settings = SharingSettings(oracle={"delays_s": [0]}, online={"delays_s": []}, windows={"windows_s": []})
    figures, _ = draw_study(tmp_path, [random_trips(TIMES, count)], settings, ERRORS.clear(), compare=False)
    left_out = {name for name, drawn in figures.items() if isinstance(drawn, LeftOut)}
    assert left_out == {*(f"fig1{x}" for x in "abcdef"), "fig3a", "figS1", "figS3", "tableS1"} | also_left_out
    assert "vehicle IDs" in figures["figS1"].reason
    if count:
        assert (
            "no fit (not determined)" in figures["fig3c"].caption
            and "Single trips" in figures["fig3c"].caption
        )
        assert_nothing_is_clipped(figures["fig3"])


def test_a_long_city_is_turned_upright_with_its_distances_kept():
    across = pl.DataFrame(
        {"source_lat": 0.0, "source_lon": [179.99, 180], "target_lat": 0.0, "target_lon": [180.0, -179.99]}
    )
    width_km, height_km = np.ptp(StreetMap.of(across).pieces.reshape(-1, 2), axis=0)
    assert (width_km, height_km) == pytest.approx((0, 2.224), abs=0.001)


def test_a_street_is_drawn_through_its_bends():
    ends = {"source_lat": 0.0, "source_lon": 0.0, "target_lat": 0.01, "target_lon": 0.0}
    shapes = {"shape_lat": [[0, 0.01], [0, 0.005, 0.01]], "shape_lon": [[0.0, 0.0], [0.0, 0.001, 0.0]]}
    bent, straight = StreetMap.of(pl.DataFrame(ends | shapes, strict=False)).lines(np.array([1, 0]))
    assert (np.ptp(bent[:, 0]), np.ptp(straight[:, 0])) == pytest.approx((0.111, 0), abs=0.001)
