"""Decide which links of a table are open to taxis, by the rules of `streets.access`."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from typing import Literal

import numpy as np
import polars as pl

from shareability.common.arrays import Bools, Int64s
from shareability.errors import InputError
from shareability.streets import access
from shareability.streets.context import MapContext
from shareability.streets.selection import link_filters
from shareability.streets.settings import CAR_MODES, PAPER_ROAD_CLASSES
from shareability.streets.tables.conventions import Conventions
from shareability.streets.tables.layout import NO, TAG_KEYS, YES, is_flag
from shareability.streets.tables.sheet import Sheet, squash

Verdict = Literal["open", "closed", "unknown"]

# Modes such as rail and ferry are known as classes of line, and need not be listed here.
_OTHER_MODES = frozenset({
    "walk", "foot", "hiking", "ped", "bike", "bicycle", "cycle", "scooter", "bus", "coach", "pt",
    "transit", "train", "metro", "funicular", "cable_car", "gondola",
    "ship", "truck", "freight", "hgv", "hov3", "hov3+", "emergency", "nothing",
    # pt2matsim gives these modes to the links that it adds for public transport.
    "artificial", "stopfacilitylink",
})  # fmt: skip
# Some tools close a direction by giving it a cost of a million.
_PROHIBITIVE_COST = 1e6


def select_links(links: Sheet, context: MapContext) -> Bools:
    """Mark the links that pass `streets.keep` and `streets.drop`."""
    is_selected = np.ones(len(links), np.bool_)
    for link_filter in link_filters(context.settings):
        cells = links.cells[links.find(link_filter.column, f"streets.{link_filter.key}")].fill_null("")
        values = cells.unique().to_list()
        link_filter.warn_of_absent_values(values, context)
        is_selected &= cells.is_in([value for value in values if link_filter.passes(value)]).to_numpy()
    return is_selected


def read_access(
    links: Sheet, is_selected: Bools, conventions: Conventions, context: MapContext
) -> tuple[Bools, Bools]:
    """Mark the links that are open to taxis from their start to their end, and those that are open back.

    An empty cell closes nothing. Neither does a word that is not known, but it is named in a check.
    """
    closures = _Closures(links)
    if column := links.column("modes"):
        context.used.add("modes")
        closures.apply(column, _judge_of_modes(conventions.mode_groups, context))
    if column := links.column("road_class"):
        _apply_classes(closures, column, conventions, context)
    for column in links.roles.get("access", ()):
        if squash(column) not in TAG_KEYS:
            closures.apply(column, _judge_flag)
    closures.apply_tags()
    for side, role in enumerate(("forward", "backward")):
        if column := links.column(role):
            is_cost = bool(re.search("cost|time", column.lower()))
            closures.apply(column, partial(_judge_direction, is_cost=is_cost), sides=[side])

    is_open = closures.is_open.any(axis=0) & is_selected
    if not is_open.any():
        closed = (
            f" These values close links: {', '.join(list(closures.closed)[:8])}." if closures.closed else ""
        )
        raise InputError(
            f"{links.name}: has no link that is open to taxis.{closed} Check streets.road_classes, "
            "streets.modes, streets.keep and streets.drop."
        )
    context.reading.closed = dict(closures.closed.most_common())
    access.report_unknown_words(closures.count_unknown(is_open), len(links), context)
    return closures.is_open[0], closures.is_open[1]


def tag_columns(links: Sheet) -> dict[str, pl.Series]:
    """Return the cells of the columns that hold OSM's tags, by the key of each tag."""
    tags = {}
    for column in links.roles.get("access", ()):
        if key := TAG_KEYS.get(squash(column)):
            tags[key] = links.words(column)
            if is_flag(links, column):
                spellings = dict.fromkeys(YES, "yes") | dict.fromkeys(NO, "no")
                tags[key] = tags[key].str.replace(r"\.0+$", "").replace(spellings)
    return tags


def distinct_tags(tags: Mapping[str, pl.Series], rows: int) -> tuple[list[access.Tags], Int64s]:
    """List the distinct sets of tags, and say which of them each row has. The rules then see each once."""
    if not tags:
        return [{}], np.zeros(rows, np.int64)
    table = pl.DataFrame(dict(tags))
    distinct = table.unique(maintain_order=True)
    numbered = table.join(
        distinct.with_row_index(), on=table.columns, how="left", nulls_equal=True, maintain_order="left"
    )
    sets: list[access.Tags] = [
        {key: value for key, value in row.items() if value} for row in distinct.iter_rows(named=True)
    ]
    return sets, numbered["index"].to_numpy().astype(np.int64)


class _Closures:
    """Collects what each column says about the links."""

    def __init__(self, links: Sheet) -> None:
        self.links = links
        self.is_open = np.ones((2, len(links)), np.bool_)
        """The first row is for driving forward, and the second for driving backward."""
        self.closed: Counter[str] = Counter()
        self.unknown: list[pl.Series] = []
        """Each series labels the links whose value in one column is not known, and is null elsewhere."""

    def apply(self, column: str, judge: Callable[[str], Verdict], sides: list[int] | None = None) -> None:
        """Close the links whose cell in `column` is judged as closed, in both directions by default."""
        cells = self.links.words(column)
        verdicts = {cell: judge(cell) for cell in cells.unique().drop_nulls()}
        verdict = cells.replace_strict(verdicts, default="open", return_dtype=pl.String)
        labels = f"{column}=" + self.links.cells[column].fill_null("")
        is_closed = (verdict == "closed").to_numpy()
        self.is_open[sides or [0, 1]] &= ~is_closed
        self.closed.update(labels.filter(is_closed).str.replace(r"=-[\d.]+$", " below 0").to_list())
        # The user has chosen the values of a column in streets.keep, so none of them is in doubt.
        if column not in self.links.roles.get("keep", ()):
            self.unknown.append(labels.set(verdict != "unknown", None))

    def apply_tags(self) -> None:
        """Apply OSM's access tags, of which the most specific that a link has decides."""
        sets, which = distinct_tags(tag_columns(self.links), len(self.links))
        keys = [access.closing_keys(tags) for tags in sets]
        is_open = np.array([[key is None for key in both] for both in keys])[which].T
        for column in self.links.matching(["reversed"])[:1]:
            # OSMnx marks the edges that run against the way that the tags describe.
            is_reversed = self.links.words(column).is_in(YES).fill_null(False).to_numpy()
            is_open = np.where(is_reversed, is_open[::-1], is_open)
        self.is_open &= is_open
        for tags, (forward, backward), count in zip(sets, keys, np.bincount(which).tolist(), strict=True):
            if key := forward or backward:
                self.closed[f"{key}={tags[key]}"] += count
        kept = {TAG_KEYS.get(squash(column)) for column in self.links.roles.get("keep", ())}
        unknown = [
            [tag for tag in access.unknown_tags(tags) if tag.split("=")[0] not in kept] for tags in sets
        ]
        self.unknown.append(pl.Series([" ".join(each) or None for each in unknown], dtype=pl.String)[which])

    def count_unknown(self, is_open: Bools) -> Counter[str]:
        """Count the open links that have each unknown value."""
        return Counter(label for labels in self.unknown for label in labels.filter(is_open).drop_nulls())


def _apply_classes(closures: _Closures, column: str, conventions: Conventions, context: MapContext) -> None:
    # The default classes are meant for raw OSM. Classes that the user states hold even if they equal those.
    if "road_classes" in context.settings.model_fields_set:
        stated = context.settings.road_classes
        context.settle("road_classes", list(stated))
        wanted = {name.lower() for name in stated}
        closures.apply(column, lambda cell: "open" if wanted.issuperset(access.stretches(cell)) else "closed")
    else:
        closures.apply(column, _judge_class)
    classes = closures.links.words(column)
    if conventions.is_drawn and squash(column) == "highway" and classes.is_in(PAPER_ROAD_CLASSES).any():
        # Among lines that were converted from OSM, those without this tag are rivers, railways and fences.
        closures.is_open &= classes.is_not_null().to_numpy()
        closures.closed += Counter({f"{column}=blank": classes.null_count()})
    elif conventions.is_drawn and column not in closures.links.roles.get("keep", ()):
        # A file of lines may hold other things than streets, and those often have no class of road.
        closures.unknown.append(
            pl.select(pl.when(classes.is_null()).then(pl.lit(f"{column}=blank"))).to_series()
        )


def _judge_class(cell: str) -> Verdict:
    kind = access.judge_class(cell)
    return "open" if kind == "road" else "closed" if kind == "non-road" else "unknown"


def _judge_of_modes(groups: Mapping[str, str], context: MapContext) -> Callable[[str], Verdict]:
    """Build the judge of a list of modes, such as `car,bus` or `auto;bike`."""
    wanted = {mode.lower() for mode in context.settings.modes}
    members = {name.lower(): _split_modes(listed) for name, listed in groups.items()}
    # A group may hold groups, so the search is repeated.
    for _ in members:
        wanted |= {name for name, modes in members.items() if wanted & modes}
    is_stated = context.settings.modes != CAR_MODES

    def judge(cell: str) -> Verdict:
        modes = _split_modes(cell)
        if modes & wanted:
            return "open"
        others = modes - _OTHER_MODES - members.keys()
        is_known = all(access.judge_class(mode) == "non-road" for mode in others)
        return "closed" if is_stated or is_known else "unknown"

    return judge


def _split_modes(cell: str) -> set[str]:
    return set(re.findall(r"[\w+]+", cell.lower()))


def _judge_flag(cell: str) -> Verdict:
    word = re.sub(r"\.0+$", "", cell)
    if word in NO or access.is_closed(word):
        return "closed"
    return "open" if word in YES or access.is_known_access(word) else "unknown"


def _judge_direction(cell: str, *, is_cost: bool) -> Verdict:
    """Judge a cell that opens or closes one direction: a flag, a class of road, or a cost."""
    try:
        number = float(cell)
    except ValueError:
        verdict = _judge_flag(cell)
        return _judge_class(cell) if verdict == "unknown" else verdict
    is_closed = number < 0 or number >= _PROHIBITIVE_COST or (number == 0 and not is_cost)
    return "closed" if is_closed else "open"
