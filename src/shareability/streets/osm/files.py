"""Read the roads of an OSM file: PBF, XML or Overpass JSON, packed or not."""

import json
import math
import mmap
import re
import shutil
import tempfile
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import osmium

from shareability.errors import InputError
from shareability.files.text import read_text
from shareability.files.unpacking import damaged, open_members
from shareability.files.xml import walk_xml
from shareability.streets.osm.ways import Way

MISSING = (math.nan, math.nan)
# osmium ignores three things in XML: an editor's deletions, positions inside ways, and Overpass's remarks.
_EXTRAS = re.compile(rb"action\s*=\s*.delete|<nd [^>]*lat\s*=|<remark|\A.?.?.?\x00")


def read_ways(path: Path, encoding: str, road_classes: Collection[str]) -> Iterator[Way]:
    """Yield the ways of `road_classes`. `encoding` is "pbf", "osm" or "json"."""
    if encoding == "json":
        yield from _overpass_ways(path, road_classes)
        return
    with tempfile.TemporaryDirectory() as scratch:
        plain = _unpack(path, Path(scratch, "map"))
        extras = _Extras()
        if encoding == "osm":
            extras.read(plain, str(path))
        try:
            file = osmium.io.File(str(plain), encoding)
            yield from _osmium_ways(file, road_classes, Path(scratch, "nodes"), extras)
        except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
            raise damaged(str(path), error) from error


def _unpack(path: Path, scratch: Path) -> Path:
    """Return the path of the map itself, or of an unpacked copy at `scratch` if the map is packed."""
    plain = path.absolute()
    for member in open_members(path):
        if member.packing:
            plain = scratch
            with plain.open("wb") as copy:
                shutil.copyfileobj(member.stream, copy)
    return plain


class _Extras:
    """What osmium ignores in an XML file: deleted ways, and positions that override its index."""

    def __init__(self) -> None:
        self.deleted_ways: set[int] = set()
        self.positions: dict[int, tuple[float, float]] = {}
        self._remark, self._is_in_remark = "", False

    def read(self, plain: Path, name: str) -> None:
        with plain.open("rb") as stream:
            with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
                if not _EXTRAS.search(content):
                    return
            walk_xml(stream, name, self._on_element, self._on_text)
        if "error" in self._remark:
            raise _stopped_early(name, self._remark.strip())

    def _on_element(self, tag: str, attributes: dict[str, str]) -> None:
        self._is_in_remark = tag == "remark"
        if tag == "nd" and "lat" in attributes and "ref" in attributes:
            self.positions[int(attributes["ref"])] = _written_position(attributes)
        elif attributes.get("action") == "delete" and tag == "way":
            self.deleted_ways.add(int(attributes["id"]))
        elif attributes.get("action") == "delete" and tag == "node":
            self.positions[int(attributes["id"])] = MISSING

    def _on_text(self, text: str) -> None:
        if self._is_in_remark:
            self._remark += text


def _stopped_early(name: str | Path, remark: str) -> InputError:
    return InputError(f"{name}: Overpass stopped early ({remark[:200]}). Ask it for a smaller area.")


def _osmium_ways(
    file: osmium.io.File, road_classes: Collection[str], index: Path, extras: _Extras
) -> Iterator[Way]:
    # Nodes get a pass of their own because Overpass lists them after the ways. Their index stays on disk.
    locations = osmium.NodeLocationsForWays(osmium.index.create_map(f"sparse_file_array,{index}"))
    locations.ignore_errors()
    with osmium.io.Reader(file, osmium.osm.NODE) as nodes:
        osmium.apply(nodes, locations)
    is_road = osmium.filter.TagFilter(*(("highway", road_class) for road_class in road_classes))
    drafted: dict[int, tuple[float, float]] | None = None
    for way in osmium.FileProcessor(file, osmium.osm.WAY).with_filter(is_road).with_filter(locations):
        assert isinstance(way, osmium.osm.Way)
        points = []
        for node in way.nodes:
            if node.ref in extras.positions:
                points.append((node.ref, *extras.positions[node.ref]))
            elif node.ref < 0:
                drafted = _drafted_nodes(file) if drafted is None else drafted
                points.append((node.ref, *drafted.get(node.ref, MISSING)))
            else:
                points.append((node.ref, *_position(node.location)))
        if way.visible and way.id not in extras.deleted_ways:
            yield Way(dict(way.tags), points)


def _drafted_nodes(file: osmium.io.File) -> dict[int, tuple[float, float]]:
    """Read the nodes with negative IDs, which osmium's index leaves out. Editors give them to drafts."""
    nodes = osmium.FileProcessor(file, osmium.osm.NODE)
    return {
        node.id: _position(node.location)
        for node in nodes
        if isinstance(node, osmium.osm.Node) and node.id < 0
    }


def _position(location: osmium.osm.Location) -> tuple[float, float]:
    return (location.lat, location.lon) if location.valid() else MISSING


def _overpass_ways(path: Path, road_classes: Collection[str]) -> Iterator[Way]:
    elements = _overpass_elements(path)
    try:
        positions = {
            node["id"]: _written_position(node)
            for node in elements
            if "lat" in node and node["type"] == "node"
        }
        for way in elements:
            if way["type"] == "way" and way.get("tags", {}).get("highway") in road_classes:
                # `out geom` puts the positions in the way itself.
                inline = zip(way["nodes"], way.get("geometry", ()), strict=False)
                positions.update((node, _written_position(point)) for node, point in inline if point)
                points = [(_json_id(node), *positions.get(node, MISSING)) for node in way["nodes"]]
                yield Way({key: str(value) for key, value in way["tags"].items()}, points)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{path}: has an element that is not as Overpass writes it ({error!r}). "
            "Export it again with `(._;>;); out body;`."
        ) from error


def _overpass_elements(path: Path) -> list[Any]:
    try:
        answer = json.loads(read_text(path))
    except (json.JSONDecodeError, RecursionError) as error:
        raise damaged(str(path), error) from error
    if not isinstance(answer.get("elements"), list):
        raise InputError(
            f"{path}: is JSON, but has no list of OSM `elements`. Export it from Overpass again."
        )
    if "error" in str(answer.get("remark")):
        raise _stopped_early(path, str(answer["remark"]))
    return list(answer["elements"])


def _written_position(point: dict[str, Any]) -> tuple[float, float]:
    lat, lon = float(point["lat"]), float(point["lon"])
    return (lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 else MISSING


def _json_id(node: object) -> int:
    if not isinstance(node, int) or abs(node) >= 2**63:
        raise ValueError(f"{node!r} is not a node ID")
    return node
