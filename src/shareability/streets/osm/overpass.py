"""Download the roads of the study area from an Overpass server.

It follows "Commons" in the Overpass API User's Manual: one request at a time, under the product's name, never
the same one twice, and a pause whenever the server sheds load.
"""

import datetime
import hashlib
import json
import math
from pathlib import Path

from shareability.errors import InputError, TooLargeError
from shareability.files import datasets
from shareability.files.downloading import BadReplyError, download
from shareability.geo.distances import LocalPlane
from shareability.streets.access import JOINING_CLASSES
from shareability.streets.boundary import Box, box_around
from shareability.streets.context import MapContext
from shareability.streets.settings import StreetSettings

MAX_AREA_KM2 = 10_000
QUERY_TIMEOUT_S = 180
PAUSE_S = 30
"""The first pause after a failure, and the least pause after the status 429, as Overpass asks."""
# The box is rounded outwards to this grid. It then reveals no single trip, and similar studies share a map.
_GRID_DEGREES = 0.01


def box_to_download(area: Box | None, boundary: Box | None, settings: StreetSettings) -> Box:
    """Return the boundary's box, or else the trips' box with `settings.margin_m` around it."""
    if boundary is None and area is None:
        raise InputError(
            "--streets download needs to know where the city is, and there are no trips with coordinates. "
            "Give a boundary (streets.boundary), or a map."
        )
    west, south, east, north = boundary or box_around(area or (0, 0, 0, 0), margin_m=settings.margin_m).bounds
    along, across = LocalPlane((south + north) / 2, 0).degrees_per(1000)
    size_km2 = (north - south) / along * (east - west) / across
    if size_km2 > MAX_AREA_KM2:
        raise TooLargeError(
            f"--streets download: the study area covers {size_km2:,.0f} km², and the limit for a shared "
            f"server is {MAX_AREA_KM2:,}. Give a smaller boundary (streets.boundary), or an OSM extract of "
            "the region."
        )
    west, south = (round(math.floor(side / _GRID_DEGREES) * _GRID_DEGREES, 2) for side in (west, south))
    east, north = (round(math.ceil(side / _GRID_DEGREES) * _GRID_DEGREES, 2) for side in (east, north))
    return max(west, -180), max(south, -90), min(east, 180), min(north, 90)


def fetch_roads(box: Box, settings: StreetSettings) -> Path:
    """Return the path of the cached roads in `box`. They are downloaded first if need be."""
    west, south, east, north = box
    # Every class that cars use is fetched, so that a change of streets.road_classes needs no download.
    classes = set(settings.road_classes).union(*JOINING_CLASSES)
    names = "|".join(sorted(name for name in classes if name.replace("_", "").isalnum()))
    query = (
        f"[out:json][timeout:{QUERY_TIMEOUT_S}];"
        f'way["highway"~"^({names})$"]({south},{west},{north},{east});out body;>;out skel qt;'
    )
    key = hashlib.sha256(f"{settings.overpass_url} {query}".encode()).hexdigest()[:16]
    path = datasets.cache_folder() / "overpass" / f"osm-{key}.json"
    if not path.is_file():
        try:
            download(
                settings.overpass_url,
                path,
                form={"data": query},
                verify=_require_whole_answer,
                timeout_s=QUERY_TIMEOUT_S + 60,
                pause_s=PAUSE_S,
            )
        except BadReplyError as error:
            raise InputError(
                f"The roads could not be downloaded from {settings.overpass_url} ({error}). Try again later, "
                "name another server in streets.overpass_url, or give an OSM extract of the city."
            ) from error
    return path


def download_roads(context: MapContext) -> Path:
    """Fetch the roads of the study area, and add a note that credits OpenStreetMap."""
    boundary = None if context.boundary is None else context.boundary.bounds
    box = box_to_download(None if boundary else context.find_area(), boundary, context.settings)
    path = fetch_roads(box, context.settings)
    context.used.add("overpass_url")
    day = datetime.date.fromtimestamp(path.stat().st_mtime)
    context.note(
        "downloaded-map",
        f"streets © OpenStreetMap contributors (ODbL), downloaded on {day}. They may differ from those of "
        f"the trips' time. To fetch them anew, delete {path}.",
    )
    return path


def _require_whole_answer(path: Path) -> None:
    try:
        answer = json.loads(path.read_bytes())
        remark = str(answer.get("remark", ""))
        if not isinstance(answer["elements"], list):
            raise TypeError
    except (AttributeError, KeyError, TypeError, ValueError):
        raise BadReplyError("the reply is cut short, or is not Overpass JSON") from None
    # The status is sent before the work is done, so a query that is stopped still answers 200.
    if "error" in remark:
        raise BadReplyError(f"the server stopped early: {remark[:200]}", is_final="out of memory" in remark)
