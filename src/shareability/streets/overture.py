"""Translate the road segments of Overture Maps into lines with OpenStreetMap's tags.

Specification: https://docs.overturemaps.org/schema/reference/transportation/segment. A segment's rules may
hold for only a part of it, so it is cut wherever a rule that matters to a taxi starts or ends.
"""

import json
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl
import shapely

from shareability.errors import InputError
from shareability.files.shapes import Layer

TRANSLATED_FIELDS = ("subtype", "class", "access_restrictions", "road_flags", "names")
_TAXI_MODES = {"vehicle", "motor_vehicle", "car"}
_TAXI_PURPOSES = {"at_destination", "as_customer"}
_CLOSING_FLAGS = {"is_under_construction": "construction", "is_abandoned": "abandoned"}
_ONE_WAY = {(True, True): "no", (True, False): "yes", (False, True): "-1"}
Rule = dict[str, Any]


def is_overture(layer: Layer) -> bool:
    """Whether a layer has the fields of Overture's segments."""
    columns = set(layer.fields.columns)
    return "class" in columns and bool(columns & {"connectors", "access_restrictions"})


def translate(layer: Layer, name: str) -> Layer:
    """Return the segments with the added fields `highway`, `oneway`, `access` and `name`."""
    fields = layer.fields.select(pl.col(each) for each in TRANSLATED_FIELDS if each in layer.fields.columns)
    rows, lines, tags = [], [], []
    for row, (line, cells) in enumerate(zip(layer.geometries, fields.iter_rows(named=True), strict=True)):
        # Connectors are points. They also are vertices of the segments, which is all that is needed of them.
        if line is not None and line.geom_type == "Point":
            continue
        try:
            parts = _translate_segment(line, cells)
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise InputError(
                f"{name}: feature {row + 1} has rules that are not as Overture writes them ({error!r}). "
                "Export the segments as GeoParquet or GeoJSON."
            ) from error
        for part, part_tags in parts:
            rows.append(row)
            lines.append(part)
            tags.append(part_tags)
    added = pl.DataFrame(
        tags, dict.fromkeys(("highway", "oneway", "access", "name"), pl.String), orient="row"
    )
    return layer._replace(geometries=np.array(lines, object), fields=layer.fields[rows].with_columns(added))


def _translate_segment(line: Any, cells: dict[str, str | None]) -> list[tuple[Any, tuple[str | None, ...]]]:
    restrictions = [rule for rule in _parse(cells, "access_restrictions") or () if _applies_to_taxis(rule)]
    flags = [
        rule for rule in _parse(cells, "road_flags") or () if _CLOSING_FLAGS.keys() & set(rule["values"])
    ]
    name = (_parse(cells, "names") or {}).get("primary")
    road_class = {"rail": "railway", "water": "waterway"}.get(cells.get("subtype") or "", cells["class"])
    bounds = sorted({0, 1}.union(*(rule.get("between") or () for rule in restrictions + flags)))
    parts: list[tuple[Any, tuple[str | None, ...]]] = []
    for start, end in pairwise(bounds):
        middle = (start + end) / 2
        closed_as = [_CLOSING_FLAGS.get(flag) for rule in _at(flags, middle) for flag in rule["values"]]
        oneway, access = _one_way_and_access(_at(restrictions, middle))
        part = line if len(bounds) == 2 or line is None else _cut(line, start, end)
        parts.append((part, (next(filter(None, closed_as), road_class), oneway, access, name)))
    return parts


def _parse(cells: dict[str, str | None], field: str) -> Any:
    return json.loads(cells.get(field) or "null")


def _applies_to_taxis(rule: Rule) -> bool:
    """Rules for some hours or for large vehicles are left out, as OSM's conditional tags are."""
    when = rule.get("when") or {}
    is_for_taxis = not when.get("mode") or bool(_TAXI_MODES & set(when["mode"]))
    return is_for_taxis and not when.get("during") and not when.get("vehicle")


def _at(rules: list[Rule], position: float) -> list[Rule]:
    return [
        rule
        for rule in rules
        if not rule.get("between") or rule["between"][0] <= position <= rule["between"][1]
    ]


def _one_way_and_access(rules: list[Rule]) -> tuple[str, str | None]:
    """Apply the rules in their order, in which a later one overrides an earlier one."""
    access, is_open = None, {"forward": True, "backward": True}
    for rule in rules:
        when, kind = rule.get("when") or {}, rule["access_type"]
        is_for_some = when.get("using") or when.get("recognized")
        if when.get("heading"):
            if not is_for_some:
                is_open[when["heading"]] = kind != "denied"
        elif not is_for_some:
            access = {"denied": "no", "allowed": "yes"}.get(kind, kind)
        elif kind != "denied":
            # A road that is allowed for some purposes or people is closed to the others.
            access = "destination" if _TAXI_PURPOSES & set(when.get("using") or ()) else "private"
    if not any(is_open.values()):
        return "no", "no"
    return _ONE_WAY[is_open["forward"], is_open["backward"]], access


def _cut(line: Any, start: float, end: float) -> Any:
    """Return the part of a line between two shares of its length on the ground."""
    points = shapely.get_coordinates(line)
    steps = np.diff(points, axis=0)
    if abs(points[0, 1]) <= 90:
        steps[:, 0] *= np.cos(np.radians(points[0, 1]))
    along = np.append(0, np.hypot(*steps.T).cumsum())
    along /= along[-1]
    shares = [start, *along[(along > start) & (along < end)], end]
    return shapely.linestrings(np.interp(shares, along, points[:, 0]), np.interp(shares, along, points[:, 1]))
