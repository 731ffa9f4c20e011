"""Recognise a column by its name."""

import functools
import re
import unicodedata
from collections.abc import Sequence

Groups = list[list[int]]
"""Positions of columns, in groups of equal merit, the best group first."""

# The words for each end of a trip, the surest first. The order matters for times: in some apps a ride
# "starts" before the rider is picked up, and it is often the driver who "arrives".
_SIDES = {
    "pickup": (
        "pickup|pickedup|picked|pick|pu|boarding|boarded|board|geton",
        "started|starting|start|origin|orig|from|source|src|departure|departed|depart|dep|begin|began|o|1",
    ),
    "dropoff": (
        "dropoff|droppedoff|dropped|drop|do|alighting|alighted|alight|getoff",
        "completed|completion|ended|ending|end|finished|finish|destination|dest|dst|to|target|stop|d|2",
        "arrival|arrived|arrive|arr",
    ),
}
_INITIAL = {"pickup": "(?:s|on|up)", "dropoff": "(?:e|off|down)"}
_REQUEST = "requested|request|req|rq|order|ordered|call|booking|booked"
SCHEDULED = "earliest|scheduled|desired|preferred|planned|wanted|reserved|due"
# These only tell the pickup from the drop-off, among columns that were chosen by their content.
_FOREIGN_SIDES = {
    "pickup": "inici|inizio|debut|orige[mn]|partida|partenza|salida|abfahrt|beginn|vertrek|^von|上车|起|出发",
    "dropoff": "fi[mn]($|[^d])|destin|chegada|llegada|arriv|ankunft|ziel|ende|aankomst|^nach|下车|终|到达",
}
# Words that add nothing to a name.
_FILLERS = (
    *("tpep", "lpep", "trip", "ride", "journey", "order", "taxi", "actual", "centroid", "gps"),
    *("point", "location", "loc", "coord", "local", "of", "deg", "degrees", "wgs84"),
)
_WHEN = "(?:datetime|timestamp|time|at|on|ts|dt|dttm|t)(?:utc|(?:in)?(?:s|secs?|seconds))?|utc"
_OF_EACH_END = {
    "lat": ["latitude|lat", "y|northing"],
    "lon": ["longitude|long|lon|lng", "x|easting"],
    "point": ["geometry|geom|wkt|wkb|coordinates|coords|position|pos|latlo?ng?|lo?ng?lat|"],
    "node": ["(?:node|intersection)(?:id)?"],
    "zone": ["locationid|(?:zone|taz|area)id", "zone|taz", "(?:census)?tract", "(?:community)?area|district"],
}
_MINUTES, _SECONDS = "(?:in)?(?:mins?|minutes)", "(?:in)?(?:s|secs?|seconds)"
_DURATION = "duration|dur|(?:travel|trav|trip|ride|elapsed|driving|invehicle|invehicletravel)time|ttrav"
_OF_THE_TRIP = {
    "pickup_lat": ["latitude|lat", "y|northing"],
    "pickup_lon": ["longitude|long|lon|lng", "x|easting"],
    "pickup_point": ["(?:the)?(?:geometry|geom)|wkt|wkb|coordinates|coords|position|"],
    "pickup_node": ["(?:origin|source|from)(?:id)?", "start|pickup|o"],
    "dropoff_node": ["(?:destination|dest|target|to)(?:id)?", "end|dropoff|d"],
    "route": [
        "(?:the)?(?:geometry|geom)|wkt|wkb|(?:poly)?line|route|path|trajectory|track|trace|points|coordinates"
    ],
    "duration_s": [f"(?:{_DURATION}|time){_SECONDS}|secs|seconds"],
    "duration_min": [f"(?:{_DURATION}|time){_MINUTES}|minutes"],
    "duration": [_DURATION],
    "vehicle": [
        "medallion|(?:vehicle|veh|cab|taxi|car)(?:id|no|nr|num|number|code|key)?|(?:licen[cs]e|number)?plate",
        "hacklicense|driver(?:id|no|nr|num|number)?",
    ],
    "passengers": ["(?:num|n|numberof|number)?(?:passengers?|pax|riders)(?:count|cnt|num)?|partysize"],
    "fleet": ["fleet|colou?r|(?:taxi|cab|service)type"],
    "status": [
        "(?:is|was)?(?:cancell?ed|completed?|served|fulfilled|noshow)(?:flag)?",
        "(?:end|final|booking|request|job|completion)?(?:status|state|outcome|result)(?:code|id|name)?",
        "(?:cancel|cancell?ed|cancell?ation)(?:at|on|by|time|date|datetime|timestamp|reason)",
    ],
    "mode": [
        "(?:main|primary|travel|transport|transportation|leg)?mode(?:name)?",
        "longestdistancemode",
        "modes",
    ],
    "occupied": [
        "(?:is)?(?:occupied|occupancy|occ|hired|busy|loaded|vacant|empty|free|available)(?:flag|status|state)?",
        "forhire|(?:open|meter|load|passenger|vehicle|cab)?(?:status|state|flag)|meter(?:on)?",
        "(?:has|with)?(?:passengers?|pax)(?:count|onboard)?|fare",
    ],
    "booked": [
        "(?:(?:pre)?booked|booking|reserved|reservation)(?:made|created)?(?:at|on|time|datetime|timestamp|ts)"
    ],
    "request": [f"(?:{_REQUEST}|created|creation)(?:{_WHEN})|treq"],
    "wait": ["(?:pickup|passenger|rider)?wait(?:ing)?(?:time)?(?:in)?(?:s|secs?|seconds)?"],
    "fare": [
        "(?:base|metered)?(?:passenger)?fare(?:amount|amt|usd|eur|gbp)?",
        "(?:total|final)(?:fare|amount|amt|price|cost|charge|paid)?|(?:price|cost|amount)(?:paid|usd|eur|gbp)?",
    ],
    "pooled": [
        "sharedmatch(?:flag)?|(?:s|num|n)?pooled(?:count)?|srflag",
        "(?:is|was)?(?:pooled|shared|pool|carpool)(?:flag)?",
    ],
    "route_gaps": ["missing(?:data|points)"],
}
# Names that are matched whole, because "trip" is otherwise a filler.
_TRIP_COUNT = re.compile(r"(?:num|n|no|nr|numberof|total)?trips(?:count|total|n)?|(?:od|trip)(?:count|cnt)")
_ANY_COUNT = re.compile(
    "n|(?:total|num)?(?:count|cnt|flow|volume|demand|freq|frequency|rides|journeys|requests|orders|quantity)s?"
)
# A word of its own in a longer name, such as customer_pickup_latitude.
_LOOSE = {"lat": "lat|latitude", "lon": "lon|lng|long|longitude", "time": "time|datetime|timestamp|at"}
# Such a word may be joined to the word for an end, as in ORIGINDATETIME.
_JOINED = re.compile(
    r"(pickup|dropoff|origin|destination|start|end)(datetime|timestamp|time|latitude|longitude)"
)
# With one of these words, a name is of some other time or place than the trip's own.
_NOT_THE_TRIPS = {
    "shift",
    "driver",
    "estimated",
    "expected",
    "earliest",
    "latest",
    "window",
    "max",
    "min",
    "wait",
}


def squash(name: str) -> str:
    """Return a name without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def counts_trips(name: str) -> bool:
    """Return whether a name says that its column holds a number of trips."""
    return bool(_TRIP_COUNT.fullmatch(squash(name)))


def counts_something(name: str) -> bool:
    """Return whether a name says that its column holds a count, though not of what."""
    return bool(_ANY_COUNT.fullmatch(squash(name)))


def names_an_actual_pickup(name: str) -> bool:
    """Return whether a name says that the rider was picked up or boarded, and not only that a trip began."""
    words = words_of(name)
    is_pickup = any(re.fullmatch(_SIDES["pickup"][0], word) for word in words)
    return is_pickup and not any(re.fullmatch(f"{_REQUEST}|{SCHEDULED}", word) for word in words)


def all_named_for(role: str, names: Sequence[str] | None) -> list[int]:
    """Return the positions of the columns whose names fit `role`, the best first."""
    return [at for group in columns_named_for(role, names) for at in group]


def names_a_request(name: str) -> bool:
    """Return whether a name says that a trip was requested or created, and not that it began."""
    return bool(all_named_for("request", [name]))


def columns_named_for(role: str, names: Sequence[str] | None) -> Groups:
    """Return the columns whose names fit `role`, in groups. The role of a time also finds its date."""
    return _named_for(role, tuple(names or ()))


@functools.lru_cache(4096)
def side_of(name: str) -> str | None:
    """Return "pickup" or "dropoff" if a name hints at that end, in one of several languages."""
    found = [
        end
        for end, sides in _SIDES.items()
        if any(re.fullmatch("|".join(sides), word) for word in words_of(name))
        or re.search(_FOREIGN_SIDES[end], squash(name))
    ]
    return found[0] if len(found) == 1 else None


@functools.lru_cache(1024)
def _named_for(role: str, names: tuple[str, ...]) -> Groups:
    end, _, what = role.partition("_")
    names = _counted_from_one(names)
    if what == "time":
        groups = _times(end, names)
    else:
        side = "|".join(_SIDES.get(end, ()))
        groups = [_fitting(names, word, side) for word in (_OF_EACH_END[what] if side else [])]
        if what in _LOOSE:
            groups += [_fitting(names, f"{_INITIAL[end]}(?:{_LOOSE[what]})")]
            groups += [_loosely(names, what, side, end)]
        groups += [_fitting(names, word) for word in _OF_THE_TRIP.get(role, [])]
    seen: set[int] = set()
    for group in groups:
        group[:] = [at for at in group if at not in seen]
        seen.update(group)
    return [group for group in groups if group]


def _times(end: str, names: tuple[str, ...]) -> Groups:
    surest, *others = _SIDES[end]
    groups = [_fitting(names, word, side) for side in _SIDES[end] for word in (_WHEN, "date|day|")]
    groups += [_fitting(names, f"time(?:{_MINUTES}|(?:in)?(?:h|hours))", "|".join(_SIDES[end]))]
    groups += [_fitting(names, f"{_INITIAL[end]}(?:time|date)"), _loosely(names, "time", surest, end)]
    if end == "pickup":
        # A booked trip starts at the time that it was booked for, and not when it was requested.
        groups += [_fitting(names, f"(?:{'|'.join(_SIDES[end])})?(?:{_WHEN}|for)?", SCHEDULED)]
        groups += [_fitting(names, _WHEN, _REQUEST), _fitting(names, _WHEN)]
    groups += [_loosely(names, "time", "|".join(others), end)]
    if end == "pickup":
        groups += [_fitting(names, f"(?:service|{_REQUEST})?(?:date|day)")]
        groups += [_fitting(names, f"{_WHEN}|date", "created")]
    return groups


def _fitting(names: tuple[str, ...], word: str, side: str = "") -> list[int]:
    """Return the positions of the names that consist of `word`, with any `side` before or after it."""
    is_word, is_side = re.compile(word).fullmatch, re.compile(side).fullmatch

    def fits(name: str) -> bool:
        if not side:
            return bool(is_word(name))
        cuts = [(name[:at], name[at:]) for at in range(len(name) + 1)]
        return any((is_side(one) and is_word(two)) or (is_side(two) and is_word(one)) for one, two in cuts)

    return [at for at, name in enumerate(names) if any(map(fits, _spellings(name)))]


def _loosely(names: tuple[str, ...], what: str, side: str, end: str) -> list[int]:
    """Return the positions of the names that have a word for `what` and a word for `side` among others."""

    def fits(words: list[str]) -> bool:
        has_both = all(any(re.fullmatch(each, word) for word in words) for each in (_LOOSE[what], side))
        return has_both and not _NOT_THE_TRIPS.intersection(words)

    return [at for at, name in enumerate(names) if side_of(name) == end and fits(words_of(name))]


@functools.lru_cache(4096)
def _spellings(name: str) -> set[str]:
    """Return the spellings of a name with and without fillers, and without a prefix such as `orders.`."""
    table, _, column = name.rpartition(".")
    spellings = {squash(name)} | ({squash(column)} if table and not side_of(table) else set())
    spellings = {each for each in spellings if 0 < len(each) <= 60}
    for _ in range(4):
        spellings |= {each.replace(filler, "", 1) for each in spellings for filler in _FILLERS}
    return spellings


def words_of(name: str) -> list[str]:
    """Return the words of a name in lower case, whether it is in snake_case, camelCase or has spaces."""
    name = re.sub(r"(?i)(?<=pick|drop)\W?_?(?=up|off)", "", name)
    words: list[str] = []
    for word in map(str.lower, re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)):
        joined = _JOINED.fullmatch(word)
        words += joined.groups() if joined else [word]
    return [word for word in words if len(word) > 1]


def _counted_from_one(names: tuple[str, ...]) -> tuple[str, ...]:
    """Rename lat0 and lat1 to lat1 and lat2, so that 1 always means the pickup and 2 the drop-off."""
    stems = {name[:-1] for name in names if name.endswith("0") and f"{name[:-1]}1" in names}
    renumbered = {f"{stem}{number}": f"{stem}{number + 1}" for stem in stems for number in (0, 1)}
    return tuple(renumbered.get(name, name) for name in names)
