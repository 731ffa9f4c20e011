"""What the words in cells mean: statuses, modes of travel and flags.

A verdict is True to keep a row, False to drop it, and None for a word that is not understood. Such a word
never drops a row, and a check names it.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence

import polars as pl

from shareability.files.numbers import per_distinct, to_id
from shareability.trips.read.detect.names import squash

Verdict = Callable[[str], bool | None]

YES = {"1", "true", "t", "yes", "y", "ja", "j", "wahr", "oui", "vrai", "si", "sí", "sim", "tak", "да", "是"}
NO = {"0", "false", "f", "no", "n", "nein", "nee", "nej", "falsch", "non", "faux", "não", "nie", "нет", "否"}
_CANCELLED = re.compile(
    "cancel|noshow|nodriver|nocar|notfound|reject|declin|refus|denied|abort|abandon|annul|storn|取消"
    "|^(?:not|un|in)(?:complet|serv|fulfil|success|finish|assign|match|accept)"
)
_NOT_CANCELLED = re.compile("(?:^no|not|non|^un|never|without)(?:cancel|reject|declin|refus|abort)")
# These words may also be about a payment or a sensor, so they count only when they stand alone.
_FAILED = re.compile(
    "(?:trip|ride|order|request)?"
    "(?:expired|timeout|timedout|fail|failed|failure|void|voided|deleted|missed|error|pending|unavailable)"
)
_COMPLETED = re.compile(
    "complet|finish|done|success|served|fulfil|ended|dropped|dropoff|delivered|closed|paid|performed|^ok$|完成"
)
_BY_CAR = re.compile(
    r"cars?|auto(?:mobile)?|taxi.*|cab|drt|drive.*|ride|ride(?:hail|shar|sourc).*|tnc|uber.*|lyft|av|amod|[sh]ov\d?"
)
_BY_OTHER_VEHICLE = re.compile(
    "pt|(?:school|auto|trolley)?bus|(?:light|heavy|commuter)?rail|train|tram|subway|metro|transit|public|ferry"
    "|(?:e|motor)?bike|(?:bi|motor)?cycl(?:e|ing)|e?scooter|truck|freight|air|(?:air)?plane"
)
_ON_FOOT = re.compile("walk.*|foot|pedestrian")
_PART_OF_A_MODE = {
    "transport",
    "light",
    "heavy",
    "school",
    "commuter",
    "non",
    "network",
    "access",
    "egress",
    "on",
    "by",
    "e",
}
_OCCUPIED = {
    "occupied",
    "hired",
    "busy",
    "pob",
    "engaged",
    "loaded",
    "on",
    "ontrip",
    "metered",
    "重车",
    "载客",
}
_EMPTY = {"empty", "vacant", "free", "available", "unoccupied", "idle", "forhire", "off", "空车"}
_NO_TRIP = re.compile(
    "empty|vacant|unoccupied|idle|deadhead|reposition|rebalanc|reloc|cruising|nonrevenue|refund|reversal|duplicate|^test"
)
_STOP_EVENT = re.compile(
    "pickup|pickedup|pu|dropoff|droppedoff|do|board(?:ing)?|alight(?:ing)?|(?:trip)?(?:start|end)"
)


def to_words(cells: pl.Series) -> pl.Series:
    """Return the cells as labels in lower case, with 1.0 as 1 and an empty string for an empty cell."""
    return per_distinct(cells, lambda cell: to_id(cell).str.to_lowercase()).fill_null("")


def one_of(wanted: Sequence[str]) -> Verdict | None:
    """Return the verdict of a setting that lists the values to keep, or None if it lists none."""
    values = set(to_words(pl.Series(wanted, dtype=pl.String)))
    # YAML reads yes and no as true and false.
    if "true" in values:
        values |= {"yes", "on"}
    if "false" in values:
        values |= {"no", "off"}
    return values.__contains__ if values else None


def list_values(rows: Counter[str]) -> str:
    """Return the commonest values with their counts, for a message."""
    commonest = sorted(rows.items(), key=lambda each: (-each[1], each[0]))[:5]
    listed = ", ".join(f"{value[:40]!r} ({count:,})" for value, count in commonest)
    return f"{listed}, ..." if len(rows) > 5 else listed


def is_by_car(mode: str) -> bool | None:
    """Judge a mode of travel. It is not by car only if every one of its words is understood."""
    words = [word for word in re.findall(r"[^\W\d_]+\d?", mode) if word not in _PART_OF_A_MODE]
    by_car = [word for word in words if _BY_CAR.fullmatch(word)]
    by_other = [word for word in words if _BY_OTHER_VEHICLE.fullmatch(word)]
    on_foot = [word for word in words if _ON_FOOT.fullmatch(word)]
    if by_car:
        return None if by_other else True
    return False if words and len(by_other) + len(on_foot) == len(words) else None


def took_place(status: str) -> bool | None:
    """Judge a status such as "completed" or "cancelled by driver"."""
    status = squash(status)
    if _NOT_CANCELLED.search(status):
        return True
    if _CANCELLED.match(status) or _FAILED.fullmatch(status):
        return False
    is_cancelled, is_completed = bool(_CANCELLED.search(status)), bool(_COMPLETED.search(status))
    return None if is_cancelled == is_completed else is_completed


def status_verdict(column: str) -> Verdict:
    """Return the verdict on a column of statuses, whose name may say what a filled cell or a 1 means."""
    name = squash(column)

    def verdict(value: str) -> bool | None:
        if _CANCELLED.search(name) and not re.search("status|state", name):
            if not value or value in NO or _NOT_CANCELLED.search(squash(value)):
                return True
            # A time or a "by whom" marks a cancellation. Other words may say that there was none.
            says_none = re.match("no(?:t|ne)?(?:applic|avail|reason)|n/?a$|unknown", squash(value))
            return None if says_none or _COMPLETED.search(value) else False
        if _COMPLETED.search(name) and value in YES | NO:
            return value in YES
        return took_place(value)

    return verdict


def occupancy_verdict(column: str) -> Verdict:
    """Return the verdict on a flag that says whether a cab has a passenger."""
    name = squash(column)
    says_empty = bool(re.search("vacant|empty|free|available|forhire|unoccupied", name))
    counts_riders = bool(re.search("passenger|pax|occupancy", name)) and not re.search("stat|flag", name)

    def verdict(flag: str) -> bool | None:
        if flag in YES | NO:
            return (flag in YES) != says_empty
        if squash(flag) in _OCCUPIED or (counts_riders and flag.isdigit()):
            return True
        return False if squash(flag) in _EMPTY else None

    return verdict


def is_stop_event(word: str) -> bool:
    """Return whether a word names a pickup or a drop-off."""
    return bool(_STOP_EVENT.fullmatch(squash(word)))


def suggests_no_trip(word: str) -> bool:
    """Return whether a word, in whatever column, suggests that its row is no trip of a passenger by car."""
    word = word.lower()
    return took_place(word) is False or is_by_car(word) is False or bool(_NO_TRIP.search(squash(word)))
