"""FleetPy's networks: `nodes.csv`, `edges.csv` in metres and seconds, and `crs.info`.

Specification: https://github.com/TUM-VT/FleetPy, "Network Data" in its documentation of the input data.
"""

from shareability.files.text import read_text
from shareability.streets.context import MapContext
from shareability.streets.formats.table_pair import read_pair
from shareability.streets.network import StreetGraph
from shareability.streets.source import MapSource
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions


def recognises(source: MapSource) -> bool:
    """Without `crs.info` the tables are read like any others of their names."""
    return bool(source.nodes and source.links and source.table("crs"))


def read(source: MapSource, context: MapContext) -> StreetGraph:
    nodes, edges = read_pair(source, context)
    if source.folder.name == "base" and any(source.folder.parent.glob("*/edges_td_att.csv")):
        context.warn(
            "unused-column",
            "the times for parts of the day in edges_td_att.csv were not read, so those of edges.csv hold "
            "all day. Times by hour can be given as its columns t00 to t23.",
        )
    crs = read_text(source.required_table("crs")).strip()
    return assemble(
        nodes, edges, Conventions("FleetPy", crs=crs or None, usual_length_unit="m", rows="directed"), context
    )
