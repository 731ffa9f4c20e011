from xml.sax.saxutils import quoteattr

import pytest

from shareability.streets.build import build_streets
from shareability.streets.settings import StreetSettings
from tests.streets.grids import SEGMENTS, build, links_table, metres, nodes_table, save_tables


class Map:
    """An OSM map to draw on. Places are in thousandths of a degree, about 111 m, from 1° N, 20° E."""

    def __init__(self, folder):
        self.folder, self.nodes, self.ways = folder, {}, []

    def place(self, places):
        self.nodes |= {node: (1 + north / 1000, 20 + east / 1000) for node, (east, north) in places.items()}

    def way(self, *nodes, **tags):
        self.ways.append((nodes, {"highway": "residential"} | tags))

    def xml(self):
        lines = [f'<node id="{n}" lat="{lat:.7f}" lon="{lon:.7f}"/>' for n, (lat, lon) in self.nodes.items()]
        for number, (nodes, tags) in enumerate(self.ways, 1):
            refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
            pairs = "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())
            lines.append(f'<way id="{number}">{refs}{pairs}</way>')
        return '<?xml version="1.0"?>\n<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>\n"

    def overpass(self):
        ways = [{"type": "way", "id": n, "nodes": w[0], "tags": w[1]} for n, w in enumerate(self.ways, 1)]
        nodes = [{"type": "node", "id": n, "lat": lat, "lon": lon} for n, (lat, lon) in self.nodes.items()]
        return {"elements": ways + nodes}

    def build(self, boundary=None, area=None, **settings):
        path = self.folder / "map.osm"
        path.write_text(self.xml())
        return build_streets(path, StreetSettings(**settings), boundary=boundary, area=area)


@pytest.fixture
def town(tmp_path):
    """A two-way square of intersections 1 to 4, each with a dead end, 11 to 14. It has no diagonals."""
    town = Map(tmp_path)
    town.place({1: (0, 0), 2: (2, 0), 3: (2, 2), 4: (0, 2), 11: (-1, 0), 12: (3, 0), 13: (3, 2), 14: (-1, 2)})
    for nodes in ((11, 1, 2, 12), (14, 4, 3, 13), (1, 4), (2, 3)):
        town.way(*nodes)
    return town


@pytest.fixture
def links_of():
    """Turn a build into {(source ID, target ID): metres}."""

    def links_of(built):
        network = built.network
        ends = zip(
            network.node_id.gather(network.source), network.node_id.gather(network.target), strict=True
        )
        return dict(zip(ends, network.length_m.tolist(), strict=True))

    return links_of


@pytest.fixture
def read(tmp_path):
    """Save the town of `grids` as two tables with these further columns of links, and read it."""

    def read(pairs=SEGMENTS, settings=None, nodes=None, **columns):
        columns = (
            columns
            if any(name.startswith(("len", "dist")) for name in columns)
            else columns | {"length_m": metres}
        )
        nodes = nodes_table() if nodes is None else nodes
        save_tables(tmp_path, nodes=nodes, links=links_table(pairs=pairs, **columns))
        return build(tmp_path, **(settings or {}))

    return read
