"""The `travel:` section of the config."""

from typing import Literal

from pydantic import Field

from shareability.common.settings import Settings

Method = Literal["constant", "paper", "smooth", "network"]


class TravelSettings(Settings):
    """Where the time of each segment comes from."""

    method: Literal["auto", "smooth", "paper", "network", "constant"] = "auto"
    """`auto` takes the network's own times, else `smooth` if trips have durations, else `speed_kmh`.
    `paper` is a reconstruction of the paper's heuristic."""

    speed_kmh: float | None = Field(default=None, ge=1, le=200)
    """The speed of the `constant` method. Without it, that is the mean speed of each hour's trips."""

    also_score: tuple[Method, ...] | None = None
    """Methods scored beside the chosen one. Unset: constant, paper and smooth; beside `network`, constant."""

    max_trips_per_hour: int = Field(default=20_000, ge=100, le=200_000)
    """How many trips are sampled for each hour of each type of day, however many days there are."""

    min_trips_per_hour: int = Field(default=100, ge=1)
    """An hour with fewer trips to learn from borrows those of the nearest hours."""

    held_out_share: float = Field(default=0.1, ge=0, le=0.5)
    """The share of the sample that no method learns from, and on which all are scored."""

    smoothness: float = Field(default=1, ge=0.01, le=1000)
    """Scales the penalties of `smooth`. More gives adjacent segments more similar speeds."""
