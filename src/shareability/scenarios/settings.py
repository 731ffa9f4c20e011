"""The `scenarios:` section of the config."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, field_validator

from shareability.common.settings import Settings

Seeds = Annotated[
    tuple[Annotated[int, Field(ge=0, lt=2**24)], ...],
    BeforeValidator(lambda given: given if isinstance(given, list | tuple | range) else (given,)),
    AfterValidator(lambda seeds: tuple(dict.fromkeys(seeds))),
]


class ScenarioSettings(Settings):
    """Variants of the study, which are compared at the headline setting."""

    named: dict[str, dict[str, Any]] = Field(default={})
    """For each name, the keys that it changes, such as `cautious: {sharing.willing_share: 0.3}`. Changes are
    measured against the first."""
    grid: dict[str, Any] = Field(default={})
    """For each key, a list of values. Every combination is a scenario, and is crossed with the named ones."""
    seeds: Seeds = ()
    """Every scenario runs once with each seed. By default, only with the study's `seed`."""
    sensitivity: bool = False
    """Also vary the travel times, the willingness and the boarding time, one at a time, and rank them."""
    max_runs: int = Field(default=200, ge=1)
    """A study with more scenarios times seeds than this is refused, since it is more likely a slip."""

    @field_validator("grid", mode="before")
    @classmethod
    def _accept_a_blank_grid(cls, grid: object) -> object:
        return {} if grid is None else grid

    @field_validator("named", mode="before")
    @classmethod
    def _accept_numbers_and_blanks(cls, named: object) -> object:
        if not isinstance(named, Mapping):
            return {} if named is None else named
        return {str(name): {} if changes is None else changes for name, changes in named.items()}

    @property
    def are_given(self) -> bool:
        """Whether there are scenarios to compare."""
        return bool(self.named or self.grid or self.seeds)
