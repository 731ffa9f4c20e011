"""Describe how files were read: column by column for people, and as config that states the same reading."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import yaml

from shareability.checks import Check
from shareability.files.finding import name_files
from shareability.trips.read.detect.time_columns import kind_of_column
from shareability.trips.read.layout import DURATIONS, example_cell, find_column, name_column
from shareability.trips.read.scan import ScannedFormat
from shareability.trips.read.summary import FileFormat, TripColumn
from shareability.trips.read.times import UNIT_NAMES
from shareability.trips.settings import DEMAND_KEYS, TripSettings

_UNITS = {
    "duration_s": "seconds",
    "duration_min": "minutes",
    "wait_s": "seconds",
    "count": "trips",
    "passengers": "people",
    "fare": "the file's currency",
}
_KINDS_OF_TIME = {
    "moment": "date and time",
    "unix": "Unix time",
    "serial": "days of a spreadsheet",
    "date": "date",
    "clock": "time of day",
    "fraction": "fraction of a day",
}


def describe_format(scanned: ScannedFormat, settings: TripSettings, settled: Mapping[str, Any]) -> FileFormat:
    """Describe one format. `settled` has the keys of `trips` that the reader worked out while parsing."""
    table, layout = scanned.table, scanned.layout
    columns = {layout.shown_as(role): name_column(table, at) for role, at in layout.positions.items()}
    if layout.is_trace:
        columns.setdefault("vehicle", "the file's name")
    config = _as_config(scanned, settings, settled)
    return FileFormat(
        files=name_files(scanned.files),
        description=scanned.description,
        layout=layout.publisher.name,
        columns=columns,
        reading=[_describe_column(scanned, at, config) for at in range(table.width)],
        config=config,
    )


def common_config(formats: Sequence[FileFormat]) -> dict[str, Any]:
    """Return the keys of `trips` that state the reading of all formats.

    One config cannot state different columns for different files. In that case the columns are left out, and
    will be detected again.
    """
    first, *others = (each.config for each in formats)
    common = {key: value for key, value in first.items() if all(other.get(key) == value for other in others)}
    differing = {key for config in (first, *others) for key in config} - set(common)
    if differing - {"header", "separator", "encoding"}:
        common.pop("detect", None)
    return common


def as_yaml(config: Mapping[str, Any], checks: Iterable[Check]) -> str:
    """Write a stated reading as a config file, with the warnings about it as comments."""
    remarks = ["This config states how the files were read. Correct it where it is wrong."]
    if config["trips"].get("detect", True):
        remarks.append("The trip files differ in their columns, so some choices are still detected.")
    remarks += [str(check) for check in checks if check.level == "warning"]
    comments = [
        textwrap.fill(remark, 110, initial_indent="# ", subsequent_indent="#   ") for remark in remarks
    ]
    return "\n".join([*comments, yaml.safe_dump(dict(config), sort_keys=False, allow_unicode=True)])


def _describe_column(scanned: ScannedFormat, at: int, config: Mapping[str, Any]) -> TripColumn:
    table, layout = scanned.table, scanned.layout
    name = scanned.names_in_file[at] if scanned.names_in_file else ""
    role = next((role for role, position in layout.positions.items() if position == at), None)
    uses = [layout.shown_as(role).partition(" ")[0]] if role else []
    for fleet, positions in layout.by_fleet.items():
        uses += [f"{own} of {fleet}" for own, position in positions.items() if position == at]
    if at in layout.filters.values():
        uses.append("keep or drop")
    if name and table.names and not table.names[at]:
        uses.append("part of a time")
    return TripColumn(
        position=at + 1,
        name=name,
        role=", ".join(uses) or None,
        unit=_unit(scanned, role, config) if role else None,
        example=example_cell(table, at),
    )


def _unit(scanned: ScannedFormat, role: str, config: Mapping[str, Any]) -> str | None:
    layout = scanned.layout
    if role.endswith(("_time", "_date")):
        kind = layout.timing.kinds.get(role) or kind_of_column(scanned.table, layout.positions[role])
        if kind != "seconds":
            return _KINDS_OF_TIME.get(kind or "")
        return (
            "number of the day"
            if role.endswith("_date")
            else f"{UNIT_NAMES[layout.timing.unit or 's']} from midnight"
        )
    if role.endswith(("_lat", "_lon", "_point", "route")):
        if scale := config.get("coordinate_scale"):
            return f"degrees times {scale:,}"
        system = layout.crs or config.get("crs")
        return "degrees" if system in (None, "EPSG:4326", "OGC:CRS84") else str(system)[:40]
    return _UNITS.get(role)


def _as_config(scanned: ScannedFormat, settings: TripSettings, settled: Mapping[str, Any]) -> dict[str, Any]:
    layout, timing = scanned.layout, scanned.layout.timing
    config: dict[str, Any] = {"detect": False, "layout": layout.publisher.key, **scanned.table.options()}
    config["columns"] = _columns_as_config(scanned, settings)
    if kind := next(
        (kind for role, kind in timing.kinds.items() if role.endswith("_time") and kind != "clock"), None
    ):
        config["time_unit"] = (timing.unit or "s") if kind == "seconds" else "day"
    if "dropoff_time" in layout.positions and layout.positions.keys() & DURATIONS:
        config["prefer_duration"] = timing.by_duration
    if "pickup_zone" in layout.positions and layout.positions.keys() & {
        "pickup_lat",
        "pickup_point",
        "route",
    }:
        config["prefer_zones"] = layout.prefers_zones
    not_of_reading = {"files", "columns", "detect", "snap_radius_m", "min_duration_s", *DEMAND_KEYS}
    stated = settings.model_dump(mode="json", exclude=not_of_reading, exclude_defaults=True)
    return {key: value for key, value in (config | dict(settled) | stated).items() if value is not None}


def _columns_as_config(scanned: ScannedFormat, settings: TripSettings) -> dict[str, Any]:
    table, layout = scanned.table, scanned.layout
    # A stated column would hold for every fleet, so those that differ are left to the known layout.
    differing = {role for positions in layout.by_fleet.values() for role in positions}
    by_role: dict[str, list[str | int]] = {}
    for role, at in layout.positions.items():
        if role not in differing:
            name = table.names[at] if table.names else ""
            column = name if name and find_column(table, name) == at else at + 1
            by_role.setdefault(layout.shown_as(role).partition(" ")[0], []).append(column)
    columns: dict[str, Any] = {role: found if len(found) > 1 else found[0] for role, found in by_role.items()}
    if settings.columns.ignore:
        columns["ignore"] = list(settings.columns.ignore)
    return columns
