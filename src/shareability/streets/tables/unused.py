"""Name the columns of a table of links that were not used, and that could change what a row means."""

import json
import re
import shlex

import polars as pl

from shareability.common.arrays import Bools, Int64s
from shareability.streets.access import judge_class
from shareability.streets.context import MapContext
from shareability.streets.network import StreetGraph
from shareability.streets.tables.layout import YES, is_flag, names_source_layers
from shareability.streets.tables.sheet import Sheet, as_numbers

# The patterns below are searched for in a column's name, written in lower case with spaces between its words.
# For each key of `streets.columns`: the names that suggest it, and what follows if no column has that role.
_SUGGESTED_ROLES = {
    "speed": (r"speed|\bspd\b|\b(kph|kmh|mph)\b", "times come from the trips or from a stated speed"),
    "backward": (
        r"forward|backward|\breverse\b|\b(ab|ba|fwd|bwd)\b",
        "closed directions may be driven, or both directions may have the same time",
    ),
    "direction": (
        r"(one|two) ?way|direct(ion|ed)|(^|traf\w* |travel |flow )dir$|dir (of )?trav",
        "one-way streets may be driven the wrong way",
    ),
    "access": (
        r"\bmodes?\b|allow|\baccess|\bclos(ed|ure)|\bopen\b|private|\bcars?\b|\bmotor|tsys",
        "taxis may be routed over links that are closed to them",
    ),
    "time": (
        r"travel ?time|\btimes?\b|\b(ff)?tt\b|duration|\bminutes\b|\bseconds\b|\bcost\b",
        "times come from the trips or from a stated speed",
    ),
    "length": (r"^(link |edge |seg\w* )?(length|len|dist)\b", "lengths come from the coordinates"),
}
_IRRELEVANT = (
    r"creat|updat|edit|modif|stamp|date|zone|bi(ke|cycle)|cycleway|walk|foot|\bped|wheelchair|\bbus\b|lanes?\b"
    r"|capacity|\bcap\b|volume|park|truck|hgv"
)
# Columns with these names sort the links into groups, but say nothing of where a taxi may drive.
_HARMLESS_GROUPS = (
    r"name|label|\bref\b|\bids?\b|osmid|^key$|reversed|version|theme|source|note|comment|bridge|tunnel|layer"
    r"|level|z order|surface|pave|toll|\blit\b|width|grade|median|signal|borough|boro|county|city|district"
    r"|ward|state|country|region|zip|post|owner|jurisdiction|(pre|post|suf\w*) ?dir|prefix|suffix|colou?r"
)
_CLASS_NAMES = r"class|type|kind|categ|feature|status|mtfcc|\b(fcc|frc|use|code)\b"
_MAX_CLASSES, _MAX_UNNAMED_CLASSES = 60, 12
_MAX_SHARE_REPEATED = 0.05


def report_unused_columns(
    links: Sheet, is_open: Bools, context: MapContext, *, is_drawn: bool, assumes_two_way: bool
) -> None:
    """Raise a check for each column that has no role although its name or its values suggest one."""
    names = {column: _in_words(column) for column in links.unassigned()}
    if closing := [
        column for column, name in names.items() if _may_close_links(links, column, name, is_open)
    ]:
        _report_suggested_role(closing, "access", _SUGGESTED_ROLES["access"][1], context, is_served=False)
    names = {
        column: name
        for column, name in names.items()
        if not (column in closing or re.search(_IRRELEVANT, name))
    }
    for role, (pattern, effect) in _SUGGESTED_ROLES.items():
        if columns := [column for column, name in names.items() if re.search(pattern, name)]:
            is_served = (role == "length" and is_drawn) or _is_served(links, columns, role)
            _report_suggested_role(columns, role, effect, context, is_served=is_served)
            names = {column: name for column, name in names.items() if column not in columns}

    _report_groups(links, names, is_open, context, assumes_two_way=assumes_two_way)


def report_repeated_links(links: Sheet, network: StreetGraph, row: Int64s, context: MapContext) -> None:
    """Warn if many links are listed several times with different times, as in a table with a row per hour.

    `row` gives the row of `links` for each segment of `network`.
    """
    if not network.times_s or context.is_stored:
        return
    time_s = next(iter(network.times_s.values())).sum(axis=1)
    segments = pl.DataFrame(
        {
            "source": network.source,
            "target": network.target,
            "metres": network.length_m.round(),
            "row": row,
            "time_s": time_s,
        }
    )
    copies = segments.group_by("source", "target", "metres", maintain_order=True).agg(
        "row", pl.col("time_s").n_unique()
    )
    repeated = copies.filter(pl.col("time_s") > 1)
    if len(repeated) > _MAX_SHARE_REPEATED * len(copies):
        example = links.cells[repeated["row"][0]]
        differing = [f"'{column}'" for column in links.unassigned() if example[column].n_unique() > 1]
        context.warn(
            "unused-column",
            f"{len(repeated):,} of {len(copies):,} links are listed several times with different times"
            + (f" and different values of {', '.join(differing[:4])}" if differing else "")
            + ". The least time of each is used all day, which overstates sharing. Choose one row for each "
            "link with streets.keep, or give times by hour in the columns t00 to t23.",
        )


def _report_groups(
    links: Sheet, names: dict[str, str], is_open: Bools, context: MapContext, *, assumes_two_way: bool
) -> None:
    """Report the columns whose values sort the links into groups, of which some may not be for taxis."""
    has_classes = any(map(links.column, ("road_class", "modes", "keep", "drop")))
    doubtful = []
    for column, name in names.items():
        is_class = bool(re.search(_CLASS_NAMES, name)) and not re.search("surface|pave|bridge|tunnel", name)
        is_class |= names_source_layers(links, column)
        if re.search(_HARMLESS_GROUPS, name) and not is_class:
            continue
        counts = _count_groups(links, column, is_open, is_class=is_class)
        non_roads = [value for value in counts if judge_class(value) == "non-road"]
        if non_roads and (is_class or not has_classes):
            _report_non_roads(column, {value: counts[value] for value in non_roads}, context)
            continue
        # Beside a class that is used, another class adds little, and so does an OSM tag that few links have.
        if is_class:
            is_needless = has_classes and "status" not in name
        else:
            is_needless = has_classes and "" in counts and not assumes_two_way
        if not is_needless and _may_matter(counts, is_class=is_class):
            doubtful.append(f"'{column}' ({_list_values(counts, 4)})")
    if doubtful:
        context.warn(
            "unused-column",
            f"these columns sort the links into groups, and were not used: {'; '.join(doubtful[:6])}"
            f"{' and more' if doubtful[6:] else ''}. If a group is closed to taxis, list its value in "
            "streets.drop. If a column marks one-way streets, name it in streets.columns.direction. "
            "Otherwise list it in streets.columns.ignore.",
        )


def _may_close_links(links: Sheet, column: str, name: str, is_open: Bools) -> bool:
    """Whether a column that is usually harmless, such as one of lanes or of cycling, may close links here."""
    if re.search(r"\bonly\b|^is ", name) and ("only" in name or judge_class(name) == "non-road"):
        return is_flag(links, column) and links.words(column).filter(is_open).is_in(YES).any()
    # A direction with no lanes, no capacity or no speed is closed.
    is_of_one_direction = re.search(_SUGGESTED_ROLES["backward"][0], name) and re.search(
        "lane|cap|speed", name
    )
    if not is_of_one_direction or re.search("bi(ke|cycle)|bus|park", name):
        return False
    has_directions = links.column("direction") or links.column("backward")
    return not has_directions and bool((as_numbers(links.cells[column])[is_open] <= 0).any())


def _in_words(column: str) -> str:
    return re.sub(r"[\W_]+", " ", re.sub(r"([a-z])([A-Z])", r"\1 \2", column)).lower().strip()


def _report_suggested_role(
    columns: list[str], role: str, effect: str, context: MapContext, *, is_served: bool
) -> None:
    names = ", ".join(f"'{column}'" for column in columns[:6]) + (" and more" if columns[6:] else "")
    unused = f"{names} {'was' if len(columns) == 1 else 'were'} not used"
    cure = f"To use a column, name it in streets.columns.{role}"
    if is_served:
        context.note("unused-column", f"{unused}, since the map has another source for that. {cure}.")
    elif role == "speed":
        # These are mostly speed limits, which say little of how fast traffic moves.
        context.note("unused-column", f"{unused}, so {effect}. {cure}.")
    else:
        context.warn("unused-column", f"{unused}, so {effect}. {cure}, or list it in streets.columns.ignore.")


def _is_served(links: Sheet, columns: list[str], role: str) -> bool:
    """Whether other columns already give what `columns` would."""
    if role == "access":
        # Columns of access add to each other, so one that tells links apart is never made needless.
        is_constant = all(links.cells[column].n_unique() == 1 for column in columns)
        return is_constant and any(map(links.column, ("access", "modes")))
    serving = {
        "time": ("time", "speed", "hourly_time"),
        "speed": ("time", "speed", "hourly_time"),
        "direction": ("direction", "backward"),
    }
    return any(map(links.column, serving.get(role, (role,))))


def _count_groups(links: Sheet, column: str, is_open: Bools, *, is_class: bool) -> dict[str, int]:
    """Count the open links that have each value, the commonest first. Empty unless there are few values."""
    cells = links.cells[column].filter(is_open).fill_null("").alias("value")
    # In a small map, even the IDs have few values. Unlike groups, they do not repeat.
    most_values = _MAX_CLASSES if is_class else min(_MAX_CLASSES, max(len(cells) / 2, 2))
    if cells.n_unique() > most_values or cells.str.contains(r"^\[?\{").any():
        return {}
    counts = cells.value_counts().sort(-pl.col("count").cast(pl.Int64), "value")
    return dict(counts.iter_rows())


def _may_matter(counts: dict[str, int], *, is_class: bool) -> bool:
    """Whether a column's values are words, flags or class codes that tell links apart in an unknown way."""
    values = [value for value in counts if value]
    if len(counts) < 2 or all(judge_class(value) == "road" for value in values):
        return False
    if is_class:
        return True
    if all(re.fullmatch(r"[-+\d.,e: /]+", value) for value in values):
        codes = {re.sub(r"\.0+$", "", value) for value in counts}
        return codes <= {"", "-1", "0", "1", "2"} and bool(codes & {"", "0"})
    return len(counts) <= _MAX_UNNAMED_CLASSES


def _report_non_roads(column: str, counts: dict[str, int], context: MapContext) -> None:
    assignment = shlex.quote(f"streets.drop={json.dumps({column: list(counts)}, ensure_ascii=False)}")
    context.warn(
        "unused-column",
        f"'{column}' was not used, but it says that some lines are not roads: {_list_values(counts, 8)}. "
        f"Taxis are routed along them. To leave them out, use --set {assignment}. To keep them, list the "
        "column in streets.columns.ignore.",
    )


def _list_values(counts: dict[str, int], limit: int) -> str:
    listed = ", ".join(f"{value[:40] or 'blank'} {count:,}×" for value, count in list(counts.items())[:limit])
    return f"{listed}, …" if len(counts) > limit else listed
