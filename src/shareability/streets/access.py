"""The rules that say where a taxi may drive. OSM files, graphs, tables and street lines all follow them.

The rules are written for OpenStreetMap's tags (https://wiki.openstreetmap.org/wiki/Key:access), and other
maps are translated into those. A word that the rules do not know never closes a street. It is reported.
"""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from shareability.streets.context import MapContext

Tags = Mapping[str, str]

# The modes that include a taxi, from the most specific to the most general. The first that a way has decides.
_MODES = ("taxi", "psv", "motorcar", "motor_vehicle", "vehicle")
_ACCESS_KEYS = {
    direction: tuple(key for mode in (*_MODES, "access") for key in (f"{mode}:{direction}", mode))
    for direction in ("forward", "backward")
}
_EVERY_ACCESS_KEY = tuple(dict.fromkeys(_ACCESS_KEYS["forward"] + _ACCESS_KEYS["backward"]))
ONE_WAY_KEYS = (*(f"oneway:{mode}" for mode in _MODES), "oneway")
_CLOSING_TAGS = {"area": "yes", "impassable": "yes", "smoothness": "impassable"}
RULE_KEYS = (*_EVERY_ACCESS_KEY, *ONE_WAY_KEYS, *_CLOSING_TAGS, "junction")
"""Every tag that the rules read, apart from `highway`."""

CLOSED = frozenset({
    "no", "private", "permit", "agricultural", "forestry", "delivery", "emergency", "military", "bus",
    "forbidden", "prohibited", "denied", "closed",
})  # fmt: skip
# `destination` and `customers` are open, because a taxi may set its passenger down there.
_OPEN = frozenset({
    "yes", "designated", "permissive", "destination", "customers", "official", "public", "discouraged",
    "allowed", "open", "taxi", "psv",
})  # fmt: skip

# The classes of OSM that cars use. Ramps come with their roads, and the least wanted come last.
JOINING_CLASSES = (
    ("primary",),
    ("secondary",),
    ("tertiary",),
    ("residential", "unclassified", "road", "living_street"),
    ("trunk", "trunk_link"),
    ("motorway", "motorway_link"),
    ("primary_link", "secondary_link", "tertiary_link"),
    ("service",),
)
_ROAD_WORDS = frozenset({
    "primary", "secondary", "tertiary", "residential", "unclassified", "trunk", "motorway", "service",
    "road", "street", "local", "collector", "arterial", "highway", "freeway", "expressway", "interstate",
    "parkway", "ramp", "avenue", "boulevard", "drive", "lane", "laneway", "alley", "roundabout",
    "rd", "st", "ave", "blvd", "dr", "ln",
})  # fmt: skip
_NON_ROAD_WORDS = frozenset({
    "footway", "footpath", "path", "steps", "stairs", "pedestrian", "walkway", "sidewalk", "crosswalk",
    "trail", "track", "cycleway", "bikeway", "bridleway", "corridor", "elevator", "escalator", "platform",
    "busway", "guideway", "raceway", "aeroway", "railway", "railroad", "rail", "tram", "tramway", "subway",
    "river", "creek", "stream", "canal", "waterway", "shoreline", "ferry",
    "proposed", "planned", "construction", "abandoned", "disused", "razed",
})  # fmt: skip
# A few odd tags are usual in a real map. On more than this share of the links, they deserve a warning.
_WARN_ABOVE_SHARE_UNKNOWN = 0.001


class Directions(NamedTuple):
    """Whether a taxi may drive a street in the order of its points, and against that order."""

    forward: bool
    backward: bool


FORWARD, BACKWARD = Directions(True, False), Directions(False, True)
BOTH, NEITHER = Directions(True, True), Directions(False, False)
ONE_WAY_VALUES = (
    dict.fromkeys(("yes", "true", "1"), FORWARD)
    | dict.fromkeys(("-1", "reverse"), BACKWARD)
    # An alternating street changes its direction every few minutes, and a reversible one at set times.
    | dict.fromkeys(("no", "false", "0", "alternating"), BOTH)
    | {"reversible": NEITHER}
)


def one_way_directions(tags: Tags, *, default: Directions = BOTH) -> Directions:
    """Apply the one-way tags. Motorways and roundabouts are one-way unless a tag says otherwise."""
    if key := _first_key(tags, ONE_WAY_KEYS):
        return ONE_WAY_VALUES.get(tags[key].strip().lower(), default)
    is_implied = tags.get("highway") == "motorway" or tags.get("junction") in ("roundabout", "circular")
    return FORWARD if is_implied else default


def closing_keys(tags: Tags) -> tuple[str | None, str | None]:
    """Return the key of the tag that closes a street to taxis, for each direction. None means open."""
    for key, value in _CLOSING_TAGS.items():
        if tags.get(key) == value:
            return key, key
    forward, backward = (_first_key(tags, keys) for keys in _ACCESS_KEYS.values())
    return (
        forward if forward and is_closed(tags[forward]) else None,
        backward if backward and is_closed(tags[backward]) else None,
    )


def unknown_tags(tags: Tags) -> list[str]:
    """List the tags that decide access or direction with a value that is not known, like "access=maybe"."""
    access_keys = dict.fromkeys(_first_key(tags, keys) for keys in _ACCESS_KEYS.values())
    keys = [key for key in access_keys if key and not is_known_access(tags[key])]
    if (key := _first_key(tags, ONE_WAY_KEYS)) and tags[key].strip().lower() not in ONE_WAY_VALUES:
        keys.append(key)
    return [f"{key}={tags[key]}" for key in keys]


def is_closed(access: str) -> bool:
    """Whether a value of an access tag bars taxis.

    Values that are joined by semicolons are alternatives, so all must be closed.
    """
    return any(CLOSED.issuperset(_alternatives(stretch)) for stretch in stretches(access))


def is_known_access(access: str) -> bool:
    """Whether the rules know every word in a value of an access tag."""
    return all(word in CLOSED or word in _OPEN for each in stretches(access) for word in _alternatives(each))


def judge_class(road_class: str) -> Literal["road", "non-road", "unknown"]:
    """Say whether a class of line, such as "living_street" or "Major Railway", is a road for cars."""
    verdicts = set()
    for stretch in stretches(road_class):
        words = set(re.findall(r"[a-z]+", stretch.lower()))
        words |= {word.removesuffix("s") for word in words}
        # Geofabrik and Overture call a road of no known class "unknown".
        is_road = bool(words & _ROAD_WORDS) or words == {"unknown"}
        is_non_road = bool(words & _NON_ROAD_WORDS)
        if is_non_road and not is_road:
            return "non-road"
        verdicts.add("road" if is_road and not is_non_road else "unknown")
    return "road" if verdicts == {"road"} else "unknown"


def stretches(cell: str) -> list[str]:
    """Split a list such as "['residential', 'steps']" into its members. Any other cell is one member.

    OSMnx writes such a list for an edge that joins several ways. A taxi must be able to drive all of them.
    """
    if not cell.startswith("["):
        return [cell]
    members = re.findall(r"""'([^']*)'|"([^"]*)"|([^\s,'"\[\]]+)""", cell)
    return ["".join(groups) for groups in members] or [cell]


def report_unknown_words(counts: Mapping[str, int], links: int, context: MapContext) -> None:
    """Name the values that were not understood. `counts` says how many of all `links` have each."""
    if not counts:
        return
    commonest = sorted(counts, key=lambda value: (-counts[value], value))
    listed = ", ".join(f"{value[:60]} ({counts[value]:,})" for value in commonest[:8])
    if len(commonest) > 8:
        listed += f" and {len(commonest) - 8:,} more"
    report = context.warn if sum(counts.values()) > _WARN_ABOVE_SHARE_UNKNOWN * links else context.note
    report(
        "unknown-street-words",
        f"these values are not known, so the links that have them were kept open: {listed}. If taxis cannot "
        "drive there, routes are too short. List such values in streets.drop, or the right ones in "
        "streets.keep.",
    )


def _alternatives(access: str) -> list[str]:
    return [word.strip() for word in access.lower().split(";")]


def _first_key(tags: Tags, keys: tuple[str, ...]) -> str | None:
    for key in keys:
        if tags.get(key):
            return key
    return None
