"""Which rows are the study's: trips of the right fleet, by car, that took place."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import polars as pl

from shareability.checks import Check
from shareability.files.numbers import per_distinct, to_id
from shareability.trips import reasons
from shareability.trips.read.names import squash
from shareability.trips.read.scan import RowBatch
from shareability.trips.settings import TripSettings

YES, NO = {"1", "true", "t", "yes", "y"}, {"0", "false", "f", "no", "n"}
_FAILED = re.compile(
    "cancel|noshow|nodriver|nocar|notfound|reject|declin|refus|denied|abort|abandon|expired|timeout|timedout"
    "|fail|void|deleted|missed|error|^(?:not|un|in)(?:complet|serv|fulfil|success|finish|assign|match|accept)"
    "|pending|scheduled|unavailable|annul|storn|cancelad|取消"
)
_COMPLETED = re.compile(
    "complet|finish|done|success|served|fulfil|ended|dropped|dropoff|delivered|closed|paid|performed|^ok$|完成"
)
_CAR = re.compile(
    r"car|auto.*|taxi.*|cab|drt|drive.*|ride|ride(?:hail|shar|sourc).*|tnc|uber.*|lyft|av|amod|[sh]ov\d?"
)
_OTHER = re.compile(
    r"pt|.*bus|.*rail|train|tram|subway|metro|transit|public|ferry|.*bike|.*cycl.*|.*scooter|truck|freight|air.*"
)
_ON_FOOT = re.compile(r"walk.*|foot|pedestrian")

Verdict = Callable[[str], bool | None]
"""Whether rows with a value are kept. None is for a value that is not understood; those rows stay."""


@dataclass
class Selection:
    """Judges batch after batch, and counts the values that it met."""

    settings: TripSettings
    fleets: set[str] = field(default_factory=set)
    _met: Counter[tuple[str, str, bool | None, str]] = field(default_factory=Counter)
    """Rows by role, column, verdict and value."""

    def faults(self, batch: RowBatch) -> dict[str, pl.Series]:
        """By reason, the rows to drop."""
        cells, faults = batch.cells, {}
        if self.settings.fleet and "fleet" in cells.columns:
            fleets = to_words(cells["fleet"])
            self.fleets.update(fleets.drop_nulls().unique().sort().head(5))
            faults[reasons.OTHER_FLEET] = fleets.ne_missing(self.settings.fleet.strip().lower())
        if "mode" in cells.columns:
            modes = to_words(cells["mode"])
            # Among real modes, one that is not known is no car. Alone, it may be no mode at all.
            are_modes = any(_is_by_car(mode) is not None for mode in modes.drop_nulls().unique().head(1000))
            verdict = one_of(self.settings.modes) or (
                lambda mode: _is_by_car(mode) or (False if are_modes else None)
            )
            faults[reasons.OTHER_MODE] = self._unwanted(batch, "mode", modes, verdict)
        for role in (role for role in cells.columns if role.startswith("status")):
            listed_values = one_of(self.settings.completed) if role == "status" else None
            verdict = listed_values or _status_verdict(batch.columns[role])
            failed = self._unwanted(batch, role, to_words(cells[role]), verdict)
            faults[reasons.NOT_COMPLETED] = failed | faults.get(reasons.NOT_COMPLETED, False)
        return faults

    def checks(self) -> Iterator[Check]:
        """What was dropped, and what was kept without being understood."""
        for role, name, setting in (
            ("status", "not-completed", "completed"),
            ("mode", "other-modes", "modes"),
        ):
            for column in dict.fromkeys(key[1] for key in self._met if key[0] == role):
                rows = {
                    verdict: Counter(
                        {key[3]: n for key, n in self._met.items() if key[:3] == (role, column, verdict)}
                    )
                    for verdict in (True, False, None)
                }
                cure = f"To choose the values to keep, set trips.{setting}."
                if rows[False]:
                    message = f"{rows[False].total():,} rows were left out for their {column}"
                    yield Check.note(name, f"{message}: {listed(rows[False])}. {cure}")
                if rows[None]:
                    message = (
                        f"{column} holds {listed(rows[None])}, whose meaning is not known. Those rows were "
                        f"kept, and any that were no trips by car that took place overstate sharing. {cure}"
                    )
                    tells_rows_apart = len(rows[None]) + len(rows[True]) > 1
                    yield (Check.warning if tells_rows_apart else Check.note)("unused-column", message)

    def _unwanted(self, batch: RowBatch, role: str, values: pl.Series, verdict: Verdict) -> pl.Series:
        counts = values.fill_null("").value_counts(name="rows")
        unwanted = []
        for value, rows in counts.iter_rows():
            # Cancellation times would fill the count with values that come once.
            shown = "a time" if re.search(r"\d:\d\d|^\d{10}", value) else value
            if value or verdict(value) is not None:
                self._met[role.split()[0], batch.columns[role], verdict(value), shown] += rows
            unwanted += [value] * (verdict(value) is False)
        return values.fill_null("").is_in(unwanted)


def to_words(cells: pl.Series) -> pl.Series:
    """Labels in lower case, with 1.0 as 1."""
    return per_distinct(cells, lambda cell: to_id(cell).str.to_lowercase())


def one_of(wanted: Sequence[str]) -> Verdict | None:
    """The verdict of a setting that lists values, if it is set."""
    values = set(to_words(pl.Series(wanted, dtype=pl.String)).fill_null(""))
    return values.__contains__ if values else None


def listed(rows: Counter[str]) -> str:
    """The commonest values with their counts."""
    commonest = sorted(rows.items(), key=lambda each: (-each[1], each[0]))[:5]
    return ", ".join(f"{value[:40]!r} ({count:,})" for value, count in commonest) + ", ..." * (len(rows) > 5)


def _is_by_car(mode: str) -> bool | None:
    words = re.findall(r"[a-z]+\d?", mode)
    if any(map(_OTHER.fullmatch, words)):
        return False
    if any(map(_CAR.fullmatch, words)):
        return True
    return False if any(map(_ON_FOOT.fullmatch, words)) else None


def _status_verdict(column: str) -> Verdict:
    name = squash(column)

    def verdict(value: str) -> bool | None:
        if _FAILED.search(name) and not re.search("status|state", name):
            return not value or value in NO or value in ("notcancelled", "not cancelled")
        if _COMPLETED.search(name) and value in YES | NO:
            return value in YES
        return False if _FAILED.search(squash(value)) else True if _COMPLETED.search(squash(value)) else None

    return verdict
