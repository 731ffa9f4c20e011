"""Settle whether 03/04/2011 is in April or in March, once for all the files of a study."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import polars as pl

from shareability.errors import InputError
from shareability.trips.settings import DateOrder

ORDER_NAMES: dict[DateOrder, str] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# An order remains possible while it fits this share of the dates, so that one typing error settles nothing.
_FITTING_SHARE = 0.98
_MIXED_CURE = "Write all dates one way, such as 2011-04-03."


@dataclass
class DateOrders:
    """Chooses the order of day and month for each batch of `times.open_dates`."""

    stated: DateOrder | None
    look_ahead: Callable[[], Iterable[pl.DataFrame]]
    """Gives the open dates of all files. It reads the files again, so it is a last resort."""
    settled: DateOrder | None = None
    short_year_example: str | None = None
    was_asked: bool = False

    def choose(self, name: str, usual: DateOrder | None, dates: pl.DataFrame) -> DateOrder:
        """Return the order in which to read `dates`, which come from the file `name`.

        `usual` is the order that the file's publisher is known to use, if there is one.
        """
        self.was_asked = True
        _require_one_order(name, dates)
        if self.stated:
            if self.stated != "ymd":
                self._require_fit(name, dates, self.stated, "Correct trips.date_order.")
            return self.stated
        if usual and usual in _fitting(dates) and self.settled is None:
            return usual
        if dates["short_year"].any():
            self.short_year_example = self.short_year_example or dates.filter("short_year")["text"][0].strip()
        if self.settled is None:
            fitting = _fitting(dates)
            if all(dates[order].equals(dates[fitting[0]]) for order in fitting) and len(fitting) > 1:
                return fitting[0]
            self.settled = (
                fitting[0] if len(fitting) == 1 else self._settle_by_all_files(name, dates, fitting)
            )
        self._require_fit(name, dates, self.settled, _MIXED_CURE)
        return self.settled

    def _settle_by_all_files(self, name: str, dates: pl.DataFrame, fitting: list[DateOrder]) -> DateOrder:
        for later in self.look_ahead():
            fitting = [order for order in fitting if order in _fitting(later)] or fitting
            if len(fitting) == 1:
                return fitting[0]
        # Wherever dates are written with dots, the day comes first.
        if dates["dotted"].all() and "dmy" in fitting:
            return "dmy"
        one, other = fitting[:2]
        differing = dates.filter(pl.col(one).ne_missing(pl.col(other)))
        row = (differing if differing.height else dates).row(0, named=True)
        readings = " or ".join(f"{row[each].day} {row[each]:%B %Y}" for each in (one, other) if row[each])
        raise InputError(
            f"{name}: {row['text'].strip()!r} could be {readings}, and no row settles it. "
            f"Set trips.date_order to {' or '.join(fitting)}."
        )

    @staticmethod
    def _require_fit(name: str, dates: pl.DataFrame, order: DateOrder, cure: str) -> None:
        if order not in (fitting := _fitting(dates)):
            text = dates.filter(pl.col(order).is_null() & pl.col(fitting[0]).is_not_null())["text"][0]
            raise InputError(
                f"{name}: {text.strip()!r} is written {ORDER_NAMES[fitting[0]]}, but dates are being read "
                f"{ORDER_NAMES[order]}. {cure}"
            )


def _require_one_order(name: str, dates: pl.DataFrame) -> None:
    best = max(ORDER_NAMES, key=lambda order: dates[order].count())
    valid = dates.filter(pl.any_horizontal(pl.col(list(ORDER_NAMES)).is_not_null()))
    if valid[best].count() < _FITTING_SHARE * valid.height:
        odd = valid.filter(pl.col(best).is_null())["text"][0].strip()
        raise InputError(
            f"{name}: most dates are written {ORDER_NAMES[best]}, but {odd!r} is not. {_MIXED_CURE}"
        )


def _fitting(dates: pl.DataFrame) -> list[DateOrder]:
    """Return the orders in which about as many dates are valid as in the best order."""
    valid = {order: dates[order].count() for order in ORDER_NAMES}
    return [order for order in valid if valid[order] >= _FITTING_SHARE * max(valid.values())]
