"""The `trips.select:` section of the config."""

import datetime
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from shareability.common.settings import Settings

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def _listed(given: object) -> object:
    return given if isinstance(given, list | tuple | range) else (given,)


def _spell_weekday(given: object) -> object:
    typed = str(given).strip().lower()
    for weekday, name in zip(WEEKDAYS, WEEKDAY_NAMES, strict=True):
        if typed.startswith(weekday) and f"{name.lower()}s".startswith(typed):
            return weekday
    return given


Weekdays = Annotated[
    tuple[Annotated[Weekday, BeforeValidator(_spell_weekday)], ...],
    BeforeValidator(_listed),
    AfterValidator(lambda days: tuple(day for day in WEEKDAYS if day in days)),
]
Hours = Annotated[
    tuple[Annotated[int, Field(ge=0, le=23)], ...],
    BeforeValidator(_listed),
    AfterValidator(lambda hours: tuple(sorted(set(hours)))),
]


class SelectSettings(Settings):
    """Which trips to study. Travel times still learn from all of them."""

    from_date: datetime.date | None = None
    """The first date to study, such as 2016-03-21."""
    to_date: datetime.date | None = None
    """The last date to study."""
    weekdays: Weekdays = ()
    """The days of the week to study, such as [sat, sun]. By default, all."""
    hours: Hours = ()
    """Each hour of the day in which the trips may start. [7, 8] is 07:00 to 09:00. By default, all."""
    origins: str | None = None
    """A file of polygons. Only trips that start at an intersection inside them are studied."""
    destinations: str | None = None
    """A file of polygons. Only trips that end at an intersection inside them are studied."""

    @model_validator(mode="after")
    def _require_dates_in_order(self) -> Self:
        if self.from_date and self.to_date and self.from_date > self.to_date:
            raise ValueError("from_date is after to_date. Swap them")
        return self

    @property
    def selects_all(self) -> bool:
        """Whether no key narrows the trips."""
        return not any(value for _, value in self)
