"""The `travel:` section of the config."""

from typing import Literal

from pydantic import Field

from shareability.common.settings import Settings

Method = Literal["constant", "paper", "smooth", "network"]


class TravelSettings(Settings):
    """Where the time of each segment comes from."""

    method: Literal["auto", "smooth", "paper", "network", "constant"] = "auto"
    """How segments get their times. `auto` uses the network's own times if it has any, then `smooth` if the
    trips have durations, and then `speed_kmh`. `paper` is a reconstruction of the paper's heuristic."""

    speed_kmh: float | None = Field(default=None, ge=1, le=200)
    """The speed of the `constant` method. By default it is the mean speed of each hour's trips."""

    also_score: tuple[Method, ...] | None = None
    """Other methods to fit and score for comparison. By default these are `constant`, `paper` and `smooth`,
    or only `constant` if the network's own times are used."""

    max_trips_per_hour: int = Field(default=20_000, ge=100, le=200_000)
    """How many trips are sampled for each hour of each type of day, however many days there are."""

    min_trips_per_hour: int = Field(default=100, ge=1)
    """An hour with fewer trips than this also uses the trips of the nearest hours."""

    held_out_share: float = Field(default=0.1, ge=0, le=0.5)
    """The share of the sample that is kept out of the fitting, and on which the error is measured."""

    smoothness: float = Field(default=1, ge=0.01, le=1000)
    """A factor on the penalties of `smooth`. A larger one gives adjacent segments more similar speeds."""

    time_factor: float = Field(default=1, ge=0.1, le=10)
    """Multiply every travel time by this, to see how much that matters. `network/` is stored without it."""
