"""The data of the report's map, as the scripts in `assets/` read it. Places are in whole metres."""

from typing import Any

import numpy as np
import polars as pl
import shapely

from shareability.analysis.examples.live_fleet import LENGTH_S, MOST_CABS
from shareability.common.wording import count, mean_duration
from shareability.figures.captions import FEWEST_CABS, FEWEST_TRIPS
from shareability.figures.district_names import places_for_names
from shareability.figures.sharing_scale import TOO_FEW_COLOUR, sharing_scale
from shareability.report.street_lines import SMALLEST_BEND_M, StreetLines
from shareability.results import Results

Layer = dict[str, Any]


def map_layers(results: Results) -> dict[str, Layer]:
    """Return the intersections, the streets, and each layer on which the study has something to show."""
    config, streets = results.config, StreetLines(results.example("streets"))
    degrees_north, degrees_east = streets.plane.degrees_per(1)
    layers: dict[str, Layer] = {
        "origin": streets.plane._asdict() | {"lat_per_m": degrees_north, "lon_per_m": degrees_east},
        "nodes": streets.nodes(),
    }
    if config.traffic.enabled:
        by_street = results.table("traffic_by_street")
        layers["streets"] = streets.lines(by_street["cabs_alone"])
        layers["traffic"] = _traffic(streets, by_street)
    else:
        layers["streets"] = streets.lines()
    if config.passengers.enabled:
        layers["places"] = _places(streets, results.table("sharing_by_place"))
    if config.districts.shapes:
        layers["districts"] = _districts(streets, results.example("districts"), results.table("districts"))
    layers["rides"] = _rides(streets, results.example("rides"))
    if config.service.enabled:
        layers["replay"] = _replay(streets, results.example("live_fleet"))
    return {name: layer for name, layer in layers.items() if layer}


def _columns(table: pl.DataFrame) -> Layer:
    return table.to_dict(as_series=False)


def _traffic(streets: StreetLines, by_street: pl.DataFrame) -> Layer:
    """Add up the cabs of the segments that lie on one line, such as a street's two directions."""
    cabs = by_street.select(line=streets.line_of_segment, alone="cabs_alone", pooled="cabs_pooled")
    summed = cabs.group_by("line").agg(pl.col("alone", "pooled").sum().round(1)).sort("line")
    return _columns(summed.drop("line")) | {"fewest": FEWEST_CABS}


def _places(streets: StreetLines, squares: pl.DataFrame) -> Layer:
    if squares.is_empty():
        return {}
    areas = squares.select("trips", "shared_trips_pct", mean_delay_s="mean_arrival_delay_s")
    centres = streets.metres(squares["lat"], squares["lon"])
    return centres | {"side": squares["side_m"][0], "areas": _coloured(areas)}


def _coloured(areas: pl.DataFrame) -> Layer:
    """Return the numbers of squares or districts, with the colour scale that their figure has too."""
    scale = sharing_scale(areas)._asdict() | {"fewest": FEWEST_TRIPS, "too_few_colour": TOO_FEW_COLOUR}
    return _columns(areas) | {"scale": scale}


def _districts(streets: StreetLines, rings: pl.DataFrame, table: pl.DataFrame) -> Layer:
    """Return each district's name, rings, place for a label, and numbers."""
    numbers = table.with_columns(pl.col("district").cast(pl.String))
    # A file of districts often reaches beyond the streets, and those districts would only crowd the map.
    rings = rings.join(
        numbers.filter(pl.col("trips") + pl.col("km_alone") > 0),
        on="district",
        how="semi",
        maintain_order="left",
    )
    if rings.is_empty():
        return {}
    in_metres = [
        streets.plane.metres(lat.to_numpy(), lon.to_numpy())
        for lat, lon in zip(rings["lat"], rings["lon"], strict=True)
    ]
    # The largest district comes first, so that one that lies within it is drawn on top.
    places = places_for_names(rings["district"], in_metres)
    rings_of: dict[str, list[object]] = {name: [] for name in places}
    for name, ring in zip(rings["district"], in_metres, strict=True):
        simplified = shapely.Polygon(ring).simplify(4 * SMALLEST_BEND_M)
        rings_of[name].append(np.rint(shapely.get_coordinates(simplified)).astype(int).tolist())
    outlines = [
        {"name": name, "rings": rings_of[name], "x": round(x), "y": round(y)}
        for name, (x, y) in places.items()
    ]
    names = pl.DataFrame({"district": list(places)})
    areas = names.join(numbers, on="district", how="left", maintain_order="left").select(
        pl.col("trips").fill_null(0), "shared_trips_pct", "mean_delay_s"
    )
    return {"outlines": outlines, "areas": _coloured(areas)}


def _rides(streets: StreetLines, riders: pl.DataFrame) -> Layer:
    if riders.is_empty():
        return {}
    riders = riders.with_columns(
        pl.col("shared_route", "solo_route").list.eval(streets.position(pl.element()))
    )
    ends = [node for route in riders["solo_route"].to_list() for node in (route[0], route[-1])]
    places = streets.describe(ends)
    return {"rides": [_ride(ride, places) for ride in riders.partition_by("ride", maintain_order=True)]}


def _ride(riders: pl.DataFrame, places: dict[int, str]) -> Layer:
    """Return one shared ride with its words. `places` names the intersections where its trips end."""
    route, saving_s = riders["shared_route"][0].to_list(), riders["saving_s"][0]
    first_stop, last_stop = places[route[0]], places[route[-1]]
    sentences = []
    for number, rider in enumerate(riders.iter_rows(named=True), start=1):
        origin, destination = places[rider["solo_route"][0]], places[rider["solo_route"][-1]]
        sentences.append(
            f"Rider {number} goes from {origin} to {destination} at {rider['start']:%H:%M}, is picked up "
            f"{_later(rider['wait_s'])} and arrives {_later(rider['arrival_delay_s'])} than alone."
        )
    return {
        "route": route,
        "solo": riders["solo_route"].to_list(),
        "title": f"{riders['start'][0]:%H:%M}, {first_stop} to {last_stop}",
        "saving": saving_s,
        "words": f"From {first_stop} to {last_stop}, one cab drives {riders['shared_km'][0]:.1f} km in place "
        f"of {riders['solo_km'].sum():.1f} km, which saves {mean_duration(saving_s)}.",
        "riders": sentences,
    }


def _later(seconds: int) -> str:
    if seconds == 0:
        return "no later"
    return f"{seconds} s later" if seconds > 0 else f"{-seconds} s earlier"


def _replay(streets: StreetLines, traced: pl.DataFrame) -> Layer:
    if traced.is_empty():
        return {}
    traced = traced.with_columns(streets.position(pl.col("node")))
    begins, vehicles, capacity = traced.select("begins", "vehicles", "capacity").row(0)
    cabs = traced.drop_nulls("vehicle").group_by("vehicle", maintain_order=True)
    waiting = traced.filter(pl.col("vehicle").is_null())
    words = f"The busiest ten minutes of a live fleet of {count(vehicles, 'cab')} of capacity {capacity}."
    if vehicles > MOST_CABS:
        words += f" The first {MOST_CABS:,} are drawn."
    return {
        "cabs": cabs.agg("node", "riders", seconds="second").to_dicts(),
        "requests": _columns(waiting.select("node", "until", since="second")),
        "begins_s": 3600 * begins.hour + 60 * begins.minute + begins.second,
        "length_s": LENGTH_S,
        "words": words,
    }
