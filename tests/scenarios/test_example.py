"""The example in config/, as a study and in memory, with districts and a selection added."""

import json

import polars as pl
import pytest
import yaml
from polars.testing import assert_frame_equal

import shareability
from shareability.config import merge, read_config_file
from shareability.demo.generating import generate_demo
from shareability.demo.settings import DemoSettings
from shareability.study.bundle import ROOT
from tests.commands import shareability_command

pytestmark = [pytest.mark.xdist_group("scenarios"), pytest.mark.filterwarnings("ignore")]
EXAMPLE = read_config_file(ROOT / "config/scenarios.yaml")


def box(name, south, north):
    ring = [[-180, south], [180, south], [180, north], [-180, north], [-180, south]]
    return {
        "type": "Feature",
        "properties": {"WARD": name},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenarios")
    generate_demo(folder / "data", DemoSettings(**EXAMPLE["demo"]))
    lat = pl.Series(shareability.read_streets(folder / "data/city.osm").lat)
    low, high = lat.quantile(0.3) + 1e-7, lat.quantile(0.8) + 1e-7
    wards = [box("South $1", -80, low), box("Middle", low, high)]
    (folder / "wards.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": wards}))
    return folder


@pytest.fixture(scope="module")
def study(folder):
    more = "--set", "districts.shapes=wards.geojson", "--set", "figures.dpi=60"
    done = shareability_command(
        "run", "--configfile", "config/scenarios.yaml", "--cores", 1, *more, cwd=folder
    )
    assert done.returncode == 0, done.stderr
    return shareability.open_study(folder / "results/scenarios")


def test_the_first_scenario_is_the_study_itself(study):
    first = dict(
        study.table("scenarios").filter(scenario="everyone, headline.delay_s=300")["measure", "value"].rows()
    )
    headline = study.table("sharing").filter(model="online", objective="min-time").row(0, named=True)
    for measure in ("saved_time_pct", "shared_trips_pct", "saved_trips_pct"):
        assert first[measure] == pytest.approx(headline[measure], abs=1e-3)
    km, co2 = study.table("traffic")["saved"]
    assert (first["saved_km_per_day"], first["saved_co2_kg_per_day"]) == pytest.approx((km, co2), abs=0.06)
    delay_s = study.table("passengers").filter(measure="arrival_delay")["mean_s"].item()
    assert first["mean_delay_s"] == pytest.approx(delay_s, abs=0.06)


def test_a_run_equals_its_config_alone(study):
    runs = study.table("scenario_runs").filter(scenario="cautious, headline.delay_s=120")
    alone = shareability.sweep_delays(
        study.trips(), study.streets(), delays_s=120, window_s=60, willing_share=0.5
    )
    counts = "day", "trips", "shared_trips", "solo_s", "saved_s"
    assert runs.select(counts).rows() == alone.tables["sharing_by_day"].select(counts).rows()


def test_the_changes_have_intervals_and_the_signs_that_they_must(study):
    saved = study.table("scenarios").filter(measure="saved_time_pct")
    assert set(saved["interval_over"]) == {"days"}
    assert (saved["change_high"][1:] < 0).all() and saved["change"][0] == 0
    changes = dict(study.table("sensitivity").filter(measure="saved_time_pct")["scenario", "change"].rows())
    assert changes["Travel times 15% longer"] < 0 < changes["Travel times 15% shorter"]
    assert changes["50% of riders willing"] == saved["change"][2] < changes["Stops of 30 s"] < 0
    page = (study.folder / "report.html").read_text(encoding="utf-8")
    assert all(f'<section id="{name}"' in page for name in ("scenarios", "sensitivity", "districts"))
    assert not [name for name in study.figure_names if name.startswith("fig")]


def test_python_gives_the_same_table_and_a_plot(study):
    compared = shareability.compare_scenarios(merge(EXAMPLE, {"scenarios": {"sensitivity": False}}))
    for name, table in compared.tables.items():
        assert_frame_equal(table, study.table(name), check_dtypes=False)
    assert len(compared.plot().axes) >= 4 and "cautious" in repr(compared)


def test_the_districts_add_up_to_the_city(study, folder):
    districts = study.table("districts")
    assert districts["district"].to_list() == ["South $1", "Middle", "Outside the districts"]
    headline = study.table("sharing").filter(model="online", objective="min-time")
    assert districts.select("trips", "shared_trips").sum().row(0) == headline.select(
        "trips", "shared_trips"
    ).row(0)
    km = study.table("traffic").select("alone", "pooled").row(0)
    assert districts.select("km_alone", "km_pooled").sum().row(0) == pytest.approx(km, abs=0.1)
    trips, streets = study.trips(), study.streets()
    rides = shareability.choose_rides(shareability.link_trips(trips, streets, delay_s=300, window_s=60))
    in_python = rides.districts(folder / "wards.geojson").table
    southern = (streets.lat[trips["origin"]] <= pl.Series(streets.lat).quantile(0.3)).sum()
    assert in_python["trips"][0] == districts["trips"][0] == southern
    with pytest.raises(shareability.InputError, match=r"no property 'NAME'.*WARD"):
        rides.districts(folder / "wards.geojson", name_field="NAME")


def test_a_scenario_with_other_demand_and_a_new_seed_compute_only_what_is_new(study, folder):
    scenarios = {"named": {"all": {}, "peak": {"trips.select.hours": [8], "trips.scale": 2}}}
    keys = EXAMPLE | {
        "name": "demand",
        "scenarios": scenarios,
        "fleet": {"enabled": False},
        "traffic": {"enabled": False},
    }
    keys |= {
        "streets": {"source": "results/scenarios/network"},
        "trips": {"files": "data/trips.csv", "time_zone": "UTC"},
    }
    records, results = [], folder / "results/demand"
    for seeds in ([0], [0, 1]):
        (folder / "demand.yaml").write_text(yaml.safe_dump(merge(keys, {"scenarios": {"seeds": seeds}})))
        done = shareability_command(
            "run",
            "--configfile",
            "demand.yaml",
            "--cores",
            1,
            "results/demand/tables/scenarios.csv",
            cwd=folder,
        )
        assert done.returncode == 0, done.stderr
        records.append(
            {
                path: path.stat().st_mtime_ns
                for path in results.rglob("records/**/*.json")
                if "pool" not in path.name
            }
        )
    assert records[0].items() < records[1].items()
    assert [path.stem for path in records[1]].count("read_trips") == 1
    runs = pl.read_csv(results / "tables/scenario_runs.csv").filter(scenario="peak")
    assert runs["trips"].sum() == 2 * 2 * (study.trips()["start"].dt.hour() == 8).sum()
