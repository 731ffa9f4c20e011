"""What a service promises its riders, and how it is run."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from shareability.common.settings import Settings

MOST_VEHICLES = 1_000_000
MOST_SEATS = 1000
LONGEST_PROMISE_S = 4 * 3600

Vehicles = Annotated[int, Field(ge=1, le=MOST_VEHICLES)]
Capacity = Annotated[int, Field(ge=1, le=MOST_SEATS)]
_LISTED = BeforeValidator(lambda given: given if isinstance(given, list | tuple) else (given,))
_SORTED = AfterValidator(lambda numbers: tuple(sorted(set(numbers))))


class Operation(Settings):
    """What is the same for every fleet of a study."""

    wait_s: int = Field(default=300, ge=0, le=LONGEST_PROMISE_S)
    """The longest that a rider waits to be picked up."""
    delay_s: int = Field(default=600, ge=0, le=LONGEST_PROMISE_S)
    """The most that a rider arrives later than by a cab that left at once and drove straight there."""
    step_s: int = Field(default=30, ge=1, le=3600)
    """How often the dispatcher decides."""
    boarding_s: int = Field(default=0, ge=0, le=3600)
    """How long each pickup and each drop-off takes."""
    count: Literal["parties", "passengers"] = "parties"
    """What the capacity limits. A trip with no count of passengers has one."""
    dispatcher: Literal["search", "insertion"] = "search"
    """`search` keeps improving all routes. `insertion`, the baseline, places each request once."""
    selective: bool = True
    """While cabs are scarce, let `search` decline the requests that cost the most. More are served, but
    fewer of the long trips."""
    rebalancing: bool = True
    """Send idle cabs towards recent demand."""


class Terms(Operation):
    """One fleet, and how it is run."""

    vehicles: Vehicles
    """The number of cabs."""
    capacity: Capacity = 4
    """The most parties, or passengers, in a cab at once."""


class ServiceSettings(Operation):
    """Fleets that answer the trips as live requests."""

    enabled: bool = False
    """Whether to run them. Unset, it is true if any other key here is set, and in the demo."""
    vehicles: Annotated[tuple[Vehicles, ...], _LISTED, _SORTED] = ()
    """The sizes of the fleets. With none, about six are chosen around the one that serves `target_pct`."""
    capacities: Annotated[tuple[Capacity, ...], Field(min_length=1), _LISTED, _SORTED] = (1, 4)
    """The most parties, or passengers, in a cab at once. Every size is run with each."""
    target_pct: float = Field(default=95, gt=0, le=100)
    """The report says how many cabs serve this share of the requests."""
    busiest_hours: int = Field(default=24, ge=1, le=24)
    """Run only this many hours in a row, the busiest of the busiest day. The demo, left alone, runs 2."""

    @model_validator(mode="before")
    @classmethod
    def _enable_if_set(cls, given: Any) -> Any:
        return {"enabled": True, **given} if given and isinstance(given, Mapping) else given

    def operation(self) -> dict[str, Any]:
        """The keys that every fleet's `Terms` share."""
        return self.model_dump(include=set(Operation.model_fields))
