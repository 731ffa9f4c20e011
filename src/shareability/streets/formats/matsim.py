"""MATSim's `network.xml`. Every link is one-way, in metres and metres a second, and for cars by default.

Specification: `network_v2.dtd` in https://github.com/matsim-org/matsim-libs.
"""

import re

import polars as pl

from shareability.errors import InputError
from shareability.files.unpacking import open_members
from shareability.files.xml import root_name, walk_xml
from shareability.streets.network import StreetGraph
from shareability.streets.reading import Reading
from shareability.streets.source import MapSource
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet

_COLUMNS = {"node": ("id", "x", "y"), "link": ("from", "to", "length", "freespeed", "modes")}
# The names that MATSim has of its own for coordinate systems. "Atlantis", its default, means none.
_SYSTEMS = {
    "WGS84": "EPSG:4326",
    "GK4": "EPSG:31468",
    "DHDN_GK4": "EPSG:31468",
    "CH1903_LV03": "EPSG:21781",
    "CH1903_LV03_Plus": "EPSG:2056",
    "WGS84_SVY21": "EPSG:3414",
}


def recognises(source: MapSource) -> bool:
    return root_name(source.head) == "network"


def read(source: MapSource, reading: Reading) -> StreetGraph:
    document = _Document()
    for member in open_members(source.path):
        walk_xml(member.stream, str(source.path), document.on_element, document.on_text)
    sheets = []
    for tag, columns in _COLUMNS.items():
        if not document.rows[tag]:
            raise InputError(f"{source.path}: has no <{tag}>. Give the network file of a MATSim scenario.")
        cells = pl.DataFrame(document.rows[tag], schema=dict.fromkeys(columns, pl.String), orient="row")
        sheets.append(Sheet(cells, f"{source.path} (<{tag}s>)"))
    if document.has_turn_restrictions:
        reading.note("unused-column", "turn restrictions were not used, so some routes are a little short.")
    nodes, links = sheets
    conventions = Conventions(crs=_system(document.crs.strip()), usual_length_unit="m", speed_unit="m/s")
    return assemble(nodes, links, conventions, reading)


class _Document:
    def __init__(self) -> None:
        self.rows: dict[str, list[tuple[str | None, ...]]] = {tag: [] for tag in _COLUMNS}
        self.crs = ""
        self.has_turn_restrictions = False
        self._is_in_crs = False

    def on_element(self, tag: str, attributes: dict[str, str]) -> None:
        name = attributes.get("name")
        self._is_in_crs = name == "coordinateReferenceSystem"
        self.has_turn_restrictions |= name == "disallowedNextLinks"
        if tag in _COLUMNS:
            # An empty list allows no mode, where an empty cell of a table would allow all.
            attributes["modes"] = attributes.get("modes", "car").strip() or "nothing"
            self.rows[tag].append(tuple(map(attributes.get, _COLUMNS[tag])))

    def on_text(self, text: str) -> None:
        if self._is_in_crs:
            self.crs += text


def _system(name: str) -> str | None:
    if zone := re.fullmatch(r"WGS84_UTM(\d\d?)([NS])", name):
        return f"EPSG:{(32600 if zone[2] == 'N' else 32700) + int(zone[1])}"
    return _SYSTEMS.get(name, name or None)
