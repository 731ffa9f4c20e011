"""The `demo:` section of the config."""

from datetime import date

from pydantic import Field

from shareability.common.settings import Settings


class DemoSettings(Settings):
    """The size of the synthetic city and of its trip records."""

    days: int = Field(default=2, ge=1, le=3660)
    """How many days of trips to generate."""

    first_day: date = Field(default=date(2024, 3, 5), ge=date(2000, 1, 1), le=date(2100, 1, 1))
    """The first of those days. The default is a Tuesday."""

    trips_per_day: int = Field(default=12_000, ge=1, le=1_000_000)
    """The number of rows per day, including the faulty ones."""

    avenues: int = Field(default=9, ge=3, le=20)
    """The number of roads that run the length of the city."""

    streets: int = Field(default=56, ge=3, le=100)
    """The number of roads that cross the avenues."""

    booked_share: float = Field(default=0, ge=0, le=1)
    """The share of trips that are booked, between half an hour and a day ahead."""

    dirty_share: float = Field(default=0.02, ge=0, le=0.5)
    """The share of rows with a fault of real records, such as no GPS fix or a place off the map."""
