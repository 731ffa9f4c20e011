"""Where do the busiest day's shared rides go? A few are drawn in the report, and more are exported."""

import json
from dataclasses import dataclass

import polars as pl

from shareability.analysis.examples.shared_rides import trace_rides
from shareability.config import Config
from shareability.pipeline.labels import data_marks, map_credit
from shareability.pipeline.question import Answer, AnsweredDays, Cost, Day, Question, pass_on
from shareability.sharing.lines import ride_features


@dataclass(frozen=True)
class RideExport:
    """How many rides to export, and the words that must travel with them."""

    at_most: int
    attribution: str


def _trace(day: Day, _: None) -> Answer:
    headline = day.headline
    return Answer({"rides": trace_rides(headline.rides, day.trips, day.times, headline.rules, seed=day.seed)})


def _export_settings(config: Config) -> RideExport:
    remarks = filter(None, [*data_marks(config), map_credit(config)])
    return RideExport(config.traffic.exported_rides, ". ".join(remarks))


def _route(day: Day, export: RideExport) -> Answer:
    headline = day.headline
    features = ride_features(
        headline.rides, day.trips, day.times, headline.rules, at_most=export.at_most, seed=day.seed
    )
    return Answer({"features": pl.DataFrame({"json": map(json.dumps, features)}, {"json": pl.String})})


def _write_geojson(days: AnsweredDays, export: RideExport) -> Answer:
    features = [json.loads(feature) for feature in days.only("features")["json"]]
    collection = {"type": "FeatureCollection", "attribution": export.attribution, "features": features}
    return Answer(
        {}, texts={"rides": json.dumps(collection, ensure_ascii=False, separators=(",", ":")) + "\n"}
    )


SHARED_RIDES = Question[None](
    name="shared_rides",
    settings=lambda _: None,
    days="busiest",
    uses_headline=True,
    answer_day=_trace,
    day_tables=("rides",),
    cost=lambda _: Cost(labels=1),
    pool_days=pass_on("rides"),
    files={"rides": "examples/rides.parquet"},
)

RIDE_EXPORT = Question[RideExport](
    name="ride_export",
    settings=_export_settings,
    is_wanted=lambda config: config.traffic.enabled,
    days="busiest",
    uses_headline=True,
    answer_day=_route,
    day_tables=("features",),
    cost=lambda _: Cost(labels=1),
    pool_days=_write_geojson,
    files={"rides": "rides.geojson"},
)
