"""The questions of planning, from a day's trips to their figures and words, on days at the edge."""

import importlib
import json
from datetime import datetime
from pkgutil import resolve_name

import polars as pl

from shareability.config import Config
from shareability.figures.saving import FigureFolder
from shareability.figures.style import styled
from shareability.files.writing import write_csv, write_parquet, write_text
from shareability.pipeline.asking import ask
from shareability.pipeline.matching import match_headline
from shareability.pipeline.preparation import list_days_of
from shareability.pipeline.question import Day
from shareability.questions import question_named
from shareability.questions.scaling import LawTest
from shareability.questions.shared_rides import RIDE_EXPORT, RideExport
from shareability.results import Results
from shareability.sharing.rules import SharingRules
from shareability.travel.matrices import TravelTimes
from tests.analysis.towns import grid_town, random_trips, trips_from


def run_planning(folder, town, trips_by_day, headline, law):
    """Answer the questions under `headline` and each of `law`, then write all tables and figures."""
    config, times = Config(), TravelTimes(town)
    days = [
        Day(date, trips, times, headline_rides=match_headline(trips, times, headline, seed=0, threads=1)[0])
        for date, trips in trips_by_day.items()
    ]
    calendar, _ = list_days_of(pl.concat(trips_by_day.values()))
    for name in ("data", "fleet", "traffic", "passengers", "scaling"):
        question = question_named(name)
        settings = LawTest(tuple(law)) if name == "scaling" else question.settings(config)
        tables = ask(question, settings, days, calendar).tables
        for table in question.tables:
            write_csv(tables[table], folder / f"tables/{table}.csv")
        for table, path in question.files.items():
            write_parquet(tables[table], folder / path)
        if name != "data":
            with styled():
                for figure in importlib.import_module(f"shareability.figures.{name}").draw(
                    Results(folder, config)
                ):
                    FigureFolder(folder / "figures", dpi=30).save(figure)
    export = RideExport(at_most=50, attribution="Made up")
    answered = ask(RIDE_EXPORT, export, days, calendar).days
    write_text(RIDE_EXPORT.pool_days(answered, export).texts["rides"], folder / "rides.geojson")


def left_out(folder):
    captions = [json.loads(path.read_text()) for path in (folder / "figures").glob("*.json")]
    assert len(captions) == 5
    return {caption["name"] for caption in captions if caption["reason"]}


def said(folder, part):
    words = resolve_name(question_named(part).section.words)
    return " ".join(words(Results(folder, Config())).sentences)


def test_a_study_with_a_busy_day_and_a_single_trip(day, tmp_path):
    days = {
        "2024-03-08": day.trips,
        "2024-03-10": trips_from([(0, 0, 1)], since=datetime(2024, 3, 10)),
    }
    run_planning(tmp_path, day.town, days, day.rules, [SharingRules(delay_s=0), SharingRules(delay_s=60)])
    assert left_out(tmp_path) == set()
    whole_pct = 100 * 2 * len(day.rides) / 200
    assert f"here would mean {whole_pct / 2:.0f}% fewer" in said(tmp_path, "fleet")
    assert "later than they would alone" in said(tmp_path, "passengers")
    assert "Oracle" in said(tmp_path, "scaling")
    by_day = pl.read_csv(tmp_path / "tables/fleet_by_day.csv").filter(pooled=True)
    assert by_day["cabs"].to_list()[1:] == [1]
    assert by_day["partial"].to_list() == [False, True]
    fleet = pl.read_csv(tmp_path / "tables/fleet.csv").row(1, named=True)
    assert fleet["cabs"] == fleet["cabs_worst_day"] == by_day["cabs"][0]
    km = pl.read_csv(tmp_path / "tables/traffic_by_day.csv")["km_alone"][0]
    assert pl.read_csv(tmp_path / "tables/traffic.csv")["alone"].to_list() == [
        round(km, 1),
        round(km * 0.249, 1),
    ]
    assert set(pl.read_csv(tmp_path / "tables/scaling.csv")["day"]) == {"2024-03-08"}
    exported = json.loads((tmp_path / "rides.geojson").read_text())
    assert (exported["attribution"], len(exported["features"])) == ("Made up", min(50, len(day.rides)))


def test_a_study_in_which_nobody_shares(tmp_path):
    town, rules = grid_town(0), SharingRules(delay_s=0, window_s=60, willing_share=0, seats=4)
    run_planning(tmp_path, town, {"2024-03-08": random_trips(0, town, 5)}, rules, [rules])
    assert left_out(tmp_path) == {"traffic", "passengers", "places"}
    assert "No trips are shared" in said(tmp_path, "passengers")
    assert "no window" in said(tmp_path, "scaling")
    assert "0 km a day less" in said(tmp_path, "traffic")


def test_an_oracle_study_of_one_shared_ride(tmp_path):
    rules = SharingRules(delay_s=60)
    run_planning(tmp_path, grid_town(0), {"2024-03-08": trips_from([(0, 0, 4)] * 2)}, rules, [rules])
    assert left_out(tmp_path) == {"places", "scaling"}
    assert "1 cab with pooling, in place of 2 without it: 50% fewer" in said(tmp_path, "fleet")
    assert "less with riders, or 50% of" in said(tmp_path, "traffic")
    assert "enough trips" in said(tmp_path, "scaling")
