"""`nodes.csv` and `edges.csv`, as OSMnx's `graph_to_gdfs` gives them: `osmid`, `x`, `y`; `u`, `v`, `length`.

Boeing (2025), Modeling and Analyzing Urban Networks and Amenities with OSMnx, Geographical Analysis 57(4).
"""

from shareability.streets.network import StreetGraph
from shareability.streets.reading import Reading
from shareability.streets.source import MapSource
from shareability.streets.tables.assemble import assemble
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet


def recognises(source: MapSource) -> bool:
    return bool(source.table("nodes") and source.table("edges"))


def read(source: MapSource, reading: Reading) -> StreetGraph:
    nodes, edges = (Sheet.read(source.required_table(name)) for name in ("nodes", "edges"))
    return assemble(nodes, edges, Conventions(usual_length_unit="m"), reading)
