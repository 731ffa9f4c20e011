"""The sections of the config that decide which questions a study answers."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from shareability.common.settings import Settings
from shareability.service.settings import LARGEST_SPREAD
from shareability.sharing.settings import Delay

Percentages = Annotated[
    tuple[Annotated[float, Field(gt=0, le=100)], ...],
    Field(min_length=1),
    BeforeValidator(lambda given: given if isinstance(given, list | tuple) else (given,)),
    AfterValidator(lambda percentages: tuple(sorted(set(percentages), reverse=True))),
]


class SaturationSettings(Settings):
    """Sharing against the number of trips, for Fig. 3C."""

    enabled: bool = True
    """Whether to compute it."""
    delay_s: Delay = 120
    """The delay Δ of the Oracle model that is solved on each sample."""
    kept_pct: Percentages = (100, 95, 75, 50, 35, 25, 18, 12, 8, 5, 3, 2, 1)
    """The sizes of the samples, in percent of each day's vehicles, or of its trips where IDs are missing."""
    repeats: int = Field(default=10, ge=1, le=100)
    """How many samples are drawn at each small size, where chance matters most."""
    repeated_up_to_pct: float = Field(default=10, ge=0, lt=100)
    """The largest size that is drawn more than once."""


class OccupancySettings(Settings):
    """Occupied and empty time of cabs, for Fig. S1."""

    off_service_gap_s: int = Field(default=1800, ge=60, le=6 * 3600)
    """A cab that goes longer than this between two trips is off service, not empty."""


class ComparisonSettings(Settings):
    """The comparison with the published numbers."""

    enabled: bool = False
    """Whether to compare. It makes sense only for Manhattan at the paper's density."""
    is_sample: bool = False
    """The trips are a sample of one of the paper's days, so only Fig. 3C applies."""


class FleetSettings(Settings):
    """The fewest cabs that serve each day."""

    enabled: bool = True
    """Whether to compute it."""
    longest_gap_s: int = Field(default=900, ge=0, le=24 * 3600)
    """The most time between one ride's end and the same cab's next start, driving and waiting together. After
    a longer gap the cab has rested, and begins a new stint."""


class ReliabilitySettings(Settings):
    """The headline rides of the busiest day, driven through traffic that differs from the estimates."""

    enabled: bool = True
    """Whether to compute it."""
    spread: float | None = Field(default=None, ge=0, le=LARGEST_SPREAD)
    """The spread of random traffic. Unset, it is `service.spread`, or else fitted to the error of the travel
    times."""


class TrafficSettings(Settings):
    """Kilometres and CO₂, in all and by street."""

    enabled: bool = True
    """Whether to compute it."""
    co2_g_per_km: float = Field(default=249, ge=0, le=10_000)
    """Tailpipe CO₂. The default is the US EPA's 400 g a mile for a typical passenger vehicle."""
    exported_rides: int = Field(default=2000, ge=0, le=1_000_000)
    """The most shared rides in `rides.geojson`. They are spread evenly over those of the busiest day."""


class PassengerSettings(Settings):
    """Waiting and delay, and sharing by hour and by place."""

    enabled: bool = True
    """Whether to compute it."""
    square_m: int = Field(default=400, ge=50, le=100_000)
    """The side of the squares in which trips are counted by their origin."""


class ScalingSettings(Settings):
    """Measured sharing against the scaling law."""

    enabled: bool = True
    """Whether to compute it."""
    area_km2: float | None = Field(default=None, ge=0.001, le=1_000_000)
    """The city's area. Unset, it is the ground within 200 m of where each day's trips start and end."""


class StructureSettings(Settings):
    """The degrees and components of the shareability networks of the busiest day."""

    enabled: bool = True
    """Whether to compute it."""


class DistrictSettings(Settings):
    """Sharing, delay and traffic by district."""

    shapes: str | None = None
    """A file with a polygon for each district. Without it, there are no results by district."""
    name_field: str | None = None
    """The property of the shapes that names a district. By default it is `name`, or the only one."""

    @model_validator(mode="after")
    def _require_shapes(self) -> Self:
        if self.name_field and not self.shapes:
            raise ValueError("name_field is a property of the districts' polygons. Name their file in shapes")
        return self
