"""The layers of the zoomable map, as `assets/layers.js` takes them. Places are in whole metres."""

from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl

from shareability.analysis.examples.live_fleet import LENGTH_S, MOST_CABS
from shareability.common.wording import count, mean_duration
from shareability.figures.captions import FEWEST_CABS, FEWEST_TRIPS
from shareability.geo.distances import LocalPlane
from shareability.results import Results

Layer = dict[str, Any]


def map_layers(results: Results) -> dict[str, Layer]:
    """The intersections and streets, and each layer that the study has something to show on."""
    config, segments = results.config, results.example("streets")
    nodes = pl.concat(
        segments.select(id=end, lat=f"{end}_lat", lon=f"{end}_lon") for end in ("source", "target")
    ).unique("id", keep="first", maintain_order=True)
    plane = LocalPlane.around(nodes["lat"].to_numpy(), nodes["lon"].to_numpy())

    def position(column: str) -> pl.Expr:
        return pl.col(column).replace_strict(nodes["id"], range(len(nodes)), return_dtype=pl.Int64)

    # A street's two directions lie on one line, so the map adds them up.
    ends = position("source"), position("target")
    lines = segments.select(a=pl.min_horizontal(ends), b=pl.max_horizontal(ends))
    layers = {"nodes": _metres(plane, nodes), "streets": _columns(lines.unique(maintain_order=True))}
    if config.traffic.enabled:
        layers["traffic"] = _traffic(lines, results.table("traffic_by_street"))
    if config.passengers.enabled:
        layers["places"] = _places(plane, results.table("sharing_by_place"))
    layers["rides"] = _rides(results.example("rides"), position)
    if config.service.enabled:
        layers["replay"] = _replay(results.example("live_fleet").with_columns(position("node")))
    return {name: layer for name, layer in layers.items() if layer}


def _metres(plane: LocalPlane, places: pl.DataFrame) -> Layer:
    east, north = np.rint(plane.metres(places["lat"].to_numpy(), places["lon"].to_numpy())).astype(int).T
    return {"x": east.tolist(), "y": north.tolist()}


def _columns(table: pl.DataFrame) -> Layer:
    return table.to_dict(as_series=False)


def _traffic(lines: pl.DataFrame, by_street: pl.DataFrame) -> Layer:
    cabs = lines.with_columns(alone=by_street["cabs_alone"], pooled=by_street["cabs_pooled"])
    summed = cabs.group_by("a", "b", maintain_order=True).agg(pl.col("alone", "pooled").sum().round(1))
    return _columns(summed.drop("a", "b")) | {"fewest": FEWEST_CABS}


def _places(plane: LocalPlane, squares: pl.DataFrame) -> Layer:
    if squares.is_empty():
        return {}
    numbers = squares.select("trips", shared="shared_trips_pct", delay="mean_arrival_delay_s")
    return (
        _metres(plane, squares) | _columns(numbers) | {"side": squares["side_m"][0], "fewest": FEWEST_TRIPS}
    )


def _rides(riders: pl.DataFrame, position: Callable[[str], pl.Expr]) -> Layer:
    def positions(column: str) -> list[list[int]]:
        return [route.to_frame("id").select(position("id"))["id"].to_list() for route in riders[column]]

    riders = riders.with_columns(
        pl.Series(name, positions(name), pl.List(pl.Int64)) for name in ("shared_route", "solo_route")
    )
    rides = [
        {
            "route": ride["shared_route"][0].to_list(),
            "solo": ride["solo_route"].to_list(),
            "title": f"{ride['start'][0]:%H:%M}, saves {mean_duration(ride['saving_s'][0])}",
            "saving": ride["saving_s"][0],
            "words": f"One cab drives {ride['shared_km'][0]:.1f} km in place of "
            f"{ride['solo_km'].sum():.1f} km.",
            "riders": [
                f"Rider {number} starts at {rider['start']:%H:%M:%S}, waits {rider['wait_s']} s longer and "
                f"arrives {rider['arrival_delay_s']} s later than alone."
                for number, rider in enumerate(ride.iter_rows(named=True), start=1)
            ],
        }
        for ride in riders.partition_by("ride", maintain_order=True)
    ]
    return {"rides": rides} if rides else {}


def _replay(traced: pl.DataFrame) -> Layer:
    begins, vehicles, capacity = traced.select("begins", "vehicles", "capacity").row(0)
    cabs = traced.drop_nulls("vehicle").group_by("vehicle", maintain_order=True)
    waiting = traced.filter(pl.col("vehicle").is_null())
    words = f"The busiest ten minutes of a live fleet of {count(vehicles, 'cab')} of capacity {capacity}."
    return {
        "cabs": cabs.agg("node", "riders", seconds="second").to_dicts(),
        "requests": _columns(waiting.select("node", "until", since="second")),
        "begins_s": 3600 * begins.hour + 60 * begins.minute + begins.second,
        "length_s": LENGTH_S,
        "words": words + f" The first {MOST_CABS:,} are drawn." * (vehicles > MOST_CABS),
    }
