"""MATSim's `network.xml`. Every link is one-way, in metres and metres a second, and for cars by default.

Specification: `network_v2.dtd` in https://github.com/matsim-org/matsim-libs.
"""

import polars as pl

from shareability.errors import InputError
from shareability.files.unpacking import open_members
from shareability.files.xml import root_name, walk_xml
from shareability.streets.context import MapContext
from shareability.streets.formats.graphs import to_columns
from shareability.streets.network import StreetGraph
from shareability.streets.source import MapSource
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet

_LINK_COLUMNS = {"source": "from", "target": "to", "length": "length", "speed": "freespeed", "modes": "modes"}
# MATSim's converters of OpenStreetMap keep a street's name in one of these attributes.
_NAME_ATTRIBUTES = ("osm:way:name", "name")


def recognises(source: MapSource) -> bool:
    return root_name(source.head) == "network"


def read(source: MapSource, context: MapContext) -> StreetGraph:
    document = _Document()
    for member in open_members(source.path):
        walk_xml(member.stream, str(source.path), document.on_element, document.on_text)
    sheets = []
    for tag, rows in document.rows.items():
        if not rows:
            raise InputError(f"{source.path}: has no <{tag}>. Give the network file of a MATSim scenario.")
        cells = pl.DataFrame(to_columns(rows)).select(pl.all().str.strip_chars().replace("", None))
        sheets.append(Sheet(cells, f"{source.path} (<{tag}s>)"))
    nodes, links = sheets
    if "disallowedNextLinks" in links.cells.columns:
        context.note("unused-column", "turn restrictions were not used, so some routes are a little short.")
    name = next((each for each in _NAME_ATTRIBUTES if each in links.cells.columns), "name")
    conventions = Conventions(
        "MATSim",
        crs=document.header.get("coordinateReferenceSystem", "").strip() or None,
        usual_length_unit="m",
        speed_unit="m/s",
        rows="directed",
        link_columns=_LINK_COLUMNS | {"name": name},
    )
    return assemble(nodes, links, conventions, context)


class _Document:
    """Collects the nodes and the links, each with its XML attributes and its nested `attribute` elements."""

    def __init__(self) -> None:
        self.header: dict[str, str] = {}
        self.rows: dict[str, list[dict[str, str]]] = {"node": [], "link": []}
        self._row = self.header
        self._attribute: str | None = None

    def on_element(self, tag: str, attributes: dict[str, str]) -> None:
        self._attribute = None
        if tag == "link":
            # An empty list allows no mode here, whereas an empty cell of a table allows all.
            attributes["modes"] = attributes.get("modes", "car").strip() or "nothing"
        if tag in self.rows:
            self._row = attributes
            self.rows[tag].append(attributes)
        elif tag == "attribute" and "name" in attributes:
            if attributes["name"] == "coordinateReferenceSystem":
                self._row = self.header
            if attributes["name"] not in self._row:
                self._attribute = attributes["name"]
                self._row[self._attribute] = ""

    def on_text(self, text: str) -> None:
        if self._attribute:
            self._row[self._attribute] += text
