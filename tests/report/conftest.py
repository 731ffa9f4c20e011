import polars as pl
import pytest

from shareability.figures.districts import draw as draw_districts
from shareability.figures.saving import FigureFolder
from shareability.figures.style import styled
from shareability.files.writing import write_csv, write_json, write_parquet
from shareability.report.page import render_report
from tests.finished import changed
from tests.report.markup import MARKUP


def with_names_and_a_bend(streets):
    """Avenues run north and streets run east. Each segment of the first avenue bends 40 m west."""
    is_avenue = (pl.col("source_lon") - pl.col("target_lon")).abs() < 1e-5
    avenue = pl.format("Avenue {}", pl.col("source_lon").round(4).rank("dense"))
    street = pl.format("Street {}", pl.col("source_lat").round(4).rank("dense"))
    bend = pl.when(is_avenue, pl.col("source_lon") == pl.col("source_lon").min()).then(0.00042).otherwise(0)
    middle = {axis: pl.mean_horizontal(f"source_{axis}", f"target_{axis}") for axis in ("lat", "lon")}
    return streets.with_columns(
        name=pl.when(is_avenue).then(avenue).otherwise(street),
        shape_lat=pl.concat_list("source_lat", middle["lat"], "target_lat"),
        shape_lon=pl.concat_list("source_lon", middle["lon"] - bend, "target_lon"),
    )


def two_districts(streets):
    (south, *_, north), (west, *_, east) = sorted(streets["source_lat"]), sorted(streets["source_lon"])
    middle = (south + north) / 2
    rings = pl.DataFrame(
        {
            "district": ["Southside", "Northside"],
            "lat": [[low, low, high, high, low] for low, high in ((south, middle), (middle, north))],
            "lon": [[west, east, east, west, west]] * 2,
        }
    )
    numbers = {"trips": [1200, 900], "shared_trips_pct": [12.0, 31.0], "mean_delay_s": [100.0, 80.0]}
    numbers |= {"km_alone": [500.0, 400.0], "km_pooled": [450.0, 404.0], "km_change_pct": [-10.0, 1.0]}
    return rings, pl.DataFrame({"district": ["Northside", "Southside"], **numbers})


@pytest.fixture(scope="session")
def study(finished, tmp_path_factory):
    """The finished study with known names and districts, and with markup wherever a user's words end up."""
    results = changed(
        finished,
        tmp_path_factory.mktemp("marked-up"),
        {"streets": {"source": MARKUP}, "districts": {"shapes": "wards.gpkg"}},
        checks=lambda table: table.with_columns(message=pl.lit(MARKUP), level=pl.lit("warning")).head(1),
        trip_cleaning=lambda table: table.with_columns(step=pl.lit(MARKUP)),
    )
    folder, streets = results.folder, results.example("streets")
    write_json(results.notes("figures/fleet.json") | {"caption": MARKUP}, folder / "figures/fleet.json")
    write_parquet(with_names_and_a_bend(streets), folder / "examples/streets.parquet")
    rings, districts = two_districts(streets)
    write_parquet(rings, folder / "examples/districts.parquet")
    write_csv(districts, folder / "tables/districts.csv")
    with styled():
        FigureFolder(folder / "figures", dpi=40).save(next(draw_districts(results)))
    return results


@pytest.fixture(scope="session")
def mailed_report(study, tmp_path_factory):
    """The report in a folder of its own, as if it had been mailed."""
    path = tmp_path_factory.mktemp("alone") / "report.html"
    path.write_text(render_report(study, map_credit=MARKUP), encoding="utf-8")
    return path
