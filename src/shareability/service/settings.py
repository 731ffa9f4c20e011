"""What a service promises its riders, and how it is run."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from shareability.common.settings import Settings

MOST_VEHICLES = 1_000_000
MOST_SEATS = 1000
LONGEST_PROMISE_S = 4 * 3600
LATE_AFTER_S = 60
"""A rider is late when the pickup or the drop-off is more than this past its promise."""
LARGEST_SPREAD = 1.5

Vehicles = Annotated[int, Field(ge=1, le=MOST_VEHICLES)]
Capacity = Annotated[int, Field(ge=1, le=MOST_SEATS)]
_LISTED = BeforeValidator(lambda given: given if isinstance(given, list | tuple) else (given,))
_SORTED = AfterValidator(lambda numbers: tuple(sorted(set(numbers))))
FileName = Annotated[str, BeforeValidator(lambda given: str(given) if isinstance(given, Path) else given)]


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
    """While cabs are scarce, let `search` decline the requests that cost the most for their length."""
    rebalancing: bool = True
    """Send idle cabs towards recent demand."""
    traffic: Literal["planned", "hourly", "random"] = "planned"
    """How long the streets truly take. With `planned`, every plan comes true. With `hourly`, a segment takes
    the time of the hour in which a cab enters it. With `random`, that time also varies by chance."""
    spread: float | None = Field(default=None, ge=0, le=LARGEST_SPREAD)
    """The standard deviation of the logarithm of `random` traffic. Unset, it is chosen so that solo trips
    miss their estimates by as much as the recorded trips do."""
    on_time_pct: float | None = Field(default=None, gt=0, lt=100)
    """Plan with the margin that has this share of the riders on time. Unset, there is no margin."""
    bookings: bool = True
    """Know each trip that has a booking time from that time on. With false, all are known at their start."""
    meeting_points: FileName | tuple[int | str, ...] | None = None
    """The only places where riders get on and off: a table with the column `node`, or with `lat` and `lon`,
    or a list of nodes."""
    walk_m: float = Field(default=400, ge=0, le=10_000)
    """The longest walk to or from a meeting point, along the streets."""


class Terms(Operation):
    """One fleet, and how it is run."""

    vehicles: Vehicles
    """The number of cabs."""
    capacity: Capacity = 4
    """The most parties, or passengers, in a cab at once. If the cabs differ, it is that of the largest."""
    willing_share: float = Field(default=1.0, ge=0, le=1)
    """The share of riders who are willing to pool. Each of the others has the cab alone."""
    seats: int | None = Field(default=None, ge=1, le=MOST_SEATS)
    """The most passengers on board at once, by the records' counts. A larger party rides alone."""


class ServiceSettings(Operation):
    """Fleets that answer the trips as live requests."""

    enabled: bool = False
    """Whether to run them. Unset, it is true if any other key here is set, and in the demo."""
    vehicles: Annotated[tuple[Vehicles, ...], _LISTED, _SORTED] = ()
    """The sizes of the fleets. With none, about six are chosen around the one that serves `target_pct`."""
    capacities: Annotated[tuple[Capacity, ...], Field(min_length=1), _LISTED, _SORTED] = (1, 4)
    """The most parties, or passengers, in a cab at once. Every size is run with each."""
    starts: FileName | tuple[dict[str, int | float | str | None], ...] | None = None
    """A table with a row for each cab: its `node`, and optionally its `capacity`, `shift_start` and
    `shift_end`. Or a list of such rows. It takes the place of `vehicles`."""
    boarding_s: int | None = Field(default=None, ge=0, le=3600)  # type: ignore[assignment]
    """How long each pickup and each drop-off takes. Unset, it is `sharing.boarding_s`."""
    target_pct: float = Field(default=95, gt=0, le=100)
    """The report says how many cabs serve this share of the requests, and of their solo time."""
    busiest_hours: int = Field(default=24, ge=1, le=24)
    """Run only this many hours in a row, the busiest of the busiest day. The demo, left alone, runs 2."""

    @model_validator(mode="before")
    @classmethod
    def _enable_if_set(cls, given: Any) -> Any:
        return {"enabled": True, **given} if given and isinstance(given, Mapping) else given

    def operation(self) -> dict[str, Any]:
        """Return the keys that every fleet's `Terms` share."""
        return self.model_dump(include=set(Operation.model_fields))
