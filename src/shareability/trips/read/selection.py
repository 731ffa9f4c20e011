"""Choose the rows that belong to the study: those that the user keeps, by car, that took place."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

from shareability.checks import Check
from shareability.trips import reasons
from shareability.trips.read.scan import RowBatch
from shareability.trips.read.vocabulary import (
    Verdict,
    is_by_car,
    list_values,
    occupancy_verdict,
    one_of,
    status_verdict,
    to_words,
)
from shareability.trips.settings import TripSettings


class _Rule(NamedTuple):
    """What becomes of the rows that a kind of column rejects."""

    reason: str
    check: str
    setting: str


_RULES = {
    "mode": _Rule(reasons.OTHER_MODE, "other-modes", "trips.modes"),
    "status": _Rule(reasons.NOT_COMPLETED, "not-completed", "trips.completed"),
    "occupied": _Rule(reasons.EMPTY_LEG, "empty-legs", "trips.traces.occupied"),
}


@dataclass
class _ValueCounts:
    """The rows with each value of one column, by the verdict on that value."""

    is_stated: bool
    rows: dict[bool | None, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))


@dataclass
class Selection:
    """Judges batch after batch, and counts the values that it met."""

    settings: TripSettings
    fleets: set[str] = field(default_factory=set)
    _counts: dict[tuple[_Rule, str], _ValueCounts] = field(default_factory=dict)
    """By the rule and the name of the column."""
    _filtered_values: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    """By the column, as `trips.keep` or `trips.drop` names it."""

    def faults(self, batch: RowBatch) -> dict[str, pl.Series]:
        """Mark the rows to drop, by reason."""
        cells, faults = batch.cells, {}
        if batch.layout.filters:
            faults[reasons.FILTERED] = self._filtered(batch)
        if batch.layout.is_trace:
            return faults
        if self.settings.fleet and "fleet" in cells.columns:
            fleets = to_words(cells["fleet"])
            self.fleets.update(fleets.unique().sort().tail(5))
            faults[reasons.OTHER_FLEET] = fleets != self.settings.fleet.strip().lower()
        if "count" in cells.columns:
            faults[reasons.ZERO_COUNT] = cells["count"] == 0
            faults[reasons.BAD_COUNT] = cells["count"].is_null()
        for role in cells.columns:
            # Further columns of statuses have the roles "status 2" and so on.
            if rule := _RULES.get(role.partition(" ")[0]):
                faults[rule.reason] = self._rejected(batch, role, rule) | faults.get(rule.reason, False)
        return faults

    def checks(self) -> Iterator[Check]:
        """Say what was dropped, and what was kept without being understood."""
        for (rule, column), counts in self._counts.items():
            kept, dropped, unknown = (counts.rows[verdict] for verdict in (True, False, None))
            cure = f"To choose the values to keep, set {rule.setting}."
            if dropped:
                message = (
                    f"{dropped.total():,} rows were left out for their {column}: {list_values(dropped)}."
                )
                is_suspect = (
                    dropped.total() > 0.9 * (kept + dropped + unknown).total() and not counts.is_stated
                )
                yield (Check.warning if is_suspect else Check.note)(rule.check, f"{message} {cure}")
            if unknown:
                message = (
                    f"{column} holds {list_values(unknown)}, whose meaning is not known. Those rows were "
                    f"kept. If some are not trips by car that took place, sharing is overstated. {cure}"
                )
                tells_rows_apart = len(unknown) + len(kept) + len(dropped) > 1
                yield (Check.warning if tells_rows_apart else Check.note)("unused-column", message)
        yield from self._about_values_not_found()

    def describe_filters(self) -> str:
        """Return what the filtered columns hold, for the error that no row is left."""
        return " ".join(
            f"{column!r} holds {list_values(rows)}." for column, rows in self._filtered_values.items()
        )

    def _filtered(self, batch: RowBatch) -> pl.Series:
        unwanted = pl.repeat(False, batch.cells.height, eager=True)
        for column, at in batch.layout.filters.items():
            words = to_words(batch.cells[str(at)])
            rows = dict(words.value_counts(name="rows of the value").iter_rows())
            is_kept = one_of(self.settings.keep.get(column, ())) or (lambda _: True)
            is_dropped = one_of(self.settings.drop.get(column, ())) or (lambda _: False)
            unwanted |= words.is_in([word for word in rows if is_dropped(word) or not is_kept(word)])
            # A column of IDs has too many values to count them all, but the listed ones are always counted.
            is_listed = one_of(self.settings.keep.get(column, ()) + self.settings.drop.get(column, ()))
            met = self._filtered_values[column]
            for word, count in rows.items():
                if word in met or len(met) < 100 or (is_listed and is_listed(word)):
                    met[word] += count
        return unwanted

    def _about_values_not_found(self) -> Iterator[Check]:
        for key, by_column in (("keep", self.settings.keep), ("drop", self.settings.drop)):
            for column, values in by_column.items():
                met = self._filtered_values[column]
                if missing := [value for value in values if not any(map(one_of([value]) or bool, met))]:
                    yield Check.warning(
                        "unused-setting",
                        f"trips.{key} lists {missing[0]!r} for {column!r}, but no row has that value. The "
                        f"column holds {list_values(met)}. Check the spelling.",
                    )

    def _rejected(self, batch: RowBatch, role: str, rule: _Rule) -> pl.Series:
        column, words = batch.column_of(role), to_words(batch.cells[role])
        listed = {
            "mode": self.settings.modes,
            "status": self.settings.completed,
            "occupied": self.settings.traces.occupied,
        }
        stated = one_of(listed.get(role, ()))
        verdict = stated or _usual_verdict(role, column)
        counts = self._counts.setdefault((rule, column), _ValueCounts(is_stated=stated is not None))
        rejected = []
        for word, rows in words.value_counts(name="rows").iter_rows():
            is_kept = verdict(word)
            if word or is_kept is not None:
                # Times of cancellation would each be counted once.
                shown = "a time" if re.search(r"\d:\d\d|^\d{10}", word) else word
                counts.rows[is_kept][shown] += rows
            if is_kept is False:
                rejected.append(word)
        return words.is_in(rejected)


def _usual_verdict(role: str, column: str) -> Verdict:
    if role == "mode":
        return is_by_car
    return occupancy_verdict(column) if role == "occupied" else status_verdict(column)
