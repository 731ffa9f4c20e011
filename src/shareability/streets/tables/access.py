"""Which links a taxi may drive, and in which direction."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Floats, Int32s
from shareability.errors import InputError
from shareability.streets.osm.tags import CLOSED, NOT_FOR_CARS, ONE_WAY_JUNCTIONS
from shareability.streets.reading import Reading
from shareability.streets.settings import PAPER_ROAD_CLASSES
from shareability.streets.tables.columns import choose
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.sheet import Sheet, squash

YES, NO = ("1", "true", "yes", "y", "t"), ("0", "false", "no", "n", "f")
# Whether a link may be driven from its start to its end, and back.
_ALONG, _AGAINST, _BOTH, _NEITHER = (True, False), (False, True), (True, True), (False, False)
_ONE_WAY = (
    dict.fromkeys((*YES, "ft", "ab", "forward", "with", "w", "oneway"), _ALONG)
    | dict.fromkeys(("-1", "tf", "ba", "backward", "reverse", "against", "a"), _AGAINST)
    | dict.fromkeys((*NO, "2", "b", "both", "tw", "twoway", "bidirectional", "alternating"), _BOTH)
    | dict.fromkeys(("reversible", "nv", "closed"), _NEITHER)
)
_TWO_WAY = dict.fromkeys(YES, _BOTH) | dict.fromkeys(NO, _ALONG)
_ONE_WAY_NAMES = ("oneway", "isoneway", "directed", "isdirected", "trafdir", "direction", "dir")
_TWO_WAY_NAMES = ("twoway", "istwoway", "bidirectional", "undirected")
_MODE_NAMES = ("modes", "alloweduses", "alloweduse", "allowuses", "allowedus", "allowedmodes", "mode")
_CAR_FLAGS = ("car", "auto", "allowcar", "carallowed", "driveaccess", "drivable")
_CLASS_NAMES = ("highway", "fclass", "facilitytype", "linktypename", "roadclass")
_ACCESS_TAGS = ("taxi", "motorcar", "motorvehicle", "vehicle", "access")


def open_to_taxis(links: Sheet, conventions: Conventions, reading: Reading) -> Bools:
    """Apply the columns of modes, of road classes and of OSM's access tags. An empty cell closes nothing."""
    is_open = np.ones(len(links), np.bool_)
    if column := choose(links, "modes", _MODE_NAMES, reading):
        is_open &= _allows_cars(links, column, conventions.mode_groups, reading)
    for column in links.matching(_CAR_FLAGS):
        if links.words(column).drop_nulls().is_in(YES + NO).all():
            links.take(column)
            is_open &= ~links.words(column).is_in(NO).fill_null(False).to_numpy()
    if tags := links.matching(_ACCESS_TAGS):
        # As in OSM, the most specific tag that a link has decides.
        access = pl.select(pl.coalesce(links.words(column) for column in tags)).to_series()
        links.taken.update(tags)
        is_open &= ~_holds_only(access, CLOSED | {"false"})
    for column in links.matching(_CLASS_NAMES)[:1]:
        classes, wanted = links.words(column), reading.settings.road_classes
        if conventions.rows == "lines" and column == "highway" and classes.is_in(PAPER_ROAD_CLASSES).any():
            # Among OSM's lines, those with no such tag are rivers, railways and fences.
            is_open &= classes.is_not_null().to_numpy()
        # The default classes are for raw OSM. Whoever built a network has chosen its roads.
        if wanted == PAPER_ROAD_CLASSES:
            is_open &= ~_holds_only(classes, NOT_FOR_CARS)
        else:
            reading.used.add("road_classes")
            is_open &= _holds_any(classes, {name.lower() for name in wanted})
    if not is_open.any():
        raise InputError(
            f"{links.name}: has no link that is open to taxis. Check streets.road_classes and streets.modes."
        )
    return is_open


def _allows_cars(links: Sheet, column: str, groups: Mapping[str, str], reading: Reading) -> Bools:
    reading.used.add("modes")
    wanted = {mode.lower() for mode in reading.settings.modes}
    # A group may hold groups.
    for _ in groups:
        wanted |= {name.lower() for name, members in groups.items() if wanted & _items(members.lower())}
    modes = links.words(column)
    allowed = _holds_any(modes, wanted)
    if not allowed.any():
        listed = sorted({mode for cell in modes.unique() for mode in _items(cell)})
        raise InputError(
            f"{links.name}: no link's '{column}' names cars or taxis. "
            f"Set streets.modes to those that a taxi may use, from {', '.join(listed[:20])}."
        )
    return allowed


def _items(cell: str) -> set[str]:
    """The members of a list such as `car,bus`, `auto;bike` or `['primary', 'secondary']`."""
    return set(re.findall(r"[\w+]+", cell))


def _holds_any(cells: pl.Series, wanted: Collection[str]) -> Bools:
    fitting = [cell for cell in cells.unique().drop_nulls() if _items(cell).intersection(wanted)]
    return cells.is_in(fitting).fill_null(True).to_numpy()


def _holds_only(cells: pl.Series, unwanted: Collection[str]) -> Bools:
    fitting = [cell for cell in cells.unique().drop_nulls() if _items(cell) and _items(cell) <= set(unwanted)]
    return cells.is_in(fitting).fill_null(False).to_numpy()


def directions(
    links: Sheet, source: Int32s, target: Int32s, length_m: Floats, conventions: Conventions, reading: Reading
) -> tuple[Bools, Bools]:
    """For each row, whether it gives a segment from its start to its end, and whether it gives one back."""
    column = choose(links, "direction", _ONE_WAY_NAMES + _TWO_WAY_NAMES, reading)
    everywhere = np.ones(len(links), np.bool_)
    if column is None and conventions.rows == "directed" and not reading.settings.two_way:
        return everywhere, ~everywhere
    # Most tools list a two-way street once for each direction, whose times may differ.
    has_twin = _has_twin(source, target, length_m)
    is_drawn_each_way = has_twin.mean() > 0.1
    by_default = _BOTH
    if reading.settings.two_way:
        reading.used.add("two_way")
    elif conventions.rows == "directed" or (conventions.rows == "lines" and is_drawn_each_way):
        by_default = _ALONG
    stated = _stated_directions(links, column, by_default, reading) if column else None
    if stated is None:
        if conventions.rows == "lines" and by_default == _BOTH and not reading.settings.two_way:
            reading.note(
                "street-directions",
                "no field says which streets are one-way, so all are driven both ways. If one does, name it "
                "in streets.columns.direction.",
            )
        return everywhere, ~has_twin & by_default[1]
    along, against = stated
    return along, against & ~(along & has_twin)


def _stated_directions(
    links: Sheet, column: str, by_default: tuple[bool, bool], reading: Reading
) -> tuple[Bools, Bools] | None:
    cells = links.words(column).str.replace(r"\.0+$", "").str.replace(r"(\w)[- _]", "$1")
    for tag, implying in (("junction", ONE_WAY_JUNCTIONS), ("highway", ("motorway",))):
        if column == "oneway" and tag in links.cells.columns:
            cells = cells.set(cells.is_null() & links.words(tag).is_in(implying).fill_null(False), "yes")
    found = set(cells.unique().drop_nulls())
    meanings = _TWO_WAY if squash(column) in _TWO_WAY_NAMES else _meanings(found, links)
    # OSMnx lists the values of the ways that it joins into one edge. The edge's own direction holds.
    meanings = meanings | {cell: _ALONG for cell in found if cell.startswith("[")}
    unknown = sorted(found - meanings.keys())
    if (unknown or "2" in found) and squash(column) in ("direction", "dir"):
        # Often a compass bearing, or inbound and outbound. It is left to be named among the unused columns.
        links.taken.discard(column)
        return None
    # A column that marks only the one-way streets leaves the others empty.
    empty = (
        _BOTH if squash(column).endswith("oneway") and _BOTH not in map(meanings.get, found) else by_default
    )
    if unknown:
        reading.warn(
            "street-directions",
            f"{cells.is_in(unknown).sum():,} links have a '{column}' that is not understood "
            f"({', '.join(unknown[:5])}), and were taken as {'two' if empty[1] else 'one'}-way. Write yes, "
            "no, or -1 for a street that runs against its line.",
        )
    ways = np.array([meanings.get(cell, empty) for cell in cells], np.bool_)
    return ways[:, 0], ways[:, 1]


def _meanings(found: set[str], links: Sheet) -> dict[str, tuple[bool, bool]]:
    """The same letters mean different things to different publishers."""
    if found & {"ft", "tf"}:  # Esri
        return _ONE_WAY | {"n": _NEITHER}
    if found & {"w", "a"}:  # New York's LION
        return _ONE_WAY | {"t": _BOTH, "p": _NEITHER}
    if "b" in found or links.matching(["fclass"]):  # Geofabrik
        return _ONE_WAY | {"f": _ALONG, "t": _AGAINST}
    return _ONE_WAY


def _has_twin(source: Int32s, target: Int32s, length_m: Floats) -> Bools:
    """Whether another row runs the opposite way and is about as long, and so is the same street."""
    rows = pl.DataFrame({"start": source, "end": target, "metres": length_m}).with_row_index()
    pairs = rows.join(rows, left_on=["start", "end"], right_on=["end", "start"])
    twins = pairs.filter((pl.col("metres") - pl.col("metres_right")).abs() <= 1 + 0.02 * pl.col("metres"))
    return np.bincount(twins["index"].to_numpy(), minlength=len(source)) > 0
