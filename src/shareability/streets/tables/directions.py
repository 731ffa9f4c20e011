"""Decide in which directions each row of a table of links is driven."""

import re

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Floats, Int32s
from shareability.streets.access import (
    BACKWARD,
    BOTH,
    FORWARD,
    NEITHER,
    ONE_WAY_VALUES,
    Directions,
    one_way_directions,
)
from shareability.streets.context import MapContext
from shareability.streets.selection import BLANK, plain_word
from shareability.streets.tables.access import distinct_tags, tag_columns
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.layout import NO, TWO_WAY_NAMES, YES
from shareability.streets.tables.sheet import Sheet, squash

_BY_NAME = {"forward": FORWARD, "backward": BACKWARD, "both": BOTH, "closed": NEITHER}
_NAMES = {directions: name for name, directions in _BY_NAME.items()}
_AS_OSM_VALUE = {FORWARD: "yes", BACKWARD: "-1", BOTH: "no", NEITHER: "reversible"}
_USUAL_CODES = (
    ONE_WAY_VALUES
    | dict.fromkeys((*YES, "ft", "ab", "forward", "with", "w", "oneway"), FORWARD)
    | dict.fromkeys(("tf", "ba", "backward", "against", "a"), BACKWARD)
    | dict.fromkeys((*NO, "b", "both", "tw", "twoway", "bidirectional"), BOTH)
    | dict.fromkeys(("nv", "closed"), NEITHER)
)
# If more than this share of the rows have a twin that runs the other way, each row is one direction.
_MIN_SHARE_WITH_TWIN = 0.1
# A toy network may be one ring of one-way streets, but a city is not.
_MIN_LINKS_OF_A_CITY = 20


def read_directions(
    links: Sheet,
    source: Int32s,
    target: Int32s,
    length_m: Floats,
    is_open: Bools,
    conventions: Conventions,
    context: MapContext,
) -> tuple[Bools, Bools]:
    """Mark the rows that give a segment from their start to their end, and the rows that give one back."""
    settings = context.settings
    is_stated = bool(settings.two_way or settings.directions or links.column("direction"))
    if context.is_stored and not is_stated:
        return np.ones(len(links), np.bool_), np.zeros(len(links), np.bool_)
    has_twin = _has_twin(source, target, length_m, is_open)
    is_listed_each_way = bool(has_twin.mean() > _MIN_SHARE_WITH_TWIN)

    stated = {_code(value): _BY_NAME[name] for value, name in settings.directions.items()}
    codes, meanings = _read_codes(links, stated, context)
    default = stated.get(BLANK) or _default(links, meanings, is_listed_each_way, conventions, context)
    context.settle("directions", {code: _NAMES[each] for code, each in (meanings | {BLANK: default}).items()})
    if settings.two_way and default == BOTH:
        context.used.add("two_way")
    _warn_of_unknown_codes(links, codes.filter(is_open), meanings, default, context)

    osm_values = {code: _AS_OSM_VALUE[each] for code, each in meanings.items()}
    tags = {"oneway": codes.replace_strict(osm_values, default=None, return_dtype=pl.String)}
    sets, which = distinct_tags(_other_one_way_tags(links, conventions) | tags, len(links))
    forward, backward = np.array([one_way_directions(each, default=default) for each in sets])[which].T
    # Most tools list a two-way street once for each direction, and the two may have different times.
    return forward, backward & ~(forward & has_twin)


def _read_codes(
    links: Sheet, stated: dict[str, Directions], context: MapContext
) -> tuple[pl.Series, dict[str, Directions]]:
    """Return the cells of the column of directions, and the meaning of those that are understood."""
    no_codes = pl.repeat(None, len(links), dtype=pl.String, eager=True)
    column = links.column("direction")
    if column is None:
        return no_codes, {}
    cells = links.words(column)
    spellings = {cell: _code(cell) for cell in cells.unique().drop_nulls()}
    found = set(spellings.values())
    known = (_detect_codes(links, column, found) if context.settings.detect else ONE_WAY_VALUES) | stated
    is_detected = not (context.settings.columns.direction or stated)
    if is_detected and squash(column) in ("direction", "dir") and (found - known.keys() or "2" in found):
        # Such a column often holds a compass bearing, or inbound and outbound. It is reported as unused.
        links.assign("direction")
        return no_codes, {}
    codes = cells.replace_strict(spellings, default=None, return_dtype=pl.String)
    return codes, {code: known[code] for code in sorted(found) if code in known}


def _code(cell: str) -> str:
    return re.sub(r"(?<=\w)[- _]", "", plain_word(cell))


def _detect_codes(links: Sheet, column: str, found: set[str]) -> dict[str, Directions]:
    """Work out what the codes mean. The same letter means different things to different publishers."""
    if squash(column) in TWO_WAY_NAMES:
        return dict.fromkeys(YES, BOTH) | dict.fromkeys(NO, FORWARD)
    # OSMnx lists the values of the ways that it joins into one edge. The edge's own direction holds.
    meanings = _USUAL_CODES | {code: FORWARD for code in found if code.startswith("[")}
    if found & {"ft", "tf"}:  # Esri
        meanings |= {"n": NEITHER}
    elif found & {"w", "a"}:  # New York's LION
        meanings |= {"t": BOTH, "p": NEITHER}
    elif "b" in found or links.matching(["fclass"]):  # Geofabrik
        meanings |= {"f": FORWARD, "t": BACKWARD}
    # Beside another code for two-way streets, a 2 may just as well mean backward.
    if links.column("backward") or BOTH not in map(meanings.get, found):
        meanings |= {"2": BOTH}
    return meanings


def _default(
    links: Sheet,
    meanings: dict[str, Directions],
    is_listed_each_way: bool,
    conventions: Conventions,
    context: MapContext,
) -> Directions:
    """Decide how a row is driven if nothing in it gives its direction."""
    column = links.column("direction")
    if context.settings.two_way or conventions.rows == "undirected" or links.column("backward"):
        return BOTH
    if not context.settings.detect:
        return BOTH if conventions.rows == "lines" else FORWARD
    # A column that marks the one-way streets leaves the others empty, unless every direction has its own row.
    if (
        column
        and squash(column).endswith("oneway")
        and not (is_listed_each_way and BOTH in meanings.values())
    ):
        return BOTH
    if is_listed_each_way:
        return FORWARD
    if conventions.rows == "lines" and not column:
        context.note(
            "street-directions",
            "no field says which streets are one-way, so all are driven both ways. If one does, name it in "
            "streets.columns.direction.",
        )
    elif conventions.rows == "probably directed" and not column and len(links) >= _MIN_LINKS_OF_A_CITY:
        context.warn(
            "street-directions",
            "hardly any link is also listed in the opposite direction, so nearly all streets are one-way, "
            "which makes routes long. If each two-way street is listed once, set streets.two_way. If the "
            "streets are all one-way, set streets.directions.blank to forward.",
        )
    return BOTH if conventions.rows == "lines" else FORWARD


def _other_one_way_tags(links: Sheet, conventions: Conventions) -> dict[str, pl.Series]:
    """Return the other OSM tags that bear on direction, if the rows run as OSM's ways do."""
    column, road_class = links.column("direction"), links.column("road_class")
    follows_osm = squash(column) == "oneway" if column else conventions.is_drawn
    if not follows_osm:
        return {}
    tags = tag_columns(links)
    if road_class and squash(road_class) == "highway":
        tags["highway"] = links.words(road_class)
    return tags


def _warn_of_unknown_codes(
    links: Sheet, codes: pl.Series, meanings: dict[str, Directions], default: Directions, context: MapContext
) -> None:
    unknown = codes.filter(~codes.is_in(list(meanings))).drop_nulls()
    if len(unknown):
        examples = unknown.unique().sort().head(5).to_list()
        context.warn(
            "street-directions",
            f"{len(unknown):,} links have a '{links.column('direction')}' that is not understood "
            f"({', '.join(examples)}), and were taken as {'two' if default == BOTH else 'one'}-way. Say in "
            "streets.directions whether each value means forward, backward, both or closed.",
        )


def _has_twin(source: Int32s, target: Int32s, length_m: Floats, is_open: Bools) -> Bools:
    """Mark the rows for which another row is the same street: it runs the other way, and is about as long."""
    rows = pl.DataFrame({"start": source, "end": target, "metres": length_m, "is_open": is_open})
    rows = rows.with_row_index()
    pairs = rows.join(rows, left_on=["start", "end", "is_open"], right_on=["end", "start", "is_open"])
    twins = pairs.filter((pl.col("metres") - pl.col("metres_right")).abs() <= 1 + 0.02 * pl.col("metres"))
    return np.bincount(twins["index"].to_numpy(), minlength=len(source)) > 0
