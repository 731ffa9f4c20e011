"""Give the columns of a table of links their roles: first as the user states them, and then by detection."""

from collections.abc import Iterable

from shareability.common.settings import Settings
from shareability.streets.access import RULE_KEYS
from shareability.streets.context import MapContext
from shareability.streets.network import HOURS, DayType
from shareability.streets.selection import link_filters
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet, squash
from shareability.streets.tables.units import LENGTH_NAMES, SPEED_NAMES, TIME_NAMES

_PREFIXES: dict[DayType, str] = {"weekday": "", "saturday": "sat_", "sunday": "sun_"}
TIME_COLUMNS = {day: [f"{prefix}t{hour:02}" for hour in range(HOURS)] for day, prefix in _PREFIXES.items()}
"""For each type of day, the names of the columns of times by hour."""

YES, NO = ("1", "true", "yes", "y", "t"), ("0", "false", "no", "n", "f")
TWO_WAY_NAMES = ("twoway", "istwoway", "bidirectional", "undirected")
TAG_KEYS = {squash(key): key for key in RULE_KEYS if key != "oneway"}
"""The OSM key that each squashed name of a column stands for."""

# For each role, the squashed names that are detected. The likeliest comes first.
_NAMES: dict[str, Iterable[str]] = {
    "length": LENGTH_NAMES,
    "direction": (
        "oneway",
        "isoneway",
        "directed",
        "isdirected",
        "trafdir",
        *TWO_WAY_NAMES,
        "direction",
        "dir",
    ),
    "modes": ("modes", "alloweduses", "alloweduse", "allowuses", "allowedus", "allowedmodes", "mode"),
    "road_class": ("highway", "fclass", "facilitytype", "linktypename", "roadclass"),
    "name": (
        *("name", "streetname", "roadname", "fullname", "fullstreetname", "linearnamefull", "linkname"),
        *("osmname", "stname", "stlabel", "street"),
    ),
}
_CAR_FLAGS = ("car", "auto", "allowcar", "carallowed", "driveaccess", "drivable")
_LEVEL_NAMES = ("bridge", "tunnel", "layer", "level", "zlevel")
_FORWARD_AND_BACKWARD = (
    ("carforward", "carbackward"),
    ("forward", "backward"),
    ("costs", "reversecosts"),
    ("cost", "reversecost"),
    ("cost", "rcost"),
)


def assign_link_columns(links: Sheet, conventions: Conventions, context: MapContext) -> None:
    """Assign the roles that the settings state or that the columns' names show.

    The links' ends and geometry are assigned where the nodes are read, since that needs their values.
    """
    settings = context.settings
    if ignored := links.matching(map(squash, settings.columns.ignore)):
        context.used.add("columns")
        links.set_aside.update(ignored)
    assign_stated(links, settings.columns, "columns", context)
    for key, name, _ in link_filters(settings):
        links.roles.setdefault(key, []).append(links.find(name, f"streets.{key}"))
    has_stated_times = bool(settings.columns.time or settings.columns.speed)
    if not has_stated_times:
        _assign_hourly_times(links)
    if conventions.link_columns:
        for role, column in conventions.link_columns.items():
            if not (role == "speed" and has_stated_times):
                _detect(links, role, [squash(column)])
    elif settings.detect:
        _detect_by_name(links, conventions, has_times=has_stated_times or "hourly_time" in links.roles)


def assign_stated(sheet: Sheet, stated: Settings, key: str, context: MapContext) -> None:
    """Assign the roles that the section `key` of `streets:` states."""
    for role, names in stated.model_dump(exclude={"ignore"}).items():
        if names:
            context.used.add(key)
            names = [names] if isinstance(names, str) else names
            sheet.assign(role, *(sheet.find(name, f"streets.{key}.{role}") for name in names))


def record_layout(sheet: Sheet, stated: Settings, key: str, context: MapContext) -> None:
    """Add the columns of `sheet` to the reading, and write their roles as the section `key` of `streets:`."""
    described = sheet.describe("links" if key == "columns" else "nodes")
    section = stated.model_dump(mode="json", exclude_defaults=True)
    for role, field in type(stated).model_fields.items():
        if columns := sheet.roles.get(role):
            section[role] = columns if field.default == () else columns[0]
    if set_aside := [each.column for each in described if each.column in sheet.set_aside and not each.role]:
        section["ignore"] = set_aside
    context.reading.columns += described
    context.reading.settings |= {"detect": False, key: section}


def _detect_by_name(links: Sheet, conventions: Conventions, *, has_times: bool) -> None:
    for role, spellings in _NAMES.items():
        _detect(links, role, spellings)
    if not has_times:
        _detect(links, "time", TIME_NAMES)
        _detect(links, "speed", SPEED_NAMES)
    if time := links.column("time"):
        name = squash(time)
        _detect(links, "backward_time", (f"reverse{name}", f"{name}reverse", f"{name}backward"))
    if not (links.column("forward") or links.column("backward")):
        for forward, backward in _FORWARD_AND_BACKWARD:
            if links.matching([forward]) and links.matching([backward]):
                links.assign("forward", links.matching([forward])[0])
                links.assign("backward", links.matching([backward])[0])
                break
    free = links.unassigned()
    if "access" not in links.roles:
        tags = [column for column in links.matching(TAG_KEYS) if column in free]
        # A column named area usually holds a size. As a tag it says yes.
        tags = [column for column in tags if squash(column) != "area" or is_flag(links, column)]
        flags = [column for column in links.matching(_CAR_FLAGS) if column in free and is_flag(links, column)]
        links.assign("access", *tags, *flags)
    if "level" not in links.roles and conventions.is_drawn:
        levels = [column for column in links.matching(_LEVEL_NAMES) if column in free]
        links.assign("level", *(column for column in levels if not names_source_layers(links, column)))


def names_source_layers(links: Sheet, column: str) -> bool:
    """Whether this is the column `layer` in which a GIS names the layers that it merged, such as rivers."""
    return squash(column) == "layer" and links.cells[column].str.contains(r"\p{L}{3}").any()


def is_flag(links: Sheet, column: str) -> bool:
    """Whether every cell of a column says yes or no, or is empty."""
    return links.words(column).drop_nulls().str.replace(r"\.0+$", "").is_in(YES + NO).all()


def _detect(links: Sheet, role: str, spellings: Iterable[str]) -> None:
    """Give an empty role to the first column that has one of `spellings`, some values and no other role."""
    if links.column(role):
        return
    # A column that a filter reads still has its usual meaning.
    taken = {name for each, names in links.roles.items() if each not in ("keep", "drop") for name in names}
    for column in links.matching(spellings):
        if column not in taken and links.words(column).count():
            links.assign(role, column)
            return


def _assign_hourly_times(links: Sheet) -> None:
    for names in TIME_COLUMNS.values():
        found = [links.matching([squash(name)]) for name in names]
        if all(found):
            links.roles.setdefault("hourly_time", []).extend(columns[0] for columns in found)
        elif any(found):
            absent = names[found.index([])]
            raise links.missing(absent, f"Times by hour need every column from {names[0]} to {names[-1]}.")
