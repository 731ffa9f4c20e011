"""The base of every section of the config. Each stage defines its own section beside its code."""

from typing import Self

from pydantic import BaseModel, ConfigDict


class Settings(BaseModel):
    """Immutable, closed to unknown keys, and documented by the docstring under each field."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", use_attribute_docstrings=True, allow_inf_nan=False, validate_default=True
    )

    def without(self, *keys: str) -> Self:
        """Return a copy in which these keys have their defaults, as if they had never been given."""
        return self.model_validate({key: getattr(self, key) for key in self.model_fields_set - set(keys)})

    def only(self, *keys: str) -> Self:
        """Return a copy in which all other keys have their defaults."""
        return self.without(*(self.model_fields_set - set(keys)))
